"""The on-time goal where orders are made in batches, and an order is late once if any of its batches is.

A search counts each late batch on its own. So it is run in stages, each of which sees the batches differently, and
the plan that is best by whole orders is kept.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .instance import Floats
from .pricing import SAME_TIME, Pricer
from .problem import PlantProblem, Price, Sequences, Solution
from .search import DEFAULT_GENERATIONS, Search, after, any_of

STAGES = 4

Method = Callable[[PlantProblem, Sequence[Sequences], Search], Solution]


def by_whole_orders(method: Method, problem: PlantProblem, starts: Sequence[Sequences], search: Search) -> Solution:
    if problem.whole is None:
        return method(problem, starts, search)
    best = _Best(problem, starts, search)
    stages = _Stages(method, search, best)

    def weighted(weights: Floats, start: Sequences) -> Sequences:
        return best.offer(stages.run(replace(problem, late_weight=weights), [best.sequences, start]))

    # Kept together, an order's batches count exactly once, but cannot share lines or fill gaps.
    joined = _Joined(problem)
    found = best.offer(joined.parted(stages.run(joined.problem, [joined.together(best.sequences)])))
    # With a share of the weight each they can, but some orders end partly late. The next stage tries to save those.
    found = weighted(problem.late_weight / best.batches, found)
    found = weighted(best.giving_up(best.late_batches(found) == best.batches), found)
    # What is still late is made where it costs least.
    weighted(best.giving_up(best.late_batches(best.sequences) > 0), found)
    return Solution(best.sequences, ended="stall" if stages.ended == "unbeatable" and any(best.price) else stages.ended)


class _Best:
    """The best plan so far by whole orders. `batches` is, for each batch, how many its order has."""

    def __init__(self, problem: PlantProblem, starts: Sequence[Sequences], search: Search) -> None:
        assert problem.whole is not None
        self._problem, self._whole, self._pricer, self._search = problem, problem.whole, Pricer(problem), search
        self.batches = np.bincount(self._whole)[self._whole]
        self.sequences, self.price = starts[0], self._price(starts[0])
        search.improved(self.price.cost)
        for start in starts[1:]:
            self.offer(start)

    def offer(self, sequences: Sequences) -> Sequences:
        if (price := self._price(sequences)).beats(self.price):
            self.sequences, self.price = sequences, price
            self._search.improved(price.cost)
        return sequences

    def late_batches(self, sequences: Sequences) -> Floats:
        """For each batch, how many of its order's are late."""
        late = np.zeros(len(self._whole))
        for number, (line, sequence) in enumerate(zip(self._problem.lines, sequences, strict=True)):
            late[sequence] = self._pricer.soonest_ends(number, sequence) > line.due[sequence] + SAME_TIME
        return np.bincount(self._whole, late).astype(float)[self._whole]

    def giving_up(self, lost: NDArray[np.bool_]) -> Floats:
        """Weights by which these batches count for nothing, and any other for its whole order."""
        return np.where(lost & (self.batches > 1), 0.0, self._problem.late_weight)

    def _price(self, sequences: Sequences) -> Price:
        late_weight = (self._problem.late_weight / self.batches)[self.late_batches(sequences) > 0].sum()
        return self._pricer.total(sequences)._replace(late_weight=float(late_weight))


class _Stages:
    """Runs the searches, which share the time and the generations equally and report as one."""

    def __init__(self, method: Method, search: Search, best: _Best) -> None:
        self._method, self._search, self._best = method, search, best
        self._deadline = time.perf_counter() + (search.time_limit or 0.0)
        self._generations = search.parameters.generations or (None if search.time_limit else DEFAULT_GENERATIONS)
        self._left, self._reported, self.ended = STAGES, -1, ""

    def run(self, problem: PlantProblem, starts: Sequence[Sequences]) -> Sequences:
        search = self._search
        if search.stop():
            self.ended = ""
            return starts[0]
        seconds = max(1e-3, (self._deadline - time.perf_counter()) / self._left) if search.time_limit else None
        generations = self._generations and max(1, self._generations // STAGES)
        stage = replace(
            search,
            parameters=replace(search.parameters, generations=generations),
            time_limit=seconds,
            stop=any_of(after(seconds), search.stop),
            report=self._report,
            improved=lambda _cost: None,
        )
        found = self._method(problem, starts, stage)
        assert found.sequences is not None
        self._left, self.ended = self._left - 1, found.ended
        return found.sequences

    def _report(self, _generation: int, _best_cost: float, mean_cost: float) -> None:
        if self._reported != self._generations:
            self._reported += 1
            self._search.report(self._reported, self._best.price.cost, mean_cost)


class _Joined:
    """The problem in which an order's batches run as one, under the number of the first. A pinned one stays apart."""

    def __init__(self, problem: PlantProblem) -> None:
        rules = [column for line in problem.lines for column in (line.allowed, line.release, line.latest)]
        kinds = np.column_stack([np.asarray(problem.whole), *rules])
        _kinds, first, kind = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
        self._first = first[kind.ravel()]
        self._size = size = np.bincount(self._first, minlength=len(kinds))
        lines = tuple(
            replace(
                line,
                allowed=line.allowed & (size > 0),
                **{name: getattr(line, name) * size for name in ("hours", "holding", "tardiness", "running")},
            )
            for line in problem.lines
        )
        self.problem = replace(problem, lines=lines, orders=problem.orders[size[problem.orders] > 0])

    def together(self, sequences: Sequences) -> Sequences:
        return tuple(sequence[self._size[sequence] > 0] for sequence in sequences)

    def parted(self, sequences: Sequences) -> Sequences:
        batches = np.split(np.argsort(self._first, kind="stable"), np.cumsum(self._size))
        return tuple(
            np.array([batch for first in sequence for batch in batches[first]], np.int32) for sequence in sequences
        )
