"""What would the plan be with other costs, another aim, other working time, or more tools and people?"""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import alternatives, clock, running, what_if
from bspet_ui.views.guards import need_plan
from bspet_ui.views.widgets import choose

TOOLS = {
    "sliders": what_if.sliders,
    "resources": alternatives.resources,
    "timing": alternatives.timing,
    "safety": what_if.safety_curve,
    "map": what_if.trade_off_map,
}

workspace = enter("What if")
need_plan(workspace, up_to_date=True)
plan = clock.plan_from_now(workspace)
titles = {"sliders": _("Try a change")}
titles |= {"resources": _("More tools or people")} if plan.costing.shares_resources else {}
titles |= {"timing": _("Early or just in time"), "safety": _("Choose a safety time"), "map": _("Trade-off map")}
tool = choose("what-if", _("What if"), titles, "sliders", buttons=True, label_visibility="collapsed")
with st.container():
    TOOLS[tool](workspace, plan)
with st.container():
    is_running = running.watch(workspace, every=0.2)
if not is_running:
    what_if.result(workspace, tool)
