"""Pricing a move by timing again only the tasks that it reaches, and undoing it.

The two passes run from the changed tasks outwards, in the order of their keys. Arcs of resources are passed over, so
with those the result is only a hopeful estimate. A change of a soonest end is not followed where it moves nothing,
which leaves some out of date. The backward pass notices when that matters, and then the forward pass goes on.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined
from ..instance import Floats, Records
from ..timing import heap_pop, heap_push
from .copying import copy_record
from .passes import due_cost, latest_end, rescore, set_link, soonest_start, take_key_from_time, wished_end
from .records import NODE, NONE, SAME_TIME, Layout, Network, Record

UNMOVED = 1e-10  # hours

# touched, ahead, behind: how many tasks are saved, and wait for each pass. horizon: the last key that the move changed.
TALLY = np.dtype([*((name, "i8") for name in ("touched", "ahead", "behind", "visits")), ("horizon", "f8")])


class Journal(NamedTuple):
    """The nodes that a move has changed, as they were. `tally` has one entry."""

    saved: Records
    tally: Records


class Queues(NamedTuple):
    """Heaps of (key, task), for the forward pass and the backward one."""

    ahead: Floats
    behind: Floats


def new_journal(nodes: int) -> tuple[Journal, Queues]:
    return Journal(np.empty(nodes, NODE), np.zeros(1, TALLY)), Queues(*np.empty((2, nodes + 1, 2)))


@inlined
def touch(nodes: Records, journal: Journal, task: int) -> None:
    """Call before changing a node."""
    if not nodes[task].is_touched:
        tally = journal.tally[0]
        copy_record(journal.saved[tally.touched], nodes[task])
        tally.touched += 1
        nodes[task].is_touched = True


@inlined
def undo(layout: Layout, journal: Journal) -> None:
    tally = journal.tally[0]
    for place in range(tally.touched):
        task = journal.saved[place].task
        if layout.nodes[task].is_late != journal.saved[place].is_late:
            layout.late[layout.nodes[task].order] += 1 if journal.saved[place].is_late else -1
        copy_record(layout.nodes[task], journal.saved[place])
    tally.touched = tally.ahead = tally.behind = 0


@helper
def keep(network: Network, layout: Layout, journal: Journal) -> None:
    tally = journal.tally[0]
    for place in range(tally.touched):
        node = layout.nodes[journal.saved[place].task]
        node.is_touched = False
        if journal.saved[place].task < len(layout.listed):
            take_key_from_time(network, node)
    tally.touched = 0


@inlined
def relink(network: Network, layout: Layout, journal: Journal, hope: float) -> float:
    """Set the changeovers that the move changed. Returns the least rise that it is likely to come to.

    That is as if the moved tasks cost nothing where they are now, and their neighbours less by the share `hope`.
    """
    rise = 0.0
    for place in range(journal.tally[0].touched):
        task, was = journal.saved[place].task, journal.saved[place]
        if task < len(layout.listed):
            node = layout.nodes[task]
            set_link(network, layout.nodes, task)
            own = was.cost - was.link + was.is_late * was.late_weight * network.rules[0].late_penalty
            rise += node.link - was.link - (own if node.end == np.inf else hope * own)
    return rise


@inlined
def _queue_ahead(nodes: Records, journal: Journal, queues: Queues, task: int) -> None:
    if not nodes[task].is_ahead:
        touch(nodes, journal, task)
        nodes[task].is_ahead = True
        journal.tally[0].ahead = heap_push(queues.ahead, journal.tally[0].ahead, -nodes[task].key, task)


@inlined
def _queue_behind(nodes: Records, journal: Journal, queues: Queues, task: int) -> None:
    if not nodes[task].is_behind:
        touch(nodes, journal, task)
        nodes[task].is_behind = True
        journal.tally[0].behind = heap_push(queues.behind, journal.tally[0].behind, nodes[task].key, task)


@inlined
def _queue_followers(nodes: Records, journal: Journal, queues: Queues, node: Record, task: int) -> None:
    if node.after != NONE:
        _queue_ahead(nodes, journal, queues, node.after)
    if not node.is_last:
        _queue_ahead(nodes, journal, queues, task + 1)


@inlined
def retime(
    network: Network, layout: Layout, journal: Journal, queues: Queues, least: float, allowed: float, margin: float
) -> float:
    """After `relink`, which gave `least`. Returns the rise in the plan's score.

    It gives up, and returns infinity, once the rise is likely to pass `allowed` by more than `margin`.
    """
    nodes, tally, count, rise = layout.nodes, journal.tally[0], len(layout.listed), 0.0
    first, tally.horizon = np.inf, -np.inf
    for place in range(tally.touched):
        task = journal.saved[place].task
        if task < count:
            first, tally.horizon = min(first, nodes[task].key), max(tally.horizon, nodes[task].key)
            _queue_ahead(nodes, journal, queues, task)
            _queue_behind(nodes, journal, queues, task)
    while tally.ahead or tally.behind:
        tally.visits += 1
        if tally.ahead:
            task = int(queues.ahead[0, 1])
            tally.ahead = heap_pop(queues.ahead, tally.ahead)
            least += _step_forward(network, nodes, journal, queues, task)
            if least > allowed + margin:
                return np.inf
        else:
            task = int(queues.behind[0, 1])
            tally.behind = heap_pop(queues.behind, tally.behind)
            _step_back(network, nodes, journal, queues, task, count)
            rise += rescore(network, layout, task)
            if rise > allowed + margin and nodes[task].key < first:
                return np.inf
    return rise


@inlined
def _step_forward(network: Network, nodes: Records, journal: Journal, queues: Queues, task: int) -> float:
    """Returns the rise in what its lateness must cost."""
    node, was = nodes[task], nodes[task].early
    way = network.ways[node.way]
    node.is_ahead, node.clash = False, 0.0
    node.early = max(soonest_start(network, nodes, task) + way.hours, node.floor)
    if abs(node.early - was) <= UNMOVED:
        return 0.0
    moves = node.early > node.end + UNMOVED or was >= node.end - UNMOVED
    if moves or (node.period_cost > 0 and node.end > way.due + SAME_TIME):
        _queue_behind(nodes, journal, queues, task)
    if moves or node.key <= journal.tally[0].horizon:
        _queue_followers(nodes, journal, queues, node, task)
    if min(way.aim, way.latest) >= max(node.early, was if was < np.inf else -np.inf):
        return 0.0
    return _lateness_cost(network, node, way, node.early) - (
        _lateness_cost(network, node, way, was) if was < np.inf else 0.0
    )


@inlined
def _lateness_cost(network: Network, node: Record, way: Record, end: float) -> float:
    rules = network.rules[0]
    cost = due_cost(network, node, way, way.aim, max(end, way.aim)) + rules.past_penalty * max(
        end - way.latest - SAME_TIME, 0.0
    )
    return float(cost + (end > way.due + SAME_TIME) * node.late_weight * rules.late_penalty)


@inlined
def _step_back(network: Network, nodes: Records, journal: Journal, queues: Queues, task: int, count: int) -> None:
    node, was, latest = nodes[task], nodes[task].end, latest_end(network, nodes, task)
    node.is_behind = False
    node.end = max(min(wished_end(network, node), latest), node.early)
    if node.early > latest + SAME_TIME / 10:
        _queue_followers(nodes, journal, queues, node, task)
    if abs(node.end - was) > UNMOVED:
        if node.before < count:
            _queue_behind(nodes, journal, queues, node.before)
        if not node.is_first:
            _queue_behind(nodes, journal, queues, task - 1)
