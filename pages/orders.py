"""Bring in an order book, check how it was read, and edit it."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import book, loading, problems

workspace = enter("Orders")
if not workspace.desk:
    st.write(
        _(
            "Upload the orders of one production line, and get the sequence with the least stock, lateness and "
            "changeovers."
        )
    )
loading.book_picker(workspace)
if desk := workspace.desk:
    summary = st.container()  # filled last, so that it shows the edit that has just been made below it
    book.sheets(workspace, desk)
    with summary:
        if desk.costing:
            book.overview(workspace, desk, desk.costing)
        else:
            problems.settle(desk)
    if desk.costing:
        book.keeping(desk, desk.costing)
