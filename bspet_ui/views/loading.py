"""The ways to bring a book in: upload, paste, template and samples."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from bspet_core.errors import PlannerError
from bspet_core.language import N_, _
from bspet_core.storage.store import Store
from bspet_core.workbooks.formats import read_bytes, read_path
from bspet_core.workbooks.grid import Grid
from bspet_core.workbooks.reading.exports import running_order
from bspet_core.workbooks.reading.sources import load_grids
from bspet_core.workbooks.writing.export import template_workbook

from .. import HOME, session
from ..state.desk import Desk
from ..state.workspace import Workspace
from .book import FILES
from .widgets import bullet_list, choose, download, forget, remembered, safe, showing_errors, uploader

SAMPLES = {
    "paint_plant": N_("Paint plant"),
    "three_lines": N_("Three lines"),
    "planta_salsas": N_("Sauce plant in Colombia"),
    "paper_15": N_("15 orders"),
    "paper_30": N_("30 orders"),
    "paper_60": N_("60 orders"),
}


def book_picker(workspace: Workspace) -> None:
    desk, key = workspace.desk, f"upload-{st.session_state.get('uploads', 0)}"
    title = f"**{safe(desk.name)}** · {_('Load other orders')}" if desk else _("Load your orders")
    with st.expander(title, expanded=not desk, key=f"picker-{workspace.books_opened}"):  # it closes on each new book
        _plant_picker()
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
                    st.text_area, "pasted", _("Copy the rows with their header, and paste them here"), "", width=480
                )
                st.button(_("Read these rows"), on_click=_paste)
            download(_("Template"), template_workbook, _("template") + ".xlsx")
            if workspace.work.earlier:
                st.button(_("Back to the previous book"), icon=":material/undo:", on_click=_bring_back)
        st.caption(_("Or try a sample. All are synthetic."))
        with st.container(horizontal=True):
            for name, title in SAMPLES.items():
                st.button(_(title), on_click=_sample, args=(name,))
    if error := st.session_state.pop("load_error", None):
        st.error(bullet_list(error.splitlines()))
    _offer_undo(workspace)


def _offer_undo(workspace: Workspace) -> None:
    """Until the planner starts to work on the book that took an edited one's place."""
    desk, replaced = workspace.desk, next(reversed(workspace.work.earlier), None)
    if not (desk and replaced and replaced.desk and replaced.desk.is_edited):
        return
    if not desk.is_edited and (workspace.plan is replaced.plan or desk.reading.running):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            notice = _("“{new}” has replaced “{old}”, which you had edited.", new=desk.name, old=replaced.desk.name)
            st.info(safe(notice))
            st.button(_("Undo"), icon=":material/undo:", on_click=_bring_back)


def _bring_back() -> None:
    workspace = session.current()
    workspace.bring_back()
    workspace.choices["book-view"] = "orders"


def _plant_picker() -> None:
    with showing_errors():
        if plants := Store().plants():
            options = {"": _("None: the files hold everything")} | {name: name for name in plants}
            advice = _(
                "A saved plant adds its products, changeovers, calendar and reading answers to the orders that you "
                "upload."
            )
            choose("plant", _("Plant"), options, plants[0], help=advice, on_change=_change_plant, width=420)


@contextmanager
def _reporting() -> Iterator[Workspace]:
    """For a callback: a file that cannot be read leaves the open book as it is, and the page says why."""
    try:
        yield session.current()
    except PlannerError as error:
        st.session_state["load_error"] = str(error)


def _with_plant(workspace: Workspace, name: str, grids: list[Grid]) -> Desk:
    """An exported plan has its own plant in it."""
    plant = workspace.choices.get("plant", "")
    if plant and plant in Store().plants() and not running_order(grids):
        return Desk(name, grids, Store().open_plant(plant), plant)
    return Desk(name, grids)


def _open(workspace: Workspace, desk: Desk, tab: str) -> None:
    workspace.open_desk(desk)
    forget("import-orders-")
    forget("kept-plant")
    workspace.choices["book-view"] = tab


def _upload(key: str, adding: bool) -> None:
    files = st.session_state[key]
    # The uploader starts empty again, or a corrected file would be read together with the faulty one.
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
    with _reporting() as workspace:
        if workspace.desk and adding:
            workspace.desk.add_files(load_grids(files))
            workspace.choices["book-view"] = FILES
        elif files:
            _open(workspace, _with_plant(workspace, Path(files[0].name).stem, load_grids(files)), FILES)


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
        grids = read_bytes(_("Pasted rows"), workspace.choices["pasted"].encode(errors="replace"))
        _open(workspace, _with_plant(workspace, _("Pasted rows"), grids), FILES)
        forget("pasted")


def _sample(name: str) -> None:
    with _reporting() as workspace:
        _open(workspace, Desk(_(SAMPLES[name]), read_path(HOME / "sample_data" / f"{name}.xlsx")), "orders")
        workspace.follows_clock = False
