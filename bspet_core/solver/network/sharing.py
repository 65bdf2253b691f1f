"""Tools, crews and operators: each task takes them from those that had them last, which adds arcs to the network.

A resource is a set of holdings. A task takes those that have been free for longest, by the present times.
"""

import numpy as np

from ..compiling import helper, inlined
from ..instance import Records
from .clocks import real_end, real_start
from .records import CREW, MOST_HOLDINGS, NONE, OPERATORS, SAME_TIME, TOOL, Layout, Network, Record, Sharing

ROUNDING = 1e-9  # of an amount


@helper
def share_resources(network: Network, layout: Layout, sharing: Sharing) -> int:
    """Returns how often a run had to seize a tool from a run on another line that was not over."""
    rules, nodes = network.rules[0], layout.nodes
    for task in range(len(layout.listed)):
        nodes[task].arc_in = nodes[task].arc_out = NONE
    arcs, seized = _share_tools(network, layout, sharing)
    if rules.operators:
        arcs = _share_operators(network, layout, sharing, arcs)
    if rules.crews:
        _share_crews(network, layout, sharing, arcs)
    return seized


@helper
def _add_arc(nodes: Records, arcs: Records, count: int, source: int, target: int, kind: int) -> int:
    if source == NONE or source == nodes[target].before:
        return count
    arc = arcs[count]
    arc.source, arc.target, arc.kind = source, target, kind
    arc.next_in, arc.next_out = nodes[target].arc_in, nodes[source].arc_out
    nodes[target].arc_in = nodes[source].arc_out = count
    return count + 1


@helper
def _take(nodes: Records, arcs: Records, count: int, holding: Record, task: int, kind: int) -> int:
    """A task that cannot wait may end before the one that it takes from, so the next must wait for both."""
    count = _add_arc(nodes, arcs, count, holding.holder, task, kind)
    count = _add_arc(nodes, arcs, count, holding.also, task, kind)
    if not nodes[task].is_fixed:
        holding.also = NONE
    elif holding.also == NONE or nodes[holding.holder].end > nodes[holding.also].end:
        holding.also = holding.holder
    holding.holder = task
    return count


@inlined
def _free_since(network: Network, nodes: Records, holder: int, kind: int) -> float:
    """In real hours."""
    if holder == NONE:
        return -np.inf
    if kind == CREW:
        return float(nodes[holder].key)
    return real_end(network, network.ways[nodes[holder].way], nodes[holder].end)


@helper
def _clear(holdings: Records, count: int) -> None:
    for index in range(count):
        holdings[index].holder = holdings[index].also = NONE


@inlined
def tool_of(network: Network, nodes: Records, task: int) -> int:
    return NONE if task == NONE else int(network.ways[nodes[task].way].tool)


@helper
def _share_tools(network: Network, layout: Layout, sharing: Sharing) -> tuple[int, int]:
    nodes, holdings, count, seized = layout.nodes, sharing.holdings, 0, 0
    _clear(holdings, network.tools[-1])
    for task in layout.listed:
        tool = tool_of(network, nodes, task)
        if tool == NONE:
            continue
        before, best, best_since = nodes[task].before, NONE, np.inf
        goes_on = tool_of(network, nodes, before) == tool
        for index in range(network.tools[tool], network.tools[tool + 1]):
            holder = holdings[index].holder
            if goes_on and holder == before:
                best, best_since = index, -np.inf
                break
            is_in_use = holder != NONE and tool_of(network, nodes, nodes[holder].after) == tool
            since = np.inf if is_in_use else _free_since(network, nodes, holder, TOOL)
            if best == NONE or since < best_since:
                best, best_since = index, since
        if best_since == np.inf:  # between tasks that cannot wait, that is a clash and no fault of the search
            holder = holdings[best].holder
            seized += not (nodes[task].is_fixed and nodes[holder].is_fixed and nodes[nodes[holder].after].is_fixed)
        count = _take(nodes, sharing.arcs, count, holdings[best], task, TOOL)
    return count, seized


@helper
def _share_operators(network: Network, layout: Layout, sharing: Sharing, count: int) -> int:
    nodes, holdings, size = layout.nodes, sharing.holdings, 1
    _clear(holdings, 1)
    holdings[0].amount = network.rules[0].operators
    for task in layout.listed:
        needed, own = network.ways[nodes[task].way].operators, NONE
        while needed > ROUNDING:
            best, best_since = NONE, np.inf
            for index in range(size):
                holder = holdings[index].holder
                # Those who ran the task before on this line are free at no cost to any other.
                since = -np.inf if holder == nodes[task].before else _free_since(network, nodes, holder, OPERATORS)
                if index != own and since < best_since:
                    best, best_since = index, since
            if best == NONE:
                break
            if holdings[best].amount > needed + ROUNDING and size < MOST_HOLDINGS:
                holdings[size] = holdings[best]
                holdings[size].amount, holdings[best].amount = holdings[best].amount - needed, needed
                size += 1
            needed -= holdings[best].amount
            count = _take(nodes, sharing.arcs, count, holdings[best], task, OPERATORS)
            if own == NONE or holdings[best].also != NONE:
                own = best if own == NONE else own
                continue
            holdings[own].amount += holdings[best].amount
            size -= 1
            holdings[best] = holdings[size]
            own = best if own == size else own
    return count


@helper
def _share_crews(network: Network, layout: Layout, sharing: Sharing, count: int) -> None:
    """Crews are shared in the order in which changeovers begin, as long as no arc then runs against the keys."""
    nodes, holdings, users, crews, size = layout.nodes, sharing.holdings, sharing.users, int(network.rules[0].crews), 0
    for task in layout.listed:
        node = nodes[task]
        if node.setup > SAME_TIME:
            way, slot = network.ways[node.way], size
            begins = real_start(network, way, node.end - way.hours - node.setup)
            begins = min(begins, node.key)
            # If fewer pass a task than there are crews, one is left whose last changeover has an earlier key.
            while slot > 0 and sharing.keys[slot - 1] > begins and users[slot - 1, 1] < crews - 1:
                users[slot, 0], users[slot, 1] = users[slot - 1, 0], users[slot - 1, 1] + 1
                sharing.keys[slot] = sharing.keys[slot - 1]
                slot -= 1
            users[slot, 0], users[slot, 1], sharing.keys[slot] = task, 0, begins
            size += 1
    _clear(holdings, crews)
    for place in range(size):
        best, best_since = 0, np.inf
        for index in range(crews):
            since = _free_since(network, nodes, holdings[index].holder, CREW)
            if since < best_since:
                best, best_since = index, since
        count = _take(nodes, sharing.arcs, count, holdings[best], users[place, 0], CREW)
