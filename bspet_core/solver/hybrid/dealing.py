"""Dealing two lines' orders between them afresh, where neither line has setups or ever waits.

The orders keep the sequence of their present midpoints, and a recursion gives each in turn to one line or the other.
Of the deals that leave about the same difference between the two clocks, only the cheapest goes on. That finds chains
of trades which even out the loads, though no single one of them pays.
"""

import numpy as np

from ..compiling import helper, inlined
from ..instance import Records
from .memory import DEALS, Record
from .moves import rounding
from .timing_duals import NEAR, survey
from .window import cost_with, splice

SPREAD = 4  # of the differences between the clocks that are kept, in longest orders


@helper
def deal_again(windows: Records) -> int:
    """Deal each pair of lines whose cost has changed since its last deal. Returns how many those were."""
    pairs = 0
    for line in range(len(windows)):
        for partner in range(line):
            one, other = windows[line], windows[partner]
            if one.slides or one.has_lots or other.slides or other.has_lots:
                continue
            survey(one)
            survey(other)
            if one.dealt_at[partner] != one.cost + other.cost:
                one.dealt_at[partner], pairs = one.cost + other.cost, pairs + 1
                _deal(one, other)
                _take_cheapest(one, other)
    return pairs


@inlined
def _deal(one: Record, other: Record) -> None:
    """Fill `one.deals`, a row for each order dealt, and list those orders in `one.places`."""
    longest = NEAR
    for window in (one, other):
        for position in range(window.size):
            longest = max(longest, window.orders[window.sequence[position]].hours)
    scale, first = DEALS / (SPREAD * longest), _emptied(one.deals[0])[0]
    first.cost, first.one, first.other = 0.0, one.rows[0].start, other.rows[0].start
    a = b = 0  # orders taken from each line
    for step in range(one.size + other.size):
        if b == other.size or (a < one.size and _midpoint(one, a) < _midpoint(other, b)):
            index, a = one.sequence[a], a + 1
        else:
            index, b = other.sequence[b], b + 1
        one.places[step] = index
        here, there, row = one.orders[index], other.orders[index], _emptied(one.deals[step + 1])
        offset = DEALS / 2 - scale * (one.rows[a].ready - other.rows[b].ready)  # the present plan is in the middle
        for slot in range(DEALS):
            deal = one.deals[step, slot]
            if deal.cost < np.inf and here.state >= 0:
                end = deal.one + here.hours
                _enter(row, offset, scale, deal.cost + _cost(one, here, end), end, deal.other, slot)
            if deal.cost < np.inf and there.state >= 0:
                end = deal.other + there.hours
                _enter(row, offset, scale, deal.cost + _cost(other, there, end), deal.one, end, slot + DEALS)


@inlined
def _midpoint(window: Record, position: int) -> float:
    return (window.rows[position].ready + window.rows[position + 1].ready) / 2


@inlined
def _emptied(row: Records) -> Records:
    for slot in range(DEALS):
        row[slot].cost = np.inf
    return row


@inlined
def _enter(row: Records, offset: float, scale: float, cost: float, one: float, other: float, parent: int) -> None:
    slot = offset + scale * (one - other)
    if 0 <= slot < DEALS and cost < row[int(slot)].cost:
        deal = row[int(slot)]
        deal.cost, deal.one, deal.other, deal.parent = cost, one, other, parent


@inlined
def _cost(window: Record, order: Record, end: float) -> float:
    cost = order.running + order.tardiness * max(0.0, end - order.due)
    if window.has_rules:
        cost += order.fine * (end > order.due + NEAR) + window.overrun * max(0.0, end - order.latest)
    return cost


@inlined
def _take_cheapest(one: Record, other: Record) -> None:
    """Trace the cheapest whole deal back, and make it if its exact price is a gain."""
    count, slot, least = one.size + other.size, 0, np.inf
    for rival in range(DEALS):
        deal = one.deals[count, rival]
        cost = deal.cost + deal.one * one.rows[one.size].pressure + deal.other * other.rows[other.size].pressure
        if cost < least:
            slot, least = rival, cost
    if least == np.inf:
        return
    a = b = count
    for step in range(count, 0, -1):
        slot = one.deals[step, slot].parent
        if slot < DEALS:
            a -= 1
            one.spare[a] = one.places[step - 1]
        else:
            b, slot = b - 1, slot - DEALS
            other.spare[b] = one.places[step - 1]
    limit = one.cost + other.cost - rounding(one.cost + other.cost)
    there = cost_with(other, 0, other.size, other.spare[b:count], limit)
    if there + cost_with(one, 0, one.size, one.spare[a:count], limit - there) < limit:
        for window, first in ((one, a), (other, b)):
            splice(window, 0, window.size, window.spare[first:count])
            for position in range(window.size):
                window.unsettled[window.sequence[position]] = True
