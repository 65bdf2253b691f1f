"""The Gantt chart on a page. `bspet_core.charts.gantt` works out what it shows, and the scripts in gantt/ draw it."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from bspet_core.charts.gantt import Timeline, scene_of
from bspet_core.charts.style import calendar_names
from bspet_core.language import N_, _, current_language
from bspet_core.model.plan import Plan

from ..state.workspace import Workspace

_WORDS = {
    "chart": N_("Gantt chart"),
    "day": N_("Day"),
    "week": N_("Week"),
    "whole": N_("Whole plan"),
    "now": N_("Now"),
    "earlier": N_("Earlier"),
    "later": N_("Later"),
    "zoom_in": N_("Zoom in"),
    "zoom_out": N_("Zoom out"),
    "fold": N_("Hide non-working time"),
    "rows": N_("show or hide a row for each product"),
    "hours": N_("Hours from the start"),
    "block": N_("Block"),
    "lot": N_("Lot"),
    "load": N_("Load"),
    "orders": N_("Orders"),
    "changeover": N_("Changeover"),
    "due": N_("Due time"),
    "late_order": N_("Late order"),
    "lateness": N_("Lateness, from due time to end"),
    "forecast": N_("Forecast"),
    "pinned": N_("Pinned"),
    "promised": N_("Promised"),
    "frozen": N_("Frozen"),
    "broken": N_("Breaks a rule"),
    "pause": N_("Not working"),
    "gap": N_("Line kept waiting"),
    "resources": N_("Tools and people"),
    "clash": N_("More than the plant has"),
}


@st.cache_resource(show_spinner=False)
def component() -> Callable[..., Any]:
    """Streamlit serves a component as one script and one style sheet, so the folder's files are joined."""

    def joined(pattern: str) -> str:
        files = sorted(Path(__file__).with_name("gantt").glob(pattern))
        return "\n".join(file.read_text(encoding="utf-8") for file in files)

    return st.components.v2.component("gantt", js=joined("*.js"), css=joined("*.css"))


def chart_data(workspace: Workspace, plan: Plan, key: str, beside: Sequence[Plan] = ()) -> dict[str, Any]:
    """The scene travels as text, which the browser need not read again while it stays the same."""
    book = plan.book
    now = book.calendar.now().replace(second=0, microsecond=0)
    words = {name: _(text) for name, text in _WORDS.items()}
    return {
        "scene": workspace.memo(f"scene {key}", (plan, *beside), lambda: scene_of(plan, beside).to_json()),
        "view": _view_name(workspace, plan, "compared" if beside else key),
        "now": Timeline(book).x(now) if book.dated else None,
        "words": words | {"calendar": calendar_names(), "language": current_language()},
    }


def _view_name(workspace: Workspace, plan: Plan, key: str) -> str:
    """The browser keeps a zoom and a place under this name. They mean nothing in another book or from another day."""
    return f"{key} {workspace.id} {workspace.books_opened} {Timeline(plan.book).origin} {len(plan.schedules)}"


def gantt(
    workspace: Workspace,
    plan: Plan,
    key: str,
    *,
    marked: Collection[str] = (),
    height: int | None = None,
    beside: Sequence[Plan] = (),
) -> None:
    """Any plan, to look at. The `marked` orders stand out, with all their batches and steps.

    Charts of plans that name each other as `beside` have one time scale, and zoom together.
    """
    wanted = set(marked)
    names = [task.name for task in plan.costing.tasks if wanted & {task.name, task.batch.name, task.order.name}]
    component()(key=key, data=chart_data(workspace, plan, key, beside) | {"marked": names, "height": height})
