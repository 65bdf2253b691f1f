"""Sorting the orders within lots. That is nearly half of all moves, and needs neither screening nor chains."""

from ..compiling import helper, inlined
from .chains import deadline
from .memory import Record
from .survey import NEAR
from .window import changed, unsettle


@helper
def sort_lots(window: Record) -> None:
    """Swap neighbours in each unsettled lot of a surveyed window, while that pays with nothing else moved."""
    rows, first = window.rows, 0
    while first < window.size:
        last, is_unsettled = first + 1, window.unsettled[window.sequence[first]]
        while last < rows[first].lot_end and rows[last].idle <= NEAR:
            is_unsettled |= window.unsettled[window.sequence[last]]
            last += 1
        while is_unsettled and _swap_neighbours(window, first, last):
            pass
        first = last


@inlined
def _swap_neighbours(window: Record, first: int, last: int) -> bool:
    sequence, start, has_swapped = window.sequence, window.rows[first].start, False
    for position in range(first, last - 1):
        one, other = window.orders[sequence[position]], window.orders[sequence[position + 1]]
        end = start + one.hours + other.hours
        saving = _timing_cost(one, start + one.hours) + _timing_cost(other, end)
        saving -= _timing_cost(other, start + other.hours) + _timing_cost(one, end)
        is_allowed = other.release <= start and end <= deadline(one, one.is_late > 0)
        if is_allowed and saving > NEAR * (1 + one.tardiness + other.tardiness):
            sequence[position], sequence[position + 1] = sequence[position + 1], sequence[position]
            changed(window, position, position + 2)
            if position == first:
                unsettle(window, first)
            if position + 2 == last:
                unsettle(window, last)
            has_swapped = True
        start += window.orders[sequence[position]].hours
    return has_swapped


@inlined
def _timing_cost(order: Record, end: float) -> float:
    return max(order.holding * (order.due - end), order.tardiness * (end - order.due))
