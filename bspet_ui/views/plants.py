"""Kept plants: this browser's choice of one, keeping a book as one, and bringing one up to date."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from bspet_core.errors import PlannerError
from bspet_core.language import _, listing
from bspet_core.model.costing import Costing
from bspet_core.storage.store import Store
from bspet_core.storage.work import WorkStore

from .. import session
from ..state.choices import Choice
from ..state.desk import Desk
from ..state.plants import differing_sheets
from ..state.workspace import Workspace
from .widgets import choose, remembered, safe, showing_errors

PLANT: Choice[str | None] = Choice("plant", None, str)  # for the next upload: "" is none, and None is not chosen yet
NEW_NAME = Choice("kept-plant", "")


def chosen_plant(workspace: Workspace) -> str:
    """The plant that the next upload gets: this tab's choice, else this browser's last. Empty for none."""
    name = workspace.choices[PLANT]
    if name is None:
        with suppress(PlannerError):  # the sidebar tells of a fault in that file
            name = WorkStore().plant_of(session.browser())
    return name if name and name in Store().plants() else ""


def picker(workspace: Workspace, on_change: Callable[[], None]) -> None:
    def changed() -> None:
        _choose(session.current().choices[PLANT] or "")
        on_change()

    with showing_errors():
        if plants := Store().plants():
            options = {"": _("None: the files hold everything")} | {name: name for name in plants}
            advice = _(
                "A saved plant adds its products, changeovers, calendar and reading answers to the orders that you "
                "upload."
            )
            choose(PLANT.name, _("Plant"), options, chosen_plant(workspace), help=advice, on_change=changed, width=420)


def keep_form(desk: Desk) -> None:
    with st.popover(_("Keep as a plant"), icon=":material/factory:"):
        st.caption(
            _(
                "Keeps the products, lines, changeovers, calendar and all your answers, so that next time you "
                "upload only the orders. A plant of the same name is replaced."
            )
        )
        remembered(st.text_input, NEW_NAME.name, _("Plant name"), desk.plant_name, max_chars=80)
        st.button(_("Save the plant"), type="primary", on_click=_keep, args=("kept",))
        _outcome("kept")


def differences(workspace: Workspace, desk: Desk, costing: Costing) -> None:
    """A note while the book has other plant data than its kept plant, with the button that updates the plant."""
    name, store = desk.plant_name, Store()
    _outcome("updated")
    with showing_errors():
        if not (name and (checksum := store.plant_checksum(name))):
            return
        sheets = workspace.memo(
            "plant differences",
            (costing, name, checksum),
            lambda: differing_sheets(costing.book, store.open_plant(name).plant),
        )
        if sheets:
            note = _(
                "This book differs from the kept plant “{name}” in: {sheets}. The next upload gets the kept "
                "plant's data.",
                name=name,
                sheets=listing(sheets),
            )
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.info(safe(note), icon=":material/factory:")
                st.button(_("Update the plant"), on_click=_keep, args=("updated", name))


def _keep(outcome: str, name: str = "") -> None:
    """In a callback, so that the choice of plant above already shows this one."""
    workspace = session.current()
    name, desk = name or workspace.choices[NEW_NAME].strip(), workspace.desk
    if not (desk and desk.costing):
        return
    answers = desk.imported.to_keep(desk.options) if desk.uploaded else desk.options
    try:
        Store().save_plant(name, desk.costing.book, answers)
    except PlannerError as error:
        st.session_state[outcome] = (st.error, str(error))
        return
    _choose(name)
    desk.belong_to(name)
    st.session_state[outcome] = (st.success, _("Saved. Your next upload will use it."))


def _outcome(key: str) -> None:
    if outcome := st.session_state.pop(key, None):
        show, message = outcome
        show(safe(message))


def _choose(name: str) -> None:
    session.current().choices[PLANT] = name
    with suppress(PlannerError):  # the sidebar tells of a fault in that file
        WorkStore().set_plant(session.browser(), name)
