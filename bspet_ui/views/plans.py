"""Showing a plan, and two plans side by side."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection
from datetime import datetime, timedelta
from functools import partial

import pandas as pd
import streamlit as st

from bspet_core.charts.gantt import View, gantt, gantts_to_compare
from bspet_core.charts.plant import lot_chart, stock_chart
from bspet_core.decisions.replan import changes
from bspet_core.language import _, number, short_number
from bspet_core.model.plan import Plan
from bspet_core.sequencer import due_date_plan
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.writing import plan_sheets
from bspet_core.workbooks.writing.sheet import Sheet

from ..state.workspace import Workspace, Yesterday
from . import gantts
from .widgets import bullet_list, chart, choose, money, remembered, safe, signed, table

PAGE = 100  # orders in one stretch of a long plan


def headline(workspace: Workspace, plan: Plan) -> None:
    figures, baseline = (
        plan.figures,
        workspace.memo("baseline", plan.costing, lambda: due_date_plan(plan.costing).total_cost),
    )
    saving = baseline - plan.total_cost
    metric = partial(st.metric, width="content")
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        metric(_("Total cost"), safe(money(plan.total_cost, plan.book.currency)))
        advice = _("Against making the orders in due-date order, which costs {cost}.", cost=short_number(baseline))
        metric(_("Saving"), f"{int(100 * saving / baseline + 1e-9)}%" if baseline else "–", help=advice)
        metric(_("On time"), f"{int(100 * figures.on_time_share + 1e-9)}%")
        metric(_("Late orders"), number(figures.late_orders))
        metric(_("Changeovers"), number(figures.changeovers))
        metric(
            _("Utilisation"),
            f"{100 * figures.utilisation:.0f}%",
            help=_("Processing hours ÷ working hours until the last order ends."),
        )
    costs = {name: short_number(getattr(plan, f"{name}_cost")) for name in ("holding", "tardiness", "setup")}
    notes = [_("Holding {holding} + tardiness {tardiness} + setups {setup}.", **costs)]
    notes += [_("Earliness and lateness count working hours.")] if plan.book.dated else []
    if plan.run.proven:
        notes.append(f":green-badge[{_('Proven optimal')}]")
    elif plan.gap is not None:
        notes.append(
            _(
                "No plan can cost less than {bound}, a gap of {gap}%.",
                bound=short_number(plan.run.bound or 0.0),
                gap=short_number(100 * plan.gap),
            )
        )
    st.caption(" ".join(notes))


def warnings(plan: Plan) -> None:
    if plan.warnings:
        with st.expander(
            _("Notes on this plan ({count})", count=len(plan.warnings)),
            expanded=bool(plan.run.declined),
            icon=":material/info:",
        ):
            st.markdown(bullet_list(plan.warnings))


def view_options(plan: Plan, picked: Collection[str] = (), *, by_week: bool = True) -> View:
    with st.container(horizontal=True, vertical_alignment="center"):
        rows = {False: _("A row per product"), True: _("One row")}
        one_row = choose("one-row", _("Rows"), rows, False, buttons=True, label_visibility="collapsed")
        stretches, shown = _stretches(plan, by_week), ""
        if len(stretches) > 1:
            options = {"": _("The whole plan")} | {name: name for name in stretches}
            shown = choose("stretch", _("Period"), options, "", label_visibility="collapsed", width=230)
        has_pauses = plan.book.dated and plan.book.calendar.has_pauses
        hide = has_pauses and remembered(st.toggle, "hide-pauses", _("Hide non-working time"), False)
    return View(one_row, hide, stretches.get(shown), tuple(picked))


def _stretches(plan: Plan, by_week: bool) -> dict[str, range]:
    """Parts of the plan that are short enough to read order by order: its weeks, or else runs of orders."""
    count = len(plan.sequence)
    starts = [step.start.date() for step in plan.steps if isinstance(step.start, datetime)]
    mondays = [day - timedelta(day.weekday()) for day in starts]
    weeks = {day: range(bisect_left(mondays, day), bisect_right(mondays, day)) for day in dict.fromkeys(mondays)}
    if by_week and weeks and max(map(len, weeks.values())) <= 2 * PAGE:
        return {_("Week of {day}", day=day.isoformat()): positions for day, positions in weeks.items()}
    pages = (range(at, min(at + PAGE, count)) for at in range(0, count, PAGE))
    return {_("Orders {first} to {last}", first=page.start + 1, last=page.stop): page for page in pages}


def gantt_chart(workspace: Workspace, plan: Plan, view: View, key: str) -> None:
    gantts.show(workspace.memo(key, (plan, view), lambda: gantt(plan, view)), key)


def details(workspace: Workspace, plan: Plan) -> None:
    views = {"quantities": _("Lot sizes and stock"), "schedule": _("Orders"), "lots": _("Lots"), "blocks": _("Blocks")}
    views |= {"run_sheet": _("Run sheet")} if plan.book.dated else {}
    views = ({"moved": _("What moved")} if workspace.yesterday else {}) | views
    view = choose(
        f"details-{bool(workspace.yesterday)}",
        _("Details"),
        views,
        next(iter(views)),
        buttons=True,
        label_visibility="collapsed",
    )
    if view == "quantities":
        for column, (name, draw) in zip(st.columns(2), {"lots": lot_chart, "stock": stock_chart}.items(), strict=True):
            with column:
                chart(workspace.memo(name, plan, lambda draw=draw: draw(plan)), name)  # type: ignore[misc]
        st.caption(
            _(
                "A lot is a run of one product. A block is a run of work with no idle time. Stock is finished goods "
                "waiting for their due time."
            )
        )
    elif view == "moved" and workspace.yesterday:
        what_moved(workspace.yesterday, plan)
    else:
        table(workspace.memo("details", (plan, view), lambda: getattr(plan_sheets, view)(plan)))


def what_moved(yesterday: Yesterday, plan: Plan) -> None:
    found = changes(yesterday.plan, plan, yesterday.elapsed)
    moved = [change for change in found if change.shift_hours is None or abs(change.shift_hours) > 1 / 60]
    new = sum(change.old_position is None for change in found)
    st.caption(
        _(
            "Orders against the plan before the replan: {moved} moved, {new} new, {same} unchanged.",
            moved=len(moved) - new,
            new=new,
            same=len(found) - len(moved),
        )
    )
    headers = [_("Order"), _("Place before"), _("Place now"), _("End before"), _("End now"), _("Hours later")]
    rows: list[list[Cell]] = [[*change] for change in moved]
    if rows:
        table(Sheet("", headers, rows))


def comparison(workspace: Workspace, plans: dict[str, Plan]) -> None:
    """Two plans' figures with their difference, and their Gantt charts on one time scale."""
    (first_name, first), (second_name, second) = plans.items()
    before, after = plan_sheets.plan_figures(first), plan_sheets.plan_figures(second)
    shown = [_("Late orders"), _("Late hours"), _("Changeovers"), _("Stock (unit-hours)"), _("Total cost")]
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        for name in shown:
            both = f"{short_number(before[name])} → {short_number(after[name])}"
            st.metric(name, both, signed(after[name] - before[name]), "inverse", width="content")
    view = view_options(min(first, second, key=lambda plan: len(plan.sequence)), by_week=False)
    figures = workspace.memo("compared", (first, second, view), lambda: gantts_to_compare([second, first], view))
    for name, figure, key in zip((second_name, first_name), figures, ("gantt-new", "gantt-old"), strict=True):
        st.markdown(f"**{safe(name)}**")
        gantts.show(figure, key)
    with st.expander(_("All figures")):
        st.dataframe(pd.DataFrame({first_name: before, second_name: after}).round(2))
