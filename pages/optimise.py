"""Run the search, and watch it."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.session import go_to
from bspet_ui.shell import enter
from bspet_ui.views import optimising, plans, running
from bspet_ui.views.guards import need_book

workspace = enter("Optimise")
optimising.controls(workspace, need_book(workspace))
with st.container():
    is_running = running.watch(workspace, optimising.convergence, every=0.6)
if not is_running and (plan := workspace.plan) and not workspace.is_out_of_date:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(_("See the schedule"), type="primary", icon=":material/view_timeline:"):
            go_to("schedule")
        with st.container():
            plans.headline(workspace, plan)
    optimising.convergence(workspace)
    optimising.ending(workspace, plan)
    plans.warnings(plan)
