"""The Gantt chart. Each kind of mark is one trace, so that thousands of orders still draw quickly."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from html import unescape
from itertools import groupby, pairwise
from typing import Any

import plotly.graph_objects as go

from ..language import _, short_number
from ..model.plan import Plan, Step
from .style import ACCENT, BAR_TEXT, DOTS, GREY, LATE, PALETTE, escaped, figure, product_colours, when
from .timeline import BAR, Span, Timeline, Trace, path_x

MOST_LABELLED = 250  # orders up to which bars carry names, and marks have their full size
MOST_IN_PIECES = 2000  # with more orders, pauses are shaded over whole bars, which draws faster
MOST_SORTED = 30  # products whose rows stay put from plan to plan; more are easier to follow in running order
BLOCK_ROW = -0.85


@dataclass(frozen=True)
class View:
    """`positions` limits the chart to a stretch of the plan. `picked` orders are highlighted."""

    one_row: bool = False
    hide_pauses: bool = False
    positions: range | None = None
    picked: Collection[str] = ()


def gantt(plan: Plan, view: View) -> go.Figure:
    """An order's bars carry its position in the plan, from 0, as `customdata`."""
    return _Gantt(plan, view).figure()


def gantts_to_compare(plans: list[Plan], view: View) -> list[go.Figure]:
    """Charts on one time scale, where the plans have the same start."""
    figures = [gantt(plan, view) for plan in plans]
    if len({plan.book.start for plan in plans}) == 1:
        lows, highs = zip(*(chart.layout.xaxis.range for chart in figures), strict=True)
        for chart in figures:
            chart.update_xaxes(range=[min(lows), max(highs)])
    return figures


def hover_text(step: Step) -> str:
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
        f"{when(step.start)} → {when(step.end)} ({short_number(step.hours)} h)",
        f"{_('Due')}: {when(order.due, deadline=True)} · {verdict}",
        f"{_('Lot')} {step.lot} · {_('Block')} {step.block} · {_('Cost')} {cost}",
    ]
    return "<br>".join(filter(None, lines))


class _Gantt:
    def __init__(self, plan: Plan, view: View) -> None:
        self.plan, self.view = plan, view
        self.positions = view.positions or range(len(plan.steps))
        self.steps = {position: plan.steps[position] for position in self.positions}
        self.crowded = len(self.positions) > MOST_LABELLED
        products = list(dict.fromkeys(step.order.product for step in self.steps.values()))
        if len(products) <= MOST_SORTED:
            products.sort(key=lambda name: (len(name) if name[-1].isdigit() else 0, name.casefold()))
        self.rows = {product: 0 if view.one_row else row for row, product in enumerate(products)}
        self.row_count = max(self.rows.values()) + 1
        self.setup_starts = plan.starts - plan.setup_hours
        since, until = max(0.0, self.setup_starts[self.positions[0]]), plan.ends[self.positions[-1]]
        if self.positions[0] == 0 and since < until / 2:  # the idle time before the first order, unless it dwarfs all
            since = 0.0
        self.time = Timeline(plan.costing, float(since), float(until), hide_pauses=view.hide_pauses)
        self.in_pieces = len(self.positions) <= MOST_IN_PIECES

    def figure(self) -> go.Figure:
        traces = [
            *self._blocks(),
            self._setups(),
            *self._orders(),
            self._due_marks(),
            self._lateness(),
            *self._key(),
        ]
        labels = [_("Line")] if self.view.one_row else [escaped(product, 28) for product in self.rows]
        rows = list(enumerate(labels))[:: 1 + len(labels) // 120]
        y_axis = {
            "tickvals": [BLOCK_ROW, *(row for row, _label in rows)],
            "ticktext": [f"<i>{_('Block')}</i>", *(label for _row, label in rows)],
            "range": [self.row_count - 0.5, BLOCK_ROW - (0.15 if self.row_count == 1 else 0.35)],
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
            "automargin": False,
        }
        row_height = 130 if self.row_count == 1 else max(16, min(42, 480 // self.row_count))
        height = min(2100, 130 + row_height * (self.row_count + 1))
        # Fixed margins: Plotly draws every bar again each time that it fits one.
        widest = max(len(_("Block")), *(len(unescape(label)) for label in labels))
        margin = {"l": 16 + 8 * widest, "r": 30, "t": 75 if self.view.one_row else 50, "b": 50, "autoexpand": False}
        return figure(
            traces,
            height,
            barmode="overlay",
            hovermode="closest",
            margin=margin,
            shapes=[shape for shape in (self._pause_shading(), self._due_ticks()) if shape["path"]],
            xaxis=self.time.axis() | {"automargin": False},
            yaxis=y_axis,
            uniformtext={"minsize": 9, "mode": "hide"},
        )

    def _pause_shading(self) -> dict[str, Any]:
        pieces = self.time.pieces(self.time.since, self.time.until)
        gaps = [(path_x(before[1]), path_x(after[0])) for before, after in pairwise(pieces)]
        path = "".join(f"M{since},-0.5H{until}V{self.row_count}H{since}Z" for since, until in gaps)
        look = {
            "fillcolor": "rgba(128,134,144,0.16)",
            "line": {"width": 0},
            "layer": "below" if self.in_pieces else "above",
        }
        return {"type": "path", "path": path, "name": _("Not working"), "showlegend": True, "legendrank": 2000} | look

    def _blocks(self) -> list[Trace]:
        runs = {block: list(run) for block, run in groupby(self.positions, lambda position: self.steps[position].block)}
        spans = [
            (self.time.x(self.setup_starts[run[0]]), self.time.x(self.plan.ends[run[-1]], ending=True))
            for run in runs.values()
        ]
        hovers = [f"{_('Block')} {block}<br>{_('Orders')}: {len(run)}" for block, run in runs.items()]
        marker = {"color": "#BFD7F3", "line": {"width": 0 if self.crowded else 1, "color": ACCENT}}
        band = {"width": self.row_count, "marker": {"color": "rgba(47,126,216,0.08)", "line": {"width": 0}}}
        labels = {
            "text": [str(block) for block in runs],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"color": BAR_TEXT},
            "width": 0.2 if self.row_count == 1 else BAR,
        }
        return [
            self.time.bars(spans, [(self.row_count - 1) / 2] * len(spans), hoverinfo="skip", showlegend=False, **band),
            self.time.bars(
                spans,
                [BLOCK_ROW] * len(spans),
                marker=marker,
                hovertext=hovers,
                hoverinfo="text",
                showlegend=False,
                **labels,
            ),
        ]

    def _cut(self, positions: Iterable[int], since: Any, until: Any) -> tuple[list[int], list[Span], list[int]]:
        """The position, span and row of each piece."""
        cut = self.time.pieces if self.in_pieces else self.time.whole
        pieces = [(position, piece) for position in positions for piece in cut(since[position], until[position])]
        return (
            [position for position, _piece in pieces],
            [piece for _position, piece in pieces],
            [self._row(position) for position, _piece in pieces],
        )

    def _row(self, position: int) -> int:
        return self.rows[self.steps[position].order.product]

    def _setups(self) -> Trace:
        owners, spans, rows = self._cut(
            (at for at, step in self.steps.items() if step.setup_hours), self.setup_starts, self.plan.starts
        )
        hovers = [
            _(
                "Changeover to {product}: {hours} h, cost {cost}",
                product=escaped(step.order.product),
                hours=short_number(step.setup_hours),
                cost=short_number(step.setup_cost),
            )
            for step in map(self.steps.get, owners)
            if step
        ]
        hatching = {"shape": "/", "size": 5, "solidity": 0.45, "fgcolor": "#3D4450", "bgcolor": "#E4E7EB"}
        return self.time.bars(
            spans,
            rows,
            name=_("Changeover"),
            marker={"pattern": hatching, "line": {"width": 0}},
            hovertext=hovers,
            hoverinfo="text",
        )

    def _orders(self) -> list[Trace]:
        colours, traces = product_colours(self.plan.costing.products), []
        # A trace for each look: Plotly checks a list of colours one by one, which takes seconds at this size.
        for (product_colour, is_forecast, edge), positions in groupby(
            sorted(self.positions, key=lambda at: self._look(at, colours)), lambda at: self._look(at, colours)
        ):
            owners, spans, rows = self._cut(positions, self.plan.starts, self.plan.ends)
            hovers = {position: hover_text(self.steps[position]) for position in set(owners)}
            marker: dict[str, Any] = {"color": product_colour, "line": self._edges()[edge]}
            if is_forecast:
                marker["pattern"] = DOTS
            look: Trace = {
                "marker": marker,
                "customdata": owners,
                "hovertext": [hovers[position] for position in owners],
                "hoverinfo": "text",
                "meta": "orders",
            }
            if not self.crowded:
                orders = [self.steps[position].order for position in owners]
                # In one row, only a bar's text and colour can tell its product.
                names = [escaped(order.product if self.view.one_row else order.name, 14) for order in orders]
                look |= {
                    "text": names,
                    "textposition": "inside",
                    "insidetextanchor": "middle",
                    "textangle": -90 if self.view.one_row else 0,
                    "textfont": {"color": BAR_TEXT, "size": 10},
                }
            traces.append(self.time.bars(spans, rows, showlegend=False, **look))
        return traces

    def _look(self, position: int, colours: dict[str, str]) -> tuple[str, bool, int]:
        step = self.steps[position]
        return (
            colours[step.order.product],
            step.order.forecast,
            2 if step.order.name in self.view.picked else int(step.late_hours > 0),
        )

    def _edges(self) -> list[dict[str, Any]]:
        """Plain, late and picked."""
        return [
            {"width": 0 if self.crowded else 0.6, "color": "rgba(20,32,46,0.6)"},
            {"width": 1 if self.crowded else 2, "color": LATE},
            {"width": 4, "color": ACCENT},
        ]

    def _due_x(self, position: int) -> Any:
        return (
            self.steps[position].order.due
            if self.time.on_dates
            else float(self.plan.costing.due[self.plan.sequence[position]])
        )

    def _due_ticks(self) -> dict[str, Any]:
        """In a crowd, these stand in for the due marks."""
        places = dict.fromkeys((path_x(self._due_x(at)), self._row(at)) for at in self.positions if self.crowded)
        path = "".join(f"M{x},{row - 0.44:g}L{x},{row - 0.32:g}" for x, row in places)
        return {"type": "path", "path": path, "line": {"color": GREY, "width": 1}}

    def _due_marks(self) -> Trace:
        if self.crowded:
            tick = {"symbol": "line-ns-open", "color": GREY}
            return {
                "type": "scatter",
                "mode": "markers",
                "name": _("Due time"),
                "marker": tick,
                "x": [None],
                "y": [None],
            }
        hovers = [
            f"{escaped(step.order.name)} · {_('Due')}: {when(step.order.due, deadline=True)}"
            for step in self.steps.values()
        ]
        marker = {"symbol": "triangle-down", "size": 8, "color": GREY}
        points = {
            "x": [self._due_x(position) for position in self.positions],
            "y": [self._row(position) - 0.38 for position in self.positions],
        }
        return {
            "type": "scatter",
            "mode": "markers",
            "name": _("Due time"),
            "marker": marker,
            "hovertext": hovers,
            "hoverinfo": "text",
        } | points

    def _lateness(self) -> Trace:
        late = [position for position, step in self.steps.items() if step.late_hours]
        xs = [
            x
            for position in late
            for x in (self._due_x(position), self.time.x(self.plan.ends[position], ending=True), None)
        ]
        ys = [
            y
            for count, position in enumerate(late)
            for y in (*[self._row(position) + 0.34 + 0.05 * (count % 3)] * 2, None)
        ]
        look = {
            "line": {"color": LATE, "width": 1 if self.crowded else 2},
            "marker": {"symbol": "line-ns-open", "size": 6, "color": LATE},
        }
        mode = "lines" if self.crowded else "lines+markers"
        return {
            "type": "scatter",
            "mode": mode,
            "name": _("Lateness, from due time to end"),
            "x": xs,
            "y": ys,
            "hoverinfo": "skip",
            "showlegend": bool(late),
        } | look

    def _key(self) -> list[Trace]:
        """Legend entries for the looks that orders of any colour can have, and the marks of frozen orders."""
        plain, colours = {"color": "#B8C4D2"}, product_colours(self.plan.costing.products)
        looks: dict[str, dict[str, Any]] = {_("Order"): plain}
        if self.view.one_row and len(colours) <= len(PALETTE):
            looks = {escaped(product, 14): {"color": colours[product]} for product in self.rows}
        if any(step.late_hours for step in self.steps.values()):
            looks[_("Late order")] = plain | {"line": self._edges()[1]}
        if any(step.order.forecast for step in self.steps.values()):
            looks[_("Forecast")] = plain | {"pattern": DOTS}
        entries: list[Trace] = [
            {
                "type": "bar",
                "orientation": "h",
                "x": [None],
                "y": [None],
                "name": name,
                "marker": marker,
                "legendrank": 1,
            }
            for name, marker in looks.items()
        ]
        if frozen := [position for position, step in self.steps.items() if step.order.frozen]:
            edge = {"x": [self.time.x(self.plan.ends[frozen[-1]], ending=True)] * 2, "y": [BLOCK_ROW, self.row_count]}
            entries.append(
                {
                    "type": "scatter",
                    "mode": "lines",
                    "name": _("Frozen up to here"),
                    "line": {"dash": "dash", "color": ACCENT},
                    "hoverinfo": "skip",
                }
                | edge
            )
        return entries
