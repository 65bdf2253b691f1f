"""Random changes to a plan: a few neighbouring tasks move or trade places, and their other steps follow."""

import math

import numpy as np

from ..compiling import inlined
from ..instance import Records
from ..randomness import below, uniform
from .clocks import period_end, real_start
from .places import LONGEST_RUN, Scope, insert, is_free, locate, snap, unlink
from .records import NONE, Layout, Network
from .updating import Journal, touch

# The chance of each kind of move. The rest take a run to another place.
TRADES, CHANGES_TURN, CHANGES_DAY = 0.3, 0.05, 0.005
TRADES_BATCHES = 0.5  # of the trades
# The chance of each kind of run, with either part of a lot. The rest are whole lots.
ALONE, WITH_THE_NEXT, PART_OF_LOT = 0.4, 0.1, 0.12
NEAR_DUE = 0.1  # chance that a last step looks for a place near its due time, and not near its own
LOG_FURTHEST = 3.0  # it looks up to e³ tasks' lengths from there
SEEKS_FAMILY, REACH = 0.7, 14  # chance that it then looks for the least changeover, and within how many places
ALWAYS_FOLLOWS, FOLLOWS_ON_ANY_LINE, FOLLOWER_REACH = 0.6, 0.3, 6  # the same for its batch's other steps


@inlined
def _follows_freely(network: Network, nodes: Records, first: int, second: int) -> bool:
    """Whether the second needs no changeover after the first. Without any changeovers, whether they are one product."""
    way, other = network.ways[nodes[first].way], network.ways[nodes[second].way]
    if not network.rules[0].has_setups:
        return bool(way.column == other.column)
    setup = network.setups[way.row + other.column]
    return bool(setup.hours == 0 and setup.cost == 0)


@inlined
def _pick_run(network: Network, nodes: Records, scope: Scope, task: int, row: int) -> None:
    """The task alone, its lot, its lot up to it or from it, or it and the next few."""
    draw, first, most = uniform(scope.stream), task, LONGEST_RUN
    in_lot = draw >= ALONE + WITH_THE_NEXT
    if not in_lot:
        most = 1 if draw < ALONE else 2 + below(scope.stream, 3)
    elif draw < 1 - PART_OF_LOT:
        length = 1
        while length < LONGEST_RUN and is_free(nodes, nodes[first].before):
            if not _follows_freely(network, nodes, nodes[first].before, first):
                break
            first, length = nodes[first].before, length + 1
        most = length if draw > 1 - 2 * PART_OF_LOT else most
    length = 0
    while True:
        scope.runs[row, length], after = first, nodes[first].after
        length += 1
        if length == most or not is_free(nodes, after):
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


@inlined
def _unlink_run(nodes: Records, journal: Journal, scope: Scope, row: int) -> None:
    place = 0
    while scope.runs[row, place] != NONE:
        unlink(nodes, journal, scope.runs[row, place])
        place += 1


@inlined
def _insert_run(
    network: Network, nodes: Records, journal: Journal, scope: Scope, row: int, before: int, time: float
) -> bool:
    place = 0
    while scope.runs[row, place] != NONE:
        task = scope.runs[row, place]
        if not insert(network.ways, network.way_on, nodes, journal, task, before, time):
            return False
        before, time, place = task, nodes[task].key + network.ways[nodes[task].way].hours, place + 1
    return True


@inlined
def _bring_along(
    network: Network, nodes: Records, journal: Journal, scope: Scope, task: int, side: int, always: bool
) -> bool:
    """Move the task's later steps (`side` 1) or earlier ones (−1) next to it: `always`, or as far as they must."""
    while not (nodes[task].is_last if side > 0 else nodes[task].is_first):
        node, other = nodes[task], task + side
        is_in_order = (nodes[other].key - node.key) * side > 0
        if not is_free(nodes, other):
            return bool(is_in_order)
        if is_in_order and not always:
            return True
        leader = network.ways[nodes[min(task, other)].way]
        time, line = node.key + side * (leader.hours + leader.wait), network.ways[nodes[other].way].line
        if uniform(scope.stream) < FOLLOWS_ON_ANY_LINE:
            line = _any_line(network, nodes, scope, other)
        unlink(nodes, journal, other)
        low, high, new = (
            node.key if side > 0 else -np.inf,
            np.inf if side > 0 else node.key,
            network.way_on[other, line],
        )
        before = locate(network, nodes, scope, line, other, time)
        before = snap(network, nodes, before, new, new, below(scope.stream, FOLLOWER_REACH), low, high)
        if (
            not insert(network.ways, network.way_on, nodes, journal, other, before, time)
            or (nodes[other].key - node.key) * side <= 0
        ):
            return False
        task = other
    return True


@inlined
def _bring_runs_along(network: Network, nodes: Records, journal: Journal, scope: Scope) -> bool:
    always = uniform(scope.stream) < ALWAYS_FOLLOWS
    for row in range(2):
        place = 0
        while scope.runs[row, place] != NONE:
            task = scope.runs[row, place]
            for side in (1, -1):
                if not _bring_along(network, nodes, journal, scope, task, side, always):
                    return False
            place += 1
    for place in range(journal.tally[0].touched):  # two steps of one batch may both have moved
        task = journal.saved[place].task
        if task < network.rules[0].tasks and not nodes[task].is_last and nodes[task].key >= nodes[task + 1].key:
            return False
    return True


@inlined
def _some_time(network: Network, nodes: Records, scope: Scope, task: int) -> float:
    """Mostly near the task's own, at any scale from a fraction of its length to many times that."""
    node = nodes[task]
    way, time = network.ways[node.way], node.key
    if node.is_last and uniform(scope.stream) < NEAR_DUE:
        time = real_start(network, way, max(min(way.aim, way.latest) - way.hours, 0.0))
    reach = network.rules[0].mean_hours * math.exp(LOG_FURTHEST * uniform(scope.stream))
    return float(time + reach * (2 * uniform(scope.stream) - 1))


@inlined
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
    before = locate(network, nodes, scope, line, task, time)
    ways = network.way_on[first, line], network.way_on[scope.runs[0, length - 1], line]
    reach = below(scope.stream, REACH) if uniform(scope.stream) < SEEKS_FAMILY else 0
    before = snap(network, nodes, before, ways[0], ways[1], reach, -np.inf, np.inf)
    if before == was_after and not network.rules[0].has_resources:
        return False
    scope.runs[1, 0] = NONE
    return _insert_run(network, nodes, journal, scope, 0, before, time)


@inlined
def _trade(network: Network, nodes: Records, journal: Journal, scope: Scope, task: int) -> bool:
    own, line = network.ways[nodes[task].way].line, _any_line(network, nodes, scope, task)
    other = locate(network, nodes, scope, line, task, _some_time(network, nodes, scope, task))
    if other == task:
        other = nodes[task].after
    if not is_free(nodes, other):
        return False
    if not (nodes[task].is_first and nodes[task].is_last) and uniform(scope.stream) < TRADES_BATCHES:
        return _trade_batches(network, nodes, journal, scope, task, other)
    _pick_run(network, nodes, scope, task, 0)
    _pick_run(network, nodes, scope, other, 1)
    if not (_may_go(network, scope, 0, line) and _may_go(network, scope, 1, own)):
        return False
    return _trade_runs(network, nodes, journal, scope)


@inlined
def _trade_runs(network: Network, nodes: Records, journal: Journal, scope: Scope) -> bool:
    early = 0 if nodes[scope.runs[0, 0]].key < nodes[scope.runs[1, 0]].key else 1
    first, second = nodes[scope.runs[early, 0]], nodes[scope.runs[1 - early, 0]]
    first_place, first_time, second_time = first.before, first.key, second.key
    _unlink_run(nodes, journal, scope, early)
    second_place = second.before
    if second_place == NONE:  # the runs overlap
        return False
    _unlink_run(nodes, journal, scope, 1 - early)
    for row, place, time in ((early, second_place, second_time), (1 - early, first_place, first_time)):
        if not _insert_run(network, nodes, journal, scope, row, place, time):
            return False
    return True


@inlined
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
        if not (is_free(nodes, task) and is_free(nodes, other)):
            return False
        if not _trade_runs(network, nodes, journal, scope):
            return False
        pair = task, other
        if nodes[task].is_first or nodes[other].is_first:
            break
        task, other = task - 1, other - 1
    scope.runs[0, 0], scope.runs[1, 0], scope.runs[0, 1], scope.runs[1, 1] = pair[0], pair[1], NONE, NONE
    return journal.tally[0].touched > 0


@inlined
def _change_turn(network: Network, nodes: Records, journal: Journal, scope: Scope, task: int) -> bool:
    """The task keeps its place on its line, but comes sooner or later for what the lines share."""
    node = nodes[task]
    low = max(nodes[node.before].key, -np.inf if node.is_first else nodes[task - 1].key)
    high = min(np.inf if node.after == NONE else nodes[node.after].key, np.inf if node.is_last else nodes[task + 1].key)
    touch(nodes, journal, task)
    low, high = (
        max(low, node.key - 4 * network.rules[0].mean_hours),
        min(high, node.key + 4 * network.rules[0].mean_hours),
    )
    node.key = low + uniform(scope.stream) * (high - low)
    return bool(low < node.key < high)


@inlined
def _change_day(network: Network, nodes: Records, journal: Journal, task: int) -> bool:
    """Make the task a day later on purpose, or stop doing so."""
    node = nodes[task]
    touch(nodes, journal, task)
    later = period_end(network, node, network.ways[node.way], node.end) + 1e-3
    node.target = later if math.isnan(node.target) else np.nan
    return True


@inlined
def propose(network: Network, layout: Layout, journal: Journal, scope: Scope) -> bool:
    """Make one random move. After False, which means that it was not possible, it must be undone too."""
    nodes, draw = layout.nodes, uniform(scope.stream)
    task = layout.listed[scope.ranks[0] + below(scope.stream, scope.ranks[1] - scope.ranks[0])]
    if draw < CHANGES_TURN and network.rules[0].has_resources and nodes[task].side == 0:
        return _change_turn(network, nodes, journal, scope, task)
    if not is_free(nodes, task):
        return False
    if draw > 1 - CHANGES_DAY and nodes[task].period_cost > 0:
        return _change_day(network, nodes, journal, task)
    if draw > 1 - TRADES:
        is_made = _trade(network, nodes, journal, scope, task)
    else:
        is_made = _relocate(network, nodes, journal, scope, task)
    return is_made and (not network.rules[0].has_steps or _bring_runs_along(network, nodes, journal, scope))
