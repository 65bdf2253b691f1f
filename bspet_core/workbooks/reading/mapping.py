"""A mapping says exactly how files are read. The reader proposes one, the planner corrects it, and a plant keeps it."""

from dataclasses import dataclass, field

from .formulas import Formula

Scalar = str | float | bool


@dataclass(frozen=True)
class FieldMapping:
    """Where a field comes from: a `column`, a fixed `value` or a `formula` of columns.

    column: its header, or its letter as `[E]`.
    unit: such as `min` or `kg per 8 h`. With none, the header's.
    values: what the column's words stand for, whatever their case. The key "" is a blank cell.
    """

    column: str = ""
    value: Scalar | None = None
    formula: str = ""
    unit: str = ""
    values: dict[str, Scalar] = field(default_factory=dict)

    @property
    def columns(self) -> tuple[str, ...]:
        return Formula(self.formula).columns if self.formula else (self.column,) if self.column else ()


@dataclass(frozen=True)
class Across:
    """Turns a wide table long: each filled cell becomes a row.

    headers: the fields that the cell's header gives, in `header_unit`.
    cells: the field that the cell itself gives, in `unit`.
    columns: those to turn; by default, all that no field uses and that are not `excepted`.
    names: what a header stands for, where that is not its own text.
    """

    headers: tuple[str, ...]
    cells: str
    columns: tuple[str, ...] = ()
    excepted: tuple[str, ...] = ()
    unit: str = ""
    header_unit: str = ""
    names: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class TableMapping:
    """One table of a sheet. A sheet may give several, of different roles.

    role: a key of ROLES, or "ignore".
    header: the header's row, or 0 for none. By default, the first row that has every header named here.
    keep, drop: rows, by a column's cells.
    distinct: whether rows that agree in every column used are one row.
    two_header_rows: whether the row above the header is part of it.
    units_row: "above" or "below", if a row of units lies next to the header.
    headings: whether rows such as `Machine: M1` head groups of orders.
    open_quantity: whether Delivered is already taken off the quantity.
    unused: the other columns. Once they are listed the table is settled, and only a new column is guessed.
    """

    sheet: str
    role: str
    header: int | None = None
    keep: dict[str, tuple[Scalar, ...]] = field(default_factory=dict)
    drop: dict[str, tuple[Scalar, ...]] = field(default_factory=dict)
    distinct: bool = False
    two_header_rows: bool = False
    units_row: str = ""
    headings: bool = False
    open_quantity: bool = False
    unused: tuple[str, ...] | None = None
    across: Across | None = None
    fields: dict[str, FieldMapping] = field(default_factory=dict)

    @property
    def columns(self) -> list[str]:
        """Every column that it reads by name."""
        named = [column for source in self.fields.values() for column in source.columns]
        return list(dict.fromkeys([*named, *self.keep, *self.drop, *(self.across.columns if self.across else ())]))


@dataclass(frozen=True)
class BookMapping:
    """How a set of files is read.

    date_order, decimal: `dmy` or `mdy`, and `comma` or `point`, where the values do not settle it.
    statuses: an order status to "plan" or "skip".
    names: a product, line or tool as written, to the one that is meant.
    """

    tables: tuple[TableMapping, ...] = ()
    date_order: str | None = None
    decimal: str | None = None
    statuses: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
