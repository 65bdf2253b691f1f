"""A quick estimate of a move within one line, so that only promising moves are priced exactly.

A move shifts up to four runs of orders. A run's cost is convex in its shift, with the difference of the pressures at
its ends as the slope. Where the line never waits, that gives a true lower bound. Elsewhere blocks may also slide, so a
moved order is given some play around its new time.
"""

from typing import NamedTuple

from ..compiling import helper, inlined
from .memory import SHORTLIST, Record
from .timing_duals import NEAR

PLAY = 0.6  # a moved order's play, as a share of the hours moved
BEND = 0.8  # share of the middle run's shift that the block cannot slide away
NO_GAIN = -1e-9


class Change(NamedTuple):
    """What one place in the sequence gains when its orders are replaced."""

    cost: float  # of setups
    hours: float
    shift: float  # of the incoming orders, if those before the place stay put


@inlined
def take_out(window: Record, first: int, last: int) -> Change:
    head, after = window.rows[first], window.rows[last]
    bridge = window.setups[head.previous, after.state]
    held = after.start - after.idle - head.ready - head.idle
    return Change(bridge.cost - head.link - after.link, bridge.hours - held, 0.0)


@inlined
def put_in(window: Record, first: int, last: int, left: int, right: int) -> Change:
    """Put the run [first, last) in place of [left, right), which may be empty."""
    head, after, opening, closing = window.rows[first], window.rows[last], window.rows[left], window.rows[right]
    into, out = window.setups[opening.previous, head.state], window.setups[after.previous, closing.state]
    cost, held = into.cost + out.cost - opening.link, closing.start - closing.idle - opening.ready
    if left < right:
        cost, held = cost - closing.link, held - opening.idle
    hours = into.hours + after.ready - head.start + out.hours - held
    return Change(cost, hours, opening.ready + into.hours - head.start)


@inlined
def shifted(window: Record, first: int, last: int, shift: float, play: float, leeway: float) -> float:
    """What shifting the run adds, if each order may then move up to `play` towards its due time.

    To keep a rule, it may move `leeway` earlier.
    """
    cost = window.rows[first].spent - window.rows[last].spent
    for position in range(first, last):
        row = window.rows[position]
        cost += max(0.0, row.holding * (row.slack - shift - play), row.tardiness * (shift - row.slack - play))
        if window.has_rules:
            cost += row.fine * (shift - leeway > row.slack + NEAR)
            cost += window.overrun * max(0.0, shift - leeway - row.room - NEAR)
    return cost


@inlined
def screen(window: Record, a: int, b: int, c: int, d: int, early: Change, late: Change) -> None:
    """Shortlist trading [a, b) with [c, d), if it may pay. `early` and `late` are the changes at those two places."""
    at_a, at_b, at_c, at_d = window.rows[a], window.rows[b], window.rows[c], window.rows[d]
    cost = early.cost + late.cost + (early.hours + late.hours) * at_d.pressure
    cost += early.hours * (at_b.pressure - at_c.pressure)
    if cost >= at_b.spent - at_a.spent + at_d.spent - at_c.spent:
        return
    play = 0.0
    if window.slides:
        play = PLAY * max(abs(early.hours), abs(late.hours), at_b.ready - at_a.start, at_d.ready - at_c.start)
        play *= min(1.0, (b - a + d - c) * at_a.give) if at_a.block == at_d.block else 1.0
    cost += shifted(window, a, b, late.shift + early.hours, play + at_c.idle + at_d.idle, at_c.leeway + play)
    cost += shifted(window, c, d, early.shift, play + at_a.idle + at_b.idle, at_a.leeway)
    if cost < NO_GAIN:
        _enlist(window, a, b, c, d, cost, early.hours)


@helper
def _enlist(window: Record, a: int, b: int, c: int, d: int, cost: float, shift: float) -> None:
    """Add what the `shift` of the middle run [b, c) costs beyond its slope, and list the move if it still may pay."""
    rows, shortlist = window.rows, window.shortlist
    if not window.slides:
        cost += shifted(window, b, c, shift, 0.0, 0.0) - shift * (rows[b].pressure - rows[c].pressure)
    elif shift != 0:
        if rows[b].block == rows[c].block:
            cost += min(_bend(window, b, c, BEND * shift), BEND * abs(shift) * max(rows[b].pressure, rows[c].pressure))
        if window.has_rules:
            cost += _newly_broken(window, b, c, window.prefixes[a].wall + shift)
    if cost >= NO_GAIN:
        return
    rank = window.listed
    while rank > 0 and shortlist[rank - 1].estimate > cost:
        shortlist[rank] = shortlist[rank - 1]
        rank -= 1
    move = shortlist[rank]
    move.a, move.b, move.c, move.d, move.estimate = a, b, c, d, cost
    window.listed = min(window.listed + 1, SHORTLIST)


@inlined
def _bend(window: Record, first: int, last: int, shift: float) -> float:
    """What a shift adds beyond its slope, for the orders that it takes across their due times."""
    cost = 0.0
    for position in range(first, last):
        row = window.rows[position]
        crosses = row.slack * shift > NEAR
        cost += crosses * (row.holding + row.tardiness) * max(0.0, abs(shift) - abs(row.slack))
    return cost


@inlined
def _newly_broken(window: Record, first: int, last: int, least_x: float) -> float:
    """The penalties for the rules that the run keeps now, and cannot keep once its x is at least `least_x`."""
    cost = 0.0
    for position in range(first, last):
        row = window.rows[position]
        delay = window.prefixes[position + 1].work + least_x - window.rows[position + 1].ready - NEAR
        cost += row.fine * (-NEAR < row.slack < delay) + window.overrun * (row.room > -NEAR) * max(
            0.0, delay - row.room
        )
    return cost


@inlined
def reach(window: Record, first: int, last: int, gap: Change) -> tuple[int, int]:
    """The cuts beyond which the run's own cost must outweigh all that taking it out saves."""
    rows = window.rows
    saving = -gap.cost - gap.hours * max(rows[first].pressure, rows[last].pressure)
    play, left, right = -2 * gap.hours, first, last
    release = window.orders[window.sequence[first]].release
    while left > 0:
        left = max(0, left - 3 - (first - left) // 2)
        if shifted(window, first, last, rows[left].start - rows[first].start, play, play + rows[left].leeway) > saving:
            break
        if rows[left].room > -NEAR and rows[left + 1].ready + rows[left].room < release:
            break  # it would push that order past its latest end
    while right < window.size:
        right = min(window.size, right + 3 + (right - last) // 2)
        if shifted(window, first, last, rows[right].ready - rows[last].ready, play, play + rows[right].leeway) > saving:
            break
    return left, right
