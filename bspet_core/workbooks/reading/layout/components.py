"""Exports that give each order a row for each of its components."""

from collections import Counter, defaultdict

from ....language import N_, _
from ...grid import Cell, cell_at
from ..cells.profiles import is_word, mostly
from ..findings import Findings
from .columns import Columns
from .table import Row, Table
from .vocabulary import hints_at

_ONE_ORDER = N_("Rows that differ only in “{header}” are read as one order. The orders are then {orders}, not {rows}.")
_SEVERAL_ORDERS = N_(
    "Each row is read as an order, which gives {rows}. If rows that differ in “{header}” are parts of one, there are "
    "{orders}."
)


def doubt_components(columns: Columns) -> None:
    """Rows that agree in every column that is used, and differ in another, may be one order's components."""
    table = columns.table
    named = table.columns.pop("component", None)
    unused = columns.unused()
    if not unused or "step" in table.columns:
        return
    groups = defaultdict(list)
    for _number, row in table.body():
        if None not in (key := _order_key(table, row)):
            groups[key].append(row)
    repeated = [rows for rows in groups.values() if len(rows) > 1]

    def differs(at: int) -> bool:
        return any(cell_at(rows[0], at) != cell_at(row, at) for rows in repeated for row in rows)

    is_alike = not any(map(differs, table.columns.values()))
    hinted = [at for at in unused if at == named or hints_at("component", table.headers[at])]
    suspects = sorted(unused if is_alike else hinted, key=lambda at: (at != named, at not in hinted))
    if named is None and "order" not in table.columns:  # rows may be alike by chance, but not most of them
        are_many = 2 * sum(map(len, repeated)) > sum(map(len, groups.values()))
        suspects = [at for at in suspects if at in hinted or (are_many and mostly(is_word, table.values(at)))]
    if (at := next(filter(differs, suspects), None)) is None:
        return
    counts = {"rows": sum(map(len, groups.values())), "orders": len(groups), "header": table.names[at]}
    if at == named and is_alike:
        columns.doubt("component", _(_ONE_ORDER, **counts), at, None)
    else:
        columns.doubt("component", _(_SEVERAL_ORDERS, **counts), None, at)


def _order_key(table: Table, row: list[Cell]) -> tuple[Cell, ...]:
    """What the rows of one order's components have in common."""
    names = ("order" if "order" in table.columns else "quantity", "product", "due")
    return tuple(cell_at(row, table.columns[name]) for name in names if name in table.columns)


def one_row_an_order(table: Table, rows: list[Row], findings: Findings) -> list[Row]:
    """Of the rows that list an order's components, the first. A component that comes again begins another order."""
    if (at := table.columns.get("component")) is None:
        return rows
    orders, components, kept = Counter[object](), Counter[object](), []
    for number, row in rows:
        key = _order_key(table, row)
        components[key, cell_at(row, at)] += 1
        if components[key, cell_at(row, at)] > orders[key]:
            orders[key] += 1
            kept.append((number, row))
    if len(kept) < len(rows):
        note = _("{rows} rows list the components of {orders} orders.", rows=len(rows), orders=len(kept))
        findings.warn(note, table.label)
    return kept
