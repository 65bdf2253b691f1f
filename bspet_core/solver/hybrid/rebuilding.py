"""Taking orders out of a plan, and putting each back where it costs least."""

import numpy as np

from ..compiling import helper, inlined
from ..instance import Indices, Records
from ..randomness import Stream, shuffle
from .memory import Record
from .window import before, complete, cost_with, splice, state_at

REACH = 25  # positions either side of an order's old time, on a line of its own; half as many on each of several


@helper
def cut_near(window: Record, notes: Record, time: float) -> int:
    """The first position whose order was noted at `time` or later."""
    cut = 0
    while cut < window.size and notes.times[window.sequence[cut]] < time:
        cut += 1
    return cut


@helper
def remove(window: Record, notes: Record, first: int, last: int) -> None:
    for position in range(first, last):
        notes.removed[notes.waiting] = window.sequence[position]
        notes.waiting += 1
    splice(window, first, last, notes.removed[:0])


@helper
def put_back(windows: Records, notes: Record, as_lots: bool, stream: Stream) -> None:
    """Insert the removed orders in random sequence: one by one, or each lot as a whole."""
    removed, groups = notes.removed[: notes.waiting], 0
    for place in range(len(removed)):
        if not (as_lots and place and _are_alike(windows, removed[place - 1], removed[place])):
            notes.groups[groups] = place
            groups += 1
    shuffle(stream, notes.groups[:groups])
    for first in notes.groups[:groups]:
        last = first + 1
        while as_lots and last < len(removed) and _are_alike(windows, removed[last - 1], removed[last]):
            last += 1
        _insert_cheapest(windows, notes, removed[first:last])
    notes.waiting = 0


@inlined
def _are_alike(windows: Records, one: int, other: int) -> bool:
    """Whether two orders would form a lot wherever either may go."""
    has_lots = False
    for line in range(len(windows)):
        if windows[line].orders[one].state != windows[line].orders[other].state:
            return False
        has_lots |= windows[line].has_lots
    return has_lots


@inlined
def _insert_cheapest(windows: Records, notes: Record, lot: Indices) -> None:
    least, best_line, best_cut = np.inf, 0, 0
    reach = REACH if len(windows) == 1 else REACH // 2
    for line in range(len(windows)):
        window, running = windows[line], 0.0
        state = window.orders[lot[0]].state
        if state < 0:
            continue
        for index in lot:
            running += window.orders[index].running
        middle = cut_near(window, notes, notes.times[lot[0]])
        if np.isnan(window.cost):
            window.cost = complete(window, before(window, middle), middle, np.inf)
        for cut in range(max(0, middle - reach), min(window.size, middle + reach) + 1):
            setups, previous, following = window.setups, state_at(window, cut - 1), state_at(window, cut)
            detour = setups[previous, state].cost + setups[state, following].cost - setups[previous, following].cost
            if running + detour < least:
                added = cost_with(window, cut, cut, lot, window.cost + least) - window.cost
                if added < least:
                    least, best_line, best_cut = added, line, cut
    window = windows[best_line]
    if window.size:
        for index in lot:
            notes.times[index] = notes.times[window.sequence[min(best_cut, window.size - 1)]]
    splice(window, best_cut, best_cut, lot)
