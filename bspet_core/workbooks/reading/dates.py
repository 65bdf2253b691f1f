"""Dates, times of day and weekdays written as text."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta, timezone

from .words import plain

_MONTHS = [
    "january enero janeiro", "february febrero fevereiro", "march marzo marco", "april abril", "may mayo maio",
    "june junio junho", "july julio julho", "august agosto", "september septiembre setiembre setembro",
    "october octubre outubro", "november noviembre novembro", "december diciembre dezembro",
]  # fmt: skip
_WEEKDAYS = [
    "monday lunes segunda", "tuesday martes terca", "wednesday miercoles quarta", "thursday jueves quinta",
    "friday viernes sexta", "saturday sabado", "sunday domingo",
]  # fmt: skip


def _by_prefix(names: list[str]) -> dict[str, int]:
    return {
        name[:length]: index
        for index, listed in enumerate(names)
        for name in listed.split()
        for length in range(3, len(name) + 1)
    }


_MONTH, _WEEKDAY = _by_prefix(_MONTHS), _by_prefix(_WEEKDAYS)
_TIME = r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?\s?m\.?)?"
_TIME_AT_END = re.compile(rf"(?:t|,?\s+){_TIME}\s*(z|utc|[-+]\d\d(?::?\d\d)?)?$")
_SMALL_WORDS = {"de", "del", "of", "st", "nd", "rd", "th", "feira"}


def date_readings(text: str) -> dict[str, datetime]:
    """The moment that `text` names if days come first (`dmy`) and if months do (`mdy`), where each is possible."""
    text, clock, zone = plain(text).strip().lstrip("'"), timedelta(0), None
    if found := _TIME_AT_END.search(text):
        since_midnight = _since_midnight(*found.groups()[:4])
        if since_midnight is None:
            return {}
        text, clock = text[: found.start()], since_midnight
        if offset := found[5]:
            digits = re.sub(r"\D", "", offset).ljust(4, "0")
            minutes = min(int(digits[:2]) * 60 + int(digits[2:]), 24 * 60 - 1)
            zone = timezone(timedelta(minutes=-minutes if offset[0] == "-" else minutes))
    readings = {}
    for order, (year, month, day) in _day_readings(text).items():
        with suppress(ValueError, OverflowError):
            moment = datetime(year + 2000 if year < 100 else year, month, day, tzinfo=zone)
            # 24:00 stays a hair inside its day, so that it is not taken for the next day with no time.
            readings[order] = moment + (clock - timedelta(microseconds=1) if clock.days else clock)
    return readings


def _day_readings(text: str) -> dict[str, tuple[int, int, int]]:
    parts = [part for part in re.findall(r"[0-9]{1,20}|[^\W\d_]+", text) if part not in _SMALL_WORDS]
    if len(parts) == 4 and parts[0] in _WEEKDAY:
        del parts[0]
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    digits, months = (
        [part for part in parts if part.isdecimal()],
        [_MONTH[part] + 1 for part in parts if part in _MONTH],
    )
    if len(parts) != 3 or len(digits) + len(months) != 3 or len(months) > 1:
        return {}
    numbers = list(map(int, digits))
    if len(digits[0]) == 4:
        return dict.fromkeys(("dmy", "mdy"), (numbers[0], months[0] if months else numbers[1], numbers[-1]))
    if len(digits[-1]) not in (2, 4):
        return {}
    if months:
        return dict.fromkeys(("dmy", "mdy"), (numbers[1], months[0], numbers[0]))
    return {"dmy": (numbers[2], numbers[1], numbers[0]), "mdy": (numbers[2], numbers[0], numbers[1])}


def _since_midnight(hours: str, minutes: str | None, seconds: str | None, half: str | None) -> timedelta | None:
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    span = timedelta(hours=hour, minutes=int(minutes or 0), seconds=int(seconds or 0))
    return span if span <= timedelta(days=1) and int(minutes or 0) < 60 and int(seconds or 0) < 60 else None


def time_of_day(text: str) -> time | None:
    """`8`, `08:30`, `8.30`, `8h30`, `2 pm` or `24:00`."""
    found = re.fullmatch(r"(\d{1,2})(?:[:.h](\d\d)(?::(\d\d))?)?\s*(?:([ap])\.?\s?m\.?|h)?", plain(text).strip())
    span = _since_midnight(*found.groups()) if found else None
    return None if span is None else (datetime.min + span).time()


def weekdays(text: str) -> list[int] | None:
    """`Mon`, `Mon-Fri`, `lunes a viernes` or `Sat, Sun`, with Monday as 0."""
    days: list[int] = []
    for part in re.split(r"[,;/&]|\b(?:and|y|e)\b", plain(text).replace("-feira", "")):
        ends = [_WEEKDAY.get(name.strip(" .")) for name in re.split(r"[-–—]|\b(?:to|a|al|ate)\b", part)]
        if len(ends) > 2 or ends[0] is None or ends[-1] is None:
            return None
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return list(dict.fromkeys(days))
