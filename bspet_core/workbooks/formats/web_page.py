"""Reads the tables of a web page, which many ERP systems save under the name .xls. Nothing is fetched or run."""

import email
import html
import math
import re
from collections.abc import Iterator

from ...errors import InputError
from ...language import _
from ..grid import LAST_COLUMN, MOST_CELLS, Cell, Grid, too_large
from .decoding import decode
from .number_formats import as_shown

# No part of a tag may hold "<", which keeps the scan linear. html.parser is quadratic on tags that never close.
_MARKUP = re.compile(
    r"""<!--.*?(?:-->|\Z)|<(script|style|xml|title)\b.*?(?:</\1\s*>|\Z)"""
    r"""|<(/?[a-z][\w:]*+|[!?])((?:[^<>"']++|"[^"<]*+"|'[^'<]*+'|["'])*+)>""",
    re.IGNORECASE | re.DOTALL,
)
_SPAN = re.compile(r"""\b(col|row)span\s*=\s*["']?(\d{1,6})""", re.IGNORECASE)
_STORED = re.compile(r"""\b(?:x:num|sdval)\s*=\s*["']?(-?\d+\.?\d*(?:E[+-]?\d+)?)""", re.IGNORECASE)
_HIDDEN = re.compile(r"display\s*:\s*none|(?:^|\s)hidden(?:$|[\s=])", re.IGNORECASE)
_BREAKS = ("br", "p", "div", "li")
_MOST_TABLES = 10_000


def read_web_archive(name: str, content: bytes) -> list[Grid]:
    """A page saved as a single file, which is packed like an e-mail."""
    parts = email.message_from_bytes(content.lstrip(b"\xef\xbb\xbf \r\n")).walk()
    pages = [part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html"]
    return read_web_page(name, "".join(decode(page) for page in pages if isinstance(page, bytes)))


def read_web_page(name: str, text: str) -> list[Grid]:
    """A grid for each table, where a table that only carries on the one before, on a new page, joins it."""
    tables: list[_Table] = []
    cells = 0
    for table in _tables(name, text):
        cells += table.grid.cell_count
        if cells > MOST_CELLS or len(tables) > _MOST_TABLES:
            raise too_large(name)
        if tables and table.carries_on(tables[-1]):
            tables[-1].take(table)
        elif table.grid.rows:
            tables.append(table)
    if not tables:
        raise InputError(_("The file is a web page with no table in it. Open it in Excel and save it as .xlsx."))
    largest = max((table.grid for table in tables), key=lambda grid: grid.cell_count)
    grids = [table.grid for table in tables if table.grid is largest or len(table.grid.rows) > 1]  # less the titles
    for number, grid in enumerate(grids, 1):
        if grid is not largest:
            grid.name = f"#{number}"
    return grids


def _tables(name: str, text: str) -> Iterator["_Table"]:
    """Each as it ends. End tags may be missing, and a table may lie inside another one's cell."""
    nested: list[_Table] = []
    position = 0
    for markup in _MARKUP.finditer(text):
        if nested:
            nested[-1].pieces.append(text[position : markup.start()])
        position, tag = markup.end(), (markup[2] or "").lower()
        if tag == "table":
            nested.append(_Table(name, hidden=bool(_HIDDEN.search(markup[3]))))
            if len(nested) > _MOST_TABLES:
                raise too_large(name)
        elif tag == "/table" and nested:
            yield nested.pop().finished()
        elif nested:
            nested[-1].meet(tag, markup[3] or "")
    if nested:
        raise InputError(_("The file is a web page that is cut short. Save or download it again."))


class _Table:
    def __init__(self, name: str, *, hidden: bool) -> None:
        self.grid = Grid(name, hidden=hidden)
        self.pieces: list[str] = []
        self.row: list[Cell] = []
        self.cell: str | None = None  # the attributes of the cell that is open
        self.spans: dict[int, tuple[int, Cell]] = {}  # by column: the last row that a merged cell covers, and its value
        self.number = self.width = self.filled = 0
        self.is_row_hidden = self.has_heading = False

    def meet(self, tag: str, attributes: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
            self.cell, self.pieces, self.number = attributes, [], max(self.number, 1)
            self.has_heading |= tag == "th" and not self.grid.rows
        elif tag in ("/td", "/th"):
            self._end_cell()
        elif tag == "tr":
            self._end_row()
            self.number, self.is_row_hidden = self.number + 1, bool(_HIDDEN.search(attributes))
        elif tag in _BREAKS:
            self.pieces.append(" ")

    def finished(self) -> "_Table":
        self._end_row()
        return self

    def carries_on(self, earlier: "_Table") -> bool:
        first_row = next(iter(self.grid.rows.values()), None)
        is_alike = self.width == earlier.width and self.grid.hidden == earlier.grid.hidden
        return is_alike and (not self.has_heading or first_row == next(iter(earlier.grid.rows.values())))

    def take(self, later: "_Table") -> None:
        for number, row in later.grid.rows.items():
            self.grid.add_row(self.number + number, row)
        self.number += later.number
        self.grid.hidden_rows += later.grid.hidden_rows

    def _end_cell(self) -> None:
        if self.cell is None:
            return
        attributes, self.cell = self.cell, None
        spans = {kind.lower(): max(1, int(count)) for kind, count in _SPAN.findall(attributes)}
        cells = [_value("".join(self.pieces), attributes), *[None] * (spans.get("col", 1) - 1)]
        self._fill_merged()
        if "row" in spans:
            self.spans |= {at: (self.number + spans["row"] - 1, cell) for at, cell in enumerate(cells, len(self.row))}
        self.row += cells
        if len(self.row) > LAST_COLUMN:
            raise too_large(self.grid.name)

    def _fill_merged(self) -> None:
        while (span := self.spans.get(len(self.row))) and span[0] >= self.number:
            self.row.append(span[1])

    def _end_row(self) -> None:
        self._end_cell()
        if self.row:
            self._fill_merged()
        self.width, self.filled = max(self.width, len(self.row)), self.filled + len(self.row)
        if self.filled > MOST_CELLS:
            raise too_large(self.grid.name)
        self.grid.add_row(self.number, self.row, hidden=self.is_row_hidden)
        self.row = []


def _value(markup: str, attributes: str) -> Cell:
    """Excel and LibreOffice keep the unrounded number in an attribute."""
    text = " ".join(html.unescape(markup).split())
    if (stored := _STORED.search(attributes)) and math.isfinite(float(stored[1])):
        number = as_shown(float(stored[1]), text)
        return text if number is None else number
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text or None
