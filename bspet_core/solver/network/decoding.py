"""The published GA on any plant: a chromosome lists the batches, and is made a plan as due-date order is."""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, kernel
from ..instance import Floats, Indices
from ..paper import evolve
from ..problem import Draft, Solution
from ..search import Search
from .flow import Flows
from .ordering import dispatch, lay_out
from .passes import price_parts
from .records import NONE, Layout, Network, Sharing
from .retiming import retimed, retimed_exactly
from .timer import Timer

WORK_PER_GENE = 40  # how much longer a task takes to price than an order on one line


class _Memory(NamedTuple):
    """`tasks` begins with the frozen ones, and `firsts` has the first free task of each batch."""

    layout: Layout
    trial: Layout
    sharing: Sharing
    flows: Flows
    firsts: Indices
    tasks: Indices
    queued: Indices
    turns: Floats
    fronts: Indices
    holders: Indices
    out: Indices


def run_paper_on_network(timer: Timer, start: Draft, search: Search) -> Solution:
    """`start` is only needed for the sequence of the frozen tasks."""
    nodes, count, network = timer.blank[: timer.count], timer.count, timer.network
    frozen = np.concatenate([line[nodes["is_frozen"][line]] for line in start.sequences])
    free = np.flatnonzero(~nodes["is_frozen"])
    batch = np.cumsum(nodes["is_first"])[free]
    firsts = free[np.unique(batch, return_index=True)[1]].astype(np.int32)
    if not len(firsts):
        return Solution(start.sequences, ended="unbeatable", turns=start.turns)
    layout, tasks = timer.laid_out(start), np.append(frozen, free).astype(np.int32)
    whole = (np.empty(shape, np.int32) for shape in ((2, len(start.sequences)), network.tools[-1], len(network.tools)))
    memory = _Memory(
        layout, layout.copy(), timer.sharing, timer.flows, firsts, tasks, tasks.copy(), np.empty(count), *whole
    )

    def draft_of(genes: Indices) -> Draft:
        place = np.argsort(genes)[np.searchsorted(firsts, free, "right") - 1]
        return timer.dispatched(np.append(frozen, free[np.argsort(place, kind="stable")]).astype(np.int32))

    known: dict[bytes, float] = {}

    def true_cost(genes: Indices) -> float:
        if (key := genes.tobytes()) not in known:
            known[key] = timer.timed(draft_of(genes)).cost
        return known[key]

    def price(chromosomes: Indices, scores: Floats, costs: Floats) -> None:
        _price(network, memory, len(frozen), chromosomes, scores, costs)

    found = evolve(len(firsts), price, search, work=WORK_PER_GENE * count, shown=true_cost)
    assert found.sequence is not None
    best = draft_of(found.sequence)
    search.improved(true_cost(found.sequence))
    return Solution(best.sequences, ended=found.ended, turns=best.turns)


@kernel
def _price(network: Network, memory: _Memory, frozen: int, chromosomes: Indices, scores: Floats, costs: Floats) -> None:
    layout, nodes, tasks = memory.layout, memory.layout.nodes, memory.tasks
    for row in range(len(chromosomes)):
        place = frozen
        for gene in chromosomes[row]:
            task = memory.firsts[gene]
            while task != NONE:
                if not nodes[task].is_frozen:
                    tasks[place] = task
                    place += 1
                task = NONE if nodes[task].is_last else task + 1
        dispatch(network, nodes, tasks, memory.turns, memory.fronts[0], memory.holders)
        _queue_by_line(network, memory)
        lay_out(network, layout, memory.queued, memory.turns, memory.fronts, memory.out)
        value, seized = retimed(network, layout, memory.sharing)
        if network.rules[0].has_idle_costs:
            value = retimed_exactly(network, layout, memory.trial, memory.sharing, memory.flows, value, seized)[0]
        scores[row], costs[row] = value, price_parts(network, layout)[4]


@helper
def _queue_by_line(network: Network, memory: _Memory) -> None:
    nodes, place = memory.layout.nodes, 0
    for line in range(network.rules[0].lines):
        for task in memory.tasks:
            if network.ways[nodes[task].way].line == line:
                nodes[task].target, nodes[task].floor = np.nan, network.ways[nodes[task].way].floor
                memory.queued[place] = task
                place += 1
