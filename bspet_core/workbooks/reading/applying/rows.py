"""Telling a table's records from the rows around them: headings, totals, repeated headers and page titles."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from ....language import _, listing
from ...grid import Cell, cell_at
from ...schema import BY_LINE, Kind
from ..cells.profiles import figures, is_word
from ..cells.words import TOTAL, as_text, is_total, plain, words
from ..findings import Findings
from ..vocabulary import any_match, line_in_name
from .statuses import is_open
from .table import HEADER_DEPTH, Row, Table

# Page numbers, counts of records, and the stars of SAP's subtotals.
_REPORT_MARK = re.compile(r"\W*(page|pagina|pag)\W*\d+|\d+ (records?|rows?|registros?|filas?)\b|\*+$")
_RULE = re.compile(r"[-=_ ]{3,}")
_COUNTED_GROUP = re.compile(r"(.+?)\s*\(\d+( \w+)?\)")
_GROUP_FIELDS = ("status", "line", "product", "customer", "due")
_NAME_LISTS = ("products", "lines", "placements", "tools")  # in which a row may be nothing but a name


def record_rows(table: Table, spared: set[str], findings: Findings) -> list[Row]:
    """The rows that hold records. Any that might have been one is named in a warning. `spared` names are no totals."""
    if table.grid.canonical:
        return table.body()
    if table.mapping.across:
        table.across = {at: name for at, name in table.across.items() if not _is_sum(name, spared)}
        return _filtered(table, [entry for entry in table.body() if _is_wide_row(table, entry[1], spared)], findings)
    repeated = [row for number, row in table.grid.rows.items() if number <= max(table.header_row, table.units_row)]
    keys = [at for name, at in table.columns.items() if table.fields[name].required]
    used_columns = table.used - {table.columns.get("component"), table.columns.get("note")} or table.used
    records: list[Row] = []
    asides, last = list(table.heading_rows), max(used_columns, default=0)
    for number, row in table.body():
        is_full = len(row) > last and None not in row
        used = len(used_columns) if is_full else sum(cell_at(row, at) is not None for at in used_columns)
        if not used or row in repeated or number in table.heading_rows:
            continue
        if _is_aside(table, row, used, [cell_at(row, at) for at in keys], spared):
            asides.append(number)
        else:
            records.append((number, row))
    if table.role == "orders":
        sums = _sums(table, records) if "due" in table.columns else set()
        asides += sums
        records = _with_numbers(table, [row for row in records if row[0] not in sums], findings)
    if asides:
        note = _("These rows hold totals or notes, and were passed over: {rows}.", rows=listing(sorted(asides), 20))
        findings.warn(note, table.label)
    if table.grid.hidden_rows:
        findings.warn(_("{count} hidden or filtered rows were read too.", count=table.grid.hidden_rows), table.label)
    return _filtered(table, records, findings)


def _filtered(table: Table, rows: list[Row], findings: Findings) -> list[Row]:
    """As the mapping's `keep`, `drop` and `distinct` say."""
    for filters, keeps in ((table.mapping.keep, True), (table.mapping.drop, False)):
        for name, values in filters.items():
            at, listed = table.find(name) or 0, {plain(as_text(value)) for value in values}
            texts = {number: as_text(cell_at(row, at)) for number, row in rows}
            left_out = {number for number, text in texts.items() if (plain(text) in listed) != keeps}
            table.closed_rows += [(entry, texts[entry[0]]) for entry in rows if entry[0] in left_out]
            rows = [entry for entry in rows if entry[0] not in left_out]
            if left_out and (keeps or listed != {""} or table.list_role == "orders"):
                note = _("{count} rows are left out by their “{header}”: {rows}.")
                findings.warn(
                    note.format(count=len(left_out), header=name, rows=listing(sorted(left_out), 20)), table.label
                )
    if table.mapping.distinct:
        filtering = {table.find(name) for name in (*table.mapping.keep, *table.mapping.drop)}
        used, firsts = sorted(table.used - (filtering - set(table.columns.values()))), dict[object, Row]()
        for entry in rows:
            firsts.setdefault(tuple(as_text(cell_at(entry[1], at)).casefold() for at in used), entry)
        if len(firsts) < len(rows):
            findings.warn(
                _("{count} rows repeat others, and are left out.", count=len(rows) - len(firsts)), table.label
            )
        rows = list(firsts.values())
    return rows


def _is_sum(cell: Cell, spared: set[str]) -> bool:
    return is_total(cell) and as_text(cell).casefold() not in spared


def _is_wide_row(table: Table, row: list[Cell], spared: set[str]) -> bool:
    name = cell_at(row, table.side)
    if row == table.grid.rows.get(table.header_row) or _is_sum(name, spared):
        return False
    # A product that no line can make has nothing beside its name; a note has more words.
    is_bare_name = table.role in BY_LINE and 0 < len(as_text(name).split()) < 6
    return is_bare_name or any(cell_at(row, at) is not None for at in table.across)


def _is_aside(table: Table, row: list[Cell], used: int, keys: Sequence[Cell], spared: set[str]) -> bool:
    if type(row[-1]) is str and row[-1][:1] in "-=_" and all(_RULE.fullmatch(str(cell or "---")) for cell in row):
        return True
    if (None not in keys and used > 1 and not any(map(is_total, keys))) or table.role == "settings":
        return False
    if table.role in _NAME_LISTS and any(as_text(key).casefold() in spared for key in keys):
        return False
    if table.role == "lines" and used == 1 and None not in keys and is_total(keys[0]):  # there is nothing that it sums
        return False
    texts = [plain(cell) for cell in row if isinstance(cell, str) and cell.casefold() not in spared]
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
    due, rows = table.columns["due"], [row for _number, row in records]
    step = table.columns.get("step", due)
    names = [table.columns[name] for name in ("order", "product") if name in table.columns]
    summed = [at for name, at in table.columns.items() if table.fields[name].kind in (Kind.QUANTITY, Kind.DURATION)]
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
    carried = [at for name, at in table.columns.items() if name in ("order", "customer", "status", "closed", "open")]
    filled: list[Row] = []
    for number, row in records:
        whole = row
        if cell_at(row, order) is None and filled and cell_at(above := filled[-1][1], order) is not None:
            whole = _with_cells(row, {at: cell_at(above, at) for at in carried})
            findings.warn(_("Rows with no order number are taken as further lines of the order above."), table.label)
        filled.append((number, whole))
    return filled


def _with_cells(row: list[Cell], cells: Mapping[int, Cell]) -> list[Cell]:
    """A copy with these in its blanks."""
    padded = row + [None] * (max(cells) + 1 - len(row))
    return [cells.get(at) if cell is None else cell for at, cell in enumerate(padded)]


def spread_headings(table: Table, tables: Sequence[Table]) -> bool:
    """Find the rows that head groups of orders, and write what each says into the rows below it.

    Returns whether they are bare names, which do not say what they name.
    """
    others = [other for other in tables if other is not table and "product" not in table.columns]
    products = {name for other in others for name in other.called("product")}
    keys = [table.columns[name] for name in ("due", "product") if name in table.columns]
    has_due, header, rows = "due" in table.columns, table.grid.rows.get(table.header_row), dict(table.grid.rows)
    said: dict[int, Cell] = {}
    titles = [row for number, row in islice(rows.items(), HEADER_DEPTH) if number < table.header_row]
    first = _heading(table.grid.rows.get(table.header_row - 1) or [0], set()) or {}  # which may stand above the header
    for number, row in table.body():
        is_whole = has_due and all(at < len(row) and row[at] is not None for at in keys)
        is_title = not table.heading_rows and row in titles  # which may come again on each page
        if not (is_whole or is_title) and (heading := _heading(row, products)) is not None:
            table.heading_rows.add(number)
            for field in heading.keys() - table.columns.keys():
                table.columns[field] = table.add_column(_(table.fields[field].label))
            for field in first.keys() & heading.keys():
                above = {table.columns[field]: first.pop(field)}
                rows |= {
                    at: _with_cells(rows[at], above)
                    for at, cells in table.body()
                    if at < number and _is_order(cells, header)
                }
            said |= {table.columns[field]: text for field, text in heading.items()}
        elif said and _is_order(row, header):
            rows[number] = _with_cells(row, said)
    table.grid = replace(table.grid, rows=rows)
    if table.heading_rows or not (has_due and table.sample and _is_bare_name(table.sample[0][1])):
        return False
    # Names that stand alone, from the first row on, each above an order. With a digit, one may be an order's.
    followed = {number: lower for (number, row), (_next, lower) in pairwise(table.body()) if _is_bare_name(row)}
    if len(followed) > 1 and all(cell_at(lower, table.columns["due"]) is not None for lower in followed.values()):
        table.heading_rows = set(followed)
    return bool(table.heading_rows)


def _is_order(row: list[Cell], header: list[Cell] | None) -> bool:
    return row != header and sum(cell is not None for cell in row) > 1 and not any(map(is_total, row))


def _is_bare_name(row: list[Cell]) -> bool:
    name, *rest = (cell for cell in row if cell is not None)
    return not rest and isinstance(name, str) and name[:1].isalpha() and not (re.search(r"\d", name) or is_total(name))


def _heading(row: list[Cell], products: set[str]) -> dict[str, str] | None:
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
    if is_open(name) is not None and 0 < len(set(words(name)) - {"orders", "pedidos", "ordenes"}) <= (
        4 if counted else 1
    ):
        return {"status": name}
    if line_in_name(name) == name and (counted or " " in name):
        return {"line": name}
    return {} if counted else None
