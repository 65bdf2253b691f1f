"""How each table was understood, for the planner to check, and the edits that change it."""

import dataclasses
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from ...language import _
from ..grid import cell_at
from ..schema import CROSSES, IGNORED, MOMENTS, fields_in
from .applying.records import Records
from .applying.statuses import StatusReport
from .applying.table import Table
from .cells.units import NAMED_UNITS, UNIT_CHOICES, unit_label
from .cells.words import as_text, plain
from .mapping import FieldMapping, TableMapping
from .options import ReadOptions, subject_of

SAMPLES = 3
PREVIEW_ROWS = 8
WIDEST_LIST, WIDEST_CROSS = 300, 60
# In place of a field: for a column that is turned into rows, and for one that a formula or a filter uses.
ACROSS, HELPS = "across", "formula or filter"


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


class TableReport:
    """`source` is None for a table that is not read yet. `beside` are all the tables of its sheet."""

    def __init__(self, table: Table, source: Records | None, beside: list[Table]) -> None:
        self._table, self._source, self._beside = table, source, beside
        self.sheet, self.role, self.header_row, self.mapping = table.label, table.role, table.header_row, table.mapping
        self._rows = source.rows if source else table.body()
        self.rows, self.headers = len(self._rows), tuple(dict.fromkeys(filter(None, table.headers[: table.width])))
        self.statuses: tuple[StatusReport, ...] = source.statuses if source else ()

    @cached_property
    def every_column(self) -> tuple[ColumnReport, ...]:
        table, fields = self._table, dict[int | None, str]()
        if self.role not in CROSSES:
            fields |= {table.find(name): HELPS for name in self.mapping.columns}
            fields |= {at: ACROSS for other in self._beside for at in other.across}
            fields |= {table.find(source.column): name for name, source in self.mapping.fields.items()}
        widest = min(table.width, WIDEST_CROSS if self.role in CROSSES else WIDEST_LIST)
        shown = (
            at for at in range(table.width) if at in fields or (at < widest and (table.headers[at] or table.values(at)))
        )
        return tuple(self._column(at, fields.get(at, "")) for at in shown)

    @property
    def columns(self) -> tuple[ColumnReport, ...]:
        """Those in use. A cross table's body counts as one."""
        if self.role in CROSSES and self.mapping.across:
            return (
                replace(
                    self._column(next(iter(self._table.across), 0), self.mapping.across.cells), field="", header=""
                ),
            )
        return tuple(column for column in self.every_column if column.field)

    def _column(self, at: int, field: str) -> ColumnReport:
        table, reader = self._table, self._source.columns.get(field) if self._source else None
        samples = tuple(
            islice(filter(None, (as_text(cell_at(row, at)) for _number, row in self._rows[:1000])), SAMPLES)
        )
        ways = [reader.convention.get(way, "") if reader else "" for way in ("date_order", "decimal")]
        unit, units = self.units(field)
        return ColumnReport(
            field, table.headers[at], table.cell(at), samples, unit, ways[0], ways[1], table.names[at], at, units
        )

    def units(self, field: str) -> tuple[str, dict[str, str]]:
        """A field's unit, and the choices with their words. None for what has no unit."""
        column = self._source.columns.get(field) if self._source else None
        if (
            not column
            or column.kind not in UNIT_CHOICES
            or (column.kind in MOMENTS and column.dated and column.unit.period not in NAMED_UNITS)
        ):
            return "", {}
        unit = column.unit.name(column.kind)
        return unit, {choice: unit_label(choice) for choice in (*UNIT_CHOICES[column.kind], unit)}

    @property
    def preview(self) -> tuple[tuple[int, tuple[str, ...]], ...]:
        """The first rows, each with its number and a text for `every_column`."""
        rows = {number: self._table.grid.rows[number] for number, _row in self._table.sample[:PREVIEW_ROWS]}
        cells = {number: [cell_at(row, column.index) for column in self.every_column] for number, row in rows.items()}
        return tuple(
            (number, tuple(f"{as_text(cell)} {getattr(cell, 'unit', '')}".strip() for cell in cells[number]))
            for number in rows
        )

    def is_left_out(self, row: int) -> bool:
        return all(number != row for number, _cells in self._rows[: PREVIEW_ROWS + 1])

    def records(self) -> list[dict[str, Any]]:
        """The first rows as they are read, by field."""
        return [record.values for record in islice(self._source or (), PREVIEW_ROWS)]

    def words(self, column: str) -> dict[str, int]:
        """A column's different texts, of which `Open` and `open` are one, with their counts and the commonest first."""
        first, at = dict[str, str](), self._table.find(column)
        return dict(Counter(first.setdefault(plain(text), text) for text in self._table.texts(at or 0)).most_common())

    @property
    def turned(self) -> list[str]:
        """The columns that are turned into rows."""
        return [self._table.names[at] for at in self._table.across]

    @property
    def meanings(self) -> dict[str, str]:
        """What a column of this table can hold. Nothing for a cross table, or for a sheet that is not read."""
        if self.role in (*CROSSES, IGNORED):
            return {}
        meanings = {"": _("Not used")} | {name: _(spec.label) for name, spec in fields_in(self.role).items()}
        others = {ACROSS: _("Turned into rows"), HELPS: _("In a formula or filter")}
        return meanings | {column.field: others[column.field] for column in self.every_column if column.field in others}

    def with_source(self, options: ReadOptions, field: str, answer: str | None) -> ReadOptions:
        """Say where a field comes from, in the words of `ReadOptions.columns`. With None it is guessed again."""
        keys = (subject_of(self.role, field), self._table.subject(field))
        columns = {key: told for key, told in options.columns.items() if key not in keys}
        return replace(options, columns=columns | ({} if answer is None else {keys[1]: answer}))

    def with_meaning(self, options: ReadOptions, column: ColumnReport, meaning: str) -> ReadOptions:
        if column.field in self._table.fields:
            options = self.with_source(options, column.field, "")
        return self.with_source(options, meaning, column.name) if meaning in self._table.fields else options

    def with_unit(self, options: ReadOptions, column: ColumnReport | str, unit: str) -> ReadOptions:
        """Of a column, or of a field."""
        field = column if isinstance(column, str) else column.field or getattr(self.mapping.across, "cells", "")
        return options.answering("units", self._table.subject(field), unit)

    def with_role(self, options: ReadOptions, role: str, *, too: bool = False) -> ReadOptions:
        """In place of its own role or, with `too`, beside it."""
        roles = [table.role for table in self._beside if too or table is not self._table] + [role]
        return options.answering(
            "sheets", self.sheet, ",".join(dict.fromkeys(name for name in roles if name != IGNORED)) or IGNORED
        )

    def with_values(self, options: ReadOptions, field: str, column: str, values: dict[str, Any]) -> ReadOptions:
        fields = self._told(self._table, options).fields | {field: FieldMapping(column, values=values)}
        return self.with_keys(self.with_source(options, field, None), fields=fields)

    def without_field(self, options: ReadOptions, field: str) -> ReadOptions:
        """Forget its formula, its fixed value or the values of its words."""
        fields = {name: source for name, source in self._told(self._table, options).fields.items() if name != field}
        return self.with_keys(self.with_source(options, field, "" if field == "line" else None), fields=fields)

    def with_keys(self, options: ReadOptions, **keys: Any) -> ReadOptions:
        """Change keys of its mapping. Its columns are still guessed and doubted, unless it is wide."""
        if "header" in keys:  # which leaves nothing that was found under the old one
            keys |= vars(TableMapping(self.sheet, self.role, keys["header"]))
            options = replace(
                options, columns={key: told for key, told in options.columns.items() if self._table.find(told) is None}
            )
        if across := keys.get("across"):
            turned = {across.cells, *across.headers}
            kept = {name: source for name, source in self.mapping.fields.items() if source.column not in across.columns}
            keys["fields"] = {name: source for name, source in kept.items() if name not in turned}
        told = {table: self._told(table, options) for table in self._beside}
        return options.with_tables(self.sheet, (told | {self._table: replace(told[self._table], **keys)}).values())

    def _told(self, table: Table, options: ReadOptions) -> TableMapping:
        """As much of a table's mapping as must be told, once any of it is."""
        earlier = (told for told in options.tables if (told.sheet, told.role) == (self.sheet, table.role))
        is_whole = table.is_settled or table.across or len(self._beside) > 1
        fields = {name: source for name, source in table.mapping.fields.items() if is_whole or source.value is not None}
        return next(earlier, replace(table.mapping, sheet=self.sheet, fields=fields))
