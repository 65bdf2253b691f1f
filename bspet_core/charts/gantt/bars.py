"""A Gantt chart's bars: blocks, changeovers and orders."""

from collections import defaultdict
from itertools import groupby
from typing import Any, NamedTuple

from ...language import _, short_number
from ...model.schedule import Step
from ..style import ACCENT, BAR_TEXT, DOTS, LATE, PALETTE, escaped, when
from ..timeline import Trace
from .scene import Scene

HATCHING = {"shape": "/", "size": 5, "solidity": 0.45, "fgcolor": "#3D4450", "bgcolor": "#E4E7EB"}
CENTRED = {"textposition": "inside", "insidetextanchor": "middle"}
LOWEST_LABELLED_ROW = 29  # pixels; in a lower row Plotly would measure every label, only to hide it
ANY_PRODUCT = "#B8C4D2"


class Look(NamedTuple):
    colour: str
    forecast: bool = False
    picked: bool = False
    late: bool = False


def blocks(scene: Scene) -> list[Trace]:
    """A faint band across all the rows, and a numbered bar above them."""
    runs = {block: list(run) for block, run in groupby(scene.positions, lambda at: scene.steps[at].block)}
    spans = [(scene.time.x(scene.setup_starts[run[0]]), scene.end_x(run[-1])) for run in runs.values()]
    bands = scene.time.bars(
        spans,
        [(scene.row_count - 1) / 2] * len(spans),
        width=scene.row_count,
        marker={"color": "rgba(47,126,216,0.08)", "line": {"width": 0}},
        hoverinfo="skip",
        showlegend=False,
    )
    numbers = scene.time.bars(
        spans,
        [scene.block_row] * len(spans),
        width=scene.block_height,
        marker={"color": "#BFD7F3", "line": {"width": 0 if scene.crowded else 1, "color": ACCENT}},
        hovertext=[f"{_('Block')} {block}<br>{_('Orders')}: {len(run)}" for block, run in runs.items()],
        hoverinfo="text",
        showlegend=False,
        text=[str(block) for block in runs],
        textangle=0,
        textfont={"color": BAR_TEXT},
        **CENTRED,
    )
    return [bands, numbers]


def setups(scene: Scene) -> Trace:
    hovers = {
        position: _(
            "Changeover to {product}: {hours} h, cost {cost}",
            product=escaped(step.order.product),
            hours=short_number(step.setup_hours),
            cost=short_number(step.setup_cost),
        )
        for position, step in scene.steps.items()
        if step.setup_hours
    }
    owners, spans = scene.pieces(hovers, scene.setup_starts, scene.plan.starts)
    return scene.time.bars(
        spans,
        map(scene.row, owners),
        name=_("Changeover"),
        marker={"pattern": HATCHING, "line": {"width": 0}},
        hovertext=[hovers[position] for position in owners],
        hoverinfo="text",
    )


def orders(scene: Scene) -> list[Trace]:
    """A trace for each look: Plotly checks a list of colours one by one, which takes seconds in a large plan."""
    alike = defaultdict(list)
    for position, step in scene.steps.items():
        order = step.order
        look = Look(scene.colours[order.product], order.forecast, order.name in scene.view.picked, step.late_hours > 0)
        alike[look].append(position)
    return [_order_bars(scene, look, positions) for look, positions in sorted(alike.items())]


def _order_bars(scene: Scene, look: Look, positions: list[int]) -> Trace:
    hovers = {position: hover_text(scene.steps[position], year=scene.time.years) for position in positions}
    owners, spans = scene.pieces(positions, scene.plan.starts, scene.plan.ends)
    trace = scene.time.bars(
        spans,
        map(scene.row, owners),
        marker=_marker(scene, look),
        customdata=owners,
        hovertext=[hovers[position] for position in owners],
        hoverinfo="text",
        meta="orders",
        showlegend=False,
    )
    if scene.crowded or scene.row_pixels < LOWEST_LABELLED_ROW:
        return trace
    # In one row, only a bar's text and colour can tell its product.
    one_row, shown = scene.view.one_row, [scene.steps[position].order for position in owners]
    names = [escaped(order.product if one_row else order.name, 14) for order in shown]
    labels = {"text": names, "textangle": -90 if one_row else 0, "textfont": {"color": BAR_TEXT, "size": 10}}
    return trace | labels | CENTRED


def _marker(scene: Scene, look: Look) -> dict[str, Any]:
    if look.picked:
        edge = {"width": 4, "color": ACCENT}
    elif look.late:
        edge = {"width": 1 if scene.crowded else 2, "color": LATE}
    else:
        edge = {"width": 0 if scene.crowded else 0.6, "color": "rgba(20,32,46,0.6)"}
    return {"color": look.colour, "line": edge} | ({"pattern": DOTS} if look.forecast else {})


def legend(scene: Scene) -> list[Trace]:
    """Empty traces that stand for the orders' looks."""
    looks = {_("Order"): Look(ANY_PRODUCT)}
    if scene.view.one_row and len(scene.colours) <= len(PALETTE):
        looks = {escaped(product, 14): Look(scene.colours[product]) for product in scene.rows}
    if any(step.late_hours for step in scene.steps.values()):
        looks[_("Late order")] = Look(ANY_PRODUCT, late=True)
    if any(step.order.forecast for step in scene.steps.values()):
        looks[_("Forecast")] = Look(ANY_PRODUCT, forecast=True)
    empty: Trace = {"type": "bar", "orientation": "h", "x": [None], "y": [None], "legendrank": 1}
    return [empty | {"name": name, "marker": _marker(scene, look)} for name, look in looks.items()]


def hover_text(step: Step, *, year: bool = False) -> str:
    order = step.order
    tags = [_("forecast")] * order.forecast + [_("frozen")] * bool(order.frozen)
    if step.late_hours:
        verdict = "<b>" + _("{hours} h late", hours=short_number(step.late_hours)) + "</b>"
    else:
        verdict = _("{hours} h early", hours=short_number(step.early_hours)) if step.early_hours else _("On time")
    cost = short_number(step.holding_cost + step.tardiness_cost + step.setup_cost)
    lines = [
        f"<b>{escaped(order.name)}</b> {', '.join(tags)}",
        f"{escaped(order.product)} × {short_number(order.quantity)}",
        escaped(order.customer),
        f"{when(step.start, year=year)} → {when(step.end, year=year)} ({short_number(step.hours)} h)",
        f"{_('Due')}: {when(order.due, deadline=True, year=year)} · {verdict}",
        f"{_('Lot')} {step.lot} · {_('Block')} {step.block} · {_('Cost')} {cost}",
    ]
    return "<br>".join(filter(None, lines))
