"""Rows that speak for other rows: a row of units, the head of a group of orders, and a total."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ....language import _
from ...grid import Cell, cell_at
from ...schema import ROLES
from ..cells.grammar import is_unit
from ..cells.profiles import figures, is_word
from ..cells.words import as_text, plain, words
from .names import line_in_name
from .statuses import is_open
from .table import Table
from .vocabulary import any_match

TOTAL = re.compile(r"\W*(grand |gran |sub-? ?)?(totals?|totales|totais|sum|suma|soma|summe|gesamt|totale|razem)\b")
_FORMAT = re.compile(r"[(\[].*[)\]]|[dmyahs]{1,4}([/.: -][dmyahs]{1,4})+|\W+|text|texto|date|fecha")
_COUNTED_GROUP = re.compile(r"(.+?)\s*\(\d+( \w+)?\)")
_GROUP_FIELDS = ("status", "line", "product", "customer", "due")


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and TOTAL.fullmatch(plain(cell).strip(": ")) is not None


def find_units_row(table: Table) -> None:
    """A row under the header, or else just above it, that holds nothing but units."""
    if not (table.header_row and table.sample):
        return
    above = table.header_row - 1
    for number, row in (table.sample[0], (above, table.grid.rows.get(above, []))):
        filled = [cell for cell in row if cell is not None]
        is_caption = number == above and table.role != "orders" and len(filled) < 2  # it may be about every column
        if filled and not is_caption and _holds_units(table, row, filled):
            table.units_row = number
            return


def _holds_units(table: Table, row: list[Cell], filled: Sequence[Cell]) -> bool:
    texts = [as_text(cell) for cell in filled if isinstance(cell, str) and not figures(cell)]
    if len(texts) < len(filled) or not all(is_unit(text) or _FORMAT.fullmatch(plain(text)) for text in texts):
        return False
    first = next((at for at, header in enumerate(table.headers) if header), 0)
    says_units = any(map(is_unit, texts)) or not any(map(words, texts))
    return says_units and (cell_at(row, first) is None or len(filled) > 1)  # else it is a product called M


def ungroup(table: Table, products: set[str]) -> None:
    """Find the rows that head groups of orders, and write what each says into the rows below it."""
    keys = [table.columns[name] for name in ("due", "product") if name in table.columns]
    has_due, header = "due" in table.columns, table.grid.rows.get(table.header_row)
    said: dict[str, str] = {}
    for number, row in table.body():
        is_whole = has_due and all(at < len(row) and row[at] is not None for at in keys)
        if not is_whole and (group := _group(row, products)) is not None:
            table.group_rows.add(number)
            said |= group
        elif said and row != header and sum(cell is not None for cell in row) > 1 and not any(map(is_total, row)):
            _write(table, number, said)
    if has_due and not table.group_rows and (headings := _bare_headings(table)):
        table.group_rows, table.bare_heading = set(headings), headings[0]


def _bare_headings(table: Table) -> list[int]:
    """Names that stand alone, from the first row on, each above an order. With a digit, one may be an order's."""
    if not table.sample or not _is_bare_name(table.sample[0][1]):
        return []
    rows, due = table.body(), table.columns["due"]
    followed = {number: lower for (number, row), (_next, lower) in pairwise(rows) if _is_bare_name(row)}
    are_headings = len(followed) > 1 and all(cell_at(lower, due) is not None for lower in followed.values())
    return list(followed) if are_headings else []


def _is_bare_name(row: list[Cell]) -> bool:
    name, *rest = (cell for cell in row if cell is not None)
    return not rest and isinstance(name, str) and name[:1].isalpha() and not (re.search(r"\d", name) or is_total(name))


def _group(row: list[Cell], products: set[str]) -> dict[str, str] | None:
    """What the row says of the orders below it, by field. None if it heads no group."""
    first, *rest = (cell for cell in row if cell is not None)
    if not isinstance(first, str) or figures(first):
        return None
    label = as_text(first)
    if label.endswith(":") and len(rest) == 1:
        label, rest = f"{label} {as_text(rest[0])}", []
    if any(map(is_word, rest)):
        return None
    counted = _COUNTED_GROUP.fullmatch(label)
    name, _colon, value = (counted[1] if counted else label).partition(":")
    if value.strip() and (match := any_match("orders", name)) and match.field in _GROUP_FIELDS:
        return {match.field: value.strip()}
    if name.casefold() in products:
        return {"product": name}
    if rest and not counted:
        return None
    if is_open(name) is not None and 0 < len(words(name)) <= (4 if counted else 1):
        return {"status": name}
    if line_in_name(name) == name and (counted or " " in name):
        return {"line": name}
    return {} if counted else None


def _write(table: Table, number: int, values: dict[str, str]) -> None:
    row = list(table.grid.rows[number])
    for field, text in values.items():
        if field not in table.columns:
            table.columns[field] = table.add_column(_(ROLES["orders"].fields[field].label))
        at = table.columns[field]
        row += [None] * (at + 1 - len(row))
        row[at] = text if row[at] is None else row[at]
    table.grid.rows[number] = row
