"""The grammar of units. A unit is understood whole, or not at all."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...language import N_, _
from ..schema import Kind
from . import measures
from .measures import COUNTED, GENERIC, Counted
from .words import BRACKETS, plain

WEEK_NUMBER = "week number"
PERIODS = ("h", "min", "s", "days")
_PER_UNIT = ("h per unit", "min per unit", "s per unit", "min per 1000", "h per 1000")
_LONG = ("per week", "per month", "per year")
UNIT_CHOICES = {
    Kind.DURATION: (*PERIODS, "weeks", *_PER_UNIT),
    Kind.COST_RATE: (*(f"{each}{period}" for each in ("", "per unit ") for period in ("per hour", "per day", *_LONG)),),
    Kind.SPEED: ("per hour", "per minute", "per second", "per 8 h", "per 12 h", "per day", *_LONG[:2], *_PER_UNIT),
    Kind.DEADLINE: ("h", "min", "days", "weeks", WEEK_NUMBER),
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
_TOKEN = re.compile(r"\d+(?:[., ]\d{3}(?!\d))+|\d+(?:[.,]\d+)?|x(?=\d)|[^\W\d_]+\d*|[/%$€£]")
_CLOCK_FORMAT = re.compile(r"\b(h+:m+(:s+)?|m+:s+)\b")
_MONEY = {"$", "€", "£", "usd", "eur", "cop", "mxn", "brl", "gbp"}
WEEKS_A_YEAR = 365.25 / 7


class UnknownUnit(Exception):
    """`likely` is the entry of UNIT_CHOICES that comes nearest, if one does."""

    def __init__(self, likely: str = "") -> None:
        self.likely = likely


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
        if self.period == WEEK_NUMBER:
            return WEEK_NUMBER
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


@dataclass
class _Side:
    """What stands on one side of "per"."""

    periods: list[tuple[str, float]] = field(default_factory=list)
    counted: Counted | None = None
    times: float = 1.0
    others: list[str] = field(default_factory=list)
    is_used: bool = False
    starts_with_period: bool = False

    def take(self, tokens: list[str], *, is_name: bool) -> None:
        """In a name, such as a header outside its brackets, words and numbers that are no unit are passed over."""
        self.is_used |= bool(tokens)
        for at, token in enumerate(tokens):
            before, after = tokens[at - 1] if at else "", tokens[at + 1 : at + 2]
            if token == "s" and before == "000":
                continue
            if token in measures.PERIODS:
                self.starts_with_period |= self.counted is None and self.times == 1
                self.periods.append((measures.PERIODS[token], _number(before) if before[:1].isdigit() else 1.0))
            elif token[0].isdigit():
                counts_time = bool(after) and after[0] in measures.PERIODS and token != "000"
                if not counts_time and (not is_name or (after and after[0] in COUNTED)):
                    self.times *= _number(token)
            elif token in measures.MULTIPLES:
                self.times *= measures.MULTIPLES[token]
            elif token in COUNTED:
                self.counted = COUNTED[token] if not self.counted or self.counted.noun == GENERIC else self.counted
            elif token == "%" or not (is_name or token in measures.FILLERS):
                self.others.append(token)

    @property
    def things(self) -> Counted | None:
        """A word that is not known is taken as the name of a thing."""
        if not (self.counted or self.others or self.times != 1):
            return None
        return (self.counted or Counted(self.others[0] if self.others else GENERIC))._replace(times=self.times)


def _number(token: str) -> float:
    if token == "000":
        return 1000.0
    if re.fullmatch(r"[1-9]\d*(?:[., ]\d{3})+", token):
        return float(re.sub(r"\D", "", token))
    if (
        not 1e-9
        < (number := float(token.replace(",", ".", 1)) if token.count(",") + token.count(".") < 2 else 0)
        < 1e12
    ):
        raise UnknownUnit
    return number


def _sides(name: str, stated: list[str]) -> tuple[_Side, _Side]:
    above, below = _Side(), _Side()
    for number, text in enumerate([name, *stated]):
        spelt = " ".join(measures.SHORTHAND.get(token, token.replace(" ", ",")) for token in _TOKEN.findall(text))
        tokens = spelt.split()
        if len(tokens) > 1 and tokens[0] == "x" and number:  # (x1000)
            del tokens[0]
        # "a" divides in "units an hour", but not in "Cantidad a producir".
        dividers = (
            at
            for at, token in enumerate(tokens)
            if token in measures.PER
            and (token in ("/", "per", "por", "cada") or any(word in measures.UNIT_WORDS for word in tokens[at + 1 :]))
        )
        cut = next(dividers, len(tokens))
        above.take([token for token in tokens[:cut] if token not in measures.PER], is_name=not number)
        below.take([token for token in tokens[cut:] if token not in measures.PER], is_name=False)
    return above, below


@lru_cache(maxsize=4096)
def unit_in(header: str, kind: Kind, *, is_caption: bool = False) -> Unit:
    """The unit that a header states, in brackets or in words. Raises UnknownUnit.

    A caption is a sheet's name or title, which may say anything: only what is known counts in it.
    """
    text = plain(header[:300])
    clock = _CLOCK_FORMAT.search(text)
    text = _CLOCK_FORMAT.sub(" ", text)
    name, stated = BRACKETS.sub(" ", text), [round_ or square for round_, square in BRACKETS.findall(text)]
    if is_caption:
        name, stated = _known_part(name), [part for part in stated if _is_about_units(part)]
    above, below = _sides(name, stated)
    if kind is Kind.QUANTITY:
        above.others.clear()
        return Unit(counted=above.things)
    unit = _period_of(above, below)
    if "%" in above.others + below.others:
        raise UnknownUnit
    if kind is Kind.SPEED:
        return _speed(unit, above, below, bool(measures.TIME_NAMES & set(_TOKEN.findall(name))), bool(stated))
    if kind is Kind.COST_RATE:
        return _cost_rate(unit, above, below)
    if clock and clock[0].startswith("m"):
        unit = replace(unit, period=unit.period or "min", clock_period="min")
    return _duration(unit, above, below, bool({"cycle", "ciclo", "takt"} & set(_TOKEN.findall(name))))


def _is_about_units(text: str) -> bool:
    return any(token in measures.UNIT_WORDS and len(token) > 2 for token in _TOKEN.findall(text)) or (
        bool(
            re.fullmatch(r"\W*\d*\s*[a-z]{1,2}\d?([/_ -]+\d*\s*[a-z]+)?\W*", text)
            and not re.fullmatch(r"[a-z]+\d+", text)
        )
        and any(token in measures.UNIT_WORDS for token in _TOKEN.findall(text))
    )


def _known_part(text: str) -> str:
    """Without a "per" that has nothing to do with units, as in "From / To" or "Rates per line"."""
    tokens = _TOKEN.findall(text)
    kept = [token for token in tokens if token in measures.UNIT_WORDS | measures.TIME_NAMES or token[0].isdigit()]
    while kept and (kept[-1] in measures.PER or (kept[-1][0].isdigit() and not {"per", "por", "/"} & set(kept[-2:]))):
        kept.pop()
    return " ".join(kept)


def _period_of(above: _Side, below: _Side) -> Unit:
    periods = list(dict.fromkeys(above.periods + below.periods))
    if len(periods) == 2 and ("shifts", 1.0) in periods and any(length != 1 for _period, length in periods):
        periods.remove(("shifts", 1.0))  # per shift of 8 h
    if len(periods) > 1:
        raise UnknownUnit
    if periods and periods[0][0] == "shifts":
        raise UnknownUnit("per 8 h")
    return Unit(*periods[0]) if periods else Unit()


def _duration(unit: Unit, above: _Side, below: _Side, is_cycle: bool) -> Unit:
    if above.times != 1 or (above.others and not unit.period) or (below.periods and not below.things):
        raise UnknownUnit
    if above.counted and below.periods:  # a speed
        raise UnknownUnit
    if not below.counted and below.times == 1 and set(below.others) & (measures.WHOLE_JOB | measures.BATCHES):
        return replace(unit, is_unsure=not set(below.others) & measures.WHOLE_JOB)
    counted = below.things or above.counted or (Counted(GENERIC) if is_cycle else None)
    if above.counted and above.counted.noun not in (GENERIC, "piece") and not unit.period:  # (m) may mean minutes
        raise UnknownUnit("min")
    return replace(unit, counted=counted, per_unit=counted is not None, is_unsure=bool(above.others))


def _speed(unit: Unit, above: _Side, below: _Side, names_a_time: bool, is_stated: bool) -> Unit:
    if _MONEY & set(above.others):
        raise UnknownUnit
    if (below.periods and (above.counted or not names_a_time)) or not (names_a_time or unit.period):
        if not unit.period and (below.is_used or (above.others and not above.counted)):
            raise UnknownUnit
        return replace(unit, counted=above.things, is_unsure=below.things is not None)
    if names_a_time or below.things or (above.counted and above.starts_with_period):
        counted = below.things or (above.counted and above.things) or Counted(GENERIC)
        if above.others and not unit.period:
            raise UnknownUnit("min per unit")
        return replace(unit, counted=counted, per_unit=True, is_unsure=counted.noun in measures.BATCHES)
    return replace(unit, counted=above.things, is_unsure=is_stated and not above.things)


def _cost_rate(unit: Unit, above: _Side, below: _Side) -> Unit:
    below.others = [word for word in below.others if word not in measures.WHOLE_JOB | _MONEY]
    if below.others and not unit.period and not below.counted:
        raise UnknownUnit
    counted = below.things or (above.counted if above.counted and above.counted.noun == GENERIC else None)
    return replace(unit, counted=counted, per_unit=counted is not None)


def told_unit(text: str, kind: Kind) -> Unit:
    """A unit that stands alone: an answer, or the text of a cell. Raises UnknownUnit."""
    if text == WEEK_NUMBER:
        return Unit(WEEK_NUMBER)
    bare = re.sub(r"[][()]", " ", text)
    unit = unit_in(f"({bare})", kind)
    if kind is Kind.QUANTITY and not unit.counted and bare.strip():
        return Unit(counted=Counted(plain(bare).strip()))
    return unit


def is_unit(text: str) -> bool:
    """Whether `text` is nothing but a unit."""
    tokens = _TOKEN.findall(plain(text[:60]))
    named = [token for token in tokens if not token[0].isdigit() and token not in measures.PER]
    return bool(named) and all(token in measures.UNIT_WORDS or token in _MONEY or token == "%" for token in named)
