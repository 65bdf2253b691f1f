"""Take the plan away."""

import streamlit as st

from bspet_core.language import _
from bspet_core.planning import lp_model
from bspet_core.solver.methods import MOST_MIP_ORDERS
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_ui.shell import enter
from bspet_ui.views import plans, saved
from bspet_ui.views.guards import need_plan
from bspet_ui.views.widgets import download

workspace = enter("Export")
plan = need_plan(workspace)
name = f"{workspace.desk.name if workspace.desk else ''} - {_('plan')}"
plans.headline(workspace, plan)
with st.container(border=True):
    st.write(
        _(
            "A workbook to print and hand to the line: summary, schedule, lots, blocks, late orders, a Gantt chart "
            "and, for a dated book, a run sheet for each shift. It holds the orders too, so you can upload it again."
        )
    )
    download(_("Download the plan"), lambda: plan_workbook(plan), f"{name}.xlsx", primary=True)
with st.container(border=True):
    st.write(_("Save the plan here to reopen or compare it later. Everyone who uses this server can see saved plans."))
    saved.save_form(workspace, plan)
if 0 < len(plan.sequence) - len(plan.costing.frozen) <= MOST_MIP_ORDERS:
    with st.expander(_("For specialists")):
        st.write(_("The book's mathematical model, for CPLEX, Gurobi or HiGHS."))
        download(_("Download the LP file"), lambda: lp_model(plan.book), f"{name}.lp")
