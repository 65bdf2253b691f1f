"""The least overtime on one line that lets a change fit, taken from its closed time before a due time."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from ..model.book import OrderBook
from ..model.calendar import SAME_TIME, Hours, Moment, Overtime
from ..model.costing import Costing, LineCosting
from .room import Room

STEP = timedelta(minutes=15)
MOST_PAUSES_TRIED = 20


def closed_time(line: LineCosting, start: datetime, end: datetime) -> list[Overtime]:
    """When the line stands between these moments and could work, in order. It cannot work in downtime."""
    if isinstance(line.facts.available_from, datetime):
        start = max(start, line.facts.available_from)
    working: list[Any] = line.clock.pieces(line.clock.hours(start), line.clock.hours(end))
    taken = sorted([*working, *((stop.start, stop.end) for stop in line.calendar.downtime), (end, end)])
    closed = []
    for opens, closes in taken:
        if start < min(opens, end):
            closed.append(Overtime(start, min(opens, end)))
        start = max(start, closes)
    return closed


def with_overtime(book: OrderBook, number: int, spans: Sequence[Overtime]) -> OrderBook:
    if not book.lines:
        return replace(book, calendar=replace(book.calendar, overtime=(*book.calendar.overtime, *spans)))
    line = replace(book.lines[number], overtime=(*book.lines[number].overtime, *spans))
    return replace(book, lines=(*book.lines[:number], line, *book.lines[number + 1 :]))


class Stretcher:
    """A room as it would be with overtime: each time moves on by the overtime before it. Faster than a new costing."""

    def __init__(self, costing: Costing, room: Room) -> None:
        zone = room.line.calendar.time_zone
        self.room, self._zone = room, ZoneInfo(zone) if zone else UTC
        self._moments = {
            field: self._real(getattr(order, fact) for order in costing.orders)
            for field, fact in (
                ("due", "due"),
                ("release", "release"),
                ("latest", "latest_end"),
                ("pinned", "pinned_start"),
            )
        }

    def _real(self, moments: Iterable[Moment | None]) -> Hours:
        """Seconds on one scale, across any change of the clocks; -inf for none."""
        seconds = (m.replace(tzinfo=self._zone).timestamp() if isinstance(m, datetime) else -np.inf for m in moments)
        return np.fromiter(seconds, float)

    def stretched(self, spans: Sequence[Overtime]) -> Room:
        if not spans:
            return self.room
        line = self.room.line
        edges = self._real(edge for span in spans for edge in (span.start, span.end))
        lengths = (edges[1::2] - edges[::2]) / 3600
        before = np.append(0.0, np.cumsum(lengths))
        gained = np.repeat(before, 2)[1:-1]  # by each edge
        times = {field: getattr(line, field) + np.interp(real, edges, gained) for field, real in self._moments.items()}
        pauses = [line.clock.hours(span.start) for span in spans]
        ends = self.room.ends + before[np.searchsorted(pauses, self.room.ends - SAME_TIME)]
        return replace(self.room, line=replace(line, **times), ends=ends)

    def least(self, closed: Sequence[Overtime], is_enough: Callable[[Room], bool]) -> list[Overtime] | None:
        """The fewest quarter hours of `closed` that are enough; None if all of it is not."""

        def works(spans: Sequence[Overtime]) -> bool:
            return is_enough(self.stretched(spans))

        if not works(closed):
            return None
        # Staying on after a shift is easiest to staff. Earlier overtime can also help the orders that a move delays.
        ways = [partial(_first, closed[at:]) for at in reversed(range(len(closed))[-MOST_PAUSES_TRIED:])]
        ways.append(partial(_last, closed))
        steps = math.ceil(sum((span.end - span.start for span in closed), timedelta()) / STEP)
        for way in reversed(ways):
            if steps and works(way((steps - 1) * STEP)):
                steps = bisect_left(range(steps - 1), True, key=lambda fewer: works(way(fewer * STEP)))
        return next(filter(works, sorted((way(steps * STEP) for way in ways), key=len)))


def _first(closed: Sequence[Overtime], length: timedelta) -> list[Overtime]:
    spans = []
    for span in closed:
        if length > timedelta():
            spans.append(Overtime(span.start, min(span.end, span.start + length)))
        length -= span.end - span.start
    return spans


def _last(closed: Sequence[Overtime], length: timedelta) -> list[Overtime]:
    spans = []
    for span in reversed(closed):
        if length > timedelta():
            spans.append(Overtime(max(span.start, span.end - length), span.end))
        length -= span.end - span.start
    return spans[::-1]
