"""A table within a grid."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from openpyxl.utils import get_column_letter

from ...grid import Cell, Grid, address, cell_at
from ..cells.words import as_text, header_key
from ..options import ONE_SHEET, subject_of

HEADER_DEPTH = 50  # filled rows searched for a header
SAMPLE_ROWS = 400  # enough to tell what a column holds

Row = tuple[int, list[Cell]]  # with its number in the sheet


@dataclass(eq=False)
class Table:
    """`columns` are by field, from 0. A cross table has its row names under "from", and its other columns in `across`.

    One that is `turned` has its two sides exchanged. `line` is the line that all its rows are about, if there is one.
    """

    grid: Grid
    role: str
    header_row: int  # 0 if there is none
    columns: dict[str, int] = field(default_factory=dict)
    across: dict[int, str] = field(default_factory=dict)
    turned: bool = False
    line: str = ""
    lists: str = ""  # for pairs with no figures: the role that says whether they are allowed or forbidden
    units_row: int = 0
    group_rows: set[int] = field(default_factory=set)  # each heads a group of orders
    bare_heading: int = 0  # the first of them, if they are names that do not say what they name
    has_peers: bool = False  # another of the planner's sheets has the same role
    has_open_quantity: bool = False  # deliveries are already taken off

    @property
    def label(self) -> str:
        return self.grid.label

    def subject(self, field: str = "", *, short: bool = False) -> str:
        """The key of an answer about one of its fields, or about the body of a cross table."""
        key = f"{self.role}.{field}".rstrip(".")
        if self.has_peers:
            return f"{self.label}{ONE_SHEET}{key}"
        return subject_of(self.role, field) if short else key

    @cached_property
    def headers(self) -> list[str]:
        """One for each column that has a header or a value."""
        texts = [as_text(cell) for cell in self.grid.rows.get(self.header_row, [])]
        width = max((len(row) for _number, row in self.sample), default=0)
        return texts + [""] * (min(width, len(texts) + 100) - len(texts))

    @cached_property
    def names(self) -> list[str]:
        """What an answer calls each column: its header, with its letter where that is blank or repeated."""
        seen: set[str] = set()
        names = []
        for at, header in enumerate(self.headers):
            names.append(header if header and header not in seen else f"{header} [{get_column_letter(at + 1)}]".strip())
            seen.add(header)
        return names

    def add_column(self, header: str) -> int:
        """One for what the sheet says elsewhere than in a column."""
        self.names.append(f"[{header}]")
        self.headers.append(header)
        return len(self.headers) - 1

    def find(self, name: str) -> int | None:
        if name in self.names:
            return self.names.index(name)
        key = header_key(name)
        return next((at for at, header in enumerate(self.headers) if key and header_key(header) == key), None)

    def full_header(self, at: int) -> str:
        """With what the row of units says."""
        unit = as_text(cell_at(self.grid.rows.get(self.units_row, []), at)).strip("()[]")
        header = self.headers[at] if at < len(self.headers) else ""
        return f"{header} ({unit})" if any(map(str.isalpha, unit)) else header

    def cell(self, at: int) -> str:
        """The address of a column's header."""
        return address(at, self.header_row or next(iter(self.grid.rows)))

    def body(self) -> list[Row]:
        return [entry for entry in self.grid.rows.items() if entry[0] > max(self.header_row, self.units_row)]

    @cached_property
    def sample(self) -> list[Row]:
        header = self.grid.rows.get(self.header_row)
        below = (entry for entry in self.grid.rows.items() if entry[0] > self.header_row and entry[1] != header)
        return list(islice(below, SAMPLE_ROWS))

    def values(self, at: int) -> list[Cell]:
        """The filled cells of a column's first rows."""
        cells = (cell_at(row, at) for number, row in self.sample if number != self.units_row)
        return [cell for cell in cells if cell is not None]

    def texts(self, at: int) -> list[str]:
        """A whole column, blanks included."""
        cells = [row[at] if at < len(row) else None for _number, row in self.body()]
        texts = {cell: as_text(cell) for cell in set(cells)}
        return [texts[cell] for cell in cells]

    @property
    def titles(self) -> list[str]:
        """What is written above the header."""
        rows = islice(self.grid.rows.items(), 60)
        above = (row for number, row in rows if number < self.header_row and number != self.units_row)
        return [as_text(cell) for row in above for cell in row if cell is not None]

    @property
    def footnotes(self) -> list[str]:
        """The sentences that stand alone in the last rows."""
        filled = ([cell for cell in row if cell is not None] for row in islice(reversed(self.grid.rows.values()), 5))
        return [row[0] for row in filled if len(row) == 1 and isinstance(row[0], str)]

    @property
    def corner(self) -> str:
        return as_text(cell_at(self.grid.rows.get(self.header_row, []), self.columns.get("from", 0)))
