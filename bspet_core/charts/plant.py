"""Charts of a book and of a plan's quantities."""

from itertools import accumulate, product
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..decisions.lateness import cumulative_load
from ..language import _, short_number
from ..model.changeovers import START
from ..model.costing import Costing
from ..model.plan import Plan
from .style import ACCENT, DOTS, GREY, LATE, escaped, figure, needs_years, product_colours, time_axis, when

MOST_IN_HEAT_MAP = 60
MOST_NAMED_LOTS = 45
MOST_LOT_BARS = 200  # more would be thinner than a line, and slow to draw


def load_chart(costing: Costing) -> go.Figure:
    """Work due by each time, against the working hours there are by then."""
    due, load = cumulative_load(costing)
    ahead = due > 0
    due, load = np.append(0.0, due[ahead]), np.append(load[~ahead][-1:].sum(), load[ahead])
    times = [costing.clock.moment(hours, ending=hours > 0) for hours in due.tolist()]
    pieces = costing.clock.pieces(0.0, due[-1]) if due[-1] else []
    edges = [edge for piece in pieces for edge in piece]
    short, year = np.flatnonzero(load > due + 1e-6), needs_years(costing)
    traces = [
        go.Scatter(
            x=edges,
            y=[costing.clock.hours(edge) for edge in edges],
            name=_("Capacity"),
            mode="lines",
            line={"color": GREY, "dash": "dash"},
        ),
        go.Scatter(x=times, y=load, name=_("Work due"), mode="lines", line={"color": ACCENT, "shape": "hv"}),
        go.Scatter(
            x=[times[at] for at in short],
            y=load[short],
            name=_("Over capacity"),
            mode="markers",
            marker={"color": LATE, "symbol": "x", "size": 7},
            hovertext=[
                f"{when(times[at], year=year)}: " + _("{hours} h short", hours=short_number(load[at] - due[at]))
                for at in short
            ],
            hoverinfo="text",
        ),
    ]
    return figure(
        traces,
        xaxis=time_axis(costing.book.dated),
        yaxis={"title": _("Cumulative hours"), "rangemode": "tozero", "hoverformat": ",.1f"},
    )


def stock_chart(plan: Plan) -> go.Figure:
    """Finished goods waiting for their due time."""
    events = sorted(
        event
        for step in plan.steps
        if step.early_hours
        for event in ((step.end, step.order.quantity), (step.order.due, -step.order.quantity))
    )
    times = [plan.costing.clock.moment(0.0), *(moment for moment, _change in events)]
    levels = [round(level, 6) for level in accumulate((change for _moment, change in events), initial=0.0)]
    if not events:
        times, levels = [*times, plan.steps[-1].end], [0.0, 0.0]
    trace = go.Scatter(x=times, y=levels, mode="lines", line={"shape": "hv", "color": ACCENT}, fill="tozeroy", name="")
    return figure(
        [trace],
        xaxis=time_axis(plan.book.dated),
        yaxis={"title": _("Units in stock"), "rangemode": "tozero"},
        showlegend=False,
    )


def lot_chart(plan: Plan) -> go.Figure:
    """Each lot's quantity in running order, with its forecast share dotted."""
    lots, colours = plan.lots(), product_colours(plan.costing.products)
    x_axis: dict[str, Any] = {"title": _("Lots, in running order")}
    if len(lots) > MOST_LOT_BARS:
        names = [escaped(lot[0].order.product) for lot in lots]
        sizes = [sum(step.order.quantity for step in lot) for lot in lots]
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
        own = [lot for lot in lots if colours[lot[0].order.product] == colour]
        sizes = [sum(step.order.quantity for step in lot if step.order.forecast == is_forecast) for lot in own]
        kind = _("Forecast") if is_forecast else _("Firm")
        look = {
            "marker": {"color": colour, "pattern": DOTS if is_forecast else None},
            "hovertext": [f"{_('Lot')} {lot[0].lot}: {escaped(lot[0].order.product)}" for lot in own],
            "hovertemplate": f"%{{hovertext}}<br>{kind}: %{{y:,}}<extra></extra>",
        }
        if any(sizes):
            traces.append(go.Bar(x=[lot[0].lot for lot in own], y=sizes, width=0.8, **look))
    if len(lots) <= MOST_NAMED_LOTS:
        names = [escaped(lot[0].order.product, 14) for lot in lots]
        x_axis |= {
            "tickvals": [lot[0].lot for lot in lots],
            "ticktext": names,
            "tickangle": -90,
            "tickfont": {"size": 9},
        }
    return figure(traces, barmode="stack", showlegend=False, xaxis=x_axis, yaxis={"title": _("Quantity")})


def changeover_map(costing: Costing, *, costs: bool) -> go.Figure:
    """The matrix that the rules give, for the first MOST_IN_HEAT_MAP products."""
    count = min(len(costing.products), MOST_IN_HEAT_MAP)
    matrix = (costing.setup_costs if costs else costing.setup_hours)[[*range(count), -1], :count]
    names = [escaped(name, 20) for name in costing.products[:count]]
    sources = [*names, _(START)]
    hovers = [
        [f"{source} → {target}: {short_number(value)}" for target, value in zip(names, row, strict=True)]
        for source, row in zip(sources, matrix, strict=True)
    ]
    labels = (
        {"text": [[short_number(value) for value in row] for row in matrix], "texttemplate": "%{text}"}
        if count <= 20
        else {}
    )
    trace = go.Heatmap(
        z=matrix,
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
