"""Carry the plan forward to today."""

import streamlit as st

from bspet_core.decisions.replanning.news import News
from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.state.fresh import offer_for, review_for
from bspet_ui.views import clock
from bspet_ui.views.guards import need_book, need_plan
from bspet_ui.views.replanning import answers, happenings, pairs, results
from bspet_ui.views.widgets import showing_errors

workspace = enter("Replan")
if workspace.plan_is_left_over:
    happenings.offer_book_as_export(workspace)
    need_plan(workspace, up_to_date=True)
plan, book = workspace.plan or need_plan(workspace), need_book(workspace).book
clock.line(workspace)
top = st.container()
if workspace.is_out_of_date:
    st.caption(_("The book has changed since this plan was made. Those changes are carried too."))
start = happenings.start_and_files(workspace, plan)
stops = happenings.stops(workspace, plan, book, start)
repaired = happenings.stops_ahead(plan, book)
export, add = happenings.export(workspace)
if start is not None and stops is not None and (export or not workspace.fresh):
    with showing_errors():
        news = News(start, export, add, stops, repaired=repaired)
        news, is_settled = pairs.paired(review_for(workspace, plan, news), news)
        review = review_for(workspace, plan, news)
        news = answers.answered(workspace, review, news)
        if is_settled:
            results.side_by_side(workspace, offer_for(workspace, review, news), top)
