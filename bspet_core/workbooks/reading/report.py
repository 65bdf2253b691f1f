"""How each table was understood, for the planner to check and to change."""

import dataclasses
from dataclasses import dataclass, replace
from itertools import islice

from ...language import _
from ..grid import Cell, cell_at
from ..schema import CROSSES, IGNORED, MOMENTS, fields_in
from .applying.records import Records
from .applying.statuses import StatusReport
from .applying.table import Row, Table
from .cells.units import NAMED_UNITS, UNIT_CHOICES, unit_label
from .cells.values import Column
from .cells.words import as_text
from .mapping import TableMapping
from .options import ReadOptions

SAMPLES = 3
PREVIEW_ROWS = 8
WIDEST_LIST, WIDEST_CROSS = 300, 60
ACROSS = "across"  # in place of a field, for a product's figure on one line


@dataclass(frozen=True)
class ColumnReport:
    """`field` is empty for an unused column, and for the body of a cross table. `name` is what answers call it."""

    field: str
    header: str
    cell: str
    samples: tuple[str, ...]
    unit: str = ""
    date_order: str = ""
    decimal: str = ""
    name: str = ""
    index: int = 0
    units: dict[str, str] = dataclasses.field(default_factory=dict)  # the choices, and each in words


@dataclass(frozen=True)
class TableReport:
    """`columns` are those in use. `preview` has the first rows, each with its number and a text for `every_column`."""

    sheet: str
    role: str
    rows: int
    headers: tuple[str, ...]
    columns: tuple[ColumnReport, ...]
    header_row: int = 0
    every_column: tuple[ColumnReport, ...] = ()
    preview: tuple[tuple[int, tuple[str, ...]], ...] = ()
    statuses: tuple[StatusReport, ...] = ()
    subject: str = ""  # how the keys of answers about it begin
    mapping: TableMapping = TableMapping("", IGNORED)  # noqa: RUF009 - frozen

    @property
    def meanings(self) -> dict[str, str]:
        """What a column of this table can hold. Nothing for a cross table, or for a sheet that is not read."""
        if self.role in (*CROSSES, IGNORED):
            return {}
        meanings = {"": _("Not used")} | {name: _(spec.label) for name, spec in fields_in(self.role).items()}
        has_lines = any(column.field == ACROSS for column in self.every_column)
        return meanings | ({ACROSS: _("On this line")} if has_lines else {})

    def with_meaning(self, options: ReadOptions, column: ColumnReport, meaning: str) -> ReadOptions:
        if column.field not in ("", ACROSS):
            options = options.answering("columns", f"{self.subject}.{column.field}", "")
        if meaning not in ("", ACROSS):
            options = options.answering("columns", f"{self.subject}.{meaning}", column.name)
        return options

    def with_unit(self, options: ReadOptions, column: ColumnReport, unit: str) -> ReadOptions:
        subject = "rates" if column.field == ACROSS else f"{self.subject}.{column.field}".rstrip(".")
        return options.answering("units", subject, unit)


def report_table(table: Table, source: Records | None, tables: list[Table]) -> TableReport:
    """`source` is None for a table that is not read yet. One of `tables` may read its columns for each line."""
    rows, is_cross, across = source.rows if source else table.body(), table.role in CROSSES, table.mapping.across
    readers = dict(source.columns) if source else {}
    own = {
        name: table.find(column)
        for name, spec in table.mapping.fields.items()
        for column in spec.columns[:1]
        if spec.column
    }
    fields = {} if is_cross else {at: name for name, at in own.items() if at is not None}
    if not is_cross:
        fields |= {at: ACROSS for other in tables if other.label == table.label for at in other.across}
    widest = WIDEST_CROSS if is_cross else WIDEST_LIST
    filled = (at for at, header in enumerate(table.headers[: min(widest, table.width)]) if header or table.values(at))
    shown = {at: fields.get(at, "") for at in sorted({*filled, *fields})}
    every = tuple(_report_column(table, rows, at, name, readers.get(name)) for at, name in shown.items())
    used = tuple(column for column in every if column.field)
    if is_cross:
        reader = readers.get(across.cells) if across else None
        used = (replace(_report_column(table, rows, next(iter(table.across), 0), "", reader), header=""),)
    first_rows = {number: table.grid.rows[number] for number, _row in table.sample[:PREVIEW_ROWS]}
    return TableReport(
        sheet=table.label,
        role=table.role,
        rows=len(rows),
        headers=tuple(dict.fromkeys(filter(None, table.headers[: table.width]))),
        columns=used,
        header_row=table.header_row,
        every_column=every,
        preview=tuple((number, tuple(_shown(cell_at(row, at)) for at in shown)) for number, row in first_rows.items()),
        statuses=source.statuses if source else (),
        subject=table.subject("").rstrip("."),
        mapping=table.mapping,
    )


def _report_column(table: Table, rows: list[Row], at: int, name: str, reader: Column | None) -> ColumnReport:
    texts = (as_text(cell_at(row, at)) for _number, row in islice(rows, 1000))
    header, called = (listed[at] if at < len(listed) else "" for listed in (table.headers, table.names))
    unit, units = _units(reader)
    convention = reader.convention if reader else {}
    return ColumnReport(
        field=name,
        header=header,
        cell=table.cell(at),
        samples=tuple(islice(filter(None, texts), SAMPLES)),
        unit=unit,
        date_order=convention.get("date_order", ""),
        decimal=convention.get("decimal", ""),
        name=called,
        index=at,
        units=units,
    )


def _shown(cell: Cell) -> str:
    return f"{as_text(cell)} {getattr(cell, 'unit', '')}".strip()


def _units(column: Column | None) -> tuple[str, dict[str, str]]:
    if column is None or column.kind not in UNIT_CHOICES:
        return "", {}
    if column.kind in MOMENTS and column.dated and column.unit.period not in NAMED_UNITS:
        return "", {}
    unit = column.unit.name(column.kind)
    return unit, {choice: unit_label(choice) for choice in dict.fromkeys((*UNIT_CHOICES[column.kind], unit))}
