"""A plan's figures and tables, and two plans side by side."""

from collections.abc import Callable, Collection
from datetime import datetime
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from bspet_core.charts.gantt.stages import stages_of
from bspet_core.charts.plant import load_chart, lot_chart, stock_chart
from bspet_core.language import N_, _, number, short_number
from bspet_core.model.calendar import Moment
from bspet_core.model.capacity import free_hours_by_week, gives_costs
from bspet_core.model.plan import Plan
from bspet_core.phrases import day, duration, money, when
from bspet_core.sequencer import as_listed_plan, due_date_plan
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.writing import plan_sheets, report_sheets
from bspet_core.workbooks.writing.sheet import Sheet
from bspet_core.workbooks.writing.summary_sheet import LATENESS_NOTES, PERIODS_LATE, plan_figures

from .. import session
from ..state.choices import Choice
from ..state.workspace import Workspace
from .gantts import gantt
from .widgets import bullet_list, chart, choose, safe, signed, table

DETAILS = "details"  # among the workspace's choices
BASELINE = Choice("baseline", "due-date")  # the method that a saving is measured against
WEEKS_IN_VIEW = 4

metric = partial(st.metric, width="content")


class Measure(NamedTuple):
    """A figure by which plans are compared. Less is better."""

    label: str
    of: Callable[[Plan], float]
    written: Callable[[float], str] = number


def headline(workspace: Workspace, plan: Plan) -> None:
    figures(workspace, plan)
    cost_note(plan)


def baseline_switch() -> None:
    plan, sequences = session.current().plan, {"due-date": _("Due-date order"), "as-listed": _("Order as listed")}
    label = _("Saving against") if plan is None or gives_costs(plan.book) else _("Compare with")
    st.caption(label, width="content")
    choose(BASELINE.name, label, sequences, BASELINE.default, buttons=True, label_visibility="collapsed")


def baseline(workspace: Workspace, plan: Plan) -> Plan:
    """The plan that this one's saving is measured against."""
    make = as_listed_plan if workspace.choices[BASELINE] == "as-listed" else due_date_plan
    return workspace.memo("baseline", (plan.costing, make), lambda: make(plan.costing))


def _saving(plan: Plan, other: Plan) -> tuple[str, str]:
    """As a share of the other plan's cost, and what that plan is."""
    cost = money(other.total_cost, plan.book.currency)
    if other.run.method == "as-listed":
        against = _("Against making the orders in the sequence of their rows, which costs {cost}.", cost=cost)
    else:
        against = _("Against making the orders in due-date order, which costs {cost}.", cost=cost)
    share = f"{int(100 * (1 - plan.total_cost / other.total_cost) + 1e-9)}%" if other.total_cost else "–"
    return share, f"{against} {_('That sequence breaks a rule.')}" if other.broken else against


def figures(workspace: Workspace, plan: Plan) -> None:
    """The whole plant's, in one row. Money leads only if the plant has given costs."""
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        (_figures_in_money if gives_costs(plan.book) else _figures_in_hours)(workspace, plan)


def _figures_in_money(workspace: Workspace, plan: Plan) -> None:
    facts, is_listed = plan.figures, workspace.choices[BASELINE] == "as-listed"
    saving, against = _saving(plan, baseline(workspace, plan))
    metric(_("Total cost"), safe(money(plan.total_cost, plan.book.currency[:8])), help=safe(_cost_parts(plan)))
    metric(_("Saving against your list") if is_listed else _("Saving"), saving, help=safe(against))
    metric(_("On time"), f"{int(100 * facts.on_time_share + 1e-9)}%")
    metric(_("Late orders"), number(facts.late_orders))
    metric(expected_late_label(plan), number(plan.outlook.late_orders, 1), help=_variation_note(plan))
    metric(_("Changeovers"), number(facts.changeovers))
    _utilisation(plan)


def _figures_in_hours(workspace: Workspace, plan: Plan) -> None:
    facts, other = plan.figures, baseline(workspace, plan)
    against = N_("As listed: {figure}") if other.run.method == "as-listed" else N_("In due-date order: {figure}")
    late, changeovers = number(other.figures.late_orders), duration(other.figures.setup_hours)
    metric(_("Late orders"), number(facts.late_orders), help=_(against, figure=late))
    metric(expected_late_label(plan), number(plan.outlook.late_orders, 1), help=_variation_note(plan))
    metric(_("Changeover hours"), short_number(facts.setup_hours), help=_(against, figure=changeovers))
    weeks, _working, free = free_hours_by_week(plan)
    hours = [number(total) for total in free.sum(axis=0)]
    metric(
        _("Free hours by week"),
        " · ".join(hours[:WEEKS_IN_VIEW]) + " …" * (len(hours) > WEEKS_IN_VIEW),
        help=bullet_list([f"{_week(week)}: {total} h" for week, total in zip(weeks, hours, strict=True)]),
    )
    _utilisation(plan)


def _utilisation(plan: Plan) -> None:
    meaning = _("Processing hours ÷ working hours until the last order ends.")
    metric(_("Utilisation"), f"{100 * plan.figures.utilisation:.0f}%", help=meaning)


def _week(first: Moment) -> str:
    return _("Week of {day}", day=day(first) if isinstance(first, datetime) else when(first))


def _free_hours(plan: Plan) -> Sheet:
    weeks, _working, free = free_hours_by_week(plan)
    rows: list[list[Cell]] = [
        [line.name or _("Line"), *hours] for line, hours in zip(plan.costing.lines, free.tolist(), strict=True)
    ]
    rows += [[_("Whole plant"), *free.sum(axis=0).tolist()]] if len(rows) > 1 else []
    return Sheet("", [_("Line"), *map(_week, weeks)], rows)


def expected_late_label(plan: Plan) -> str:
    return _("Expected late (±{variation}%)", variation=short_number(100 * plan.outlook.variation))


def _variation_note(plan: Plan) -> str:
    return _(
        "The late orders to expect if each order's time varies by {variation}%. Change that in Orders, Settings.",
        variation=short_number(100 * plan.outlook.variation),
    )


def _cost_parts(plan: Plan) -> str:
    usual = {name: money(getattr(plan, f"{name}_cost")) for name in ("holding", "tardiness", "setup")}
    parts = [_("Holding {holding} + tardiness {tardiness} + changeovers {setup}", **usual)]
    parts += [_("running {cost}", cost=money(plan.running_cost))] if plan.running_cost else []
    parts += [_("waiting between steps {cost}", cost=money(plan.waiting_cost))] if plan.waiting_cost else []
    return " + ".join(parts) + "."


def cost_note(plan: Plan) -> None:
    has_costs = gives_costs(plan.book)
    notes = [_cost_parts(plan) if has_costs else _("No costs were given, so the search's own costs are only weights.")]
    notes += [_(LATENESS_NOTES[plan.book.lateness])] if plan.book.dated else []
    if plan.status == "optimal":
        notes.append(f":green-badge[{_('Proven optimal')}]")
    elif plan.gap is not None:
        bound, gap = money(plan.run.bound or 0.0), short_number(100 * plan.gap)
        notes.append(_("No plan can cost less than {bound}, a gap of {gap}%.", bound=bound, gap=gap))
    st.caption(" ".join(notes))


def warnings(plan: Plan) -> None:
    if plan.warnings:
        with st.expander(
            _("Notes on this plan ({count})", count=len(plan.warnings)),
            expanded=bool(plan.run.declined),
            icon=":material/info:",
        ):
            st.markdown(bullet_list(plan.warnings))


def details(workspace: Workspace, plan: Plan) -> None:
    tables: dict[str, Callable[[Plan], Sheet]] = {
        "lines": report_sheets.by_line,
        "orders": partial(plan_sheets.schedule, chances=True),
        "lots": plan_sheets.lots,
        "blocks": plan_sheets.blocks,
        "covered": report_sheets.covered,
        "free": _free_hours,
        "crew": report_sheets.crew_sheet,
    }
    views = {} if gives_costs(plan.book) else {"free": _("Free hours by week")}
    views |= {"lines": _("Lines")} if len(plan.schedules) > 1 else {}
    if plan.steps:
        views |= {"quantities": _("Lot sizes and stock"), "load": _("Load against capacity")}
        views |= {"orders": _("Orders"), "lots": _("Lots"), "blocks": _("Blocks")}
        views |= {"crew": _("Changeovers")} if plan.book.crews or plan.costing.tools else {}
    if not plan.steps or plan.costing.from_stock or any(order.made for order in plan.book.orders):
        views["covered"] = _("From stock or made")
    view = choose(DETAILS, _("Details"), views, next(iter(views)), buttons=True, label_visibility="collapsed")
    if view == "quantities":
        _quantities(workspace, plan)
    elif view == "load":
        _load(workspace, plan)
    else:
        table(workspace.memo("details", (plan, view), lambda: tables[view](plan)))


def _load(workspace: Workspace, plan: Plan) -> None:
    """Stage by stage, since spare time on a mixer is no help to a filler."""
    st.caption(
        _("Where the work due rises above capacity, some lateness cannot be avoided. Changeovers take further time.")
    )
    costing, place = plan.costing, 0
    if len(stages := workspace.memo("stages", costing, lambda: stages_of(costing))) > 1:
        place = choose("load-stage", _("Step"), {at: stage.name for at, stage in enumerate(stages)}, 0, width=260)
    chart(workspace.memo("plan load", (costing, place), lambda: load_chart(costing, stages[place].lines)), "load")


def _quantities(workspace: Workspace, plan: Plan) -> None:
    for column, (name, draw) in zip(st.columns(2), {"lots": lot_chart, "stock": stock_chart}.items(), strict=True):
        with column:
            chart(workspace.memo(name, plan, partial(draw, plan)), name)
    st.caption(
        _(
            "A lot is a run of one product. A block is a run of work with no idle time. Stock is finished goods "
            "waiting for their due time."
        )
    )


def _late_hours() -> Measure:
    return Measure(_("Late hours"), lambda plan: plan.figures.late_hours, duration)


def physical_measures(plan: Plan) -> list[Measure]:
    """Late orders, lateness in this plan's book's unit, and changeovers."""
    lateness = _late_hours()
    if label := PERIODS_LATE.get(plan.book.lateness):
        lateness = Measure(_(label), lambda plan: plan_figures(plan)[_(label)])
    changeovers = Measure(_("Changeovers"), lambda plan: plan.figures.changeovers)
    if not gives_costs(plan.book):
        changeovers = Measure(_("Changeover hours"), lambda plan: round(plan.figures.setup_hours, 1), short_number)
    return [Measure(_("Late orders"), lambda plan: plan.figures.late_orders), lateness, changeovers]


def _measures(first: Plan, second: Plan) -> list[Measure]:
    """Totals compare only if both are money, and count lateness and holding in the same way."""
    same_unit = first.book.lateness == second.book.lateness
    late_orders, lateness, changeovers = physical_measures(second)
    measures = [
        late_orders,
        Measure(
            expected_late_label(second), lambda plan: round(plan.outlook.late_orders, 1), partial(number, decimals=1)
        ),
        lateness if same_unit else _late_hours(),
        changeovers,
        Measure(_("Stock (unit-hours)"), lambda plan: round(plan.figures.stock)),
    ]
    if same_unit and first.book.timing == second.book.timing and gives_costs(first.book) and gives_costs(second.book):
        measures.append(Measure(_("Total cost"), lambda plan: round(plan.total_cost, 2), money))
    return measures


def orders_among(plan: Plan, tasks: Collection[str]) -> str:
    """How many orders these tasks are steps or batches of."""
    return number(len({plan.step(name).task.order.name for name in tasks}))


def comparison(workspace: Workspace, plans: dict[str, Plan], marked: Collection[str] = ()) -> None:
    """Two plans' figures with their difference, and their Gantt charts on one time scale."""
    (first_name, first), (second_name, second) = plans.items()
    with st.container(horizontal=True, horizontal_alignment="distribute", key="compared-figures"):
        for label, measure, written in _measures(first, second):
            old, new = measure(first), measure(second)
            change = signed(new - old) and ("+" if new > old else "-") + written(abs(new - old))
            metric(label, f"{written(old)} → {written(new)}", change, "inverse")
    for name, plan, other, key in ((second_name, second, first, "gantt-new"), (first_name, first, second, "gantt-old")):
        st.markdown(f"**{safe(name)}**")
        gantt(workspace, plan, key, marked=marked, beside=[other])
    with st.expander(_("All figures")):
        st.dataframe(pd.DataFrame({name: plan_figures(plan) for name, plan in plans.items()}).round(2))
