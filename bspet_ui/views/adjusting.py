"""Moving and freezing orders by hand."""

from collections.abc import Callable

import streamlit as st

from bspet_core.decisions.edits import freeze_next, freeze_through, move
from bspet_core.language import _, current_language, number, short_number
from bspet_core.model.plan import Plan

from .. import session
from ..state.workspace import Workspace
from .guards import optimise_button
from .plans import gantt_chart, view_options
from .widgets import choose, script, signed


def _picked(workspace: Workspace, plan: Plan) -> list[str]:
    """The picked order, or its whole lot."""
    name = workspace.choices.get("picked")
    step = next((step for step in plan.steps if step.order.name == name), plan.steps[0])
    return [
        other.order.name
        for other in plan.steps
        if other is step or (workspace.choices.get("whole-lot") and other.lot == step.lot)
    ]


def _on_gesture() -> None:
    workspace, gesture = session.current(), st.session_state["dragging"].get("gesture")
    if gesture and (plan := workspace.plan) and gesture["plan"] == workspace.plan_serial:
        workspace.choices["picked"] = plan.names[int(gesture["picked"])]
        if gesture["before"] is not None:
            _change(workspace, move(plan, _picked(workspace, plan), int(gesture["before"])))


def _change(workspace: Workspace, plan: Plan) -> None:
    old = workspace.plan
    if old is None or plan.names != old.names or plan.costing is not old.costing:
        workspace.adopt(plan)


def outcome(workspace: Workspace, plan: Plan) -> None:
    """The plan's figures against those before the last change."""
    before = workspace.earlier_plans[-1] if workspace.earlier_plans and plan.run.method == "manual" else plan
    measures: dict[str, Callable[[Plan], float]] = {
        _("Total cost"): lambda plan: plan.total_cost,
        _("Late orders"): lambda plan: plan.figures.late_orders,
        _("Changeovers"): lambda plan: plan.figures.changeovers,
    }
    with st.container(horizontal=True):
        for label, measure in measures.items():
            st.metric(label, short_number(measure(plan)), signed(measure(plan) - measure(before)), "inverse")
        st.metric(
            _("Frozen orders"),
            number(len(plan.costing.frozen)),
            help=_("Frozen orders run first, in their sequence, as early as they can."),
        )
        st.button(
            _("Undo"),
            icon=":material/undo:",
            disabled=not workspace.earlier_plans,
            on_click=lambda: session.current().undo(),
        )
        optimise_button(workspace, _("Optimise the rest"))


def controls(workspace: Workspace, plan: Plan) -> None:
    names = plan.names
    labels = {
        step.order.name: f"{place}. {step.order.name} · {step.order.product}"
        for place, step in enumerate(plan.steps, 1)
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        now = workspace.choices["picked"] if workspace.choices.get("picked") in labels else names[0]
        key = f"picked-{workspace.plan_serial}-{names.index(now)}-{current_language()}"
        workspace.choices["picked"] = st.selectbox(_("Order"), names, names.index(now), labels.__getitem__, key)
        choose("whole-lot", _("Take"), {False: _("This order"), True: _("Its whole lot")}, False, buttons=True)
        picked = _picked(workspace, plan)
        first, after = names.index(picked[0]), names.index(picked[-1]) + 1
        place = st.number_input(_("To place"), 1, len(names), first + 1, key=f"place-{key}", width=130)
        edits: dict[str, tuple[Callable[[], Plan], bool]] = {
            _("Move"): (lambda: move(plan, picked, place - 1 if place <= first else place - 1 + len(picked)), True)
        }
        _buttons(workspace, edits)
    with st.container(horizontal=True):
        edits = {
            _("Earlier"): (lambda: move(plan, picked, first - 1), first > 0),
            _("Later"): (lambda: move(plan, picked, after + 1), after < len(names)),
            _("Freeze up to here"): (lambda: freeze_through(plan, picked[-1]), True),
            _("Run next and freeze"): (lambda: freeze_next(plan, picked), True),
            _("Unfreeze all"): (lambda: freeze_through(plan, None), len(plan.costing.frozen) > 0),
        }
        _buttons(workspace, edits)


def _buttons(workspace: Workspace, edits: dict[str, tuple[Callable[[], Plan], bool]]) -> None:
    for label, (edit, possible) in edits.items():
        if st.button(label, disabled=not possible):
            _change(workspace, edit())
            st.rerun()


def board(workspace: Workspace, plan: Plan) -> None:
    view = view_options(plan, _picked(workspace, plan))
    with st.container(key="board"):
        gantt_chart(workspace, plan, view, "gantt")
    script("drag")(
        data={"chart": ".st-key-board .js-plotly-plot", "plan": workspace.plan_serial},
        key="dragging",
        on_gesture_change=_on_gesture,
    )
