"""Finding a place on a line, and taking a task out of one or putting it in.

Keys rise along every line and every route. So no change that keeps them so can make tasks wait for each other.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined
from ..instance import Indices, Records
from ..randomness import Stream
from .records import NONE, Layout, Network
from .updating import Journal, touch

LONGEST_RUN = 12  # tasks that move together
GRID = 4  # ranks between two entries of the landmarks


class Scope(NamedTuple):
    """What a thread's moves may change, and its working memory.

    ranks: those of the first task that may move, and of the one after the last.
    landmarks: by line and rank ÷ GRID, a task that was on that line at about that time.
    runs: the two runs of a move, each ended by NONE.
    """

    ranks: Indices
    landmarks: Indices
    runs: Indices
    stream: Stream


def new_scope(network: Network) -> Scope:
    tasks, lines = int(network.rules[0]["tasks"]), int(network.rules[0]["lines"])
    landmarks, runs = np.empty((lines, tasks // GRID + 1), np.int32), np.empty((2, LONGEST_RUN + 1), np.int32)
    return Scope(np.array([0, tasks], np.int32), landmarks, runs, np.zeros(1, np.uint64))


@helper
def note_landmarks(network: Network, layout: Layout, scope: Scope) -> None:
    landmarks, count = scope.landmarks, len(layout.listed)
    for line in range(len(landmarks)):
        landmarks[line, 0] = count + line
    scope.ranks[0], scope.ranks[1] = count, 0
    for place in range(count):
        node = layout.nodes[layout.listed[place]]
        if place % GRID == 0 and place:
            for line in range(len(landmarks)):
                landmarks[line, place // GRID] = landmarks[line, place // GRID - 1]
        landmarks[network.ways[node.way].line, place // GRID], node.rank = layout.listed[place], place
        if node.side == 0:
            scope.ranks[0], scope.ranks[1] = min(scope.ranks[0], place), place + 1


@inlined
def is_free(nodes: Records, task: int) -> bool:
    """A line's head is frozen."""
    return task != NONE and not nodes[task].is_frozen and nodes[task].side == 0


@helper
def unlink(nodes: Records, journal: Journal, task: int) -> None:
    node = nodes[task]
    touch(nodes, journal, task)
    touch(nodes, journal, node.before)
    nodes[node.before].after = node.after
    if node.after != NONE:
        touch(nodes, journal, node.after)
        nodes[node.after].before = node.before
    node.before = NONE


@inlined
def locate(network: Network, nodes: Records, scope: Scope, line: int, near: int, time: float) -> int:
    """The line's last task with a key before `time`, or its head. `near` is a task of about that time."""
    column, task = nodes[near].rank // GRID, network.rules[0].tasks + line
    while column >= 0:
        mark = scope.landmarks[line, column]
        if nodes[mark].before != NONE and network.ways[nodes[mark].way].line == line:
            task = mark
            break
        column -= 1
    while task < network.rules[0].tasks and nodes[task].key >= time:
        task = nodes[task].before
    while nodes[task].after != NONE and (nodes[nodes[task].after].key < time or nodes[nodes[task].after].is_frozen):
        task = nodes[task].after
    return int(task)


@inlined
def _added_cost(network: Network, nodes: Records, before: int, first: int, last: int) -> float:
    """Of changeovers, if a run from the way `first` to the way `last` went in after this task. Hours break a tie."""
    row, after = network.ways[nodes[before].way].row, nodes[before].after
    into = network.setups[row + network.ways[first].column]
    added = into.cost + 1e-3 * into.hours + 1e9 * into.is_forbidden
    if after != NONE:
        column = network.ways[nodes[after].way].column
        out, old = network.setups[network.ways[last].row + column], network.setups[row + column]
        added += out.cost - old.cost + 1e-3 * (out.hours - old.hours) + 1e9 * out.is_forbidden - 1e9 * old.is_forbidden
    return float(added)


@inlined
def snap(
    network: Network, nodes: Records, before: int, first: int, last: int, reach: int, low: float, high: float
) -> int:
    """Within `reach` places, the nearest that adds least changeover and has room for a key from `low` to `high`."""
    best, least = before, _added_cost(network, nodes, before, first, last)
    earlier, later = before, before
    for _step in range(reach):
        if least <= 0:
            break
        if not nodes[earlier].is_frozen and nodes[earlier].key > low:
            earlier = nodes[earlier].before
            added = _added_cost(network, nodes, earlier, first, last)
            if added < least:
                best, least = earlier, added
        if nodes[later].after != NONE and nodes[nodes[later].after].key < high:
            later = nodes[later].after
            added = _added_cost(network, nodes, later, first, last)
            if added < least:
                best, least = later, added
    return best


@helper
def insert(
    ways: Records, way_on: Indices, nodes: Records, journal: Journal, task: int, before: int, time: float
) -> bool:
    """With a key as near to `time` as its neighbours allow, and its other steps too if they can."""
    node, after = nodes[task], nodes[before].after
    if nodes[before].side > 0 or (after != NONE and (nodes[after].side < 0 or nodes[after].is_frozen)):
        return False
    low, high = nodes[before].key, np.inf if after == NONE else nodes[after].key
    if not node.is_first:
        touch(nodes, journal, task - 1)
        low = nodes[task - 1].key if low < nodes[task - 1].key < high else low
    if not node.is_last:
        touch(nodes, journal, task + 1)
        high = nodes[task + 1].key if low < nodes[task + 1].key < high else high
    margin = min(0.25 * (high - low), 0.01)
    node.key = min(max(time, low + margin), high - margin)
    node.way = way_on[task, ways[nodes[before].way].line]
    node.target, node.floor = np.nan, ways[node.way].floor
    node.early = node.end = np.inf  # so that both passes see a change
    touch(nodes, journal, before)
    node.before, node.after, nodes[before].after = before, after, task
    if after != NONE:
        touch(nodes, journal, after)
        nodes[after].before = task
    return bool(low < node.key < high)
