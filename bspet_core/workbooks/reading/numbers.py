"""Numbers and durations written as text, under either decimal mark."""

import re

from .vocabulary import PERIOD_WORDS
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
_WITH_UNIT = re.compile(r"(.*\d)\s?([a-z]+)\.?")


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
    return (
        None
        if parts is None
        else float(parts[1]) + int(parts[2]) / 60 + float((parts[3] or "0").replace(",", ".")) / 3600
    )


def split_period(text: str) -> tuple[str, str | None]:
    """`90 min` as its number and its unit."""
    parts = _WITH_UNIT.fullmatch(plain(text).strip()) if text[-1:].isalpha() else None
    return (parts[1], PERIOD_WORDS[parts[2]]) if parts and parts[2] in PERIOD_WORDS else (text, None)
