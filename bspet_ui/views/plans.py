"""A plan's figures and tables, and two plans side by side."""

from collections.abc import Callable, Collection
from functools import partial

import pandas as pd
import streamlit as st

from bspet_core.charts.plant import load_chart, lot_chart, stock_chart
from bspet_core.language import _, number, short_number
from bspet_core.model.plan import Plan
from bspet_core.phrases import duration, money
from bspet_core.sequencer import as_listed_plan, due_date_plan
from bspet_core.workbooks.writing import plan_sheets, report_sheets
from bspet_core.workbooks.writing.sheet import Sheet

from ..state.choices import Choice
from ..state.workspace import Workspace
from .gantts import gantt
from .widgets import bullet_list, chart, choose, safe, signed, table

DETAILS = "details"  # among the workspace's choices
BASELINE = Choice("baseline", "due-date")  # the method that a saving is measured against


def headline(workspace: Workspace, plan: Plan) -> None:
    figures(workspace, plan)
    cost_note(plan)


def baseline_switch() -> None:
    label, sequences = _("Saving against"), {"due-date": _("Due-date order"), "as-listed": _("Order as listed")}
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
    """The whole plant's, in one row."""
    facts, currency, metric = plan.figures, plan.book.currency, partial(st.metric, width="content")
    is_listed = workspace.choices[BASELINE] == "as-listed"
    saving, against = _saving(plan, baseline(workspace, plan))
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        metric(_("Total cost"), safe(money(plan.total_cost, currency[:8])), help=safe(_cost_parts(plan)))
        metric(_("Saving against your list") if is_listed else _("Saving"), saving, help=safe(against))
        metric(_("On time"), f"{int(100 * facts.on_time_share + 1e-9)}%")
        metric(_("Late orders"), number(facts.late_orders))
        metric(_expected_late(plan), number(plan.outlook.late_orders, 1), help=_variation_note(plan))
        metric(_("Changeovers"), number(facts.changeovers))
        metric(
            _("Utilisation"),
            f"{100 * facts.utilisation:.0f}%",
            help=_("Processing hours ÷ working hours until the last order ends."),
        )


def _expected_late(plan: Plan) -> str:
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
    notes = [_cost_parts(plan)]
    notes += [_("Earliness and lateness count working hours.")] if plan.book.dated else []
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
    }
    views = {"lines": _("Lines")} if len(plan.schedules) > 1 else {}
    if plan.steps:
        views |= {"quantities": _("Lot sizes and stock"), "load": _("Load against capacity")}
        views |= {"orders": _("Orders"), "lots": _("Lots"), "blocks": _("Blocks")}
    if not plan.steps or plan.costing.from_stock or any(order.made for order in plan.book.orders):
        views["covered"] = _("From stock or made")
    view = choose(DETAILS, _("Details"), views, next(iter(views)), buttons=True, label_visibility="collapsed")
    if view == "quantities":
        _quantities(workspace, plan)
    elif view == "load":
        st.caption(
            _(
                "Where the work due rises above capacity, some lateness cannot be avoided. Changeovers take further "
                "time."
            )
        )
        chart(workspace.memo("plan load", plan.costing, lambda: load_chart(plan.costing)), "load")
    else:
        table(workspace.memo("details", (plan, view), lambda: tables[view](plan)))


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


def comparison(workspace: Workspace, plans: dict[str, Plan], marked: Collection[str] = ()) -> None:
    """Two plans' figures with their difference, and their Gantt charts on one time scale."""
    (first_name, first), (second_name, second) = plans.items()
    measures: list[tuple[str, Callable[[Plan], float], Callable[[float], str]]] = [
        (_("Late orders"), lambda plan: plan.figures.late_orders, number),
        (_expected_late(second), lambda plan: round(plan.outlook.late_orders, 1), partial(number, decimals=1)),
        (_("Late hours"), lambda plan: plan.figures.late_hours, duration),
        (_("Changeovers"), lambda plan: plan.figures.changeovers, number),
        (_("Stock (unit-hours)"), lambda plan: round(plan.figures.stock), number),
        (_("Total cost"), lambda plan: plan.total_cost, money),
    ]
    with st.container(horizontal=True, horizontal_alignment="distribute", key="compared-figures"):
        for label, measure, written in measures:
            old, new = measure(first), measure(second)
            change = signed(new - old) and ("+" if new > old else "-") + written(abs(new - old))
            st.metric(label, f"{written(old)} → {written(new)}", change, "inverse", width="content")
    for name, plan, other, key in ((second_name, second, first, "gantt-new"), (first_name, first, second, "gantt-old")):
        st.markdown(f"**{safe(name)}**")
        gantt(workspace, plan, key, marked=marked, beside=[other])
    with st.expander(_("All figures")):
        st.dataframe(pd.DataFrame({name: plan_sheets.plan_figures(plan) for name, plan in plans.items()}).round(2))
