"""Charts of a book and of a plan's quantities."""

from collections.abc import Sequence
from itertools import accumulate, product
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..colours import LATE, product_colours
from ..language import _, short_number
from ..model.calendar import HOUR, Hours, Moment
from ..model.changeovers import START
from ..model.costing import Costing, LineCosting
from ..model.plan import Plan
from ..phrases import duration, when
from .style import ACCENT, DOTS, GREY, SECOND, escaped, figure, needs_years, time_axis

MOST_IN_HEAT_MAP = 60
MOST_NAMED_LOTS = 45
MOST_NAMED_LINES = 8
MOST_LOT_BARS = 200  # more would be thinner than a line, and slow to draw


def load_chart(costing: Costing, line: int | Sequence[int] | None = None) -> go.Figure:
    """Work due by each time, against the working hours there are by then. Each task counts at its fastest line.

    For one `line`, or several such as a stage, only tasks that can go nowhere else count. A step is due soon enough to
    leave its order's later steps their shortest times.
    """
    numbers = list(range(len(costing.lines)) if line is None else [line] if isinstance(line, int) else line)
    lines, hours = [costing.lines[number] for number in numbers], np.array([each.hours for each in costing.lines])
    fastest = np.nanmin(hours, axis=0)
    work = np.where(np.isfinite(np.delete(hours, numbers, axis=0)).any(axis=0), 0.0, fastest)
    start: Any = costing.book.start or 0.0
    due_then = {start: 0.0}
    for task, own, lead in zip(costing.tasks, work.tolist(), _hours_to_finish(costing, fastest), strict=True):
        due = max(task.due - (lead * HOUR if costing.book.dated else lead), start)  # type: ignore[operator]
        due_then[due] = due_then.get(due, 0.0) + own
    times = sorted(due_then)
    load = np.cumsum([due_then[time] for time in times])
    lacking, year = load - _capacity(lines, times), needs_years(costing)
    short, edges = np.flatnonzero(lacking > 1e-6), _shift_edges(lines, start, times[-1])
    traces = [
        go.Scatter(
            x=edges, y=_capacity(lines, edges), name=_("Capacity"), mode="lines", line={"color": GREY, "dash": "dash"}
        ),
        go.Scatter(x=times, y=load, name=_("Work due"), mode="lines", line={"color": ACCENT, "shape": "hv"}),
        go.Scatter(
            x=[times[at] for at in short],
            y=load[short],
            name=_("Over capacity"),
            mode="markers",
            marker={"color": LATE, "symbol": "x", "size": 7},
            hovertext=[
                f"{when(times[at], ending=at > 0, year=year)}: " + _("{time} short", time=duration(lacking[at]))
                for at in short.tolist()
            ],
            hoverinfo="text",
        ),
    ]
    return figure(
        traces,
        xaxis=time_axis(costing.book.dated),
        yaxis={"title": _("Cumulative hours"), "rangemode": "tozero", "hoverformat": ",.1f"},
    )


def _hours_to_finish(costing: Costing, fastest: Hours) -> list[float]:
    """By task, the least time from its end to that of its batch's last step."""
    waits = np.nanmin([np.where(line.allowed, line.wait, np.nan) for line in costing.lines], axis=0)
    hours = [0.0] * len(costing.tasks)
    for index in np.flatnonzero(~costing.is_last)[::-1].tolist():
        hours[index] = float(waits[index] + fastest[index + 1]) + hours[index + 1]
    return hours


def _capacity(lines: Sequence[LineCosting], moments: list[Moment]) -> Hours:
    """The lines' working hours by each moment."""
    clocks = {line.clock for line in lines}
    worked = {clock: np.array([clock.hours(moment) for moment in moments]) for clock in clocks}
    return np.sum([np.maximum(worked[line.clock] - line.available_from, 0.0) for line in lines], axis=0)


def _shift_edges(lines: Sequence[LineCosting], since: Moment, until: Moment) -> list[Moment]:
    """Each moment at which one of the lines starts or stops."""
    edges = {since, until}
    for clock, free_from in {(line.clock, line.available_from) for line in lines}:
        if free_from < clock.hours(until):
            edges.update(edge for piece in clock.pieces(free_from, clock.hours(until)) for edge in piece)
    return sorted(edges)


def stock_chart(plan: Plan) -> go.Figure:
    """Finished goods waiting for their due time and, where there are steps, goods between two of them."""
    finished = [(step.end, step.task.due, step.task.quantity) for step in plan.steps if step.early_hours]
    tasks, index = plan.costing.tasks, plan.costing.index
    between = [
        (plan.step(tasks[index[step.name] - 1].name).end, step.start, step.task.quantity)
        for step in plan.steps
        if not step.task.is_first
    ]
    traces = [_stock_trace(plan, finished, _("Finished goods") if between else "", ACCENT)]
    traces += [_stock_trace(plan, between, _("Between steps"), SECOND).update(fill="none")] if between else []
    return figure(
        traces,
        xaxis=time_axis(plan.book.dated),
        yaxis={"title": _("Units in stock"), "rangemode": "tozero"},
        showlegend=bool(between),
    )


def _stock_trace(plan: Plan, stays: list[tuple[Moment, Moment, float]], name: str, colour: str) -> go.Scatter:
    """A stay is when some units enter, when they leave, and how many they are."""
    events = sorted(
        event for enters, leaves, units in stays if enters != leaves for event in ((enters, units), (leaves, -units))
    )
    times = [plan.book.start or 0.0, *(moment for moment, _change in events)]
    levels = [round(level, 6) for level in accumulate((change for _moment, change in events), initial=0.0)]
    if not events:
        times, levels = [*times, max((step.end for step in plan.steps), default=times[0])], [0.0, 0.0]
    return go.Scatter(x=times, y=levels, mode="lines", line={"shape": "hv", "color": colour}, fill="tozeroy", name=name)


def lot_chart(plan: Plan) -> go.Figure:
    """Each lot's quantity in running order, line by line, with its forecast share dotted."""
    lots, colours = plan.lots(), product_colours(plan.book)
    x_axis: dict[str, Any] = {"title": _("Lots, in running order")}
    if len(lots) > MOST_LOT_BARS:
        names = [escaped(lot[0].task.product) for lot in lots]
        sizes = [sum(step.task.quantity for step in lot) for lot in lots]
        outline = go.Scatter(
            x0=1,
            y=sizes,
            hovertext=names,
            name="",
            mode="lines",
            line={"shape": "hvh", "color": ACCENT, "width": 1},
            fill="tozeroy",
        )
        return figure([outline], xaxis=x_axis, yaxis={"title": _("Quantity")})
    traces = []
    for colour, is_forecast in product(dict.fromkeys(colours.values()), (False, True)):
        own = {place: lot for place, lot in enumerate(lots, 1) if colours[lot[0].task.product] == colour}
        sizes = [
            sum(step.task.quantity for step in lot if step.task.order.forecast == is_forecast) for lot in own.values()
        ]
        kind = _("Forecast") if is_forecast else _("Firm")
        look = {
            "marker": {
                "color": colour,
                "pattern": DOTS if is_forecast else None,
                "line": {"color": GREY, "width": 0.5},
            },
            "hovertext": [
                f"{escaped(first.line)} {_('Lot')} {first.lot}: {escaped(first.task.product)}".lstrip()
                for first, *_rest in own.values()
            ],
            "hovertemplate": f"%{{hovertext}}<br>{kind}: %{{y:,}}<extra></extra>",
        }
        if any(sizes):
            traces.append(go.Bar(x=list(own), y=sizes, width=0.8, **look))
    if len(lots) <= MOST_NAMED_LOTS:
        names = [escaped(lot[0].task.product, 14) for lot in lots]
        x_axis |= {
            "tickvals": list(range(1, len(lots) + 1)),
            "ticktext": names,
            "tickangle": -90,
            "tickfont": {"size": 9},
        }
    marks = _line_marks([lot[0].line for lot in lots]) if plan.costing.has_steps else {}
    return figure(traces, barmode="stack", showlegend=False, xaxis=x_axis, yaxis={"title": _("Quantity")}, **marks)


def _line_marks(lines: list[str]) -> dict[str, Any]:
    """A rule and a name where each line's lots begin. With steps, the same goods are in a lot at each stage."""
    firsts = [(place + 0.5, line) for place, line in enumerate(lines) if not place or line != lines[place - 1]]
    rule = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": GREY, "width": 1}}
    name = {"y": 1, "yref": "paper", "xanchor": "left", "showarrow": False, "font": {"size": 11}}
    return {
        "shapes": [rule | {"x0": x, "x1": x} for x, _line in firsts],
        "annotations": [
            name | {"x": x, "text": escaped(line, 14)} for x, line in firsts if len(firsts) <= MOST_NAMED_LINES
        ],
    }


def changeover_map(costing: Costing, *, costs: bool, line: int = 0) -> go.Figure:
    """The matrix that the rules give on one line, for its first MOST_IN_HEAT_MAP products. ✕ is a forbidden change."""
    setups = costing.lines[line].setups
    products = list(dict.fromkeys(setups.products))[:MOST_IN_HEAT_MAP]
    states, count = [setups.products.index(name) for name in products], len(products)
    matrix = np.where(setups.forbidden, np.nan, setups.costs if costs else setups.hours)[[*states, -1]][:, states]
    texts = [["✕" if np.isnan(value) else short_number(value) for value in row] for row in matrix]
    names = [escaped(name, 20) for name in products]
    sources = [*names, _(START)]
    hovers = [
        [f"{source} → {target}: {text}" for target, text in zip(names, row, strict=True)]
        for source, row in zip(sources, texts, strict=True)
    ]
    labels = {"text": texts, "texttemplate": "%{text}"} if count <= 20 else {}
    trace = go.Heatmap(
        z=matrix,
        zmin=0,
        zmax=float(np.nan_to_num(matrix).max(initial=0.0)) or 1.0,
        colorscale="Blues",
        hovertext=hovers,
        hoverinfo="text",
        xgap=1,
        ygap=1,
        colorbar={"title": _("Cost") if costs else _("Hours")},
        **labels,
    )
    x_axis = {
        "title": _("To"),
        "tickvals": list(range(count)),
        "ticktext": names,
        "side": "top",
        "showgrid": False,
        "zeroline": False,
    }
    y_axis = {
        "title": _("From"),
        "tickvals": list(range(count + 1)),
        "ticktext": sources,
        "autorange": "reversed",
        "showgrid": False,
        "zeroline": False,
    }
    return figure([trace], min(1000, 170 + 28 * count), xaxis=x_axis, yaxis=y_axis)
