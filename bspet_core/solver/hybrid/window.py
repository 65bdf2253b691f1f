"""A stretch of a sequence under local search, with the exact cost of everything before and after it.

Prefix and suffix chains are built on demand and dropped only where a move reaches them, so work stays near the move.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiling import helper, inlined, kernel
from ..instance import Floats, Indices, Instance, Records
from ..timing import heap_add_order, heap_pop, heap_push, time_prefix
from .chains import CHAIN, END, NODE, Chain, append, join, load, prepend, store, write_node

LONGEST = 400  # orders in a window, and so the reach of one move
NODE_BUDGET = 2_000_000  # a list may hold a node per order, so windows shrink in very large books

STATE = np.dtype([("size", "i8"), ("prefixes", "i8"), ("suffixes", "i8"), ("cost", "f8"), ("effort", "i8")])


class Window(NamedTuple):
    state: Records  # one STATE: orders held, chains that are up to date, the whole plan's cost, and work done
    sequence: Indices
    prefixes: Records  # [k]: everything up to the window's first k orders
    suffixes: Records  # [k]: everything from its last k orders
    nodes: Records  # in thirds: prefixes, suffixes, trials
    unsettled: NDArray[np.bool_]  # by order: whether moves around it are worth trying


def window_span(count: int) -> int:
    return min(count, LONGEST, max(NODE_BUDGET // count, 50))


def new_window(count: int) -> Window:
    span = window_span(count)
    nodes = np.empty(3 * (span + 2) * (count + 3), NODE)
    nodes[END] = (-np.inf, 0.0, END)
    chains = np.empty((2, span + 1), CHAIN)
    return Window(np.zeros(1, STATE), np.empty(span, np.int32), chains[0], chains[1], nodes, np.zeros(count, np.bool_))


@kernel
def open_window(instance: Instance, window: Window, sequence: Indices, first: int, last: int, heap: Floats) -> None:
    """Fix what lies before and after `sequence[first:last]`. The window can then be filled any number of times."""
    nobody = len(instance.setups) - 1
    cost, work, wall, size = time_prefix(instance, sequence[:first], heap)
    head, free = _heap_to_list(heap, size, window.nodes, END + 1)
    product = instance.orders[sequence[first - 1]].product if first else nobody
    store(window.prefixes, 0, Chain(head, free, product, cost, work, wall))

    cost, work, size, product = 0.0, 0.0, 0, nobody
    for position in range(len(sequence) - 1, last - 1, -1):
        order = instance.orders[sequence[position]]
        setup = instance.setups[order.product, product]
        size, slide = heap_add_order(heap, size, -order.due - work - setup.hours, order.tardiness, order.holding)
        cost, work, product = cost + setup.cost + slide, work + setup.hours + order.hours, order.product
        earliest, weight = -order.release - work, 0.0
        while size > 0 and heap[0, 0] > earliest:
            cost += heap[0, 1] * (heap[0, 0] - earliest)
            weight += heap[0, 1]
            size = heap_pop(heap, size)
        if weight > 0:
            size = heap_push(heap, size, earliest, weight)
    head, free = _heap_to_list(heap, size, window.nodes, len(window.nodes) // 3)
    store(window.suffixes, 0, Chain(head, free, product, cost, work, 0.0))


@helper
def fill(instance: Instance, window: Window, stretch: Indices) -> None:
    """Put the open window's orders into it, in the sequence given."""
    state = window.state[0]
    state.size, state.prefixes, state.suffixes, state.effort = len(stretch), 0, 0, 0
    copy(stretch, window.sequence)
    reprice(instance, window, state.size // 2)


@helper
def _heap_to_list(heap: Floats, size: int, nodes: Records, first: int) -> tuple[int, int]:
    for rank in range(size):
        write_node(nodes, first + rank, heap[0, 0], heap[0, 1], first + rank + 1 if rank + 1 < size else END)
        heap_pop(heap, size - rank)
    return first if size else END, first + size


@inlined
def copy(source: Indices, target: Indices) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@helper
def _build_prefixes(instance: Instance, window: Window, cut: int) -> None:
    state = window.state[0]
    chain = load(window.prefixes, state.prefixes, window.prefixes[state.prefixes].free)
    for position in range(state.prefixes, cut):
        chain = append(instance, window.nodes, chain, window.sequence[position])
        store(window.prefixes, position + 1, chain)
    state.prefixes = cut


@helper
def _build_suffixes(instance: Instance, window: Window, length: int) -> None:
    state = window.state[0]
    chain = load(window.suffixes, state.suffixes, window.suffixes[state.suffixes].free)
    for taken in range(state.suffixes + 1, length + 1):
        chain = prepend(instance, window.nodes, chain, window.sequence[state.size - taken])
        store(window.suffixes, taken, chain)
    state.suffixes = length


@inlined
def before(instance: Instance, window: Window, cut: int) -> Chain:
    """Everything before position `cut`, ready for trial orders to be appended."""
    if cut > window.state[0].prefixes:
        _build_prefixes(instance, window, cut)
    return load(window.prefixes, cut, 2 * (len(window.nodes) // 3))


@inlined
def onward(instance: Instance, window: Window, cut: int) -> Chain:
    """Everything from position `cut` on, ready for trial orders to be prepended."""
    length = window.state[0].size - cut
    if length > window.state[0].suffixes:
        _build_suffixes(instance, window, length)
    return load(window.suffixes, length, 2 * (len(window.nodes) // 3))


@inlined
def product_at(instance: Instance, window: Window, position: int) -> int:
    """The product at `position`, which may be one step outside the window."""
    if position < 0:
        return window.prefixes[0].product
    if position >= window.state[0].size:
        return window.suffixes[0].product
    return instance.orders[window.sequence[position]].product


@inlined
def changed(window: Window, first: int, last: int) -> None:
    """Drop the chains that hold any of the positions from `first` up to `last`."""
    state = window.state[0]
    state.prefixes, state.suffixes = min(state.prefixes, first), min(state.suffixes, state.size - last)


@helper
def reprice(instance: Instance, window: Window, cut: int) -> None:
    """Bring the plan's cost up to date. It is cheapest with `cut` near the last change."""
    prefix, suffix = before(instance, window, cut), onward(instance, window, cut)
    window.state[0].cost = join(instance, window.nodes, prefix, suffix, np.inf)


@helper
def unsettle(instance: Instance, window: Window, cut: int) -> None:
    """Mark the orders either side of `cut`, and the start of the lot before it, for another look."""
    if cut < window.state[0].size:
        window.unsettled[window.sequence[cut]] = True
    if cut > 0:
        start = cut - 1
        window.unsettled[window.sequence[start]] = True
        while start > 0 and product_at(instance, window, start - 1) == product_at(instance, window, start):
            start -= 1
        window.unsettled[window.sequence[start]] = True
