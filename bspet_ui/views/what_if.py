"""The three tools of What if, and the plan that each puts beside the current one."""

import plotly.graph_objects as go
import streamlit as st

from bspet_core.charts.search import safety_chart, trade_off_chart
from bspet_core.decisions.comparing import moved, retimed
from bspet_core.decisions.whatif import Scenario, Supposition, ratio_grid, safety_times
from bspet_core.language import _, number
from bspet_core.model.plan import Plan
from bspet_core.phrases import duration
from bspet_core.workbooks.writing.result_sheets import sweep_sheet

from .. import session
from ..state.what_if_searches import suppose, suppose_each
from ..state.workspace import Workspace
from .plans import comparison
from .suppositions import Controls, centres, in_money
from .widgets import bullet_list, chart, safe, showing_errors, table

MAP_FACTORS = (1 / 9, 1 / 3, 1, 3, 9)
WORTH_WAITING = 0.8  # seconds: waiting for a short search saves drawing the page twice


def sliders(workspace: Workspace, plan: Plan) -> None:
    explorations = workspace.work.explorations
    supposed = Controls(plan, explorations.supposed, workspace.plan_serial).show()
    # A control moved during a search is taken up when that search ends and the page is drawn again.
    if supposed != explorations.supposed and not workspace.is_busy:
        explorations.supposed = supposed
        explorations.shown.pop("sliders", None)
        if supposed != Supposition():
            with showing_errors():
                suppose(session.searches(), workspace, plan, supposed)
                if workspace.job:
                    workspace.job.finished.wait(WORTH_WAITING)
    if supposed == Supposition():
        st.info(_("Change something above. The plan is optimised again for it, and shown against the current one."))


def safety_curve(workspace: Workspace, plan: Plan) -> None:
    scenarios = workspace.work.explorations.safety_curve
    advice = _(
        "Aiming earlier protects against delays, and holds more stock. Times are taken to vary by {variation}%. Click "
        "a bar to see its plan.",
        variation=number(100 * plan.outlook.variation),
    )
    suppositions = [Supposition(safety_time=hours) for hours in safety_times(plan.costing)]
    _offer(workspace, plan, _("Draw the chart"), advice, suppositions, scenarios)
    if scenarios:
        _pickable(workspace, safety_chart(scenarios, plan.book.safety_time), scenarios, "safety")


def trade_off_map(workspace: Workspace, plan: Plan) -> None:
    scenarios = workspace.work.explorations.trade_offs
    advice = _(
        "Plans for 25 mixes of costs, from a ninth to nine times the book's own. Click a point to open its plan."
    )
    suppositions = ratio_grid(*([centre * factor for factor in MAP_FACTORS] for centre in centres(plan).values()))
    _offer(workspace, plan, _("Draw the map"), advice, suppositions, scenarios)
    if scenarios:
        figure = trade_off_chart(scenarios, (plan.figures.changeovers, plan.figures.late_hours))
        _pickable(workspace, figure, scenarios, "map")
        with st.expander(_("As a table")):
            table(sweep_sheet(scenarios))


def _offer(
    workspace: Workspace, plan: Plan, label: str, advice: str, suppositions: list[Supposition], results: list[Scenario]
) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(label, type="secondary" if results else "primary", disabled=workspace.is_busy)
        st.caption(advice)
    if pressed:
        with showing_errors():
            suppose_each(session.searches(), workspace, plan, suppositions, results)


def _pickable(workspace: Workspace, figure: go.Figure, scenarios: list[Scenario], tool: str) -> None:
    explorations, key = workspace.work.explorations, f"{tool}-{id(scenarios[0])}"

    def open_point() -> None:
        for point in st.session_state[key].selection.points[:1]:
            if (place := point.get("customdata")) is not None:
                explorations.shown[tool] = scenarios[int(place[0] if isinstance(place, list) else place)]

    with st.container(key=tool):
        chart(figure, key, on_select=open_point, selection_mode="points")


def result(workspace: Workspace, plan: Plan, tool: str) -> None:
    if not (scenario := workspace.work.explorations.shown.get(tool)):
        return
    reordered, shifted = moved(plan, scenario.plan), retimed(plan, scenario.plan)
    is_same = not reordered and not shifted
    if scenario.plan.broken:
        breaches = bullet_list([breach.sentence() for breach in scenario.plan.broken])
        st.error(f"{_('This plan would break a rule.')}\n\n{breaches}")
    if reordered:
        verdict = _("Orders that change place or line: {count}. They are marked.", count=number(len(reordered)))
    elif shifted:
        verdict = _("The same sequence. Orders with other times: {count}. They are marked.", count=number(len(shifted)))
    else:
        verdict = _("The same plan: no order would move.")
    with st.container(horizontal=True, vertical_alignment="center"):
        changes_book = scenario.plan.book != plan.book
        if (changes_book or not is_same) and st.button(_("Adopt this plan"), type="primary", icon=":material/check:"):
            workspace.adopt(scenario.plan)
            session.go_to("schedule")
        st.markdown(f"**{verdict}** {safe(_described(plan, scenario.supposed))}")
    if changes_book or not is_same:
        plans = {_("Current plan"): plan, _("What-if plan"): scenario.plan}
        comparison(workspace, plans, marked=reordered or shifted)
        st.caption(
            _(
                "Both plans are priced at the book's true costs, which adopting leaves as they are. A goal, safety "
                "time, extra shift or stopped line goes into the book. The wages of an extra shift are not counted."
            )
        )


def _described(plan: Plan, supposed: Supposition) -> str:
    parts = []
    if supposed.tardiness_ratio is not None:
        parts.append(_("an hour late at {cost}", cost=in_money(plan, supposed.tardiness_ratio)))
    if supposed.setup_ratio is not None:
        parts.append(_("a changeover at {cost}", cost=in_money(plan, supposed.setup_ratio)))
    if supposed.goal:
        parts.append(_("fewest late orders") if supposed.goal == "on-time" else _("least cost"))
    if supposed.safety_time is not None:
        parts.append(_("a safety time of {time}", time=duration(supposed.safety_time)))
    if supposed.extra_shift:
        parts.append(_("an extra shift"))
    if supposed.outage:
        parts.append(_("a line out of service"))
    return _("Tried: {things}.", things=", ".join(parts))
