"""Tools, changeover crews and operators. Each is a thing with a count, which a plan holds over spans of time."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .calendar import SAME_TIME, Hours
from .costing import NO_TOOL
from .schedule import Schedule

ROUNDING = 1e-9  # of an amount


class Use(NamedTuple):
    """From `start` to `end`, in real hours, `tasks` on line number `line` hold `amount` of a resource.

    A tool is held by a run of tasks, from the changeover before the first. A crew is held by one task's changeover, and
    operators by its processing.
    """

    start: float
    end: float
    amount: float
    line: int
    tasks: tuple[int, ...]


class Resource(NamedTuple):
    """`rule` is `tool`, `crew` or `operators`, and `name` is a tool's. `uses` are in the order in which they start."""

    rule: str
    name: str
    limit: float
    uses: list[Use]


def resources_of(schedules: Sequence[Schedule]) -> list[Resource]:
    """Each tool, and then the crews and the operators if the book limits them."""
    costing = schedules[0].costing
    book = costing.book
    tools = [Resource("tool", name, count, []) for name, count in costing.tools.items()]
    crews, operators = Resource("crew", "", book.crews or 0, []), Resource("operators", "", book.operators or 0, [])
    limited = [*tools, *([crews] if book.crews else []), *([operators] if book.operators is not None else [])]
    for schedule in schedules if limited else ():
        line, tasks, number = schedule.line, schedule.sequence.tolist(), schedule.number
        axis = line.clock.axis
        opens, starts = axis.real(schedule.setup_starts).tolist(), axis.real(schedule.starts).tolist()
        set_up, ends = (axis.real(times, ending=True).tolist() for times in (schedule.starts, schedule.ends))
        for tool, run in groupby(range(len(tasks)), line.tool[schedule.sequence].tolist().__getitem__):
            if tool != NO_TOOL:
                positions = list(run)
                held = tuple(tasks[position] for position in positions)
                tools[tool].uses.append(Use(opens[positions[0]], ends[positions[-1]], 1.0, number, held))
        for at in np.flatnonzero(schedule.setup_hours > SAME_TIME).tolist():
            crews.uses.append(Use(opens[at], set_up[at], 1.0, number, (tasks[at],)))
        for at in np.flatnonzero(line.operators[schedule.sequence] * (schedule.hours > SAME_TIME)).tolist():
            operators.uses.append(Use(starts[at], ends[at], float(line.operators[tasks[at]]), number, (tasks[at],)))
    return [resource._replace(uses=sorted(resource.uses)) for resource in limited]


def turns_of(schedules: Sequence[Schedule], rounding: float = 0.0) -> Hours:
    """Each task's start in real hours, which keeps its turn when a plan is timed again. It may be `rounding` off.

    A changeover that ends with its shift frees the crew for the night. If another line then uses the crew, the task
    has its turn at closing time, though its processing starts the next morning.
    """
    costing = schedules[0].costing
    starts, closings, changes_over = np.zeros((3, len(costing.tasks)))
    for schedule in schedules:
        tasks, axis = schedule.sequence, schedule.line.clock.axis
        starts[tasks] = axis.real(schedule.starts + rounding)
        closings[tasks] = axis.real(schedule.starts - rounding, ending=True) + 2 * rounding
        changes_over[tasks] = schedule.setup_hours > 0 if costing.book.crews else False
    others = np.sort(starts[changes_over > 0])
    is_passed = others.searchsorted(starts + 10 * SAME_TIME) - others.searchsorted(closings + 10 * SAME_TIME) > 1
    return np.where(is_passed & (changes_over > 0), closings, starts)


def overloads(resource: Resource, rounding: float) -> Iterator[tuple[Use, list[Use]]]:
    """Each use that takes the resource over its limit, with the others that hold it then."""
    holding: list[tuple[float, Use]] = []
    for use in resource.uses:
        while holding and holding[0][0] <= use.start + rounding:
            heapq.heappop(holding)
        if use.end - use.start > rounding:
            if use.amount + sum(other.amount for _end, other in holding) > resource.limit + ROUNDING:
                yield use, sorted(other for _end, other in holding)
            heapq.heappush(holding, (use.end, use))


def handovers(resource: Resource, rounding: float) -> Iterator[tuple[Use, Use]]:
    """Each use with one that it takes over from. What has been free for longest is taken first."""
    free: list[tuple[float, float, Use | None]] = [(-np.inf, resource.limit, None)]
    for use in resource.uses:
        needed = use.amount
        while needed > ROUNDING and free and free[0][0] <= use.start + rounding:
            since, amount, before = free.pop(0)
            if amount > needed + ROUNDING:
                free.insert(0, (since, amount - needed, before))
            needed -= amount
            if before:
                yield before, use
        free.append((use.end, use.amount - max(needed, 0.0), use))
        free.sort(key=lambda entry: entry[0])
