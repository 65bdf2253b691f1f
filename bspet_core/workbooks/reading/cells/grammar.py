"""The grammar of units. A unit is understood whole, or not at all."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ....errors import InputError
from ....language import _
from ...schema import Kind
from . import measures
from .measures import COUNTED, GENERIC, Counted
from .units import NAMED_UNITS, UNIT_CHOICES, Unit, UnknownUnit
from .words import BRACKETS, plain, unhumped

_TOKEN = re.compile(r"\d+(?:[., ]\d{3}(?!\d))+|\d+(?:[.,]\d+)?|x(?=\d)|[^\W\d_]+\d*|[/%$€£]")
_CLOCK_FORMAT = re.compile(r"\b(h+:m+(:s+)?|m+:s+)\b")
# Before things that are counted or weighed, M and MM are no lengths, but thousands or millions.
_THINGS = "|".join(word for word, counted in COUNTED.items() if counted.dimension != "length" and len(word) > 1)
_ROMAN_MULTIPLE = re.compile(rf"(?<![\w/])(mm?) +(?=(?:{_THINGS})\b)")
_MONEY = {"$", "€", "£", "usd", "eur", "cop", "mxn", "brl", "gbp"}
_DIVIDERS = {"/", "per", "por", "cada", "pro", "je"}
_CYCLES = {"cycle", "ciclo", "takt"}


@dataclass
class _Side:
    """What stands on one side of "per"."""

    periods: list[tuple[str, float]] = field(default_factory=list)
    counted: Counted | None = None
    times: float = 1.0
    others: list[str] = field(default_factory=list)
    is_used: bool = False
    starts_with_period: bool = False

    def take(self, tokens: list[str], *, is_name: bool, divides: bool) -> None:
        """In a name, such as a header outside its brackets, words and numbers that are no unit are passed over."""
        self.is_used |= bool(tokens)
        is_remark = False  # what follows a period, as in "per hour of waiting"
        for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
            is_initial = is_name and not before and len(token) == 1 and after and after not in measures.UNIT_WORDS
            if (token == "s" and before == "000") or (is_initial and token.isalpha()):  # as in '000s, and T. Proceso
                continue
            if token in measures.PER:
                is_remark = False
            elif token in measures.PERIODS:
                self.starts_with_period |= self.counted is None and self.times == 1
                self.periods.append((measures.PERIODS[token], _how_many(before)))
                is_remark = True
            elif token[0].isdigit():
                self.times *= _number(token) if _is_multiple(token, after, is_name=is_name, divides=divides) else 1.0
            elif token in measures.MULTIPLES:
                self.times *= measures.MULTIPLES[token]
            elif token in COUNTED:
                self.counted = COUNTED[token] if not self.counted or self.counted.noun == GENERIC else self.counted
            elif token == "%" or not (is_name or is_remark or token in measures.FILLERS or token in measures.FRACTIONS):
                self.others.append(token)

    @property
    def things(self) -> Counted | None:
        """A word that is not known is taken as the name of a thing."""
        if not (self.counted or self.others or self.times != 1):
            return None
        return (self.counted or Counted(self.others[0] if self.others else GENERIC))._replace(times=self.times)


def _is_multiple(token: str, after: str, *, is_name: bool, divides: bool) -> bool:
    """Whether a number counts things, as in "per 50" or "(1000)", and not time, a year or a percentage."""
    if after == "%" or (after in measures.PERIODS and token != "000"):
        return False
    return (
        divides or after in COUNTED or (not is_name and re.fullmatch(r"1?(,?0)+", token.replace(".", ",")) is not None)
    )


def _how_many(token: str) -> float:
    """Of the period that follows it."""
    return _number(token) if token[:1].isdigit() else measures.FRACTIONS.get(token, 1.0)


def _number(token: str) -> float:
    if token == "000":
        return 1000.0
    if re.fullmatch(r"[1-9]\d*(?:[., ]\d{3})+", token):
        return float(re.sub(r"\D", "", token))
    number = float(token.replace(",", ".")) if token.count(",") + token.count(".") < 2 else 0.0
    if not 1e-9 < number < 1e12:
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
        says_unit = [token in measures.UNIT_WORDS for token in tokens]
        dividers = (at for at, token in enumerate(tokens) if token in measures.PER)
        cut = next((at for at in dividers if tokens[at] in _DIVIDERS or any(says_unit[at + 1 :])), len(tokens))
        above.take(tokens[:cut], is_name=not number, divides=False)
        below.take(tokens[cut + 1 :], is_name=False, divides=True)
    return above, below


@lru_cache(maxsize=4096)
def unit_in(header: str, kind: Kind) -> Unit:
    """The unit that a header states, in brackets or in words. Raises UnknownUnit."""
    text = plain(unhumped(re.sub(r"10(\^3|³)", "1000", header[:300])))
    if found := _ROMAN_MULTIPLE.search(text):
        sizes = ("million", "thousand") if found[1] == "mm" else ("thousand", "million")
        readings = (unit_in(_ROMAN_MULTIPLE.sub(f"{size} ", text), kind).name(kind) for size in sizes)
        raise UnknownUnit(readings=tuple(readings))
    clock = _CLOCK_FORMAT.search(text)
    text = _CLOCK_FORMAT.sub(" ", text)
    name, stated = BRACKETS.sub(" ", text), [round_ or square for round_, square in BRACKETS.findall(text)]
    above, below = _sides(name, stated)
    if kind is Kind.QUANTITY:
        above.others.clear()
        return Unit(counted=above.things)
    unit, name_words, is_stated = _period_of(above, below), set(_TOKEN.findall(name)), any(map(str.strip, stated))
    if "%" in above.others + below.others:
        raise UnknownUnit
    if clock:
        period = "min" if clock[0].startswith("m") else "h"
        unit = replace(unit, period=unit.period or period, clock_period=period)
    is_unnamed = bool(name_words) and not name_words & (measures.RATE_NAMES | measures.TIME_NAMES)
    is_only_period = unit == Unit(unit.period or "h") and not (above.things or below.is_used)
    if kind is Kind.SPEED and is_stated and is_unnamed and is_only_period:  # Norm (min)
        return replace(unit, counted=Counted(GENERIC), per_unit=True, is_unsure=True)
    if kind is Kind.SPEED:
        return _speed(unit, above, below, names_a_time=bool(measures.TIME_NAMES & name_words), is_stated=is_stated)
    if kind is Kind.COST_RATE:
        return _cost_rate(unit, above, below)
    if is_stated and not (unit.period or above.things or below.things):
        raise UnknownUnit
    return _duration(unit, above, below, is_cycle=bool(_CYCLES & name_words))


def unit_in_caption(caption: str, kind: Kind) -> Unit:
    """A sheet's name or title may say anything, so only what is plainly a unit counts in it."""
    text = plain(unhumped(caption[:300]))
    stated = [found[0] for found in BRACKETS.finditer(text) if is_unit(found[0])]
    name, *parts = (_plainly_units(part, kind) for part in (BRACKETS.sub(" ", text), *stated))
    unit = unit_in(name + "".join(f" ({part})" for part in parts if part), kind)
    return unit if unit.period or any(parts) or (unit.per_unit and kind is Kind.SPEED) else Unit()


def _plainly_units(text: str, kind: Kind) -> str:
    """Not the "week" of "Week 12", the "/" of "From / To", nor the "cans" of "Setup times cans"."""
    kept: list[str] = []
    for token in _TOKEN.findall(text):
        is_divisor = bool(_DIVIDERS.intersection(kept))
        is_vague = measures.PERIODS.get(token) in (*measures.LONG_PERIODS, "shifts")
        is_vague |= kind is Kind.DURATION and (token in COUNTED or token in ("daily", "diario", "diaria"))
        is_known = token in measures.UNIT_WORDS or token in measures.TIME_NAMES or token[0].isdigit()
        if (
            is_known
            and (not is_vague or (is_divisor and token not in COUNTED))
            and token not in measures.PER - _DIVIDERS
        ):
            kept.append(token)
    while kept and (kept[-1] in _DIVIDERS or (kept[-1][0].isdigit() and not _DIVIDERS.intersection(kept[-2:]))):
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


def _duration(unit: Unit, above: _Side, below: _Side, *, is_cycle: bool) -> Unit:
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


def _speed(unit: Unit, above: _Side, below: _Side, *, names_a_time: bool, is_stated: bool) -> Unit:
    if _MONEY & set(above.others):
        raise UnknownUnit
    if below.periods and below.times != 1 and not (below.counted or names_a_time):  # units/h x 1000
        return replace(unit, counted=(above.things or Counted(GENERIC))._replace(times=below.times), is_unsure=True)
    if (below.periods and (above.counted or not names_a_time)) or not (names_a_time or unit.period):
        is_odd = not unit.period and not above.counted and bool(above.others)
        # A short word may be an abbreviation that holds a period, as "bpm" does.
        if (below.is_used and not unit.period) or (
            is_odd and any(len(word) < 5 and word[-1] != "s" for word in above.others)
        ):
            raise UnknownUnit
        return replace(unit, counted=above.things, is_unsure=is_odd or below.things is not None)
    if names_a_time or below.things or (above.counted and above.starts_with_period):
        counted = below.things or (above.counted and above.things) or Counted(GENERIC)
        if above.others and not unit.period:
            raise UnknownUnit("min per unit")
        return replace(unit, counted=counted, per_unit=True, is_unsure=counted.noun in measures.BATCHES)
    return replace(unit, counted=above.things, is_unsure=is_stated and not above.things and unit.periods == 1)


def _cost_rate(unit: Unit, above: _Side, below: _Side) -> Unit:
    below.others = [word for word in below.others if word not in measures.WHOLE_JOB | _MONEY]
    if below.others and not unit.period and not below.counted:
        raise UnknownUnit
    counted = below.things or (above.counted if above.counted and above.counted.noun == GENERIC else None)
    return replace(unit, counted=counted, per_unit=counted is not None)


def told_unit(text: str, kind: Kind) -> Unit:
    """A unit that stands alone: an answer, or the text of a cell. Raises UnknownUnit."""
    if text in NAMED_UNITS:
        return Unit(text)
    bare = re.sub(r"[][()]", " ", measures.CODES.get(text, text))
    unit = unit_in(f"({bare})", kind)
    if kind is Kind.QUANTITY and not unit.counted and bare.strip():
        return Unit(counted=Counted(plain(bare).strip()))
    return unit


def check_unit(text: str, kind: Kind) -> None:
    """Raises InputError unless the text is empty, or a unit of this kind of figure."""
    with suppress(UnknownUnit):
        if (
            not text
            or text in NAMED_UNITS
            or (kind in UNIT_CHOICES and (kind is Kind.QUANTITY or told_unit(text, kind) != Unit()))
        ):
            return
    choices = ", ".join(UNIT_CHOICES.get(kind, "-"))
    raise InputError(_("“{text}” is not a unit of this field. Some are: {units}.", text=text, units=choices))


def is_unit(text: str) -> bool:
    """Whether `text` is nothing but a unit."""
    tokens = _TOKEN.findall(plain(measures.CODES.get(text, text)[:60]))
    named = [token for token in tokens if not token[0].isdigit() and token not in measures.PER]
    return bool(named) and all(token in measures.UNIT_WORDS or token in _MONEY or token == "%" for token in named)


def without_unit(text: str) -> str:
    """`L1` from `L1 (kg/h)`."""
    return " ".join(BRACKETS.sub(lambda found: "" if is_unit(found[0]) else found[0], text).split())


def units_in_note(note: str) -> list[str]:
    """The units that a title or a footnote gives, as in "All times in minutes"."""
    if re.search("pric|pre[cç]|cost|cust|val[uo]|amount|import", note.lower()):  # in thousands, but of money
        return []
    found = []
    for rest in re.findall(r"(?:\b(?:in|en|em)\s|\()(?=([^().;]+))", plain(note[:300])):
        parts = rest.split()[:5]
        beginnings = (" ".join(parts[:length]) for length in range(len(parts), 0, -1))
        found.append(next(filter(is_unit, beginnings), ""))
    return list(filter(None, found))
