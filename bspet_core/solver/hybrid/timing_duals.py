"""A window's optimal timing, with the price of time at each link.

A link's pressure is what one more hour of work there would cost: the dual value of that precedence. It rises by the
holding rate of each early order, falls by the tardiness rate of each late one, and is zero where the line waits.
"""

import numpy as np

from ..compiling import helper, inlined
from .cost_segments import GRACE, deadline, join, load
from .memory import Record
from .window import before, changed

NEAR = 1e-7  # hours within which two times count as one
STIFFNESS = 4.0  # a block of over this many orders per moved order slides that much less


@helper
def survey(window: Record) -> None:
    """Bring `rows` and `cost` up to date."""
    if window.is_timed:
        return
    prefix, suffix = before(window, window.size), load(window.suffixes[0], 0)
    cost, x = join(window, prefix, suffix, np.inf)
    work = prefix.work + window.setups[prefix.state, suffix.state].hours + suffix.work
    x_before = _time_backwards(window, x, _weight_above(window, suffix.head, NEAR - work - x))
    _press_forwards(window, _weight_above(window, window.prefixes[0].head, x_before + NEAR))
    window.cost, window.is_timed = cost, True


@inlined
def _weight_above(window: Record, head: int, at: float) -> float:
    weight, node = 0.0, window.nodes[head]
    while node.at > at:
        weight, node = weight + node.weight, window.nodes[node.next]
    return weight


@inlined
def _time_backwards(window: Record, x: float, pressure: float) -> float:
    """The times, and the least pressure that the orders after each link exert. Returns the x before the window."""
    state, lot_end = window.suffixes[0].state, window.size + 1
    for position in range(window.size, -1, -1):
        row, prefix = window.rows[position], window.prefixes[position]
        setup = window.setups[prefix.state, state]
        earlier_x = min(x, max(prefix.wall, window.nodes[prefix.head].at))
        row.state, row.previous, row.lot_end, row.link = state, prefix.state, lot_end, setup.cost
        row.ready, row.start = prefix.work + earlier_x, prefix.work + setup.hours + x
        row.idle, row.leeway = x - earlier_x, earlier_x - prefix.wall
        if position < window.size:
            order = window.orders[window.sequence[position]]
            end = row.start + order.hours
            row.slack, row.holding, row.tardiness = order.due - end, order.holding, order.tardiness
            row.room, row.fine = order.latest - end, order.fine
            pressure += (row.tardiness if row.slack < -NEAR else -row.holding) + window.overrun * (row.room < -NEAR)
        row.pressure = pressure = 0.0 if row.idle > NEAR else max(pressure, 0.0)
        lot_end = position if state != prefix.state else lot_end
        state, x = prefix.state, earlier_x
    return x


@inlined
def _press_forwards(window: Record, pressure: float) -> None:
    """Raise each pressure to what the orders before the link exert, and add up the costs."""
    rows, spent, fixed, opened = window.rows, 0.0, 0.0, 0
    for position in range(window.size + 1):
        row = rows[position]
        if row.idle > NEAR:
            pressure, opened = 0.0, position
        row.pressure = pressure = max(pressure, row.pressure)
        row.spent, row.fixed, row.block = spent, fixed, opened
        if position == window.size:
            break
        order = window.orders[window.sequence[position]]
        pressure += row.holding if row.slack > NEAR else -row.tardiness
        spent += max(row.holding * row.slack, -row.tardiness * row.slack)
        fixed += row.link + order.running
        if window.has_rules:
            is_late = window.prefixes[position + 1].work + window.prefixes[position + 1].wall > order.due + GRACE
            if order.fine > 0 and is_late != order.is_late:
                order.is_late = is_late
                changed(window, window.size, position + 1)
            pressure -= window.overrun * (deadline(order, is_late) < order.due - row.slack + NEAR)
            spent += order.fine * is_late + window.overrun * max(0.0, -row.room - GRACE)
    closed = window.size + 1
    for position in range(window.size, -1, -1):
        rows[position].give = STIFFNESS / (closed - rows[position].block)
        closed = position if rows[position].block == position else closed
