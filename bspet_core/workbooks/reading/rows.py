"""Telling a table's records from the rows around them: totals, repeated headers and page titles."""

import re

from ...language import _, listing
from ..grid import Cell, cell_at
from ..schema import ROLES
from .options import Findings
from .tables import Table
from .words import as_text, plain

_TOTAL = re.compile(r"\W*(grand |gran |sub-? ?)?(totals?|totales|totais|sum|suma|soma)\b")
_PAGE = re.compile(r"\W*(page|pagina|pag)\W*\d+")


def record_rows(table: Table, findings: Findings) -> list[tuple[int, list[Cell]]]:
    """The rows that hold records. Any row that might have been one is named in a warning."""
    header = table.grid.rows.get(table.header_row)
    titles = [row for number, row in table.grid.rows.items() if number < table.header_row]
    key_columns = [table.columns[name] for name, spec in ROLES[table.role].fields.items() if spec.required]
    records: list[tuple[int, list[Cell]]] = []
    asides = []
    for number, row in table.body():
        used: list[Cell] = [cell for column in table.columns.values() if (cell := cell_at(row, column)) is not None]
        if not used or row == header or row in titles:
            continue
        if _is_aside(table, row, used, key_columns) or _is_bare_sum(table, row, records):
            asides.append(number)
        else:
            records.append((number, row))
    if asides:
        findings.warn(
            _("These rows hold totals or notes, and were passed over: {rows}.", rows=listing(asides, 20)),
            table.grid.label,
        )
    if table.grid.hidden_rows:
        findings.warn(
            _("{count} hidden or filtered rows were read too.", count=table.grid.hidden_rows), table.grid.label
        )
    return records


def _is_aside(table: Table, row: list[Cell], used: list[Cell], key_columns: list[int]) -> bool:
    keys = [as_text(cell_at(row, column)) for column in key_columns]
    if table.role == "settings" or (
        all(keys) and len(used) > 1 and not any(_TOTAL.fullmatch(plain(key).rstrip(": ")) for key in keys)
    ):
        return False
    texts = [plain(cell) for cell in row if isinstance(cell, str)]
    if any(_TOTAL.match(text) or _PAGE.match(text) for text in texts):
        return True
    is_alone = sum(cell is not None for cell in row) == 1 and len(table.columns) > 2
    return (
        is_alone
        and bool(texts)
        and (len(texts[0].split()) > 2 or texts[0].startswith("#") or not any(map(str.isalnum, texts[0])))
    )


def _is_bare_sum(table: Table, row: list[Cell], above: list[tuple[int, list[Cell]]]) -> bool:
    """A last row with no label, whose every figure is the sum of its column."""
    if table.role != "orders" or len(above) < 2 or row is not next(reversed(table.grid.rows.values())):
        return False
    if any(
        cell_at(row, table.columns[name]) is not None for name in ("order", "product", "due") if name in table.columns
    ):
        return False
    for column in table.columns.values():
        if (cell := cell_at(row, column)) is not None:
            try:
                if (
                    abs(
                        sum(float(as_text(cell_at(other, column)) or 0) for _number, other in above)
                        - float(as_text(cell))
                    )
                    > 1e-6
                ):
                    return False
            except ValueError:
                return False
    return True
