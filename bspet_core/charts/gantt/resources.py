"""The rows of a Gantt chart for each tool, the changeover crews and the operators."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ...language import _, short_number
from ...model.plan import Plan
from ...model.resources import Resource, Use, overloads, resources_of
from ...model.rules import tolerance
from .timeline import Span, Timeline


class Hold(NamedTuple):
    """A line has one of the tools, or one of the crews. Holds that overlap have different `slot`s, counted from 0."""

    since: float
    until: float
    slot: int
    line: str
    tasks: list[str]
    clashes: bool


class Level(NamedTuple):
    since: float
    until: float
    people: float


@dataclass(frozen=True)
class ResourceRow:
    """`kind` is `tool`, `crew` or `operators`. Operators have `levels`, and the others `holds`."""

    kind: str
    name: str
    limit: float
    note: str
    holds: list[Hold]
    levels: list[Level]


def resource_rows(plan: Plan, timeline: Timeline) -> list[ResourceRow]:
    """People first, and then the tools by name. There are none unless lines compete for them."""
    if not plan.costing.shares_resources:
        return []
    rows = [_row(plan, timeline, resource) for resource in resources_of(plan.schedules)]
    return sorted(rows, key=lambda row: (row.kind == "tool", *by_name(row.name)))


def by_name(name: str) -> tuple[int, str]:
    """Sorts M2 before M10."""
    return len(name) if name[-1:].isdigit() else 0, name.casefold()


def _row(plan: Plan, timeline: Timeline, resource: Resource) -> ResourceRow:
    kind, limit, tasks = resource.rule, resource.limit, plan.costing.tasks
    spans = [_span(plan, timeline, kind, use) for use in resource.uses]
    if kind == "operators":
        levels = list(_levels(spans, [use.amount for use in resource.uses]))
        return ResourceRow(kind, _("Operators"), limit, _("at most {count}", count=short_number(limit)), [], levels)
    clashing = {each for use, others in overloads(resource, 2 * tolerance(plan.costing)) for each in (use, *others)}
    holds = [
        Hold(*span, slot, plan.costing.lines[use.line].name, [tasks[at].name for at in use.tasks], use in clashing)
        for use, span, slot in zip(resource.uses, spans, _slots(resource, 2 * tolerance(plan.costing)), strict=True)
    ]
    note = f"× {short_number(limit)}" if limit > 1 else ""
    return ResourceRow(kind, resource.name or _("Changeover crew"), limit, note, holds, [])


def _span(plan: Plan, timeline: Timeline, kind: str, use: Use) -> Span:
    """From its steps' own times, so that it lines up with their bars."""
    first, last = (plan.step(plan.costing.tasks[use.tasks[end]].name) for end in (0, -1))
    if kind == "crew":
        schedule, position = plan.schedules[use.line], plan.places[first.name][1]
        return timeline.span(first.setup_start, schedule.line.clock.moment(schedule.starts[position], ending=True))
    return timeline.span(first.start if kind == "operators" else first.setup_start, last.end)


def _slots(resource: Resource, rounding: float) -> Iterator[int]:
    """Each use takes the lowest slot that is free."""
    taken: list[tuple[float, int]] = []
    free: list[int] = []
    for use in resource.uses:
        while taken and taken[0][0] <= use.start + rounding:
            heapq.heappush(free, heapq.heappop(taken)[1])
        slot = heapq.heappop(free) if free else len(taken)
        heapq.heappush(taken, (use.end, slot))
        yield slot


def _levels(spans: list[Span], amounts: list[float]) -> Iterator[Level]:
    """The people at work between each change and the next. Times that differ only by rounding are one change."""
    changes: dict[float, float] = defaultdict(float)
    for (since, until), amount in zip(spans, amounts, strict=True):
        changes[since] += amount
        changes[until] -= amount
    people = 0.0
    for since, until in pairwise(sorted(place for place, change in changes.items() if change)):
        people = round(people + changes[since], 6)
        if people and until - since > 2 / 3600:
            yield Level(since, until, people)
