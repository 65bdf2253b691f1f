"""Random changes to a plan: a few neighbouring tasks move or trade places, and their other steps follow.

Keys rise along every line and every route, so no move can make tasks wait for each other in a circle.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined
from ..instance import Floats, Indices, Records
from ..randomness import Stream, below, uniform
from .clocks import period_end, real_start
from .records import NONE, Layout, Network
from .updating import Journal, touch

LONGEST_RUN = 12  # tasks that move together
FURTHEST_MATE = 14  # places from the chosen time at which a task looks for its own family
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
    knobs: Floats


def new_scope(network: Network) -> Scope:
    tasks, lines = int(network.rules[0]["tasks"]), int(network.rules[0]["lines"])
    landmarks, runs = np.empty((lines, tasks // GRID + 1), np.int32), np.empty((2, LONGEST_RUN + 1), np.int32)
    return Scope(np.array([0, tasks], np.int32), landmarks, runs, np.zeros(1, np.uint64), np.zeros(32))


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
def _is_free(nodes: Records, task: int) -> bool:
    """A line's head is frozen."""
    return task != NONE and not nodes[task].is_frozen and nodes[task].side == 0


@inlined
def _follows_freely(network: Network, nodes: Records, first: int, second: int) -> bool:
    """Whether the second needs no changeover after the first. Without any changeovers, whether they are one product."""
    way, other = network.ways[nodes[first].way], network.ways[nodes[second].way]
    if not network.rules[0].has_setups:
        return bool(way.column == other.column)
    setup = network.setups[way.row + other.column]
    return bool(setup.hours == 0 and setup.cost == 0)


@helper
def _pick_run(network: Network, nodes: Records, scope: Scope, task: int, row: int) -> None:
    """The task alone, its lot, its lot up to it or from it, or it and the next few."""
    knobs, draw, first, most = scope.knobs, uniform(scope.stream), task, LONGEST_RUN
    in_lot = draw >= knobs[0] + knobs[1]
    if not in_lot:
        most = 1 if draw < knobs[0] else 2 + below(scope.stream, 3)
    elif draw < 1 - knobs[2]:
        length = 1
        while length < LONGEST_RUN and _is_free(nodes, nodes[first].before):
            if not _follows_freely(network, nodes, nodes[first].before, first):
                break
            first, length = nodes[first].before, length + 1
        most = length if draw > 1 - 2 * knobs[2] else most
    length = 0
    while True:
        scope.runs[row, length], after = first, nodes[first].after
        length += 1
        if length == most or not _is_free(nodes, after):
            break
        if in_lot and not _follows_freely(network, nodes, first, after):
            break
        first = after
    scope.runs[row, length] = NONE


@inlined
def _may_go(network: Network, scope: Scope, row: int, line: int) -> bool:
    place = 0
    while scope.runs[row, place] != NONE:
        if network.way_on[scope.runs[row, place], line] == NONE:
            return False
        place += 1
    return True


@inlined
def _any_line(network: Network, nodes: Records, scope: Scope, task: int) -> int:
    node = nodes[task]
    return int(network.ways[node.first_way + below(scope.stream, node.last_way - node.first_way)].line)


@helper
def _unlink(nodes: Records, journal: Journal, task: int) -> None:
    node = nodes[task]
    touch(nodes, journal, task)
    touch(nodes, journal, node.before)
    nodes[node.before].after = node.after
    if node.after != NONE:
        touch(nodes, journal, node.after)
        nodes[node.after].before = node.before
    node.before = NONE


@inlined
def _unlink_run(nodes: Records, journal: Journal, scope: Scope, row: int) -> None:
    place = 0
    while scope.runs[row, place] != NONE:
        _unlink(nodes, journal, scope.runs[row, place])
        place += 1


@helper
def _locate(network: Network, nodes: Records, scope: Scope, line: int, near: int, time: float) -> int:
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


@helper
def _snap(
    network: Network, nodes: Records, before: int, first: int, last: int, reach: int, low: float, high: float
) -> int:
    """Within `reach` places, the nearest that adds least changeover and has room for a key from `low` to `high`."""
    best, least = before, _added_cost(network, nodes, before, first, last)
    earlier, later = before, before
    for _step in range(reach):
        if least <= 0:
            break
        if not nodes[earlier].is_frozen and nodes[earlier].key > low:
            earlier = np.int64(nodes[earlier].before)
            added = _added_cost(network, nodes, earlier, first, last)
            if added < least:
                best, least = earlier, added
        if nodes[later].after != NONE and nodes[nodes[later].after].key < high:
            later = np.int64(nodes[later].after)
            added = _added_cost(network, nodes, later, first, last)
            if added < least:
                best, least = later, added
    return best


@helper
def _insert(network: Network, nodes: Records, journal: Journal, task: int, before: int, time: float) -> bool:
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
    node.way = network.way_on[task, network.ways[nodes[before].way].line]
    node.target, node.floor = np.nan, network.ways[node.way].floor
    node.early = node.end = np.inf  # so that both passes see a change
    touch(nodes, journal, before)
    node.before, node.after, nodes[before].after = before, after, task
    if after != NONE:
        touch(nodes, journal, after)
        nodes[after].before = task
    return bool(low < node.key < high)


@helper
def _insert_run(
    network: Network, nodes: Records, journal: Journal, scope: Scope, row: int, before: int, time: float
) -> bool:
    place = 0
    while scope.runs[row, place] != NONE:
        task = scope.runs[row, place]
        if not _insert(network, nodes, journal, task, before, time):
            return False
        before, time, place = task, nodes[task].key + network.ways[nodes[task].way].hours, place + 1
    return True


@helper
def _bring_along(
    network: Network, nodes: Records, journal: Journal, scope: Scope, task: int, way: int, always: bool
) -> bool:
    """Move the task's later steps (`way` 1) or earlier ones (−1) next to it: `always`, or as far as they must."""
    while not (nodes[task].is_last if way > 0 else nodes[task].is_first):
        node, other = nodes[task], task + way
        is_in_order = (nodes[other].key - node.key) * way > 0
        if not _is_free(nodes, other):
            return bool(is_in_order)
        if is_in_order and not always:
            return True
        leader = network.ways[nodes[min(task, other)].way]
        time, line = node.key + way * (leader.hours + leader.wait), network.ways[nodes[other].way].line
        if uniform(scope.stream) < scope.knobs[3]:
            line = _any_line(network, nodes, scope, other)
        _unlink(nodes, journal, other)
        low, high, new = node.key if way > 0 else -np.inf, np.inf if way > 0 else node.key, network.way_on[other, line]
        before = _locate(network, nodes, scope, line, other, time)
        before = _snap(network, nodes, before, new, new, below(scope.stream, int(scope.knobs[4])), low, high)
        if not _insert(network, nodes, journal, other, before, time) or (nodes[other].key - node.key) * way <= 0:
            return False
        task = other
    return True


@helper
def _bring_runs_along(network: Network, nodes: Records, journal: Journal, scope: Scope, rows: int) -> bool:
    always = uniform(scope.stream) < scope.knobs[5]
    for row in range(rows):
        place = 0
        while scope.runs[row, place] != NONE:
            task = scope.runs[row, place]
            if not _bring_along(network, nodes, journal, scope, task, 1, always):
                return False
            if not _bring_along(network, nodes, journal, scope, task, -1, always):
                return False
            place += 1
    for place in range(journal.tally[0].touched):  # two steps of one batch may both have moved
        task = journal.tasks[place]
        if task < network.rules[0].tasks and not nodes[task].is_last and nodes[task].key >= nodes[task + 1].key:
            return False
    return True


@inlined
def _some_time(network: Network, nodes: Records, scope: Scope, task: int) -> float:
    """Mostly near the task's own, at any scale from a fraction of its length to many times that."""
    node, knobs = nodes[task], scope.knobs
    way, time = network.ways[node.way], node.key
    if node.is_last and uniform(scope.stream) < knobs[6]:
        time = real_start(network, way, max(min(way.aim, way.latest) - way.hours, 0.0))
    return float(time + knobs[7] * math.exp(knobs[8] * uniform(scope.stream)) * (2 * uniform(scope.stream) - 1))


@helper
def _relocate(network: Network, nodes: Records, journal: Journal, scope: Scope, task: int) -> bool:
    line, time = _any_line(network, nodes, scope, task), _some_time(network, nodes, scope, task)
    _pick_run(network, nodes, scope, task, 0)
    if not _may_go(network, scope, 0, line):
        return False
    first, length = scope.runs[0, 0], 1
    while scope.runs[0, length] != NONE:
        length += 1
    was_after = nodes[first].before
    _unlink_run(nodes, journal, scope, 0)
    before = _locate(network, nodes, scope, line, task, time)
    ways = network.way_on[first, line], network.way_on[scope.runs[0, length - 1], line]
    reach = below(scope.stream, FURTHEST_MATE) if uniform(scope.stream) < scope.knobs[9] else 0
    before = _snap(network, nodes, before, ways[0], ways[1], reach, -np.inf, np.inf)
    if before == was_after and not network.rules[0].has_resources:
        return False
    return _insert_run(network, nodes, journal, scope, 0, before, time) and _bring_runs_along(
        network, nodes, journal, scope, 1
    )


@helper
def _trade(network: Network, nodes: Records, journal: Journal, scope: Scope, task: int) -> bool:
    own, line = network.ways[nodes[task].way].line, _any_line(network, nodes, scope, task)
    other = _locate(network, nodes, scope, line, task, _some_time(network, nodes, scope, task))
    if other == task:
        other = nodes[task].after
    if not _is_free(nodes, other):
        return False
    if not (nodes[task].is_first and nodes[task].is_last) and uniform(scope.stream) < scope.knobs[10]:
        return _trade_batches(network, nodes, journal, scope, task, other)
    _pick_run(network, nodes, scope, task, 0)
    _pick_run(network, nodes, scope, other, 1)
    if not (_may_go(network, scope, 0, line) and _may_go(network, scope, 1, own)):
        return False
    return _trade_runs(network, nodes, journal, scope) and _bring_runs_along(network, nodes, journal, scope, 2)


@helper
def _trade_runs(network: Network, nodes: Records, journal: Journal, scope: Scope) -> bool:
    early = 0 if nodes[scope.runs[0, 0]].key < nodes[scope.runs[1, 0]].key else 1
    first, second = nodes[scope.runs[early, 0]], nodes[scope.runs[1 - early, 0]]
    first_place, first_time, second_time = first.before, first.key, second.key
    _unlink_run(nodes, journal, scope, early)
    second_place = second.before
    if second_place == NONE:  # the runs overlap
        return False
    _unlink_run(nodes, journal, scope, 1 - early)
    if not _insert_run(network, nodes, journal, scope, early, second_place, second_time):
        return False
    return _insert_run(network, nodes, journal, scope, 1 - early, first_place, first_time)


@helper
def _trade_batches(network: Network, nodes: Records, journal: Journal, scope: Scope, task: int, other: int) -> bool:
    """Two batches trade places at each step at which they can, from their last steps back."""
    while not (nodes[task].is_last or nodes[other].is_last):
        task, other = task + 1, other + 1
    pair = task, other
    while True:
        lines = network.ways[nodes[task].way].line, network.ways[nodes[other].way].line
        if network.way_on[task, lines[1]] == NONE or network.way_on[other, lines[0]] == NONE:
            break
        scope.runs[0, 0], scope.runs[1, 0], scope.runs[0, 1], scope.runs[1, 1] = task, other, NONE, NONE
        if not (_is_free(nodes, task) and _is_free(nodes, other)):
            return False
        if not _trade_runs(network, nodes, journal, scope):
            return False
        pair = task, other
        if nodes[task].is_first or nodes[other].is_first:
            break
        task, other = task - 1, other - 1
    scope.runs[0, 0], scope.runs[1, 0], scope.runs[0, 1], scope.runs[1, 1] = pair[0], pair[1], NONE, NONE
    return journal.tally[0].touched > 0 and _bring_runs_along(network, nodes, journal, scope, 2)


@helper
def _change_turn(network: Network, nodes: Records, journal: Journal, scope: Scope, task: int) -> bool:
    """The task keeps its place on its line, but comes sooner or later for what the lines share."""
    node = nodes[task]
    low = max(nodes[node.before].key, -np.inf if node.is_first else nodes[task - 1].key)
    high = min(np.inf if node.after == NONE else nodes[node.after].key, np.inf if node.is_last else nodes[task + 1].key)
    touch(nodes, journal, task)
    node.key = low + uniform(scope.stream) * (min(high, node.key + 4 * scope.knobs[7]) - low)
    return bool(low < node.key < high)


@helper
def _change_day(network: Network, nodes: Records, journal: Journal, task: int) -> bool:
    """Make the task a day later on purpose, or stop doing so."""
    node = nodes[task]
    touch(nodes, journal, task)
    later = period_end(network, node, network.ways[node.way], node.end) + 1e-3
    node.target = later if math.isnan(node.target) else np.nan
    return True


@helper
def propose(network: Network, layout: Layout, journal: Journal, scope: Scope) -> bool:
    """Make one random move. After False, which means that it was not possible, it must be undone too."""
    nodes, draw = layout.nodes, uniform(scope.stream)
    task = layout.listed[scope.ranks[0] + below(scope.stream, scope.ranks[1] - scope.ranks[0])]
    if draw < scope.knobs[11] and network.rules[0].has_resources and nodes[task].side == 0:
        return _change_turn(network, nodes, journal, scope, task)
    if not _is_free(nodes, task):
        return False
    if draw > 0.995 and nodes[task].period_cost > 0:
        return _change_day(network, nodes, journal, task)
    if draw > 1 - scope.knobs[12]:
        return _trade(network, nodes, journal, scope, task)
    return _relocate(network, nodes, journal, scope, task)
