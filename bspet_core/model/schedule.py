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
from .tasks import Task


class Step(NamedTuple):
    """A task with its times and costs. Hours are its line's working hours, and lots and blocks are counted on its line.

    `waiting_hours` are those before it, from when the previous step and its Wait were over. `order` is the task as
    released programs know it.
    """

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
    line: str
    running_cost: float
    waiting_hours: float
    waiting_cost: float
    task: Task

    @property
    def name(self) -> str:
        return self.task.name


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
    waiting: float = 0.0

    @property
    def total(self) -> float:
        return sum(self)


@dataclass(frozen=True, eq=False)
class Schedule:
    """`number` indexes `costing.lines`, and `sequence` `costing.tasks`. Arrays are by position, in working hours.

    `arrivals` are when each task's previous step and its Wait are over, or NaN for a first step. A Plan works them out.
    """

    costing: Costing
    number: int
    sequence: NDArray[np.int32]
    ends: Hours
    arrivals: Hours | None = None

    @property
    def line(self) -> LineCosting:
        return self.costing.lines[self.number]

    @cached_property
    def tasks(self) -> list[Task]:
        return [self.costing.tasks[index] for index in self.sequence.tolist()]

    @cached_property
    def orders(self) -> list[Order]:
        """The tasks as released programs know them."""
        return [self.costing.orders[index] for index in self.sequence.tolist()]

    @property
    def names(self) -> list[str]:
        return [task.name for task in self.tasks]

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
            from_another = self.line.setups.mounted not in ("", self.tasks[0].product)
            changes[0] = from_another or self.setup_hours[0] > 0 or self._costs[2, 0] > 0
        return changes

    @cached_property
    def lateness(self) -> Hours:
        """End less due time: negative when early, and zero for a step that is not its batch's last."""
        return np.where(self.costing.is_last[self.sequence], self.line.lateness(self.sequence, self.ends), 0.0)

    @cached_property
    def waiting_hours(self) -> Hours:
        if self.arrivals is None:
            return np.zeros(len(self.sequence))
        return np.where((hours := self.starts - self.arrivals) > SAME_TIME, hours, 0.0)

    @cached_property
    def _costs(self) -> Hours:
        """A row for each field of Costs."""
        line, tasks = self.line, self.sequence
        rows = (
            line.holding_cost(tasks, self.ends),
            line.tardiness_cost(tasks, self.ends),
            line.setups.costs[line.links(tasks)],
            line.facts.running_cost * self.hours,
            line.waiting[tasks] * self.waiting_hours,
        )
        return np.array(rows) + 0.0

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
        holding, tardiness, setup, running, waiting = self._costs
        lines = np.full(len(lots), self.line.name, object)
        columns = (self.hours, self.setup_hours, early, late, holding, tardiness, setup, lots, blocks, lines, running)
        facts = zip(*(column.tolist() for column in (*columns, self.waiting_hours, waiting)), strict=True)
        return tuple(
            Step._make((task.as_order(), *self._moments(at), *next(facts), task)) for at, task in enumerate(self.tasks)
        )

    def _moments(self, position: int) -> tuple[Moment, Moment, Moment]:
        """When the setup starts, when processing starts, and when it ends."""
        clock = self.line.clock
        setup_start: Any = clock.moment(self.setup_starts[position])
        start: Any = clock.moment(self.starts[position])
        end: Any = clock.moment(self.ends[position], ending=True)
        if end < start and self.hours[position] <= SAME_TIME:
            # An order that takes no time, on the edge of a pause, is done at once unless it must wait.
            task = self.tasks[position]
            gates = (task.release, task.pinned_start, self.costing.book.start, self.line.facts.available_from)
            start = end = start if not task.is_first or any(gate is not None and gate > end for gate in gates) else end
        return min(setup_start, start), start, end


def figures_of(schedules: Sequence[Schedule]) -> Figures:
    lateness: dict[str, float] = {}  # of each whole order, by its latest batch
    stock = span = 0.0
    for schedule in schedules:
        for task, hours in zip(schedule.tasks, schedule.lateness.tolist(), strict=True):
            lateness[task.order.name] = max(hours, lateness.get(task.order.name, 0.0))
            stock += task.quantity * max(-hours, 0.0)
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
