"""Putting a Gantt chart on the page so that the browser draws it only once.

Streamlit hands Plotly each figure twice, the second time with the page's width and the theme. Plotly draws again unless
the figure already had that width, has no template, and keeps its `datarevision`.
"""

import plotly.graph_objects as go
import streamlit as st

from .widgets import chart, script

_NARROWEST = 150


def show(figure: go.Figure, key: str) -> None:
    figure.layout.width = st.session_state.get("page-pixels")
    chart(figure, key, theme=None)


@st.fragment
def measure_page() -> None:
    """Once a session: a later report could cross with a change of page. After a resize, charts just draw twice."""
    known = "page-pixels" in st.session_state
    script("page_width")(data={"known": known}, key="page-width", on_pixels_change=_keep_width)


def _keep_width() -> None:
    if isinstance(pixels := st.session_state["page-width"].get("pixels"), int):
        st.session_state["page-pixels"] = max(pixels, _NARROWEST)
