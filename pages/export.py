"""Take the plan away."""

import streamlit as st

from bspet_core.language import _
from bspet_core.planning import lp_model, why_no_lp_model
from bspet_core.sequencer import Sequencer
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_ui.shell import enter
from bspet_ui.views import plans, saved
from bspet_ui.views.guards import need_plan
from bspet_ui.views.widgets import download, safe

workspace = enter("Export")
plan = need_plan(workspace)
book_name, is_out_of_date = workspace.stage.plan_book_name, workspace.is_out_of_date
file_name = f"{book_name} - {_('plan')}" + (f" ({_('out of date')})" if is_out_of_date else "")
if workspace.plan_is_left_over:
    st.info(safe(_("This plan was made for an earlier book, “{name}”, and goes out under that name.", name=book_name)))
plans.headline(workspace, plan)
with st.container(border=True):
    st.write(
        _(
            "One workbook, set up to print: a run sheet for each line and day, a Gantt chart with a week to a page, "
            "the schedule with each order's chance of being on time, the late orders and why, and what stock covers. "
            "It holds the orders too, so you can upload it again."
        )
    )
    download(
        _("Download the plan"),
        lambda: plan_workbook(plan, book_name, out_of_date=is_out_of_date),
        f"{file_name}.xlsx",
        primary=True,
    )
with st.container(border=True):
    st.write(_("Save the plan here to reopen or compare it later. Everyone who uses this server can see saved plans."))
    saved.save_form(workspace, plan)
with st.expander(_("For specialists")):
    if reason := workspace.memo("no_lp_model", plan, lambda: why_no_lp_model(Sequencer(plan.costing))):
        st.write(_("There is no LP file for this book."), safe(reason))
    else:
        st.write(_("The book's mathematical model, for CPLEX, Gurobi or HiGHS."))
        download(_("Download the LP file"), lambda: lp_model(plan.book), f"{file_name}.lp")
