"""The hybrid genetic algorithm's main loop.

It works in rounds. A round breeds a fresh population for one stretch of the best plan, while the rest stays fixed. In
a small book the stretch is everything, and a new round is a restart.
"""

import itertools
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from statistics import fmean

import numpy as np

from ..instance import Records
from ..pricing import Pricer
from ..problem import PlantProblem, Sequences, Solution
from ..search import DEFAULT_GENERATIONS, Parameters, Search, any_of
from .incumbent import Incumbent, PreparedProblem
from .memory import LONGEST, STRETCH_LINES, Record
from .rounds import Breeder, Round
from .stretch import Stretch
from .sweeps import Sweeps
from .workers import WorkerMemory, Workers

DEFAULT_STALL = 50
ORDERS_PER_BROOD = 400  # in a large book, a generation is a population's worth of children for each so many orders
START_BUDGET = 4000  # orders searched to start a round
MOST_DISPATCHED = 20  # starts of a round on several lines, which are dearer to draft
MOST_WINDOWS = 40  # over all threads; each reserves 35 MB of address space


def stopping_rules(search: Search) -> Parameters:
    """With a time limit, only the rules that were given apply."""
    given = search.parameters
    if search.time_limit:
        return given
    return replace(given, generations=given.generations or DEFAULT_GENERATIONS, stall=given.stall or DEFAULT_STALL)


def run_hybrid(problem: PlantProblem, starts: Sequence[Sequences], search: Search) -> Solution:
    if len(problem.orders) < 2:
        return _without_search(problem, starts, search)
    rules, is_over = stopping_rules(search), threading.Event()
    with ThreadPoolExecutor(search.threads) as helpers:
        evolution = Evolution(
            problem, starts, replace(search, parameters=rules, stop=any_of(is_over.is_set, search.stop)), helpers
        )
        best, gains, stalled, ended = evolution.best, -1, 0, ""
        try:
            for generation, mean_cost in enumerate(evolution.generations()):
                search.report(generation, best.price.cost, mean_cost)
                stalled, gains = 0 if best.gains > gains else stalled + 1, best.gains
                reasons = {
                    "unbeatable": not any(best.price),
                    "generations": generation == rules.generations,
                    "stall": stalled == rules.stall,
                }
                ended = next((reason for reason, holds in reasons.items() if holds), "")
                if ended or search.stop():
                    break
        finally:
            is_over.set()
    return Solution(best.sequences, ended=ended)


def _without_search(problem: PlantProblem, starts: Sequence[Sequences], search: Search) -> Solution:
    """Try the only order, if there is one, on each of its lines."""
    best = Incumbent(Pricer(problem), starts, search.improved)
    for number, line in enumerate(problem.lines):
        if line.allowed.any():
            best.offer(dict.fromkeys(range(len(problem.lines)), problem.orders[:0]) | {number: problem.orders})
    return Solution(best.sequences, ended="unbeatable")


class Evolution:
    def __init__(self, problem: PlantProblem, starts: Sequence[Sequences], search: Search, helpers: Executor) -> None:
        self.deadline = time.perf_counter() + (search.time_limit or np.inf)
        self.plant, self.search, self.helpers = PreparedProblem(problem), search, helpers
        self.best = Incumbent(self.plant.pricer, starts, search.improved)
        self.count, lines = len(problem.orders), len(problem.lines)
        threads = min(search.threads, MOST_WINDOWS // min(lines, STRETCH_LINES))
        self.memories = [WorkerMemory(lines, search.stop) for _ in range(threads)]
        self._true_costs: dict[float, float] = {}

    def generations(self) -> Iterator[float]:
        """Breed until stopped, giving the population's mean cost after each generation."""
        is_small = self.count <= LONGEST and self.plant.allowed.any(axis=1).sum() <= STRETCH_LINES
        return self._restarts() if is_small else self._sweeps()

    def _restarts(self) -> Iterator[float]:
        given, workers = self.search.parameters, Workers(self.memories, self.helpers)
        breeder = Breeder(workers, np.random.default_rng(self.search.seed), self.search, self.deadline, self.best.offer)
        starts = min(given.population, START_BUDGET // self.count)
        if len(self.plant.allowed) > 1:
            starts = min(starts, MOST_DISPATCHED)
        for number in itertools.count():
            generations = min(max(self.count, 30) * 4 ** min(number, 2), given.generations or 10**9)
            is_thrifty = number % 2 == 1 and self.best.price.late_weight > 0
            keeps_best = number == 0 or is_thrifty
            round_ = Round(
                size=given.population,
                fresh=starts - keeps_best,
                generations=generations,
                patience=10 + generations // 4,
                keeps_best=keeps_best,
                is_thrifty=is_thrifty,
            )
            if number:
                self.search.restarted()
            stretch = Stretch.whole(self.plant, self.best.sequences)
            for population in breeder.evolve(stretch, round_):
                if len(population):
                    self.best.offer(stretch.changes(stretch.decode(population[0])))
                yield self._mean_cost(stretch, population)

    def _sweeps(self) -> Iterator[float]:
        sweeps = Sweeps(self.plant, self.best, self.memories, self.helpers, self.search, self.deadline)
        brood, owed = self.search.parameters.population * max(1.0, self.count / ORDERS_PER_BROOD), 0.0
        for stretch, population, made in sweeps.rounds():
            owed -= made
            if self.search.stop():
                sweeps.finish()
                yield self.best.price.cost
            while owed <= 0:
                owed += brood
                self._true_costs = {}
                yield self._mean_cost(stretch, population)

    def _mean_cost(self, stretch: Stretch, population: Records) -> float:
        """With no penalty, and with what lies outside the stretch."""
        if not len(population):
            return self.best.price.cost
        costs = population["cost"].tolist()
        if not any(self.plant.penalties):
            return self._true_cost(stretch, population[0]) + (fmean(costs) - costs[0])
        known = self._true_costs
        self._true_costs = {
            cost: known.get(cost) or self._true_cost(stretch, plan)
            for cost, plan in zip(costs, population, strict=True)
        }
        return fmean(self._true_costs[cost] for cost in costs)

    def _true_cost(self, stretch: Stretch, plan: Record) -> float:
        return self.best.price_with(stretch.changes(stretch.decode(plan))).cost
