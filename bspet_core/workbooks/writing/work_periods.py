"""A line's shifts and overtime, each with the day on whose page it is printed."""

from collections.abc import Iterator
from datetime import date, datetime, time
from typing import NamedTuple

from ...language import _
from ...model.calendar import DAY, HOUR, Calendar, Overtime

LONGEST_BREAK = HOUR
NIGHT_ENDS = time(8)
LONGEST_SHIFT = 12 * HOUR


class Period(NamedTuple):
    opens: datetime
    closes: datetime
    day: date
    overtime: bool = False

    @property
    def label(self) -> str:
        whole_day = self.closes - self.opens == DAY and self.opens.time() == time(0)
        return _("All day") if whole_day else f"{self.opens:%H:%M}-{self.closes:%H:%M}"


def work_periods(calendar: Calendar, first: date, last: date) -> list[Period]:
    """Those that touch these days, by their opening. Downtime is not taken out."""
    shifts: list[Period] = []
    for opens, closes in calendar.shifts_between(first - DAY, last):
        resumes = bool(shifts) and _resumes_night(shifts[-1], opens, closes)
        shifts.append(Period(opens, closes, shifts[-1].day if resumes else opens.date()))
    spans = [span for span in calendar.overtime if span.start.date() <= last and span.end.date() >= first]
    return sorted([*shifts, *(period for span in spans for period in _overtime(span, shifts))])


def _resumes_night(before: Period, opens: datetime, closes: datetime) -> bool:
    """Whether this is the rest of a night shift, after its break in the small hours."""
    past_midnight = before.closes > datetime.combine(before.day + DAY, time(0))
    by_morning = closes <= datetime.combine(before.day + DAY, NIGHT_ENDS)
    return past_midnight and by_morning and opens - before.closes <= LONGEST_BREAK


def _overtime(span: Overtime, shifts: list[Period]) -> Iterator[Period]:
    """What the span adds to the shifts."""
    reached = span.start
    for shift in shifts:
        if shift.closes > reached and shift.opens < span.end:
            yield from _by_day(reached, shift.opens)
            reached = shift.closes
    yield from _by_day(reached, span.end)


def _by_day(opens: datetime, closes: datetime) -> Iterator[Period]:
    """An extra night stays in one piece. Anything longer than a shift is cut at midnight."""
    is_long = closes - opens > LONGEST_SHIFT
    while opens < closes:
        until = min(closes, datetime.combine(opens.date() + DAY, time(0))) if is_long else closes
        yield Period(opens, until, opens.date(), overtime=True)
        opens = until
