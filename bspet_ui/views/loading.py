"""The ways to bring a book in: upload, paste, template and samples."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from bspet_core.errors import PlannerError
from bspet_core.language import N_, _, number
from bspet_core.storage.store import Store
from bspet_core.workbooks.formats import read_bytes, read_path
from bspet_core.workbooks.grid import Grid
from bspet_core.workbooks.reading.exports import running_order
from bspet_core.workbooks.reading.sources import load_grids
from bspet_core.workbooks.writing.template import template_workbook

from .. import HOME, session
from ..state.choices import Choice
from ..state.desk import Desk
from ..state.dropped import UNCONFIRMED, shared_orders, take_as_export
from ..state.workspace import Workspace
from . import earlier_books, plants
from .book import FILES
from .edits import VIEW
from .widgets import bullet_list, download, forget, remembered, safe, uploader

PASTED = Choice("pasted", "")
SAMPLES = {
    "paint_plant": N_("Paint plant"),
    "three_lines": N_("Three lines"),
    "make_and_pack": N_("Make and pack"),
    "press_shop": N_("Presses and moulds"),
    "planta_salsas": N_("Sauce plant in Colombia"),
    "paper_15": N_("15 orders"),
    "paper_30": N_("30 orders"),
    "paper_60": N_("60 orders"),
}


def book_picker(workspace: Workspace) -> None:
    desk, key = workspace.desk, f"upload-{st.session_state.get('uploads', 0)}"
    loads = f"{workspace.books_opened}-{workspace.choices[UNCONFIRMED]}"
    title = f"**{safe(desk.name)}** · {_('Load other orders')}" if desk else _("Load your orders")
    with st.expander(title, expanded=not desk, key=f"picker-{loads}"):  # it closes on each new file
        plants.picker(workspace, _change_plant)
        adding = bool(desk and desk.uploaded) and st.checkbox(
            _("Add the next files to this book, instead of replacing it"), key=f"add-{key}"
        )
        uploader(
            _("Order book"),
            key,
            on_change=_upload,
            args=(key, adding),
            help=_(
                "Your own export will do: columns are recognised by their headers. Files chosen together make one book."
            ),
        )
        with st.container(horizontal=True):
            with st.popover(_("Paste from Excel"), icon=":material/content_paste:"):
                remembered(
                    st.text_area, PASTED.name, _("Copy the rows with their header, and paste them here"), "", width=480
                )
                st.button(_("Read these rows"), on_click=_paste)
            download(_("Template"), template_workbook, _("template") + ".xlsx")
            earlier_books.menu(workspace)
        st.caption(_("Or try a sample. All are synthetic."))
        with st.container(horizontal=True):
            for name, title in SAMPLES.items():
                st.button(_(title), on_click=_sample, args=(name,))
    if error := st.session_state.pop("load_error", None):
        st.error(bullet_list(error.splitlines()))
    earlier_books.offer_undo(workspace)


def ask_about_export(workspace: Workspace) -> bool:
    """Ask whether a file that shares orders with the open plan is today's export. False if there is none."""
    export, desk = workspace.fresh, workspace.desk
    if not (workspace.choices[UNCONFIRMED] and export and desk and (shared := shared_orders(workspace))):
        return False
    with st.container(border=True):
        st.subheader(safe(_("Is “{name}” today's export?", name=export.name)), anchor=False)
        st.write(
            safe(
                _(
                    "Orders that it shares with the plan of “{book}”: {count}. As today's export it carries that plan "
                    "forward, with what is made, your promises, pins and rush orders. As another book it starts with "
                    "none of those.",
                    book=desk.name,
                    count=number(shared),
                )
            )
        )
        with st.container(horizontal=True):
            if st.button(_("Yes, replan with it"), type="primary", icon=":material/event_repeat:"):
                workspace.choices[UNCONFIRMED] = False
                session.go_to("replan")
            st.button(_("No, open it as another book"), on_click=_open_export_as_book)
            st.button(_("Cancel"), type="tertiary", on_click=_forget_export)
    return True


def _open_export_as_book() -> None:
    with _reporting() as workspace:
        if export := workspace.fresh:
            _open(workspace, _with_plant(workspace, export.name, export.uploaded), FILES)


def _forget_export() -> None:
    workspace = session.current()
    workspace.fresh, workspace.choices[UNCONFIRMED] = None, False


@contextmanager
def _reporting() -> Iterator[Workspace]:
    """For a callback: a file that cannot be read leaves the open book as it is, and the page says why."""
    try:
        yield session.current()
    except PlannerError as error:
        st.session_state["load_error"] = str(error)


def _with_plant(workspace: Workspace, name: str, grids: list[Grid]) -> Desk:
    """An exported plan has its own plant in it."""
    if (plant := plants.chosen_plant(workspace)) and not running_order(grids):
        return Desk(name, grids, Store().open_plant(plant), plant)
    return Desk(name, grids)


def _open(workspace: Workspace, desk: Desk, tab: str) -> None:
    workspace.open_desk(desk)
    if workspace.choices[UNCONFIRMED]:
        _forget_export()
    forget("import-orders-")
    forget(plants.NEW_NAME.name)
    workspace.choices[VIEW] = tab


def _receive(workspace: Workspace, name: str, grids: list[Grid]) -> None:
    if not take_as_export(workspace, name, grids):
        _open(workspace, _with_plant(workspace, name, grids), FILES)


def _upload(key: str, adding: bool) -> None:
    files = st.session_state[key]
    # The uploader starts empty again, or a corrected file would be read together with the faulty one.
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
    with _reporting() as workspace:
        if workspace.desk and adding:
            workspace.desk.add_files(load_grids(files))
            workspace.choices[VIEW] = FILES
        elif files:
            _receive(workspace, Path(files[0].name).stem, load_grids(files))


def _change_plant() -> None:
    """An edited book has taken its plant in, so there the choice waits for the next upload."""
    with _reporting() as workspace:
        if (desk := workspace.desk) and not desk.is_edited:
            changed = _with_plant(workspace, desk.name, desk.own_grids)
            if not desk.plant_name:
                changed.answer(desk.options.over(changed.options))
            workspace.change_desk(changed)


def _paste() -> None:
    with _reporting() as workspace:
        grids = read_bytes(_("Pasted rows"), workspace.choices[PASTED].encode(errors="replace"))
        _receive(workspace, _("Pasted rows"), grids)
        forget(PASTED.name)


def _sample(name: str) -> None:
    with _reporting() as workspace:
        _open(workspace, Desk(_(SAMPLES[name]), read_path(HOME / "sample_data" / f"{name}.xlsx")), "orders")
        workspace.follows_clock = False
