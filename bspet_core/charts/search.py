"""Charts of searches: convergence, the trade-off map and the experiment's main effects."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from ..decisions.whatif import Scenario, dominated
from ..language import _, short_number
from ..model.plan import METHOD_NAMES
from ..solver.search import Progress
from ..study.experiment import COMPARED, Observation, level_means
from .style import ACCENT, GREY, SECOND, figure

MOST_POINTS = 400
_LOOKS = {"paper": (SECOND, "square")}


def convergence_chart(histories: Mapping[str, Sequence[Progress]], due_date_cost: float) -> go.Figure:
    """Best and mean cost a generation, for each method, with the due-date plan for reference."""
    traces = [
        trace
        for method, history in histories.items()
        for trace in _progress_lines(method, history, named=len(histories) > 1)
    ]
    costs, last = [cost for trace in traces for cost in trace.y], max(1, *(trace.x[-1] for trace in traces))
    look = {"name": _("Due-date order"), "mode": "lines", "line": {"color": GREY, "dash": "dash"}}
    reference = go.Scatter(x=[0, last], y=[due_date_cost] * 2, **look)
    axes: dict[str, Any] = {
        "xaxis": {"title": _("Generation"), "dtick": 1 if last < 8 else None},
        "yaxis": {"title": _("Total cost"), "tickformat": ",.10~r"},
    }
    if due_date_cost - max(costs) > max(costs) - min(costs) > 0:
        # On one scale the search would be a flat line, so the reference gets a strip of its own above a break.
        reference.yaxis = "y2"
        axes["yaxis"]["domain"] = [0, 0.82]
        axes["yaxis2"] = {"domain": [0.88, 1], "tickvals": [due_date_cost], "ticktext": [short_number(due_date_cost)]}
        axes["annotations"] = [
            {
                "text": "≈",
                "xref": "paper",
                "x": 0,
                "yref": "paper",
                "y": 0.85,
                "showarrow": False,
                "xanchor": "right",
                "yanchor": "middle",
                "font": {"size": 20},
            }
        ]
    elif 0 < 8 * min(*costs, due_date_cost) < max(*costs, due_date_cost):
        axes["yaxis"] |= {"type": "log", "dtick": "D2"}
    return figure([*traces, reference], 300, **axes)


def _progress_lines(method: str, history: Sequence[Progress], *, named: bool) -> list[go.Scatter]:
    points = [*history[: -1 : 1 + len(history) // MOST_POINTS], *history[-1:]]
    generations = [point.generation for point in points]
    best, mean = [point.best_cost for point in points], [point.mean_cost for point in points]
    colour, symbol = _LOOKS.get(method, (ACCENT, "circle"))
    suffix = f" · {_(METHOD_NAMES[method])}" if named else ""
    solid = {"mode": "lines+markers", "marker": {"symbol": symbol, "maxdisplayed": 12}, "line": {"color": colour}}
    dotted = {"mode": "lines", "line": {"color": colour, "width": 1.5, "dash": "dot"}}
    lines = [go.Scatter(x=generations, y=best, name=_("Best plan") + suffix, **solid)]
    if mean != best:
        lines.append(go.Scatter(x=generations, y=mean, name=_("Average plan") + suffix, **dotted))
    return lines


def trade_off_chart(scenarios: Sequence[Scenario], current: tuple[int, float]) -> go.Figure:
    """Late hours against changeovers. A point's `customdata` is its place in `scenarios`."""
    beaten = dominated(scenarios)
    # Where plans share a point, it stands for the one of least true cost.
    dearest_first = sorted(enumerate(scenarios), key=lambda entry: -entry[1].plan.total_cost)
    cheapest = {scenario.point: place for place, scenario in dearest_first}
    changeovers = [current[0], *(changeovers for _late_hours, changeovers in cheapest)]
    traces = [
        go.Scatter(
            x=[current[0]],
            y=[current[1]],
            name=_("Current plan"),
            mode="markers",
            hoverinfo="skip",
            marker={"symbol": "star-open", "size": 24, "color": SECOND, "line": {"width": 2}},
        )
    ]
    for is_beaten, name, marker in (
        (True, _("Beaten by another"), {"color": GREY, "symbol": "circle-open", "size": 11}),
        (False, _("Best trade-offs"), {"color": ACCENT, "size": 14}),
    ):
        own = {place: scenarios[place] for place in cheapest.values() if beaten[place] == is_beaten}
        hovers = [
            f"TC/h {short_number(scenario.tardiness_ratio)} · SC/h {short_number(scenario.setup_ratio)}"
            f"<br>{_('Late orders')}: {scenario.plan.figures.late_orders}"
            f"<br>{_('True cost')}: {short_number(scenario.plan.total_cost)}"
            for scenario in own.values()
        ]
        figures = [scenario.plan.figures for scenario in own.values()]
        points = {
            "x": [figure.changeovers for figure in figures],
            "y": [figure.late_hours for figure in figures],
            "customdata": list(own),
        }
        traces.append(
            go.Scatter(
                **points,
                name=name,
                mode="markers",
                marker=marker,
                hovertext=hovers,
                hoverinfo="text",
                unselected={"marker": {"opacity": 0.7}},
            )
        )
    return figure(
        traces,
        380,
        xaxis={"title": _("Changeovers"), "dtick": 1 if max(changeovers) - min(changeovers) < 12 else None},
        yaxis={"title": _("Late hours")},
        hovermode="closest",
        clickmode="event+select",
    )


def main_effect_chart(observations: Sequence[Observation], factor: str, title: str) -> go.Figure:
    traces = []
    for method in COMPARED:
        means, (colour, symbol) = level_means(observations, method, factor), _LOOKS.get(method, (ACCENT, "circle"))
        traces.append(
            go.Scatter(
                x=[str(level) for level in means],
                y=list(means.values()),
                name=method,
                mode="lines+markers",
                line={"color": colour},
                marker={"symbol": symbol, "size": 9},
            )
        )
    # One scale for all three factors, or a small effect would look as steep as a large one.
    every = [
        0.0,
        *(gap for method in COMPARED for other in "ABC" for gap in level_means(observations, method, other).values()),
    ]
    return figure(
        traces,
        280,
        xaxis={"title": title, "type": "category"},
        yaxis={"title": "%GAP", "range": [min(every) - 3, max(every) + 3]},
    )
