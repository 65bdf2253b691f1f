"""Charts of many searches: the trade-off map, the safety-time curve, a tuning study and the experiment's effects."""

from collections.abc import Sequence
from itertools import cycle

import plotly.graph_objects as go

from ..decisions.whatif import Scenario, dominated
from ..language import _, number, short_number
from ..model.capacity import gives_costs
from ..phrases import duration, money
from ..study.experiment import COMPARED, Observation, level_means
from ..study.trials import Study
from .convergence import HEIGHT, cost_axis, look_of
from .style import ACCENT, GREY, OTHERS, SECOND, figure

MOST_CURVES = 8


def trade_off_chart(scenarios: Sequence[Scenario], current: tuple[int, float]) -> go.Figure:
    """Late hours against changeovers. A point's `customdata` is its place in `scenarios`."""
    beaten, has_costs = dominated(scenarios), gives_costs(scenarios[0].plan.book)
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
            + (f"<br>{_('True cost')}: {money(scenario.plan.total_cost)}" if has_costs else "")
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


def safety_chart(scenarios: Sequence[Scenario], current: float) -> go.Figure:
    """Expected late orders at each safety time, and the cost or, with no costs given, the stock that it takes.

    A point's `customdata` is its place in `scenarios`.
    """
    plans = [scenario.plan for scenario in scenarios]
    if gives_costs(plans[0].book):
        title, costs = _("Expected cost"), [plan.outlook.cost for plan in plans]
        texts = [money(amount) for amount in costs]
    else:
        title, costs = _("Average stock (units)"), [scenario.stock.mean for scenario in scenarios]
        texts = [short_number(amount) for amount in costs]
    labels = [duration(plan.book.safety_time) for plan in plans]
    ticks = [
        f"{label}<br>{_('in use')}" if plan.book.safety_time == current else label
        for label, plan in zip(labels, plans, strict=True)
    ]
    hovers = [
        f"{label}<br>{_('Expected late orders')}: {number(plan.outlook.late_orders, 1)}<br>{title}: {text}"
        for label, plan, text in zip(labels, plans, texts, strict=True)
    ]
    places = list(range(len(plans)))
    shared = {"x": places, "customdata": places, "hovertext": hovers, "hoverinfo": "text"}
    late = [plan.outlook.late_orders for plan in plans]
    late_orders = go.Bar(
        **shared,
        y=late,
        text=[number(count, 1) for count in late],
        textposition="outside",
        cliponaxis=False,
        name=_("Expected late orders"),
        marker={"color": ACCENT},
        unselected={"marker": {"opacity": 0.55}},
        width=0.55,
    )
    cost = go.Scatter(
        **shared,
        y=costs,
        text=texts,
        textposition="top center",
        cliponaxis=False,
        name=title,
        mode="lines+markers+text",
        marker={"size": 13, "color": SECOND},
        unselected={"marker": {"opacity": 1}},
        yaxis="y2",
    )
    return figure(
        [late_orders, cost],
        320,
        xaxis={"title": _("Safety time, in working hours"), "tickvals": places, "ticktext": ticks},
        yaxis={"domain": [0, 0.5], "visible": False, "range": [0, 1.15 * max(*late, 0.1)]},
        yaxis2={"domain": [0.58, 0.92], "visible": False},
        hovermode="closest",
        clickmode="event+select",
    )


def tuning_chart(study: Study) -> go.Figure:
    """The best settings' mean curves, each in a band from its luckiest seed to its unluckiest."""
    best = sorted(study.trials, key=lambda trial: (trial is not study.best, trial.mean_score))[:MOST_CURVES]
    trials = [trial for trial in study.trials if any(trial is other for other in best)]
    bands, means = [], []
    for trial, colour in zip(trials, cycle((ACCENT, SECOND, *OTHERS))):
        (generations, mean, low, high), name = trial.curve, trial.setting.label()
        shared = {"name": name, "legendgroup": name, "mode": "lines"}
        outline = {"x": generations + generations[::-1], "y": high + low[::-1], "line": {"width": 0}}
        look = {"fill": "toself", "fillcolor": colour, "opacity": 0.15, "showlegend": False, "hoverinfo": "skip"}
        bands.append(go.Scatter(**shared, **outline, **look))
        hover = _("Generation") + " %{x}: %{y:,.2f}<extra></extra>"
        means.append(go.Scatter(**shared, x=generations, y=mean, line={"color": colour}, hovertemplate=hover))
    costs = cost_axis([cost for band in bands for cost in band.y], has_safety_time=bool(study.safety_time))
    return figure([*bands, *means], HEIGHT, xaxis={"title": _("Generation")}, yaxis=costs)


def main_effect_chart(observations: Sequence[Observation], factor: str, title: str) -> go.Figure:
    traces = []
    for method in COMPARED:
        means, (colour, symbol) = level_means(observations, method, factor), look_of(method)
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
