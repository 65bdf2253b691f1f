"""The path of a search, from the due-date plan through each improvement."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import plotly.graph_objects as go

from ..language import _, number, short_number
from ..model.plan import METHOD_NAMES
from ..phrases import money
from ..solver.search import Improvement, Progress
from .style import ACCENT, GREY, SECOND, figure

Point = TypeVar("Point")

MOST_POINTS = 400
SOONEST = 1e-3  # seconds; a logarithmic axis has no zero


def look_of(method: str) -> tuple[str, str]:
    """A method's colour and marker."""
    return (SECOND, "square") if method == "paper" else (ACCENT, "circle")


def convergence_chart(
    paths: Mapping[str, Sequence[Improvement]], histories: Mapping[str, Sequence[Progress]], due_date_cost: float
) -> go.Figure:
    """Each method's best cost against time, and its population's mean. The last method is the one that made the plan.

    Time is logarithmic, because most of the gain comes in the first hundredths of a second.
    """
    # A search reports the plan that it starts from, and the chart's first point is that already.
    paths = {method: _without_start(path, due_date_cost) for method, path in paths.items()}
    moments = [point.seconds for path in paths.values() for point in path]
    moments += [point.seconds for history in histories.values() for point in history]
    origin, now = max(min(moments), SOONEST) / 2, max(*moments, SOONEST)
    traces = []
    for method, path in paths.items():
        suffix = f" · {_(METHOD_NAMES[method])}" if len(paths) > 1 else ""
        start = [] if method == "paper" else [Improvement(origin, due_date_cost)]  # the published one starts at random
        traces += _lines(method, suffix, [*start, *_thinned(path)], _thinned(histories.get(method, ())))
    *_earlier, (method, path) = paths.items()
    costs = [due_date_cost, *(cost for trace in traces for cost in trace.y)]
    is_logarithmic = 0 < 5 * min(costs) < max(costs)

    def label(seconds: float, cost: float, text: str, side: str, rise: int) -> dict[str, Any]:
        place = {"x": math.log10(seconds), "y": math.log10(cost) if is_logarithmic else cost}
        return place | {"text": f"{text} {money(cost)}", "showarrow": False, "xanchor": side, "yshift": rise}

    look = {"mode": "lines", "line": {"color": GREY, "dash": "dash", "width": 1}, "showlegend": False}
    reference = go.Scatter(x=[origin, now], y=[due_date_cost] * 2, name=_("Due-date order"), hoverinfo="skip", **look)
    labels = [label(origin, due_date_cost, _("Due-date order"), "left", rise=14)]
    if path and path[-1].cost != due_date_cost:
        labels.append(label(now, path[-1].cost, _("Best plan"), "right", rise=-14))
    cost_axis = {"type": "log", "dtick": "D2"} if is_logarithmic else {}
    return figure(
        [reference, *traces],
        330,
        xaxis={"title": _("Time searched, stretched at the start"), "type": "log", **_time_ticks(origin, now)},
        yaxis={"title": _("Total cost"), "tickformat": ",.10~r", **cost_axis},
        annotations=labels,
    )


def _without_start(path: Sequence[Improvement], due_date_cost: float) -> Sequence[Improvement]:
    return path[1:] if len(path) > 1 and math.isclose(path[0].cost, due_date_cost) else path


def _lines(method: str, suffix: str, path: Sequence[Improvement], history: Sequence[Progress]) -> list[go.Scatter]:
    if not path:
        return []
    colour, symbol = look_of(method)
    # The best plan holds from its last improvement until now.
    until = max(path[-1].seconds, history[-1].seconds if history else 0.0)
    seconds = [path[0].seconds, *(max(point.seconds, SOONEST) for point in path[1:]), max(until, SOONEST)]
    costs = [*(point.cost for point in path), path[-1].cost]
    best = go.Scatter(
        x=seconds,
        y=costs,
        name=_("Best plan") + suffix,
        mode="lines+markers",
        line={"color": colour, "shape": "hv"},
        marker={"symbol": symbol, "size": [7] * len(path) + [0]},
        hovertext=[money(cost) for cost in costs],
        hoverinfo="text",
    )
    if all(point.mean_cost == point.best_cost for point in history):
        return [best]
    mean = go.Scatter(
        x=[max(point.seconds, SOONEST) for point in history],
        y=[point.mean_cost for point in history],
        name=_("Average of each generation") + suffix,
        mode="lines",
        line={"color": colour, "width": 1.5, "dash": "dot"},
        hovertext=[f"{_('Generation')} {number(point.generation)}: {money(point.mean_cost)}" for point in history],
        hoverinfo="text",
    )
    return [best, mean]


def _thinned(points: Sequence[Point]) -> list[Point]:
    """The first ones lie far apart on the axis, so they are all kept."""
    kept = MOST_POINTS // 4
    later = points[kept:]
    return [*points[:kept], *later[: -1 : 1 + len(later) // MOST_POINTS], *later[-1:]]


def _time_ticks(first: float, last: float) -> dict[str, Any]:
    decades = range(math.floor(math.log10(first)), math.ceil(math.log10(last)) + 1)
    ticks = [step * 10.0**decade for decade in decades for step in (1, 3)]
    texts = [f"{short_number(tick) if tick >= 0.01 else number(tick, 3)} s" for tick in ticks if tick >= SOONEST]
    return {"tickvals": ticks[len(ticks) - len(texts) :], "ticktext": texts}
