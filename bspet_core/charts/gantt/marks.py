"""What a Gantt chart draws around its bars: pauses, due times, lateness and the end of frozen work."""

from itertools import pairwise
from typing import Any

from ...language import _
from ..style import ACCENT, GREY, LATE, escaped, when
from ..timeline import Trace, path_x
from .scene import Scene

Shape = dict[str, Any]


def pause_shading(scene: Scene) -> Shape:
    pieces = scene.time.pieces(scene.time.since, scene.time.until)
    gaps = [(path_x(before[1]), path_x(after[0])) for before, after in pairwise(pieces)]
    return {
        "type": "path",
        "path": "".join(f"M{since},-0.5H{until}V{scene.row_count}H{since}Z" for since, until in gaps),
        "name": _("Not working"),
        "showlegend": True,
        "legendrank": 2000,
        "fillcolor": "rgba(128,134,144,0.16)",
        "line": {"width": 0},
        "layer": "below" if scene.in_pieces else "above",
    }


def due_ticks(scene: Scene) -> Shape:
    """In a crowd, these stand in for the due marks."""
    places = dict.fromkeys((path_x(scene.due_x(at)), scene.row(at)) for at in scene.positions if scene.crowded)
    path = "".join(f"M{x},{row - 0.44:g}V{row - 0.32:g}" for x, row in places)
    return {"type": "path", "path": path, "line": {"color": GREY, "width": 1}}


def due_marks(scene: Scene) -> Trace:
    trace: Trace = {"type": "scatter", "mode": "markers", "name": _("Due time")}
    if scene.crowded:  # only the ticks' entry in the legend
        return trace | {"marker": {"symbol": "line-ns-open", "color": GREY}, "x": [None], "y": [None]}
    return trace | {
        "marker": {"symbol": "triangle-down", "size": 8, "color": GREY},
        "x": [scene.due_x(position) for position in scene.positions],
        "y": [scene.row(position) - 0.38 for position in scene.positions],
        "hovertext": [
            f"{escaped(step.order.name)} · {_('Due')}: {when(step.order.due, deadline=True, year=scene.time.years)}"
            for step in scene.steps.values()
        ],
        "hoverinfo": "text",
    }


def lateness(scene: Scene) -> Trace:
    late = [position for position, step in scene.steps.items() if step.late_hours]
    # Three heights in turn, so that neighbours' lines do not hide each other.
    heights = [scene.row(position) + 0.34 + 0.05 * (count % 3) for count, position in enumerate(late)]
    return {
        "type": "scatter",
        "mode": "lines" if scene.crowded else "lines+markers",
        "name": _("Lateness, from due time to end"),
        "x": [x for position in late for x in (scene.due_x(position), scene.end_x(position), None)],
        "y": [y for height in heights for y in (height, height, None)],
        "hoverinfo": "skip",
        "showlegend": bool(late),
        "line": {"color": LATE, "width": 1 if scene.crowded else 2},
        "marker": {"symbol": "line-ns-open", "size": 6, "color": LATE},
    }


def frozen_edge(scene: Scene) -> list[Trace]:
    frozen = [position for position, step in scene.steps.items() if step.order.frozen]
    return [
        {
            "type": "scatter",
            "mode": "lines",
            "name": _("Frozen up to here"),
            "x": [scene.end_x(last)] * 2,
            "y": [scene.block_row, scene.row_count],
            "line": {"dash": "dash", "color": ACCENT},
            "hoverinfo": "skip",
        }
        for last in frozen[-1:]
    ]
