"""How two plans of about the same orders differ."""

from bisect import bisect_left
from datetime import datetime

from ..model.calendar import HOUR, Moment
from ..model.plan import Plan

UNNOTICED_HOURS = 1 / 120


def moved(old: Plan, new: Plan) -> set[str]:
    """The fewest orders of both plans whose change of line or place turns one plan's sequences into the other's."""
    staying: set[str] = set()
    for schedule in new.schedules:
        was_here = old.costing.line_index.get(schedule.line.name, 0 if len(old.schedules) == 1 else None)
        names = [name for name in schedule.names if name in old.places and old.places[name][0] == was_here]
        staying.update(names[at] for at in _longest_rising([old.places[name][1] for name in names]))
    return (old.places.keys() & new.places.keys()) - staying


def retimed(old: Plan, new: Plan) -> set[str]:
    """The orders of both plans that end at another time. The plans must have the same start."""
    both = old.places.keys() & new.places.keys()
    return {name for name in both if _hours_apart(old.step(name).end, new.step(name).end) > UNNOTICED_HOURS}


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
