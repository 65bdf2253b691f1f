"""The search's settings and its convergence."""

from typing import Any

import streamlit as st

from bspet_core.charts.convergence import convergence_chart
from bspet_core.language import _, current_language, number, short_number
from bspet_core.model.costing import Costing
from bspet_core.model.plan import ENDINGS, METHOD_NAMES, Plan
from bspet_core.planning import MOST_POPULATION, why_not
from bspet_core.sequencer import Sequencer
from bspet_core.solver.methods import METHODS

from .. import session
from ..state.searches import EFFORTS, choice_name, preset
from ..state.workspace import Workspace
from .widgets import chart, choose, remembered, showing_errors

IN_VIEW = ("population", "generations", "mutation")
STILL_GAINING = 0.75  # share of the search after which a gain suggests that more were to come


def controls(workspace: Workspace, costing: Costing) -> None:
    advice = {
        "hybrid": _("The best choice for daily planning."),
        "paper": _("The algorithm as published in 2016, for comparison. Its plans cost more."),
        "mip": _("The paper's exact model. It takes up to 200 orders, but seldom finishes from 15 up."),
        "exact": _("Proves that no cheaper plan exists, for books of up to about 25 orders."),
        "due-date": _("Earliest due time first, as a planner would without this tool."),
    }
    toolbar = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    with st.expander(_("More settings")):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            method = choose(
                "method", _("Method"), {name: _(METHOD_NAMES[name]) for name in METHODS}, "hybrid", width=300
            )
            folded = st.container(horizontal=True)
        st.caption(advice[method])
        from_plan, with_paper = _extras(workspace, costing) if method == "hybrid" else (False, False)
    with toolbar:
        _goal(workspace, costing)
        efforts = {name: _(title) for name, title in EFFORTS.items()}
        effort = choose("effort", _("Effort"), efforts, "normal", buttons=True) if method == "hybrid" else "normal"
        pressed = st.button(_("Optimise"), type="primary", icon=":material/play_arrow:", disabled=workspace.is_busy)
        if method != "hybrid":
            st.caption(_(METHOD_NAMES[method]), width="content")
    chosen = {}
    for name, default in preset(method, effort, len(costing.orders)).items():
        with toolbar if name in IN_VIEW else folded:
            chosen[name] = _parameter(choice_name(method, effort, name, default), name, default)
    if pressed:
        with showing_errors():
            warm_start = workspace.plan if from_plan else None
            session.searches().optimise(
                workspace, costing, method, chosen, warm_start=warm_start, with_paper=with_paper
            )
            st.rerun()


def _goal(workspace: Workspace, costing: Costing) -> None:
    """The goal belongs to the book, so that a move by hand, an export and tomorrow's replan keep it."""
    goals, goal = {"cost": _("Least cost"), "on-time": _("Fewest late orders")}, costing.book.goal
    chosen = st.segmented_control(
        _("Goal"),
        goals,
        default=goal,
        format_func=goals.__getitem__,
        key=f"goal-{goal}-{workspace.books_opened}-{current_language()}",
        required=True,
        disabled=workspace.is_busy,
    )
    if chosen != goal and workspace.desk:
        workspace.desk.change_settings(goal=chosen)
        st.rerun()


def _extras(workspace: Workspace, costing: Costing) -> tuple[bool, bool]:
    """Whether to start from the current plan, and whether to run the published algorithm too."""
    obstacle = workspace.memo("paper-obstacle", costing, lambda: why_not("paper", Sequencer(costing)))
    with st.container(horizontal=True):
        from_plan = workspace.plan and remembered(st.checkbox, "warm", _("Start from the current plan"), True)
        label = _("Draw the published algorithm too")
        with_paper = remembered(st.checkbox, "with-paper", label, False, disabled=bool(obstacle), help=obstacle or None)
    return bool(from_plan), with_paper and not obstacle


def _parameter(choice: str, name: str, default: float) -> Any:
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
    label, advice, low, high, step = fields[name]
    form = "%g" if isinstance(default, float) else None
    limits = {"min_value": low, "max_value": high, "step": step}
    return remembered(st.number_input, choice, label, default, help=advice, format=form, width=115, **limits)


def convergence(workspace: Workspace) -> None:
    # The search's thread is still adding to these.
    paths = {method: list(path) for method, path in list(workspace.results.paths.items()) if path}
    histories = {method: list(history) for method, history in list(workspace.results.histories.items())}
    baseline = workspace.results.due_date_cost
    has_moved = any(histories.values()) or any(point.cost != baseline for path in paths.values() for point in path)
    if paths and baseline is not None and has_moved:
        chart(convergence_chart(paths, histories, baseline), "convergence")


def ending(workspace: Workspace, plan: Plan) -> None:
    """Why the search stopped, and when it last gained."""
    run = plan.run
    if not run.ended:
        return
    sentences = [_(ENDINGS[run.ended])]
    history, path = workspace.results.histories.get(run.method), workspace.results.paths.get(run.method)
    if history and path:
        sentences.append(
            _(
                "It ran {generations} generations in {seconds} s, and found this plan after {found} s.",
                generations=number(history[-1].generation),
                seconds=short_number(run.search_seconds),
                found=short_number(max(path[-1].seconds, 0.01)),
            )
        )
        if run.ended in ("time", "generations") and path[-1].seconds > STILL_GAINING * run.search_seconds:
            sentences.append(_("It was still gaining, so more effort may find a better one."))
    st.caption(" ".join(sentences))
