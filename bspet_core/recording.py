"""Keeps the record of a search while it runs, and passes its progress on to the caller."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from .model.run import MOST_HISTORY, Generation, Run
from .solver.search import Improvement, Progress

Item = TypeVar("Item")

RECORD_EVERY = 0.1  # seconds between two calls of `on_record`


@dataclass(frozen=True)
class Listeners:
    """`solve`'s callbacks."""

    on_progress: Callable[[Progress], None] | None = None
    on_improvement: Callable[[Improvement], None] | None = None
    on_record: Callable[[Run], None] | None = None


class Thinned(Generic[Item]):
    """An evenly spaced sample of a stream of any length, with its first and last items."""

    def __init__(self, most: int = MOST_HISTORY) -> None:
        self._most, self._stride, self._count = most, 1, 0
        self._kept: list[Item] = []
        self.last: Item | None = None

    def add(self, item: Item) -> None:
        if self._count % self._stride == 0:
            self._kept.append(item)
            if len(self._kept) > self._most:
                self._kept, self._stride = self._kept[::2], 2 * self._stride
        self._count, self.last = self._count + 1, item

    def items(self) -> tuple[Item, ...]:
        if self.last is None or self._kept[-1] is self.last:
            return tuple(self._kept)
        return (*self._kept[: self._most - 1], self.last)


class Recorder:
    """Its methods are a `Search`'s callbacks. `fixed_cost` is that of the frozen orders, which no search sees."""

    def __init__(self, fixed_cost: float, listeners: Listeners) -> None:
        self._fixed_cost, self._listeners = fixed_cost, listeners
        self._history, self._restarts = Thinned[Generation](), Thinned[int]()
        self._is_restarting, self._found_generation, self._found_seconds = False, 0, 0.0
        self._best_cost, self._next_record = math.nan, 0.0
        self.start(Run(""))

    def start(self, run: Run) -> None:
        """Start the clock. `run` is what is known beforehand."""
        self._run, self._started = run, time.perf_counter()

    def _seconds(self) -> float:
        return time.perf_counter() - self._started

    def restarted(self) -> None:
        self._is_restarting = True

    def report(self, generation: int, best: float, mean: float) -> None:
        now = Progress(generation, self._seconds(), self._fixed_cost + float(best), self._fixed_cost + float(mean))
        if (before := self._history.last) and not math.isclose(before.best_cost, now.best_cost, rel_tol=1e-10):
            self._found_generation = generation
        if self._is_restarting and before:
            self._restarts.add(generation)
        self._is_restarting = False
        self._history.add(Generation(*now))
        if self._listeners.on_progress:
            self._listeners.on_progress(now)
        if self._listeners.on_record and now.seconds >= self._next_record:
            self._next_record = now.seconds + RECORD_EVERY
            self._listeners.on_record(self.record())

    def improved(self, cost: float) -> None:
        if cost != self._best_cost:
            self._best_cost, self._found_seconds = cost, self._seconds()
            if self._listeners.on_improvement:
                self._listeners.on_improvement(Improvement(self._found_seconds, self._fixed_cost + float(cost)))

    def record(self) -> Run:
        """The run so far."""
        return replace(
            self._run,
            search_seconds=self._seconds(),
            history=self._history.items(),
            restarts=self._restarts.items(),
            found_generation=self._found_generation,
            found_seconds=self._found_seconds,
        )
