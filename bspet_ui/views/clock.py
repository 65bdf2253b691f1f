"""The line that says from when a plan can be changed, and its switch."""

import streamlit as st

from bspet_core.language import _, current_language
from bspet_core.model.book import OrderBook
from bspet_core.model.plan import Plan
from bspet_core.phrases import when

from .. import session
from ..state import present
from ..state.workspace import Workspace
from .widgets import showing_errors


def line(workspace: Workspace) -> None:
    """A book in hours has no clock, and shows nothing."""
    if not (workspace.costing and (book := workspace.costing.book).start):
        return
    is_on = present.follows_clock(workspace)
    key = f"clock-{workspace.books_opened}-{is_on}-{current_language()}"
    with st.container(horizontal=True, vertical_alignment="center", key="clock"):
        st.toggle(_("Plan from now"), is_on, key=key, on_change=_switch, args=(not is_on,))
        st.caption(_sentence(workspace, book))
        if not is_on and (before := present.book_before_clock(workspace)) and before.start:
            advice = _("The book and its plan go back to how they were before the clock moved them on.")
            label = _("Go back to {when}", when=when(before.start))
            st.button(label, type="tertiary", help=advice, on_click=_go_back, disabled=workspace.is_busy)


def plan_from_now(workspace: Workspace) -> Plan:
    """Draws the line, and gives the plan as of now. For a page that has made sure of a plan that is up to date."""
    line(workspace)
    plan = None
    with showing_errors():
        plan = present.present(workspace).plan
    if plan is None:
        st.stop()
    return plan


def caveat(workspace: Workspace) -> str:
    """What a quote or a promise must add while the clock is off."""
    start = workspace.costing and workspace.costing.book.start
    if not start or present.follows_clock(workspace):
        return ""
    return _("“Plan from now” is off, so this counts from {when}, not from now.", when=when(start, year=True))


def _sentence(workspace: Workspace, book: OrderBook) -> str:
    assert book.start
    now = present.earliest_start(book)
    if not present.follows_clock(workspace):
        return _("Off: the book is planned from its own start, {when}.", when=when(book.start, year=True))
    if workspace.plan and (present.is_running(workspace) or book.start == now):
        return _("The plan is running. Changes work from {when}: what is made or begun by then stays.", when=when(now))
    if book.start < now:
        return _("The book's start has passed. Its plan starts {when}, with nothing taken as made.", when=when(now))
    return _("The plan starts {when}. From then on, what is made or begun stays.", when=when(book.start))


def _switch(is_on: bool) -> None:
    session.current().follows_clock = is_on


def _go_back() -> None:
    workspace = session.current()
    if stage := workspace.work.before_clock:
        workspace.step_to(stage)
