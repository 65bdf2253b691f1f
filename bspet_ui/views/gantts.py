"""Putting a Gantt chart on the page so that the browser draws it only once.

Streamlit hands Plotly each figure twice, the second time with the page's width and the theme. Plotly draws again unless
the figure already had that width, has no template, and keeps its `datarevision`.
"""

import plotly.graph_objects as go
import streamlit as st

from .widgets import chart, script

_WIDTH_KEY = "page-width"
_NARROWEST = 150


def show(figure: go.Figure, key: str) -> None:
    # Set once: a changed figure would be drawn afresh, and lose its zoom.
    figure.layout.width = figure.layout.width or _page_width()
    chart(figure, key, theme=None)


@st.fragment
def measure_page() -> None:
    """A fragment, so that a resize does not redraw the page."""
    script("page_width")(data={"pixels": _page_width()}, key=_WIDTH_KEY, on_pixels_change=lambda: None)


def _page_width() -> int | None:
    pixels = st.session_state.get(_WIDTH_KEY, {}).get("pixels")
    return pixels if isinstance(pixels, int) and pixels >= _NARROWEST else None
