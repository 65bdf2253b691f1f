"""When can a new order be promised?"""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import clock, rush
from bspet_ui.views.guards import need_plan

workspace = enter("Rush order")
need_plan(workspace, up_to_date=True)
st.caption(_("Find out what you can promise, before anything changes."))
plan = clock.plan_from_now(workspace)
rush.answer(workspace, plan, rush.request_form(plan))
