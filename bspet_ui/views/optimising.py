"""The search's settings and its convergence."""

from typing import Any

import streamlit as st

from bspet_core.charts.search import convergence_chart
from bspet_core.language import _
from bspet_core.model.costing import Costing
from bspet_core.model.plan import METHOD_NAMES
from bspet_core.planning import MOST_POPULATION
from bspet_core.solver.methods import METHODS

from .. import session
from ..state.searches import EFFORTS, choice_name, preset
from ..state.workspace import Workspace
from .widgets import chart, choose, remembered, showing_errors


def controls(workspace: Workspace, costing: Costing) -> None:
    advice = {
        "hybrid": _("The best choice for daily planning."),
        "paper": _("The algorithm as published in 2016, for comparison. Its plans cost more."),
        "mip": _("The paper's exact model. It takes up to 200 orders, but seldom finishes from 15 up."),
        "exact": _("Proves that no cheaper plan exists, for books of up to about 25 orders."),
        "due-date": _("Earliest due time first, as a planner would without this tool."),
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        method = choose("method", _("Method"), {name: _(METHOD_NAMES[name]) for name in METHODS}, "hybrid", width=300)
        efforts = {name: _(title) for name, title in EFFORTS.items()}
        effort = choose("effort", _("Effort"), efforts, "normal", buttons=True) if method == "hybrid" else "normal"
        pressed = st.button(_("Optimise"), type="primary", icon=":material/play_arrow:", disabled=workspace.is_busy)
    st.caption(advice[method])
    settings = _parameters(method, effort, len(costing.orders))
    with st.container(horizontal=True):
        from_plan = (
            method == "hybrid"
            and workspace.plan
            and remembered(st.checkbox, "warm", _("Start from the current plan"), True)
        )
        with_paper = method == "hybrid" and remembered(
            st.checkbox, "with-paper", _("Draw the published algorithm too"), False
        )
    if pressed:
        with showing_errors():
            session.searches().optimise(
                workspace,
                costing,
                method,
                settings,
                warm_start=workspace.plan if from_plan else None,
                with_paper=with_paper,
            )
            st.rerun()


def _parameters(method: str, effort: str, orders: int) -> dict[str, Any]:
    fields: dict[str, tuple[str, str, float, float, float]] = {
        "population": (
            _("Population"),
            _("How many plans are kept and combined. More finds better plans, more slowly."),
            2,
            MOST_POPULATION,
            10,
        ),
        "generations": (_("Generations"), _("The most rounds of combining plans."), 1, 100_000, 50),
        "mutation": (
            _("Mutation"),
            _("The chance that a new plan gets a random change, so that the search tries new things."),
            0.0,
            1.0,
            0.1,
        ),
        "stall": (_("Stall"), _("Stop after this many generations in a row with no better plan."), 1, 100_000, 5),
        "time_limit": (_("Time limit (s)"), _("Stop after this many seconds at the latest."), 1.0, 7200.0, 5.0),
        "seed": (_("Seed"), _("Another number gives another search."), 0, 10**9, 1),
    }
    defaults, settings = preset(method, effort, orders), {}
    for column, (name, default) in zip(st.columns(len(fields)) if defaults else [], defaults.items(), strict=False):
        label, advice, low, high, step = fields[name]
        with column:
            limits = {
                "min_value": low,
                "max_value": high,
                "step": step,
                "format": "%g" if isinstance(default, float) else None,
            }
            settings[name] = remembered(
                st.number_input, choice_name(method, effort, name, default), label, default, help=advice, **limits
            )
    return settings


def convergence(workspace: Workspace) -> None:
    histories = {method: list(history) for method, history in list(workspace.histories.items()) if history}
    if histories and workspace.due_date_cost is not None:
        chart(convergence_chart(histories, workspace.due_date_cost), "convergence")
