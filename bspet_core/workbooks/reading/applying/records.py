"""A table's rows as typed records, each of which knows its cells."""

import copy
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from itertools import permutations
from typing import Any

from ....errors import Problem
from ....language import _, listing
from ...grid import Cell, address, cell_at
from ...schema import BY_LINE, Kind
from ..cells.context import Context, Undecided, Unreadable
from ..cells.grammar import is_unit, told_unit
from ..cells.marks import is_not_applicable
from ..cells.profiles import figures
from ..cells.units import NAMED_UNITS, UNIT_CHOICES, Unit, UnknownUnit
from ..cells.values import Column
from ..cells.words import BRACKETS, as_text, plain
from ..findings import BadCell, Findings, Question, convention_question
from ..formulas import Formula
from ..vocabulary import nearest_first
from .rows import record_rows
from .statuses import open_rows
from .table import Table
from .units import ColumnUnit

Place = tuple[str, str]  # a sheet and a cell


def has_its_columns(table: Table, findings: Findings) -> bool:
    """Ask for each column that the mapping needs and the sheet lacks, offering the nearest."""
    mapping, known = table.mapping, len(findings.problems)
    spare = [
        name for at, name in enumerate(table.names) if at not in table.used and (name[0] != "[" or table.values(at))
    ]
    for header in (header for header in mapping.columns if table.find(header) is None):
        choices = nearest_first(header, spare)
        cause = _("There is no column “{header}”.", header=header)
        cause += " " + _("The nearest is “{header}”.", header=choices[0]) if choices else ""
        if field := next((name for name, source in mapping.fields.items() if header in source.columns), None):
            formula = mapping.fields[field].formula
            choices = [formula.replace(f"{{{header}}}", f"{{{name}}}") for name in choices] if formula else choices
            choices += [""] * (not choices)
            findings.problem(
                Question(cause, table.label, "", "columns", table.subject(field, short=True), tuple(choices))
            )
        else:
            findings.problem(Problem(cause, table.label))
    for name in (name for name, spec in table.fields.items() if spec.required):
        if name not in table.given and name not in mapping.fields:
            cause = _("The column {field} is missing.", field=_(table.fields[name].label))
            asked = Question(
                cause, table.label, table.cell(0), "columns", table.subject(name, short=True), tuple(spare)
            )
            findings.problem(asked if spare else Problem(cause, table.label, table.cell(0)))
    return len(findings.problems) == known


class Record:
    """One row. `faults` holds what is wrong with it, and `unsure` marks a row that waits for an answer."""

    def __init__(self, source: "Records", number: int, cells: list[Cell]) -> None:
        self.source, self.number, self.cells = source, number, cells
        self.values: dict[str, Any] = {}
        self.faults: dict[str, BadCell] = {}
        self.units: dict[str, Unit] = {}  # where they differ from the column's
        self.elsewhere: dict[str, tuple[Cell, str]] = {}  # the cells and addresses of fields that have no column
        self.unsure = False

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name)

    def raw(self, name: str) -> Cell:
        at = self.source.table.columns.get(name)
        return self.elsewhere.get(name, (None, ""))[0] if at is None else cell_at(self.cells, at)

    def place(self, name: str) -> Place:
        table = self.source.table
        cell = self.elsewhere[name][1] if name in self.elsewhere else self.source.address(name, self.number)
        return table.label, cell

    def unit(self, name: str) -> Unit:
        return self.units.get(name) or self.source.columns[name].unit

    def in_units_of(self, product: str, name: str) -> float | None:
        """A quantity or a rate, counted as the product's orders are."""
        value = self.values.get(name)
        return None if value is None else value * self._factor(product, name)

    def per_unit_of(self, product: str, name: str) -> float | None:
        """A time or a cost for each of the units in which the product's orders are counted."""
        value = self.values.get(name)
        return None if value is None else value / self._factor(product, name)

    def _factor(self, product: str, name: str) -> float:
        return self.source.units[name].factor(product, self.unit(name), self.source.context)

    def reject(self, name: str, cause: str) -> None:
        table = self.source.table
        subject = "" if table.grid.canonical else table.subject(name, short=True)
        fault = BadCell(cause, *self.place(name), as_text(self.raw(name)), self.source.header(name), subject)
        self.faults.setdefault(name, fault)

    def warn(self, name: str, note: str) -> None:
        self.source.findings.warn(note, *self.place(name))

    def borrow(self, name: str, other: "Record") -> None:
        """Take another row's value in place of this one's."""
        if other is not self and other[name] is not None:
            self.values[name], self.units[name] = other[name], other.unit(name)
        if self.raw(name) is None:
            self.faults.pop(name, None)

    def require(self, name: str) -> None:
        if self[name] is None and (self.raw(name) is None or not self.unsure):
            self.reject(name, _("{field} is empty.", field=self.source.header(name)))

    def read(self, name: str, column: Column, cell: Cell, unit: Unit | None = None) -> None:
        try:
            if name in self.source.unit_columns:
                unit = self._row_unit(name, column, unit or column.unit)
            if column.has_own_units:
                unit = column.unit_of(cell, unit or column.unit)
            if unit:
                self.units[name] = unit
            self.values[name] = column.read(cell, unit)
        except Unreadable as error:
            if name not in ("note", "colour"):  # which change no plan
                self.reject(name, str(error))
        except Undecided as error:
            self.unsure = True
            if error.args[0] == "units":
                shown = f"{as_text(cell)} {getattr(cell, 'unit', '')}"
                self.source.units[name].ask(cause=_("The unit of “{text}” is not understood.", text=shown))
            else:
                self.source.findings.problem(convention_question(error.args[0], cell, *self.place(name)))

    def _row_unit(self, name: str, column: Column, general: Unit) -> Unit:
        beside = self.source.unit_columns[name]
        text, unit = _unit_beside(self.raw(beside), column.kind, general)
        if unit is None:
            unit = general
            if column.kind is not Kind.SPEED or not text.isalpha():  # beside a rate, any word may name the product
                self.reject(beside, _("The unit of “{text}” is not understood.", text=text))
        if (column.kind is Kind.DURATION or unit.per_unit) and not unit.period and any(figures(self.raw(name))):
            if text:
                self.reject(beside, _("“{text}” is not a unit of time, such as h or min.", text=text))
            elif not column.has_own_units:
                self.reject(beside, _("{field} is empty.", field=self.source.header(beside)))
        return unit

    def is_sound(self) -> bool:
        """Report the row's faults, as problems or as a skipped row, and say whether it can be used."""
        if not self.faults:
            return not self.unsure
        for fault in {fault.cell: fault for fault in self.faults.values()}.values():
            if self.source.context.skips_bad_rows:
                self.source.findings.skip(fault, self.number, self["order"] or self["product"] or self.number)
            else:
                self.source.findings.problem(fault)
        return False


@lru_cache(maxsize=256)
def _unit_beside(cell: Cell, kind: Kind, general: Unit) -> tuple[str, Unit | None]:
    """A unit cell's text, and what it makes of its column's unit. None if it is not understood."""
    text = as_text(cell)
    try:
        return text, told_unit(text, kind).over(general) if text else general
    except UnknownUnit:
        return text, None


class Records:
    """One table's records. Making it only surveys the columns; iterating reads them."""

    def __init__(self, table: Table, spared: set[str], context: Context, findings: Findings) -> None:
        self.table, self.context, self.findings = table, context, findings
        self.role, self.is_kept, self.across = table.list_role, table.grid.fallback, table.mapping.across
        self.rows = record_rows(table, spared, findings)
        self._origins: dict[int, int | None] = {}  # of the columns that are added to the rows
        self._add_values()
        self.rows, self.statuses = open_rows(table, self.rows, context.statuses, findings)
        sources = table.mapping.fields
        self._formulas = {name: Formula(source.formula) for name, source in sources.items() if source.formula}
        operands = {
            header: table.find(header) or 0 for formula in self._formulas.values() for header in formula.columns
        }
        self._operands = {
            header: (at, self.new_column(Kind.DURATION, self._cells(at))) for header, at in operands.items()
        }
        cells = {name: self._cells(at) for name, at in table.columns.items()}
        cells |= {name: [1.0] for name in self._formulas}
        if self.across:
            # A large square has millions of plain numbers, which tell nothing about how it is written.
            body = [row[at] for _number, row in self.rows for at in table.across if at < len(row)]
            marks = {cell: 0 for cell in body if cell is not None and type(cell) not in (int, float)}
            cells[self.across.cells] = [*marks, *[1] * bool({int, float} & set(map(type, body)))]
            cells |= {name: [self._top(name, at) for at in table.across] for name in self.across.headers}
        self.columns = {name: self.new_column(table.fields[name].kind, cells[name]) for name in cells}
        beside = {table.fields[name].completes: name for name in cells if name.endswith("_unit")}
        self.unit_columns = {name: beside[name] for name in cells if name in beside}
        self.units = {name: ColumnUnit(table, name, column, findings) for name, column in self.columns.items()}
        self._settle_units()

    def new_column(self, kind: Kind, cells: list[Cell]) -> Column:
        return Column(kind, cells, self.context, self.table.grid.file, self.table.grid.epoch)

    def _cells(self, at: int) -> list[Cell]:
        return [row[at] if at < len(row) else None for _number, row in self.rows]

    def _top(self, name: str, at: int) -> Cell:
        """What a turned column's header says. A date stays one."""
        header = cell_at(self.table.grid.rows.get(self.table.header_row, []), at)
        is_name = isinstance(header, str) or self.table.fields[name].kind is Kind.TEXT
        return self.table.across[at] if is_name else header

    def _add_values(self) -> None:
        """A fixed value, and a column whose words are given values, each become a further column."""
        table = self.table
        for name, source in table.mapping.fields.items():
            if source.value is not None or (source.values and name in table.columns):
                at, meant = (
                    table.columns.get(name),
                    {plain(as_text(word)): value for word, value in source.values.items()},
                )
                cells: list[Any] = [source.value] * len(self.rows) if at is None else self._cells(at)
                new = {cell: meant.get(plain(as_text(cell)), cell) for cell in set(cells)}
                table.columns[name] = width = table.add_column("" if at is None else table.full_header(at))
                self._origins[width] = at
                self.rows = [
                    (number, [*row[:width], *[None] * (width - len(row)), None if new[cell] == "" else new[cell]])
                    for (number, row), cell in zip(self.rows, cells, strict=True)
                ]

    def _settle_units(self) -> None:
        table, across = self.table, self.across
        told = {name: source.unit for name, source in table.mapping.fields.items()}
        told |= dict.fromkeys(across.headers, across.header_unit) | {across.cells: across.unit} if across else {}
        for name, column in self.columns.items():
            column.spec = table.fields[name]
            if told.get(name) in NAMED_UNITS:
                column.unit = Unit(told[name])
            elif column.kind in UNIT_CHOICES:
                self.units[name].settle(told.get(name, ""), rows_say=name in self.unit_columns)
            if name in ("time", "setup_time", "running_cost") and column.unit.per_unit:
                self.units[name].ask(column.unit.period)
        for name, other in permutations(("setup_time", "processing_time")):  # one column of units may serve both
            if name in self.columns and other in self.unit_columns and self.columns[name].unit == Unit():
                self.unit_columns.setdefault(name, self.unit_columns[other])
        for _at, column in self._operands.values():
            column.spec = column.spec._replace(may_be_negative=True)

    def header(self, name: str) -> str:
        at = self.table.columns.get(name)
        return (at is not None and self.table.headers[at]) or _(self.table.fields[name].label)

    def address(self, name: str, number: int) -> str:
        """Of a field's cell, else of the row's first that is used. A fixed value has none."""
        at = self.table.columns.get(name, min(self.table.columns.values(), default=0))
        origin = self._origins.get(at, at)
        return "" if origin is None else address(origin, number)

    def written(self, name: str) -> dict[str, Place]:
        """Each text that a field holds, and where it first does."""
        table, found = self.table, dict[str, Place]()
        if self.across and name in self.across.headers:
            found = {text: (table.label, table.cell(at)) for at, text in table.across.items()}
        elif (at := table.columns.get(name)) is not None:
            firsts = {cell_at(row, at): number for number, row in reversed(self.rows)}
            for cell, number in sorted(firsts.items(), key=lambda entry: entry[1]):
                found.setdefault(as_text(cell), (table.label, self.address(name, number)))
        return found

    def __iter__(self) -> Iterator[Record]:
        required = [name for name, spec in self.table.fields.items() if spec.required]
        if self.role == "lines" and len(self.rows) == 1:  # a plant's only line needs no name
            required = []
        for row in self.by_row():
            for record in self._turned(row) if self.across else (row,):
                for name in required:
                    if record.values.get(name) is None:
                        record.require(name)
                yield record

    def by_row(self) -> Iterator[Record]:
        """A record for each row of the sheet, without what a wide table has across."""
        readers = [(name, self.columns[name], at) for name, at in self.table.columns.items()]
        # Most cells come again and again. One that was read without fault, in its column's unit, is not read twice.
        known: dict[str, dict[Cell, Any]] = {name: {} for name in self.columns}
        for number, cells in self.rows:
            record = Record(self, number, cells)
            for name, column, at in readers:
                if at >= len(cells) or (cell := cells[at]) is None:
                    continue
                if (repeats := type(cell) in (str, int, datetime)) and cell in known[name]:
                    record.values[name] = known[name][cell]
                    continue
                record.read(name, column, cell)
                if repeats and name in record.values and name not in self.unit_columns and not column.has_own_units:
                    known[name][cell] = record.values[name]
            for name, formula in self._formulas.items():
                self._work_out(record, name, formula)
            yield record

    def closed(self, *names: str) -> Iterator[tuple[Record, str]]:
        """The rows that a status or a filter leaves out, with what can be read of these fields, and the status."""
        readers = [(name, self.columns[name], at) for name, at in self.table.columns.items() if name in names]
        for (number, cells), status in self.table.closed_rows:
            record = Record(self, number, cells)
            for name, column, at in readers:
                with suppress(Unreadable, Undecided):
                    record.values[name] = column.read(cell_at(cells, at))
            yield record, status

    def _work_out(self, record: Record, name: str, formula: Formula) -> None:
        """A formula with a blank cell in it is blank."""
        operands, places = {}, {}
        for header in formula.columns:
            at, column = self._operands[header]
            places[header] = record.elsewhere[name] = cell_at(record.cells, at), address(at, record.number)
            record.read(name, column, places[header][0], Unit())
            if (figure := record.values.pop(name, None)) is None:
                return
            operands[header] = figure
        record.units.pop(name, None)
        try:
            record.read(name, self.columns[name], formula.value(operands))
        except ZeroDivisionError:
            zeros = [header for header, figure in operands.items() if not figure]
            record.elsewhere[name] = places[(zeros or formula.columns)[-1]] if operands else (None, "")
            record.reject(
                name, _("The formula divides by zero here. Check {headers}.", headers=listing(zeros or operands))
            )

    def _turned(self, row: Record) -> Iterator[Record]:
        """A record for each filled cell. Among rates by line, a blank says that the line cannot."""
        assert self.across
        table, name, keeps_blanks = self.table, self.across.cells, self.table.role in BY_LINE
        for at in table.across:
            if is_not_applicable(cell_at(row.cells, at)) and not keeps_blanks:
                continue
            record = self.turned_cell(row, at)
            if record[name] or keeps_blanks or record.unsure or name in record.faults or self.role == "changeovers":
                for field in self.across.headers:
                    record.elsewhere[field] = self._top(field, at), table.cell(at)
                    record.read(field, self.columns[field], self._top(field, at))
                yield record

    def turned_cell(self, row: Record, at: int) -> Record:
        assert self.across
        name, record = self.across.cells, copy.copy(row)
        column, unit = self.columns[name], self.columns[name].unit
        record.values, record.faults, record.units = dict(row.values), dict(row.faults), dict(row.units)
        record.elsewhere = row.elsewhere | {name: (cell_at(row.cells, at), address(at, row.number))}
        for found in BRACKETS.finditer(self.table.full_header(at)) if column.kind in UNIT_CHOICES else ():
            if is_unit(found[0]) and found[0] not in self.table.across[at] and not column.is_unit_told:
                if (own := _unit_beside(found[0], column.kind, unit)[1]) is None:
                    self.units[name].ask(cause=_("The unit of “{text}” is not understood.", text=found[0]))
                unit = own or unit
        record.read(name, column, cell_at(row.cells, at), unit)
        return record
