"""Each order as a Gantt chart draws and describes it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ... import phrases
from ...decisions.edits import free_routes
from ...language import _, short_number
from ...model.plan import Plan
from ...model.schedule import Schedule, Step
from ..style import needs_years
from .calendars import WorkingTime
from .timeline import Span


@dataclass(frozen=True)
class Bar:
    """`late` says by how much, and is empty for an order on time.

    `route` indexes the scene's `routes`. `facts` are the lines of its hint, and `setup_facts` its changeover's hint.
    """

    name: str
    product: str
    customer: str
    pieces: list[Span]
    setup: list[Span]
    due: float
    promise: float | None
    lot: int
    block: int
    route: int
    late: str
    forecast: bool
    frozen: bool
    pinned: bool
    broken: bool
    facts: list[str]
    setup_facts: str


class Bars:
    """Makes the bars of one plan. `routes` collects each different set of lines that an order could be moved to."""

    def __init__(self, plan: Plan) -> None:
        self.years, self.currency = needs_years(plan.costing), plan.book.currency
        self.routes: dict[tuple[int, ...], int] = {}
        self._allowed = free_routes(plan, plan.costing.orders).allowed
        self._broken = {breach.order for breach in plan.broken}

    def of(self, schedule: Schedule, time: WorkingTime) -> Iterator[Bar]:
        x, span = time.timeline.x, time.timeline.span
        for step, index in zip(schedule.steps, schedule.sequence.tolist(), strict=True):
            order, lines = step.order, tuple(np.flatnonzero(self._allowed[:, index]).tolist())
            yield Bar(
                name=order.name,
                product=order.product,
                customer=order.customer,
                pieces=time.pieces(*span(step.start, step.end)),
                setup=time.pieces(*span(step.setup_start, step.start)) if step.setup_hours else [],
                due=x(order.due),
                promise=None if order.latest_end is None else x(order.latest_end),
                lot=step.lot,
                block=step.block,
                route=self.routes.setdefault(lines, len(self.routes)),
                late=phrases.how_late(step.end, order.due) if step.late_hours else "",
                forecast=order.forecast,
                frozen=bool(order.frozen),
                pinned=order.pinned_start is not None,
                broken=order.name in self._broken,
                facts=self._facts(step),
                setup_facts=self._setup_facts(step) if step.setup_hours else "",
            )

    def _facts(self, step: Step) -> list[str]:
        order, year = step.order, self.years
        start, end = phrases.when(step.start, year=year), phrases.when(step.end, ending=True, year=year)
        cost = phrases.money(cost_of(step), self.currency)
        lines = [
            f"{order.product} × {short_number(order.quantity)}",
            order.customer,
            f"{start} → {end} ({phrases.duration(step.hours)})",
            f"{_('Due')}: {phrases.when(order.due, ending=True, year=year)}",
            phrases.lateness(step, year=year),
            f"{_('Lot')} {step.lot} · {_('Block')} {step.block} · {_('Cost')} {cost}",
            " + ".join(f"{name} {phrases.money(amount)}" for name, amount in cost_parts(step).items()),
        ]
        return [line for line in lines if line]

    def _setup_facts(self, step: Step) -> str:
        """Its cost is shown once, on its order: a changeover that takes no time has a cost but no hatch."""
        return _(
            "Changeover to {product}: {time}. Its cost is part of order {order}.",
            product=step.order.product,
            time=phrases.duration(step.setup_hours),
            order=step.order.name,
        )


def cost_parts(step: Step) -> dict[str, float]:
    """An order's cost by cause, under the planner's names. Over a plan's orders they add up to its total."""
    parts = {_("Holding"): step.holding_cost, _("Lateness"): step.tardiness_cost, _("Changeover"): step.setup_cost}
    rarer = {_("Running cost"): step.running_cost, _("Waiting cost"): step.waiting_cost}
    return parts | {name: amount for name, amount in rarer.items() if amount}


def cost_of(step: Step) -> float:
    return sum(cost_parts(step).values())
