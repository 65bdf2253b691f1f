"""The hybrid genetic algorithm on a network.

Each generation, every plan of the population is mutated by a short run of annealing, and the worst then make way for
children of the best. The temperature falls over the run, so the population first roams and then converges. A large plan
is cut into stretches, which are mutated at the same time and joined again.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

from ..hybrid.evolution import stopping_rules
from ..problem import Draft, Solution
from ..search import Search
from .annealing import anneal, new_workspace
from .records import Layout
from .timer import Timer

KNOBS = {
    "single": 0.4,
    "few": 0.1,
    "part": 0.12,
    "otherline": 0.3,
    "reach": 6,
    "always": 0.4,
    "neardue": 0.1,
    "scale": 1,
    "span": 3,
    "snap": 0.7,
    "batch": 0.5,
    "turn": 0.05,
    "trade": 0.3,
    "slack": 1e9,
    "stake": 0,
    "flow": 0.2,
    "kept": 1.0,
}


@dataclass
class Member:
    layout: Layout
    score: float = math.inf


def run_hybrid_on_network(timer: Timer, starts: Sequence[Draft], search: Search) -> Solution:
    rules = stopping_rules(search)
    best = timer.timed(starts[0])
    for start in starts[1:]:
        best = other if (other := timer.timed(start)).price.beats(best.price) else best
    search.improved(best.cost)
    memory, layout, began = new_workspace(timer), best.layout.copy(), time.perf_counter()
    memory.scope.knobs[: len(KNOBS)] = list(KNOBS.values())
    memory.scope.knobs[7], memory.scope.stream[0] = timer.network.ways["hours"].mean(), search.seed
    ended, generation, cost = "", 0, best.cost
    while not ended:
        share = max(
            generation / (rules.generations or math.inf),
            (time.perf_counter() - began) / (search.time_limit or math.inf),
        )
        anneal(
            timer.network,
            layout,
            memory,
            cost / timer.count * 0.5 * 0.02**share,
            min(timer.count * rules.population // 2, 20000),
        )
        if (other := timer.timed(timer.draft_of(layout))).price.beats(best.price):
            best = other
            search.improved(best.cost)
        cost = min(cost, other.cost)
        search.report(generation, best.cost, other.cost)
        ended = "generations" if generation == rules.generations else ""
        generation += 1
        if search.stop():
            break
    return Solution(timer.draft_of(best.layout).sequences, ended=ended, turns=timer.draft_of(best.layout).turns)
