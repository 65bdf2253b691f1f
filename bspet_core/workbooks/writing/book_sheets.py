"""A book as its canonical sheets, which read back as the same book."""

from itertools import groupby

import numpy as np

from ...language import _
from ...model.book import OrderBook
from ...model.calendar import Shift
from ...model.changeovers import START, SetupTable
from ..grid import Cell
from ..schema import INPUT_ONLY_FIELDS, ROLES, SETTINGS, WEEKDAYS, Kind
from .sheet import Sheet, deadline_cell

LONGEST_LIST = 200  # pairs; more are easier to read, and to write, as square tables
LONGEST_SPARSE_LIST = 100_000


def fields_of(role: str) -> list[str]:
    return [name for name in ROLES[role].fields if name not in INPUT_ONLY_FIELDS]


def headers_of(role: str, *, dated: bool = True) -> list[str]:
    in_hours = (Kind.DURATION,) if dated or role == "downtime" else (Kind.DURATION, Kind.OPENING, Kind.DEADLINE)
    return [
        _(spec.label) + (" (h)" if spec.kind in in_hours else "")
        for spec in (ROLES[role].fields[name] for name in fields_of(role))
    ]


def book_sheets(book: OrderBook) -> dict[str, Sheet]:
    """Every sheet by role, the empty ones too. Changeovers are one list, or two squares where that list is long."""
    rows: dict[str, list[list[Cell]]] = {
        "orders": [
            [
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
            ]
            for order in book.orders
        ],
        "products": [
            [product.name, product.family, product.rate, product.holding, product.tardiness]
            for product in book.products
        ],
        "changeovers": [],
        "forecast": [
            [forecast.product, forecast.quantity, deadline_cell(forecast.due), forecast.frozen]
            for forecast in book.forecasts
        ],
        "shifts": _shift_rows(book.calendar.shifts),
        "downtime": [[stop.start, deadline_cell(stop.end), stop.reason] for stop in book.calendar.downtime],
        "settings": [
            [_(SETTINGS[name]), value] for name, value in setting_values(book).items() if value not in (None, "")
        ],
    }
    sheets = {
        role: Sheet(_(ROLES[role].title), headers_of(role, dated=book.dated), listed) for role, listed in rows.items()
    }
    tables = {"setup_times": book.setup_times, "setup_costs": book.setup_costs}
    if any(
        len(table) > LONGEST_SPARSE_LIST or len(table) > max(LONGEST_LIST, table.values.size / 4)
        for table in tables.values()
    ):
        return sheets | {role: _square(role, table) for role, table in tables.items() if len(table)}
    times, costs = ({(source, target): value for source, target, value in table.entries()} for table in tables.values())
    sheets["changeovers"].rows = [[*pair, times.get(pair), costs.get(pair)] for pair in times | costs]
    return sheets


def setting_values(book: OrderBook) -> dict[str, Cell]:
    return {name: getattr(book.calendar if name in ("holidays", "time_zone") else book, name) for name in SETTINGS}


def _shift_rows(shifts: tuple[Shift, ...]) -> list[list[Cell]]:
    """Like shifts on consecutive days share a row."""
    rows: list[list[Cell]] = []
    for (_run, opens, closes), run in groupby(
        enumerate(shifts), lambda entry: (entry[1].weekday - entry[0], entry[1].opens, entry[1].closes)
    ):
        days = [_(WEEKDAYS[shift.weekday]) for _position, shift in run]
        rows.append([days[0] if len(days) == 1 else f"{days[0]}-{days[-1]}", opens, closes])
    return rows


def _square(role: str, table: SetupTable) -> Sheet:
    given = ~np.isnan(table.values)
    targets = [table.names[at] for at in np.flatnonzero(given.any(axis=0))]
    sources = sorted((table.names[at] for at in np.flatnonzero(given.any(axis=1))), key=lambda name: name == START)
    values = table.between(sources, targets)
    cells = np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]
    return Sheet(
        _(ROLES[role].title),
        [f"{_('From')} / {_('To')}", *targets],
        [[source, *row] for source, row in zip(sources, cells, strict=True)],
    )
