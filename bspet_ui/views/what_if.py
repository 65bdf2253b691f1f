"""What if's sliders and charts, and the plan that each of its tools puts beside the current one."""

from dataclasses import replace

import plotly.graph_objects as go
import streamlit as st

from bspet_core.charts.search import safety_chart, trade_off_chart
from bspet_core.decisions.comparing import moved, retimed
from bspet_core.decisions.whatif import Scenario, Supposition, ratio_grid, safety_times
from bspet_core.errors import PlannerError
from bspet_core.language import _, number, short_number
from bspet_core.model.capacity import gives_costs
from bspet_core.model.plan import Plan
from bspet_core.model.run import METHOD_NAMES
from bspet_core.phrases import broken_rule, duration, money
from bspet_core.solver.methods import WITHOUT_SEARCH
from bspet_core.workbooks.writing.result_sheets import sweep_sheet

from .. import session
from ..state import present
from ..state.explorations import SAME_COST, Explorations, Trial
from ..state.what_if_searches import SLIDERS, suppose, suppose_each
from ..state.workspace import Workspace
from .plans import comparison, orders_among
from .suppositions import centres, controls, price_of
from .widgets import announce, bullet_list, chart, safe, showing_errors, table

MAP_FACTORS = (1 / 9, 1 / 3, 1, 3, 9)
WORTH_WAITING = 0.8  # seconds: waiting for a short search saves drawing the page twice


def sliders(workspace: Workspace, plan: Plan) -> None:
    explorations, request = workspace.work.explorations, controls(plan)
    trial = explorations.trials.get(SLIDERS)
    asked = (trial.base, trial.scenarios[0].supposed) if trial else explorations.asked
    supposed, is_new = request.about(plan), not asked or request.about(asked[0]) != asked[1]
    if is_new and explorations.job:
        session.searches().queue.cancel(explorations.job)  # its end draws the page again, which starts the next
    if supposed == Supposition():
        explorations.asked = None
        explorations.trials.pop(SLIDERS, None)
        st.info(_("Change something above. The plan is optimised again for it, and shown against the current one."))
    elif not workspace.is_busy and (is_new or (not trial and st.button(_("Try again")))):
        with showing_errors():
            suppose(session.searches(), workspace, plan, supposed)
            if workspace.job:
                workspace.job.finished.wait(WORTH_WAITING)


def safety_curve(workspace: Workspace, plan: Plan) -> None:
    advice = _(
        "Aiming earlier protects against delays, and holds more stock. Times are taken to vary by {variation}%. Click "
        "a bar to see its plan.",
        variation=number(100 * plan.outlook.variation),
    )
    suppositions = [Supposition(safety_time=hours) for hours in safety_times(plan.costing)]
    if trial := offer(workspace, plan, "safety", _("Draw the chart"), advice, suppositions):
        _pickable(workspace, safety_chart(trial.scenarios, plan.book.safety_time), trial, "safety")


def trade_off_map(workspace: Workspace, plan: Plan) -> None:
    advice = _(
        "Plans for 25 mixes of costs, from a ninth to nine times the book's own. Click a point to open its plan."
    )
    suppositions = ratio_grid(*([centre * factor for factor in MAP_FACTORS] for centre in centres(plan).values()))
    if trial := offer(workspace, plan, "map", _("Draw the map"), advice, suppositions):
        figures = trial.base.figures
        _pickable(workspace, trade_off_chart(trial.scenarios, (figures.changeovers, figures.late_hours)), trial, "map")
        with st.expander(_("As a table")):
            table(sweep_sheet(trial.scenarios))


def offer(
    workspace: Workspace, plan: Plan, tool: str, label: str, advice: str, suppositions: list[Supposition]
) -> Trial | None:
    """The button that tries them all. Returns the tool's latest result."""
    trial = workspace.work.explorations.trials.get(tool)
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(label, type="secondary" if trial else "primary", disabled=workspace.is_busy)
        st.caption(advice)
    if pressed:
        with showing_errors():
            suppose_each(session.searches(), workspace, plan, suppositions, tool)
    return trial


def _pickable(workspace: Workspace, figure: go.Figure, trial: Trial, tool: str) -> None:
    explorations, key = workspace.work.explorations, f"{tool}-{id(trial.scenarios)}"

    def open_point() -> None:
        for point in st.session_state[key].selection.points[:1]:
            if (place := point.get("customdata")) is not None:
                explorations.pick(tool, int(place[0] if isinstance(place, list) else place))

    with st.container(key=tool):
        chart(figure, key, on_select=open_point, selection_mode="points")


def result(workspace: Workspace, tool: str) -> None:
    if not (trial := workspace.work.explorations.trials.get(tool)):
        return
    reference = trial.reference
    if reference is not trial.base:
        st.info(safe(_rerun(trial)))
    if not (scenario := trial.shown):
        return
    reordered, shifted = moved(reference, scenario.plan), retimed(reference, scenario.plan)
    count = orders_among(reference, reordered or shifted)
    if scenario.plan.broken:
        breaches = bullet_list([broken_rule(scenario.plan, breach) for breach in scenario.plan.broken])
        st.error(f"{_('This plan would break a rule.')}\n\n{breaches}")
    if reordered:
        verdict = _("Orders that change place or line: {count}. They are marked.", count=count)
    elif shifted:
        verdict = _("The same sequence. Orders with other times: {count}. They are marked.", count=count)
    else:
        verdict = _("The same plan: no order would move.")
    differs = bool(reordered or shifted) or scenario.plan.book != reference.book or reference is not trial.base
    with st.container(horizontal=True, vertical_alignment="center"):
        is_adopted = differs and st.button(_("Adopt this plan"), type="primary", icon=":material/check:")
        st.markdown(f"**{verdict}** {safe(_described(trial.base, scenario.supposed))}")
    if is_adopted:
        _adopt(workspace, scenario.plan)
    st.caption(safe(_how_it_was_found(reference, scenario)))
    if differs:
        title = _("Current plan") if reference is trial.base else _("Optimised again, nothing changed")
        comparison(workspace, {title: reference, _("What-if plan"): scenario.plan}, marked=reordered or shifted)
        st.caption(
            _(
                "Adopting leaves the book's costs as they are, and both plans are priced at those. Any other change "
                "goes into the book. Wages and the price of equipment are not counted."
            )
        )


def _rerun(trial: Trial) -> str:
    advice = _("What you try is compared with that plan, so that only its own effect shows.")
    if not gives_costs(trial.base.book):
        return f"{_('Optimising again with nothing changed gives another plan.')} {advice}"
    costs = {"again": money(trial.control.total_cost), "current": money(trial.base.total_cost)}
    rerun = _(
        "Optimising again with nothing changed gives a cost of {again}, against the current plan's {current}.", **costs
    )
    return f"{rerun} {advice}"


def _adopt(workspace: Workspace, plan: Plan) -> None:
    try:
        present.adopt(workspace, plan)
    except PlannerError as error:  # the lines have moved on, so every result is out of date
        workspace.change(explorations=Explorations())
        announce(str(error), "update")
        st.rerun()
    session.go_to("schedule")


def _how_it_was_found(reference: Plan, scenario: Scenario) -> str:
    found = scenario.plan
    sentences = [_("Method: {method}.", method=_(METHOD_NAMES[found.run.method]))]
    only_costs = replace(scenario.supposed, tardiness_ratio=None, setup_ratio=None) == Supposition()
    aims_at_true_cost = gives_costs(found.book) and found.book.goal == "cost" and not found.book.safety_time
    if found.run.method in WITHOUT_SEARCH:
        sentences.append(_("It does not choose a sequence by cost. Optimise first to see what other costs would do."))
    elif only_costs and aims_at_true_cost and found.total_cost < (1 - SAME_COST) * reference.total_cost:
        sentences.append(_("The saving is the search's luck: aiming at other costs cannot lower the true ones."))
    return " ".join(sentences)


def _described(plan: Plan, supposed: Supposition) -> str:
    parts = []
    if supposed.tardiness_ratio is not None:
        parts.append(_("lateness at {cost}", cost=price_of(plan, "tardiness", supposed.tardiness_ratio)))
    if supposed.setup_ratio is not None:
        parts.append(_("a changeover at {cost}", cost=price_of(plan, "setup", supposed.setup_ratio)))
    if supposed.goal:
        parts.append(_("fewest late orders") if supposed.goal == "on-time" else _("least cost"))
    if supposed.safety_time is not None:
        parts.append(_("a safety time of {time}", time=duration(supposed.safety_time)))
    if supposed.extra_shift:
        parts.append(_("an extra shift"))
    if supposed.outage:
        parts.append(_("a line out of service"))
    if supposed.tool:
        parts.append(f"{supposed.tool.name} × {supposed.tool.count}")
    if supposed.crews:
        parts.append(_("changeover crews: {count}", count=supposed.crews))
    if supposed.operators:
        parts.append(_("operators: {count}", count=short_number(supposed.operators)))
    if supposed.timing:
        parts.append((_("As early as possible") if supposed.timing == "early" else _("Just in time")).lower())
    return _("Tried: {things}.", things=", ".join(parts))
