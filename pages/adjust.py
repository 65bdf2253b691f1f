"""The planner has the last word."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import adjusting
from bspet_ui.views.guards import need_plan

workspace = enter("Adjust by hand")
plan = need_plan(workspace, up_to_date=True)
adjusting.outcome(workspace, plan)
adjusting.controls(workspace, plan)
adjusting.board(workspace, plan)
st.caption(
    _("Click a bar to pick it, or drag it sideways to move it. Optimising may rearrange whatever is not frozen.")
)
