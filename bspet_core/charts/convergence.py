"""How runs converge: the best and the average cost, generation by generation."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from ..language import _
from ..model.run import METHOD_NAMES, Run
from ..phrases import money
from .style import ACCENT, GREY, OTHERS, SECOND, figure

HEIGHT = 320
MARGIN = 0.17  # of the axis' length: room before generation 0, for the labels of what came before it


def look_of(method: str) -> tuple[str, str]:
    """A method's colour and marker."""
    return (SECOND, "square") if method == "paper" else (ACCENT, "circle")


def cost_axis(costs: Sequence[float], *, has_safety_time: bool) -> dict[str, Any]:
    """Logarithmic where the costs lie far apart, as they do when a search starts from random plans."""
    title = _("Cost, with the safety time") if has_safety_time else _("Total cost")
    scale: dict[str, Any] = {"type": "log", "dtick": "D2"} if 0 < 5 * min(costs) < max(costs) else {"type": "linear"}
    if not max(costs):  # Plotly would centre a flat zero, between costs of -1 and 1
        scale |= {"range": [-0.15, 1], "tickvals": [0]}
    return {"title": title, "tickformat": ",.10~r", "hoverformat": ",.2f", **scale}


def convergence_chart(
    run: Run,
    *,
    published: Run | None = None,
    earlier: Mapping[str, Run] | None = None,
    listed_cost: float | None = None,
    by_seconds: bool = False,
) -> go.Figure:
    """A run that has a history, finished or not, against due-date order.

    published: a run of the published algorithm to draw beside it.
    earlier: other runs by name, of which only the best cost is drawn.
    listed_cost: the cost of the orders as listed, for a second labelled line.
    """
    axis = _Axis(by_seconds or not run.is_genetic)
    curves = _curves(run, axis, named=published is not None)
    curves += _curves(published, axis, named=True) if published else []
    for (name, other), colour in zip((earlier or {}).items(), cycle(OTHERS)):
        curves.append(_best(other, axis, name, colour, width=1.5))
    planned = 0 if run.ended or axis.by_seconds else run.parameters.get("generations", 0)
    right = max(planned, *(max(curve.x) for curve in curves)) or 1
    left = -MARGIN * right

    levels = {_(METHOD_NAMES["due-date"]): run.due_date_cost, _(METHOD_NAMES["as-listed"]): listed_cost}
    references = {name: cost for name, cost in levels.items() if cost is not None}
    lines = [_line(name, [left, right], [cost, cost], GREY, dash="dash", width=1) for name, cost in references.items()]
    first, last, start = run.history[0], run.history[-1], _start_cost(run)
    falls = start is not None and not math.isclose(start, first.best_cost)
    if falls:
        step = [left if run.began_from_plan else 0, 0, axis.of(run)[0]], [start, start, first.best_cost]
        lines.append(_line(_("Before generation 0"), *step, look_of(run.method)[0], shape="hv", width=2.5))

    costs = cost_axis([cost for trace in (*lines, *curves) for cost in trace.y], has_safety_time=bool(run.safety_time))

    def label(x: float, low: float, high: float, text: str, side: str, edge: str) -> dict[str, Any]:
        """Halfway between two costs. Plotly places a label on a logarithmic axis by its logarithm."""
        y = math.log10(low * high) / 2 if costs["type"] == "log" else (low + high) / 2
        return {"x": x, "y": y, "text": text, "showarrow": False, "xanchor": side, "yanchor": edge, "align": side}

    labels = [
        label(x, cost, cost, f"{name}<br>{money(cost)}", side, "bottom")
        for (name, cost), (x, side) in zip(references.items(), ((left, "left"), (right, "right")), strict=False)
    ]
    labels.append(
        label(axis.of(run)[-1], last.best_cost, last.best_cost, f"<b>{money(last.best_cost)}</b>", "right", "top")
    )
    if start is not None and falls:
        text = f"{_('Before generation 0')} <br>{money(first.best_cost - start, signed=True)} "
        labels.append(label(0, start, first.best_cost, text, "right", "middle"))
    return figure([*lines, *curves], HEIGHT, xaxis=axis.layout(left, right), yaxis=costs, annotations=labels)


def _start_cost(run: Run) -> float | None:
    """What the hybrid improves on before it breeds. The published algorithm starts from random plans."""
    if run.method != "hybrid":
        return None
    return run.start_cost if run.began_from_plan else run.due_date_cost


class _Axis:
    def __init__(self, by_seconds: bool) -> None:
        self.by_seconds = by_seconds
        self.hover = ("%{x:.2f} s" if by_seconds else _("Generation") + " %{x}") + ": %{y:,.2f}"

    def of(self, run: Run) -> list[float]:
        return [point.seconds if self.by_seconds else point.generation for point in run.history]

    def layout(self, left: float, right: float) -> dict[str, Any]:
        """With round ticks of our own, since Plotly's would run on below zero."""
        decade = 10.0 ** math.floor(math.log10(right / 10))
        step = next(decade * times for times in (1, 2, 5, 10) if right / (decade * times) <= 10)
        step = step if self.by_seconds else max(step, 1)
        return {
            "title": _("Seconds") if self.by_seconds else _("Generation"),
            "range": [left, 1.02 * right],
            "tickvals": [round(step * count, 9) for count in range(int(right / step + 1e-9) + 1)],
            "zeroline": False,
        }


def _line(name: str, x: Sequence[float], y: Sequence[float | None], colour: str, **look: Any) -> go.Scatter:
    """One that is labelled on the chart, and so is not in the legend."""
    return go.Scatter(
        x=x, y=y, name=name, mode="lines", line=look | {"color": colour}, showlegend=False, hoverinfo="skip"
    )


def _best(run: Run, axis: _Axis, name: str, colour: str, width: float) -> go.Scatter:
    return go.Scatter(
        x=axis.of(run),
        y=[point.best_cost for point in run.history],
        name=name,
        mode="lines" if len(run.history) > 1 else "markers",
        line={"color": colour, "shape": "hv", "width": width},
        hovertemplate=axis.hover,
    )


def _curves(run: Run, axis: _Axis, *, named: bool) -> list[go.Scatter]:
    """A run's best cost, its population's average, and a mark on the average at each restart."""
    colour = look_of(run.method)[0]
    suffix = f" · {_('published') if run.method == 'paper' else _('hybrid')}" if named else ""
    curves = [_best(run, axis, _("Best plan") + suffix, colour, width=2.5)]
    if not run.is_genetic:
        return curves
    places, means = axis.of(run), [point.mean_cost for point in run.history]
    dotted = {"color": colour, "width": 1.5, "dash": "dot"}
    curves.append(go.Scatter(x=places, y=means, name=_("Average") + suffix, mode="lines", line=dotted))
    # A long history is thinned, so a restart is marked on the first generation that is kept from then on.
    generations = [point.generation for point in run.history]
    if marked := sorted({bisect_left(generations, restart) for restart in run.restarts} - {len(generations)}):
        marker = {"color": colour, "symbol": "triangle-down", "size": 10}
        points = {"x": [places[at] for at in marked], "y": [means[at] for at in marked]}
        curves.append(go.Scatter(**points, name=_("Restart"), mode="markers", marker=marker))
    return [curve.update(hovertemplate=axis.hover) for curve in curves]
