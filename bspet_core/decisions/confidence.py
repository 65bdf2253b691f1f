"""How safe a date is for one order, with all its batches and steps, when times vary as `model.chance` describes."""

import math
from itertools import islice
from typing import Any

import numpy as np

from ..model.calendar import SAME_TIME, Hours, Moment
from ..model.chance import TRIALS, simulated_ends, variation_of
from ..model.plan import Plan


def chance_by(plan: Plan, order: str, moment: Moment) -> float:
    """The chance that it is ready by `moment`. One that needs no making is certain."""
    in_time = np.ones(TRIALS, bool)
    for number, ends in _last_ends(plan, order).items():
        in_time &= ends <= plan.costing.lines[number].clock.hours(moment) + SAME_TIME
    return float(in_time.mean())


def ready_with(plan: Plan, order: str, chance: float) -> Moment:
    """The first time by which it is ready with this chance, to the second in a dated book."""
    moments: list[Any] = [plan.book.start or 0.0] * TRIALS
    for number, ends in _last_ends(plan, order).items():
        clock = plan.costing.lines[number].clock
        moments = list(map(max, moments, (clock.moment(end, ending=True) for end in ends.tolist())))
    ready: Moment = sorted(moments)[math.ceil(chance * TRIALS) - 1]
    return ready


def spare_hours(plan: Plan, order: str, moment: Moment) -> float:
    """The working hours from its planned end until `moment`, negative if it ends later."""
    return min(
        schedule.line.clock.hours(moment) - float(end)
        for schedule in plan.schedules
        for task, end in zip(schedule.tasks, schedule.ends, strict=True)
        if task.order.name == order and task.is_last
    )


def percent(chance: float) -> int:
    """Rounded down, so that nothing looks safer than it is."""
    return int(100 * chance + 1e-9)


def _last_ends(plan: Plan, order: str) -> dict[int, Hours]:
    """By the number of each line that finishes any of it, when that line is done with it in each trial."""
    batches = int(plan.costing.is_last[plan.costing.tasks_of.get(order, [])].sum())
    own = (
        (schedule.number, ends)
        for schedule, position, ends in simulated_ends(plan.schedules, variation_of(plan.book), plan.run.seed)
        if schedule.tasks[position].order.name == order and schedule.tasks[position].is_last
    )
    return dict(islice(own, batches))  # what runs after it need not be simulated
