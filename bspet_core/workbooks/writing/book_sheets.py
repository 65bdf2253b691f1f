"""A book as its canonical sheets, which read back as the same book."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...language import _
from ...model.book import OrderBook
from ...model.changeovers import FORBIDDEN, START, SetupTable
from ...model.plant import Line
from ..grid import Canonical, Cell, Grid
from ..schema import CALENDARS, MOMENTS, ROLES, Kind
from .book_rows import Row, book_rows, setting_rows
from .sheet import Sheet

LONGEST_LIST = 200  # pairs; more are easier to read, and to write, as square tables
LONGEST_SPARSE_LIST = 90_000
LONGEST_TITLE = 31  # Excel's limit
_SQUARES = ("setup_times", "setup_costs", "allowed_changeovers")

# Most plants have none of these, so a workbook has them only where they hold something.
_SPECIAL_SHEETS = ("routes", "tools", "work_in_progress")
SPECIAL_FIELDS = (
    *("step", "next_step", "wait", "waiting_cost", "tool", "operators", "note"),
    *("delivered", "reserved", "promised_by_hand", "pinned_by_hand"),
)


def fields_of(role: str) -> list[str]:
    return [name for name, spec in ROLES[role].fields.items() if not spec.input_only]


def header_of(role: str, field: str, *, dated: bool = True) -> str:
    in_hours = (Kind.DURATION,) if dated or role in CALENDARS else (Kind.DURATION, *MOMENTS)
    spec = ROLES[role].fields[field]
    return _(spec.label) + (" (h)" if spec.kind in in_hours else "")


def role_of(key: str) -> str:
    """The role of one of `book_sheets`' keys. A line's own square is under `setup_times:L1`."""
    return key.partition(":")[0]


def line_of(key: str) -> str:
    """The line that a square table belongs to. Empty for a shared one."""
    return key.partition(":")[2]


def canonical(key: str, *, dated: bool = True) -> Canonical:
    """What the table under this key holds, when it has all its columns."""
    return Canonical(role_of(key), tuple(fields_of(role_of(key))), line_of(key), dated)


def list_sheet(role: str, fields: Iterable[str], rows: Iterable[Row], *, dated: bool = True) -> Sheet:
    names = list(fields)
    headers = [header_of(role, name, dated=dated) for name in names]
    return Sheet(_(ROLES[role].title), headers, [[row.get(name) for name in names] for row in rows])


def book_sheets(book: OrderBook, *, complete: bool = False) -> dict[str, Sheet]:
    """The lists by role, the empty ones too, and the cross tables that the book needs.

    Changeovers are one list, or squares where that list is long. Empty sheets and columns that few plants need are
    left out, unless `complete` asks for them.
    """
    squares, sheets = _squares(book), {}
    lists = book_rows(book) | {"changeovers": [] if squares else list(_changeover_rows(book))}
    lists["settings"] = setting_rows(book, explicit=complete or book.dated)
    for role, rows in lists.items():
        if complete or rows or role not in _SPECIAL_SHEETS:
            fields = (name for name in fields_of(role) if complete or _is_wanted(name, rows))
            sheets[role] = list_sheet(role, fields, rows, dated=book.dated)
    if any(line.name for line in book.lines):
        sheets["rates"] = _rates_sheet(book)
    return {role: sheets[role] for role in ROLES if role in sheets} | squares


def plant_grids(book: OrderBook, name: str = "plant") -> list[Grid]:
    """The book's plant, to be read along with a planner's files, to which it gives way."""
    sheets = book_sheets(OrderBook.of(book.plant), complete=True)
    filled = {key: sheet.grid() for key, sheet in sheets.items() if sheet.rows}
    return [replace(grid, file=name, fallback=True, canonical=canonical(key)) for key, grid in filled.items()]


def _is_wanted(field: str, rows: list[Row]) -> bool:
    return field not in SPECIAL_FIELDS or any(row.get(field) not in (None, "") for row in rows)


def _rates_sheet(book: OrderBook) -> Sheet:
    """Products down, lines across. "yes" stands for the product's or the line's general rate."""
    lines = [line for line in book.lines if line.name]
    # In Products, a Rate beside a Line would hold on that line only.
    general = {product.name: product.rate for product in book.products if product.lines and product.rate}
    special = [*general, *(name for line in lines for name in (*line.rates, *sorted(line.unable)))]
    listed = [product.name for product in book.products]
    wanted = set(special)

    def cell(name: str, line: Line) -> Cell:
        return None if name in line.unable else line.rates.get(name) or general.get(name) or _("yes")

    rows: list[list[Cell]] = [
        [name, *(cell(name, line) for line in lines)] for name in dict.fromkeys(listed + special) if name in wanted
    ]
    for at in range(1, len(lines) + 1):
        if rows and not any(row[at] for row in rows):  # an empty column would look unused
            rows[0][at] = _("no")
    return Sheet(_(ROLES["rates"].title), [_("Product"), *(line.name for line in lines)], rows)


def _setup_tables(book: OrderBook) -> dict[str, list[SetupTable]]:
    """Under each line's name, with the shared ones under none. An unnamed line has only those."""
    owners: dict[str, OrderBook | Line] = {"": book, **{line.name: line for line in book.lines if line.name}}
    return {name: [getattr(owner, role) for role in _SQUARES] for name, owner in owners.items()}


def _entry(role: str, value: float) -> Cell:
    if role == "allowed_changeovers":
        return _("yes") if value else _("no")
    return _("no") if value == FORBIDDEN else value


def _changeover_rows(book: OrderBook) -> Iterator[Row]:
    for line, tables in _setup_tables(book).items():
        times, costs, allowed = (
            {(source, target): _entry(role, value) for source, target, value in table.entries()}
            for role, table in zip(_SQUARES, tables, strict=True)
        )
        for pair in times | costs | allowed:
            given = {"time": times.get(pair), "cost": costs.get(pair), "allowed": allowed.get(pair)}
            yield {"from": pair[0], "to": pair[1], "line": line} | given


def _squares(book: OrderBook) -> dict[str, Sheet]:
    """None while the changeovers fit a list."""
    owned = _setup_tables(book)
    every = [table for tables in owned.values() for table in tables]
    is_dense = any(len(table) > max(LONGEST_LIST, table.values.size / 4) for table in every)
    if not is_dense and sum(map(len, every)) <= LONGEST_SPARSE_LIST:
        return {}
    return {
        f"{role}:{line}" if line else role: _square(role, table, line, number)
        for number, (line, tables) in enumerate(owned.items())
        for role, table in zip(_SQUARES, tables, strict=True)
        if len(table)
    }


def _square(role: str, table: SetupTable, line: str, number: int) -> Sheet:
    """A line's name may not fit in a sheet's, so the corner cell has it too."""
    given = ~np.isnan(table.values)
    targets = [table.names[at] for at in np.flatnonzero(given.any(axis=0))]
    sources = sorted((table.names[at] for at in np.flatnonzero(given.any(axis=1))), key=lambda name: name == START)
    values = table.between(sources, targets)
    cells = np.where(np.isnan(values), None, values)  # type: ignore[call-overload]
    for worded in (0.0, 1.0) if role == "allowed_changeovers" else (FORBIDDEN,):
        cells[values == worded] = _entry(role, worded)
    title = f"{_(ROLES[role].title)} {line}".strip()
    if len(title) > LONGEST_TITLE or re.search(r"[^\w .-]", line):
        title = f"{_(ROLES[role].title)} #{number}"
    corner = f"{_('Line')}: {line}" if line else f"{_('From')} / {_('To')}"
    return Sheet(title, [corner, *targets], [[name, *row] for name, row in zip(sources, cells.tolist(), strict=True)])
