"""The cost-ratio sliders and the trade-off map."""

import streamlit as st

from bspet_core.charts.search import trade_off_chart
from bspet_core.language import _, current_language, short_number
from bspet_core.model.plan import Plan
from bspet_core.model.prices import DEFAULT_SETUP_RATIO, DEFAULT_TARDINESS_RATIO
from bspet_core.workbooks.writing.result_sheets import sweep_sheet

from .. import session
from ..state.workspace import Workspace
from .plans import comparison
from .widgets import chart, showing_errors, table

SLIDER_FACTORS = [2 ** (step / 2) for step in range(-10, 11)]
MAP_FACTORS = (1 / 9, 1 / 3, 1, 3, 9)


def _own_ratios(plan: Plan) -> dict[str, float]:
    book, own = plan.book, plan.costing.own_ratios
    return {
        "tardiness": float(own.tardiness if book.tardiness_ratio is None else book.tardiness_ratio),
        "setup": float(own.setup if book.setup_ratio is None else book.setup_ratio),
    }


def _centres(plan: Plan) -> dict[str, float]:
    """A logarithmic scale cannot be centred on zero."""
    own = _own_ratios(plan)
    return {"tardiness": own["tardiness"] or DEFAULT_TARDINESS_RATIO, "setup": own["setup"] or DEFAULT_SETUP_RATIO}


def _ratio_text(ratio: float) -> str:
    return short_number(ratio) if ratio >= 0.1 or not ratio else f"{ratio:.2g}"


def _meaning(name: str, ratio: float, are_multipliers: bool) -> str:
    if are_multipliers:
        return _(
            "The book has no holding costs, so this simply multiplies these costs by {ratio}.", ratio=_ratio_text(ratio)
        )
    if name == "tardiness":
        return _("One hour late costs as much as holding the order for {ratio} hours.", ratio=_ratio_text(ratio))
    return _("One changeover costs as much as holding an average order for {ratio} hours.", ratio=_ratio_text(ratio))


def sliders(workspace: Workspace, plan: Plan) -> None:
    own, explorations = _own_ratios(plan), workspace.explorations
    labels, chosen = {"tardiness": _("Cost of lateness (TC/h)"), "setup": _("Cost of changeovers (SC/h)")}, {}
    for column, (name, centre) in zip(st.columns(2, gap="large"), _centres(plan).items(), strict=True):
        stops = sorted({own[name], *(centre * factor for factor in SLIDER_FACTORS)})
        key = f"ratio-{name}-{workspace.plan_serial}-{current_language()}"
        chosen[name] = column.select_slider(
            labels[name], stops, explorations.ratios.get(name, own[name]), _ratio_text, key
        )
        column.caption(_meaning(name, chosen[name], plan.costing.own_ratios.are_multipliers))
    # A slider moved during a search is taken up when that search ends and the page is drawn again.
    if chosen != (explorations.ratios or own) and not workspace.is_busy:
        explorations.ratios = chosen
        with showing_errors():
            session.searches().try_ratios(workspace, plan, chosen["tardiness"], chosen["setup"])
            if workspace.job:  # a short search is worth waiting for: that saves drawing the page twice
                workspace.job.finished.wait(0.8)
    elif not explorations.scenario:
        st.info(_("Move a slider. The plan is optimised again at those costs, and shown against the current one."))


def trade_off_map(workspace: Workspace, plan: Plan) -> None:
    explorations = workspace.explorations
    st.caption(
        _("Plans for 25 mixes of costs, from a ninth to nine times the book's own. Click a point to open its plan.")
    )
    if st.button(
        _("Draw the map"), type="secondary" if explorations.trade_offs else "primary", disabled=workspace.is_busy
    ):
        with showing_errors():
            session.searches().map_trade_offs(
                workspace, plan, *([centre * factor for factor in MAP_FACTORS] for centre in _centres(plan).values())
            )
    if not (scenarios := explorations.trade_offs):
        return
    key = f"map-{id(scenarios)}"

    def open_point() -> None:
        for point in st.session_state[key].selection.points[:1]:
            if (place := point.get("customdata")) is not None:
                explorations.scenario = scenarios[int(place[0] if isinstance(place, list) else place)]

    figure = trade_off_chart(scenarios, (plan.figures.changeovers, plan.figures.late_hours))
    with st.container(key="map"):
        chart(figure, key, on_select=open_point, selection_mode="points")
    with st.expander(_("As a table")):
        table(sweep_sheet(scenarios))


def result(workspace: Workspace, plan: Plan) -> None:
    if not (scenario := workspace.explorations.scenario):
        return
    name = _(
        "What-if plan, with lateness at {tardiness} and changeovers at {setup}",
        tardiness=_ratio_text(scenario.tardiness_ratio),
        setup=_ratio_text(scenario.setup_ratio),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(_("Adopt this plan"), type="primary", icon=":material/check:"):
            workspace.set_plan(scenario.plan)
            session.go_to("schedule")
        st.caption(
            _(
                "Current plan → what-if plan. Both are priced at the book's true costs, which adopting leaves as they "
                "are."
            )
        )
    comparison(workspace, {_("Current plan"): plan, name: scenario.plan})
