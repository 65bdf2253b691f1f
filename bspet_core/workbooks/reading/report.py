"""How each table was understood, for the planner to check."""

from dataclasses import dataclass
from itertools import islice

from ..grid import address, cell_at
from .records import Records
from .setups import Square
from .tables import SQUARES, Table
from .units import UNIT_CHOICES, Unit
from .values import Column
from .words import as_text

SAMPLES = 3


@dataclass(frozen=True)
class ColumnReport:
    field: str  # empty for the body of a square table
    header: str
    cell: str
    samples: tuple[str, ...]
    unit: str = ""
    date_order: str = ""
    decimal: str = ""


@dataclass(frozen=True)
class TableReport:
    sheet: str
    role: str
    rows: int
    headers: tuple[str, ...]
    columns: tuple[ColumnReport, ...]


def report_table(table: Table, source: Records | Square | None) -> TableReport:
    """`source` is None for a table that still waits for an answer about its columns."""
    rows, headers = source.rows if source else table.body(), table.headers
    readers = source.columns if isinstance(source, Records) else {"": source.column} if source else {}

    def describe(field: str, at: int) -> ColumnReport:
        texts = (as_text(cell_at(row, at)) for _number, row in rows)
        header, cell = headers[at] if field and at < len(headers) else "", address(at, max(table.header_row, 1))
        return ColumnReport(
            field, header, cell, tuple(islice(filter(None, texts), SAMPLES)), **_conventions(readers.get(field))
        )

    places = (
        {"": table.columns["from"] + 1}
        if table.role in SQUARES
        else dict(sorted(table.columns.items(), key=lambda entry: entry[1]))
    )
    return TableReport(
        table.grid.label,
        table.role,
        len(rows),
        tuple(dict.fromkeys(filter(None, headers))),
        tuple(describe(*place) for place in places.items()),
    )


def _conventions(column: Column | None) -> dict[str, str]:
    if column is None:
        return {}
    return column.convention | (
        {"unit": (column.unit or Unit()).name(column.kind)} if column.kind in UNIT_CHOICES else {}
    )
