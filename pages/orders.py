"""Bring in an order book, check how it was read, and edit it."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import book, loading, resuming

workspace = enter("Orders")
resuming.offer(workspace)
if not workspace.desk:
    st.write(
        _(
            "Upload your plant's orders, and get the line and the sequence for each, with the least stock, lateness "
            "and changeovers."
        )
    )
loading.book_picker(workspace)
if workspace.desk and not loading.ask_about_export(workspace):
    book.open_book(workspace, workspace.desk)
