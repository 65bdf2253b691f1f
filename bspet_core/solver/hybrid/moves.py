"""The one move within a line: exchange two segments, either of which may be empty."""

from ..compiling import helper, inlined
from .memory import Record
from .screening import put_in, reach, screen, take_out
from .window import before, changed, complete, extend, least_onward, unsettle

LONGEST_PART = 8  # orders in a moved part of a lot
ROUNDING = 1e-12  # share of a cost
NEARBY = 4  # positions within which a move may split another product's lot


@inlined
def rounding(cost: float) -> float:
    """The gain that rounding could feign. Taking it for a real one could make the search circle."""
    return ROUNDING * cost + 1e-7


@helper
def move_within(window: Record, first: int, last: int, swaps: bool) -> bool:
    """Make the best move of the segment [first, last) on its own line, if one pays."""
    _shortlist(window, first, last, swaps)
    best, least = -1, window.cost - rounding(window.cost)
    for rank in range(window.listed):
        move = window.shortlist[rank]
        if window.cost + move.estimate < least:
            cost = price(window, move.a, move.b, move.c, move.d, least)
            if cost < least:
                best, least = rank, cost
    if best >= 0:
        move = window.shortlist[best]
        exchange(window, move.a, move.b, move.c, move.d)
    return best >= 0


@inlined
def _shortlist(window: Record, first: int, last: int, swaps: bool) -> None:
    """Screen moving the segment to each cut, and swapping it for the order there or for the rest of that lot.

    Far away, only the edges of lots and a single order's own product are tried, and only like is swapped for like.
    """
    rows, gap = window.rows, take_out(window, first, last)
    is_whole = rows[first].previous != rows[first].state and rows[last].previous != rows[last].state
    cut, right = reach(window, first, last, gap)
    window.listed = 0
    while cut <= right:
        row = rows[cut]
        is_near = first - NEARBY <= cut <= last + NEARBY
        is_kin = last == first + 1 and row.state == rows[first].state
        if cut < first:
            screen(window, cut, cut, first, last, put_in(window, first, last, cut, cut), gap)
        elif cut > last:
            screen(window, first, last, cut, cut, gap, put_in(window, first, last, cut, cut))
        if swaps and cut < window.size:
            if is_near or is_kin or (is_whole and row.lot_end == cut + 1):
                _screen_swap(window, first, last, cut, cut + 1)
            is_short = is_near and row.lot_end - cut <= LONGEST_PART
            if row.lot_end > cut + 1 and (is_short or (is_whole and row.previous != row.state)):
                _screen_swap(window, first, last, cut, row.lot_end)
        if is_near or is_kin:
            cut += 1
        else:
            cut = min(row.lot_end, first - NEARBY) if cut < first else row.lot_end


@inlined
def _screen_swap(window: Record, first: int, last: int, start: int, end: int) -> None:
    if end < first or start > last:
        a, b, c, d = (first, last, start, end) if first < start else (start, end, first, last)
        screen(window, a, b, c, d, put_in(window, c, d, a, b), put_in(window, a, b, c, d))


@inlined
def price(window: Record, a: int, b: int, c: int, d: int, limit: float) -> float:
    """The cost after `exchange`; or, once that is sure to pass `limit`, some cost above it."""
    most, chain = limit - least_onward(window, d), before(window, a)
    for first, last in ((c, d), (b, c), (a, b)):
        chain = extend(window, chain, window.sequence[first:last], most)
    return complete(window, chain, d, limit) if chain.cost < most else limit


@helper
def exchange(window: Record, a: int, b: int, c: int, d: int) -> None:
    """Positions [a, b) and [c, d) trade places, where a ≤ b ≤ c ≤ d."""
    sequence = window.sequence
    for first, last in ((a, b), (b, c), (c, d), (a, d)):
        for step in range((last - first) // 2):
            sequence[first + step], sequence[last - 1 - step] = sequence[last - 1 - step], sequence[first + step]
    changed(window, a, d)
    for cut in (a, a + d - c, a + d - b, d):
        unsettle(window, cut)
