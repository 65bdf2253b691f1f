"""Telling a list's records from the rows around them: totals, repeated headers and page titles."""

import re

from ....language import _, listing
from ...grid import Cell, cell_at
from ...schema import ROLES, Kind
from ..cells.profiles import figures
from ..cells.words import plain
from ..findings import Findings
from .groups import TOTAL, is_total
from .table import Row, Table

# Page numbers, counts of records, and the stars of SAP's subtotals.
_REPORT_MARK = re.compile(r"\W*(page|pagina|pag)\W*\d+|\d+ (records?|rows?|registros?|filas?)\b|\*+$")
_RULE = re.compile(r"[-=_ ]{3,}")
_NAME_LISTS = ("products", "lines", "placements", "tools")  # in which a row may be nothing but a name


def record_rows(table: Table, findings: Findings) -> list[Row]:
    """The rows that hold records. Any row that might have been one is named in a warning."""
    rows = table.grid.rows
    repeated = [row for number, row in rows.items() if number <= max(table.header_row, table.units_row)]
    fields = ROLES[table.role].fields
    keys = [table.columns[name] for name, spec in fields.items() if spec.required]
    used_columns = [at for name, at in table.columns.items() if name != "component"]
    records: list[Row] = []
    asides = list(table.group_rows)
    for number, row in table.body():
        used = sum(at < len(row) and row[at] is not None for at in used_columns)
        if not used or row in repeated or number in table.group_rows:
            continue
        if _is_aside(table, row, used, keys):
            asides.append(number)
        else:
            records.append((number, row))
    if table.role == "orders":
        sums = _sums(table, records)
        asides += sums
        records = _with_numbers(table, [row for row in records if row[0] not in sums], findings)
    if asides:
        note = _("These rows hold totals or notes, and were passed over: {rows}.", rows=listing(sorted(asides), 20))
        findings.warn(note, table.label)
    if table.grid.hidden_rows:
        findings.warn(_("{count} hidden or filtered rows were read too.", count=table.grid.hidden_rows), table.label)
    return records


def _is_aside(table: Table, row: list[Cell], used: int, key_columns: list[int]) -> bool:
    keys = [cell_at(row, column) for column in key_columns]
    if type(row[-1]) is str and row[-1][:1] in "-=_" and all(_RULE.fullmatch(str(cell or "---")) for cell in row):
        return True
    if table.role == "settings" or (None not in keys and used > 1 and not any(map(is_total, keys))):
        return False
    texts = [plain(cell) for cell in row if isinstance(cell, str)]
    if any(TOTAL.match(text) or _REPORT_MARK.match(text) for text in texts):
        return True
    names = [cell_at(row, table.columns[name]) for name in ("order", "product") if name in table.columns]
    if any(text.endswith(" total") for text in texts) and None in names:  # with both, it is a product's name
        return True
    if not texts or sum(cell is not None for cell in row) > 1 or len(table.columns) < 3:
        return False
    longest_name = 5 if table.role in _NAME_LISTS and None not in keys else 2
    return len(texts[0].split()) > longest_name or texts[0].startswith("#") or not any(map(str.isalnum, texts[0]))


def _sums(table: Table, records: list[Row]) -> set[int]:
    """The rows with no due time whose every figure is the sum of the rows just above, just below, or of all."""
    fields, due, rows = ROLES["orders"].fields, table.columns["due"], [row for _number, row in records]
    names = [table.columns[name] for name in ("order", "product") if name in table.columns]
    summed = [at for name, at in table.columns.items() if fields[name].kind in (Kind.QUANTITY, Kind.DURATION)]
    step = table.columns.get("step", due)
    undated = [at for at, row in enumerate(rows) if cell_at(row, due) is None and cell_at(row, step) is None]
    found = set()
    for before, at, after in zip([-1, *undated], undated, [*undated[1:], len(rows)], strict=False):
        labels = sum(cell_at(rows[at], name) is not None for name in names)
        if labels and labels == len(names):  # an order that lacks its due time
            continue
        blocks = [rows[before + 1 : at], rows[at + 1 : after]]
        if after == len(rows):
            blocks.append([row for row in rows if cell_at(row, due) is not None])
        # One row that equals its neighbour may be chance.
        least = 1 if len(undated) > 1 and not labels else 2
        if any(len(block) >= least and _adds_up(rows[at], block, summed) for block in blocks):
            found.add(records[at][0])
    return found


def _adds_up(row: list[Cell], block: list[list[Cell]], columns: list[int]) -> bool:
    def is_sum(at: int) -> bool:
        parts = [figures(cell_at(other, at)) or [0.0] for other in block]
        totals = (sum(part[0] for part in parts), sum(part[-1] for part in parts))  # under either decimal mark
        return any(abs(total - figure) < 1e-6 for total in totals for figure in figures(row[at]))

    filled = [at for at in columns if cell_at(row, at) is not None]
    return bool(filled) and all(map(is_sum, filled))


def _with_numbers(table: Table, records: list[Row], findings: Findings) -> list[Row]:
    """An order's number, customer and status may be written on its first row only."""
    if (order := table.columns.get("order")) is None:
        return records
    carried = [
        table.columns[name] for name in ("order", "customer", "status", "closed", "open") if name in table.columns
    ]
    filled: list[Row] = []
    for number, row in records:
        whole = row
        if cell_at(row, order) is None and filled and cell_at(above := filled[-1][1], order) is not None:
            whole = row + [None] * (max(carried) + 1 - len(row))
            for at in carried:
                whole[at] = cell_at(above, at) if whole[at] is None else whole[at]
            findings.warn(_("Rows with no order number are taken as further lines of the order above."), table.label)
        filled.append((number, whole))
    return filled
