"""The least overtime on one line that lets a change fit, taken from its closed time before a due time."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..model.axis import Axis
from ..model.book import OrderBook
from ..model.calendar import SAME_TIME, Hours, Moment, Overtime
from ..model.costing import Costing, LineCosting
from .insertion import LineLimits, keeping_days_ahead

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


@dataclass(frozen=True, eq=False)
class _ClockWithOvertime:
    """As much of a clock as timing needs. `opens` and `lengths` are the overtime's, in real hours."""

    before: Axis
    opens: Hours
    lengths: Hours

    @cached_property
    def axis(self) -> Axis:
        at = self.before.opens.searchsorted(self.opens)
        lengths = np.insert(np.diff(self.before.worked), at, self.lengths)
        worked = self.before.worked[0] + np.append(0.0, np.cumsum(lengths))
        return self.before._replace(opens=np.insert(self.before.opens, at, self.opens), worked=worked)


class Stretcher:
    """A line's limits as they would be with overtime: each time moves on by the overtime before it.

    That is much quicker than costing the book again.
    """

    def __init__(self, costing: Costing, number: int, limits: LineLimits) -> None:
        self.limits, self._line = limits, costing.lines[number]
        self._zone, self._start = self._line.calendar.zone, costing.book.start
        facts = {"due": "due", "release": "release", "latest": "latest_end", "pinned": "pinned_start"}
        self._moments = {
            field: self._real(getattr(task, fact) for task in costing.tasks) for field, fact in facts.items()
        }
        if costing.book.days_ahead is not None:
            self._moments["earliest"] = self._moments["due"] - 24 * costing.book.days_ahead

    def _real(self, moments: Iterable[Moment | None]) -> Hours:
        """Real hours from the plan's start, across any change of the clocks; -inf for none."""
        every = (self._start, *moments)
        seconds = [m.replace(tzinfo=self._zone).timestamp() if isinstance(m, datetime) else -np.inf for m in every]
        return (np.array(seconds[1:]) - seconds[0]) / 3600

    def stretched(self, spans: Sequence[Overtime]) -> LineLimits:
        if not spans:
            return self.limits
        line, edges = self._line, self._real(edge for span in spans for edge in (span.start, span.end))
        lengths = edges[1::2] - edges[::2]
        before = np.append(0.0, np.cumsum(lengths))
        gained = np.repeat(before, 2)[1:-1]  # by each edge
        times = {field: getattr(line, field) + np.interp(real, edges, gained) for field, real in self._moments.items()}
        pauses = [line.clock.hours(span.start) for span in spans]
        ends = self.limits.ends + before[np.searchsorted(pauses, self.limits.ends - SAME_TIME)]
        clock: Any = _ClockWithOvertime(line.clock.axis, edges[::2], lengths)
        return replace(self.limits, line=keeping_days_ahead(replace(line, clock=clock, **times), ends), ends=ends)

    def least(self, closed: Sequence[Overtime], is_enough: Callable[[LineLimits], bool]) -> list[Overtime] | None:
        """The fewest quarter hours of `closed` that are enough; None if all of it is not."""

        def works(spans: Sequence[Overtime]) -> bool:
            return is_enough(self.stretched(spans))

        if not works(closed):
            return None
        if works([]):
            return []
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
