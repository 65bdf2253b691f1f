"""The solver's timer for drafts in the making: they may leave tasks out, and have limits of their own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.calendar import SAME_TIME, Hours
from ..model.costing import Costing
from ..model.eligibility import Flags
from ..solver.network.records import NONE
from ..solver.network.timer import Timer
from ..solver.problem import Draft, Price


class Clash(NamedTuple):
    """How far a plan overloads its resources: the tools that are taken in mid-run, and the hours of overlap."""

    seized: int = 0
    hours: float = 0.0

    def exceeds(self, other: "Clash") -> bool:
        return self.seized > other.seized or self.hours > other.hours + SAME_TIME


class Soonest(NamedTuple):
    """A draft with every task as early as can be. Arrays are by task, and NaN for one that is left out.

    ends: in the working hours of the task's line.
    starts: in real hours.
    is_as_drafted: False if steps would wait for each other, so that a sequence had to change.
    """

    ends: Hours
    starts: Hours
    clash: Clash
    is_as_drafted: bool


def with_limits(timer: Timer, limits: Sequence[Hours]) -> Timer:
    """The timer with these latest ends, by line and task, in place of the book's promises and pins."""
    ways, way_on = timer.network.ways.copy(), timer.network.way_on
    for number, latest in enumerate(limits):
        allowed = way_on[:, number] != NONE
        ways["latest"][way_on[allowed, number]] = latest[allowed]
    return Timer(timer.network._replace(ways=ways), timer.blank)


class DraftTimer:
    """Times drafts that hold just the `present` tasks. A step that is left out takes no time."""

    def __init__(self, costing: Costing, timer: Timer, present: Flags) -> None:
        self._lines, self._tasks = costing.lines, np.flatnonzero(present)
        self._renumbered = (np.cumsum(present) - 1).astype(np.int32)
        self._timer = timer if present.all() else self._only_present(timer)

    def _only_present(self, timer: Timer) -> Timer:
        network, count = timer.network, len(self._tasks)
        nodes = timer.blank[np.append(self._tasks, np.arange(timer.count, len(timer.blank)))]
        own, batches = nodes[:count], np.cumsum(timer.blank["is_first"])[self._tasks]
        is_last = np.diff(batches, append=-1) != 0
        cut_short, ways = own[is_last & ~own["is_last"]], network.ways
        own["is_first"], own["is_last"] = np.diff(batches, prepend=-1) != 0, is_last
        own["order"] = np.unique(own["order"], return_inverse=True)[1]
        if len(cut_short):  # with no step to wait for, they would wish to end infinitely late
            ways = ways.copy()
            ways["wish"][
                np.concatenate([np.arange(node["first_way"], node["last_way"]) for node in cut_short])
            ] = -np.inf
        rules = network.rules.copy()
        rules["tasks"] = count
        return Timer(network._replace(ways=ways, way_on=network.way_on[self._tasks], rules=rules), nodes)

    def _own(self, draft: Draft) -> Draft:
        turns = None if draft.turns is None else draft.turns[self._tasks]
        return Draft(tuple(self._renumbered[sequence] for sequence in draft.sequences), turns)

    def _by_task(self, values: Hours) -> Hours:
        column = np.full(len(self._renumbered), np.nan)
        column[self._tasks] = values
        return column

    def soonest(self, draft: Draft) -> Soonest:
        if not len(self._tasks):
            return Soonest(self._by_task(np.empty(0)), self._by_task(np.empty(0)), Clash(), True)
        timed = self._timer.soonest(own := self._own(draft))
        nodes, seized = timed.layout.nodes, timed.price.forbidden
        for line, sequence in zip(self._lines, draft.sequences, strict=True) if seized else ():
            seized -= int(line.setups.forbidden[line.links(sequence)].sum())
        is_as_drafted = all((nodes["before"][sequence[1:]] == sequence[:-1]).all() for sequence in own.sequences)
        clash = Clash(seized, float(nodes["clash"].sum()))
        return Soonest(self._by_task(timed.ends), self._by_task(timed.starts), clash, is_as_drafted)

    def latest_ends(self, draft: Draft) -> Hours:
        """How late each task may end, so that neither it nor one that waits for it passes its limit."""
        never = np.full(len(self._tasks), np.inf)
        return self._by_task(self._timer.latest_ends(self._own(draft), never) if len(never) else never)

    def price(self, draft: Draft) -> Price:
        """Enough to rank drafts: it does not try whether a task should be a day later for the sake of others."""
        if not len(self._tasks):
            return Price.sum(())
        return self._timer.settled(self._own(draft)).price
