"""Crossover: what the father runs in a span of time stays whole and in place, and the rest follows the mother."""

from ..compiling import helper, inlined
from ..instance import Records
from ..randomness import Stream, below, uniform
from .memory import Record
from .window import clear, unsettle

CLEAN_CUT_SHARE = 0.5
CLEAN_CUT_REACH = 20
ALL_LINES_SHARE = 0.4  # of children whose span covers every line


@helper
def cross(
    windows: Records, notes: Record, mother: Record, father: Record, length: int, stream: Stream, several: bool | None
) -> int:
    """Fill the windows with a child that has about `length` orders from the father. Some may be left removed.

    Returns a position in the span.
    """
    start = below(stream, notes.count + length - 1) - length + 1
    first, last = max(start, 0), min(start + length, notes.count)
    centre = first + below(stream, last - first)
    if len(windows) == 1:
        if uniform(stream) < CLEAN_CUT_SHARE:
            first, last = _clean_cuts(notes, mother, father, first, last)
        notes.runs[0, 0], notes.runs[0, 1] = first, last
    elif several is not None:
        _choose_span(windows, notes, father, centre, length, stream)
    for position in range(notes.count):
        notes.marks[mother.sequence[position]], notes.times[mother.sequence[position]] = 0, mother.times[position]
    for line in range(len(windows)):
        for position in range(notes.runs[line, 0], notes.runs[line, 1]):
            notes.marks[father.sequence[position]], notes.times[father.sequence[position]] = 1, father.times[position]
    for line in range(len(windows)):
        _transplant(windows, notes, mother, father, line)
        _unsettle_new_links(windows[line], notes, mother, father, line)
    return centre


@inlined
def _clean_cuts(notes: Record, mother: Record, father: Record, first: int, last: int) -> tuple[int, int]:
    """Widen the run to nearby cuts by which the parents have made most nearly the same orders."""
    marks, crossing = notes.marks, notes.crossing
    for index in range(notes.count):
        marks[index] = 0
    for position in range(notes.count):
        crossing[position + 1] = crossing[position]
        for index in (mother.sequence[position], father.sequence[position]):
            marks[index] += 1
            crossing[position + 1] += 1 if marks[index] == 1 else -1
    for cut in range(first, max(first - CLEAN_CUT_REACH, 0) - 1, -1):
        first = cut if crossing[cut] < crossing[first] else first
    for cut in range(last, min(last + CLEAN_CUT_REACH, notes.count) + 1):
        last = cut if crossing[cut] < crossing[last] else last
    return first, last


@inlined
def _choose_span(windows: Records, notes: Record, father: Record, centre: int, length: int, stream: Stream) -> None:
    """Note the father's whole lots, on some lines, in a span around `centre` that holds about `length` orders."""
    share = 1.0 if uniform(stream) < ALL_LINES_SHARE else uniform(stream)
    time, half = father.times[centre], 0.0
    for position in range(notes.count):
        half = max(half, abs(father.times[position] - time))
    half *= 0.7 * length / notes.count / max(share, 1 / len(windows))
    for line in range(len(windows)):
        window, start, end = windows[line], father.bounds[line], father.bounds[line + 1]
        first = last = start
        if start <= centre < end or uniform(stream) < share:
            for position in range(start, end):
                first += father.times[position] < time - half
                last += father.times[position] <= time + half
        while start < first < last and _splits_lot(window, father, first):
            first -= 1
        while first < last < end and _splits_lot(window, father, last):
            last += 1
        notes.runs[line, 0], notes.runs[line, 1] = first, last


@inlined
def _splits_lot(window: Record, plan: Record, cut: int) -> bool:
    return window.has_lots and window.orders[plan.sequence[cut - 1]].state == window.orders[plan.sequence[cut]].state


@inlined
def _transplant(windows: Records, notes: Record, mother: Record, father: Record, line: int) -> None:
    """Fill one line. Where there are several, the mother's orders that the father's run displaces are removed."""
    window, first, last = windows[line], notes.runs[line, 0], notes.runs[line, 1]
    clear(window, notes.count)
    size, ahead = 0, 0  # of the mother's orders: those that stay, and those of them before the run
    for position in range(mother.bounds[line], mother.bounds[line + 1]):
        index, time = mother.sequence[position], mother.times[position]
        if notes.marks[index]:
            continue
        if len(windows) > 1 and first < last and father.times[first] <= time <= father.times[last - 1]:
            notes.removed[notes.waiting] = index
            notes.waiting += 1
        else:
            window.spare[size] = index
            size += 1
            ahead += first < last and time < father.times[first]
    if len(windows) == 1:
        ahead = first
    for position in range(size):
        window.sequence[position if position < ahead else position + last - first] = window.spare[position]
    for position in range(first, last):
        window.sequence[ahead + position - first] = father.sequence[position]
    window.size = size + last - first


@inlined
def _unsettle_new_links(window: Record, notes: Record, mother: Record, father: Record, line: int) -> None:
    """Both parents were searched already, so only the links that neither gave need another look."""
    previous = -1 - line
    for position in range(window.size):
        index = window.sequence[position]
        is_fathers = father.links[index] == previous and notes.marks[index] and (previous < 0 or notes.marks[previous])
        if mother.links[index] != previous and not is_fathers:
            unsettle(window, position)
        previous = index
