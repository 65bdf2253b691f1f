"""Numbers and durations written as text, under either decimal mark."""

import re

from .grammar import is_unit
from .measures import PERIODS
from .words import plain

_CURRENCY = re.compile(r"^(?:us\$|r\$|col\$|[$€£]|usd|eur|cop|mxn|brl)|(?:[$€£]|usd|eur|cop|mxn|brl)$")
_SHAPES = {
    "point": re.compile(
        r"[-+]?(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?:[ ']\d{3})+|\d+|(?=\.\d))(?:\.\d*)?(?:e[-+]?\d+)?"
    ),
    "comma": re.compile(
        r"[-+]?(?:[1-9]\d{0,2}(?:\.\d{3})+|[1-9]\d{0,2}(?:[ ']\d{3})+|\d+|(?=,\d))(?:,\d*)?(?:e[-+]?\d+)?"
    ),
}
_TO_PYTHON = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
_CLOCK = re.compile(r"(\d+)\s?[:h]\s?([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s?(?:m|min|h)?")
_WITH_UNIT = re.compile(r"(\W*\d[\d.,' \xa0]*?)\s*((?:[^\W\d_]|[%/]).{0,40})")


def number_readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that it could be written with."""
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_SHAPES, float(text))
    bare = _CURRENCY.sub("", plain(text).replace("’", "'").replace("−", "-").strip().lstrip("'")).strip()
    if bare.endswith("-") or (bare.startswith("(") and bare.endswith(")")):  # as ledgers write a negative
        bare = "-" + bare.strip("()-")
    return {mark: float(bare.translate(_TO_PYTHON[mark])) for mark, shape in _SHAPES.items() if shape.fullmatch(bare)}


def clock_hours(text: str) -> float | None:
    """`1:30` as 1.5."""
    parts = _CLOCK.fullmatch(text.strip().lower())
    if parts is None:
        return None
    return float(parts[1]) + int(parts[2]) / 60 + float((parts[3] or "0").replace(",", ".")) / 3600


def split_unit(text: str) -> tuple[str, str]:
    """`90 min` as its number and its unit. Text that does not end in a unit comes back whole."""
    parts = _WITH_UNIT.fullmatch(text.strip()) if not text[-1:].isdigit() or text[-2:] in ("m2", "m3") else None
    if not parts or not is_unit(parts[2]) or number_readings(text) or spelt_duration(text) or _CLOCK.fullmatch(text):
        return text, ""
    return parts[1], parts[2]


def spelt_duration(text: str) -> list[tuple[int, str]]:
    """`1 d 4 h` or `1h 5min` as its parts, each a number and a period. Nothing if it is not written so."""
    parts = re.findall(r"(\d{1,9})\s*([a-z]+)", bare := plain(text).removeprefix("pt"))
    if len(parts) < 2 or not re.fullmatch(r"(\s*\d+\s*[a-z]+[.,]?)+\s*", bare[:80]):
        return []
    periods = [PERIODS.get("min" if word == "m" else word, "") for _number, word in parts]
    if set(periods) - {"days", "h", "min", "s"}:
        return []
    return [(int(number), period) for (number, _word), period in zip(parts, periods, strict=True)]
