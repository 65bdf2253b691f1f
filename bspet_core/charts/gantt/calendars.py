"""When each line works, as a Gantt chart shows it."""

from dataclasses import replace
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...language import _
from ...model.calendar import DAY, Hours
from ...model.costing import LineCosting
from .timeline import DAY_HOURS, Span, Timeline, gaps, within

MOST_LOAD_DAYS = 10_000


class Named(NamedTuple):
    since: float
    until: float
    name: str


class DayLoad(NamedTuple):
    """`day` counts from the axis's origin. `busy` hours are orders and changeovers."""

    day: int
    busy: float
    available: float


class WorkingTime:
    """One calendar up to the place `until`. `rostered` is when it would work, but for downtime and holidays."""

    def __init__(self, line: LineCosting, timeline: Timeline, until: float) -> None:
        self.timeline, self.until = timeline, until
        pieces = line.clock.pieces(0.0, line.clock.hours(timeline.moment(until)))
        self.working = [timeline.span(*piece) for piece in pieces]
        self.pauses = gaps(self.working, 0.0, until)
        self.rostered, self.stops, self.overtime = self.working, list[Named](), list[Named]()
        if timeline.origin:
            self._name_exceptions(line, timeline.origin)

    def _name_exceptions(self, line: LineCosting, origin: datetime) -> None:
        calendar, span = line.calendar, self.timeline.span
        first, last = origin.date() - DAY, origin.date() + DAY * int(self.until // DAY_HOURS)
        shifts = list(replace(calendar, holidays="", known_holidays={}).shifts_between(first, last))
        self.rostered = [*self.working, *(span(*shift) for shift in shifts)]
        stops = [Named(*span(stop.start, stop.end), stop.reason or _("Stopped")) for stop in calendar.downtime]
        holidays = calendar.holidays_in(range(first.year, last.year + 1))
        for day, run in groupby(shifts, lambda shift: shift[0].date()):
            if day in holidays:
                opening, closing = zip(*run, strict=True)
                idle = within(self.pauses, *span(min(opening), max(closing)))
                stops += [Named(*part, _("Holiday")) for part in idle]
        extra = [Named(*span(entry.start, entry.end), _("Overtime")) for entry in calendar.overtime]
        self.stops, self.overtime = self._in_sight(stops), self._in_sight(extra)

    def _in_sight(self, spans: list[Named]) -> list[Named]:
        return sorted(span for span in spans if span.until > self.timeline.start and span.since < self.until)

    def pieces(self, since: float, until: float) -> list[Span]:
        """Work that pauses is drawn in pieces."""
        return within(self.working, since, until) or [(since, until)]

    def load(self, busy: list[Span], free_from: float) -> list[DayLoad]:
        """For each day with working time."""
        if self.until > MOST_LOAD_DAYS * DAY_HOURS:
            return []
        midnights = np.arange(0.0, self.until + DAY_HOURS, DAY_HOURS)
        used, available = (
            _hours_between(midnights, spans).round(3).tolist()
            for spans in (busy, within(self.working, free_from, self.until))
        )
        return [DayLoad(day, used[day], hours) for day, hours in enumerate(available) if hours > 0]


def _hours_between(edges: Hours, spans: list[Span]) -> Hours:
    """How much of the ordered spans lies between each edge and the next."""
    if not spans:
        return np.zeros(len(edges) - 1)
    corners = np.maximum.accumulate(np.ravel(spans))
    lengths = np.diff(corners, prepend=corners[0])
    lengths[::2] = 0.0  # the gaps between the spans
    return np.diff(np.interp(edges, corners, lengths.cumsum()))
