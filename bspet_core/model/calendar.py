"""When a line works, and the working-time axis that hides the rest from the solver."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, cached_property
from io import BytesIO
from typing import Protocol
from zoneinfo import ZoneInfo

import numpy as np

from ..clock import now
from ..errors import InputError
from ..language import N_, _
from .axis import NO_PAUSES, SAME_TIME, Axis, Hours

Moment = float | datetime
"""Hours from the start in a numeric book; local time, with no zone attached, in a dated one."""

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
LONGEST_PLAN_YEARS = 100
WEEKLY = 45  # days a year from which a holiday is really a day of the week
LONGEST_BREAK, LONGEST_NIGHT, MORNING = 2 * HOUR, 12 * HOUR, time(6)


@dataclass(frozen=True)
class Shift:
    """Weekday 0 is Monday. A shift that does not close after it opens runs past midnight."""

    weekday: int
    opens: time
    closes: time

    def on(self, day: date) -> tuple[datetime, datetime]:
        closing_day = day if self.closes > self.opens else day + DAY
        return datetime.combine(day, self.opens), datetime.combine(closing_day, self.closes)


@dataclass(frozen=True)
class Downtime:
    start: datetime
    end: datetime
    reason: str = ""


@dataclass(frozen=True)
class Overtime:
    start: datetime
    end: datetime


ROUND_THE_CLOCK = tuple(Shift(weekday, time(0), time(0)) for weekday in range(7))


@dataclass(frozen=True)
class Calendar:
    """A holiday cancels the shifts that start on it. The clock adds overtime, and then takes out downtime.

    So that a saved plan keeps its times, `known_holidays` (by year) and `known_zone` (a TZif file) stand in for looking
    up `holidays` and `time_zone`. `splits_nights` is set in a plan of format 2, which gave the part of a night shift
    after a break to the next day.
    """

    shifts: tuple[Shift, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    holidays: str = ""
    time_zone: str = ""
    overtime: tuple[Overtime, ...] = ()
    known_holidays: Mapping[int, frozenset[date]] = field(default_factory=dict, compare=False)
    known_zone: bytes = field(default=b"", compare=False, repr=False)
    splits_nights: bool = False

    @property
    def zone(self) -> tzinfo:
        if self.known_zone:
            return ZoneInfo.from_file(BytesIO(self.known_zone))
        return ZoneInfo(self.time_zone) if self.time_zone else UTC

    def as_known_today(self) -> "Calendar":
        return replace(self, known_holidays={}, known_zone=b"", splits_nights=False)

    @property
    def has_pauses(self) -> bool:
        return bool(self.shifts or self.downtime or self.holidays)

    @property
    def day_hours(self) -> float:
        """What `(days)` and `(per day)` mean: weekly working hours ÷ the weekdays on which a shift starts."""
        shifts = self.shifts or ROUND_THE_CLOCK
        return self.weekly_hours / len({(shift.weekday - self.ends_a_night(shift)) % 7 for shift in shifts})

    @property
    def weekly_hours(self) -> float:
        shifts = self.shifts or ROUND_THE_CLOCK
        monday = datetime(2024, 1, 1)
        spans = [shift.on(monday.date() + shift.weekday * DAY) for shift in shifts]
        hours = np.array([[(moment - monday) / HOUR for moment in span] for span in spans])
        # Last week's Sunday night reaches into this Monday.
        working = np.clip(joined_spans(np.vstack([hours - 168, hours])), 0, 168)
        return float(np.diff(working).sum())

    def now(self) -> datetime:
        return now(self.time_zone)

    def next_full_hour(self) -> datetime:
        return self.now().replace(minute=0, second=0, microsecond=0) + HOUR

    def holidays_in(self, years: range) -> set[date]:
        unknown = [year for year in years if year not in self.known_holidays]
        looked_up = national_holidays(self.holidays, unknown) if self.holidays and unknown else set()
        return looked_up.union(*(self.known_holidays.get(year, ()) for year in years))

    def shifts_between(self, first: date, last: date) -> Iterator[tuple[datetime, datetime]]:
        """The opening and closing of each shift that starts on these days, in order, downtime not deducted."""
        shifts = sorted(self.shifts or ROUND_THE_CLOCK, key=lambda shift: shift.opens)
        closed = self.holidays_in(range(first.year, last.year + 1))
        began = {shift: DAY * bool(closed and self.ends_a_night(shift)) for shift in shifts}
        for offset in range((last - first).days + 1):
            day = first + offset * DAY
            todays = (shift for shift in shifts if shift.weekday == day.weekday())
            yield from (shift.on(day) for shift in todays if day - began[shift] not in closed)

    def ends_a_night(self, shift: Shift) -> bool:
        return not self.splits_nights and _ends_a_night(shift, self.shifts)

    def holiday_warnings(self, years: range) -> list[str]:
        """Where the holidays that are looked up may not be all that the plant keeps in these years."""
        return [_(text, **facts) for text, facts in _holiday_gaps(self.holidays, years)] if self.holidays else []


def _ends_a_night(shift: Shift, shifts: Iterable[Shift]) -> bool:
    """Whether it is the part of a night shift that follows a break after midnight, and so belongs to the day before."""
    if shift.opens >= MORNING:
        return False
    day = date(2024, 1, 1) + shift.weekday * DAY
    opens, closes = shift.on(day)
    spans = (other.on(on) for other in shifts for on in (day - DAY, day) if other.weekday == on.weekday())
    for start, end in sorted(spans, reverse=True):
        if end < opens <= end + LONGEST_BREAK and closes - start <= LONGEST_NIGHT:
            opens = start
    return opens.date() < day


@cache
def _holiday_gaps(code: str, years: range) -> list[tuple[str, dict[str, str]]]:
    gaps = []
    found = {year: national_holidays(code, [year]) for year in years}
    if unknown := [str(year) for year, days in found.items() if not days]:
        text = N_("No holidays of {code} are known for {years}. Enter them under Downtime.")
        gaps.append((text, {"code": code, "years": ", ".join(unknown)}))
    richer = (region for region in regions_of(code) if national_holidays(region, years[:1]) - found[years[0]])
    if region := next(richer, None):
        text = N_("Only the holidays of all {code} are kept, and its regions have more. Name one, such as {region}.")
        gaps.append((text, {"code": code, "region": region}))
    return gaps


def regions_of(country: str) -> list[str]:
    """Codes such as `ES-CT`. There are none for a code that is not a country's."""
    import holidays  # noqa: PLC0415 - slow to load

    if country not in holidays.registry.EntityLoader.get_country_codes():
        return []
    return [f"{country}-{region}" for region in holidays.country_holidays(country).subdivisions]


def national_holidays(code: str, years: Iterable[int]) -> set[date]:
    """Public holidays for a country (`CO`) or one of its regions (`ES-CT`)."""
    import holidays  # noqa: PLC0415 - slow to load, and most books name no country

    country, _dash, region = code.partition("-")
    # Not list_supported_countries(), which builds every country's calendar.
    if country not in holidays.registry.EntityLoader.get_country_codes():
        raise InputError(_("“{code}” is not a country code with known holidays, such as CO or ES-CT.", code=code))
    try:
        found = holidays.country_holidays(country, subdiv=region or None, years=years)
    except NotImplementedError:
        raise InputError(
            _("“{code}” is not a country code with known holidays, such as CO or ES-CT.", code=code)
        ) from None
    # Some versions of the package list every Sunday for Sweden. Which weekdays are worked is for Shifts to say.
    names = {day: found.get_list(day) for day in list(found)}
    times_a_year = Counter((day.year, name) for day in names for name in names[day])
    return {day for day in names if any(times_a_year[day.year, name] < WEEKLY for name in names[day])}


def joined_spans(spans: Hours) -> Hours:
    """Overlapping or touching spans joined, in order."""
    if not len(spans):
        return spans
    spans = spans[np.argsort(spans[:, 0])]
    reached = np.maximum.accumulate(spans[:, 1])
    gap = spans[1:, 0] > reached[:-1]
    return np.column_stack([spans[np.append(True, gap), 0], reached[np.append(gap, True)]])


class Clock(Protocol):
    """Converts between a book's moments and working hours from its start."""

    @property
    def axis(self) -> Axis: ...

    def hours(self, moment: Moment) -> float: ...

    def moment(self, hours: float, *, ending: bool = False) -> Moment:
        """On the edge of a pause, work that is `ending` shows the closing time, and other work the next opening."""

    def pieces(self, start: float, end: float) -> list[tuple[Moment, Moment]]:
        """The stretches in which the work between two working hours is done."""

    def elapsed(self, hours: float) -> float:
        """Real hours from the start until work that ends then, by which different lines' times can be compared."""


class NumericClock:
    axis = NO_PAUSES

    def hours(self, moment: Moment) -> float:
        assert not isinstance(moment, datetime)
        return moment

    def moment(self, hours: float, *, ending: bool = False) -> Moment:
        return float(hours)

    def pieces(self, start: float, end: float) -> list[tuple[Moment, Moment]]:
        return [(float(start), float(end))]

    def elapsed(self, hours: float) -> float:
        return hours


class WorkingClock:
    """The axis of a dated book. It covers `earliest` to `latest`, and `work` more working hours after that."""

    def __init__(self, calendar: Calendar, start: datetime, earliest: datetime, latest: datetime, work: float) -> None:
        self._zone = calendar.zone
        self._origin = start.replace(tzinfo=self._zone).astimezone(UTC)
        first, latest = min(earliest, start).date() - 8 * DAY, max(latest, start)
        spare_days = 32
        while True:
            spans = self._working_spans(calendar, first, latest.date() + spare_days * DAY)
            if np.diff(np.maximum(spans, self._since_start(latest))).sum() > work:
                break
            if spare_days > 366 * LONGEST_PLAN_YEARS:
                raise InputError(
                    _(
                        "The calendar has no working time, or too little to make these orders in {years} years. Check "
                        "Shifts, Downtime and the processing times.",
                        years=LONGEST_PLAN_YEARS,
                    )
                )
            spare_days = min(4 * spare_days, 366 * LONGEST_PLAN_YEARS + 1)
        self._opens, self._closes = spans.T.copy()
        self._worked = np.append(0.0, np.cumsum(self._closes - self._opens))  # before each span
        self._worked -= self.hours(start)

    @cached_property
    def axis(self) -> Axis:
        changes_at, changed_by = self._clock_changes()
        return Axis(self._opens, np.append(self._worked[:-1], np.inf), np.array(changes_at), np.array(changed_by))

    def _clock_changes(self) -> tuple[list[float], list[float]]:
        def shift(elapsed: float) -> float:
            return round((self._local(elapsed) - self._local(0.0)) / HOUR - elapsed, 3)

        weeks = range(0, int(self._closes[-1]) + 168, 168) if self._zone is not UTC else range(0)
        changes_at, changed_by = [], [0.0]
        for end in weeks:
            if shift(end) != changed_by[-1]:
                minutes = range(60 * (end - 168), 60 * end + 1)
                first = bisect_left(minutes, True, key=lambda minute: shift(minute / 60) != changed_by[-1])
                changes_at.append(minutes[first] / 60)
                changed_by.append(shift(end))
        return changes_at, changed_by

    def _since_start(self, moment: datetime) -> float:
        return (moment.replace(tzinfo=self._zone).astimezone(UTC) - self._origin) / HOUR

    def _local(self, elapsed: float) -> datetime:
        return (self._origin + timedelta(seconds=round(elapsed * 3600))).astimezone(self._zone).replace(tzinfo=None)

    def _working_spans(self, calendar: Calendar, first: date, last: date) -> Hours:
        extra = [(span.start, span.end) for span in calendar.overtime if span.start.date() <= last]
        shifts = [
            (self._since_start(opens), self._since_start(closes))
            for opens, closes in (*calendar.shifts_between(first, last), *extra)
        ]
        stops = [(self._since_start(stop.start), self._since_start(stop.end)) for stop in calendar.downtime]
        working, down = (joined_spans(np.array(spans).reshape(-1, 2)).ravel() for spans in (shifts, stops))
        # Between two neighbouring edges the line works if it has passed an odd number of edges of shifts, and an even
        # number of downtime.
        edges = np.union1d(working, down)
        runs = (np.searchsorted(working, edges[:-1], "right") % 2 == 1) & (
            np.searchsorted(down, edges[:-1], "right") % 2 == 0
        )
        return joined_spans(np.column_stack([edges[:-1], edges[1:]])[runs])

    def hours(self, moment: Moment) -> float:
        assert isinstance(moment, datetime)
        elapsed = self._since_start(moment)
        span = max(int(self._opens.searchsorted(elapsed, "right")) - 1, 0)
        return float(self._worked[span] + max(0.0, min(elapsed, self._closes[span]) - self._opens[span]))

    def _span(self, hours: float, ending: bool) -> int:
        nudged = hours - SAME_TIME if ending else hours + SAME_TIME
        return min(max(int(self._worked.searchsorted(nudged)) - 1, 0), len(self._opens) - 1)

    def moment(self, hours: float, *, ending: bool = False) -> Moment:
        return self._local(self._real(hours, ending))

    def elapsed(self, hours: float) -> float:
        return self._real(hours, ending=True)

    def _real(self, hours: float, ending: bool) -> float:
        span = self._span(hours, ending)
        return float(self._opens[span] + hours - self._worked[span])

    def pieces(self, start: float, end: float) -> list[tuple[Moment, Moment]]:
        first = self._span(start, ending=False)
        return [
            (self.moment(max(start, self._worked[span])), self.moment(min(end, self._worked[span + 1]), ending=True))
            for span in range(first, self._span(end, ending=True) + 1)
        ]
