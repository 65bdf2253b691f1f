"""From each line's sequence, or from one list of batches, to a plan in which every task can run."""

import numpy as np

from ..compiling import helper, kernel
from ..instance import Floats, Indices, Records
from .clocks import passed_on, real_end, real_start, working
from .passes import set_link
from .records import NONE, Layout, Network
from .sharing import tool_of

APART = 1e-9  # hours between two keys that would be equal


@kernel
def lay_out(network: Network, layout: Layout, queued: Indices, turns: Floats, fronts: Indices, out: Indices) -> None:
    """Link the tasks into their lines, and list them so that each follows all that it waits for.

    `queued` has the lines' sequences one after another, and each node already has its way. Lines take turns by `turns`,
    which are times in real hours. A run waits until a tool is free. Where the sequences cannot all be kept, because
    steps would wait for each other, the earlier step is brought forward. `fronts` has two rows by line, and `out` is
    by tool: both are working memory.
    """
    nodes, count, lines = layout.nodes, len(queued), network.rules[0].lines
    for line in range(lines):
        fronts[0, line], fronts[1, line] = count, count + line
        nodes[count + line].after = NONE
    for place in range(count - 1, -1, -1):
        fronts[0, network.ways[nodes[queued[place]].way].line] = place
        nodes[queued[place]].before = nodes[queued[place]].after = nodes[queued[place]].arc_in = NONE
        nodes[queued[place]].arc_out = NONE
    key = -np.inf
    for place in range(count):
        task = _next_to_run(network, nodes, queued, turns, fronts, out)
        node = nodes[task]
        way = network.ways[node.way]
        node.before, nodes[fronts[1, way.line]].after, fronts[1, way.line] = fronts[1, way.line], task, task
        node.key = key = max(turns[task], key + APART)
        node.end, layout.listed[place] = working(network, way, key) + way.hours, task
        set_link(network, nodes, task)


@kernel
def join(network: Network, layout: Layout, lasts: Indices) -> None:
    """Link the tasks into their lines as they are listed, which must be a sequence in which they can run."""
    nodes, key = layout.nodes, -np.inf
    for line in range(len(lasts)):
        lasts[line] = len(layout.listed) + line
        nodes[lasts[line]].after = NONE
    for task in layout.listed:
        node, line = nodes[task], network.ways[nodes[task].way].line
        node.before, node.after, nodes[lasts[line]].after, lasts[line] = lasts[line], NONE, task, task
        node.key = key = max(node.key, key + APART)
        set_link(network, nodes, task)


@helper
def _front(network: Network, nodes: Records, queued: Indices, fronts: Indices, line: int) -> int:
    """The first task of the line's sequence that is not yet listed."""
    while fronts[0, line] < len(queued) and nodes[queued[fronts[0, line]]].before != NONE:
        fronts[0, line] += 1
    if fronts[0, line] == len(queued) or network.ways[nodes[queued[fronts[0, line]]].way].line != line:
        fronts[0, line] = len(queued)
        return NONE
    return int(queued[fronts[0, line]])


@helper
def _next_to_run(
    network: Network, nodes: Records, queued: Indices, turns: Floats, fronts: Indices, out: Indices
) -> int:
    lines, has_tools = network.rules[0].lines, len(network.tools) > 1
    if has_tools:
        _count_tools_out(network, nodes, queued, fronts, out)
    best, best_hindrance = NONE, 4
    for line in range(lines):
        task = _front(network, nodes, queued, fronts, line)
        if task == NONE:
            continue
        hindrance = 0
        while not nodes[task].is_first and nodes[task - 1].before == NONE:
            task, hindrance = task - 1, 1
        own = network.ways[nodes[task].way].line
        if hindrance and nodes[_front(network, nodes, queued, fronts, own)].is_frozen:
            hindrance = 2
        tool = tool_of(network, nodes, task) if has_tools else NONE
        if tool != NONE and tool != tool_of(network, nodes, fronts[1, own]) and not nodes[task].is_fixed:
            hindrance = 3 if out[tool] >= network.tools[tool + 1] - network.tools[tool] else hindrance
        if hindrance < best_hindrance or (hindrance == best_hindrance and turns[task] < turns[best]):
            best, best_hindrance = task, hindrance
    return best


@helper
def _count_tools_out(network: Network, nodes: Records, queued: Indices, fronts: Indices, out: Indices) -> None:
    """Those on a line whose run is not over."""
    out[:] = 0
    for line in range(network.rules[0].lines):
        tool = tool_of(network, nodes, fronts[1, line])
        if tool != NONE and tool == tool_of(network, nodes, _front(network, nodes, queued, fronts, line)):
            out[tool] += 1


@kernel
def dispatch(network: Network, nodes: Records, tasks: Indices, turns: Floats, lasts: Indices, holders: Indices) -> None:
    """Give each task in turn to the line where it could end first. Sets its way, and its turn to its start.

    Frozen tasks must come first in `tasks`, and any other after its previous step. `lasts` is working memory by line,
    and `holders` by copy of a tool.
    """
    for line in range(len(lasts)):
        lasts[line] = len(tasks) + line
    holders[:] = NONE
    for task in tasks:
        nodes[task].early = -np.inf
    for task in tasks:
        node, soonest, best_copy = nodes[task], np.inf, NONE
        for index in range(node.first_way, node.last_way):
            way, before = network.ways[index], nodes[lasts[network.ways[index].line]]
            copy, free = _tool_free(network, nodes, index, lasts[way.line], holders)
            start = max(before.early, free) + network.setups[network.ways[before.way].row + way.column].hours
            if not node.is_first and nodes[task - 1].early > -np.inf:
                previous = network.ways[nodes[task - 1].way]
                start = max(start, passed_on(network, previous, way, nodes[task - 1].early, previous.wait))
            end = max(start, way.ready) + way.hours
            if real_end(network, way, end) < soonest - 1e-7:
                soonest, best_copy, node.way, node.early = real_end(network, way, end), copy, index, end
        way = network.ways[node.way]
        lasts[way.line], turns[task] = task, real_start(network, way, node.early - way.hours)
        if best_copy != NONE:
            holders[best_copy] = task


@helper
def _tool_free(network: Network, nodes: Records, index: int, before: int, holders: Indices) -> tuple[int, float]:
    """The copy of its tool that this way would take, and when that is free."""
    way, best, soonest = network.ways[index], NONE, np.inf
    if way.tool == NONE:
        return NONE, -np.inf
    for copy in range(network.tools[way.tool], network.tools[way.tool + 1]):
        holder = holders[copy]
        if holder == before:
            return copy, -np.inf
        free = -np.inf
        if holder != NONE:
            free = passed_on(network, network.ways[nodes[holder].way], way, nodes[holder].early, 0.0)
        if free < soonest:
            best, soonest = copy, free
    return best, soonest
