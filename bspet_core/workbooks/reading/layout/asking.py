"""Asking for columns: all at once, and each with its likeliest column first."""

from datetime import date
from statistics import median

from ....errors import Problem
from ....language import _
from ...grid import Cell
from ...schema import MOMENTS, Kind
from ..cells.dates import date_readings, weekdays
from ..cells.profiles import are_known, figures, is_word, may_be_date, mostly, share, suits
from ..cells.words import as_text
from .columns import Columns
from .vocabulary import hints_at, likeness

_UNSUITED = -10.0
_EVIDENT = 3.0
_SMALL = 30  # most times in hours are below it, and most quantities above


def ask_for(columns: Columns, needed: list[str], useful: list[str], products: set[str]) -> None:
    """`useful` fields are asked along with `needed` ones. On their own they only raise a doubt, where one is likely."""
    table, unused = columns.table, columns.unused()
    scores = {(name, at): _score(columns, name, at, products) for name in (*needed, *useful) for at in unused}
    firsts = _first_choices(scores, needed)
    for name in (name for name in columns.fields if name in needed or name in firsts):
        field = columns.label(name)
        ranked = sorted(unused, key=lambda at: (at != firsts.get(name), -scores[name, at]))
        if name == "day":  # no answer would make weekdays of other words
            ranked = [at for at in ranked if any(weekdays(as_text(cell)) for cell in table.values(at))]
        if not ranked:
            cause = _("The column {field} is missing.", field=field)
            columns.findings.problem(Problem(cause, table.label, table.cell(0)))
            columns.is_complete = False
        elif needed:
            columns.ask(name, _("No column is headed {field}. Which one holds it?", field=field), ranked)
        elif name != "quantity" and hints_at(name, table.headers[ranked[0]]):
            columns.doubt_use(name, ranked[0], is_used=False)


def _first_choices(scores: dict[tuple[str, int], float], needed: list[str]) -> dict[str, int]:
    """A different column for each field. What is needed chooses before what is merely likely."""

    def turn(pair: tuple[str, int]) -> tuple[bool, float]:
        return pair[0] not in needed and scores[pair] < _EVIDENT, -scores[pair]

    firsts: dict[str, int] = {}
    for name, at in sorted(scores, key=turn):
        if name not in firsts and at not in firsts.values() and (scores[name, at] > 0 or name in needed):
            firsts[name] = at
    return firsts


def _score(columns: Columns, name: str, at: int, products: set[str]) -> float:
    """Above zero if the column's values could be the field's."""
    table, kind = columns.table, columns.fields[name].kind
    header, values = table.headers[at], table.values(at)
    by_header = 1.5 * hints_at(name, header) + likeness(table.role, name, header) ** 2 - at / 1000
    if not suits(kind, values):
        return by_header + _UNSUITED
    if kind in MOMENTS:
        # Of several dates, a due date is the latest, and a beginning the earliest.
        days = [day for other in columns.unused() if (day := mean_day(table.values(other)))]
        is_extreme = bool(days) and mean_day(values) == (max(days) if kind is Kind.DEADLINE else min(days))
        return by_header + 1 + _EVIDENT * share(may_be_date, values) + 0.7 * is_extreme
    if name == "order":
        return by_header + _as_order(values, at)
    if kind is Kind.TEXT:
        repeats = len(set(values)) < len(values)
        return by_header + _EVIDENT * are_known(values, products) + repeats + (1 if mostly(is_word, values) else -2)
    numbers = [found[0] for cell in values if (found := figures(cell))]
    is_small = not numbers or median(numbers) < _SMALL or any(number % 1 for number in numbers)
    return by_header + 1 + 0.8 * (is_small == (kind is Kind.DURATION)) - _EVIDENT * share(may_be_date, values)


def _as_order(values: list[Cell], at: int) -> float:
    """Order numbers seldom repeat, hold digits, and come first unless they are long."""
    is_amount = at > 0 and mostly(figures, values) and min(len(str(cell)) for cell in values) < 5
    if is_amount or len(set(values)) < 0.6 * len(values):
        return -2.0
    return 1 + (at == 0) + share(lambda cell: any(map(str.isdigit, str(cell))), values)


def mean_day(values: list[Cell]) -> float:
    """In days from a fixed one, or 0 with no dates."""
    days = [next(iter(date_readings(cell).values()), None) if isinstance(cell, str) else cell for cell in values[:50]]
    ordinals = [day.toordinal() for day in days if isinstance(day, date)]
    return sum(ordinals) / len(ordinals) if ordinals else 0.0
