"""A book as its canonical sheets, which read back as the same book."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time
from itertools import groupby

import numpy as np

from ...language import _
from ...model.book import Order, OrderBook
from ...model.calendar import DAY, Calendar, Moment, Shift
from ...model.changeovers import FORBIDDEN, START, SetupTable
from ...model.plant import Line, Product
from ..grid import Cell, Grid
from ..schema import CALENDARS, MOMENTS, ROLES, SETTINGS, WEEKDAYS, Kind
from .sheet import Sheet, deadline_cell

LONGEST_LIST = 200  # pairs; more are easier to read, and to write, as square tables
LONGEST_SPARSE_LIST = 90_000
LONGEST_TITLE = 31  # Excel's limit
_SQUARES = ("setup_times", "setup_costs", "allowed_changeovers")
_DEFAULT_SETTINGS = {"goal": "cost", "safety_time": 0.0}

Rows = list[list[Cell]]


def fields_of(role: str) -> list[str]:
    return [name for name, spec in ROLES[role].fields.items() if not spec.input_only]


def headers_of(role: str, *, dated: bool = True) -> list[str]:
    in_hours = (Kind.DURATION,) if dated or role in CALENDARS else (Kind.DURATION, *MOMENTS)
    return [
        _(spec.label) + (" (h)" if spec.kind in in_hours else "")
        for spec in (ROLES[role].fields[name] for name in fields_of(role))
    ]


def role_of(key: str) -> str:
    """The role of one of `book_sheets`' keys. A line's own square is under `setup_times:L1`."""
    return key.partition(":")[0]


def book_sheets(book: OrderBook) -> dict[str, Sheet]:
    """Every list by role, the empty ones too, and the cross tables that the book needs.

    Changeovers are one list, or squares where that list is long.
    """
    squares = _squares(book)
    calendars = [("", book.calendar), *((line.name, line.calendar(Calendar())) for line in book.lines)]
    lists: dict[str, Rows] = {
        "orders": [_order_row(order) for order in book.orders],
        "products": [_product_row(product) for product in book.products],
        "lines": [_line_row(line) for line in book.lines],
        "changeovers": [] if squares else list(_changeover_rows(book)),
        "forecast": [
            [entry.product, entry.quantity, deadline_cell(entry.due), entry.frozen, entry.line]
            for entry in book.forecasts
        ],
        "stock": [[entry.product, entry.quantity] for entry in book.stock],
        "shifts": [[*row, line] for line, own in calendars for row in _shift_rows(own.shifts)],
        "downtime": [
            [stop.start, deadline_cell(stop.end), stop.reason, line] for line, own in calendars for stop in own.downtime
        ],
        "overtime": [
            [start, deadline_cell(end), line]
            for line, own in calendars
            for span in own.overtime
            for start, end in _plain_spans(span.start, span.end)
        ],
        "placements": [[held.order, held.line, held.frozen, held.pinned_start] for held in book.placements],
        "settings": [
            [_(SETTINGS[name]), _share(value) if name == "variation" else value]
            for name, value in setting_values(book).items()
            if value not in (None, "")
        ],
    }
    sheets = {role: Sheet(_(ROLES[role].title), headers_of(role, dated=book.dated), lists[role]) for role in lists}
    if any(line.name for line in book.lines):
        sheets["rates"] = rates_sheet(book)
    return {role: sheets[role] for role in ROLES if role in sheets} | squares


def plant_grids(book: OrderBook, name: str = "plant") -> list[Grid]:
    """The book's plant, to be read along with a planner's files, to which it gives way."""
    sheets = book_sheets(OrderBook.of(book.plant)).values()
    return [replace(sheet.grid(), file=name, fallback=True) for sheet in sheets if sheet.rows]


def setting_values(book: OrderBook) -> dict[str, Cell]:
    """None for a setting that is at its default."""
    values = {name: getattr(book.calendar if name in ("holidays", "time_zone") else book, name) for name in SETTINGS}
    return values | {name: None for name, default in _DEFAULT_SETTINGS.items() if values[name] == default}


def rates_sheet(book: OrderBook, *, every_product: bool = False) -> Sheet:
    """Products down, lines across. "yes" stands for the product's or the line's general rate."""
    lines = [line for line in book.lines if line.name]
    # In Products, a Rate beside a Line would hold on that line only.
    general = {product.name: product.rate for product in book.products if product.lines and product.rate}
    special = [*general, *(name for line in lines for name in (*line.rates, *sorted(line.unable)))]
    listed = [product.name for product in book.products]
    if every_product:
        listed += [order.product for order in book.orders]
    wanted = set(listed + special if every_product else special)

    def cell(name: str, line: Line) -> Cell:
        return None if name in line.unable else line.rates.get(name) or general.get(name) or _("yes")

    rows: Rows = [
        [name, *(cell(name, line) for line in lines)] for name in dict.fromkeys(listed + special) if name in wanted
    ]
    for at in range(1, len(lines) + 1):
        if rows and not any(row[at] for row in rows):  # an empty column would look unused
            rows[0][at] = _("no")
    return Sheet(_(ROLES["rates"].title), [_("Product"), *(line.name for line in lines)], rows)


def line_list(names: tuple[str, ...]) -> str:
    return ("; " if any("," in name for name in names) else ", ").join(names)


def _deadline(moment: Moment | None) -> Cell:
    return None if moment is None else deadline_cell(moment)


def _share(value: Cell) -> Cell:
    """A bare number above 1 could be taken for a percentage."""
    return f"{100 * value:.10g}%" if isinstance(value, float) and value > 1 else value


def _order_row(order: Order) -> list[Cell]:
    return [
        order.name,
        order.product,
        order.quantity,
        deadline_cell(order.due),
        order.hours,
        order.customer,
        order.release,
        order.holding,
        order.tardiness,
        None if order.weight == 1 else order.weight,
        order.frozen,
        line_list(order.lines),
        order.setup_hours,
        _deadline(order.latest_end),
        order.pinned_start,
        order.made or None,
        _("yes") if order.by_hand else None,
    ]


def _product_row(product: Product) -> list[Cell]:
    return [
        product.name,
        product.family,
        None if product.lines else product.rate,
        product.holding,
        product.tardiness,
        line_list(product.lines),
        product.max_batch,
        product.colour,
    ]


def _line_row(line: Line) -> list[Cell]:
    efficiency = None if line.efficiency == 1 else line.efficiency
    return [line.name, line.rate, efficiency, line.current_product, line.available_from, line.running_cost or None]


def _shift_rows(shifts: tuple[Shift, ...]) -> Rows:
    """Like shifts on consecutive days share a row."""
    rows: Rows = []
    for (_run, opens, closes), run in groupby(
        enumerate(shifts), lambda entry: (entry[1].weekday - entry[0], entry[1].opens, entry[1].closes)
    ):
        days = [_(WEEKDAYS[shift.weekday]) for _position, shift in run]
        rows.append([days[0] if len(days) == 1 else f"{days[0]}-{days[-1]}", opens, closes])
    return rows


def _setup_tables(book: OrderBook) -> dict[str, list[SetupTable]]:
    """Under each line's name, with the shared ones under none. An unnamed line has only those."""
    owners: dict[str, OrderBook | Line] = {"": book, **{line.name: line for line in book.lines if line.name}}
    return {name: [getattr(owner, role) for role in _SQUARES] for name, owner in owners.items()}


def _entry(role: str, value: float) -> Cell:
    if role == "allowed_changeovers":
        return _("yes") if value else _("no")
    return _("no") if value == FORBIDDEN else value


def _changeover_rows(book: OrderBook) -> Iterator[list[Cell]]:
    for line, tables in _setup_tables(book).items():
        times, costs, allowed = (
            {(source, target): _entry(role, value) for source, target, value in table.entries()}
            for role, table in zip(_SQUARES, tables, strict=True)
        )
        for pair in times | costs | allowed:
            yield [*pair, times.get(pair), costs.get(pair), line, allowed.get(pair)]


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


def _plain_spans(start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
    """Overtime from Friday 16:00 through Saturday is two rows: as one, it would be read as ending at midnight."""
    midnight = datetime.combine(start.date() + DAY, time(0))
    return [(start, midnight), (midnight, end)] if start.time() != time(0) and end == midnight + DAY else [(start, end)]
