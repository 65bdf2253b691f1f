"""The genetic algorithm of Peña-Arenas and López-Castro (2016), as published. See docs/method.md."""

from collections.abc import Callable
from functools import partial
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
    scores: Floats  # what is minimised
    costs: Floats  # the same, less any penalty for a broken rule
    wheel: Floats  # the parents' cumulative fitness
    mask: NDArray[np.bool_]
    placed: NDArray[np.bool_]


Pricing = Callable[[Indices, Floats, Floats], None]
"""Fills in the score and the cost of each row of chromosomes."""


def run_paper(instance: Instance, search: Search) -> Outcome:
    """On one line, where a chromosome is the sequence of the orders."""
    count = len(instance.orders)
    return evolve(count, partial(_price, instance, new_scratch(count)), search, work=count)


def evolve(
    count: int, price: Pricing, search: Search, *, work: int, shown: Callable[[Indices], float] | None = None
) -> Outcome:
    """The best permutation of `count` genes. Pricing one takes as long as `work` orders on one line do.

    `shown` gives the cost to report for the best, where that differs from what `price` finds.
    """
    size = search.parameters.population
    rows = 2 * size + 1  # children come in pairs, so an odd population breeds one to spare
    flags = np.empty((2, count), np.bool_)
    pool = Pool(np.empty((rows, count), np.int32), np.full(rows, np.inf), np.empty(rows), np.empty(size), *flags)
    stream = new_streams(np.random.default_rng(search.seed), 1)[0]
    chunk = 2 * max(1, GENES_PER_CHUNK // (2 * work))
    best, stalled = np.inf, 0
    for generation in range((search.parameters.generations or DEFAULT_GENERATIONS) + 1):
        for first in range(size, 2 * size, chunk):
            last = min(first + chunk, 2 * size)
            if generation:
                _breed(pool, first, last, search.parameters.mutation, stream)
            else:
                _randomise(pool, first, last, stream)
            price(pool.sequences[first:last], pool.scores[first:last], pool.costs[first:last])
            if search.stop():
                return Outcome(pool.sequences[np.argmin(pool.scores[: 2 * size])].copy())
        _survive(pool, size)
        stalled = 0 if improves(pool.scores[0], best) else stalled + 1
        best = pool.scores[0]
        search.report(generation, shown(pool.sequences[0]) if shown else best, pool.costs[:size].mean())
        if stalled >= (search.parameters.stall or DEFAULT_STALL):
            return Outcome(pool.sequences[0].copy(), ended="stall")
    return Outcome(pool.sequences[0].copy(), ended="generations")


def _survive(pool: Pool, size: int) -> None:
    """Keep the best of parents and children. Fitness is the generation's worst cost less one's own."""
    survivors = np.argsort(pool.scores[: 2 * size], kind="stable")[:size]
    for column in (pool.sequences, pool.scores, pool.costs):
        column[:size] = column[survivors]
    fitness = pool.scores[size - 1] - pool.scores[:size]
    np.cumsum(fitness if fitness[0] > 0 else np.ones(size), out=pool.wheel)


@kernel
def _price(instance: Instance, scratch: Floats, sequences: Indices, scores: Floats, costs: Floats) -> None:
    for row in range(len(sequences)):
        scores[row] = costs[row] = sequence_cost(instance, sequences[row], scratch)


@kernel
def _randomise(pool: Pool, first: int, last: int, stream: Stream) -> None:
    for row in range(first, last):
        sequence = pool.sequences[row]
        for order in range(len(sequence)):
            sequence[order] = order
        shuffle(stream, sequence)


@kernel
def _breed(pool: Pool, first: int, last: int, mutation: float, stream: Stream) -> None:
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
