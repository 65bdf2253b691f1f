"""The recursion over sets of orders, a layer for each size of set.

A state is a set of finished orders and the product left on the line. Its least cost, as a function of when the line is
free again, is the lower envelope of its labels. A label is one straight piece: it costs `cost` at time `early`, falls
at `slope` until `late`, and stays flat after that.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined, kernel
from ..instance import Indices, Instance, Records
from .relaxation import Relaxation

LABEL = np.dtype(
    [("early", "f8"), ("late", "f8"), ("cost", "f8"), ("slope", "f8"), ("next", "i4"), ("trail", "i4"), ("order", "i8")]
)
STATE = np.dtype([("done", "i8"), ("product", "i4"), ("head", "i4")])
TRAIL = np.dtype([("before", "i4"), ("order", "i1")])
NONE = -1
ROOM_PER_LABEL = 3  # pieces that extending one label by one order can give


class Layer(NamedTuple):
    states: Records
    labels: Records
    slots: Indices  # an open-addressed table of states; its size is a power of two
    counts: Indices  # states, labels ever used, and the first label of the free list


def new_layer(capacity: int) -> Layer:
    slots = np.full(1 << int(1.5 * capacity).bit_length(), NONE, np.int32)
    return Layer(np.empty(capacity, STATE), np.empty(capacity, LABEL), slots, np.array([0, 0, NONE], np.int32))


@kernel
def expand(
    instance: Instance, relaxation: Relaxation, limit: float, source: Layer, first: int, last: int, target: Layer
) -> bool:
    """Extend states [first, last) by each order, keeping what could cost under `limit`. False if `target` fills up."""
    count = len(instance.orders)
    for index in range(first, last):
        state, owed = source.states[index], 0.0
        for order in range(count):
            owed += 0.0 if state.done >> order & 1 else relaxation.prices[order]
        at = state.head
        while at != NONE:
            if max(target.counts[0], target.counts[1]) + ROOM_PER_LABEL * count > len(target.labels):
                return False
            for order in range(count):
                if not state.done >> order & 1:
                    _extend(
                        instance, relaxation, limit - owed + relaxation.prices[order], source, index, at, order, target
                    )
            at = source.labels[at].next
    return True


@inlined
def _extend(
    instance: Instance,
    relaxation: Relaxation,
    limit: float,
    source: Layer,
    state: int,
    at: int,
    index: int,
    target: Layer,
) -> None:
    """Add the falling pieces of (label + order's cost), which is convex in the order's end time."""
    label, order = source.labels[at], instance.orders[index]
    setup = instance.setups[source.states[state].product, order.product]
    lead = setup.hours + order.hours
    first = early = max(label.early + lead, order.release + order.hours)
    while True:
        cost = label.cost + label.slope * (min(early - lead, label.late) - label.early) + setup.cost
        cost += max(order.holding * (order.due - early), order.tardiness * (early - order.due))
        slope, late = order.tardiness, np.inf
        if early < order.due:
            slope, late = -order.holding, order.due
        if early < label.late + lead:
            slope, late = slope + label.slope, min(late, label.late + lead)
        if slope >= 0:
            if early > first:
                return
            slope, late = 0.0, early
        low, high = _promising(relaxation, limit, index, early, late, cost, slope)
        if low <= high:
            home = _state(target, source.states[state].done | 1 << index, order.product)
            _insert(target, home, low, high, cost + slope * (low - early), slope, at, index)
        if slope == 0:
            return
        early = late


@inlined
def _promising(
    relaxation: Relaxation, limit: float, order: int, early: float, late: float, cost: float, slope: float
) -> tuple[float, float]:
    """The part of a piece that the bound does not rule out; empty if low > high."""
    width = 0 if relaxation.on_grid else 1
    first, last = (int(np.ceil(early)), int(np.ceil(late))) if relaxation.on_grid else (int(early), int(late))
    last = min(last, len(relaxation.rest) - 1)
    if first > last or cost + slope * (late - early) + relaxation.rest[first, order] >= limit:
        return 1.0, 0.0
    while first <= last and cost + slope * (min(first + width, late) - early) + relaxation.rest[first, order] >= limit:
        first += 1
    if first > last:
        return 1.0, 0.0
    while cost + slope * (min(last + width, late) - early) + relaxation.rest[last, order] >= limit:
        last -= 1
    return min(max(early, first), late), min(late, last + width)


@helper
def _state(layer: Layer, done: int, product: int) -> int:
    mixed = (np.uint64(done) + np.uint64(product) * np.uint64(0xD6E8FEB86659FD93)) * np.uint64(0x9E3779B97F4A7C15)
    slot = np.int64((mixed ^ mixed >> np.uint64(32)) & np.uint64(len(layer.slots) - 1))
    while layer.slots[slot] != NONE:
        state = layer.states[layer.slots[slot]]
        if state.done == done and state.product == product:
            return layer.slots[slot]
        slot = (slot + 1) & (len(layer.slots) - 1)
    state = layer.states[layer.counts[0]]
    state.done, state.product, state.head = done, product, NONE
    layer.slots[slot] = layer.counts[0]
    layer.counts[0] += 1
    return layer.slots[slot]


@helper
def _insert(
    layer: Layer, home: int, early: float, late: float, cost: float, slope: float, trail: int, order: int
) -> None:
    """Add a piece to a state, cutting away whatever it or the other labels no longer win."""
    state, labels = layer.states[home], layer.labels
    at = state.head
    while at != NONE:
        rival = labels[at]
        low, late = _unbeaten(early, late, cost, slope, rival.early, rival.late, rival.cost, rival.slope)
        if low > late:
            return
        early, cost, at = low, cost + slope * (low - early), rival.next
    before, at = NONE, state.head
    while at != NONE:
        rival = labels[at]
        following = rival.next
        low, rival.late = _unbeaten(rival.early, rival.late, rival.cost, rival.slope, early, late, cost, slope)
        rival.early, rival.cost = low, rival.cost + rival.slope * (low - rival.early)
        if low <= rival.late:
            before = at
        else:
            if before == NONE:
                state.head = following
            else:
                labels[before].next = following
            rival.next, layer.counts[2] = layer.counts[2], at
        at = following
    at = layer.counts[2]
    if at == NONE:
        at = layer.counts[1]
        layer.counts[1] += 1
    else:
        layer.counts[2] = labels[at].next
    label = labels[at]
    label.early, label.late, label.cost, label.slope = early, late, cost, slope
    label.trail, label.order, label.next, state.head = trail, order, state.head, at


@inlined
def _unbeaten(
    early: float, late: float, cost: float, slope: float, start: float, knee: float, rival: float, fall: float
) -> tuple[float, float]:
    """What is left of a piece, at its ends, beside a rival that costs `rival` at `start` and falls until `knee`.

    The rival less the piece is convex, so the rival wins on one interval, and a chord never overstates that interval.
    """
    if start > late:
        return early, late
    begin = max(early, start)
    rounding = 1e-13 * abs(cost)
    at_begin = rival + fall * (min(begin, knee) - start) - cost - slope * (begin - early) - rounding
    at_late = rival + fall * (min(late, knee) - start) - cost - slope * (late - early) - rounding
    if at_late <= 0:
        if at_begin > 0:
            return early, begin + (late - begin) * at_begin / (at_begin - at_late)
        return (1.0, 0.0) if begin == early else (early, begin)
    if at_begin <= 0 and begin == early:
        return early + (late - early) * at_begin / (at_begin - at_late), late
    return early, late
