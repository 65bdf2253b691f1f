"""The board, where the day's work is done, and the plan's tables beneath it."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import board, clock, plans, running
from bspet_ui.views.guards import need_plan
from bspet_ui.views.widgets import link

workspace = enter()
title_row = st.container(horizontal=True, vertical_alignment="center", gap="medium", key="title-row")
title_row.header(_("Schedule"), anchor=False, width="content")
with st.container():  # whatever comes and goes in here leaves the board in its place
    plan = need_plan(workspace)
    clock.line(workspace)
    running.watch(workspace)
board.board(workspace, plan)
with title_row:  # after the board, which need not wait for the expected late orders
    plans.figures(workspace, plan)
plans.cost_note(plan)
plans.warnings(plan)
plans.details(workspace, plan)
link("export", _("Export to Excel"), "download")
board.complete_panel(workspace, plan)
