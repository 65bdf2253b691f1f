"""A list's rows as typed records, each of which knows its cells."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations
from typing import Any

from ....language import _
from ...grid import Cell, address, cell_at
from ...schema import ROLES, Kind
from ..cells.context import Context, Undecided, Unreadable
from ..cells.grammar import told_unit
from ..cells.profiles import figures
from ..cells.units import UNIT_CHOICES, Unit, UnknownUnit
from ..cells.values import Column
from ..cells.words import BRACKETS, as_text, words
from ..findings import BadCell, Findings
from ..layout.called_off import standing_rows
from ..layout.components import one_row_an_order
from ..layout.names import line_in_name, role_in_name
from ..layout.rows import record_rows
from ..layout.statuses import Statuses
from ..layout.table import Table
from ..layout.vocabulary import any_match
from ..options import chosen
from .source import Source
from .unit_finder import UnitFinder

# The figure that a unit in the sheet's name or title is about.
_MAIN_FIGURES = {
    "orders": ("processing_time", "quantity"),
    "products": ("rate",),
    "lines": ("rate",),
    "changeovers": ("time",),
    "forecast": ("quantity",),
    "stock": ("quantity",),
}


class Record:
    """One row. `faults` holds what is wrong with it, and `unsure` marks a row that waits for an answer."""

    def __init__(self, source: "Records", number: int, cells: list[Cell]) -> None:
        self.source, self.number, self.cells = source, number, cells
        self.values: dict[str, Any] = {}
        self.faults: dict[str, BadCell] = {}
        self._units: dict[str, Unit] = {}
        self.unsure = False

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name)

    @property
    def sheet(self) -> str:
        return self.source.table.label

    def raw(self, name: str) -> Cell:
        at = self.source.table.columns.get(name)
        return None if at is None else cell_at(self.cells, at)

    def address(self, name: str) -> str:
        columns = self.source.table.columns
        return address(columns.get(name, min(columns.values())), self.number)

    def unit(self, name: str) -> Unit:
        return self._units.get(name) or self.source.columns[name].unit

    def in_units_of(self, product: str, name: str) -> float | None:
        """A quantity or a rate, counted as the product's orders are."""
        value = self.values.get(name)
        return None if value is None else value * self.source.finders[name].factor(product, self.unit(name))

    def per_unit_of(self, product: str, name: str) -> float | None:
        """A time or a cost for each of the units in which the product's orders are counted."""
        value = self.values.get(name)
        return None if value is None else value / self.source.finders[name].factor(product, self.unit(name))

    def reject(self, name: str, cause: str) -> None:
        fault = BadCell(cause, self.sheet, self.address(name), as_text(self.raw(name)), self.source.header(name))
        self.faults.setdefault(name, fault)

    def borrow(self, name: str, other: "Record") -> None:
        """Take another row's cell in place of this one's."""
        if other is not self and other.values.get(name) is not None:
            self.values[name], self._units[name] = other[name], other.unit(name)
        if self.raw(name) is None:
            self.faults.pop(name, None)

    def require(self, name: str) -> None:
        if self[name] is None and (self.raw(name) is None or not self.unsure):
            self.reject(name, _("{field} is empty.", field=self.source.header(name)))

    def read(self, name: str, column: Column, cell: Cell) -> None:
        try:
            unit = self._row_unit(name, column) if name in self.source.unit_columns else None
            if column.has_own_units:
                unit = column.unit_of(cell, unit or column.unit)
            if unit:
                self._units[name] = unit
            self.values[name] = column.read(cell, unit)
        except Unreadable as error:
            if name != "note":
                self.reject(name, str(error))
        except Undecided as error:
            self.unsure = True
            if error.args[0] == "units":
                shown = f"{as_text(cell)} {getattr(cell, 'unit', '')}"
                self.source.finders[name].ask(cause=_("The unit of “{text}” is not understood.", text=shown))
            else:
                self.source.ask_convention(error.args[0], cell, self.address(name))

    def _row_unit(self, name: str, column: Column) -> Unit:
        beside = self.source.unit_columns[name]
        text, unit = _unit_beside(self.raw(beside), column.kind, column.unit)
        if unit is None:
            unit = column.unit
            if column.kind is not Kind.SPEED or not text.isalpha():  # beside a rate, any word may name the product
                self.reject(beside, _("The unit of “{text}” is not understood.", text=text))
        is_time = column.kind is Kind.DURATION or unit.per_unit
        if is_time and not unit.period and any(figures(self.raw(name))):
            if text:
                self.reject(beside, _("“{text}” is not a unit of time, such as h or min.", text=text))
            elif not column.has_own_units:
                self.reject(beside, _("{field} is empty.", field=self.source.header(beside)))
        return unit

    def is_sound(self) -> bool:
        """Report the row's faults, as problems or as a skipped row, and say whether it can be used."""
        for fault in self.faults.values():
            if self.source.context.options.skip_bad_rows:
                note = _(
                    "Row {row} ({name}) was skipped and is not in the plan. {cause}",
                    row=self.number,
                    name=self["order"] or self["product"] or self.number,
                    cause=fault.cause,
                )
                self.source.findings.warn(note, fault.sheet, fault.cell)
            else:
                self.source.findings.problem(fault)
        return not (self.faults or self.unsure)


@lru_cache(maxsize=256)
def _unit_beside(cell: Cell, kind: Kind, general: Unit) -> tuple[str, Unit | None]:
    """A unit cell's text, and what it makes of its column's unit. None if it is not understood."""
    text = as_text(cell)
    try:
        return text, told_unit(text, kind).over(general) if text else general
    except UnknownUnit:
        return text, None


class Records(Source):
    """The records of one list. Making it only surveys the columns; iterating reads them."""

    def __init__(self, table: Table, context: Context, findings: Findings) -> None:
        super().__init__(table, context, findings)
        self.fields = ROLES[table.role].fields
        self.rows = standing_rows(table, record_rows(table, findings), findings)
        self.columns = {
            name: self.new_column(self.fields[name].kind, [cell_at(row, at) for _number, row in self.rows])
            for name, at in table.columns.items()
        }
        self.unit_columns = {
            self.fields[name].completes: name
            for name in self.columns
            if name.endswith("_unit") and self.fields[name].completes in self.columns
        }
        self.finders: dict[str, UnitFinder] = {}
        for name, column in self.columns.items():
            column.is_clock_time = self.fields[name].is_clock_time
            column.may_forbid = self.fields[name].may_forbid
            column.may_be_negative = self.fields[name].may_be_negative
            if column.kind in UNIT_CHOICES:
                self._settle_unit(name, column)
        self._share_units()
        self.statuses = Statuses(table, self.rows, self.options, findings)
        self.rows = one_row_an_order(table, self.statuses.open_rows, findings)

    def header(self, name: str) -> str:
        at = self.table.columns.get(name)
        header = self.table.headers[at] if at is not None and at < len(self.table.headers) else ""
        return header or _(self.fields[name].label)

    def _settle_unit(self, name: str, column: Column) -> None:
        table, at = self.table, self.table.columns[name]
        header, told = table.full_header(at), chosen(self.options.units, table.role, name)
        finder = self.finders[name] = UnitFinder(self, column, table.subject(name), header, table.cell(at))
        captions = [self._caption()] if name in _MAIN_FIGURES.get(table.role, ()) else []
        finder.settle(told, header, captions, rows_say=name in self.unit_columns)
        if name in ("time", "setup_time", "running_cost") and column.unit.per_unit:
            finder.ask(column.unit.period)
        elif name not in self.unit_columns and (column.kind is Kind.DURATION or captions):
            finder.mind_notes([*table.titles, *table.footnotes])
            is_foreign = len(words(header)) > 1 and not any_match(table.role, table.headers[at])
            if is_foreign and column.kind is not Kind.QUANTITY and not line_in_name(header):
                finder.doubt_silence()

    def _caption(self) -> str:
        """The part of the sheet's name that may give a unit: all of it only where it is about times or rates."""
        name = self.table.grid.name
        is_about_figures = self.table.role == "changeovers" or role_in_name(name) == "rates"
        return name if is_about_figures else " ".join(found[0] for found in BRACKETS.finditer(name))

    def _share_units(self) -> None:
        """One column of units may serve both times."""
        for name, other in permutations(("setup_time", "processing_time")):
            if name in self.columns and other in self.unit_columns and self.columns[name].unit == Unit():
                self.unit_columns.setdefault(name, self.unit_columns[other])

    def __iter__(self) -> Iterator[Record]:
        required = [name for name, spec in self.fields.items() if spec.required]
        if self.table.role == "lines" and len(self.rows) == 1:  # a plant's only line needs no name
            required = []
        readers = [(name, column, self.table.columns[name]) for name, column in self.columns.items()]
        # Most texts come again and again. One that was read without fault, in its column's unit, is not read twice.
        known: dict[str, dict[Cell, Any]] = {name: {} for name in self.columns}
        for number, cells in self.rows:
            record = Record(self, number, cells)
            for name, column, at in readers:
                if at >= len(cells) or (cell := cells[at]) is None:
                    continue
                if type(cell) is str and cell in known[name]:
                    record.values[name] = known[name][cell]
                    continue
                record.read(name, column, cell)
                if name in record.values and name not in self.unit_columns and not column.has_own_units:
                    known[name][cell] = record.values[name]
            for name in required:
                record.require(name)
            yield record
