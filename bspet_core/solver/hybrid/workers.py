"""The threads of one search. Each task writes only its own rows, so the thread count cannot change a result."""

import itertools
from concurrent.futures import Executor

import numpy as np

from ..instance import Records
from ..search import Stop
from .breeding import Brood, breed
from .memory import NOTES, STRETCH_LINES, new_windows
from .stretch import Stretch

TASKS_PER_THREAD = 8  # enough to even out the load; each costs a call from Python


class WorkerMemory:
    """One thread's working memory, for a problem with so many lines."""

    def __init__(self, lines: int, stop: Stop) -> None:
        self._all_windows, self._notebook = new_windows(min(lines, STRETCH_LINES)), np.zeros(1, NOTES)
        self._windows, self._several, self._stop = self._all_windows, lines > 1 or None, stop

    def open(self, stretch: Stretch, *, thrifty: bool) -> None:
        self._windows, self._notebook["count"] = self._all_windows[: len(stretch.lines)], len(stretch.orders)
        stretch.load(self._windows, thrifty=thrifty)

    def breed(self, population: Records, brood: Brood, rows: range | None = None) -> None:
        """Children that Stop cuts off are left as they were."""
        rows = rows or range(len(brood.children))
        row = rows.start
        while row < rows.stop and not self._stop():
            row = breed(self._windows, self._notebook, population, brood, row, rows.stop, self._several)


class Workers:
    """Several threads, each with its own memory, that share one population's work."""

    def __init__(self, memories: list[WorkerMemory], helpers: Executor) -> None:
        self._memories, self._helpers = memories, helpers

    def open(self, stretch: Stretch, *, thrifty: bool) -> None:
        for worker in self._memories:
            worker.open(stretch, thrifty=thrifty)

    def breed(self, population: Records, brood: Brood) -> None:
        rows, tasks = range(len(brood.children)), itertools.count()
        each = -(-len(rows) // (TASKS_PER_THREAD * len(self._memories)))

        def drain(worker: WorkerMemory) -> None:
            while (first := each * next(tasks)) < len(rows):
                worker.breed(population, brood, rows[first : first + each])

        helping = [self._helpers.submit(drain, worker) for worker in self._memories[1 : len(rows)]]
        drain(self._memories[0])
        for helper in helping:
            helper.result()
