"""One line's part of a plan: a timed sequence, and what it costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .book import Order
from .calendar import SAME_TIME, Hours, Moment
from .costing import Costing, LineCosting


class Step(NamedTuple):
    """One order in the plan. Hours are its line's working hours, and lots and blocks are counted on its line."""

    order: Order
    setup_start: Moment
    start: Moment
    end: Moment
    hours: float
    setup_hours: float
    early_hours: float
    late_hours: float
    holding_cost: float
    tardiness_cost: float
    setup_cost: float
    lot: int
    block: int
    line: str = ""
    running_cost: float = 0.0


class Figures(NamedTuple):
    """A plan in physical terms, which stay comparable when costs change. An order in batches counts once."""

    late_orders: int
    late_hours: float
    on_time_share: float
    changeovers: int
    setup_hours: float
    utilisation: float  # processing ÷ each line's working time up to its last order's end
    stock: float  # unit-hours of finished goods waiting for their due time


class Costs(NamedTuple):
    holding: float
    tardiness: float
    setup: float
    running: float

    @property
    def total(self) -> float:
        return sum(self)


@dataclass(frozen=True, eq=False)
class Schedule:
    """`number` indexes `costing.lines`, and `sequence` `costing.orders`. Arrays are by position, in working hours."""

    costing: Costing
    number: int
    sequence: NDArray[np.int32]
    ends: Hours

    @property
    def line(self) -> LineCosting:
        return self.costing.lines[self.number]

    @cached_property
    def orders(self) -> list[Order]:
        return [self.costing.orders[index] for index in self.sequence.tolist()]

    @property
    def names(self) -> list[str]:
        return [order.name for order in self.orders]

    @cached_property
    def hours(self) -> Hours:
        return self.line.hours[self.sequence]

    @cached_property
    def starts(self) -> Hours:
        return np.maximum(self.ends - self.hours, 0.0)

    @cached_property
    def setup_hours(self) -> Hours:
        return self.line.setups.hours[self.line.links(self.sequence)]

    @cached_property
    def setup_starts(self) -> Hours:
        return np.maximum(self.starts - self.setup_hours, 0.0)

    @cached_property
    def opens_block(self) -> NDArray[np.bool_]:
        """A dated pin is a whole second, and the fraction of one that it leaves beside it is not idle time."""
        is_pinned = ~np.isnan(self.line.pinned[self.sequence]) & self.costing.book.dated
        slack = np.where(is_pinned | np.append(False, is_pinned)[:-1], 1 / 3600, 0.0) + SAME_TIME
        return self.setup_starts > np.append(-np.inf, self.ends)[:-1] + slack

    @cached_property
    def changes_product(self) -> NDArray[np.bool_]:
        """Whether a changeover leads into each position."""
        products = self.costing.product[self.sequence]
        changes = products != np.append(-1, products)[:-1]
        if len(changes):
            from_another = self.line.setups.mounted not in ("", self.orders[0].product)
            changes[0] = from_another or self.setup_hours[0] > 0 or self._costs[2, 0] > 0
        return changes

    @cached_property
    def lateness(self) -> Hours:
        """End less due time, negative when early."""
        lateness = self.ends - self.line.due[self.sequence]
        return np.where(np.abs(lateness) < SAME_TIME, 0.0, lateness)

    @cached_property
    def _costs(self) -> Hours:
        """A row for each field of Costs."""
        line = self.line
        holding = line.holding[self.sequence] * np.maximum(-self.lateness, 0.0)
        tardiness = line.tardiness[self.sequence] * np.maximum(self.lateness, 0.0)
        setup = line.setups.costs[line.links(self.sequence)]
        return np.array([holding, tardiness, setup, line.facts.running_cost * self.hours]) + 0.0

    @cached_property
    def costs(self) -> Costs:
        return Costs(*(float(row.sum()) for row in self._costs))

    @cached_property
    def figures(self) -> Figures:
        return figures_of([self])

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        lots, blocks = np.cumsum(self.opens_block | self.changes_product), np.cumsum(self.opens_block)
        early, late = np.maximum(-self.lateness, 0.0) + 0.0, np.maximum(self.lateness, 0.0) + 0.0
        holding, tardiness, setup, running = self._costs
        columns = (self.hours, self.setup_hours, early, late, holding, tardiness, setup, lots, blocks)
        facts = zip(*(column.tolist() for column in columns), strict=True)
        steps = [Step(order, *self._moments(at), *next(facts)) for at, order in enumerate(self.orders)]
        return tuple(
            step._replace(line=self.line.name, running_cost=cost)
            for step, cost in zip(steps, running.tolist(), strict=True)
        )

    def _moments(self, position: int) -> tuple[Moment, Moment, Moment]:
        """When the setup starts, when processing starts, and when it ends."""
        clock = self.line.clock
        setup_start: Any = clock.moment(self.setup_starts[position])
        start: Any = clock.moment(self.starts[position])
        end: Any = clock.moment(self.ends[position], ending=True)
        if end < start and self.hours[position] <= SAME_TIME:
            # An order that takes no time, on the edge of a pause, is done at once unless it must wait.
            order = self.orders[position]
            gates = (order.release, order.pinned_start, self.costing.book.start, self.line.facts.available_from)
            start = end = start if any(gate is not None and gate > end for gate in gates) else end
        return min(setup_start, start), start, end


def figures_of(schedules: Sequence[Schedule]) -> Figures:
    lateness: dict[str, float] = {}  # of each whole order, by its latest batch
    stock = span = 0.0
    for schedule in schedules:
        for order, hours in zip(schedule.orders, schedule.lateness.tolist(), strict=True):
            lateness[order.whole_name] = max(hours, lateness.get(order.whole_name, 0.0))
            stock += order.quantity * max(-hours, 0.0)
        span += float(schedule.ends[-1] - schedule.line.available_from) if len(schedule.ends) else 0.0
    late_orders = sum(hours > 0 for hours in lateness.values())
    return Figures(
        late_orders=late_orders,
        late_hours=sum(lateness.values(), 0.0),
        on_time_share=1 - late_orders / max(len(lateness), 1),
        changeovers=sum(int(schedule.changes_product.sum()) for schedule in schedules),
        setup_hours=sum(float(schedule.setup_hours.sum()) for schedule in schedules),
        utilisation=sum(float(schedule.hours.sum()) for schedule in schedules) / span if span else 0.0,
        stock=stock,
    )
