"""Dated pins are whole seconds, and a plan's times are not. This shifts a plan by the fractions between them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from ..model.calendar import SAME_TIME, Hours
from ..model.plan import Plan
from ..model.schedule import Schedule
from .insertion import LineLimits
from .waits import Link, links_of

SECOND = 1 / 3600


def on_whole_seconds(plan: Plan, tasks: Collection[int]) -> tuple[Plan, set[int]]:
    """The plan with these tasks starting on whole seconds, and all the tasks that are to be pinned as they then start.

    A start is rounded up, or down where a later task would miss its due time or a rule. Where there is no time to
    spare it has to go up, and a pin directly behind it gives way by those seconds.
    """
    passes = _Passes(plan, tasks)
    planned, pinned, promised, wished = (np.full(len(plan.costing.tasks), np.nan) for _column in range(4))
    for schedule in passes.schedules:
        line, here, limits = schedule.line, schedule.sequence, LineLimits.of(schedule)
        # Where whole days are counted, a second can also cost a late order another day.
        no_later = np.where(schedule.lateness > 0, schedule.ends if line.periods else np.inf, line.due[here])
        planned[here], pinned[here] = schedule.starts, line.pinned[here]
        promised[here] = (line.latest + limits.past_latest)[here] - schedule.hours
        wished[here] = (
            np.minimum(limits.latest[here], np.where(limits.is_last[here], no_later, np.inf)) - schedule.hours
        )
    keeps_pin = np.abs(planned - pinned) < SECOND
    whole, last_starts = {*tasks, *np.flatnonzero(keeps_pin).tolist()}, passes.pulled(promised, ())

    starts = passes.pulled(np.minimum(passes.pushed(planned, whole, last_starts), wished), whole)
    starts = passes.pushed(starts, whole, last_starts)
    shifted = {each.number: replace(each, ends=starts[each.sequence] + each.hours) for each in passes.schedules}
    given_way = np.flatnonzero(keeps_pin & (starts > pinned + SAME_TIME)).tolist()
    return Plan.of([shifted.get(each.number, each) for each in plan.schedules], plan.run), {*tasks, *given_way}


class _Passes:
    """Over the lines of these tasks, and those that are linked to them. Starts are by task, in working hours."""

    def __init__(self, plan: Plan, tasks: Collection[int]) -> None:
        is_linked, self._into = plan.costing.is_linked, links_of(plan)
        self.schedules = [each for each in plan.schedules if is_linked or np.isin(each.sequence, list(tasks)).any()]
        self._out_of: dict[int, list[Link]] = defaultdict(list)
        for link in (link for links in self._into.values() for link in links):
            self._out_of[_index(link.leader)].append(link)
        self._in_time_order = [entry[2:] for entry in sorted(self._entries(), key=lambda entry: entry[:2])]

    def _entries(self) -> Iterator[tuple[float, int, Schedule, int, int]]:
        for schedule in self.schedules:
            starts = np.maximum.accumulate(schedule.line.clock.axis.real(schedule.starts)).tolist()
            for position, index in enumerate(schedule.sequence.tolist()):
                yield starts[position], position, schedule, position, index

    def pushed(self, starts: Hours, whole: Collection[int], last_starts: Hours) -> Hours:
        """No earlier than `starts` or than what each waits for, and rounded up for the tasks in `whole`."""
        starts = starts.copy()
        for schedule, position, index in self._in_time_order:
            free_at = schedule.line.available_from
            if position:
                free_at = starts[schedule.sequence[position - 1]] + schedule.hours[position - 1]
            waits = (link.soonest_start(starts[_index(link.leader)]) for link in self._into.get(index, ()))
            start = max(starts[index], free_at + schedule.setup_hours[position], schedule.line.ready[index], *waits)
            if index in whole:
                rounded = math.ceil((start - SAME_TIME) / SECOND) * SECOND
                # A promise cannot give way. The pin then takes the nearest second, which the rules tolerate.
                if rounded <= last_starts[index] + SAME_TIME or rounded - start < SECOND / 2:
                    start = rounded
            starts[index] = start
        return starts

    def pulled(self, starts: Hours, whole: Collection[int]) -> Hours:
        """No later than `starts` or than what waits for each allows, and rounded down for the tasks in `whole`."""
        starts = starts.copy()
        for schedule, position, index in reversed(self._in_time_order):
            latest = [link.latest_start(starts[_index(link.follower)]) for link in self._out_of.get(index, ())]
            if position + 1 < len(schedule.sequence):
                next_setup = starts[schedule.sequence[position + 1]] - schedule.setup_hours[position + 1]
                latest.append(next_setup - schedule.hours[position])
            start = min([starts[index], *latest])
            starts[index] = math.floor((start + SAME_TIME) / SECOND) * SECOND if index in whole else start
        return starts


def _index(place: tuple[Schedule, int]) -> int:
    return int(place[0].sequence[place[1]])
