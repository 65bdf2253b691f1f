"""Mutation: shake a few neighbouring lots, for the local search to settle again."""

import numpy as np

from ..compiling import helper
from ..instance import Indices, Instance
from ..randomness import Stream, below, shuffle, uniform
from .chains import append, join
from .moves import Move, apply
from .window import Window, before, changed, onward, product_at, reprice, unsettle

MOST_REMOVED = 12
REACH = 25  # positions either side of the centre
REBUILD_SHARE = 0.5  # of mutations; the rest are exchanges


@helper
def mutate(instance: Instance, window: Window, centre: int, removed: Indices, stream: Stream) -> None:
    if uniform(stream) < REBUILD_SHARE:
        _rebuild(instance, window, centre, removed, stream)
    else:
        _exchange(instance, window, centre, stream)
    reprice(instance, window, centre)


@helper
def _exchange(instance: Instance, window: Window, centre: int, stream: Stream) -> None:
    """Exchange two random segments, cut between lots more often than not."""
    size = window.state[0].size
    reach = 2 + below(stream, REACH // 2)
    a = _cut_near(instance, window, max(0, centre - below(stream, 2 * reach)), stream)
    b = _cut_near(instance, window, min(size, a + 1 + below(stream, reach)), stream)
    c = _cut_near(instance, window, min(size, b + below(stream, reach)), stream)
    d = _cut_near(instance, window, min(size, c + 1 + below(stream, reach)), stream)
    apply(instance, window, Move(a, b, c, d, np.inf))


@helper
def _cut_near(instance: Instance, window: Window, cut: int, stream: Stream) -> int:
    if uniform(stream) < 0.6:
        limit = min(window.state[0].size, cut + REACH // 2)
        while cut < limit and product_at(instance, window, cut - 1) == product_at(instance, window, cut):
            cut += 1
    return cut


@helper
def _rebuild(instance: Instance, window: Window, centre: int, removed: Indices, stream: Stream) -> None:
    """Take out a run of orders, or the nearby orders of two products, and put each back where it costs least."""
    state = window.state[0]
    first, last = max(0, centre - REACH), min(state.size, centre + REACH)
    wanted = 2 + below(stream, MOST_REMOVED - 1)
    by_product = uniform(stream) < 0.5
    one = product_at(instance, window, centre)
    other = product_at(instance, window, first + below(stream, last - first))
    start = max(first, centre - below(stream, 3 * wanted if by_product else wanted))
    count, kept = 0, start
    for position in range(start, state.size):
        product = product_at(instance, window, position)
        if count < wanted and position < last and (not by_product or product in (one, other)):
            removed[count] = window.sequence[position]
            count += 1
            window.unsettled[window.sequence[max(kept - 1, 0)]] = True
            window.unsettled[window.sequence[min(position + 1, state.size - 1)]] = True
        else:
            window.sequence[kept] = window.sequence[position]
            kept += 1
    changed(window, start, last)
    state.size, last = kept, last - count
    shuffle(stream, removed[:count])
    for index in removed[:count]:
        _insert_cheapest(instance, window, index, first, last)
        last += 1


@helper
def _insert_cheapest(instance: Instance, window: Window, index: int, first: int, last: int) -> None:
    state = window.state[0]
    best, best_cut = np.inf, first
    for cut in range(first, last + 1):
        suffix = onward(instance, window, cut)
        trial = append(instance, window.nodes, before(instance, window, cut), index)
        cost = join(instance, window.nodes, trial, suffix, best)
        if cost < best:
            best, best_cut = cost, cut
    state.effort += 2 * (last - first)
    changed(window, best_cut, best_cut)
    for position in range(state.size, best_cut, -1):
        window.sequence[position] = window.sequence[position - 1]
    window.sequence[best_cut] = index
    state.size += 1
    unsettle(instance, window, best_cut)
    unsettle(instance, window, best_cut + 1)
