"""The hybrid genetic algorithm's main loop.

It works in rounds. A round breeds a fresh population for one stretch of the best plan, while the rest stays fixed. In
a small book the stretch is everything, and a new round is a restart.
"""

import itertools
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..instance import Indices, Instance, due_date_order
from ..randomness import new_streams
from ..search import DEFAULT_GENERATIONS, Outcome, Parameters, Search, improves
from ..timing import cost_of
from .breeding import Brood
from .crew import Crew
from .population import Population, choose_parents, survivors
from .starts import batched_plan
from .window import LONGEST, window_span

DEFAULT_STALL = 50
STRETCH_LENGTHS = (100, 200)
STRETCH_SHARE = 5  # a stretch's population is this many times smaller
ORDERS_PER_BROOD = 400  # in a large book, a generation is a population's worth of children for each so many orders
GROWTH = 1.5  # of a round's effort, each time that the whole plan has been gone over
DRAWS_PER_START = 3
START_BUDGET = 4000  # orders searched to start a round; the population fills up from there
SPACING = 0.2  # share of links in which survivors differ at first; it falls to none as the round goes on
FIRST_DRAFTS = 200


class Round(NamedTuple):
    first: int
    last: int
    size: int  # of the population
    starts: int
    generations: int  # over which the population is let converge
    patience: int  # generations with no gain that end the round
    keeps_best: bool = True


def stopping_rules(search: Search) -> Parameters:
    """With a time limit, only the rules that were given apply."""
    given = search.parameters
    if search.time_limit:
        return given
    return replace(given, generations=given.generations or DEFAULT_GENERATIONS, stall=given.stall or DEFAULT_STALL)


def run_hybrid(instance: Instance, search: Search) -> Outcome:
    rules = stopping_rules(search)
    with Crew(instance, search) as crew:
        evolution = Evolution(instance, search, crew)
        record, stalled = np.inf, 0
        for generation, mean_cost in enumerate(evolution.generations()):
            search.report(generation, evolution.best_cost, mean_cost)
            stalled = 0 if improves(evolution.best_cost, record) else stalled + 1
            record = evolution.best_cost
            if search.stop() or record <= 0 or generation == rules.generations or stalled == rules.stall:
                break
    return Outcome(evolution.best)


class Evolution:
    def __init__(self, instance: Instance, search: Search, crew: Crew) -> None:
        self.instance, self.search, self.crew = instance, search, crew
        self.count, self.size = len(instance.orders), search.parameters.population
        self.generator = np.random.default_rng(search.seed)
        self.deadline = time.perf_counter() + (search.time_limit or np.inf)
        given = [due_date_order(instance)] + ([] if search.warm_start is None else [search.warm_start])
        self.best = min(given, key=lambda sequence: cost_of(instance, sequence)).copy()
        self.best_cost = cost_of(instance, self.best)

    def generations(self) -> Iterator[float]:
        """Breed until stopped, giving the population's mean cost after each generation."""
        is_small = self.count <= LONGEST
        steps = 1 if is_small else STRETCH_SHARE * self.count // ORDERS_PER_BROOD
        rounds = self._restarts() if is_small else self._sweeps()
        for step, mean_cost in enumerate(itertools.chain.from_iterable(map(self._evolve, rounds))):
            if step % steps == 0 or self.search.stop():
                yield mean_cost

    def _restarts(self) -> Iterator[Round]:
        starts = min(self.size, START_BUDGET // self.count)
        for number in itertools.count():
            generations = min(
                int(max(self.count, 30) * GROWTH ** min(number, 4)), self.search.parameters.generations or 10**9
            )
            yield Round(0, self.count, self.size, starts, generations, 10 + generations // 4, keeps_best=number == 0)

    def _sweeps(self) -> Iterator[Round]:
        """Overlapping stretches from first to last, again and again, with more effort each time."""
        for draft in self._starts(0, self.count, 1, FIRST_DRAFTS):
            self._offer(0, draft, cost_of(self.instance, draft))
        size = max(2, self.size // STRETCH_SHARE)
        for number in itertools.count():
            self._polish_all()
            effort = GROWTH ** min(number, 8)
            first = -int(self.generator.integers(STRETCH_LENGTHS[0] // 2))
            while first < self.count - STRETCH_LENGTHS[0] // 4:
                length = min(int(self.generator.integers(*STRETCH_LENGTHS)), window_span(self.count))
                yield Round(
                    max(first, 0),
                    min(first + length, self.count),
                    size,
                    int(2 * effort),
                    int(5 * effort),
                    int(2.5 * effort),
                )
                first += int(0.8 * length)

    def _polish_all(self) -> None:
        """Local search in the widest windows, whose moves reach further than any stretch, until it gains under 1%."""
        span, before = window_span(self.count), np.inf
        while self.best_cost < 0.99 * before:
            before = self.best_cost
            for first in range(0, self.count - span // 2, span // 2):
                if self.search.stop():
                    return
                stretch = self.best[None, first : first + span].copy()
                self.crew.open(self.best, first, first + stretch.size)
                self._offer(first, stretch[0], self.crew.polish(stretch)[0])

    def _offer(self, first: int, stretch: Indices, cost: float) -> None:
        if improves(cost, self.best_cost):
            self.best[first : first + len(stretch)], self.best_cost = stretch, float(cost)

    def _starts(self, first: int, last: int, wanted: int, draws: int) -> list[Indices]:
        """The cheapest few of many batched plans for the stretch."""
        plan = self.best.copy()
        drawn: list[tuple[float, Indices]] = []
        while len(drawn) < draws and not self.search.stop():
            plan[first:last] = stretch = batched_plan(self.instance, self.best[first:last], self.generator)
            drawn.append((cost_of(self.instance, plan), stretch))
        return [stretch for _cost, stretch in sorted(drawn, key=lambda entry: entry[0])[:wanted]]

    def _evolve(self, round_: Round) -> Iterator[float]:
        first, last, began = round_.first, round_.last, time.perf_counter()
        fresh = self._starts(first, last, round_.starts - round_.keeps_best, DRAWS_PER_START * round_.starts)
        starts = np.array([self.best[first:last]] * (round_.keeps_best or not fresh) + fresh)
        self.crew.open(self.best, first, last)
        population = survivors(starts, self.crew.polish(starts), round_.size, 0)
        record, stalled = np.inf, 0
        for generation in itertools.count():
            self._offer(first, population.sequences[0], population.costs[0])
            finished = population.costs[np.isfinite(population.costs)]
            yield float(finished.mean()) if len(finished) else self.best_cost
            stalled = 0 if improves(population.costs[0], record) else stalled + 1
            record = population.costs[0]
            if stalled >= round_.patience:
                return
            progress = max(
                generation / round_.generations, (time.perf_counter() - began) / max(self.deadline - began, 1e-9)
            )
            population = self._next_generation(population, round_.size, progress)

    def _next_generation(self, population: Population, size: int, progress: float) -> Population:
        length = population.sequences.shape[1]
        parents = choose_parents(self.generator, len(population.costs), size, length)
        brood = Brood(
            population.sequences[parents[:, 0]],
            np.full(size, np.inf),
            parents,
            new_streams(self.generator, size),
            float(self.search.parameters.mutation),
        )
        self.crew.breed(population.sequences, brood)
        spacing = int(SPACING * length * max(0.0, 1 - 1.1 * progress))
        return survivors(
            np.vstack([population.sequences, brood.sequences]), np.append(population.costs, brood.costs), size, spacing
        )
