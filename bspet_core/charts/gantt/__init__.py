"""The Gantt chart. Each kind of mark is one trace, so that thousands of orders still draw quickly."""

from html import unescape
from typing import Any
from uuid import uuid4

import plotly.graph_objects as go

from ...language import _
from ...model.plan import Plan
from ..style import ACCENT, escaped, figure, for_any_theme
from . import bars, marks
from .bars import hover_text
from .scene import Scene, View

__all__ = ["View", "gantt", "gantts_to_compare", "hover_text"]

MOST_ROW_LABELS = 120


def gantt(plan: Plan, view: View) -> go.Figure:
    """An order's bars carry its position in the plan, from 0, as `customdata`."""
    scene = Scene(plan, view)
    traces = [
        *bars.blocks(scene),
        bars.setups(scene),
        *bars.orders(scene),
        marks.due_marks(scene),
        marks.lateness(scene),
        *bars.legend(scene),
        *marks.frozen_edge(scene),
    ]
    labels = [_("Line")] if view.one_row else [escaped(product, 28) for product in scene.rows]
    widest = max(len(_("Block")), *(len(unescape(label)) for label in labels))
    chart = figure(
        traces,
        min(2100, 130 + scene.row_pixels * (scene.row_count + 1)),
        barmode="overlay",
        hovermode="closest",
        shapes=[shape for shape in (marks.pause_shading(scene), marks.due_ticks(scene)) if shape["path"]],
        xaxis=scene.time.axis() | {"automargin": False},
        yaxis=_row_axis(scene, labels),
        uniformtext={"minsize": 9, "mode": "hide"},
        # Plotly draws every bar again each time that it fits a margin, so these are fixed.
        margin={"l": 16 + 8 * widest, "r": 30, "t": 75 if view.one_row else 50, "b": 50, "autoexpand": False},
        datarevision=uuid4().hex,  # lets Plotly recognise a figure that it has already drawn
    )
    return for_any_theme(chart)


def gantts_to_compare(plans: list[Plan], view: View) -> list[go.Figure]:
    """Charts on one time scale, where the plans have the same start."""
    figures = [gantt(plan, view) for plan in plans]
    if len({plan.book.start for plan in plans}) == 1:
        lows, highs = zip(*(chart.layout.xaxis.range for chart in figures), strict=True)
        for chart in figures:
            chart.update_xaxes(range=[min(lows), max(highs)])
    return figures


def _row_axis(scene: Scene, labels: list[str]) -> dict[str, Any]:
    shown = list(enumerate(labels))[:: 1 + len(labels) // MOST_ROW_LABELS]
    # Not italic: fetching that font makes Plotly draw the whole chart once more.
    block = f'<span style="color:{ACCENT}">{_("Block")}</span>'
    return {
        "tickvals": [scene.block_row, *(row for row, _label in shown)],
        "ticktext": [block, *(label for _row, label in shown)],
        "range": [len(labels) - 0.5, scene.block_row - scene.block_height / 2 - 0.06],
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
        "automargin": False,
    }
