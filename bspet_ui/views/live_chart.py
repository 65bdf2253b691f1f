"""A Plotly chart that grows in place while a search runs.

Streamlit takes a chart down and builds it again whenever its figure changes, so on a busy computer a live one is blank
most of the time. Here Streamlit draws an empty frame that never changes, and a script puts each new figure into it.
"""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from bspet_core.charts.style import figure

from .widgets import chart

_SCRIPT = """
export default function ({ data }) {
  let retry;
  const draw = () => {
    const frame = document.querySelector(`.st-key-${data.key} .js-plotly-plot`);
    if (!frame?.layout || !window.Plotly) return (retry = setTimeout(draw, 50));
    const { data: traces, layout } = JSON.parse(data.figure);
    // The frame's own layout holds the page's theme and width. A fixed revision keeps the planner's zoom.
    window.Plotly.react(frame, traces, { ...frame.layout, ...layout, template: frame.layout.template, uirevision: 1 });
  };
  draw();
  return () => clearTimeout(retry);
}
"""


@st.cache_resource(show_spinner=False)
def _component() -> Callable[..., Any]:
    return st.components.v2.component("live_chart", js=_SCRIPT)


def live_chart(latest: go.Figure | None, key: str, height: int) -> None:
    """With no figure yet, the frame alone is drawn, which has the browser load Plotly meanwhile."""
    chart(figure([], height, xaxis={"visible": False}, yaxis={"visible": False}), key)
    if latest is not None:
        _component()(data={"key": key, "figure": latest.to_json()}, key=f"{key}-figure", height=1)
