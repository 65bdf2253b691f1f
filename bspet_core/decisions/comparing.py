"""How two plans of about the same orders differ."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from datetime import datetime

from ..model.calendar import HOUR, Moment
from ..model.plan import Plan

UNNOTICED_HOURS = 1 / 120


def moved(old: Plan | Mapping[str, Sequence[str]], new: Plan) -> set[str]:
    """The fewest orders of both whose change of line or place turns `old` into `new`.

    `old` may be just each line's order names, in running order.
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
