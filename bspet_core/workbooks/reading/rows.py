"""Telling a table's records from the rows around them: units, groups, totals, repeated headers and page titles."""

import re
from collections import Counter
from itertools import product

from ...language import _, listing
from ..grid import Cell, cell_at
from ..schema import ROLES, Kind
from .findings import Findings
from .profiles import figures, is_word
from .statuses import is_open
from .table import Row, Table
from .units import is_unit
from .vocabulary import any_match, line_in_name
from .words import as_text, plain, words

_TOTAL = re.compile(r"\W*(grand |gran |sub-? ?)?(totals?|totales|totais|sum|suma|soma)\b")
_PAGE = re.compile(r"\W*(page|pagina|pag)\W*\d+")
_FORMAT = re.compile(r"[(\[].*[)\]]|[dmyahs]{1,4}([/.: -][dmyahs]{1,4})+|-+|text|texto|date|fecha")
_COUNTED_GROUP = re.compile(r"(.+?)\s*\(\d+( \w+)?\)")
_GROUP_FIELDS = ("status", "line", "product", "customer", "due")
_NAME_LISTS = ("products", "lines", "placements")  # in which a row may be nothing but a name


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and _TOTAL.fullmatch(plain(cell).strip(": ")) is not None


def find_units_row(table: Table) -> None:
    """A row under the header that holds nothing but units."""
    if not (table.header_row and table.sample):
        return
    number, row = table.sample[0]
    filled = [as_text(cell) for cell in row if cell is not None]
    first = next(at for at, header in enumerate([*table.headers, "end"]) if header)
    if all(is_unit(text) or _FORMAT.fullmatch(plain(text)) for text in filled) and any(map(is_unit, filled)):
        if all(isinstance(cell, str | None) and not figures(cell) for cell in row):
            table.units_row = number if cell_at(row, first) is None or len(filled) > 1 else 0


def ungroup(table: Table) -> None:
    """Find the rows that head groups of orders, and write what each says into the rows below it."""
    order, due, product_at = (table.columns.get(name) for name in ("order", "due", "product"))
    said: dict[str, str] = {}
    for number, row in table.body():
        is_whole = all(cell_at(row, at) is not None for at in (due, product_at) if at is not None)
        if (not is_whole or due is None) and (group := _group(row)):
            table.group_rows.add(number)
            said[group[0]] = group[1]
        elif said and cell_at(row, order or 0) != cell_at(table.grid.rows.get(table.header_row, []), order or 0):
            if not any(map(is_total, row)):
                _write(table, number, {field: text for field, text in said.items() if field})


def _group(row: list[Cell]) -> tuple[str, str] | None:
    """The field that the row gives, if that is known, and its value."""
    filled = [cell for cell in row if cell is not None]
    if not is_word(filled[0]) and ":" not in as_text(filled[0]):
        return None
    label, texts = as_text(filled[0]), [as_text(cell) for cell in filled[1:] if is_word(cell)]
    if label.endswith(":") and len(filled) == 2:
        label, texts = f"{label} {as_text(filled[1])}", []
    if texts:
        return None
    counted = _COUNTED_GROUP.fullmatch(label)
    name, colon, value = (counted[1] if counted else label).partition(":")
    if colon and (match := any_match("orders", name)) and match.field in _GROUP_FIELDS and value.strip():
        return match.field, value.strip()
    if counted or len(filled) == 1:
        if is_open(name) is not None and 0 < len(words(name)) <= (4 if counted else 1):
            return "status", name
        if line_in_name(name) == name and (counted or " " in name):
            return "line", name
    return ("", "") if counted else None


def _write(table: Table, number: int, values: dict[str, str]) -> None:
    row = list(table.grid.rows[number])
    for field, text in values.items():
        if field not in table.columns:
            table.columns[field] = table.add_column(_(ROLES["orders"].fields[field].label))
        at = table.columns[field]
        row += [None] * (at + 1 - len(row))
        row[at] = text if row[at] is None else row[at]
    table.grid.rows[number] = row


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
        records, asides = (
            _with_numbers(table, [row for row in records if row[0] not in sums], findings),
            [*asides, *sums],
        )
    if asides:
        note = _("These rows hold totals or notes, and were passed over: {rows}.", rows=listing(sorted(asides), 20))
        findings.warn(note, table.label)
    if table.grid.hidden_rows:
        findings.warn(_("{count} hidden or filtered rows were read too.", count=table.grid.hidden_rows), table.label)
    return records


def _is_aside(table: Table, row: list[Cell], used: int, key_columns: list[int]) -> bool:
    keys = [cell_at(row, column) for column in key_columns]
    if table.role == "settings" or (None not in keys and used > 1 and not any(map(is_total, keys))):
        return False
    texts = [plain(cell) for cell in row if isinstance(cell, str)]
    if any(_TOTAL.match(text) or _PAGE.match(text) for text in texts):
        return True
    if not texts or sum(cell is not None for cell in row) > 1 or len(table.columns) < 3:
        return False
    longest_name = 5 if table.role in _NAME_LISTS and None not in keys else 2
    return len(texts[0].split()) > longest_name or texts[0].startswith("#") or not any(map(str.isalnum, texts[0]))


def _sums(table: Table, records: list[Row]) -> set[int]:
    """The rows with no due time whose every figure is the sum of the rows just above, just below, or all of them."""
    fields, due = ROLES["orders"].fields, table.columns["due"]
    names = [table.columns[name] for name in ("order", "product") if name in table.columns]
    summed = [at for name, at in table.columns.items() if fields[name].kind in (Kind.QUANTITY, Kind.DURATION)]
    undated = [at for at, (_number, row) in enumerate(records) if cell_at(row, due) is None]
    dated = [row for _number, row in records if cell_at(row, due) is not None] if undated else []
    found = set()
    for before, at, after in zip([-1, *undated], undated, [*undated[1:], len(records)], strict=False):
        number, row = records[at]
        labels = sum(cell_at(row, name) is not None for name in names)
        if labels and (labels == len(names) or len(undated) > len(dated)):
            continue
        blocks = [[entry[1] for entry in block] for block in (records[before + 1 : at], records[at + 1 : after])]
        least = 1 if len(undated) > 1 and not labels else 2
        if any(
            len(block) >= least and _adds_up(row, block, summed)
            for block in (*blocks, dated if after == len(records) else [])
        ):
            found.add(number)
    return found


def _adds_up(row: list[Cell], block: list[list[Cell]], columns: list[int]) -> bool:
    def total(at: int, mark: int) -> float:
        return sum((figures(cell_at(other, at)) or [0.0])[mark] for other in block)

    filled = [at for at in columns if cell_at(row, at) is not None]
    return bool(filled) and all(
        any(abs(total(at, mark) - figure) < 1e-6 for mark, figure in product((0, -1), figures(row[at])))
        for at in filled
    )


def _with_numbers(table: Table, records: list[Row], findings: Findings) -> list[Row]:
    """An order's number, customer and status may be written on its first row only."""
    if (order := table.columns.get("order")) is None:
        return records
    carried = [table.columns[name] for name in ("order", "customer", "status", "closed") if name in table.columns]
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


def order_key(table: Table, row: list[Cell]) -> tuple[Cell, ...]:
    """What the rows of one order's components have in common."""
    names = ("order" if "order" in table.columns else "quantity", "product", "due")
    return tuple(cell_at(row, table.columns[name]) for name in names if name in table.columns)


def one_row_an_order(table: Table, rows: list[Row], findings: Findings) -> list[Row]:
    """Of the rows that list an order's components, the first. A component that comes again begins another order."""
    if (at := table.columns.get("component")) is None:
        return rows
    orders, components, kept = Counter[object](), Counter[object](), []
    for number, row in rows:
        key = order_key(table, row)
        components[key, cell_at(row, at)] += 1
        if components[key, cell_at(row, at)] > orders[key]:
            orders[key] += 1
            kept.append((number, row))
    if len(kept) < len(rows):
        note = _("{rows} rows list the components of {orders} orders.", rows=len(rows), orders=len(kept))
        findings.warn(note, table.label)
    return kept
