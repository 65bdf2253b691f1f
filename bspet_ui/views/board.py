"""The planning board: the Gantt chart, with the late orders and each order's panel beside it."""

import time
from datetime import datetime
from typing import Any

import streamlit as st

from bspet_core import phrases
from bspet_core.charts.style import needs_years
from bspet_core.language import N_, _
from bspet_core.model.calendar import DAY
from bspet_core.model.plan import Plan
from bspet_core.workbooks.writing.day_pages import today, work_days

from .. import session
from ..state.workspace import Workspace
from . import gantts
from .board_requests import Answer, answer, can_edit, complete, news_of, panel_of
from .order_panel import late_list
from .widgets import showing_errors

KEY = "gantt"
_ANSWER = "board-answer"
_SENDING_SECONDS = 0.03
_WORDS = {
    "search": N_("Search by order, product, customer or note"),
    "undo": N_("Undo"),
    "redo": N_("Redo"),
    "optimise": N_("Optimise"),
    "optimise_help": N_("Rearranges whatever is not pinned or frozen, and keeps the promises."),
    "print": N_("Print"),
    "print_today": N_("Print today"),
    "print_other": N_("Print another day"),
    "nothing_today": N_("This plan has no work today. Choose the day to print."),
    "late_orders": N_("Late orders"),
    "none_late": N_("Every order is on time."),
    "none_to_make": N_("Nothing is left to make: every order is in stock or already made."),
    "stock": N_("From stock"),
    "made": N_("Already made"),
    "found": N_("Found"),
    "none_found": N_("No order, product, customer or note matches."),
    "more": N_("Show more"),
    "advice": N_("Click an order to open it. Drag it, or its lot, to move it. Ctrl and the wheel zoom."),
    "on_time": N_("on time"),
    "way": N_("Its way through the plant"),
    "close": N_("Close"),
    "reveal": N_("Show it on the chart"),
    "pricing": N_("Looking for ways to have it on time…"),
    "no_remedy": N_("No single move, other line or overtime puts it on time."),
    "apply": N_("Apply"),
    "whole_lot": N_("With its whole lot"),
    "pin": N_("Pin"),
    "unpin": N_("Unpin"),
    "pin_help": N_("A pinned order keeps its line and its start when you optimise."),
    "freeze": N_("Freeze to here"),
    "unfreeze": N_("Unfreeze all"),
    "freeze_help": N_("Frozen orders run first, in their sequence, as early as they can."),
    "promise": N_("Promise"),
    "ready_by": N_("Ready by"),
    "end_of": N_("end of {day}"),
    "keep_promise": N_("Promise it"),
    "drop_promise": N_("Drop the promise"),
    "move": N_("Move"),
    "move_there": N_("Move and pin"),
    "cannot_make": N_("cannot make it"),
    "line": N_("Line"),
    "start": N_("Start"),
    "time": N_("Time of day"),
}


def board(workspace: Workspace, plan: Plan) -> None:
    last: Answer = st.session_state.get(_ANSWER, Answer())
    panel, is_editable = panel_of(workspace, plan), can_edit(workspace)
    news = news_of(workspace, last)
    data = gantts.chart_data(workspace, plan, KEY)
    data["words"] |= {name: _(text) for name, text in _WORDS.items()}
    data |= {
        "is_board": True,
        "plan": workspace.plan_serial,
        "late": workspace.memo("late list", plan, lambda: late_list(plan)),
        "panel": panel and panel.to_data(),
        "can_edit": is_editable,
        "can_undo": is_editable and workspace.can_undo,
        "can_redo": is_editable and workspace.can_redo,
        "can_optimise": workspace.costing is not None and not workspace.is_busy,
        "printing": _print_days(workspace, plan),
        "answered": last.request,
        "news": {"text": news, "is_error": last.is_error} if news else None,
        "pages": last.pages,
    }
    gantts.component()(key=KEY, data=data, on_request_change=_on_request)
    time.sleep(_SENDING_SECONDS)  # the server needs the GIL to send it, and the rest of the page would hold that


def complete_panel(workspace: Workspace, plan: Plan) -> None:
    """Last on the page, so that a click is answered before its remedies are priced."""
    if (panel := panel_of(workspace, plan)) and not panel.is_complete:
        with showing_errors():
            complete(workspace, panel)
            st.rerun()


def _on_request() -> None:
    workspace, request = session.current(), st.session_state[KEY].get("request")
    if request and workspace.plan:
        st.session_state[_ANSWER] = answer(workspace, workspace.plan, request)


def _print_days(workspace: Workspace, plan: Plan) -> dict[str, Any]:
    now = plan.book.calendar.now()

    def find() -> dict[str, Any]:
        suggested, year = today(plan), needs_years(plan.costing)
        goes_on = any(isinstance(step.end, datetime) and step.end > now for step in plan.steps)
        is_today = suggested == now.date() or (goes_on and suggested == now.date() - DAY)  # a night shift
        return {
            "days": [(day.isoformat(), phrases.day(day, year=year)) for day in work_days(plan)],
            "suggested": str(suggested),
            "today": str(suggested) if is_today else None,
        }

    return workspace.memo("print days", (plan, now.replace(second=0, microsecond=0)), find)
