"""The ways to bring a book in: upload, paste, template and samples."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import streamlit as st

from bspet_core.errors import PlannerError
from bspet_core.language import N_, _
from bspet_core.storage.store import Store
from bspet_core.workbooks.formats import read_bytes, read_path
from bspet_core.workbooks.grid import Grid
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import exported_sequence
from bspet_core.workbooks.reading.sources import load_grids
from bspet_core.workbooks.writing.export import template_workbook

from .. import HOME, session
from ..state.desk import Desk
from ..state.workspace import Workspace
from .widgets import bullet_list, choose, download, safe, showing_errors, uploader

SAMPLES = {
    "paint_plant": N_("Paint plant"),
    "planta_salsas": N_("Sauce plant in Colombia"),
    "paper_15": N_("15 orders"),
    "paper_30": N_("30 orders"),
    "paper_60": N_("60 orders"),
}


def book_picker(workspace: Workspace) -> None:
    desk, key = workspace.desk, f"upload-{st.session_state.get('uploads', 0)}"
    title = f"**{safe(desk.name)}** · {_('Load other orders')}" if desk else _("Load your orders")
    with st.expander(title, expanded=not desk):
        _plant_picker()
        adding = bool(desk and not desk.is_edited) and st.checkbox(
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
            with st.popover(_("Paste from Excel"), icon=":material/content_paste:"), st.form("paste", border=False):
                st.text_area(_("Copy the rows with their header, and paste them here"), key="pasted", width=480)
                st.form_submit_button(_("Read these rows"), on_click=_paste)
            download(_("Template"), template_workbook, _("template") + ".xlsx")
            if workspace.previous_desk and st.button(_("Back to the previous book"), icon=":material/undo:"):
                workspace.open_desk(workspace.previous_desk)
                st.rerun()
        st.caption(_("Or try a sample. All are synthetic."))
        with st.container(horizontal=True):
            for name, title in SAMPLES.items():
                st.button(_(title), on_click=_sample, args=(name,))
    if error := st.session_state.pop("load_error", None):
        st.error(bullet_list(error.splitlines()))


def _plant_picker() -> None:
    with showing_errors():
        if plants := Store().plants():
            options = {"": _("None: the files hold everything")} | {name: name for name in plants}
            advice = _(
                "A saved plant adds its products, changeovers, calendar and reading answers to the orders that you "
                "upload."
            )
            choose("plant", _("Plant"), options, plants[0], help=advice, on_change=_change_plant, width=420)


def _open(
    name: str, load: Callable[[], list[Grid]], *, with_plant: bool = True, answers: ReadOptions | None = None
) -> None:
    """A file that cannot be read leaves the open book as it is."""
    workspace = session.current()
    try:
        grids = load()
        plant = workspace.choices.get("plant", "") if with_plant and not exported_sequence(grids) else ""
        plant = plant if plant and plant in Store().plants() else ""
        desk = Desk(name, grids, Store().open_plant(plant) if plant else None, plant)
        if answers:
            desk.answer(replace(answers, start=None))
        workspace.open_desk(desk)
    except PlannerError as error:
        st.session_state["load_error"] = str(error)


def _upload(key: str, adding: bool) -> None:
    desk, files = session.current().desk, st.session_state[key]
    # The uploader starts empty again, or a corrected file would be read together with the faulty one.
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
    if desk and adding:
        _open(desk.name, lambda: desk.uploaded + load_grids(files), answers=desk.options)
    elif files:
        _open(Path(files[0].name).stem, lambda: load_grids(files))


def _change_plant() -> None:
    workspace = session.current()
    workspace.choices["plant"] = st.session_state[f"plant-{workspace.language}"]
    if (desk := workspace.desk) and not desk.is_edited:
        _open(desk.name, lambda: desk.uploaded)


def _paste() -> None:
    session.current()
    _open(_("Pasted rows"), lambda: read_bytes(_("Pasted rows"), st.session_state["pasted"].encode(errors="replace")))


def _sample(name: str) -> None:
    session.current()
    _open(_(SAMPLES[name]), lambda: read_path(HOME / "sample_data" / f"{name}.xlsx"), with_plant=False)
