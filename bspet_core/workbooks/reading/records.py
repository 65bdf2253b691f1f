"""A table's rows as typed records, each of which knows its cells."""

from collections.abc import Iterator
from typing import Any

from ...language import _
from ..grid import Cell, address, cell_at
from ..schema import ROLES, Kind
from .options import BadCell, Findings, Question, chosen
from .rows import record_rows
from .tables import Table
from .units import UNIT_CHOICES, Unit, bracketed, is_unsupported, unit_in
from .values import Column, Context, Undecided, Unreadable
from .words import as_text


class Record:
    """One row. `faults` holds what is wrong with it, and `unsure` marks a row that waits for an answer."""

    def __init__(self, source: "Records", number: int, cells: list[Cell]) -> None:
        self.source, self.number, self.cells = source, number, cells
        self.values: dict[str, Any] = {}
        self.faults: dict[str, BadCell] = {}
        self.unsure = False

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name)

    @property
    def sheet(self) -> str:
        return self.source.table.grid.label

    def raw(self, name: str) -> Cell:
        return cell_at(self.cells, self.source.table.columns[name]) if name in self.source.table.columns else None

    def address(self, name: str) -> str:
        columns = self.source.table.columns
        return address(columns.get(name, min(columns.values())), self.number)

    def reject(self, name: str, cause: str) -> None:
        self.faults.setdefault(
            name, BadCell(cause, self.sheet, self.address(name), as_text(self.raw(name)), self.source.header(name))
        )

    def require(self, name: str) -> None:
        if self.raw(name) is None or (self[name] is None and not self.unsure):
            self.reject(name, _("{field} is empty.", field=self.source.header(name)))

    def read(self, name: str, column: Column) -> None:
        try:
            self.values[name] = column.read(self.raw(name))
        except Unreadable as error:
            self.reject(name, str(error))
        except Undecided as error:
            self.unsure = True
            self.source.ask(error.args[0], self.raw(name), self.address(name))

    def is_sound(self) -> bool:
        """Report the row's faults, as problems or as a skipped row, and say whether it can be used."""
        findings = self.source.findings
        for fault in self.faults.values():
            if self.source.context.options.skip_bad_rows:
                name = self["order"] or self["product"] or self.number
                findings.warn(
                    _(
                        "Row {row} ({name}) was skipped and is not in the plan. {cause}",
                        row=self.number,
                        name=name,
                        cause=fault.cause,
                    ),
                    fault.sheet,
                    fault.cell,
                )
            else:
                findings.problem(fault)
        return not (self.faults or self.unsure)


class Records:
    """The records of one table. Making it only surveys the columns; iterating reads them."""

    def __init__(self, table: Table, context: Context, findings: Findings) -> None:
        self.table, self.context, self.findings = table, context, findings
        self.fields, self._headers = ROLES[table.role].fields, table.headers
        self.rows = record_rows(table, findings)
        self.columns = {
            name: self.new_column(self.fields[name].kind, [cell_at(row, at) for _number, row in self.rows])
            for name, at in table.columns.items()
        }
        for name, column in self.columns.items():
            column.unit = self._unit(name, column.kind)

    def new_column(self, kind: Kind, cells: list[Cell]) -> Column:
        return Column(kind, cells, self.context, self.table.grid.file, self.table.grid.epoch)

    def header(self, name: str) -> str:
        return (
            self._headers[self.table.columns[name]]
            if self._headers and name in self.table.columns
            else _(self.fields[name].label)
        )

    def _unit(self, name: str, kind: Kind) -> Unit | None:
        if told := chosen(self.context.options.for_grid(self.table.grid).units, self.table.role, name):
            return unit_in(told, kind)
        header = self.header(name)
        if kind in (Kind.OPENING, Kind.DEADLINE):
            return unit_in(header, Kind.DURATION)
        if kind not in UNIT_CHOICES:
            return None
        if is_unsupported(header, kind):
            cause = _(
                "The unit in “{header}” is not one that can be converted. What unit are the figures in?", header=header
            )
            cell = address(self.table.columns[name], self.table.header_row)
            self.findings.problem(
                Question(cause, self.table.grid.label, cell, "units", f"{self.table.role}.{name}", UNIT_CHOICES[kind])
            )
        sheet = self.table.grid.name if self.table.role == "changeovers" else bracketed(self.table.grid.name)
        return unit_in(header, kind) or (unit_in(sheet, kind) if kind is Kind.DURATION else None)

    def ask(self, option: str, cell: Cell, where: str) -> None:
        ask_convention(self.findings, option, cell, self.table.grid.label, where)

    def __iter__(self) -> Iterator[Record]:
        required = [name for name, spec in self.fields.items() if spec.required]
        for number, cells in self.rows:
            record = Record(self, number, cells)
            for name, column in self.columns.items():
                record.read(name, column)
            for name in required:
                record.require(name)
            yield record


def ask_convention(findings: Findings, option: str, cell: Cell, sheet: str, where: str) -> None:
    """Ask once, at the first cell that has two readings."""
    if option in findings.asked:
        return
    findings.asked.add(option)
    if option == "decimal":
        cause, choices = (
            _("“{text}” can be read two ways. Is the decimal mark a comma or a point?", text=as_text(cell)),
            ("comma", "point"),
        )
    else:
        cause, choices = (
            _("“{text}” can be read two ways. Does the day or the month come first?", text=as_text(cell)),
            ("dmy", "mdy"),
        )
    findings.problem(Question(cause, sheet, where, option, "", choices))
