"""The genetic algorithm of Peña-Arenas and López-Castro (2016), as published. See docs/method.md."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .compiling import helper, kernel
from .instance import Floats, Indices, Instance
from .randomness import Stream, below, new_streams, shuffle, uniform
from .search import DEFAULT_GENERATIONS, Outcome, Search, improves
from .timing import new_scratch, sequence_cost

DEFAULT_STALL = 10
GENES_PER_CHUNK = 1_000_000  # about 50 ms of work between two looks at the stop rule


class Pool(NamedTuple):
    """Parents in the first rows, cheapest first; then their children."""

    sequences: Indices
    costs: Floats
    wheel: Floats  # the parents' cumulative fitness
    mask: NDArray[np.bool_]
    placed: NDArray[np.bool_]
    scratch: Floats


def run_paper(instance: Instance, search: Search) -> Outcome:
    size, count = search.parameters.population, len(instance.orders)
    rows = 2 * size + 1  # children come in pairs, so an odd population breeds one to spare
    flags = np.empty((2, count), np.bool_)
    pool = Pool(
        np.empty((rows, count), np.int32), np.full(rows, np.inf), np.empty(size), flags[0], flags[1], new_scratch(count)
    )
    stream = new_streams(np.random.default_rng(search.seed), 1)[0]
    chunk = 2 * max(1, GENES_PER_CHUNK // (2 * count))
    best, stalled = np.inf, 0
    for generation in range((search.parameters.generations or DEFAULT_GENERATIONS) + 1):
        for first in range(size, 2 * size, chunk):
            last = min(first + chunk, 2 * size)
            if generation:
                _breed(instance, pool, first, last, search.parameters.mutation, stream)
            else:
                _randomise(instance, pool, first, last, stream)
            if search.stop():
                return Outcome(pool.sequences[np.argmin(pool.costs[: 2 * size])].copy())
        _survive(pool, size)
        stalled = 0 if improves(pool.costs[0], best) else stalled + 1
        best = pool.costs[0]
        search.report(generation, best, pool.costs[:size].mean())
        if stalled >= (search.parameters.stall or DEFAULT_STALL):
            return Outcome(pool.sequences[0].copy(), ended="stall")
    return Outcome(pool.sequences[0].copy(), ended="generations")


def _survive(pool: Pool, size: int) -> None:
    """Keep the best of parents and children. Fitness is the generation's worst cost less one's own."""
    survivors = np.argsort(pool.costs[: 2 * size], kind="stable")[:size]
    pool.sequences[:size], pool.costs[:size] = pool.sequences[survivors], pool.costs[survivors]
    fitness = pool.costs[size - 1] - pool.costs[:size]
    np.cumsum(fitness if fitness[0] > 0 else np.ones(size), out=pool.wheel)


@kernel
def _randomise(instance: Instance, pool: Pool, first: int, last: int, stream: Stream) -> None:
    for row in range(first, last):
        sequence = pool.sequences[row]
        for order in range(len(sequence)):
            sequence[order] = order
        shuffle(stream, sequence)
        pool.costs[row] = sequence_cost(instance, sequence, pool.scratch)


@kernel
def _breed(instance: Instance, pool: Pool, first: int, last: int, mutation: float, stream: Stream) -> None:
    count = len(pool.mask)
    for row in range(first, last, 2):
        mother, father = pool.sequences[_spin(pool.wheel, stream)], pool.sequences[_spin(pool.wheel, stream)]
        for position in range(count):
            pool.mask[position] = uniform(stream) < 0.5
        for twin in range(2):
            child = pool.sequences[row + twin]
            keeper, filler = (father, mother) if twin else (mother, father)
            uniform_order_crossover(keeper, filler, pool.mask, twin == 1, child, pool.placed)
            if uniform(stream) < mutation and count > 1:
                one = below(stream, count)
                other = (one + 1 + below(stream, count - 1)) % count
                child[one], child[other] = child[other], child[one]
            pool.costs[row + twin] = sequence_cost(instance, child, pool.scratch)


@helper
def _spin(wheel: Floats, stream: Stream) -> int:
    """Roulette: the first parent whose cumulative fitness passes a uniform draw."""
    ball, low, high = uniform(stream) * wheel[-1], 0, len(wheel) - 1
    while low < high:
        middle = (low + high) // 2
        if wheel[middle] > ball:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def uniform_order_crossover(
    keeper: Indices, filler: Indices, mask: NDArray[np.bool_], keep: bool, child: Indices, placed: NDArray[np.bool_]
) -> None:
    """Keep `keeper`'s genes where the mask equals `keep`, and fill the gaps with the rest in `filler`'s order."""
    for position in range(len(child)):
        placed[keeper[position]] = mask[position] == keep
    source = 0
    for position in range(len(child)):
        if mask[position] == keep:
            child[position] = keeper[position]
        else:
            while placed[filler[source]]:
                source += 1
            child[position] = filler[source]
            source += 1
