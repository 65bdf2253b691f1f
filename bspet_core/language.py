"""The language of every text that a planner reads. Catalogues are gettext files under locale/."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

LANGUAGES = {"en": "English", "es": "Español"}

# A context variable, because one server speaks to several planners at once.
_language: ContextVar[str] = ContextVar("language", default="en")


def current_language() -> str:
    return _language.get()


def set_language(code: str) -> None:
    _language.set(supported(code))


def supported(locale: str | None) -> str:
    """The language to use for a locale such as `es-CO`."""
    code = (locale or "")[:2].lower()
    return code if code in LANGUAGES else "en"


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """Use `code` within the block; None keeps the current language."""
    token = _language.set(supported(code or current_language()))
    try:
        yield
    finally:
        _language.reset(token)


@cache
def catalogue(code: str) -> dict[str, str]:
    if code == "en":
        return {}
    from babel.messages.pofile import read_po  # noqa: PLC0415 - English runs need not load Babel

    with (Path(__file__).parent / "locale" / f"{code}.po").open("rb") as file:
        return {str(message.id): str(message.string) for message in read_po(file) if message.id and message.string}


def _(text: str, /, **values: object) -> str:
    """`text` in the current language, with its {placeholders} filled."""
    translated = catalogue(current_language()).get(text, text)
    return translated.format(**values) if values else translated


def N_(text: str) -> str:
    """Mark `text` for the catalogue, where it is translated later."""
    return text


def in_every_language(text: str) -> set[str]:
    return {catalogue(code).get(text, text) for code in LANGUAGES}


def number(value: float, decimals: int = 0) -> str:
    """`1,250.5` in English and `1.250,5` in Spanish."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.translate(str.maketrans(",.", ".,")) if current_language() == "es" else text


def short_number(value: float) -> str:
    """As many decimals as a reader needs at this size, and no trailing zeros."""
    decimals = 0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2
    while decimals and round(value, decimals) == round(value, decimals - 1):
        decimals -= 1
    return number(value, decimals)


def decimals_of(value: float) -> int:
    """How many it has, up to six."""
    return next((places for places in range(6) if round(value, places) == value), 6)


def full_number(value: float) -> str:
    return number(value, decimals_of(value))


def duration(hours: float) -> str:
    """`10 h 30`, `2 h`, `45 min`; seconds only under a minute."""
    sign, seconds = "−" if hours < 0 else "", round(abs(hours) * 3600)
    if 0 < seconds < 60:
        return f"{sign}{seconds} s"
    whole, minutes = divmod(round(seconds / 60), 60)
    if minutes and whole < 1000:
        return f"{sign}{whole} h {minutes:02}" if whole else f"{sign}{minutes} min"
    return f"{sign if whole else ''}{number(round(abs(hours)))} h"


def listing(names: Iterable[object], most: int = 8) -> str:
    """The first few names, and how many more there are."""
    texts = [str(name) for name in names]
    shown = ", ".join(texts[:most])
    return shown if len(texts) <= most else _("{names} and {count} more", names=shown, count=len(texts) - most)
