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
    with st.container():  # one slot, so that the editors below stay in place as problems come and go
        if desk.costing:
            book.overview(workspace, desk, desk.costing)
        else:
            problems.settle(desk)
    book.sheets(workspace, desk)
    if desk.costing:
        book.keeping(desk, desk.costing)
