"""Moves between surveyed lines: a segment trades places with one, perhaps empty, at about that time elsewhere."""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined
from ..instance import Indices, Records
from .memory import Record
from .moves import rounding
from .timing_duals import NEAR
from .window import before, complete, cost_with, splice

REACH = 12  # positions either side of the same time
REACH_WITHOUT_LOTS = 3  # where every position is tried
MOST_LOTS = 2  # in a segment that is always tried, and in one that changes line


class Guest(NamedTuple):
    """A segment as another line would run it. `last` is -1 if that line cannot."""

    first: int  # state
    last: int
    hours: float
    cost: float  # of running, and of the setups within it


@helper
def move_between(windows: Records, home: int, first: int, last: int) -> bool:
    """Make the best move of the segment [first, last) of line `home` to another line, if one pays."""
    source = windows[home]
    segment, head, after = source.sequence[first:last], source.rows[first], source.rows[last]
    is_whole = head.previous != head.state and after.previous != after.state
    best, best_line, best_cut, best_end, relief = 0.0, -1, 0, 0, np.nan
    for line in range(len(windows)):
        target = windows[line]
        guest = _as_guest(target, segment)
        if line == home or guest.last < 0:
            continue
        if np.isnan(relief):
            relief = complete(source, before(source, first), last, np.inf) - source.cost
        middle, reach = _cut_beside(source, first, target), REACH if target.has_lots else REACH_WITHOUT_LOTS
        cut = max(0, middle - reach)
        while cut <= min(target.size, middle + reach):
            row = target.rows[cut]
            is_kin = row.state == guest.first or row.state == guest.last
            swaps_orders = row.state == guest.first and last - first <= 2
            swaps_lots = is_whole and row.previous != row.state
            end = cut
            for _ in range(1 + (MOST_LOTS if swaps_lots or (swaps_orders and not target.has_lots) else swaps_orders)):
                limit = best - rounding(source.cost + target.cost)
                change = _price(source, first, last, target, cut, end, guest, relief, limit)
                if change < limit:
                    best, best_line, best_cut, best_end = change, line, cut, end
                if end == target.size:
                    break
                end = end + 1 if swaps_orders else np.int64(target.rows[end].lot_end)  # type: ignore[assignment]
            cut = cut + 1 if is_kin else np.int64(row.lot_end)  # type: ignore[assignment]
    if best_line >= 0:
        trade(source, first, last, windows[best_line], best_cut, best_end)
    return best_line >= 0


@helper
def trade_tails(windows: Records, home: int, first: int) -> bool:
    """Trade all that line `home` runs from `first` on for what another runs from about then, if that pays."""
    source = windows[home]
    for line in range(len(windows)):
        target = windows[line]
        if line == home or movable_until(source, target, first, source.size) < source.size:
            continue
        middle, limit = _cut_beside(source, first, target), source.cost + target.cost
        limit -= rounding(limit)
        for cut in range(max(0, middle - 1), min(target.size, middle + 1) + 1):
            splits_lot = target.has_lots and target.rows[cut].previous == target.rows[cut].state
            if splits_lot or movable_until(target, source, cut, target.size) < target.size:
                continue
            there = cost_with(target, cut, target.size, source.sequence[first : source.size], limit)
            if there + cost_with(source, first, source.size, target.sequence[cut : target.size], limit - there) < limit:
                trade(source, first, source.size, target, cut, target.size)
                return True
    return False


@helper
def movable_until(source: Record, target: Record, first: int, last: int) -> int:
    """The end of the longest run from `first`, up to `last`, that the target may make."""
    while first < last and target.orders[source.sequence[first]].state >= 0:
        first += 1
    return first


@inlined
def _price(
    source: Record, a: int, b: int, target: Record, c: int, d: int, guest: Guest, relief: float, limit: float
) -> float:
    """What trading the source's [a, b) for the target's [c, d) adds; or `limit`, if it is unlikely to be below that.

    `relief` is what only taking out [a, b) adds.
    """
    outgoing, incoming = source.sequence[a:b], target.sequence[c:d]
    there, here, returned = _making_room(target, c, d, guest), (relief, 0.0, 0.0), guest
    if c < d:
        returned = _as_guest(source, incoming)
        if returned.last < 0:
            return limit
        here = _making_room(source, a, b, returned)
    if there[0] + here[0] >= limit:
        return limit
    at_least = here[0] + _own_cost(source, incoming, here[1], here[2], source.rows[a].leeway)
    if at_least + there[0] + _own_cost(target, outgoing, there[1], there[2], target.rows[c].leeway) >= limit:
        return limit
    added = cost_with(target, c, d, outgoing, target.cost + limit - at_least) - target.cost
    if added + at_least >= limit:
        return limit
    return added + (cost_with(source, a, b, incoming, source.cost + limit - added) - source.cost if c < d else relief)


@inlined
def _as_guest(window: Record, orders: Indices) -> Guest:
    first = last = window.orders[orders[0]].state
    hours, cost = 0.0, 0.0
    for index in orders:
        order = window.orders[index]
        if order.state < 0:
            return Guest(first, order.state, hours, cost)
        setup = window.setups[last, order.state]
        hours, cost, last = hours + setup.hours + order.hours, cost + setup.cost + order.running, order.state
    return Guest(first, last, hours, cost)


@inlined
def _making_room(window: Record, first: int, last: int, guest: Guest) -> tuple[float, float, float]:
    """For `guest` in place of [first, last): a low estimate less its own timing, its start, and the hours added."""
    opening, closing = window.rows[first], window.rows[last]
    into, out = window.setups[opening.previous, guest.first], window.setups[guest.last, closing.state]
    hours = into.hours + guest.hours + out.hours - (closing.start - opening.ready)
    pushing = hours * closing.pressure
    if window.slides:
        pushing = min(pushing, hours * opening.pressure)
    saved = closing.link + closing.fixed - opening.fixed + closing.spent - opening.spent
    return guest.cost + into.cost + out.cost + pushing - saved, opening.ready + into.hours, hours


@helper
def _own_cost(window: Record, orders: Indices, start: float, added: float, leeway: float) -> float:
    """The least that `orders` cost from about `start`. The hours `added` may push either way, which gives them play."""
    cost, now, state = 0.0, start, -1
    for index in orders:
        order = window.orders[index]
        now += order.hours + (window.setups[state, order.state].hours if state >= 0 else 0.0)
        state, other = order.state, now - added * window.slides
        cost += max(0.0, order.holding * (order.due - max(now, other)), order.tardiness * (min(now, other) - order.due))
        soonest = now - leeway - NEAR
        cost += order.fine * (soonest > order.due) + window.overrun * max(0.0, soonest - order.latest)
    return cost


@inlined
def _cut_beside(source: Record, position: int, target: Record) -> int:
    """The target's first position that starts no earlier than this one of the source."""
    time = (source.origin + source.pace * source.rows[position].start - target.origin) / target.pace
    low, high = 0, target.size
    while low < high:
        middle = (low + high) // 2
        if target.rows[middle].start < time:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def trade(source: Record, a: int, b: int, target: Record, c: int, d: int) -> None:
    """The source's positions [a, b) and the target's [c, d) trade places."""
    for position in range(a, b):
        source.spare[position] = source.sequence[position]
    splice(source, a, b, target.sequence[c:d])
    splice(target, c, d, source.spare[a:b])
