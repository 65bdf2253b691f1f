"""What a plan leaves free. With late orders and changeover hours, it is how a plant that gives no costs judges one."""

import math
from datetime import datetime, time
from typing import Any, NamedTuple

import numpy as np

from .book import OrderBook
from .calendar import DAY, Hours, Moment
from .plan import Plan
from .schedule import Schedule

MOST_WEEKS = 13
WEEK_HOURS = 168.0  # in a numeric book


class FreeHours(NamedTuple):
    """`weeks` are when each begins: a Monday, or an hour in a numeric book. The tables have a row for each line.

    working: a line's working hours in each week, from when it is available.
    free: those of them with neither a changeover nor an order.
    """

    weeks: list[Moment]
    working: Hours
    free: Hours


def free_hours_by_week(plan: Plan) -> FreeHours:
    """From the plan's start to its last end or due time, for MOST_WEEKS at most."""
    start = plan.book.start
    first: Any = 0.0 if start is None else datetime.combine(start.date() - start.weekday() * DAY, time(0))
    week: Any = WEEK_HOURS if start is None else 7 * DAY
    last = max((moment for step in plan.steps for moment in (step.end, step.task.due)), default=first)
    count = min(max(math.ceil((last - first) / week), 1), MOST_WEEKS)
    edges = [first + number * week for number in range(count + 1)]
    working, free = zip(*(_line_hours(schedule, edges) for schedule in plan.schedules), strict=True)
    return FreeHours(edges[:-1], np.array(working), np.array(free))


def _line_hours(schedule: Schedule, edges: list[Moment]) -> tuple[Hours, Hours]:
    line = schedule.line
    reached = np.maximum([line.clock.hours(edge) for edge in edges], line.available_from)
    lengths = schedule.ends - schedule.setup_starts
    busy_until = np.clip(reached[:, None] - schedule.setup_starts, 0.0, lengths).sum(axis=1)
    working = np.diff(reached)
    return working, np.maximum(working - np.diff(busy_until), 0.0)


def gives_costs(book: OrderBook) -> bool:
    """Whether any cost is the plant's own. If none is, the totals only weigh plans, and are not money."""
    wanted = {order.product for order in book.orders} | {entry.product for entry in book.forecasts}
    priced: list[Any] = [*book.orders, *(product for product in book.products if product.name in wanted)]
    tables = [book.setup_costs, *(line.setup_costs for line in book.lines)]
    return (
        any(rate is not None for each in priced for rate in (each.holding, each.tardiness, each.waiting))
        or any(np.isfinite(table.values).any() for table in tables)
        or any(line.running_cost for line in book.lines)
    )
