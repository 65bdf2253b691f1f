"""Twins are orders that differ only in when they are wanted, such as equal batches. They are best made in that order.

Many other orders of them cost just as much, but block moves, and make equal plans look different.
"""

import numpy as np

from ..compiling import helper
from .memory import Record
from .window import changed

SHARED = ("state", "hours", "holding", "tardiness", "running")
TIMES = ("release", "latest", "due")


def note_twins(window: Record, count: int) -> None:
    """Give each set of twins among the window's `count` orders a `kind`, and each of them its `rank`."""
    orders = window["orders"][:count]
    ranking = np.lexsort([orders[name] for name in (*TIMES, *SHARED)])
    earlier, later = orders[ranking[:-1]], orders[ranking[1:]]
    # A fine is not convex in time: giving up on the first order may save the second.
    are_twins = (later["state"] >= 0) & (earlier["fine"] == 0) & (later["fine"] == 0)
    for name in SHARED:
        are_twins &= earlier[name] == later[name]
    for name in TIMES:
        are_twins &= earlier[name] <= later[name]
    orders["kind"][ranking], orders["rank"][ranking] = np.append(0, np.cumsum(~are_twins)), np.arange(count)
    window["has_twins"] = are_twins.any()


@helper
def sort_twins(window: Record) -> None:
    """Deal each kind's positions out again by rank. What is unsettled stays with its position."""
    sequence, orders, unsettled = window.sequence, window.orders, window.unsettled
    last_of_kind, twin_before = window.places, window.spare
    for position in range(window.size):
        last_of_kind[orders[sequence[position]].kind] = -1
    for position in range(window.size):
        kind = orders[sequence[position]].kind
        twin_before[position] = earlier = last_of_kind[kind]
        last_of_kind[kind] = later = position
        while earlier >= 0 and orders[sequence[earlier]].rank > orders[sequence[later]].rank:
            one, other = sequence[earlier], sequence[later]
            sequence[earlier], sequence[later] = other, one
            unsettled[one], unsettled[other] = unsettled[other], unsettled[one]
            changed(window, earlier, later + 1)
            earlier, later = twin_before[earlier], earlier
