"""A start for a large network: its stages are planned one at a time, each as a plant of parallel lines.

The last stage or the busiest goes first, whichever looks better at a glance. Each later stage then takes its releases
from the one before it, and each earlier stage takes its due times from the one after it. Tools, crews and operators
are left to the network's own search.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from ..hybrid.evolution import run_hybrid
from ..instance import Floats, Indices, Records
from ..pricing import Pricer
from ..problem import Draft, LineProblem, PlantProblem
from ..search import Search, after, any_of
from .timer import Timed, Timer

GLANCE = 0.1  # share of the time in which each order of the stages is tried
STEEPER = 2.0  # a slope stands for whole days better if it is steeper than their mean


def stages_of(timer: Timer, problem: PlantProblem) -> list[Indices]:
    """The free tasks by stage, in running order. A stage is a set of lines that share tasks. None if routes loop."""
    group = np.arange(len(problem.lines))
    for lines in np.unique(np.array([line.allowed for line in problem.lines]).T, axis=0):
        if lines.any():
            group[np.isin(group, group[lines])] = group[lines].min()
    nodes = timer.blank[: timer.count]
    stage = group[timer.network.ways["line"][nodes["first_way"]]]
    graph: dict[int, set[int]] = {number: set() for number in np.unique(stage).tolist()}
    for earlier, later in np.unique(np.column_stack([stage[:-1], stage[1:]])[~nodes["is_last"][:-1]], axis=0).tolist():
        graph[later].add(earlier)
    sorter, levels = TopologicalSorter(graph), []
    try:
        sorter.prepare()
    except CycleError:
        return []
    while sorter.is_active():
        levels.append(ready := sorter.get_ready())
        sorter.done(*ready)
    stages = (problem.orders[np.isin(stage[problem.orders], level)] for level in levels)
    return [tasks for tasks in stages if len(tasks)]


def stage_by_stage(timer: Timer, problem: PlantProblem, start: Timed, search: Search) -> Iterator[Draft]:
    """`problem` is the plant without what links its lines. It gives no plan if the routes loop."""
    if not (stages := stages_of(timer, problem)):
        return
    planner = _Stages(timer, problem, start)
    busiest = max(range(len(stages)), key=lambda number: planner.load(stages[number]))
    orders = [stages[::-1], [*stages[busiest:], *reversed(stages[:busiest])]]
    deadline, order = time.perf_counter() + (search.time_limit or 0.0), orders[0]
    if busiest != len(stages) - 1:
        rules = replace(search.parameters, generations=search.parameters.generations and 1)
        glance = replace(search, parameters=rules, time_limit=search.time_limit and GLANCE * search.time_limit)
        drafts = [_Stages(timer, problem, start).planned(stages, glance) for stages in orders]
        prices = [timer.settled(draft).price for draft in drafts]
        order = orders[chosen := int(prices[1].beats(prices[0]))]
        yield drafts[chosen]
    left = search.time_limit and max(1e-3, deadline - time.perf_counter())
    if not search.stop():
        yield planner.planned(order, replace(search, time_limit=left))


class _Stages:
    """`starts` and `ends` are in real hours, and only those of `planned` tasks are settled."""

    def __init__(self, timer: Timer, problem: PlantProblem, start: Timed) -> None:
        self._network, self._problem, self._nodes = timer.network, problem, timer.blank[: timer.count]
        self.sequences, self.starts = list(timer.draft_of(start.layout).sequences), start.starts.copy()
        ways = timer.network.ways
        self._hours, self._wait = (
            np.minimum.reduceat(ways[name][: -len(problem.lines)], self._nodes["first_way"])
            for name in ("hours", "wait")
        )
        self._first_ways = ways[self._nodes["first_way"]]
        self._ends, self._planned = self.starts + self._hours, self._nodes["is_frozen"].copy()

    def load(self, tasks: Indices) -> float:
        """Processing hours for each hour that its lines have until the last due time."""
        lines = [line for line in self._problem.lines if line.allowed[tasks].any()]
        return float(self._hours[tasks].sum() / max(sum(line.due[tasks].max() for line in lines), 1e-9))

    def planned(self, stages: list[Indices], search: Search) -> Draft:
        """The stages in this order. They share the search's time."""
        deadline = time.perf_counter() + (search.time_limit or 0.0)
        for number, tasks in enumerate(stages):
            share = len(tasks) / sum(map(len, stages[number:]))
            seconds = max(1e-3, share * (deadline - time.perf_counter())) if search.time_limit else None
            self._plan(tasks, replace(search, time_limit=seconds, stop=any_of(after(seconds), search.stop)))
        return Draft(tuple(self.sequences), self.starts)

    def _plan(self, tasks: Indices, search: Search) -> None:
        numbers = [number for number, line in enumerate(self._problem.lines) if line.allowed[tasks].any()]
        arrive, needed, last = self._windows()
        is_last, here = self._nodes["is_last"], np.isin(np.arange(len(arrive)), tasks)
        # Before a step that is not planned yet, finishing early is as dear as the order's own holding.
        holding = np.where(is_last | ~np.roll(self._planned, -1), self._first_ways["holding"][last], 0.0)
        holding += np.where(~is_last & np.roll(self._planned, -1), np.roll(self._first_ways["waiting"], -1), 0.0)
        holding -= np.where(np.roll(self._planned, 1), np.minimum(self._first_ways["waiting"], holding), 0.0)
        tardiness = self._first_ways["tardiness"][last] * (STEEPER if self._network.rules[0]["period"] else 1.0)
        lines = tuple(self._line(number, here, arrive, needed, holding, tardiness) for number in numbers)
        problem = PlantProblem(lines, tasks, self._problem.product, self._problem.late_weight * is_last)
        start = tuple(self.sequences[number][here[self.sequences[number]]] for number in numbers)
        found, pricer = run_hybrid(problem, [start], search).sequences, Pricer(problem)
        assert found is not None
        for place, (number, sequence) in enumerate(zip(numbers, found, strict=True)):
            self.sequences[number] = np.append(self.sequences[number][~here[self.sequences[number]]], sequence)
            ends = pricer.end_times(place, sequence) + self._shift(number)
            self._ends[sequence] = _real(self._spans(number), ends - 1e-6)
            self.starts[sequence] = _real(self._spans(number), ends - lines[place].hours[sequence])
        self._planned[tasks] = True

    def _windows(self) -> tuple[Floats, Floats, Indices]:
        """In real hours: when each task could start, and when it is needed. Also its batch's last task."""
        nodes, count = self._nodes, len(self._nodes)
        arrive, needed, last = np.zeros(count), np.zeros(count), np.arange(count, dtype=np.int32)
        for number in range(len(self._problem.lines)):
            on_line = self._first_ways["line"] == number
            arrive[on_line] = _real(self._spans(number), self._first_ways["ready"][on_line])
            needed[on_line] = _real(self._spans(number), self._first_ways["aim"][on_line] - 1e-6)
        for task in np.flatnonzero(~nodes["is_first"]).tolist():
            end = self._ends[task - 1] if self._planned[task - 1] else arrive[task - 1] + self._hours[task - 1]
            arrive[task] = end + self._wait[task - 1]
        for task in np.flatnonzero(~nodes["is_last"])[::-1].tolist():
            start = self.starts[task + 1] if self._planned[task + 1] else needed[task + 1] - self._hours[task + 1]
            needed[task], last[task] = start - self._wait[task], last[task + 1]
        return arrive, needed, last

    def _line(
        self, number: int, here: NDArray[np.bool_], arrive: Floats, needed: Floats, holding: Floats, tardiness: Floats
    ) -> LineProblem:
        line, spans, shift = self._problem.lines[number], self._spans(number), self._shift(number)
        return replace(
            line,
            allowed=line.allowed & here,
            due=np.where(self._nodes["is_last"], line.due, _working(spans, needed) - shift),
            release=np.where(
                self._nodes["is_first"], line.release, np.fmax(line.release, _working(spans, arrive) - shift)
            ),
            holding=holding,
            tardiness=tardiness,
        )

    def _spans(self, number: int) -> Records:
        head = self._network.ways[number - len(self._problem.lines)]
        return self._network.spans[head["first_span"] : head["last_span"]]

    def _shift(self, number: int) -> float:
        """The working hour from which the line's own problem counts, which is after its frozen work."""
        task = int(self._problem.lines[number].allowed.argmax())
        return float(
            self._network.ways["aim"][self._network.way_on[task, number]] - self._problem.lines[number].due[task]
        )


def _real(spans: Records, hours: Floats) -> Floats:
    span = spans[np.maximum(spans["worked"].searchsorted(hours, "right") - 1, 0)]
    real: Floats = span["opens"] + hours - span["worked"]
    return real


def _working(spans: Records, real: Floats) -> Floats:
    span = spans[np.maximum(spans["opens"].searchsorted(real, "right") - 1, 0)]
    hours: Floats = np.minimum(span["worked"] + real - span["opens"], span["closes"])
    return hours
