"""Changing up to seven links at once, on a line that never waits (after Lin and Kernighan).

Between two late orders such a line pays only for its setups, and no single move may shorten them. So a ring of cuts is
sought: the lot before each cut gets the lot after the next cut as its successor. Rings are found by `burden`, a rough
price of each setup, and only then priced.
"""

import numpy as np

from ..compiling import helper, inlined
from .memory import LONGEST_RING, NEAREST, Record
from .moves import rounding
from .screening import NO_GAIN, shifted
from .timing_duals import NEAR
from .window import changed, cost_with, unsettle

MOST_STEPS = 500  # in the search from one cut
LATE_ORDERS = 2  # that a setup's hours are taken to delay
TAKEN = -1


def note_burdens(window: Record, count: int, states: int) -> None:
    """Rank the successors of each of the window's `states`, if it may be relinked."""
    window["relinks"] = not window["slides"] and states > NEAREST
    if not window["relinks"]:
        return
    orders, setups = window["orders"][:count], window["setups"][: states + 1, :states]
    burden = setups["cost"] + LATE_ORDERS * orders["tardiness"][orders["state"] >= 0].mean() * setups["hours"]
    others = burden + np.where(np.eye(states + 1, states), np.inf, 0)
    # Each lot has one setup into it, so the least of those is paid in any plan.
    unavoidable = others.min(axis=0)
    window["burdens"][: states + 1, :states] = burden - unavoidable
    window["nearest"][: states + 1] = np.argsort(others - unavoidable, axis=1, kind="stable")[:, :NEAREST]


@helper
def relink(window: Record, first: int) -> bool:
    """Close the first ring from the cut `first` that pays. Depth first, and only while the burden so far is lighter."""
    rows, ring, places, burdens = window.rows, window.ring, window.places, window.burdens
    opened = rows[first].state
    if rows[first].link + rows[first].pressure * (rows[first].start - rows[first].ready) <= 0:
        return False
    _note_places(window, first)
    depth, steps = 0, 0
    ring[0].cut, ring[0].tried, ring[0].gain = first, 0, burdens[rows[first].previous, opened]
    while depth >= 0 and steps < MOST_STEPS:
        link = ring[depth]
        tail = rows[link.cut].previous
        head = window.nearest[tail, min(link.tried, NEAREST - 1)]
        if link.tried == NEAREST or link.gain <= burdens[tail, head]:
            places[rows[link.cut].state] = link.cut
            depth -= 1
            continue
        link.tried += 1
        if places[head] == TAKEN:
            continue
        steps += 1
        added, freed = ring[depth + 1], rows[places[head]].previous
        added.cut, added.tried, added.gain = places[head], 0, link.gain - burdens[tail, head] + burdens[freed, head]
        # An even number of cuts always leaves some orders in a loop of their own.
        if depth % 2 == 1 and added.gain > burdens[freed, opened] and _close(window, depth + 2):
            return True
        if depth + 2 < LONGEST_RING:
            depth, places[head] = depth + 1, TAKEN
    return False


@inlined
def _note_places(window: Record, first: int) -> None:
    """For each state, a cut at which one of its lots starts under the same pressure as at `first`."""
    rows = window.rows
    for state in range(window.prefixes[0].state):
        window.places[state] = TAKEN
    for cut in range(window.size):
        if rows[cut].previous != rows[cut].state and abs(rows[cut].pressure - rows[first].pressure) <= NEAR:
            window.places[rows[cut].state] = cut
    window.places[rows[first].state] = TAKEN


@inlined
def _close(window: Record, cuts: int) -> bool:
    """Relink the ring's first so many `cuts`, if that gives one sequence and it costs less."""
    low, high = window.size, 0
    for number in range(cuts):
        low, high = min(low, window.ring[number].cut), max(high, window.ring[number].cut)
    if _trace(window, cuts, low, high) < cuts - 1 or not _may_pay(window, cuts - 1, low, high):
        return False
    size, limit = 0, window.cost - rounding(window.cost)
    for number in range(cuts - 1):
        for position in range(window.pieces[number].first, window.pieces[number].last):
            window.spare[size] = window.sequence[position]
            size += 1
    if cost_with(window, low, high, window.spare[:size], limit) >= limit:
        return False
    for offset in range(size):
        window.sequence[low + offset] = window.spare[offset]
    changed(window, low, high)
    for number in range(cuts - 1):
        unsettle(window, low)
        low += window.pieces[number].last - window.pieces[number].first
    unsettle(window, high)
    return True


@inlined
def _trace(window: Record, cuts: int, low: int, high: int) -> int:
    """Note the pieces that the new links lead through from `low` to `high`. Returns how many they are."""
    first = _successor(window, cuts, low)
    for piece in range(cuts):
        if first == high:
            return piece
        last = high
        for number in range(cuts):
            if first < window.ring[number].cut < last:
                last = window.ring[number].cut
        window.pieces[piece].first, window.pieces[piece].last = first, last
        first = _successor(window, cuts, last)
    return 0


@inlined
def _successor(window: Record, cuts: int, cut: int) -> int:
    """The cut that follows `cut` in the ring."""
    for number in range(1, cuts):
        if window.ring[number - 1].cut == cut:
            return window.ring[number].cut
    return window.ring[0].cut


@inlined
def _may_pay(window: Record, pieces: int, low: int, high: int) -> bool:
    rows, cost = window.rows, 0.0
    now, state = rows[low].ready, rows[low].previous
    for number in range(pieces):
        first, last = window.pieces[number].first, window.pieces[number].last
        setup = window.setups[state, rows[first].state]
        shift = now + setup.hours - rows[first].start
        cost += setup.cost - rows[first].link + shifted(window, first, last, shift, 0.0, 0.0)
        now, state = rows[last].ready + shift, rows[last].previous
    setup = window.setups[state, rows[high].state]
    cost += setup.cost - rows[high].link
    return cost + (now + setup.hours - rows[high].start) * rows[high].pressure < NO_GAIN
