"""The reason for each late order."""

import streamlit as st

from bspet_core.charts.style import needs_years, when
from bspet_core.decisions.lateness import CAUSES, Explainer
from bspet_core.language import _, short_number
from bspet_core.model.plan import Plan

from ..state.workspace import Workspace
from .widgets import choose, safe

AT_ONCE = 10


def reasons(workspace: Workspace, plan: Plan) -> None:
    late = sorted((step for step in plan.steps if step.late_hours), key=lambda step: -step.late_hours)
    if not late:
        st.success(_("Every order is on time."))
        return
    st.caption(
        _(
            "Late orders: {count}, by {hours} working hours in all. The longest delays come first.",
            count=len(late),
            hours=short_number(plan.figures.late_hours),
        )
    )
    shown = late[:AT_ONCE]
    if len(late) > AT_ONCE:
        options = {-1: _("The {count} longest delays", count=AT_ONCE)} | {
            at: f"{step.order.name} (+{short_number(step.late_hours)} h)" for at, step in enumerate(late)
        }
        if (at := choose(f"late-{len(late)}", _("Order"), options, -1, width=320)) >= 0:
            shown = [late[at]]
    names, year = tuple(step.order.name for step in shown), needs_years(plan.costing)
    for step, reason in zip(
        shown, workspace.memo("reasons", (plan, names), lambda: list(map(Explainer(plan).reason, names))), strict=True
    ):
        order = step.order
        with st.container(border=True, gap="xsmall"):
            due = when(order.due, deadline=True, year=year)
            lateness = _("{hours} h late", hours=short_number(step.late_hours))
            facts = f"{order.product} · {_('Due')} {due} · {lateness}"
            st.markdown(f"**{safe(order.name)}** :orange-badge[{_(CAUSES[reason.cause])}] {safe(facts)}")
            st.text(reason.sentence())
