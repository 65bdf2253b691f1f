"""Shifts, breaks, downtime and overtime from their records."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from ....language import _
from ....model.calendar import DAY, HOUR, ROUND_THE_CLOCK, Downtime, Overtime, Shift
from ...schema import Kind
from ..applying.records import Record, Records
from ..cells.dates import weekdays
from ..cells.profiles import figures, is_clock
from .lines import SHARED, LineNames

WEEK = 7 * DAY
_MONDAY = datetime(2024, 1, 1)


class Calendars:
    """Each list is by line, with the shared entries under none."""

    def __init__(self, sources: list[Records], lines: LineNames) -> None:
        self._lines = lines
        self.shifts: dict[str, list[Shift]] = defaultdict(list)
        self.downtime: dict[str, list[Downtime]] = defaultdict(list)
        self.overtime: dict[str, list[Overtime]] = defaultdict(list)
        self._breaks: dict[str, list[Shift]] = defaultdict(list)
        self._uploaded: set[str] = set()  # the lines whose shifts replace those kept with the plant
        self._in_hours: list[tuple[Record, tuple[str, ...]]] = []  # stops that are written as numbers
        for source in sources:
            if source.table.role == "shifts":
                self._add_shifts(source)
            else:
                self._add_spans(source)
        self._take_breaks()

    def of(self, line: str) -> dict[str, Any]:
        """Under the names that a calendar and a line have for them."""
        lists = {"shifts": self.shifts, "downtime": self.downtime, "overtime": self.overtime}
        return {name: tuple(dict.fromkeys(listed[line])) for name, listed in lists.items()}  # type: ignore[index]

    def first_free(self, *, is_dated: bool) -> list[tuple[str, float]]:
        """A book of plain hours has no calendar, so a stop in it can only put off a line's start."""
        free: dict[str, float] = defaultdict(float)
        for record, owners in sorted(self._in_hours, key=lambda entry: figures(entry[0].raw("from"))[0]):
            for name in ("from", "to") if not is_dated else ():
                _read_as(Kind.DURATION, record, name)
            if not (is_dated or record.faults):
                end = record["to"] or record["from"] + (record["duration"] or 0.0)
                if end <= record["from"]:
                    record.reject("to", _("To must be after From."))
                elif any(record["from"] > max(free[line], free[SHARED]) for line in owners):
                    record.reject("from", _("With due times in hours, a stop must begin at 0. Write dates instead."))
            if record.is_sound():
                free |= {line: max(free[line], end) for line in owners}
        return [(line, hours) for line, hours in free.items() if hours]

    def _add_shifts(self, source: Records) -> None:
        for record in source:
            days, owners = _days(record), self._lines.owners(record)
            _round_up_to_midnight(record)
            if not source.is_kept:
                self._uploaded.update(owners)
            elif self._uploaded:
                lines = self._lines.names if owners == (SHARED,) else owners
                owners = tuple(line for line in lines if not {line, SHARED} & self._uploaded)
            if record.is_sound():
                shifts = [Shift(day, record["from"], record["to"]) for day in days]
                if pause := _break_in(record):
                    breaks = [Shift(day, *pause) for day in range(7)]
                    shifts = [piece for shift in shifts for piece in _without(shift, breaks)]
                for line in owners:
                    self.shifts[line] += shifts

    def _add_spans(self, source: Records) -> None:
        for column in source.columns.values():
            column.dated = True
        for record in source:
            owners = self._lines.owners(record)
            if source.table.role == "downtime" and is_clock(record.raw("from")):
                self._add_break(record, owners)
            elif source.table.role == "downtime" and "from" in record.faults and figures(record.raw("from")):
                self._in_hours.append((record, owners))
            elif (span := _span(record)) and record.is_sound():
                for line in owners:
                    if source.table.role == "downtime":
                        self.downtime[line].append(Downtime(*span, record["reason"] or ""))
                    else:
                        self.overtime[line].append(Overtime(*span))
            else:
                record.is_sound()

    def _add_break(self, record: Record, owners: tuple[str, ...]) -> None:
        """A stop with times and no date comes back each day, or on the days that its row names."""
        _read_as(Kind.CLOCK, record, "from")
        _read_as(Kind.CLOCK, record, "to")
        _round_up_to_midnight(record)
        if record["from"] and not record["to"] and record["duration"]:
            record.values["to"] = (datetime.combine(_MONDAY, record["from"]) + record["duration"] % 24 * HOUR).time()
        if not record["to"]:
            record.reject("to", _("From has a time of day, so To is needed too."))
        elif record["to"] == record["from"]:
            record.reject("to", _("To must be after From."))
        days = _days(record) if record["day"] else range(7)
        if record.is_sound():
            for line in owners:
                self._breaks[line] += [Shift(day, record["from"], record["to"]) for day in days]

    def _take_breaks(self) -> None:
        """Breaks are cut out of the shifts, so that they hold for ever and count in the length of a day."""
        if self._breaks.keys() - {SHARED}:  # the lines no longer work alike
            shared = self.shifts.pop(SHARED, [])
            for line in self._lines.names:
                self.shifts[line] = shared + self.shifts[line]
        for line in (SHARED, *self._lines.names) if self._breaks else ():
            has_no_other = not self.shifts[SHARED] and (line != SHARED or not self._lines.names)
            shifts = self.shifts[line] or (list(ROUND_THE_CLOCK) if has_no_other else [])
            if breaks := self._breaks[SHARED] + self._breaks[line]:
                self.shifts[line] = [piece for shift in shifts for piece in _without(shift, breaks)]


def _days(record: Record) -> list[int]:
    days = weekdays(record["day"] or "")
    if days is None:
        record.reject("day", _("“{text}” is not a day or a range of days, such as Mon or Mon-Fri.", text=record["day"]))
    return days or []


def _break_in(record: Record) -> tuple[time, time] | None:
    """A shift's own break. One of which only the length is known is taken in the middle."""
    start, end = record["break_from"], record["break_to"]
    if record["break_length"] and not end:
        opens, closes = Shift(0, record["from"], record["to"]).on(_MONDAY.date())
        length = min(record["break_length"], 24) * HOUR
        if length >= closes - opens:
            record.reject("break_length", _("This break is as long as its shift. If it is in minutes, say so."))
            record.is_sound()
        begins = datetime.combine(_MONDAY, start) if start else opens + (closes - opens - length) / 2
        start, end = (moment.time().replace(microsecond=0) for moment in (begins, begins + length))
    return (start, end) if start and end and start != end else None


def _read_as(kind: Kind, record: Record, name: str) -> None:
    record.faults.pop(name, None)
    column = record.source.columns.get(name)
    record.read(
        name, record.source.new_column(kind, [record.raw(name)]), record.raw(name), column.unit if column else None
    )


def _round_up_to_midnight(record: Record) -> None:
    """23:59 is how many systems write the end of a day."""
    for name in ("to", "to_time") if not record.source.table.grid.canonical else ():
        if (end := record[name]) and isinstance(end, time | datetime) and (end.hour, end.minute) == (23, 59):
            record.values[name] = time(0) if isinstance(end, time) else datetime.combine(end, time(0)) + DAY


def _span(record: Record) -> tuple[datetime, datetime] | None:
    """From and To, each of which may have its time of day in another column. A lone time is on From's day."""
    if is_clock(record.raw("to")):
        _read_as(Kind.CLOCK, record, "to")
        record.values |= {"to": None, "to_time": record["to"]}
    ends_at_midnight = bool(record["to_time"]) and record["to_time"] >= time(23, 59)
    _round_up_to_midnight(record)
    start, end = record["from"], record["to"]
    if start is None or record.unsure or "to" in record.faults:
        return None
    if record["from_time"]:
        start = datetime.combine(start, record["from_time"])
    if record["to_time"]:
        last_day = (end - timedelta(seconds=1) if end else start).date()
        end = (
            datetime.combine(last_day + DAY, time(0))
            if ends_at_midnight
            else datetime.combine(last_day, record["to_time"])
        )
        if end <= start and last_day == start.date():  # past midnight
            end += DAY
    elif not end and record["duration"]:
        end = start + _length(record)
    elif end and start.time() != time(0) and end == datetime.combine(start.date() + 2 * DAY, time(0)):
        end = _next_midnight_or_day(record, end)
    if not end and (start.time() != time(0) or record.source.table.role == "overtime"):
        cause = _("From has a time of day, so To is needed too.") if start.time() != time(0) else None
        record.reject("to", cause or _("{field} is empty.", field=record.source.header("to")))
    elif end and end <= start:
        record.reject("to", _("To must be after From."))
    return start, end or start + DAY


def _next_midnight_or_day(record: Record, end_of_day: datetime) -> datetime:
    """From Friday 16:00 to Saturday 00:00: a cell with that midnight looks like one with Saturday's date alone."""
    cell = record.raw("to")
    if "23:59" in str(cell) or (isinstance(cell, str) and (":" not in cell or "24:" in cell)):
        return end_of_day
    is_overtime = record.source.table.role == "overtime"
    if is_overtime:
        note = _("This is read as the midnight that begins that day. To work the whole day too, give it its own row.")
    else:
        note = _("A date at 00:00 is read as that whole day. To stop at midnight, write the date of the day before.")
    record.warn("to", note)
    return end_of_day - DAY if is_overtime else end_of_day


def _length(record: Record) -> timedelta:
    """Calendars are read before the length of a working day is known, so a day here has 24 hours."""
    length: timedelta = min(record["duration"], 1e6) * HOUR
    if record["from"].time() == time(0) and not record["from_time"] and length % DAY:
        record.warn("from", _("This row gives no time of day, so it is taken to begin at 00:00."))
    return length


def _without(shift: Shift, breaks: list[Shift]) -> Iterator[Shift]:
    opens, closes = shift.on(_MONDAY.date() + shift.weekday * DAY)
    pauses = [pause.on(_MONDAY.date() + pause.weekday * DAY + week * WEEK) for pause in breaks for week in (-1, 0, 1)]
    for start, end in [*sorted(pause for pause in pauses if pause[0] < closes), (closes, closes)]:
        if start > opens:
            yield Shift(opens.weekday(), opens.time(), start.time())
        opens = max(opens, end)
