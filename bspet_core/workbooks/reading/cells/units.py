"""A unit, and the units that a planner is offered."""

from dataclasses import dataclass, field

from ....language import N_, _
from ...schema import Kind
from .measures import GENERIC, Counted

WEEK_NUMBER = "week number"
# What a date stands for, and how a time of day with a point in it is written.
DATE, WHOLE_WEEK, WHOLE_MONTH, CLOCK_HOURS, DECIMAL_HOURS = "date", "whole week", "whole month", "h.mm", "decimal hours"
NAMED_UNITS = (WEEK_NUMBER, DATE, WHOLE_WEEK, WHOLE_MONTH, CLOCK_HOURS, DECIMAL_HOURS)
PERIODS = ("h", "min", "s", "days")
_PER_UNIT = ("h per unit", "min per unit", "s per unit", "min per 1000", "h per 1000")
_LONG = ("per week", "per month", "per year")
UNIT_CHOICES = {
    Kind.DURATION: (*PERIODS, "weeks", *_PER_UNIT),
    Kind.COST_RATE: (*(f"{each}{period}" for each in ("", "per unit ") for period in ("per hour", "per day", *_LONG)),),
    Kind.SPEED: ("per hour", "per minute", "per second", "per 8 h", "per 12 h", "per day", *_LONG[:2], *_PER_UNIT),
    Kind.DEADLINE: ("h", "min", "days", "weeks", WEEK_NUMBER, WHOLE_MONTH),
    Kind.OPENING: ("h", "min", "days", "weeks", WEEK_NUMBER),
    Kind.QUANTITY: ("units", "thousands", "g", "kg", "t", "lb", "l", "m3", "m", "km", "m2"),
}
_LABELS = {
    "h": N_("hours"),
    "min": N_("minutes"),
    "s": N_("seconds"),
    "days": N_("working days"),
    "weeks": N_("working weeks"),
    WEEK_NUMBER: N_("week of the year"),
    DATE: N_("that day"),
    WHOLE_WEEK: N_("its whole week"),
    WHOLE_MONTH: N_("its whole month"),
    CLOCK_HOURS: N_("hours and minutes (8.30)"),
    DECIMAL_HOURS: N_("decimal hours (8.5)"),
    "h per unit": N_("hours per unit"),
    "min per unit": N_("minutes per unit"),
    "s per unit": N_("seconds per unit"),
    "min per 1000": N_("minutes per thousand"),
    "h per 1000": N_("hours per thousand"),
    "per hour": N_("per hour"),
    "per minute": N_("per minute"),
    "per second": N_("per second"),
    "per 8 h": N_("per 8 hours"),
    "per 12 h": N_("per 12 hours"),
    "per day": N_("per working day"),
    "per week": N_("per working week"),
    "per month": N_("per month"),
    "per year": N_("per year"),
    "per unit per hour": N_("per unit and hour"),
    "per unit per day": N_("per unit and day"),
    "per unit per week": N_("per unit and week"),
    "per unit per month": N_("per unit and month"),
    "per unit per year": N_("per unit and year"),
    "units": N_("units"),
    "thousands": N_("thousands"),
}
WEEKS_A_YEAR = 365.25 / 7


class UnknownUnit(Exception):
    """`likely` is the entry of UNIT_CHOICES that comes nearest, if one does. `readings` are what else it may mean."""

    def __init__(self, likely: str = "", readings: tuple[str, ...] = ()) -> None:
        self.likely, self.readings = likely, readings


@dataclass(frozen=True)
class Unit:
    """`periods` of a `period`, and what is `counted`. Either may be unstated.

    `per_unit` says that a time or a cost is for each thing counted; of a speed, that it is a time per thing.
    `is_unsure` marks the likelier of two readings.
    """

    period: str = ""
    periods: float = 1.0
    counted: Counted | None = None
    per_unit: bool = False
    is_unsure: bool = field(default=False, compare=False)
    clock_period: str = field(default="h", compare=False)  # what the 1 of `1:30` counts

    def hours(self, day_hours: float, week_hours: float) -> float:
        year = WEEKS_A_YEAR * week_hours
        lengths = {"min": 1 / 60, "s": 1 / 3600, "ms": 1 / 3.6e6, "days": day_hours, "weeks": week_hours}
        return self.periods * (lengths | {"months": year / 12, "years": year}).get(self.period, 1.0)

    def over(self, general: "Unit") -> "Unit":
        """A row's or a cell's unit, completed by its column's."""
        if self.period and self.counted:
            return self
        timed = self if self.period else general
        return Unit(timed.period, timed.periods, self.counted or general.counted, self.per_unit or general.per_unit)

    def name(self, kind: Kind) -> str:
        """The entry of UNIT_CHOICES that means this, else a text that `told_unit` reads as this."""
        if self.period in NAMED_UNITS:
            return self.period
        counted = self.counted or Counted(GENERIC)
        things = _amount(counted.times, counted.noun)
        if kind is Kind.QUANTITY:
            return {"unit": "units", "1000 unit": "thousands"}.get(things, things)
        period = _amount(self.periods, self.period or "h")
        per_period = {"h": "hour", "min": "minute", "s": "second"}.get(period, period.removesuffix("s"))
        if kind is Kind.COST_RATE:
            return f"per {things} per {per_period}" if self.per_unit else f"per {per_period}"
        if self.per_unit:
            return f"{period} per {things}".replace("1000 unit", "1000")
        return f"{things} per {per_period}".removeprefix("unit ") if kind is Kind.SPEED else period


def _amount(number: float, word: str) -> str:
    return word if number == 1 else f"{number:.10g} {word}"


def unit_label(name: str) -> str:
    return _(_LABELS[name]) if name in _LABELS else name.replace(" per ", " / ")
