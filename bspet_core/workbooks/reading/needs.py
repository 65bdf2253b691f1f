"""Asking for the columns that a plan cannot do without: all at once, and each with its likeliest column first."""

from statistics import median

from ...errors import Problem
from ...language import _
from ..grid import Cell
from ..schema import MOMENTS, Kind
from .columns import Columns
from .profiles import figures, is_word, may_be_date, mostly, share, suits
from .vocabulary import hints_at, likeness
from .wide import are_known


def ask_for(columns: Columns, needed: list[str], useful: list[str], products: set[str]) -> None:
    """`useful` fields are asked along with `needed` ones. On their own they only raise a doubt, where one is likely."""
    table, unused = columns.table, columns.unused()
    scores = {(name, at): _score(columns, name, at, products) for name in (*needed, *useful) for at in unused}
    firsts: dict[str, int] = {}
    for (name, at), score in sorted(
        scores.items(), key=lambda entry: (entry[0][0] in useful and entry[1] < 3, -entry[1])
    ):
        if name not in firsts and at not in firsts.values() and (score > 0 or name in needed):
            firsts[name] = at
    for name in (name for name in columns.fields if name in needed or name in firsts):
        field = columns.label(name)
        ranked = sorted(unused, key=lambda at: (at != firsts.get(name), -scores[name, at]))
        if not ranked:
            cell = table.cell(0)
            columns.findings.problem(Problem(_("The column {field} is missing.", field=field), table.label, cell))
            columns.is_complete = False
        elif needed:
            columns.ask(name, _("No column is headed {field}. Which one holds it?", field=field), ranked)
        elif name in ("order", "product") and hints_at(name, table.headers[ranked[0]]):
            columns.doubt_use(name, ranked[0], is_used=False)


def has_figures(columns: Columns) -> bool:
    return any(suits(Kind.DURATION, columns.table.values(at)) for at in columns.unused())


def _score(columns: Columns, name: str, at: int, products: set[str]) -> float:
    """Above zero if the column's values could be the field's."""
    table, kind = columns.table, columns.fields[name].kind
    header, values = table.headers[at], table.values(at)
    score = 1.5 * hints_at(name, header) + likeness(table.role, name, header) ** 2 - at / 1000
    if not suits(kind, values):
        return score - 10
    dated = share(may_be_date, values)
    if kind in MOMENTS:
        is_creation = any(
            word in header.casefold() for word in ("doc", "crea", "order", "pedido", "auftrag", "bestell")
        )
        return 1 + score + 3 * dated - is_creation
    if kind is Kind.TEXT:
        distinct = len(set(values)) / len(values)
        if name == "order":
            is_code = share(lambda cell: any(map(str.isdigit, str(cell))), values)
            return score + (1 + (at == 0) + is_code if distinct > 0.6 else 0) - 3 * _are_amounts(values, at)
        return 1 + score + 3 * are_known(values, products) + (distinct < 1) - 3 * (not mostly(is_word, values))
    numbers = [found[0] for cell in values if (found := figures(cell))]
    is_small = not numbers or median(numbers) < 30 or any(number % 1 for number in numbers)
    return 1 + score + (is_small == (kind is Kind.DURATION)) * 0.8 - 3 * dated


def _are_amounts(values: list[Cell], at: int) -> bool:
    """Numbers that are not in the first column, and not long enough for a document's."""
    return at > 0 and mostly(figures, values) and min(len(str(cell)) for cell in values) < 5
