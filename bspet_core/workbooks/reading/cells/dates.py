"""Dates, times of day and weekdays written as text."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from functools import cache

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
_EVERY_DAY = {"daily", "every day", "all", "*", "diario", "todos", "todos los dias", "todos os dias"}
_TIME = r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?\s?m\.?)?"
_TIME_AT_END = re.compile(rf"(?:t|,?\s+){_TIME}\s*(z|utc|[-+]\d\d(?::?\d\d)?)?$")
_SMALL_WORDS = {"de", "del", "of", "st", "nd", "rd", "th", "feira", "er"}
_WEEK = re.compile(r"(?:(\d{4})\W*)?(?:w|wk|week|s|sem|semana|kw|cw)\W*(\d{1,2})(?:\W+(\d{4}|\d\d))?")
_OTHER_LANGUAGES = "de fr it nl ca gl eu pl cs sk sl hr hu ro sv da nb fi et lv lt tr id ms ru uk bg el"


@cache
def _foreign_months() -> dict[str, int]:
    """Month names of other languages, but for those that two languages give to different months."""
    from babel.dates import get_month_names  # noqa: PLC0415 - slow to load, and seldom needed

    found: dict[str, set[int]] = {}
    for language in _OTHER_LANGUAGES.split():
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for month, name in get_month_names(width, context, language).items():
                    found.setdefault(plain(name).strip(".").split()[-1], set()).add(month)
    return {name: months.pop() for name, months in found.items() if len(months) == 1} | {"mrz": 3}


def _month(word: str) -> int | None:
    if word in _MONTH:
        return _MONTH[word] + 1
    return _foreign_months().get(word) if len(word) > 2 and word.isalpha() else None


def week_of(text: str) -> tuple[int | None, int] | None:
    """The year, if it is given, and the week of `2027-W11` or `Semana 11`."""
    found = _WEEK.fullmatch(plain(text).strip())
    if not found or not 1 <= int(found[2]) <= 53:
        return None
    year = found[1] or found[3]
    return (int(year) % 2000 + 2000 if year else None), int(found[2])


def monday_of(year: int | None, week: int, near: date) -> date | None:
    """With no year, in the year that puts the week nearest to `near`."""
    mondays = []
    for tried in (year,) if year else range(near.year - 1, near.year + 2):
        with suppress(ValueError):
            mondays.append(date.fromisocalendar(tried, week, 1))
    return min(mondays, key=lambda monday: abs(monday - near), default=None)


def month_end(text: str) -> date | None:
    """The last day of `2027-03`, `03/2027` or `Mar-27`."""
    parts = [part for part in re.findall(r"[0-9]+|[^\W\d_]+", plain(text[:40])) if part not in _SMALL_WORDS]
    if len(parts) != 2:
        return None
    year, month = parts if len(parts[0]) == 4 and parts[0].isdigit() else parts[::-1]
    if not (year.isdigit() and len(year) in ((4,) if month.isdigit() else (2, 4))):
        return None
    number, full_year = int(month) if month.isdigit() else _month(month), int(year) + 2000 * (len(year) == 2)
    if not (number and number <= 12 and 1990 < full_year < 2100):
        return None
    return date(full_year, number, monthrange(full_year, number)[1])


def yearless_days(text: str) -> dict[str, tuple[int, int, int | None]]:
    """The month, day and weekday of `3/1 (Mon)` or `1-Mar`, if days come first (`dmy`) and if months do (`mdy`)."""
    parts = [part for part in re.findall(r"[0-9]+|[^\W\d_]+", plain(text[:40])) if part not in _SMALL_WORDS]
    numbers, named = [int(part) for part in parts if part.isdecimal()], [part for part in parts if not part.isdecimal()]
    weekday = _WEEKDAY.get(named[0]) if len(parts) == 3 and named else None
    if len(numbers) == 2 and weekday is not None:
        return {"dmy": (numbers[1], numbers[0], weekday), "mdy": (numbers[0], numbers[1], weekday)}
    if len(numbers) == 1 and len(named) == 1 + (weekday is not None) and numbers[0] < 32 and named[-1] in _MONTH:
        return dict.fromkeys(("dmy", "mdy"), (_MONTH[named[-1]] + 1, numbers[0], weekday))
    return {}


def yearless_readings(text: str, near: date) -> dict[str, datetime]:
    """Each of `yearless_days` in the year that puts it nearest to `near`, if it then falls on its weekday."""
    readings = {}
    for order, (month, day, weekday) in yearless_days(text).items():
        days = (date_readings(f"{year}-{month}-{day}").get("dmy") for year in range(near.year - 1, near.year + 2))
        nearest = min(filter(None, days), key=lambda moment: abs(moment.date() - near), default=None)
        if nearest and weekday in (None, nearest.weekday()):
            readings[order] = nearest
    return readings


def date_readings(text: str) -> dict[str, datetime]:
    """The moment that `text` names if days come first (`dmy`) and if months do (`mdy`), where each is possible."""
    if len(text) < 6:
        return {}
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
    digits = [part for part in parts if part.isdecimal()]
    if len(parts) != 3 or len(digits) < 2 or len(digits[-1]) > 4:
        return {}
    months = [month for part in parts if not part.isdecimal() and (month := _month(part))]
    if len(digits) + len(months) != 3:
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
    found = re.fullmatch(r"t?(\d{1,2})(?:[:.h](\d\d)(?::(\d\d))?)?\s*(?:([ap])\.?\s?m\.?|h)?", plain(text).strip())
    span = _since_midnight(*found.groups()) if found else None
    return None if span is None else (datetime.min + span).time()


def weekdays(text: str) -> list[int] | None:
    """`Mon`, `Mon-Fri`, `lunes a viernes` or `Sat, Sun`, with Monday as 0."""
    if plain(text).strip() in _EVERY_DAY:
        return list(range(7))
    days: list[int] = []
    for part in re.split(r"[,;/&]|\b(?:and|y|e)\b", plain(text).replace("-feira", "")):
        ends = [_WEEKDAY.get(name.strip(" .")) for name in re.split(r"[-–—]|\b(?:to|a|al|ate)\b", part)]
        if len(ends) > 2 or ends[0] is None or ends[-1] is None:
            return None
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return list(dict.fromkeys(days))
