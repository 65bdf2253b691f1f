"""An O(1) estimate of a move's price, so that only promising moves are priced exactly.

In the optimal timing each link between two orders has a pressure: what one more hour of work there would cost (the
dual value of that precedence). A move shifts up to four runs of orders, and a run's cost is convex in its shift, with
the difference of the pressures at its ends as the slope. Where the line never waits this is a true lower bound.
Elsewhere blocks may also slide, so a moved order is given some play around its new time.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined
from ..instance import Floats, Instance, Records
from ..timing import heap_add_order
from .chains import END
from .window import Window, product_at

PLAY = 0.6  # a moved order's play, as a share of the hours moved
BEND = 0.8  # share of the middle run's shift that the block cannot slide away
NEAR = 1e-7  # hours within which two times count as one
OUTSIDE = 200  # breakpoints taken from each side of the window
STIFFNESS = 4.0  # a block of over this many orders per moved order gives that much less play

# Row k is the window's k-th order and the link into it. One more row stands for the first order after the window.
TIMED = np.dtype(
    [
        ("product", "i4"),
        ("previous", "i4"),
        ("ready", "f8"),  # when the previous order ends
        ("start", "f8"),
        ("idle", "f8"),
        ("link", "f8"),  # setup cost
        ("pressure", "f8"),
        ("spent", "f8"),  # holding and tardiness cost of the orders before
        ("slack", "f8"),  # due time less end time
        ("holding", "f8"),
        ("tardiness", "f8"),
        ("block", "i4"),
        ("block_size", "i4"),
    ]
)


@helper
def time_window(instance: Instance, window: Window, timed: Records, heap: Floats) -> None:
    """Fill `timed` from the window's optimal timing."""
    size, prefix, suffix, nodes = window.state[0].size, window.prefixes[0], window.suffixes[0], window.nodes
    held, node = 0, prefix.head
    while node != END and held < OUTSIDE:  # a sorted list is already a heap
        heap[held, 0], heap[held, 1] = nodes[node].at, nodes[node].weight
        held, node = held + 1, nodes[node].next
    work, wall, mounted = prefix.work, prefix.wall, prefix.product
    first_x = max(wall, nodes[prefix.head].at)
    for position in range(size + 1):
        row = timed[position]
        row.previous, row.product = mounted, product_at(instance, window, position)
        setup = instance.setups[mounted, row.product]
        row.link, row.ready, row.start, mounted = setup.cost, work, work + setup.hours, row.product
        if position < size:
            order = instance.orders[window.sequence[position]]
            wall, work = max(wall, order.release - row.start), row.start + order.hours
            row.slack, row.holding, row.tardiness = order.due - work, order.holding, order.tardiness
            held = heap_add_order(heap, held, max(row.slack, wall), order.holding, order.tardiness)[0]
            heap[position, 2] = max(wall, heap[0, 0]) if held else wall

    pressure, node, total = 0.0, suffix.head, timed[size].start + suffix.work
    while held and max(-nodes[node].at - total, wall) < heap[0, 0]:
        held = heap_add_order(heap, held, max(-nodes[node].at - total, wall), 0.0, nodes[node].weight)[0]
        node = nodes[node].next
    x, node = max(wall, heap[0, 0]) if held else wall, suffix.head
    while nodes[node].at + total + x > NEAR:
        pressure, node = pressure + nodes[node].weight, nodes[node].next

    # Backwards: the times, and the least pressure that the orders after each link exert.
    for position in range(size, -1, -1):
        row = timed[position]
        earlier_x = min(x, heap[position - 1, 2] if position else first_x)
        if position < size:
            row.slack -= x
            pressure = max(0.0, pressure + (row.tardiness if row.slack < -NEAR else -row.holding))
        row.ready, row.start, row.idle = row.ready + earlier_x, row.start + x, x - earlier_x
        pressure = 0.0 if row.idle > NEAR else pressure
        row.pressure, x = pressure, earlier_x

    # Forwards: raise that to what the orders before each link exert.
    pressure, node, spent, opened = 0.0, prefix.head, 0.0, 0
    while nodes[node].at > x + NEAR:
        pressure, node = pressure + nodes[node].weight, nodes[node].next
    for position in range(size + 1):
        row = timed[position]
        if row.idle > NEAR:
            pressure, opened = 0.0, position
        row.pressure = pressure = max(pressure, row.pressure)
        row.spent, row.block = spent, opened
        if position < size:
            pressure += row.holding if row.slack > NEAR else -row.tardiness
            spent += max(row.holding * row.slack, -row.tardiness * row.slack)
    closed = size + 1
    for position in range(size, -1, -1):
        timed[position].block_size = closed - timed[position].block
        closed = position if timed[position].block == position else closed


@inlined
def _at_least(timed: Records, first: int, last: int, shift: float, play: float) -> float:
    """A lower bound on what shifting the run [first, last) adds."""
    slope = timed[first].pressure - timed[last].pressure
    return max(shift * slope - play * abs(slope), timed[first].spent - timed[last].spent)


@inlined
def _one_by_one(timed: Records, first: int, last: int, shift: float, play: float) -> float:
    """What shifting the run adds if each order may then move up to `play` towards its due time."""
    cost = timed[first].spent - timed[last].spent
    for position in range(first, last):
        row = timed[position]
        cost += max(0.0, row.holding * (row.slack - shift - play), row.tardiness * (shift - row.slack - play))
    return cost


class Change(NamedTuple):
    """What one place in the sequence gains when its orders are replaced."""

    cost: float  # of setups
    hours: float
    shift: float  # of the incoming orders, if those before the place stay put


@inlined
def take_out(instance: Instance, timed: Records, first: int, last: int) -> Change:
    bridge = instance.setups[timed[first].previous, timed[last].product]
    held = timed[last].start - timed[last].idle - timed[first].ready - timed[first].idle
    return Change(bridge.cost - timed[first].link - timed[last].link, bridge.hours - held, 0.0)


@inlined
def put_in(instance: Instance, timed: Records, first: int, last: int, left: int, right: int) -> Change:
    """Put the run [first, last) in place of [left, right), which may be empty."""
    into = instance.setups[timed[left].previous, timed[first].product]
    out = instance.setups[timed[last].previous, timed[right].product]
    cost = into.cost + out.cost - timed[left].link
    held = timed[right].start - timed[right].idle - timed[left].ready
    if left < right:
        cost, held = cost - timed[right].link, held - timed[left].idle
    hours = into.hours + timed[last].ready - timed[first].start + out.hours - held
    return Change(cost, hours, timed[left].ready + into.hours - timed[first].start)


@inlined
def estimate(timed: Records, a: int, b: int, c: int, d: int, early: Change, late: Change, slides: bool) -> float:
    """What trading [a, b) with [c, d) adds, erring low; `early` and `late` are the changes at those two places."""
    cost = early.cost + late.cost + (early.hours + late.hours) * timed[d].pressure
    cost += early.hours * (timed[b].pressure - timed[c].pressure)
    if slides and cost >= timed[b].spent - timed[a].spent + timed[d].spent - timed[c].spent:
        return np.inf
    first, second, first_play, second_play = late.shift + early.hours, early.shift, 0.0, 0.0
    if slides:
        reach = PLAY * max(
            abs(early.hours), abs(late.hours), timed[b].ready - timed[a].start, timed[d].ready - timed[c].start
        )
        if timed[a].block == timed[d].block:
            reach *= min(1.0, STIFFNESS * (b - a + d - c) / timed[a].block_size)
        first_play = reach + timed[c].idle + timed[d].idle
        second_play = reach + timed[a].idle + timed[b].idle
    if cost + _at_least(timed, a, b, first, first_play) + _at_least(timed, c, d, second, second_play) >= 0:
        return np.inf
    cost += _one_by_one(timed, a, b, first, first_play) + _one_by_one(timed, c, d, second, second_play)
    if cost < 0 and not slides:
        cost += _one_by_one(timed, b, c, early.hours, 0.0) - early.hours * (timed[b].pressure - timed[c].pressure)
    elif cost < 0 and timed[b].block == timed[c].block:
        shift = early.hours * BEND
        cost += min(_bend(timed, b, c, shift), abs(shift) * max(timed[b].pressure, timed[c].pressure))
    return cost


@inlined
def reach(timed: Records, size: int, first: int, last: int, gap: Change) -> tuple[int, int]:
    """The cuts beyond which the run's own holding or tardiness cost must outweigh all that taking it out saves."""
    saving = -gap.cost - gap.hours * max(timed[first].pressure, timed[last].pressure)
    play, left, right = -2 * gap.hours, first, last
    while left > 0:
        left = max(0, left - 3 - (first - left) // 2)
        if _one_by_one(timed, first, last, timed[left].start - timed[first].start, play) > saving:
            break
    while right < size:
        right = min(size, right + 3 + (right - last) // 2)
        if _one_by_one(timed, first, last, timed[right].ready - timed[last].ready, play) > saving:
            break
    return left, right


@inlined
def _bend(timed: Records, first: int, last: int, shift: float) -> float:
    """What a shift adds beyond its slope, for the orders that it takes across their due times."""
    cost = 0.0
    for position in range(first, last):
        row = timed[position]
        if row.slack * shift > NEAR:
            cost += (row.holding + row.tardiness) * max(0.0, abs(shift) - abs(row.slack))
    return cost
