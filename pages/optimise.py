"""Run the search and watch it, or study which parameters suit the book."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.state.run_settings import TOOL
from bspet_ui.views import clock, optimising, run_results, running, tuning
from bspet_ui.views.guards import need_book
from bspet_ui.views.widgets import choose

workspace = enter()
title_row = st.container(horizontal=True, vertical_alignment="center")
title_row.header(_("Optimise"), anchor=False)
costing = need_book(workspace)
with title_row:
    optimising.published_button(workspace, costing)
    tools = {"run": _("Find a plan"), "tune": _("Tune the parameters")}
    is_tuning = choose(TOOL.name, _("Task"), tools, TOOL.default, buttons=True, label_visibility="collapsed") == "tune"
with st.container():
    clock.line(workspace)
    (tuning if is_tuning else optimising).controls(workspace, costing)
with st.container():
    is_running = running.watch(workspace, tuning.live if is_tuning else run_results.live, every=0.5)
if is_tuning and not is_running:
    tuning.results(workspace, costing)
elif not is_running:
    run_results.finished(workspace)
