"""What has happened since the plan: the new start, today's export and the stops."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import streamlit as st

from bspet_core.decisions.replanning.news import FARTHEST, Stop, known_stops, likely_start
from bspet_core.errors import PlannerError
from bspet_core.language import _, number
from bspet_core.model.book import OrderBook
from bspet_core.model.calendar import DAY, Moment
from bspet_core.model.plan import Plan
from bspet_core.phrases import when
from bspet_core.workbooks.reading.sources import load_grids

from ... import session
from ...state import present
from ...state.choices import Choice
from ...state.fresh import drop_export, todays_export, use_book_as_export
from ...state.workspace import Workspace
from ..importing import import_screen
from ..questions import open_questions
from ..widgets import bullet_list, choose, forget, remembered, safe, uploader
from . import FORM

STOPS: Choice[list[int]] = Choice(f"{FORM}stops", [])
START: Choice[datetime | None] = Choice(f"{FORM}start", None, datetime)
OFFERED_START: Choice[datetime | None] = Choice(f"{FORM}offered-start", None, datetime)
STALE = timedelta(hours=6)
MOST_STOPS_AHEAD = 20
EARLIEST_STOP = 31 * DAY  # before the start of the plan


def offer_book_as_export(workspace: Workspace) -> None:
    """For a planner who has loaded today's export as a new book, which leaves yesterday's plan without its own."""
    if not (workspace.desk and workspace.desk.uploaded):
        return
    st.info(safe(_("“{name}” has replaced the book that this plan was made for.", name=workspace.desk.name)))
    if st.button(_("Use it as today's export for that plan"), type="primary", icon=":material/event_repeat:"):
        use_book_as_export(workspace)
        st.rerun()


def start_and_files(workspace: Workspace, plan: Plan) -> Moment | None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=250, gap="xsmall"):
            start = _start(workspace, plan)
            st.button(_("The line stopped…"), icon=":material/pause_circle:", on_click=_add_stop, width="stretch")
        key = f"fresh-{st.session_state.get('fresh_uploads', 0)}"
        advice = _("Every order that is still open. With no export, the line is taken to have followed the plan.")
        uploader(_("Today's export of open orders"), key, on_change=_upload, args=(key,), help=advice)
    if error := st.session_state.pop("fresh_error", None):
        st.error(bullet_list(error.splitlines()))
    if isinstance(start, datetime) and _has_passed(workspace, plan, start):
        st.warning(_("The new start has passed, so the new plan may put work at times that are already over."))
    return start


def _has_passed(workspace: Workspace, plan: Plan, moment: datetime) -> bool:
    return present.follows_clock(workspace) and moment < plan.book.calendar.now() - present.GRACE


def _start(workspace: Workspace, plan: Plan) -> Moment | None:
    next_hour, choices = plan.book.calendar.next_full_hour(), workspace.choices
    likely: Any = workspace.memo("replan-start", (plan, next_hour), lambda: likely_start(plan))
    if (began := plan.book.start) is None:
        return remembered(st.number_input, f"{FORM}hours", _("Hours that have passed"), likely, **_hours())
    if present.follows_clock(workspace):
        likely = max(began, next_hour)
    # What was only offered, on a glance at this page yesterday, is not the planner's choice.
    offered = choices[OFFERED_START] = choices[OFFERED_START] or likely
    is_stale = _has_passed(workspace, plan, offered) or (abs(likely - offered) > STALE and not workspace.fresh)
    if is_stale and choices[START] == offered:
        choices[START] = choices[OFFERED_START] = likely
    advice = _("The plan in hand starts {when}.", when=when(began))
    return remembered(st.datetime_input, START.name, _("New start"), likely, **_dates(began, began), help=advice)


def _hours() -> dict[str, Any]:
    return {"min_value": 0.0, "max_value": 1e6, "step": 1.0, "format": "%g"}


def _dates(earliest: datetime, began: datetime) -> dict[str, Any]:
    return {"min_value": earliest.replace(second=0), "max_value": began + FARTHEST, "format": "YYYY-MM-DD"}


def _upload(key: str) -> None:
    workspace, files = session.current(), st.session_state[key]
    # The uploader starts empty again, or a corrected file would be read together with the faulty one.
    st.session_state["fresh_uploads"] = st.session_state.get("fresh_uploads", 0) + 1
    try:
        if files:
            drop_export(workspace, Path(files[0].name).stem, load_grids(files))
    except PlannerError as error:
        st.session_state["fresh_error"] = str(error)


def export(workspace: Workspace) -> tuple[OrderBook | None, bool]:
    """Today's export, and whether it holds only additions. The book is None while there is none that reads."""
    if (fresh := todays_export(workspace)) is None:
        return None, False
    book = fresh.costing.book if fresh.costing else None
    with st.container(horizontal=True, vertical_alignment="center"):
        state = _("Orders: {count}", count=number(len(book.orders))) if book else _("Settle its questions first.")
        st.markdown(f"**{safe(fresh.name)}** · {state}", width="stretch")
        advice = _("Orders that the file lacks then stay in the plan.")
        add = remembered(st.checkbox, f"{FORM}add", _("It holds only additions"), False, help=advice)
        has_questions = not book or bool(open_questions(fresh))
        is_shown = has_questions or remembered(st.toggle, f"{FORM}reading", _("Show how it was read"), False)
        st.button(_("Remove the export"), icon=":material/close:", type="tertiary", on_click=_remove_export)
    if is_shown:
        import_screen(fresh, "fresh")
    elif book and book.warnings:
        st.warning(bullet_list(book.warnings))
    return book, add


def _remove_export() -> None:
    session.current().fresh = None


def stops(workspace: Workspace, plan: Plan, book: OrderBook, start: Moment | None) -> tuple[Stop, ...] | None:
    """None while one is half entered."""
    offered = _usual_stop(workspace, plan, start)
    rows = [_stop(row, plan, book, offered) for row in workspace.choices[STOPS]]
    if any(begins is None or ends is None or ends <= begins for begins, ends, _line in rows):
        st.info(_("Set when the stop began and when it ended, or remove it."))
        return None
    return tuple(Stop(*row) for row in rows)


def stops_ahead(plan: Plan, book: OrderBook) -> dict[Stop, datetime]:
    """Lists the stops that the plan still waits for. Gives those that end otherwise, as in `News.repaired`."""
    ahead: list[Any] = sorted({stop for stop in known_stops(book) if stop.end > plan.book.start})  # type: ignore[operator]
    repaired = {}
    if ahead:
        with st.expander(_("Stops still ahead ({count})", count=number(len(ahead)))):
            repaired = {stop: end for stop in ahead[:MOST_STOPS_AHEAD] if (end := _end_of(stop)) != stop.end}
    return repaired


def _end_of(stop: Any) -> datetime:
    name = f"{FORM}ahead-{stop.line}-{stop.start:%Y%m%d%H%M}-{stop.end:%Y%m%d%H%M}-"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = _("{line}: stopped from {when} until", line=stop.line or _("Every line"), when=when(stop.start))
        limits = _dates(stop.start, stop.end)
        end = remembered(st.datetime_input, f"{name}end", safe(label), stop.end, **limits, width=400)
        is_removed = remembered(st.checkbox, f"{name}removed", _("Remove this stop"), False)
    kept: datetime = stop.start if is_removed else end or stop.end
    return kept


def _usual_stop(workspace: Workspace, plan: Plan, start: Moment | None) -> datetime | None:
    """Now. With the clock off, the day before the new start, so that mostly only the hours need typing."""
    if (began := plan.book.start) is None:
        return None
    if present.follows_clock(workspace):
        return max(began - EARLIEST_STOP, plan.book.calendar.now().replace(second=0, microsecond=0))
    return max(began, start - DAY) if isinstance(start, datetime) else began


def _stop(row: int, plan: Plan, book: OrderBook, offered: datetime | None) -> tuple[Any, Any, str]:
    name, began = f"{FORM}stop-{row}-", plan.book.start

    def moment(side: str, label: str) -> Any:
        if began is None:
            return remembered(st.number_input, f"{name}{side}-hour", label, 0.0, **_hours(), width=250)
        return remembered(
            st.datetime_input, name + side, label, offered, **_dates(began - EARLIEST_STOP, began), width=250
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        begins = moment("from", _("Stopped from") if began else _("Stopped from hour"))
        ends, line = moment("to", _("Stopped until") if began else _("Stopped until hour")), ""
        if len(book.lines) > 1:
            lines = {each.name: each.name for each in book.lines} | {"": _("Every line")}
            line = choose(f"{name}line", _("Line"), lines, book.lines[0].name, width=220)
        st.button(_("Remove"), f"remove-{name}", icon=":material/close:", type="tertiary", on_click=_drop, args=(row,))
    return begins, ends, line


def _add_stop() -> None:
    choices = session.current().choices
    rows = choices[STOPS]
    choices[STOPS] = [*rows, max(rows, default=0) + 1]


def _drop(row: int) -> None:
    choices = session.current().choices
    choices[STOPS] = [other for other in choices[STOPS] if other != row]
    forget(f"{FORM}stop-{row}-")
