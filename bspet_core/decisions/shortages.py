"""Lower bounds on the working time that an order lacks. They hold for every plan that keeps the hard rules."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..model.calendar import Hours
from ..model.costing import Costing, LineCosting
from ..model.eligibility import Flags
from .insertion import soonest_ends

ALONE, PINNED, FROZEN = range(3)
"""What a bound counts: the order's own work; also its pins; also frozen work and its first changeover."""


class Shortage(NamedTuple):
    """`hours` are working hours past the due time. `route` is a batch that lacks them, and `lines` its steps' best."""

    hours: float
    route: range
    lines: list[int]


def shortage(costing: Costing, tasks: Sequence[int], counting: int) -> Shortage:
    """The least by which the order of these tasks is late, with the plant to itself. Negative if there is time."""
    alike: dict[int | range, list[range]] = {}
    for route in (costing.route_of(index) for index in tasks if costing.is_last[index]):
        is_held = any(costing.tasks[index].is_held for index in route)
        alike.setdefault(route if is_held else len(route), []).append(route)
    groups = [*alike.values(), *(routes[:1] for routes in alike.values() if len(routes) > 1)]
    return max((_of_batches(costing, routes, counting) for routes in groups), key=lambda found: found.hours)


def _of_batches(costing: Costing, routes: list[range], counting: int) -> Shortage:
    """Step by step, the soonest that the first of these batches could be through, and the last.

    The last is through no sooner than its own arrival allows, nor than the lines could finish them all between them.
    """
    first = last = -np.inf  # real hours
    lines = []
    for stage in map(list, zip(*routes, strict=True)):
        numbers, shared, singly = costing.lines_for(stage[0]), [], []
        for line in (costing.lines[number] for number in numbers):
            free, work = min(_free_from(line, index, counting) for index in stage), np.sort(line.hours[stage]).cumsum()
            shared.append(_through(costing, line, stage[0], max(free, line.clock.axis.working(first)) + work))
            singly.append(_through(costing, line, stage[0], max(free, line.clock.axis.working(last)) + work[:1]))
        ends = np.concatenate(shared)
        last_of_all = int(np.argsort(ends, kind="stable")[len(stage) - 1])
        first, last = float(ends.min()), float(max(ends[last_of_all], np.min(singly)))
        lines.append(numbers[last_of_all // len(stage)])
    return Shortage(last, routes[-1], lines)


def _through(costing: Costing, line: LineCosting, index: int, ends: Hours) -> Hours:
    """For a last step its hours late, and for any other the real hour at which the next could start."""
    if costing.is_last[index]:
        return np.asarray(ends - line.due[index])
    return np.asarray(line.clock.axis.real(ends, ending=True) + line.wait[index])


def _free_from(line: LineCosting, index: int, counting: int) -> float:
    """The soonest start of the task on that line, whatever its previous step does."""
    start = max(line.ready[index] if counting >= PINNED else line.release[index], line.available_from)
    if counting < FROZEN:
        return float(start)
    frozen_ends = np.append(line.available_from, soonest_ends(line, line.frozen))
    if index in line.frozen:
        return float(frozen_ends[1:][line.frozen == index][0] - line.hours[index])
    return float(max(start, frozen_ends[-1] + _least_changeover(line, index)))


def _least_changeover(line: LineCosting, index: int) -> float:
    """From the end of the frozen work. Making other products in between can be quicker than changing over at once."""
    hours, target = line.setups.hours, line.state[index]
    mounted = line.state[line.frozen[-1]] if len(line.frozen) else -1
    others = np.flatnonzero(line.allowed & (line.state != target))
    into, work, out = hours[mounted, line.state[others]], line.hours[others], hours[line.state[others], target]
    by_one, by_more = into + work + out, (into + work).min(initial=np.inf) + (work + out).min(initial=np.inf)
    return float(min(hours[mounted, target], by_one.min(initial=np.inf), by_more))


class Loads:
    """The work that is due by an order's due time, against the time that there is for it. No changeover is counted."""

    def __init__(self, costing: Costing) -> None:
        self.costing = costing
        self._on_lines, self._on_tool = cache(self._confined_to), cache(self._needing)

    def lacking_on_lines(self, index: int) -> float:
        """The hours that this task's lines lack for the tasks that have no other line."""
        numbers = tuple(self.costing.lines_for(index))
        lines = [self.costing.lines[number] for number in numbers]
        capacity = sum(max(line.due[index] - line.available_from, 0.0) for line in lines)
        return self._due_by(self._on_lines(numbers), index) - float(capacity)

    def lacking_tool(self, index: int) -> tuple[float, str]:
        """The hours that this task's tool lacks, and its name. None do if each line that uses it can have one."""
        names, tools = (
            list(self.costing.tools),
            {self.costing.lines[at].tool[index] for at in self.costing.lines_for(index)},
        )
        if len(tools) > 1 or (tool := int(tools.pop())) < 0:
            return 0.0, ""
        load, count = self._on_tool(tool), self.costing.tools[names[tool]]
        if count >= len(load.lines):
            return 0.0, ""
        # A tool runs only while one of its lines does: no longer than their calendars together, nor than the clock.
        calendars = {id(line.clock): max(line.due[index], 0.0) for line in load.lines}
        clock_hours = max(line.clock.axis.real(line.due[index], ending=True) for line in load.lines)
        return self._due_by(load, index) - count * float(min(sum(calendars.values()), max(clock_hours, 0))), names[tool]

    def _confined_to(self, numbers: tuple[int, ...]) -> "_Load":
        elsewhere = [line.allowed for number, line in enumerate(self.costing.lines) if number not in numbers]
        is_confined = ~np.any([np.zeros(len(self.costing.tasks), bool), *elsewhere], axis=0)
        return _Load.of([self.costing.lines[number] for number in numbers], is_confined)

    def _needing(self, tool: int) -> "_Load":
        needs_it = np.all([~line.allowed | (line.tool == tool) for line in self.costing.lines], axis=0)
        return _Load.of([line for line in self.costing.lines if line.allowed[needs_it].any()], needs_it)

    @staticmethod
    def _due_by(load: "_Load", index: int) -> float:
        return float(load.hours[load.dues.searchsorted(sum(line.due[index] for line in load.lines))])


class _Load(NamedTuple):
    """Rising due times, summed over the lines, and the hours of all that is due by each, at its fastest."""

    lines: list[LineCosting]
    dues: Hours
    hours: Hours

    @classmethod
    def of(cls, lines: list[LineCosting], tasks: Flags) -> "_Load":
        dues, which = np.unique(sum(line.due[tasks] for line in lines), return_inverse=True)
        fastest = np.nanmin([line.hours[tasks] for line in lines], axis=0)
        return cls(lines, dues, np.cumsum(np.bincount(which, fastest)))
