"""Optimal timing of a sequence in O(n log n) (Lee and Choi 1995, with setups and release times).

Let x be an order's end time less all the work up to it, that is, the idle time so far. Then x may only rise along the
sequence, and the least cost of a prefix whose last x is at most X is  cost + Σ weight·max(0, at − X)  over a set of
breakpoints. Sliding a block left is popping breakpoints from a max-heap.
"""

import numpy as np

from .compiling import helper, inlined, kernel
from .instance import Floats, Indices, Instance

# A weight this small, relative to the pull on it, is rounding: the timings tie, and the earlier one is taken.
TIE = 1e-12


def new_scratch(size: int) -> Floats:
    """Working memory for `size` orders. Its rows are the heap's (at, weight)."""
    return np.empty((size + 1, 2))


@inlined
def heap_push(heap: Floats, size: int, at: float, weight: float) -> int:
    slot = size
    while slot > 0 and heap[(slot - 1) >> 1, 0] < at:
        parent = (slot - 1) >> 1
        heap[slot, 0], heap[slot, 1] = heap[parent, 0], heap[parent, 1]
        slot = parent
    heap[slot, 0], heap[slot, 1] = at, weight
    return size + 1


@helper
def heap_pop(heap: Floats, size: int) -> int:
    size -= 1
    at, weight, slot = heap[size, 0], heap[size, 1], 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and heap[child + 1, 0] > heap[child, 0]:
            child += 1
        if heap[child, 0] <= at:
            break
        heap[slot, 0], heap[slot, 1] = heap[child, 0], heap[child, 1]
        slot = child
    heap[slot, 0], heap[slot, 1] = at, weight
    return size


@inlined
def heap_add_order(heap: Floats, size: int, at: float, hold: float, pull: float) -> tuple[int, float]:
    """Add an order that is best at x = `at`, costing `hold` an hour below and `pull` above. Returns size and cost."""
    cost, left = 0.0, pull
    while size > 0 and left > 0 and heap[0, 0] > at:
        taken = min(left, heap[0, 1])
        cost += taken * (heap[0, 0] - at)
        left -= taken
        heap[0, 1] -= taken
        if heap[0, 1] <= TIE * pull:
            size = heap_pop(heap, size)
    weight = hold + (pull - left)
    if weight > 0:
        size = heap_push(heap, size, at, weight)
    return size, cost


@inlined
def heap_cap(heap: Floats, size: int, most: float) -> int:
    """Let x rise no further than `most`: the breakpoints above it fold into one."""
    weight = 0.0
    while size > 0 and heap[0, 0] > most:
        weight += heap[0, 1]
        size = heap_pop(heap, size)
    return heap_push(heap, size, most, weight) if weight > 0 else size


@kernel
def sequence_cost(instance: Instance, sequence: Indices, scratch: Floats) -> float:
    """Holding + tardiness + setup cost of `sequence` under its optimal timing."""
    cost, work, wall, size = 0.0, 0.0, 0.0, 0
    mounted = len(instance.setups) - 1
    for position in range(len(sequence)):
        order = instance.orders[sequence[position]]
        setup = instance.setups[mounted, order.product]
        wall = max(wall, order.release - work - setup.hours)
        work += setup.hours + order.hours
        at = max(order.due - work, wall)
        size, slide = heap_add_order(scratch, size, at, order.holding, order.tardiness)
        cost += setup.cost + slide + order.tardiness * (at - (order.due - work))
        mounted = order.product
    return cost


def cost_of(instance: Instance, sequence: Indices) -> float:
    return sequence_cost(instance, sequence, new_scratch(len(sequence)))
