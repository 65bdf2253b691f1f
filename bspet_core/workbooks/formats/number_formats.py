"""What a cell's number format, or the text that it shows, says that its number is."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta

from ..grid import Cell, Measure, from_serial

Interpreter = Callable[[float], Cell]

_DECORATION = re.compile(r'"[^"]*"|\\.|_.|\*.|\[(?![hms]+\])[^\]]*\]|am/pm|general', re.IGNORECASE)
_UNIT = re.compile(r"(?![A-Z]{0,3}[$€£¥]$|E[+-]\d).*[^\W\d_].*")  # has a letter, and is neither R$ nor an exponent
_SHOWN = re.compile(r"[-−+($€£\s]*+(\d(?:[\d.,'’]|\s(?=\d))*+)\s*+(?![-/:]\w+[-/:]|:)(.*)")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_DAY_ZERO, _FIRST_TRUE_DATE = datetime(1899, 12, 31), datetime(1900, 3, 1)


def interpreter(code: str, epoch: datetime) -> Interpreter:
    """A function from a stored number to the date, duration, zero-padded code, measure or number that it shows."""
    bare = _DECORATION.sub("", code).lower().split(";")[0]
    if "y" in bare and "m" in bare and not re.search("[dhs]", bare):
        return lambda number: _month(from_serial(number, epoch))
    if re.search("[dy]", bare) or ("m" in bare and not re.search(r"[hs\[]", bare)):
        return lambda number: from_serial(number, epoch)
    if re.search("[hms]", bare):
        return lambda number: timedelta(seconds=round(number * 86400, 3)) if abs(number) < 1e6 else number
    suffix = _suffix(code)
    is_scaled = re.search(r"%|,\s*$", bare)  # the word then belongs to another number than the stored one
    is_code = re.fullmatch("000+", bare) and not suffix.startswith(" ")
    if _UNIT.fullmatch(unit := suffix.strip()) and not is_scaled and not is_code:
        return lambda number: Measure(number, unit)
    if re.fullmatch("00+", bare):
        return lambda number: f"{int(number):0{len(bare)}d}" if number.is_integer() else number
    return _plain


def _month(cell: Cell) -> Cell:
    """Excel stores Jan-27 as the first of that month, which is not what it stands for."""
    return f"{cell:%Y-%m}" if isinstance(cell, datetime) and (cell.day, cell.time()) == (1, time(0)) else cell


def _plain(number: float) -> Cell:
    return int(number) if number.is_integer() else number


def _suffix(code: str) -> str:
    """The literal text that follows the digits of a positive number."""
    text, has_digits = "", False
    for token in re.findall(f"{_DECORATION.pattern}|.", code, re.IGNORECASE):
        if token == ";":
            break
        if token.lower() in ("0", "#", "?", "general"):
            text, has_digits = "", True
        elif token[0] in '"\\':
            text += token[1:].removesuffix('"')
        elif token[0] not in "[_*.,":
            text += token
    return text if has_digits else ""


def as_shown(number: float, shown: str) -> Cell:
    """For files that store a number beside its text. None if the text is not that number: a date, say."""
    if not (parts := _SHOWN.fullmatch(shown)):
        return None
    digits, unit = parts[1], parts[2].strip()
    if not unit and digits.isdigit():
        is_code = digits[0] == "0" and len(digits) > 1 and shown == digits and float(digits) == number
        return shown if is_code else _plain(number)
    if not any(abs(_figure(digits, mark) - abs(number)) <= 0.5 for mark in ".,"):
        return None
    return Measure(number, unit) if _UNIT.fullmatch(unit) else _plain(number)


def _figure(digits: str, mark: str) -> float:
    whole, _mark, decimals = digits.partition(mark)
    return float(".".join(re.sub(r"\D", "", part) for part in (whole, decimals)))


def from_iso(text: str) -> Cell:
    """A date, a time of day or a duration in ISO 8601. Excel writes its own times as days of January 1900."""
    if parts := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        return timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if parts[1] else 1)
    try:
        if text[4:5] != "-":
            return datetime.combine(_DAY_ZERO, time.fromisoformat(text), None) - _DAY_ZERO
        moment = datetime.fromisoformat(text)
    except ValueError:
        return text
    return moment - _DAY_ZERO if not moment.tzinfo and _DAY_ZERO <= moment < _FIRST_TRUE_DATE else moment
