"""Sorting orders within lots, and passing them between a product's neighbouring lots.

Most moves are of these two kinds. They change no setup, so they are priced on the end times as they stand, with neither
screening nor chains, and many are made between two surveys.
"""

import numpy as np

from ..compiling import helper, inlined
from .cost_segments import deadline
from .memory import Record
from .timing_duals import NEAR
from .window import changed, state_at, unsettle

FURTHEST = 40  # positions between two lots that pass an order
MOST_PASSES = 30


@helper
def regroup(window: Record) -> None:
    """Make the moves that pay where a surveyed window has changed and is unsettled, and then around those."""
    low, high = window.size, 0
    for position in range(window.size):
        window.ends[position] = window.rows[position + 1].ready
        if window.unsettled[window.sequence[position]]:
            low, high = min(low, position), position + 1
    low, high = max(low, window.changed_from - 1), min(high, window.changed_until + 1)
    for _ in range(MOST_PASSES):
        window.changed_from, window.changed_until = window.size, 0
        if low >= high:
            break
        first = max(0, low - FURTHEST)
        while first < min(window.size, high + FURTHEST):
            first = _regroup_lot(window, first, low, high)
        low, high = window.changed_from, window.changed_until


@inlined
def _regroup_lot(window: Record, first: int, low: int, high: int) -> int:
    """Try the moves of the lot from `first` that touch the positions [low, high). Returns the lot's end."""
    last = first + 1
    while last < window.size and state_at(window, last) == state_at(window, first):
        last += 1
    if last == first + 1:
        return last
    while first < high and last > low and _swap_neighbours(window, first, last):
        pass
    if first < high and _pass_on(window, first, last - 1, 1, low):
        return last - 1
    if last > low:
        _pass_on(window, last - 1, first, -1, high)
    return last


@inlined
def _swap_neighbours(window: Record, first: int, last: int) -> bool:
    sequence, ends, has_swapped = window.sequence, window.ends, False
    for position in range(first, last - 1):
        one, other = window.orders[sequence[position]], window.orders[sequence[position + 1]]
        between, end = ends[position] - one.hours + other.hours, ends[position + 1]
        saving = _cost(window, one, ends[position]) + _cost(window, other, end)
        saving -= _cost(window, other, between) + _cost(window, one, end)
        if saving > NEAR * (1 + one.tardiness + other.tardiness):
            sequence[position], sequence[position + 1] = sequence[position + 1], sequence[position]
            ends[position] = between
            changed(window, position, position + 2)
            if position == first:
                unsettle(window, first)
            if position + 2 == last:
                unsettle(window, last)
            has_swapped = True
    return has_swapped


@helper
def _pass_on(window: Record, far: int, near: int, step: int, bound: int) -> bool:
    """Move the order of a lot that is due last to its product's next lot, if that pays and reaches `bound`.

    The lot runs from position `far` to `near`. A `step` of -1 mirrors all that: due first, to the lot before.
    """
    sequence, orders, ends = window.sequence, window.orders, window.ends
    state, edge = state_at(window, near), near + step
    while 0 <= edge < window.size and state_at(window, edge) != state:
        edge += step
    if not 0 <= edge < window.size or abs(edge - near) > FURTHEST or step * (edge - bound) < 0:
        return False
    source = near
    for position in range(far, near, step):
        if step * (orders[sequence[position]].due - orders[sequence[source]].due) > 0:
            source = position
    index = sequence[source]
    order, shift = orders[index], -step * orders[index].hours

    # The orders between make room, but only as far back as a wait that is long enough.
    added, unmoved = -_cost(window, order, ends[source]), edge - step
    while unmoved != source and _wait_before(window, max(unmoved, unmoved + step)) < order.hours:
        added += _shifting(window, unmoved, shift)
        unmoved -= step

    target, end = edge - step, ends[edge] + (-orders[sequence[edge]].hours if step > 0 else order.hours)
    least, position = added + _cost(window, order, end), edge
    while 0 <= position < window.size and state_at(window, position) == state:
        added += _shifting(window, position, shift)
        there = ends[position] + (0.0 if step > 0 else order.hours - orders[sequence[position]].hours)
        if added + _cost(window, order, there) < least:
            least, target, end = added + _cost(window, order, there), position, there
        position += step
    if not least < -NEAR * (1 + order.tardiness):
        return False

    for position in range(source, target, step):
        sequence[position] = sequence[position + step]
        ends[position] = ends[position + step] + shift * (step * (position - unmoved) >= 0)
    sequence[target], ends[target] = index, end
    changed(window, min(source, target), max(source, target) + 1)
    unsettle(window, source + (step < 0))
    unsettle(window, target + (step < 0))
    return True


@inlined
def _wait_before(window: Record, position: int) -> float:
    order, previous = window.orders[window.sequence[position]], window.orders[window.sequence[position - 1]]
    ready = window.ends[position - 1] + window.setups[previous.state, order.state].hours
    return window.ends[position] - order.hours - ready


@inlined
def _shifting(window: Record, position: int, shift: float) -> float:
    order, end = window.orders[window.sequence[position]], window.ends[position]
    return _cost(window, order, end + shift) - _cost(window, order, end)


@inlined
def _cost(window: Record, order: Record, end: float) -> float:
    """Of an order's timing. It is kept on time if it is fined otherwise, and cannot start before its release."""
    cost = max(order.holding * (order.due - end), order.tardiness * (end - order.due))
    if window.has_rules:
        cost += window.overrun * max(0.0, end - deadline(order, order.is_late > 0))
    return cost if end - order.hours >= order.release - NEAR else np.inf
