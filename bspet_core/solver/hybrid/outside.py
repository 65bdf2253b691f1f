"""What lies before and after a window, each folded into one chain."""

import numpy as np

from ..compiling import helper, kernel
from ..instance import Floats, Indices, Records
from ..pricing import PackedLine
from ..timing import heap_add_order, heap_cap, heap_pop
from .cost_segments import END, GRACE
from .memory import NODES_PER_USE, OUTSIDE, Record

EXACT = 60  # breakpoints that are kept as they are; the rest, which only a long push reaches, are merged in groups


def fix_outside(window: Records, line: PackedLine, sequence: Indices, first: int, last: int) -> None:
    """Write the chains of `sequence[:first]` and `sequence[last:]`, less what they cost by themselves.

    `window` is an array of one.
    """
    count = len(sequence)
    scratch = np.empty((count, 3)), np.empty((2 * count + 1, 2))
    _fold(window, line.orders, line.setup_hours, sequence.astype(np.int32), first, last, *scratch)


@kernel
def _fold(
    windows: Records,
    orders: Records,
    setup_hours: Floats,
    sequence: Indices,
    first: int,
    last: int,
    noted: Floats,
    heap: Floats,
) -> None:
    """`noted` keeps each position's work, and the x at which it is due and at which it starts to be penalised."""
    window = windows[0]
    prefix, suffix = window.prefixes[0], window.suffixes[0]
    window.nodes[END].at, window.nodes[END].weight, window.nodes[END].next = -np.inf, 0.0, END
    prefix.work = prefix.wall = suffix.work = 0.0
    work, wall, size, mounted = 0.0, 0.0, 0, len(setup_hours) - 1
    for position in range(len(sequence)):
        order = orders[sequence[position]]
        work += setup_hours[mounted, order.state] + order.hours
        wall, mounted = max(wall, order.release + order.hours - work), order.state
        due, latest = order.due - work, order.latest - work
        latest = (min(due, latest) if order.late_weight > 0 and wall <= due + GRACE else latest) + GRACE
        noted[position, 0], noted[position, 1], noted[position, 2] = work, due, latest
        if position < first:
            size = _add(heap, size, max(due, wall), order.holding, order.tardiness)
            size = _add(heap, size, max(latest, wall), 0.0, window.overrun)
            prefix.work, prefix.wall = work, wall
    _write(window, prefix, END + 1, heap, size)

    size = 0
    for position in range(len(sequence) - 1, last - 1, -1):
        order = orders[sequence[position]]
        size = _add(heap, size, -noted[position, 1] - work, order.tardiness, order.holding)
        size = _add(heap, size, -noted[position, 2] - work, window.overrun, 0.0)
        suffix.work = work - noted[position, 0] + order.hours
        size = heap_cap(heap, size, -order.release - suffix.work)
    suffix.soonest, suffix.latest = -np.inf, np.inf
    _write(window, suffix, NODES_PER_USE, heap, size)


@helper
def _add(heap: Floats, size: int, at: float, hold: float, pull: float) -> int:
    return heap_add_order(heap, size, at, hold, pull)[0] if abs(at) < np.inf else size


@helper
def _write(window: Record, chain: Record, free: int, heap: Floats, size: int) -> None:
    """Empty the heap into at most OUTSIDE nodes, from `free` on."""
    chain.head = free if size else END
    for number in range(OUTSIDE):
        if not size:
            break
        merged = size if number == OUTSIDE - 1 else 1 + max(0, number - EXACT) * (number - EXACT) // 8
        top, depth, weight = heap[0, 0], 0.0, 0.0
        for _ in range(min(merged, size)):
            depth, weight = depth + heap[0, 1] * (top - heap[0, 0]), weight + heap[0, 1]
            size = heap_pop(heap, size)
        node, free = window.nodes[free], free + 1
        node.at, node.weight, node.next = top - depth / weight, weight, free if size else END
    chain.free = free
