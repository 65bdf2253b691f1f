"""A round: one population, bred for one stretch until it stalls."""

import itertools
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..instance import Records
from ..problem import Price
from ..randomness import new_streams
from ..search import Search
from .breeding import NO_PARENT, Brood
from .crew import Bench, Crew
from .memory import PLAN
from .moves import ROUNDING
from .population import choose_parents, survivors
from .starts import Drafter
from .stretch import Parts, Stretch

DRAWS_PER_START = 3
SPACING = 0.2  # share of links in which survivors differ at first; it falls to none as the round goes on


class Round(NamedTuple):
    size: int  # of the population
    fresh: int  # drafts that it starts from; the population fills up from there
    generations: int  # over which the population is let converge
    patience: int  # generations with no gain that end the round
    keeps_best: bool = True  # whether it also starts from the stretch as it is


def cheapest_drafts(
    stretch: Stretch, wanted: int, draws: int, generator: np.random.Generator, search: Search
) -> list[Parts]:
    if not draws:
        return []
    drafter, pricer = Drafter(stretch, generator), stretch.plant.pricer
    drawn: list[tuple[Price, Parts]] = []
    while len(drawn) < draws and not search.stop():
        parts = drafter.draft()
        drawn.append((Price.sum(itertools.starmap(pricer.price, stretch.changes(parts).items())), parts))
    return [parts for _price, parts in sorted(drawn, key=lambda entry: entry[0])[:wanted]]


def evolve(
    stretch: Stretch, round_: Round, crew: Crew | Bench, generator: np.random.Generator, search: Search, deadline: float
) -> Iterator[Records]:
    """Each generation's population, which is empty if Stop came before its first plan. It converges by `deadline`."""
    began, count = time.perf_counter(), len(stretch.orders)

    def children(plans: Records, parents: Records, population: Records) -> Records:
        plans["cost"] = np.inf
        crew.breed(
            population, Brood(plans, parents, new_streams(generator, len(plans)), float(search.parameters.mutation))
        )
        return plans

    drafts = cheapest_drafts(stretch, round_.fresh, DRAWS_PER_START * round_.fresh, generator, search)
    if round_.keeps_best or not drafts:
        drafts.insert(0, stretch.parts)
    crew.open(stretch)
    starts = stretch.encode(drafts)
    starts = children(starts, np.full((len(starts), 2), NO_PARENT, np.int32), starts)
    population = survivors(starts, count, round_.size, 0)
    record, stalled = np.inf, 0
    for generation in itertools.count():
        yield population
        if not len(population):
            return
        stalled = 0 if population["cost"][0] < record * (1 - ROUNDING) else stalled + 1
        record = population["cost"][0]
        if stalled >= round_.patience or search.stop():
            return
        pool = np.zeros(len(population) + round_.size, PLAN)
        population.take(range(len(population)), out=pool[: len(population)])
        children(pool[len(population) :], choose_parents(generator, len(population), round_.size, count), population)
        progress = max(generation / round_.generations, (time.perf_counter() - began) / max(deadline - began, 1e-9))
        population = survivors(pool, count, round_.size, int(SPACING * count * max(0.0, 1 - 1.1 * progress)))
