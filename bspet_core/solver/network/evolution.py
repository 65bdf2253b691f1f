"""The hybrid genetic algorithm on a network.

Each generation, every plan of the population is mutated by a short run of annealing, and the weakest then make way for
children of the strongest. The temperature falls over the run, so the population first roams and then converges. A large
plan is cut into stretches, which are mutated at the same time and joined again.
"""

import itertools
import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from ..hybrid.evolution import stopping_rules
from ..problem import Draft, PlantProblem, Solution
from ..search import Parameters, Search, after, any_of, improves
from .passes import price_parts
from .population import Breeder, Member
from .stages import stage_by_stage
from .timer import Timed, Timer

USUAL_MUTATION = Parameters().mutation
MOST_MOVES_PER_CHILD = 1000
SETTLING = 0.04  # the last share of the run, in which only gains are kept
SEED_GENERATIONS = 12  # of each stage, where no time limit says how long
HOTTEST, COLDEST = 3.0, 0.12  # temperatures at the usual mutation, in tasks' cost
MOVES_TO_CONVERGE = 25_000  # for each task; a run keeps as many plans as it can give so many
MOVES_TO_MELT = 5000  # for each task; a run with fewer begins cooler, so as not to spoil a good start
WARM, WARM_SHARE = 0.6, 0.25  # a run that can afford to melt its start first tries it so cool, for so long
FEWEST_BY_STAGE = 80  # tasks
FEWEST_IN_STRETCHES, TASKS_PER_STRETCH, MOST_STRETCHES = 240, 500, 8


def starts_by_stage(tasks: int) -> bool:
    """Whether a network is so large that its search starts from `stage_by_stage`."""
    return tasks >= FEWEST_BY_STAGE


def run_hybrid_on_network(timer: Timer, problem: PlantProblem, starts: Sequence[Draft], search: Search) -> Solution:
    """`problem` is the same plant without what links its lines."""
    began, first = time.perf_counter(), timer.timed(starts[0])
    search = replace(search, parameters=stopping_rules(search))
    if search.time_limit:  # timing the result exactly takes as long as timing the start did
        left = max(search.time_limit - 2.5 * (time.perf_counter() - began), 1e-3)
        search = replace(search, time_limit=left, stop=any_of(search.stop, after(left)))
    with ThreadPoolExecutor(search.threads) as helpers:
        evolution = Evolution(timer, Breeder(timer, search.threads, helpers, search.seed, search.stop), search)
        evolution.start(problem, starts, first)
        rules, stalled, ended = search.parameters, 0, ""
        for generation in itertools.count():
            stalled = 0 if evolution.breed(generation) else stalled + 1
            reasons = {
                "unbeatable": evolution.champion.score <= 0,
                "generations": generation == rules.generations,
                "stall": stalled == rules.stall,
            }
            ended = next((reason for reason, holds in reasons.items() if holds), "")
            if is_over := bool(ended or search.stop()):
                evolution.finish()
            search.report(generation, evolution.best_cost, evolution.mean_cost())
            if is_over:
                break
    return Solution(evolution.best_draft.sequences, ended=ended, turns=evolution.best_draft.turns)


class Round(NamedTuple):
    """A share of the run, from `begins` to `ends`, over which the population cools from `heat` tasks' cost."""

    begins: float
    ends: float
    heat: float


class Evolution:
    """`champion` is the best plan by the search's quick timing, and `best` by the exact one."""

    best: Timed
    best_draft: Draft
    champion: Member

    def __init__(self, timer: Timer, breeder: Breeder, search: Search) -> None:
        self.timer, self.breeder, self.search = timer, breeder, search
        self.deadline = time.perf_counter() + (search.time_limit or math.inf)
        self.moves = search.parameters.population * min(2 * timer.count, MOST_MOVES_PER_CHILD)  # of a generation
        self.members: list[Member] = []
        self._is_hot = False
        self.best_cost, self._least_mean, self._coldness, self._began = math.inf, math.inf, 0.0, 0.0
        self._stretches, self._rounds = 1, [Round(0.0, 1.0, HOTTEST)]
        if timer.count >= FEWEST_IN_STRETCHES:
            self._stretches = min(max(2, timer.count // TASKS_PER_STRETCH), MOST_STRETCHES)

    def start(self, problem: PlantProblem, starts: Sequence[Draft], first: Timed) -> None:
        """`first` is the first of `starts`, timed."""
        self.best, self.best_draft = first, starts[0]
        self._note(self.best.cost)
        for draft in starts[1:]:
            self._offer(draft)
        if starts_by_stage(self.timer.count) and not self.search.stop():
            for draft in stage_by_stage(self.timer, problem, self.best, self._search_of_stages()):
                self._offer(draft)
        self._has_good_start = self.best is not first or len(starts) > 1
        self.champion = self.breeder.member(self.best.layout.copy())
        self.members = [self.breeder.member(self.best.layout.copy()) for _ in range(2 if self._stretches == 1 else 1)]

    def _search_of_stages(self) -> Search:
        """The larger the plant, the more of the time is better spent there."""
        search, share = self.search, min(0.75, 0.25 * (self.timer.count / 400) ** 0.6)
        generations = search.parameters.generations and min(SEED_GENERATIONS, search.parameters.generations)
        rules = replace(search.parameters, generations=generations, stall=None)
        return Search(
            rules, search.seed, search.threads, search.time_limit and share * search.time_limit, stop=search.stop
        )

    def breed(self, generation: int) -> bool:
        """Returns whether the best plan, or the population's mean, is better than ever before."""
        self.breeder.unit = self._unit()
        if generation:
            temperature = self._temperature(generation)
            self._is_hot = temperature > 0
            self.breeder.mutate(self.members, temperature, self.moves, self._stretches)
            coldness = 1 / temperature if temperature else 1e9 / self.breeder.unit + self._coldness
            self.breeder.select(self.members, max(0.0, coldness - (self._coldness or coldness)))
            self._coldness = coldness
        else:
            self._settle_and_fill()
        mean, leader = fmean(member.score for member in self.members), min(self.members, key=_score)
        is_gain, self._least_mean = improves(mean, self._least_mean), min(mean, self._least_mean)
        if generation == 0:
            self._least_mean = math.inf
        if improves(leader.score, self.champion.score):
            self.champion = Member(leader.layout.copy(), leader.score)
            self._note(self._true_cost(leader))
            return True
        return is_gain

    def _settle_and_fill(self) -> None:
        """Generation 0 keeps only gains. Its pace says how many plans the run can afford, and how hot it can start."""
        began, rules = time.perf_counter(), self.search.parameters
        self.breeder.mutate(self.members, 0.0, self.moves, self._stretches)
        self._began = time.perf_counter()
        generations = min(rules.generations or math.inf, (self.deadline - self._began) / (self._began - began))
        effort = generations * self.moves / self.timer.count
        if self._stretches == 1:
            size = int(min(max(effort / MOVES_TO_CONVERGE, 2), rules.population))
            self.members = [Member((parent := self.members[at % 2]).layout.copy(), parent.score) for at in range(size)]
        if effort >= 2 * MOVES_TO_MELT and self._has_good_start:
            self._rounds = [Round(0.0, WARM_SHARE, WARM), Round(WARM_SHARE, 1.0, HOTTEST)]
        elif self._has_good_start:
            self._rounds = [Round(0.0, 1.0, max(COLDEST, HOTTEST * min(1.0, effort / MOVES_TO_MELT)))]

    def _temperature(self, generation: int) -> float:
        """Also begins the next round when it is due."""
        by_time = (time.perf_counter() - self._began) / max(self.deadline - self._began, 1e-9)
        progress = max(generation / (self.search.parameters.generations or math.inf), by_time)
        if progress > self._rounds[0].ends and len(self._rounds) > 1:
            del self._rounds[0]
            self._coldness, self._least_mean = 0.0, math.inf
            self.search.restarted()
        begins, ends, heat = self._rounds[0]
        if (cooled := (progress - begins) / (ends - begins) / (1 - SETTLING)) >= 1:
            return 0.0
        return float(
            heat * (COLDEST / heat) ** cooled * self.breeder.unit * self.search.parameters.mutation / USUAL_MUTATION
        )

    def _unit(self) -> float:
        """What a task costs in the best plan, beyond what no plan can avoid."""
        avoidable = self._true_cost(self.champion) - self.timer.least_cost
        return max(avoidable / self.timer.count, self.timer.least_unit)

    def finish(self) -> None:
        """A run that ends while it is hot has not settled yet."""
        if self._is_hot:
            leader = min(self.members, key=_score)
            self.breeder.settle(leader, min(self.moves, 20_000))
            self.champion = min(self.champion, leader, key=_score)
        self._offer(self.timer.draft_of(self.champion.layout))
        self._note(self.best.cost)

    def mean_cost(self) -> float:
        return fmean(map(self._true_cost, self.members))

    def _true_cost(self, member: Member) -> float:
        return price_parts(self.timer.network, member.layout)[4]

    def _offer(self, draft: Draft) -> None:
        if (timed := self.timer.timed(draft)).price.beats(self.best.price):
            self.best, self.best_draft = timed, draft
            self._note(timed.cost)

    def _note(self, cost: float) -> None:
        if not math.isclose(cost, self.best_cost, rel_tol=1e-12):
            self.best_cost = cost
            self.search.improved(cost)


def _score(member: Member) -> float:
    return member.score
