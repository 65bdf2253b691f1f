"""What would the plan be if lateness or changeovers cost more, or less?"""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import running, what_if
from bspet_ui.views.guards import need_plan
from bspet_ui.views.widgets import choose

workspace = enter("What if")
plan = need_plan(workspace, up_to_date=True)
tools = {"sliders": _("Sliders"), "map": _("Trade-off map")}
tool = choose("what-if", _("What if"), tools, "sliders", buttons=True, label_visibility="collapsed")
with st.container():
    (what_if.sliders if tool == "sliders" else what_if.trade_off_map)(workspace, plan)
with st.container():
    is_running = running.watch(workspace, every=0.2)
if not is_running:
    what_if.result(workspace, plan)
