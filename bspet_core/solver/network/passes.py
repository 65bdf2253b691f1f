"""Timing a plan in two passes, and pricing it.

The forward pass finds the soonest that each task could end. The backward pass then moves each towards its target, as
far as the tasks after it allow. That is the cheapest timing once the targets of the last steps are right, and `flow`
finds those.
"""

import math

import numpy as np

from ..compiling import helper, inlined, kernel
from ..instance import Indices, Records
from .clocks import needed_by, passed_on, period_end, periods_late, real_start
from .records import CREW, NONE, OPERATORS, SAME_TIME, Layout, Network, Record, Sharing
from .sharing import share_resources


@inlined
def set_link(network: Network, nodes: Records, task: int) -> None:
    """The changeover from the task before."""
    node = nodes[task]
    way = network.ways[node.way]
    setup = network.setups[network.ways[nodes[node.before].way].row + way.column]
    node.setup = setup.hours
    node.link = setup.cost + way.running + setup.is_forbidden * network.rules[0].forbidden_penalty


@inlined
def soonest_start(network: Network, nodes: Records, task: int) -> float:
    """By its line, its release and its previous step."""
    node = nodes[task]
    way = network.ways[node.way]
    start = max(nodes[node.before].early + node.setup, way.ready)
    if not node.is_first:
        previous = network.ways[nodes[task - 1].way]
        start = max(start, passed_on(network, previous, way, nodes[task - 1].early, previous.wait))
    return float(start)


@inlined
def latest_end(network: Network, nodes: Records, task: int) -> float:
    """By the present times of the next task on its line, and of its next step."""
    node, latest = nodes[task], np.inf
    if node.after != NONE:
        after = nodes[node.after]
        latest = after.end - network.ways[after.way].hours - after.setup
    if not node.is_last:
        way, following = network.ways[node.way], network.ways[nodes[task + 1].way]
        latest = min(latest, needed_by(network, way, following, nodes[task + 1].end - following.hours, way.wait))
    return float(latest)


@helper
def handed_at(network: Network, nodes: Records, arc: Record, end: float) -> float:
    """The soonest start of the arc's target, if its source has this end."""
    source, target = network.ways[nodes[arc.source].way], network.ways[nodes[arc.target].way]
    free = passed_on(network, source, target, end - source.hours if arc.kind == CREW else end, 0.0)
    return float(free if arc.kind == OPERATORS else free + nodes[arc.target].setup)


@helper
def wanted_by(network: Network, nodes: Records, arc: Record) -> float:
    """The latest end of the arc's source, by the present time of its target."""
    node = nodes[arc.target]
    source, target = network.ways[nodes[arc.source].way], network.ways[node.way]
    start = node.end - target.hours
    free = needed_by(network, source, target, start if arc.kind == OPERATORS else start - node.setup, 0.0)
    return float(free + source.hours if arc.kind == CREW else free)


@inlined
def limit(node: Record, way: Record) -> float:
    """The end that a task does not pass of its own will."""
    if node.is_frozen:
        return -np.inf
    keeps_due = node.late_weight > 0 and node.early <= way.due + SAME_TIME
    return float(min(way.latest, way.due) if keeps_due else way.latest)


@inlined
def wished_end(network: Network, node: Record) -> float:
    way = network.ways[node.way]
    wish = way.wish if math.isnan(node.target) else node.target
    # Within a day of lateness, a later end costs nothing and leaves room for the tasks before.
    if node.period_cost > 0 and way.holding > 0 and max(wish, node.early) > way.due + SAME_TIME:
        wish = period_end(network, node, way, max(wish, node.early))
    return float(min(wish, limit(node, way)))


@inlined
def due_cost(network: Network, node: Record, way: Record, aim: float, end: float) -> float:
    """Holding and tardiness, counted from `aim`. Days and weeks always count from the due time."""
    if end <= aim + SAME_TIME:
        return float(way.holding * max(aim - end, 0.0))
    if not network.rules[0].period:
        return float(way.tardiness * (end - aim))
    if end <= way.due + SAME_TIME or not node.is_last:
        return float(way.tardiness * (end - aim))
    return float(way.tardiness * (way.due - aim) + node.period_cost * periods_late(network, node, way, end))


@inlined
def waiting_cost(network: Network, nodes: Records, task: int, end: float) -> float:
    """From this end until its next step starts."""
    if nodes[task].is_last:
        return 0.0
    way, following = network.ways[nodes[task].way], network.ways[nodes[task + 1].way]
    arrival = passed_on(network, way, following, end, way.wait)
    return float(following.waiting * (nodes[task + 1].end - following.hours - arrival))


@inlined
def hours_past(network: Network, node: Record, way: Record) -> float:
    """Past its latest end or its pin, or in a clash. A pin outweighs a clash, which outweighs a latest end."""
    rules, past = network.rules[0], node.end - way.latest
    weight = rules.pin_weight if node.is_pinned else 1.0
    return float((weight * past if past > SAME_TIME else 0.0) + rules.clash_weight * node.clash)


@inlined
def rescore(network: Network, layout: Layout, task: int) -> float:
    """Price the task at its present end. Returns the rise in the plan's score."""
    node, rules = layout.nodes[task], network.rules[0]
    way, was = network.ways[node.way], node.cost
    node.cost = (
        node.link
        + due_cost(network, node, way, way.aim, node.end)
        + waiting_cost(network, layout.nodes, task, node.end)
        + way.pull * node.end
        + rules.past_penalty * hours_past(network, node, way)
    )
    rise = node.cost - was
    if node.late_weight > 0 and node.is_late != (node.end > way.due + SAME_TIME):
        node.is_late = not node.is_late
        layout.late[node.order] += 1 if node.is_late else -1
        if layout.late[node.order] == node.is_late:  # its order's first late batch, or the last to be saved
            rise += rules.late_penalty * (node.late_weight if node.is_late else -node.late_weight)
    return float(rise)


@helper
def forward(network: Network, layout: Layout, arcs: Records) -> None:
    nodes = layout.nodes
    for task in layout.listed:
        node = nodes[task]
        start, index = soonest_start(network, nodes, task), node.arc_in
        node.clash = 0.0
        while index != NONE:
            free = handed_at(network, nodes, arcs[index], nodes[arcs[index].source].early)
            if not node.is_fixed:
                start = max(start, free)
            elif free > start + SAME_TIME:
                node.clash += free - start
            index = arcs[index].next_in
        node.early = max(start + network.ways[node.way].hours, node.floor)


@helper
def backward(network: Network, layout: Layout, arcs: Records) -> None:
    nodes = layout.nodes
    for place in range(len(layout.listed) - 1, -1, -1):
        task = layout.listed[place]
        node = nodes[task]
        end, index = min(wished_end(network, node), latest_end(network, nodes, task)), node.arc_out
        while index != NONE:
            end = min(end, wanted_by(network, nodes, arcs[index]))
            index = arcs[index].next_out
        node.end = max(end, node.early)


@kernel
def score(network: Network, layout: Layout) -> float:
    """The plan's cost at its present times, with the penalties for what it breaks."""
    total = 0.0
    layout.late[:] = 0
    for task in range(len(layout.listed)):
        layout.nodes[task].cost, layout.nodes[task].is_late = 0.0, False
        total += rescore(network, layout, task)
    return total


@helper
def sort_by_key(nodes: Records, listed: Indices) -> None:
    """Insertion sort, since few tasks have moved."""
    for place in range(1, len(listed)):
        task, slot = listed[place], place
        key = nodes[task].key
        while slot > 0 and nodes[listed[slot - 1]].key > key:
            listed[slot] = listed[slot - 1]
            slot -= 1
        listed[slot] = task


@inlined
def take_key_from_time(network: Network, node: Record) -> None:
    way = network.ways[node.way]
    node.key = real_start(network, way, node.end - way.hours)


@kernel
def take_keys_from_times(network: Network, layout: Layout) -> None:
    for task in range(len(layout.listed)):
        take_key_from_time(network, layout.nodes[task])


@kernel
def time_in_passes(network: Network, layout: Layout, sharing: Sharing) -> int:
    """Sort the tasks, share out the resources in that order, and time them. Returns the tools that had to be seized."""
    sort_by_key(layout.nodes, layout.listed)
    seized = share_resources(network, layout, sharing) if network.rules[0].has_resources else 0
    forward(network, layout, sharing.arcs)
    backward(network, layout, sharing.arcs)
    return seized


@kernel
def price_parts(network: Network, layout: Layout) -> tuple[int, float, float, float, float]:
    """The parts of a `Price` by the search's aims, and then the true cost. It follows `score`."""
    forbidden, past, late_weight, aimed, true = 0, 0.0, 0.0, 0.0, 0.0
    nodes = layout.nodes
    for task in range(len(layout.listed)):
        node = nodes[task]
        way = network.ways[node.way]
        setup = network.setups[network.ways[nodes[node.before].way].row + way.column]
        forbidden += setup.is_forbidden
        past += hours_past(network, node, way)
        if node.is_late:
            late_weight += node.late_weight / layout.late[node.order]
        cost = setup.cost + way.running + waiting_cost(network, nodes, task, node.end)
        aimed += cost + due_cost(network, node, way, way.aim, node.end) + way.pull * node.end
        true += cost + due_cost(network, node, way, way.due, node.end)
    return forbidden, past, late_weight, aimed, true
