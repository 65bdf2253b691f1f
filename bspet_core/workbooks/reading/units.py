"""The unit that a header or a sheet's name gives a column."""

import re
from typing import NamedTuple

from ..schema import Kind
from .vocabulary import PERIOD_WORDS, PIECE_WORDS
from .words import BRACKETS, plain, words

PERIODS = ("h", "min", "s", "days")
UNIT_CHOICES = {
    Kind.DURATION: (*PERIODS, *(f"{period} per unit" for period in PERIODS[:3])),
    Kind.COST_RATE: ("per hour", "per day", "per unit per hour", "per unit per day"),
    Kind.SPEED: ("per hour", "per minute", "per second", "per day", *(f"{period} per unit" for period in PERIODS[:3])),
}
_UNSUPPORTED = re.compile(r"\b(week|wk|semana|month|mes|meses|year|ano|anual|annual|shift|turno|ms)s?\b|%")


class Unit(NamedTuple):
    """For a speed, `per_unit` means the inverse: time per unit."""

    period: str = "h"
    per_unit: bool = False

    def hours(self, day_hours: float) -> float:
        return {"h": 1.0, "min": 1 / 60, "s": 1 / 3600, "days": day_hours}[self.period]

    def name(self, kind: Kind) -> str:
        """The entry of UNIT_CHOICES that means this."""
        return next((choice for choice in UNIT_CHOICES.get(kind, ()) if unit_in(choice, kind) == self), self.period)


def unit_in(text: str, kind: Kind) -> Unit | None:
    """The unit that `text` states, if any."""
    parts = words(text)
    periods = [position for position, part in enumerate(parts) if part in PERIOD_WORDS]
    pieces = [position for position, part in enumerate(parts) if part in PIECE_WORDS]
    if not periods and not pieces:
        return None
    period = PERIOD_WORDS[parts[periods[-1]]] if periods else "h"
    if kind is Kind.SPEED:  # min/unit and h per kg are times; units/min and kg per h are speeds
        return Unit(
            period,
            bool(periods)
            and periods[-1] < len(parts) - 1
            and bool(re.search(rf"\b{parts[periods[-1]]}\s*(/|per\b|por\b)", plain(text))),
        )
    return Unit(period, bool(pieces))


def bracketed(text: str) -> str:
    return " ".join(round_ or square for round_, square in BRACKETS.findall(text))


def is_unsupported(header: str, kind: Kind) -> bool:
    """Whether the header states a unit that we cannot convert, and must therefore not ignore."""
    if _UNSUPPORTED.search(plain(header)):
        return True
    stated = bracketed(header)
    return (
        kind is Kind.DURATION
        and bool(stated)
        and not unit_in(stated, kind)
        and not re.fullmatch("[hms:]+:[ms]+", plain(stated))
    )
