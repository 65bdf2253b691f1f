"""One line's part of a stretch under local search, with the exact cost of everything before and after it.

Prefix and suffix chains are built on demand and dropped only where a move reaches them, so work stays near the move.
"""

import numpy as np

from ..compiling import helper, inlined
from ..instance import Indices
from .cost_segments import GRACE, Chain, append, join, load, prepend, store
from .memory import NODES_PER_USE, STRETCH_LINES, Record

LONGEST_SNAP = 12  # positions by which a cut is moved to reach the edge of a lot


@helper
def before(window: Record, cut: int) -> Chain:
    """Everything before position `cut`, ready for trial orders to be appended."""
    while window.prefixes_built < cut:
        built = window.prefixes_built
        chain = load(window.prefixes[built], window.prefixes[built].free)
        store(window.prefixes[built + 1], append(window, chain, window.sequence[built]))
        window.prefixes_built = built + 1
    return load(window.prefixes[cut], 2 * NODES_PER_USE)


@helper
def onward(window: Record, cut: int) -> Chain:
    """Everything from position `cut` on."""
    while window.suffixes_built < window.size - cut:
        built = window.suffixes_built
        shorter, longer, index = (
            window.suffixes[built],
            window.suffixes[built + 1],
            window.sequence[window.size - 1 - built],
        )
        store(longer, prepend(window, load(shorter, shorter.free), index))
        longer.fines = 0.0
        if window.has_fines:
            _note_lateness(window, longer, shorter, window.orders[index])
        window.suffixes_built = built + 1
    return load(window.suffixes[window.size - cut], 2 * NODES_PER_USE)


@helper
def extend(window: Record, chain: Chain, orders: Indices, limit: float) -> Chain:
    """`chain`, then `orders`; or only as many as take its cost to `limit`."""
    for index in orders:
        if chain.cost >= limit:
            break
        chain = append(window, chain, index)
    return chain


@inlined
def _note_lateness(window: Record, longer: Record, shorter: Record, order: Record) -> None:
    setup = window.setups[order.state, shorter.state].hours
    soonest, latest = shorter.soonest - setup, shorter.latest - setup  # as ends of the order
    if order.is_late:
        soonest = max(soonest, order.due + GRACE)
    elif order.fine > 0:
        latest = min(latest, order.due + GRACE)
    longer.soonest = soonest - order.hours if order.release + order.hours <= soonest else -np.inf
    longer.latest = latest - order.hours if order.release + order.hours <= latest else -np.inf
    longer.fines = shorter.fines + order.fine * order.is_late


@helper
def complete(window: Record, chain: Chain, cut: int, limit: float) -> float:
    """The cost of `chain` and then everything from `cut` on; or, once that is sure to pass `limit`, a cost above it."""
    suffix = onward(window, cut)
    while window.has_fines:
        # A suffix assumes which of its orders are late. Until that holds, the chain takes them over one by one.
        assumed = window.suffixes[window.size - cut]
        start = chain.work + chain.wall + window.setups[chain.state, suffix.state].hours
        if assumed.soonest < start <= assumed.latest:
            break
        if start > assumed.soonest and chain.cost + assumed.fines + window.least_fine >= limit:
            return np.inf
        chain = extend(window, chain, window.sequence[cut : cut + 1], np.inf)
        cut += 1
        suffix = onward(window, cut)
    return join(window, chain, suffix, limit)[0]


@inlined
def least_onward(window: Record, cut: int) -> float:
    """What the orders from `cut` on cost at least, whatever precedes them."""
    return onward(window, cut).cost - window.suffixes[window.size - cut].fines


@helper
def cost_with(window: Record, first: int, last: int, orders: Indices, limit: float) -> float:
    """The cost with `orders` in place of the positions [first, last), as `complete` gives it."""
    return complete(window, extend(window, before(window, first), orders, limit), last, limit)


@inlined
def changed(window: Record, first: int, last: int) -> None:
    """Drop all that depends on the positions from `first` up to `last`."""
    window.prefixes_built = min(window.prefixes_built, first)
    window.suffixes_built = min(window.suffixes_built, window.size - last)
    window.changed_from, window.changed_until = min(window.changed_from, first), max(window.changed_until, last)
    window.is_timed, window.cost = False, np.nan


@inlined
def clear(window: Record, count: int) -> None:
    """Forget all about the stretch's `count` orders, so that no child depends on the one made before it."""
    changed(window, 0, window.size)
    window.size, window.changed_until = 0, count
    for index in range(count):
        window.unsettled[index], window.orders[index].is_late = False, False
    for line in range(STRETCH_LINES):
        window.dealt_at[line] = np.nan


@helper
def splice(window: Record, first: int, last: int, orders: Indices) -> None:
    """Put `orders`, which lie elsewhere in memory, in place of the positions [first, last)."""
    changed(window, first, last)
    sequence, growth = window.sequence, len(orders) - (last - first)
    for step in range(window.size - last):
        position = window.size - 1 - step if growth > 0 else last + step
        sequence[position + growth] = sequence[position]
    for offset in range(len(orders)):
        sequence[first + offset] = orders[offset]
    window.size, window.changed_until = window.size + growth, window.changed_until + max(0, growth)
    unsettle(window, first)
    unsettle(window, first + len(orders))


@inlined
def state_at(window: Record, position: int) -> int:
    """The state at `position`, which may be one step outside the window."""
    if 0 <= position < window.size:
        return window.orders[window.sequence[position]].state
    return window.prefixes[0].state


@helper
def lot_edge(window: Record, cut: int, step: int) -> int:
    """The nearest cut between two lots, going from `cut` in the direction of `step`, which is 1 or -1."""
    for _ in range(LONGEST_SNAP if window.has_lots else 0):
        if not 0 < cut < window.size or state_at(window, cut - 1) != state_at(window, cut):
            break
        cut += step
    return cut


@helper
def unsettle(window: Record, cut: int) -> None:
    """Mark the orders either side of `cut`, and the start of the lot before it, for another look."""
    if cut < window.size:
        window.unsettled[window.sequence[cut]] = True
    if cut > 0:
        window.unsettled[window.sequence[cut - 1]] = True
        window.unsettled[window.sequence[lot_edge(window, cut - 1, -1)]] = True
