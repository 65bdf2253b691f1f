"""A sheet as cells, whatever file it came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from ..errors import InputError
from ..language import _
from ..model.book import MOST_ORDERS

MOST_ROWS = 100_000
MOST_NARROW_ROWS = 500_000  # a list of changeovers has a row for each pair of products
NARROW = 4
MOST_CELLS = 9_000_000  # two square tables of 2,000 products, and the orders
LAST_COLUMN = 16_384

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


@dataclass(frozen=True)
class BrokenCell:
    """An error value such as #N/A or, with no text, a formula whose value was never saved."""

    text: str = ""

    def __str__(self) -> str:
        return self.text or "=…"


class Measure(float):
    """A number whose cell's format shows a word beside it, as in `90 min`. The reader decides what the word means."""

    __slots__ = ("unit",)
    unit: str

    def __new__(cls, number: float, unit: str = "") -> "Measure":
        measure = super().__new__(cls, number)
        measure.unit = unit
        return measure


Cell = str | int | float | bool | datetime | date | time | timedelta | BrokenCell | None


class Canonical(NamedTuple):
    """What a grid that we wrote ourselves holds, so that nothing about it is guessed.

    role: a key of ROLES.
    fields: a list's field for each column. A cross table has none: its names are down column A and along row 1.
    line: the line that a square belongs to.
    dated: False where Due, Release and the like are hours.
    """

    role: str
    fields: tuple[str, ...] = ()
    line: str = ""
    dated: bool = True


@dataclass
class Grid:
    """`rows` holds the rows that have anything in them, by their number in the sheet."""

    name: str
    file: str = ""
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    label: str = ""  # how messages name it; unique among the grids that are read together
    epoch: datetime = EPOCH_1900
    hidden: bool = False
    hidden_rows: int = 0
    fallback: bool = False  # kept plant data, which gives way to anything uploaded
    cell_count: int = 0
    canonical: Canonical | None = None

    @classmethod
    def of(cls, name: str, rows: Iterable[Iterable[Cell]], file: str = "") -> "Grid":
        grid = cls(name, file)
        for number, row in enumerate(rows, 1):
            grid.add_row(number, list(row))
        return grid

    @classmethod
    def after(cls, earlier: list["Grid"], name: str, *, epoch: datetime = EPOCH_1900, hidden: bool = False) -> "Grid":
        """A further sheet of a file. The cap on cells is on the whole file."""
        return cls(name, epoch=epoch, hidden=hidden, cell_count=earlier[-1].cell_count if earlier else 0)

    def add_row(self, number: int, cells: list[Cell], *, hidden: bool = False) -> None:
        cells = [None if isinstance(cell, str) and not cell.strip() else cell for cell in cells]
        while cells and cells[-1] is None:
            cells.pop()
        if not cells:
            return
        self.rows[number] = cells
        self.cell_count += len(cells)
        self.hidden_rows += hidden
        if len(self.rows) > (MOST_NARROW_ROWS if len(cells) <= NARROW else MOST_ROWS) or self.cell_count > MOST_CELLS:
            raise too_large(self.name)

    def spread(self, merged: Iterable[tuple[int, int, int]]) -> None:
        """Give each merged range's value to the rows below it. A range is (column from 0, first row, last row)."""
        filled = 0
        for column, first, last in merged:
            value = cell_at(self.rows.get(first, []), column)
            for number in range(first + 1, min(last, first + MOST_ROWS) + 1) if value is not None else ():
                filled += 1
                if row := self.rows.get(number):
                    filled += max(0, column + 1 - len(row))
                    row.extend([None] * (column + 1 - len(row)))
                    row[column] = value
            if filled > MOST_CELLS:
                raise too_large(self.name)


def too_large(sheet: str) -> InputError:
    return InputError(
        _(
            "Sheet “{sheet}” is too large. A book holds up to {limit} orders: export a shorter period, or one line.",
            sheet=sheet,
            limit=MOST_ORDERS,
        )
    )


def place(row: list[Cell], column: int, cell: Cell, sheet: str) -> None:
    """Put a cell into a row that may still be too short for it. Columns count from 0."""
    if cell is None:
        return
    if column >= LAST_COLUMN:
        raise too_large(sheet)
    row.extend([None] * (column + 1 - len(row)))
    row[column] = cell


def cell_at(row: list[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else None


def address(column: int, row: int) -> str:
    return f"{get_column_letter(column + 1)}{row}"


def from_serial(serial: float, epoch: datetime) -> Cell:
    """The date that a spreadsheet stores as a count of days."""
    try:
        return epoch + timedelta(seconds=round(serial * 86400))
    except (OverflowError, ValueError):
        return BrokenCell("#####")
