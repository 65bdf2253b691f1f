"""A table within a grid: its header row, and the columns that its mapping names."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice, zip_longest

from openpyxl.utils import column_index_from_string, get_column_letter

from ...grid import Cell, Grid, address, cell_at
from ...schema import CROSSES, Field, fields_in, list_role
from ..cells.grammar import is_unit, without_unit
from ..cells.words import as_text, header_key, is_total
from ..mapping import Across, TableMapping
from ..options import ONE_SHEET, subject_of
from ..vocabulary import any_match

HEADER_DEPTH = 50  # filled rows searched for a header
SAMPLE_ROWS = 400  # enough to tell what a column holds

Row = tuple[int, list[Cell]]  # with its number in the sheet


class Table:
    """`columns` are by field, from 0. `across` has the columns that are turned into rows, and what each stands for."""

    def __init__(self, grid: Grid, mapping: TableMapping) -> None:
        self.grid, self.mapping = grid, mapping
        self.header_row = header_row(grid, mapping) if mapping.header is None else mapping.header
        if mapping.two_header_rows:
            self.grid = with_joined_header(grid, self.header_row)
        self.width = len(self.headers)  # before any column is added
        self._body: tuple[int, int, list[Row]] = (0, 0, [])  # with the grid and the row that it follows
        self.has_peers = False  # another of the planner's sheets has the same role
        self.closed_rows: list[tuple[Row, str]] = []  # each left out by a cell, which says this
        self.heading_rows: set[int] = set()  # each heads a group of orders
        found = {name: self.find(source.column) for name, source in mapping.fields.items() if source.column}
        self.columns = {name: at for name, at in found.items() if at is not None}
        self.across: dict[int, str] = {}
        if (cross := CROSSES.get(mapping.role)) and not mapping.across and cross.top not in mapping.fields:
            self.mapping = replace(mapping, across=Across((cross.top,), cross.cells))
            if cross.side not in mapping.fields:
                self.columns[cross.side] = next((at for at in range(len(self.headers)) if self.values(at)), 0)
        if across := self.mapping.across:
            taken = {*self.columns.values(), *map(self.find, (*mapping.columns, *across.excepted))}
            rest = [at for at, header in enumerate(self.headers) if header and at not in taken]
            for at in [at for at in map(self.find, across.columns) if at is not None] if across.columns else rest:
                is_plain = grid.canonical or not self.headers[at] or self.list_role == "changeovers"
                text = self.headers[at] if is_plain else without_unit(self.headers[at])
                self.across[at] = across.names.get(self.names[at], text)

    @property
    def label(self) -> str:
        return self.grid.label

    @property
    def role(self) -> str:
        return self.mapping.role

    @property
    def list_role(self) -> str:
        """That of the list which it is, or which a cross table is turned into."""
        return list_role(self.role)

    @property
    def fields(self) -> dict[str, Field]:
        return fields_in(self.role)

    @property
    def given(self) -> set[str]:
        """The fields that it gives, in any way."""
        across, sources = self.mapping.across, self.mapping.fields
        computed = (name for name, source in sources.items() if not source.column)
        return {*self.columns, *computed, *((*across.headers, across.cells) if across else ())}

    @property
    def used(self) -> set[int]:
        named = (at for at in map(self.find, self.mapping.columns) if at is not None)
        return {*self.columns.values(), *self.across, *named}

    @property
    def is_settled(self) -> bool:
        return self.mapping.unused is not None

    @property
    def units_row(self) -> int:
        return {"above": self.header_row - 1, "below": self._first_row}.get(self.mapping.units_row, 0)

    @cached_property
    def _first_row(self) -> int:
        return self.sample[0][0] if self.sample else 0

    def subject(self, field: str, *, short: bool = False) -> str:
        """The key of an answer about one of its fields. The body of a cross table goes by the role alone."""
        is_body = self.role in CROSSES and self.mapping.across and field == self.mapping.across.cells
        key = self.role if is_body else f"{self.role}.{field}"
        if self.has_peers:
            return f"{self.label}{ONE_SHEET}{key}"
        return subject_of(self.role, field) if short and not is_body else key

    @cached_property
    def headers(self) -> list[str]:
        """One for each column that has a header or a value."""
        texts = [as_text(cell) for cell in self.grid.rows.get(self.header_row, [])]
        width = max((len(row) for _number, row in self.sample), default=1)
        return texts + [""] * (min(width, len(texts) + 100) - len(texts))

    @cached_property
    def names(self) -> list[str]:
        """What a mapping calls each column: its header, with its letter where that is blank or repeated."""
        first = {header: at for at, header in reversed(list(enumerate(self.headers))) if header}
        lettered = (f"{header} [{get_column_letter(at + 1)}]".strip() for at, header in enumerate(self.headers))
        return [self.headers[at] if first.get(self.headers[at]) == at else name for at, name in enumerate(lettered)]

    def add_column(self, header: str) -> int:
        """One for what the sheet says elsewhere than in a column."""
        self.names.append(f"[{header}]")
        self.headers.append(header)
        return len(self.headers) - 1

    def find(self, name: str) -> int | None:
        if name in self.names:
            return self.names.index(name)
        if re.fullmatch(r"\[[A-Z]{1,3}\]", name):
            return at if (at := column_index_from_string(name[1:-1]) - 1) < len(self.headers) else None
        key = header_key(name)
        return next((at for at, header in enumerate(self.headers) if key and header_key(header) == key), None)

    def full_header(self, at: int) -> str:
        """With what the row of units says."""
        unit = as_text(cell_at(self.grid.rows.get(self.units_row, []), at)).strip("()[]")
        return f"{self.headers[at]} ({unit})" if any(map(str.isalpha, unit)) else self.headers[at]

    def cell(self, at: int) -> str:
        """The address of a column's header."""
        return address(at, self.header_row or next(iter(self.grid.rows)))

    def body(self) -> list[Row]:
        if self._body[:2] != (id(self.grid), last := max(self.header_row, self.units_row)):
            self._body = id(self.grid), last, [entry for entry in self.grid.rows.items() if entry[0] > last]
        return self._body[2]

    @cached_property
    def sample(self) -> list[Row]:
        header = self.grid.rows.get(self.header_row)
        below = (entry for entry in self.grid.rows.items() if entry[0] > self.header_row and entry[1] != header)
        return list(islice(below, SAMPLE_ROWS))

    def values(self, at: int) -> list[Cell]:
        """The filled cells of a column's first rows."""
        units = self.units_row
        return [row[at] for number, row in self.sample if at < len(row) and row[at] is not None and number != units]

    def texts(self, at: int) -> list[str]:
        """A whole column, blanks included."""
        cells = [row[at] if at < len(row) else None for _number, row in self.body()]
        texts = {cell: as_text(cell) for cell in set(cells)}
        return [texts[cell] for cell in cells]

    def called(self, field: str) -> set[str]:
        """What it calls its products, or its lines, in lower case."""
        names = set()
        for name in ("from", "to") if (self.list_role, field) == ("changeovers", "product") else (field,):
            names |= set(self.texts(self.columns[name]) if name in self.columns else ())
            names |= set(self.across.values() if self.mapping.across and name in self.mapping.across.headers else ())
        return {name.casefold() for name in names} - {""}

    @property
    def titles(self) -> list[str]:
        """What is written above the header."""
        rows = islice(self.grid.rows.items(), 60)
        above = (row for number, row in rows if number < self.header_row and number != self.units_row)
        return [as_text(cell) for row in above for cell in row if cell is not None]

    @property
    def side(self) -> int:
        """The column of a wide table's row names."""
        own = {name: at for name, at in self.columns.items() if at < self.width}
        return next((own[name] for name in ("product", "from", "to", "due", "line") if name in own), 0)

    @property
    def corner(self) -> str:
        return as_text(cell_at(self.grid.rows.get(self.header_row, []), self.side))


def header_row(grid: Grid, mapping: TableMapping) -> int:
    """The first row that has the most of the headers that the mapping names."""
    wanted = {header_key(name) for name in (*mapping.columns, *(mapping.unused or ()))} - {""}

    def count(number: int) -> int:
        row = with_joined_header(grid, number).rows[number] if mapping.two_header_rows else grid.rows[number]
        return len(wanted.intersection(header_key(cell) for cell in row if isinstance(cell, str)))

    best = max(islice(grid.rows, HEADER_DEPTH), key=count)
    return best if count(best) else first_wide_row(grid) or best


def first_wide_row(grid: Grid) -> int:
    """The first row of the table proper, below any titles. A title may be repeated along its row."""
    rows = islice(grid.rows.items(), HEADER_DEPTH)
    widths = {number: sum(cell is not None for cell in row) * (len({*row, None}) > 2) for number, row in rows}
    return next((number for number, width in widths.items() if width > max(1, max(widths.values()) / 2)), 0)


def with_joined_header(grid: Grid, number: int) -> Grid:
    """A copy in which the row has the words of the one above too: Due above date, or Quantity above Open."""
    joined: list[Cell] = []
    spanning = ""  # a merged cell is written in its first column only
    for cells in zip_longest(grid.rows.get(number - 1, []), grid.rows.get(number, [])):
        top, bottom = map(as_text, cells)
        spanning = top or spanning
        known = [text for text in (f"{spanning} {bottom}", f"{bottom} {spanning}", bottom) if _is_known(text)]
        if not (bottom and spanning) or top == bottom:
            joined.append(top or bottom or None)
        elif top and is_unit(bottom) and not _is_known(f"{top} {bottom}"):
            joined.append(f"{top} ({bottom.strip('()')})")
        else:
            joined.append(known[0] if known else f"{top} {bottom}".strip())
    rows = {at: joined if at == number else row for at, row in grid.rows.items() if at != number - 1}
    return replace(grid, rows=rows)


def _is_known(header: str) -> bool:
    return any(any_match(role, header) for role in ("orders", "products"))


def mark_peers(tables: Sequence[Table]) -> None:
    roles = Counter(table.role for table in tables if not table.grid.fallback)
    for table in tables:
        table.has_peers = roles[table.role] > 1


def names_like_totals(tables: Iterable[Table]) -> set[str]:
    """A line or a product may be called Total. A row that has it beside a due date or another name is no sum."""
    names = set()
    for table in tables:
        pair = {"orders": "due", "products": "product", "routes": "step", "shifts": "day"}.get(table.role)
        for at in (table.columns.get(name) for name in ("product", "line") if pair in table.columns and name != pair):
            if at is not None and (totals := set(filter(is_total, set(table.texts(at))))):
                rows = zip(table.texts(at), table.texts(table.columns[pair or ""]), strict=True)
                names |= {text.casefold() for text, other in rows if text in totals and other}
    return names
