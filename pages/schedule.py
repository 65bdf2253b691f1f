"""The plan: its cost, its Gantt chart and its tables."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import plans
from bspet_ui.views.guards import need_plan
from bspet_ui.views.widgets import link

workspace = enter("Schedule")
plan = need_plan(workspace)
plans.headline(workspace, plan)
plans.gantt_chart(workspace, plan, plans.view_options(plan), "gantt")
with st.container(horizontal=True):
    link("export", _("Export to Excel"), "download")
    if plan.figures.late_orders:
        link("late", _("Why are orders late?"), "schedule")
plans.warnings(plan)
plans.details(workspace, plan)
