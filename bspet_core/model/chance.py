"""How a plan fares when times vary.

Each task's setup and processing time together are multiplied by an independent lognormal factor with mean 1. Sequences
stay. A block starts no earlier than planned, and within it a task starts once the one before has ended and it is
released. It also waits for its batch's previous step, and for whichever task hands it a tool, a crew or operators.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .book import OrderBook
from .calendar import SAME_TIME, Hours
from .costing import LineCosting
from .resources import handovers, resources_of
from .rules import tolerance
from .schedule import Schedule

DEFAULT_VARIATION = 0.15
TRIALS = 4000  # a chance is then good to about 0.01


class Outlook(NamedTuple):
    """`late_orders` and `cost` are expected values.

    `chances` of being on time are by position in the plan, and each step has that of its batch. An order that is
    promised before it is due is on time only if it keeps the promise.
    """

    variation: float
    chances: Hours
    late_orders: float
    cost: float


@cache
def _normal_quantiles() -> Hours:
    return np.array([NormalDist().inv_cdf((trial + 0.5) / TRIALS) for trial in range(TRIALS)])


def variation_of(book: OrderBook) -> float:
    return DEFAULT_VARIATION if book.variation is None else book.variation


class _Wait(NamedTuple):
    """A task waits for the `start` or the `end` of the processing of task `leader`.

    The next step waits until it is `passed on`, after its Wait. `holds_up` is its `setup`, its `processing` or its
    `arrival`.
    """

    leader: int
    moment: str
    holds_up: str


class _Links:
    """What tasks wait for on other lines. A leader's times are kept, in real hours, only until its last follower."""

    def __init__(self, schedules: Sequence[Schedule]) -> None:
        costing = schedules[0].costing
        self._waits: dict[int, list[_Wait]] = defaultdict(list)
        for index in np.flatnonzero(~costing.is_first).tolist():
            self._waits[index].append(_Wait(index - 1, "passed on", "arrival"))
        for resource in resources_of(schedules) if costing.shares_resources else ():
            moment = "start" if resource.rule == "crew" else "end"
            holds_up = "processing" if resource.rule == "operators" else "setup"
            for before, use in handovers(resource, 2 * tolerance(costing)):
                self._waits[use.tasks[0]].append(_Wait(before.tasks[-1], moment, holds_up))
        self._followers = Counter((wait.leader, wait.moment) for waits in self._waits.values() for wait in waits)
        self._times: dict[tuple[int, str], Hours] = {}

    def ready(self, line: LineCosting, index: int, holds_up: str) -> Hours | float:
        """In the line's working hours."""
        ready: Hours | float = -np.inf
        for leader, moment, what in self._waits.get(index, ()):
            if what == holds_up and (leader, moment) in self._times:
                ready = np.maximum(ready, line.clock.axis.working(self._times[leader, moment]))
                self._followers[leader, moment] -= 1
                if not self._followers[leader, moment]:
                    del self._times[leader, moment]
        return ready

    def note(self, line: LineCosting, index: int, starts: Hours, ends: Hours) -> None:
        for moment, times, wait in (("start", starts, 0.0), ("end", ends, 0.0), ("passed on", ends, line.wait[index])):
            if self._followers.get((index, moment)):
                self._times[index, moment] = line.clock.axis.real(times, ending=True) + wait


class _Trials(NamedTuple):
    """One task in every trial, in its line's working hours."""

    schedule: Schedule
    position: int
    ends: Hours
    waiting_hours: Hours | float


def _trials(schedules: Sequence[Schedule], variation: float, seed: int) -> Iterator[_Trials]:
    # Every task draws each quantile once, in a sequence of its own, which leaves less noise than free draws do.
    spread = np.sqrt(np.log1p(variation**2))
    quantiles, generator = np.exp(spread * _normal_quantiles() - spread**2 / 2), np.random.default_rng(seed)
    links, line_ends = _Links(schedules), [np.zeros(TRIALS)] * len(schedules)
    for number, position in _running_order(schedules):
        schedule, factors = schedules[number], generator.permutation(quantiles)
        line, index = schedule.line, int(schedule.sequence[position])
        free = np.maximum(line_ends[number], links.ready(line, index, "setup"))
        if schedule.opens_block[position]:
            free = np.maximum(free, schedule.setup_starts[position])
        arrival = links.ready(line, index, "arrival")
        ready = np.maximum(np.maximum(line.ready[index], arrival), links.ready(line, index, "processing"))
        starts = np.maximum(free + factors * schedule.setup_hours[position], ready)
        line_ends[number] = starts + factors * schedule.hours[position]
        links.note(line, index, starts, line_ends[number])
        yield _Trials(schedule, position, line_ends[number], starts - arrival if np.ndim(arrival) else 0.0)


def _running_order(schedules: Sequence[Schedule]) -> Iterable[tuple[int, int]]:
    """Each task's line and position, after those of all that it waits for."""
    lines = [[(number, at) for at in range(len(schedule.ends))] for number, schedule in enumerate(schedules)]
    if not schedules[0].costing.is_linked:
        return (place for line in lines for place in line)
    starts = [schedule.line.clock.axis.real(schedule.starts).round(6) for schedule in schedules]
    return heapq.merge(*lines, key=lambda place: (starts[place[0]][place[1]], schedules[place[0]].sequence[place[1]]))


def simulated_ends(schedules: Sequence[Schedule], variation: float, seed: int) -> Iterator[tuple[Schedule, int, Hours]]:
    """Each position of each schedule, with its end in every trial, in its line's working hours.

    `variation` is the factor's standard deviation. The same seed gives the same trials. Linked lines take turns.
    """
    return (trials[:3] for trials in _trials(schedules, variation, seed))


def simulate(schedules: Sequence[Schedule], variation: float, seed: int) -> Outlook:
    """What the trials of `simulated_ends` come to."""
    costing = schedules[0].costing
    chances, late_orders = np.ones(len(costing.tasks)), 0.0
    cost = sum(schedule.costs.setup + schedule.costs.running for schedule in schedules)
    late_batches: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(TRIALS, bool))
    for schedule, position, ends, waiting_hours in _trials(schedules, variation, seed):
        line, index, task = schedule.line, schedule.sequence[position], schedule.tasks[position]
        cost += float(line.waiting[index] * np.mean(waiting_hours))
        if not task.is_last:
            continue
        late = ends > line.due[index] + SAME_TIME
        chances[costing.route_of(index)] = 1 - np.count_nonzero(late | (ends > line.latest[index] + SAME_TIME)) / TRIALS
        cost += float(line.holding_cost(index, ends).sum() + line.tardiness_cost(index, ends[late]).sum()) / TRIALS
        if task.batch.is_part:
            late_batches[task.order.name] |= late
        else:
            late_orders += np.count_nonzero(late) / TRIALS
    late_orders += sum(float(late.mean()) for late in late_batches.values())
    by_position = chances[np.concatenate([schedule.sequence for schedule in schedules])]
    return Outlook(variation, by_position, float(late_orders), cost)
