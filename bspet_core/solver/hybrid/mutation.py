"""Mutation: shake a few neighbouring lots, for the local search to settle again."""

import numpy as np

from ..compiling import helper, inlined
from ..instance import Records
from ..randomness import Stream, below, uniform
from .memory import Record
from .moves import exchange
from .rebuilding import REACH, cut_near, remove
from .transfers import movable_until, trade
from .window import lot_edge

MOST_REMOVED = 12  # twice as many from several lines
MOST_LINES_RUINED = 3  # that lose a run of orders
TRADE_SHARE = 0.25  # of mutations, where there are several lines


@helper
def mutate(windows: Records, notes: Record, centre: int, stream: Stream, several: bool | None) -> None:
    """Change the plan around its `centre`-th order, counted line after line. Some orders may be left removed."""
    line = 0
    while centre >= windows[line].size:
        centre, line = centre - windows[line].size, line + 1
    if several is not None:  # noqa: SIM102 - the compiler drops only a branch that tests nothing else
        if uniform(stream) < TRADE_SHARE and _trade_runs(windows, notes, line, centre, stream):
            return
    is_alone = len(windows) == 1
    wanted = 2 + below(stream, MOST_REMOVED - 1 if is_alone else 2 * MOST_REMOVED - 1)
    if uniform(stream) < (0.5 if is_alone else 0.2):
        _exchange_runs(windows[line], centre, stream)
    elif uniform(stream) < 0.5 and windows[line].has_lots:
        _remove_products(windows, notes, line, centre, wanted, stream)
    else:
        _remove_runs(windows, notes, line, centre, wanted, stream)


@inlined
def _exchange_runs(window: Record, centre: int, stream: Stream) -> None:
    """Exchange two random segments of one line."""
    reach = 2 + below(stream, REACH // 2)
    a = _cut_from(window, max(0, centre - below(stream, 2 * reach)), stream)
    b = _cut_from(window, a + 1 + below(stream, reach), stream)
    c = _cut_from(window, b + below(stream, reach), stream)
    d = _cut_from(window, c + 1 + below(stream, reach), stream)
    exchange(window, a, b, c, d)


@helper
def _cut_from(window: Record, cut: int, stream: Stream) -> int:
    """A cut at or after `cut`: between lots, more often than not."""
    cut = min(cut, window.size)
    return lot_edge(window, cut, 1) if uniform(stream) < 0.6 else cut


@inlined
def _remove_products(windows: Records, notes: Record, home: int, centre: int, wanted: int, stream: Stream) -> None:
    """Remove the nearby orders of the centre's product and of a neighbour's, from every line."""
    window = windows[home]
    neighbour = min(max(0, centre - REACH // 2 + below(stream, REACH)), window.size - 1)
    one, other = window.orders[window.sequence[centre]].product, window.orders[window.sequence[neighbour]].product
    time, back = notes.times[window.sequence[centre]], below(stream, min(3 * wanted, REACH))
    for step in range(len(windows)):
        window = windows[(home + step) % len(windows)]
        position = max(0, cut_near(window, notes, time) - back)
        for _ in range(min(back + REACH, window.size - position)):
            product = window.orders[window.sequence[position]].product
            if notes.waiting < wanted and product in (one, other):
                remove(window, notes, position, position + 1)
            else:
                position += 1


@inlined
def _remove_runs(windows: Records, notes: Record, line: int, centre: int, wanted: int, stream: Stream) -> None:
    """Remove what runs at about the centre's time on a few lines."""
    time = notes.times[windows[line].sequence[centre]]
    lines = min(len(windows), 2 + below(stream, MOST_LINES_RUINED - 1))
    for _ in range(lines):
        window, length = windows[line], max(1, wanted // lines)
        first = max(0, cut_near(window, notes, time) - below(stream, length + 1))
        last = min(window.size, first + length)
        if lines > 1:
            first, last = lot_edge(window, first, -1), lot_edge(window, last, 1)
        remove(window, notes, first, last)
        line = (line + 1 + below(stream, len(windows) - 1)) % len(windows)


@helper
def _trade_runs(windows: Records, notes: Record, home: int, centre: int, stream: Stream) -> bool:
    """Trade the centre's lot, or more from there on, for what another line runs meanwhile. False if none can."""
    source, line = windows[home], below(stream, len(windows))
    for _ in range(len(windows)):
        if line == home or windows[line].orders[source.sequence[centre]].state < 0:
            line = (line + 1) % len(windows)
    target, a = windows[line], lot_edge(source, centre, -1)
    if line == home:
        return False
    length = source.size if uniform(stream) < 1 / 3 else 1 + below(stream, REACH // 4)
    b = movable_until(source, target, a, lot_edge(source, min(source.size, centre + length), 1))
    c = lot_edge(target, cut_near(target, notes, notes.times[source.sequence[a]]), -1)
    until = notes.times[source.sequence[b]] if b < source.size else np.inf
    trade(source, a, b, target, c, movable_until(target, source, c, cut_near(target, notes, until)))
    return True
