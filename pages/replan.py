"""Carry the plan forward to tomorrow."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import replanning
from bspet_ui.views.guards import need_plan

workspace = enter("Replan")
plan = need_plan(workspace, up_to_date=True)
st.markdown(f"**1 · {_('What has been done')}**")
start = replanning.new_start(workspace, plan)
progress = replanning.confirm_progress(workspace, plan, start)
st.markdown(f"**2 · {_('New orders')}**")
orders = replanning.new_orders(workspace, plan, start)
st.markdown(f"**3 · {_('What must not move')}**")
with st.container(horizontal=True, vertical_alignment="bottom"):
    advice = _("The order in progress, and those that the plan starts within this time, keep their sequence.")
    hours = st.number_input(_("Freeze the next working hours"), 0.0, 1e4, 8.0, 1.0, "%g", help=advice, width=300)
    is_blocked = progress is None or orders is None or workspace.is_busy
    pressed = st.button(_("Confirm and optimise"), type="primary", disabled=is_blocked)
if pressed and progress is not None and orders is not None:
    replanning.replan(workspace, plan, start, progress, orders, hours)
