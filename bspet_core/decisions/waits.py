"""What a plan's tasks wait for: their previous step, their material, a tool, a changeover crew or operators."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ..language import N_, _
from ..model.calendar import Hours
from ..model.plan import Plan
from ..model.resources import Resource, handovers, resources_of
from ..model.rules import tolerance
from ..model.schedule import Schedule

RESOURCES = ("tool", "crew", "operators")
SHORTEST_WAIT = 1 / 120  # hours
_SENTENCES = {
    "tool": N_("waiting for {tool}, on {line}"),
    "crew": N_("waiting for the changeover crew, on {line}"),
    "operators": N_("waiting for operators, on {line}"),
    "step": N_("waiting for {step}, on {line}"),
    "release": N_("waiting for its material"),
}


class Link(NamedTuple):
    """The task at `follower` cannot start before the one at `leader` lets it. Each is a schedule and a position in it.

    `cause` is `step` or one of RESOURCES, and `tool` is the tool's name.
    """

    leader: tuple[Schedule, int]
    follower: tuple[Schedule, int]
    cause: str
    tool: str = ""

    def _lags(self) -> tuple[float, float, float]:
        """The leader's working hours from its start, then clock hours, then the follower's hours up to its start."""
        (first, at), (second, position) = self.leader, self.follower
        return (
            0.0 if self.cause == "crew" else first.hours[at],
            first.line.wait[first.sequence[at]] if self.cause == "step" else 0.0,
            second.setup_hours[position] if self.cause in ("tool", "crew") else 0.0,
        )

    def soonest_start(self, leader_start: float) -> float:
        """The follower's. Each start is in the working hours of its own line."""
        held, wait, setup = self._lags()
        free = self.leader[0].line.clock.axis.real(leader_start + held, ending=True) + wait
        return float(self.follower[0].line.clock.axis.working(free) + setup)

    def latest_start(self, follower_start: float) -> float:
        """The leader's."""
        held, wait, setup = self._lags()
        needed = self.follower[0].line.clock.axis.real(follower_start - setup) - wait
        return float(self.leader[0].line.clock.axis.working(needed) - held)


def links_of(plan: Plan) -> dict[int, list[Link]]:
    """Under each task's index, the links to its previous step and to the tasks that hand it a resource."""
    costing, links = plan.costing, defaultdict(list)
    if not costing.is_linked:
        return {}
    places = {index: (each, at) for each in plan.schedules for at, index in enumerate(each.sequence.tolist())}
    for resource in resources_of(plan.schedules):
        for before, use in handovers(resource, 2 * tolerance(costing)):
            if before.line != use.line:
                link = Link(places[before.tasks[-1]], places[use.tasks[0]], resource.rule, resource.name)
                links[use.tasks[0]].append(link)
    for index in np.flatnonzero(~costing.is_first).tolist():
        links[index].append(Link(places[index - 1], places[index], "step"))
    return dict(links)


class Wait(NamedTuple):
    """Why a line stands idle before a task.

    cause: `step`, `release` or one of RESOURCES.
    since, until: the gap, in the line's working hours. It ends as the task's changeover begins, and leaves out
        an earlier part in which the resource was free for long enough.
    other, step, line: the name of the task that is waited for, of its step and of its line. Empty for a release.
    tool: the name of the tool that is waited for.
    """

    cause: str
    since: float
    until: float
    other: str = ""
    step: str = ""
    line: str = ""
    tool: str = ""

    @property
    def hours(self) -> float:
        return self.until - self.since

    def sentence(self) -> str:
        """Such as `waiting for M7, on Press 2`."""
        if self.cause == "step" and not self.line:
            return _("waiting for {step}", step=self.step)
        return _(_SENTENCES[self.cause], tool=self.tool, step=self.step, line=self.line)


def waits_of(plan: Plan) -> dict[str, Wait]:
    """Under its name, each task that starts later than its line is free, and as soon as what it waits for allows.

    A task that is later by choice, to be just in time or because it is pinned, has no entry.
    """
    links = links_of(plan)
    resources = {(resource.rule, resource.name): resource for resource in resources_of(plan.schedules)}
    return dict(entry for schedule in plan.schedules for entry in _waits_on(schedule, links, resources))


def _waits_on(
    schedule: Schedule, links: dict[int, list[Link]], resources: dict[tuple[str, str], Resource]
) -> Iterator[tuple[str, Wait]]:
    line, rounding = schedule.line, 4 * tolerance(schedule.costing)
    free_spells = cache(lambda cause, tool: _free_spells(resources[cause, tool], schedule))
    free = np.append(line.available_from, schedule.ends)[:-1]
    for position in np.flatnonzero(schedule.setup_starts - free > SHORTEST_WAIT).tolist():
        index, name = int(schedule.sequence[position]), schedule.tasks[position].name
        gap, start = (float(free[position]), float(schedule.setup_starts[position])), schedule.starts[position]
        if line.release[index] >= start - rounding:
            yield name, Wait("release", *gap)
            continue
        for link in links.get(index, ()):
            leader, at = link.leader
            if link.soonest_start(leader.starts[at]) >= start - rounding:
                other, (since, until) = leader.tasks[at], gap
                if link.cause in RESOURCES:
                    setup, hours = schedule.setup_hours[position], schedule.hours[position]
                    needed = {"tool": setup + hours, "crew": setup, "operators": hours}[link.cause]
                    since = _last_taken(*free_spells(link.cause, link.tool), gap, needed)
                yield name, Wait(link.cause, since, until, other.name, other.step, leader.line.name, link.tool)
                break


def _free_spells(resource: Resource, schedule: Schedule) -> tuple[Hours, Hours]:
    """The starts and ends, in this line's working hours, of the spells in which no other line holds the resource."""
    spans = np.array([(use.start, use.end) for use in resource.uses if use.line != schedule.number])
    taken, released = (schedule.line.clock.axis.working(times) for times in spans.T)
    return np.append(-np.inf, np.maximum.accumulate(released)[:-1]), taken


def _last_taken(starts: Hours, ends: Hours, gap: tuple[float, float], needed: float) -> float:
    """The end of the gap's last free spell of `needed` hours, or the gap's start if it has none."""
    inside = slice(*ends.searchsorted([gap[0], gap[1] - SHORTEST_WAIT]))
    lengths = ends[inside] - np.maximum(starts[inside], gap[0])
    return float(ends[inside][lengths >= needed].max(initial=gap[0]))
