"""The cheapest timing of a network, as the dual of a minimum-cost flow.

Every task starts at its soonest end. One that would rather be later pushes, and its push flows along tight edges until
tasks that would rather not move take it up. Where it finds none, all that it reaches slide later together. These are
successive shortest paths, with the ends as potentials. Nothing moves further than it must, so of equally cheap timings
the result is the earliest.

Whole days of lateness are not convex, so each task keeps the day that it has. An edge between unlike calendars, or with
a Wait across pauses, is not linear, so it is taken at its present length.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined, kernel
from ..instance import Floats, Indices, Records
from ..timing import heap_pop, heap_push
from .clocks import is_linear, needed_by, period_end
from .passes import limit, wanted_by, wished_end
from .records import NONE, SAME_TIME, Layout, Network, Record, Sharing

TIGHT = 1e-10  # hours of slack that count as none
ROUNDING = 1e-11  # of the steepest slope

# A task's cost has slope `below` up to `kink`, and `above` from there to `wall`. `force` is the flow that it takes up.
POINT = np.dtype(
    [(name, "f8") for name in ("time", "kink", "wall", "below", "above", "force", "distance")]
    + [(name, "i4") for name in ("edge_in", "edge_out", "via", "seen", "settled")],
    align=True,
)
EDGE = np.dtype(
    [("lag", "f8"), ("flow", "f8"), *((name, "i4") for name in ("source", "target", "next_in", "next_out"))], align=True
)


class Flows(NamedTuple):
    """Working memory."""

    points: Records
    edges: Records
    reached: Indices
    heap: Floats


def new_flows(network: Network, sharing: Sharing) -> Flows:
    tasks = int(network.rules[0]["tasks"])
    edges = 2 * tasks + len(sharing.arcs)
    return Flows(np.empty(tasks, POINT), np.empty(edges, EDGE), np.empty(tasks, np.int32), np.empty((edges + 2, 2)))


@kernel
def cheapest_times(network: Network, layout: Layout, sharing: Sharing, flows: Flows, budget: int) -> tuple[bool, int]:
    """Fill in the points' times, after `time_in_passes`. They keep every edge even if `budget` visits do not suffice.

    Returns whether every edge is linear, and the visits that were made.
    """
    is_exact = _build(network, layout, sharing.arcs, flows)
    points, steepest = flows.points, 0.0
    for task in range(len(points)):
        steepest = max(steepest, abs(points[task].below), abs(points[task].above))
    visits, search = 0, 0
    for place in range(len(points) - 1, -1, -1):
        task = layout.listed[place]
        while visits < budget and points[task].force - _slope(points[task]) > ROUNDING * steepest:
            search += 1
            made = _push(flows, task, search, ROUNDING * steepest)
            if not made:
                break
            visits += made
    return is_exact, visits


@helper
def aim_as_flows_say(network: Network, layout: Layout, flows: Flows) -> None:
    """Give a target to each last step that is best later than it would be by itself."""
    for task in range(len(flows.points)):
        node, time = layout.nodes[task], flows.points[task].time
        node.target = np.nan
        if node.is_last and time > max(node.early, wished_end(network, node)) + SAME_TIME:
            node.target = time


@helper
def _build(network: Network, layout: Layout, arcs: Records, flows: Flows) -> bool:
    nodes, points, count, is_exact = layout.nodes, flows.points, 0, True
    for task in range(len(points)):
        _describe(network, nodes, task, points[task])
    for task in layout.listed:
        node = nodes[task]
        way, index = network.ways[node.way], node.arc_in
        if node.before < len(points):
            count = _add_edge(flows, count, node.before, task, node.setup + way.hours)
        if not node.is_first:
            previous = network.ways[nodes[task - 1].way]
            lag = way.hours + previous.wait
            if not is_linear(network, previous, way, previous.wait):
                lag, is_exact = node.end - needed_by(network, previous, way, node.end - way.hours, previous.wait), False
            count = _add_edge(flows, count, task - 1, task, lag)
        while index != NONE:
            source, lag = arcs[index].source, node.end - wanted_by(network, nodes, arcs[index])
            is_exact = is_exact and is_linear(network, network.ways[nodes[source].way], way, 0.0)
            if nodes[source].end + lag > node.end + SAME_TIME:  # a clash, which must not grow
                points[source].wall = points[source].time
            else:
                count = _add_edge(flows, count, source, task, lag)
            index = arcs[index].next_in
    return is_exact


@inlined
def _describe(network: Network, nodes: Records, task: int, point: Record) -> None:
    node = nodes[task]
    way = network.ways[node.way]
    slope = way.pull + way.waiting - (0.0 if node.is_last else network.ways[nodes[task + 1].way].waiting)
    point.time, point.kink, point.wall = node.early, way.aim, limit(node, way)
    point.below, point.above = slope - way.holding, slope + way.tardiness
    if node.period_cost > 0:
        point.wall = min(point.wall, period_end(network, node, way, node.end))
        if node.end > way.due + SAME_TIME:
            point.above = slope
    point.force, point.edge_in, point.edge_out, point.seen, point.settled = 0.0, NONE, NONE, 0, 0


@helper
def _add_edge(flows: Flows, count: int, source: int, target: int, lag: float) -> int:
    edge, first, second = flows.edges[count], flows.points[source], flows.points[target]
    edge.source, edge.target, edge.lag, edge.flow = source, target, lag, 0.0
    edge.next_out, edge.next_in = first.edge_out, second.edge_in
    first.edge_out = second.edge_in = count
    second.time = max(second.time, first.time + lag)
    return count + 1


@inlined
def _slope(point: Record) -> float:
    """What an hour later would cost it."""
    if point.time >= point.wall - TIGHT:
        return np.inf
    return float(point.above if point.time >= point.kink - TIGHT else point.below)


@inlined
def _room(point: Record, rounding: float) -> float:
    """How far it would slide before it took up any more flow."""
    if _slope(point) > point.force + rounding:
        return 0.0
    stops = point.time < point.kink - TIGHT and point.above > point.force + rounding
    return float((min(point.kink, point.wall) if stops else point.wall) - point.time)


@inlined
def _reach(flows: Flows, size: int, task: int, via: int, distance: float, search: int) -> int:
    point = flows.points[task]
    if point.seen == search and point.distance <= distance:
        return size
    point.seen, point.distance, point.via = search, distance, via
    return heap_push(flows.heap, size, -distance, task)


@helper
def _push(flows: Flows, origin: int, search: int, rounding: float) -> int:
    """Find the nearest task that takes up flow, slide all that is nearer, and send it. Returns the tasks visited."""
    points, edges, heap = flows.points, flows.edges, flows.heap
    size, count, shortest, sink = _reach(flows, 0, origin, NONE, 0.0, search), 0, np.inf, NONE
    while size and -heap[0, 0] < shortest:
        task, distance = int(heap[0, 1]), -heap[0, 0]
        size = heap_pop(heap, size)
        point = points[task]
        if point.settled == search:
            continue
        point.settled, flows.reached[count] = search, task
        count += 1
        if distance + _room(point, rounding) < shortest:
            shortest, sink = distance + _room(point, rounding), task
        index = point.edge_out
        while index != NONE:
            edge = edges[index]
            slack = points[edge.target].time - point.time - edge.lag
            size = _reach(flows, size, edge.target, index, distance + (slack if slack > TIGHT else 0.0), search)
            index = edge.next_out
        index = point.edge_in
        while index != NONE:
            if edges[index].flow > rounding:
                size = _reach(flows, size, edges[index].source, index, distance, search)
            index = edges[index].next_in
    if sink == NONE:
        return 0
    for place in range(count):
        point = points[flows.reached[place]]
        point.time += max(shortest - point.distance, 0.0)
    _send(flows, origin, sink)
    return count


@inlined
def _send(flows: Flows, origin: int, sink: int) -> None:
    points, edges = flows.points, flows.edges
    amount = min(points[origin].force - _slope(points[origin]), _slope(points[sink]) - points[sink].force)
    task = sink
    while task != origin:
        edge = edges[points[task].via]
        amount = amount if edge.target == task else min(amount, edge.flow)
        task = edge.source if edge.target == task else edge.target
    if amount <= 0:
        return
    points[origin].force -= amount
    points[sink].force += amount
    task = sink
    while task != origin:
        edge = edges[points[task].via]
        edge.flow += amount if edge.target == task else -amount
        task = edge.source if edge.target == task else edge.target
