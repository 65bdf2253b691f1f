"""Cross tables: names down the side, names along the top, and figures or marks between."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ....language import _
from ...grid import Cell, address, cell_at
from ...schema import BY_DATE, SQUARES, Kind
from ..cells.context import Context, Undecided, Unreadable
from ..cells.grammar import is_unit, told_unit
from ..cells.marks import is_tick
from ..cells.measures import TIME_NAMES
from ..cells.units import UNIT_CHOICES, Unit, UnknownUnit
from ..cells.words import BRACKETS, as_text, words
from ..findings import BadCell, Findings
from ..layout.groups import is_total
from ..layout.names import role_by_name
from ..layout.statuses import Statuses
from ..layout.table import Table
from .source import Source
from .unit_finder import UnitFinder

_KINDS = {
    "setup_times": Kind.DURATION,
    "setup_costs": Kind.NUMBER,
    "rates": Kind.SPEED,
    "demand": Kind.QUANTITY,
    "forecast_table": Kind.QUANTITY,
}


class Entry(NamedTuple):
    """One cell, with its two names as they would stand if the table were not turned."""

    down: Cell
    across: Cell
    cell: Cell
    at: int
    number: int

    @property
    def address(self) -> str:
        return address(self.at, self.number)


class Cross(Source):
    """Making it only surveys the cells, as `Records` does."""

    def __init__(self, table: Table, context: Context, findings: Findings) -> None:
        super().__init__(table, context, findings)
        self.first, header = table.columns["from"], table.grid.rows[table.header_row]
        self.rows = [
            (number, row)
            for number, row in table.body()
            if row != header and not is_total(cell_at(row, self.first)) and self._has_content(row)
        ]
        self.rows = Statuses(table, self.rows, self.options, findings).open_rows
        # A large square has millions of plain numbers, which tell nothing about how it is written.
        cells = [cell for cell in self._cells() if type(cell) not in (int, float)]
        self.marks = [cell for cell in cells if cell is not None]
        self.has_figures = any(type(cell) in (int, float) for cell in self._cells())
        self.column = self.new_column(_KINDS.get(table.role, Kind.FLAG), [*self.marks, *[1] * self.has_figures])
        self.column.may_forbid = table.role in ("setup_times", "setup_costs")
        self.finder = UnitFinder(self, self.column, table.subject(), table.grid.name, table.cell(self.first))

    def settle_unit(self) -> None:
        """From its name, titles and corner, once its line is known: that may be called anything."""
        table = self.table
        if self.column.kind not in UNIT_CHOICES:
            return
        texts = (table.grid.name, *table.titles, table.corner)
        line = re.compile(rf"(?<!\w){re.escape(table.line)}(?!\w)", re.IGNORECASE)
        captions = [line.sub(" ", text) if table.line else text for text in texts]
        # Brackets after a sheet's proper name hold a unit, or the number of a copy.
        brackets = [found[0] for found in BRACKETS.finditer(captions[0]) if re.search(r"[^\W\d]", found[0])]
        stated = " ".join(brackets) if role_by_name(captions[0]) and table.role != "demand" else ""
        if table.role == "rates" and any(TIME_NAMES.intersection(words(caption)) for caption in captions):
            stated = f"time {stated}"
        self.finder.settle(self.options.units.get(table.role), stated, captions)
        self.finder.mind_notes(table.footnotes)

    def _cells(self) -> Iterator[Cell]:
        return (row[at] for _number, row in self.rows for at in self.table.across if at < len(row))

    @property
    def is_ticked(self) -> bool:
        """Whether it holds nothing but ticks or crosses, and blanks."""
        return bool(self.marks) and not self.has_figures and all(map(is_tick, self.marks))

    def _has_content(self, row: list[Cell]) -> bool:
        is_filled = any(cell_at(row, at) is not None for at in self.table.across)
        # A product that no line can make has nothing beside its name; a note has more words.
        name = as_text(cell_at(row, self.first))
        return is_filled or (self.table.role not in (*SQUARES, *BY_DATE) and 0 < len(name.split()) < 6)

    def entries(self) -> Iterator[Entry]:
        header = self.table.grid.rows[self.table.header_row]
        tops = {at: header[at] if not isinstance(header[at], str) else name for at, name in self.table.across.items()}
        for number, row in self.rows:
            if (side := cell_at(row, self.first)) is None:
                self.reject(_("{field} is empty.", field=self.table.corner or _("Product")), self.first, number)
                continue
            for at, top in tops.items():
                down, across = (top, side) if self.table.turned else (side, top)
                yield Entry(down, across, cell_at(row, at), at, number)

    def unit_of(self, entry: Entry) -> Unit:
        """With what its column's header, its row or the cell itself adds."""
        unit, brackets = self.column.unit, BRACKETS.finditer(self.table.full_header(entry.at))
        texts = [found[0] for found in brackets if is_unit(found[0]) and found[0] not in self.table.across[entry.at]]
        for text in filter(None, (*texts, self.beside(entry, "unit"))) if not self.column.is_unit_told else ():
            try:
                unit = told_unit(text, self.column.kind).over(unit)
            except UnknownUnit as error:
                self.finder.ask(error.likely, cause=_("The unit of “{text}” is not understood.", text=text))
        return self.column.unit_of(entry.cell, unit)

    def beside(self, entry: Entry, name: str) -> str:
        """What one of the side columns says of the entry's row."""
        at = self.table.columns.get(name)
        return "" if at is None else as_text(cell_at(self.table.grid.rows[entry.number], at))

    def figure(self, entry: Entry, product: str) -> float | None:
        """A rate or a quantity, counted as the product's orders are. None if it is blank or at fault."""
        try:
            unit = self.unit_of(entry)
            value: float | None = self.column.read(entry.cell, unit)
        except (Unreadable, Undecided) as error:
            self.report(error, entry.cell, entry.at, entry.number, product)
            return None
        if self.table.role == "demand":
            self.context.counting.note_order(product, unit.counted)
        return value and value * self.finder.factor(product, unit)

    def read(self, cell: Cell) -> Any:
        return self.column.read(cell, self.column.unit_of(cell, self.column.unit))

    def report(self, error: Exception, cell: Cell, at: int, number: int, header: str) -> None:
        if isinstance(error, Unreadable):
            self.reject(str(error), at, number, as_text(cell), header)
        elif error.args[0] == "units":
            self.finder.ask()
        else:
            self.ask_convention(error.args[0], cell, address(at, number))

    def reject(self, cause: str, at: int, number: int, text: str = "", header: str = "") -> None:
        self.findings.problem(BadCell(cause, self.table.label, address(at, number), text, header))
