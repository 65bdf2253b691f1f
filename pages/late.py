"""Why is each late order late?"""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import book, lateness
from bspet_ui.views.guards import need_plan

workspace = enter("Why late?")
plan = need_plan(workspace)
lateness.reasons(workspace, plan)
st.subheader(_("Load against capacity"), anchor=False)
book.load_against_capacity(workspace, plan.costing)
