"""Which orders a Gantt chart shows, and where each one lies."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from ...model.calendar import Hours
from ...model.plan import Plan
from ..style import product_colours
from ..timeline import BAR, Span, Timeline

MOST_LABELLED = 250  # orders up to which bars carry names, and marks have their full size
MOST_IN_PIECES = 2000  # with more orders, pauses are shaded over whole bars, which draws faster
MOST_SORTED = 30  # products whose rows stay put from plan to plan; more are easier to follow in running order
BLOCK_PIXELS = 22  # the least height at which a block's number shows


@dataclass(frozen=True)
class View:
    """`positions` limits the chart to a stretch of the plan. `picked` orders are highlighted."""

    one_row: bool = False
    hide_pauses: bool = False
    positions: range | None = None
    picked: Collection[str] = ()


class Scene:
    def __init__(self, plan: Plan, view: View) -> None:
        self.plan, self.view = plan, view
        self.positions = view.positions or range(len(plan.steps))
        self.steps = {position: plan.steps[position] for position in self.positions}
        self.crowded = len(self.positions) > MOST_LABELLED
        self.in_pieces = len(self.positions) <= MOST_IN_PIECES
        self.colours = product_colours(plan.costing.products)
        products = list(dict.fromkeys(step.order.product for step in self.steps.values()))
        if len(products) <= MOST_SORTED:
            products.sort(key=lambda name: (len(name) if name[-1].isdigit() else 0, name.casefold()))
        self.rows = {product: 0 if view.one_row else row for row, product in enumerate(products)}
        self.row_count = max(self.rows.values()) + 1
        self.row_pixels = 130 if self.row_count == 1 else max(16, min(42, 480 // self.row_count))
        self.block_height = 0.2 if self.row_count == 1 else max(BAR, BLOCK_PIXELS / self.row_pixels)  # in rows
        self.block_row = -0.57 - max(BAR, self.block_height) / 2
        self.setup_starts = plan.starts - plan.setup_hours
        since, until = max(0.0, self.setup_starts[self.positions[0]]), plan.ends[self.positions[-1]]
        if self.positions[0] == 0 and since < until / 2:  # the idle time before the first order, unless it dwarfs all
            since = 0.0
        self.time = Timeline(plan.costing, float(since), float(until), hide_pauses=view.hide_pauses)

    def row(self, position: int) -> int:
        return self.rows[self.steps[position].order.product]

    def end_x(self, position: int) -> Any:
        return self.time.x(self.plan.ends[position], ending=True)

    def due_x(self, position: int) -> Any:
        if self.time.on_dates:
            return self.steps[position].order.due
        return float(self.plan.costing.due[self.plan.sequence[position]])

    def pieces(self, positions: Iterable[int], since: Hours, until: Hours) -> tuple[list[int], list[Span]]:
        """The position and span of each piece of work, given every position's working hours."""
        cut = self.time.pieces if self.in_pieces else self.time.whole
        pieces = [(at, span) for at in positions for span in cut(float(since[at]), float(until[at]))]
        return [at for at, _span in pieces], [span for _at, span in pieces]
