"""How two plans of about the same orders differ."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ..language import _
from ..model.calendar import HOUR, Moment
from ..model.capacity import gives_costs
from ..model.plan import Plan
from ..phrases import duration, money

UNNOTICED_HOURS = 1 / 120


def moved(old: Plan | Mapping[str, Sequence[str]], new: Plan) -> set[str]:
    """The fewest tasks of both whose change of line or place turns `old` into `new`.

    `old` may be just each line's task names, in running order.
    """
    before = old.running if isinstance(old, Plan) else old
    if len(before) == len(new.schedules) == 1:  # the one line may have been named since
        before = dict(zip(new.running, before.values(), strict=True))
    staying: set[str] = set()
    for line, running in new.running.items():
        positions = {name: position for position, name in enumerate(before.get(line, ()))}
        names = [name for name in running if name in positions]
        staying.update(names[at] for at in _longest_rising([positions[name] for name in names]))
    return {name for names in before.values() for name in names if name in new.places} - staying


def retimed(old: Plan, new: Plan) -> set[str]:
    """The tasks of both plans that end at another time. The plans must have the same start."""
    both = old.places.keys() & new.places.keys()
    return {name for name in both if _hours_apart(old.step(name).end, new.step(name).end) > UNNOTICED_HOURS}


class Slip(NamedTuple):
    order: str
    hours: float  # working hours later against its due time than it was


def slips(before: Plan, after: Plan) -> list[Slip]:
    """The orders that become late in `after`, or later than they were, worst first."""
    was, found = _late_orders(before), []
    for name, (end, hours) in _late_orders(after).items():
        old_end, old_hours = was.get(name, (-np.inf, 0.0))
        if end > old_end + 1e-6:
            found.append(Slip(name, max(hours - old_hours, 0.0)))
    return sorted(found, key=lambda slip: -slip.hours)


def newly_late(before: Plan, after: Plan) -> tuple[str, ...]:
    was = _late_orders(before)
    return tuple(name for name in _late_orders(after) if name not in was)


def price_of_change(before: Plan, after: Plan, extra_cost: float) -> str:
    """What a change costs, as a clause. A book with no costs of its own has no money to show, so it gets hours."""
    if not gives_costs(after.book):
        hours = round(after.figures.setup_hours - before.figures.setup_hours, 3)
        if not hours:
            return _("Changeover time is the same")
        text = _("Changeovers take {time} more") if hours > 0 else _("Changeovers take {time} less")
        return text.format(time=duration(abs(hours)))
    if not round(extra_cost, 2):
        return _("The plan costs the same")
    text = _("The plan costs {amount} more") if extra_cost > 0 else _("The plan costs {amount} less")
    return text.format(amount=money(abs(extra_cost), after.book.currency))


def _late_orders(plan: Plan) -> dict[str, tuple[float, float]]:
    """Each late order's end in real hours from the start, and its working hours late, by its last batch."""
    late: dict[str, tuple[float, float]] = {}
    for schedule in plan.schedules:
        for position in np.flatnonzero(schedule.lateness > 0).tolist():
            name = schedule.tasks[position].order.name
            found = schedule.line.clock.elapsed(schedule.ends[position]), float(schedule.lateness[position])
            late[name] = max(found, late.get(name, found))
    return late


def _hours_apart(one: Moment, other: Moment) -> float:
    if isinstance(one, datetime) and isinstance(other, datetime):
        return abs(one - other) / HOUR
    return float("inf") if isinstance(one, datetime) or isinstance(other, datetime) else abs(one - other)


def _longest_rising(values: list[int]) -> list[int]:
    """The positions of a longest increasing subsequence, last first."""
    ends: list[int] = []  # for each length, the position of the least value that ends such a run
    before: list[int] = []
    for position, value in enumerate(values):
        length = bisect_left(ends, value, key=values.__getitem__)
        before.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [position]
    run = ends[-1:]
    while run and before[run[-1]] >= 0:
        run.append(before[run[-1]])
    return run
