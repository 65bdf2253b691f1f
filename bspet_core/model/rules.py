"""The hard rules that a schedule breaks, and the orders that collide there."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time
from typing import NamedTuple

import numpy as np

from ..language import N_, _, duration, listing
from .costing import Costing
from .resources import overloads, resources_of
from .schedule import Schedule

RULES = ("latest_end", "pinned_start", "changeover", "tool", "crew", "operators")
CLASHES = {
    "tool": N_("{order} needs the tool {tool} while it is in use for {others}."),
    "crew": N_("{order} needs a changeover while every crew is busy with {others}."),
    "operators": N_("{order} and {others} together need more operators than the plant has."),
}


class Breach(NamedTuple):
    """`order` is a task's name, `hours` are working hours past the rule, and `others` the tasks in the way.

    `impossible` is set only where it is proven that no plan keeps the rule. `tool` names the tool of that rule.
    """

    rule: str
    order: str
    line: str
    hours: float = 0.0
    others: tuple[str, ...] = ()
    impossible: bool = False
    tool: str = ""

    def sentence(self) -> str:
        hours = duration(self.hours)
        if self.rule in CLASHES:
            return _(CLASHES[self.rule], order=self.order, others=listing(self.others, 5), tool=self.tool)
        if self.rule == "changeover" and self.others:
            return _(
                "{order} follows {other}, which is a forbidden changeover.", order=self.order, other=self.others[0]
            )
        if self.rule == "changeover":
            return _("{order} runs first, and the changeover into it is forbidden.", order=self.order)
        if self.rule == "latest_end":
            text = _("{order} ends {time} of working time later than promised.", order=self.order, time=hours)
        elif self.hours:
            text = _("{order} starts {time} of working time after its pinned start.", order=self.order, time=hours)
        else:
            text = _("{order} is pinned to a time when its line does not work.", order=self.order)
        if self.impossible:
            return f"{text} " + _("Keeping this rule is impossible, whatever else runs.")
        return f"{text} " + _("It collides with {orders}.", orders=listing(self.others, 5)) if self.others else text


def tolerance(costing: Costing) -> float:
    """The hours by which a rule may be missed through rounding. Dates are kept to the second."""
    return 0.5 / 3600 if costing.book.dated else 1e-6


def breaches(schedule: Schedule) -> Iterator[Breach]:
    line, sequence, slack = schedule.line, schedule.sequence, tolerance(schedule.costing)
    forbidden = line.setups.forbidden[line.links(sequence)]
    past_end, past_pin = schedule.ends - line.latest[sequence], schedule.starts - line.pinned[sequence]
    for position in np.flatnonzero(forbidden | (past_end > slack) | ~np.isnan(past_pin)).tolist():
        name, index = schedule.tasks[position].name, int(sequence[position])
        if forbidden[position]:
            before = (schedule.tasks[position - 1].name,) if position else ()
            yield Breach("changeover", name, line.name, others=before)
        if (hours := float(past_end[position])) > slack:
            impossible = _cannot_end_in_time(schedule.costing, index)
            yield Breach("latest_end", name, line.name, hours, _in_the_way(schedule, position), impossible)
        if (hours := float(past_pin[position])) > slack:
            impossible = bool(max(line.release[index], line.available_from) > line.pinned[index] + slack)
            yield Breach("pinned_start", name, line.name, hours, _in_the_way(schedule, position), impossible)
        elif _pinned_in_a_pause(schedule, position):
            yield Breach("pinned_start", name, line.name, impossible=True)


def clashes(schedules: Sequence[Schedule]) -> Iterator[Breach]:
    """Each task that takes a tool, a crew or operators when none are free."""
    costing = schedules[0].costing
    for resource in resources_of(schedules):
        for use, others in overloads(resource, 2 * tolerance(costing)):
            names = tuple(costing.tasks[other.tasks[-1]].name for other in others)
            order, line = costing.tasks[use.tasks[0]].name, costing.lines[use.line].name
            yield Breach(resource.rule, order, line, others=names, tool=resource.name)


def soonest_alone(costing: Costing, index: int) -> dict[int, float]:
    """When the task could end on each of its lines, if its batch had the plant to itself and needed no changeover."""
    arrival, ends = -np.inf, {}  # in real hours
    for step in range(costing.route_of(index).start, index + 1):
        lines = {number: costing.lines[number] for number in costing.lines_for(step)}
        ends = {
            number: float(
                max(line.ready[step], line.available_from, line.clock.axis.working(arrival)) + line.hours[step]
            )
            for number, line in lines.items()
        }
        arrival = min(
            line.clock.axis.real(ends[number], ending=True) + line.wait[step] for number, line in lines.items()
        )
    return ends


def _cannot_end_in_time(costing: Costing, index: int) -> bool:
    ends = soonest_alone(costing, index).items()
    return all(end > costing.lines[number].latest[index] + tolerance(costing) for number, end in ends)


def _pinned_in_a_pause(schedule: Schedule, position: int) -> bool:
    """A date alone is kept by the first working time of that day."""
    pin = schedule.tasks[position].pinned_start
    if not isinstance(pin, datetime):
        return False
    start = schedule.steps[position].start
    assert isinstance(start, datetime)
    if pin.time() == time(0):
        return start.date() != pin.date()
    return abs((start - pin).total_seconds()) > 1


def _in_the_way(schedule: Schedule, position: int) -> tuple[str, ...]:
    """The orders that run up to this one with no gap: those with rules of their own if there are any, nearest first."""
    first = int(np.flatnonzero(schedule.opens_block[: position + 1])[-1])
    ahead = schedule.tasks[max(first, position - 50) : position][::-1]
    bound = [task for task in ahead if task.is_held or task.latest_end is not None]
    return tuple(task.name for task in bound or ahead[:1])
