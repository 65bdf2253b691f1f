"""Pricing a move by timing again only the tasks that it reaches, and undoing it.

The two passes run from the changed tasks outwards, in the order of their keys. Arcs of resources are passed over, so
with those the result is only a hopeful estimate. A change of a soonest end is not followed where it moves nothing,
which leaves some out of date. The backward pass notices when that matters, and then the forward pass goes on.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined
from ..instance import Floats, Indices, Records
from ..timing import heap_pop, heap_push
from .passes import latest_end, rescore, set_link, soonest_start, take_key_from_time, wished_end
from .records import NODE, NONE, SAME_TIME, Layout, Network, Record

UNMOVED = 1e-10  # hours

# touched, ahead, behind: how many tasks are saved, and wait for each pass. horizon: the last key that the move changed.
TALLY = np.dtype([*((name, "i8") for name in ("touched", "ahead", "behind", "visits")), ("horizon", "f8")])


class Journal(NamedTuple):
    """Working memory for one move. `saved` has the nodes of `tasks` as they were, and the heaps hold (key, task)."""

    saved: Records
    tasks: Indices
    ahead: Floats
    behind: Floats
    tally: Records


def new_journal(nodes: int) -> Journal:
    heaps = np.empty((nodes + 1, 2)), np.empty((nodes + 1, 2))
    return Journal(np.empty(nodes, NODE), np.empty(nodes, np.int32), *heaps, np.zeros(1, TALLY))


@inlined
def touch(nodes: Records, journal: Journal, task: int) -> None:
    """Call before changing a node."""
    if not nodes[task].is_touched:
        tally = journal.tally[0]
        journal.saved[tally.touched], journal.tasks[tally.touched] = nodes[task], task
        tally.touched += 1
        nodes[task].is_touched = True


@helper
def undo(layout: Layout, journal: Journal) -> None:
    tally = journal.tally[0]
    for place in range(tally.touched):
        task = journal.tasks[place]
        if layout.nodes[task].is_late != journal.saved[place].is_late:
            layout.late[layout.nodes[task].order] += 1 if journal.saved[place].is_late else -1
        layout.nodes[task] = journal.saved[place]
    tally.touched = tally.ahead = tally.behind = 0


@helper
def keep(network: Network, layout: Layout, journal: Journal) -> None:
    tally = journal.tally[0]
    for place in range(tally.touched):
        node = layout.nodes[journal.tasks[place]]
        node.is_touched = False
        if journal.tasks[place] < len(layout.listed):
            take_key_from_time(network, node)
    tally.touched = 0


@helper
def relink(network: Network, layout: Layout, journal: Journal) -> float:
    """Set the changeovers that the move changed. Returns the rise in their cost."""
    rise = 0.0
    for place in range(journal.tally[0].touched):
        task = journal.tasks[place]
        if task < len(layout.listed):
            set_link(network, layout.nodes, task)
            rise += layout.nodes[task].link - journal.saved[place].link
    return rise


@inlined
def _queue_ahead(nodes: Records, journal: Journal, task: int) -> None:
    if not nodes[task].is_ahead:
        touch(nodes, journal, task)
        nodes[task].is_ahead = True
        journal.tally[0].ahead = heap_push(journal.ahead, journal.tally[0].ahead, -nodes[task].key, task)


@inlined
def _queue_behind(nodes: Records, journal: Journal, task: int) -> None:
    if not nodes[task].is_behind:
        touch(nodes, journal, task)
        nodes[task].is_behind = True
        journal.tally[0].behind = heap_push(journal.behind, journal.tally[0].behind, nodes[task].key, task)


@inlined
def _queue_followers(nodes: Records, journal: Journal, node: Record, task: int) -> None:
    if node.after != NONE:
        _queue_ahead(nodes, journal, node.after)
    if not node.is_last:
        _queue_ahead(nodes, journal, task + 1)


@helper
def retime(network: Network, layout: Layout, journal: Journal) -> float:
    """After `relink`. Returns the rise in the plan's score."""
    nodes, tally, count, rise = layout.nodes, journal.tally[0], len(layout.listed), 0.0
    tally.horizon = -np.inf
    for place in range(tally.touched):
        task = journal.tasks[place]
        if task < count:
            tally.horizon = max(tally.horizon, nodes[task].key)
            _queue_ahead(nodes, journal, task)
            _queue_behind(nodes, journal, task)
    while tally.ahead or tally.behind:
        tally.visits += 1
        if tally.ahead:
            task = int(journal.ahead[0, 1])
            tally.ahead = heap_pop(journal.ahead, tally.ahead)
            _step_forward(network, nodes, journal, task)
        else:
            task = int(journal.behind[0, 1])
            tally.behind = heap_pop(journal.behind, tally.behind)
            _step_back(network, nodes, journal, task, count)
            rise += rescore(network, layout, task)
    return rise


@inlined
def _step_forward(network: Network, nodes: Records, journal: Journal, task: int) -> None:
    node, was = nodes[task], nodes[task].early
    node.is_ahead, node.clash = False, 0.0
    node.early = max(soonest_start(network, nodes, task) + network.ways[node.way].hours, node.floor)
    if abs(node.early - was) <= UNMOVED:
        return
    moves = node.early > node.end + UNMOVED or was >= node.end - UNMOVED
    if moves or (node.period_cost > 0 and node.end > network.ways[node.way].due + SAME_TIME):
        _queue_behind(nodes, journal, task)
    if moves or node.key <= journal.tally[0].horizon:
        _queue_followers(nodes, journal, node, task)


@inlined
def _step_back(network: Network, nodes: Records, journal: Journal, task: int, count: int) -> None:
    node, was, latest = nodes[task], nodes[task].end, latest_end(network, nodes, task)
    node.is_behind = False
    node.end = max(min(wished_end(network, node), latest), node.early)
    if node.early > latest + SAME_TIME / 10:
        _queue_followers(nodes, journal, node, task)
    if abs(node.end - was) > UNMOVED:
        if node.before < count:
            _queue_behind(nodes, journal, node.before)
        if not node.is_first:
            _queue_behind(nodes, journal, task - 1)
