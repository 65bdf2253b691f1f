"""Shifting single tasks, which finishes a timing where pauses keep the flow from being exact."""

import numpy as np

from ..compiling import helper, kernel
from ..instance import Floats, Records
from .clocks import needed_by, passed_on, period_end, real_end, real_start, working
from .passes import due_cost, handed_at, latest_end, limit, waiting_cost, wanted_by
from .records import NONE, SAME_TIME, Layout, Network, Record

MOST_SWEEPS = 12
MOST_EDGES = 60  # of shifts, that are tried for one task
JUST_AFTER = 1 / 60  # hours past an opening


@kernel
def shift_singly(network: Network, layout: Layout, arcs: Records) -> None:
    """Move each task to its cheapest end between its neighbours, and of equal ones the earliest, until none moves."""
    count = len(layout.listed)
    for sweep in range(MOST_SWEEPS):
        moved = False
        for place in range(count):
            moved |= _shift(network, layout.nodes, arcs, layout.listed[count - 1 - place if sweep % 2 else place])
        if sweep and not moved:
            return


@kernel
def wishes_without_sharing(network: Network, layout: Layout, arcs: Records, wishes: Floats) -> None:
    """For each task, what it would gain if it alone could ignore shared resources, and its start then in real hours."""
    nodes = layout.nodes
    for task in range(len(layout.listed)):
        node, way = nodes[task], network.ways[nodes[task].way]
        end, arc_in, arc_out = node.end, node.arc_in, node.arc_out
        node.arc_in = node.arc_out = NONE
        _shift(network, nodes, arcs, task)
        wished = node.end
        node.end, node.arc_in, node.arc_out = end, arc_in, arc_out
        wishes[task, 0] = _own_cost(network, nodes, task, end) - _own_cost(network, nodes, task, wished)
        wishes[task, 1] = real_start(network, way, wished - way.hours)


@helper
def _shift(network: Network, nodes: Records, arcs: Records, task: int) -> bool:
    node = nodes[task]
    way, was = network.ways[node.way], node.end
    first, last = _soonest(network, nodes, arcs, task), min(latest_end(network, nodes, task), limit(node, way))
    index = node.arc_out
    while index != NONE:
        last = min(last, wanted_by(network, nodes, arcs[index]))
        index = arcs[index].next_out
    first, last = min(first, was), max(last, was)
    _try(network, nodes, task, first, first, last)
    _try(network, nodes, task, way.aim, first, last)
    if node.period_cost > 0:
        _try(network, nodes, task, period_end(network, node, way, first), first, last)
    if not node.is_last:
        _try(network, nodes, task, last, first, last)
        _try_edges_of_shifts(network, nodes, task, first, last)
    return abs(node.end - was) > SAME_TIME


@helper
def _soonest(network: Network, nodes: Records, arcs: Records, task: int) -> float:
    """Its soonest end, by the present times of all that it waits for."""
    node = nodes[task]
    way, index = network.ways[node.way], node.arc_in
    start = max(nodes[node.before].end + node.setup, way.ready)
    if not node.is_first:
        previous = network.ways[nodes[task - 1].way]
        start = max(start, passed_on(network, previous, way, nodes[task - 1].end, previous.wait))
    while index != NONE:
        start = max(start, handed_at(network, nodes, arcs[index], nodes[arcs[index].source].end))
        index = arcs[index].next_in
    return float(max(start + way.hours, node.floor))


@helper
def _try_edges_of_shifts(network: Network, nodes: Records, task: int, first: float, last: float) -> None:
    """Waiting is counted in the next line's hours, so its slope changes wherever either line opens or closes."""
    way, following = network.ways[nodes[task].way], network.ways[nodes[task + 1].way]
    end = last
    for _edge in range(MOST_EDGES):
        arrival = passed_on(network, way, following, end, way.wait)
        opened = _opening(network, following, arrival)
        own, closed = _opening(network, way, end), real_end(network, following, opened)
        # The earliest end that still arrives in the same pause, and the latest that arrives before the same span.
        _try(network, nodes, task, working(network, way, real_end(network, following, arrival) - way.wait), first, last)
        _try(network, nodes, task, working(network, way, closed - way.wait), first, last)
        _try(network, nodes, task, own + JUST_AFTER, first, last)
        _try(network, nodes, task, own, first, last)
        earlier = max(own, needed_by(network, way, following, opened, way.wait))
        if earlier >= end - SAME_TIME or earlier <= first:
            return
        end = earlier
        _try(network, nodes, task, end, first, last)


@helper
def _opening(network: Network, way: Record, hours: float) -> float:
    """The working hour at which the span opened that ends at or after `hours`."""
    low, high = way.first_span, way.last_span
    while high - low > 1:
        middle = (low + high) >> 1
        if network.spans[middle].worked < hours - SAME_TIME:
            low = middle
        else:
            high = middle
    return float(network.spans[low].worked)


@helper
def _try(network: Network, nodes: Records, task: int, end: float, first: float, last: float) -> None:
    node, end = nodes[task], min(max(end, first), last)
    if np.isfinite(end) and abs(end - node.end) > SAME_TIME:
        now = _own_cost(network, nodes, task, node.end)
        gain, rounding = now - _own_cost(network, nodes, task, end), 1e-9 * (1 + abs(now))
        if gain > rounding or (gain > -rounding and end < node.end):
            node.end = end


@helper
def _own_cost(network: Network, nodes: Records, task: int, end: float) -> float:
    """All that changes with this task's end, but for a constant."""
    way = network.ways[nodes[task].way]
    waited = (way.waiting + way.pull) * (end - nodes[task].end)
    return float(due_cost(network, nodes[task], way, way.aim, end) + waited + waiting_cost(network, nodes, task, end))
