"""The threads of one search. Each task writes only its own row, so the thread count cannot change a result."""

import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Self

import numpy as np

from ..instance import Floats, Indices, Instance
from ..search import Search
from .breeding import Bench, Brood, breed, new_bench, polish
from .window import open_window

TASKS_PER_THREAD = 8  # enough to even out the load; each costs a call from Python


class Crew:
    """Work that Stop cuts off is left at infinite cost."""

    def __init__(self, instance: Instance, search: Search) -> None:
        self._instance, self._stop = instance, search.stop
        self._benches = [new_bench(instance) for _ in range(search.threads)]
        self._helpers = ThreadPoolExecutor(max(1, search.threads - 1))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._helpers.shutdown()

    def open(self, sequence: Indices, first: int, last: int) -> None:
        for bench in self._benches:
            open_window(self._instance, bench.window, sequence, first, last, bench.survey.heap)

    def polish(self, stretches: Indices) -> Floats:
        costs = np.full(len(stretches), np.inf)

        def work(bench: Bench, row: int) -> None:
            costs[row] = polish(self._instance, bench, stretches[row])

        self._share(len(stretches), work)
        return costs

    def breed(self, population: Indices, brood: Brood) -> None:
        each = -(-len(brood.costs) // (TASKS_PER_THREAD * len(self._benches)))

        def work(bench: Bench, task: int) -> None:
            row, last = task * each, min((task + 1) * each, len(brood.costs))
            while row < last and not self._stop():
                row = breed(self._instance, bench, population, brood, row, last)

        self._share(-(-len(brood.costs) // each), work)

    def _share(self, tasks: int, work: Callable[[Bench, int], None]) -> None:
        queue = itertools.count()

        def drain(bench: Bench) -> None:
            while (task := next(queue)) < tasks and not self._stop():
                work(bench, task)

        helping = [self._helpers.submit(drain, bench) for bench in self._benches[1:tasks]]
        drain(self._benches[0])
        for helper in helping:
            helper.result()
