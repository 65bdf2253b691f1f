"""Reads the tables of a web page, which many ERP systems save under the name .xls. Nothing is fetched or run."""

import email
import html
import math
import re
from collections.abc import Iterator
from datetime import datetime

from ...errors import InputError
from ...language import _
from ..grid import EPOCH_1900, LAST_COLUMN, MOST_CELLS, Cell, Grid, from_serial, too_large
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
_STRUCTURE = ("table", "tr", "td", "th")
_SHEET_NAME = re.compile(r"<x:ExcelWorksheet>\s*<x:Name>([^<]*)", re.IGNORECASE)
_MOST_TABLES, _MOST_TITLES, _LONGEST_NAME = 10_000, 5, 32


def read_web_archive(name: str, content: bytes) -> list[Grid]:
    """A page saved as a single file, which is packed like an e-mail."""
    parts = email.message_from_bytes(content.lstrip(b"\xef\xbb\xbf \r\n")).walk()
    pages = [part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html"]
    texts = [decode(page) for page in pages if isinstance(page, bytes)]
    names = _SHEET_NAME.findall(texts[0]) if texts else []  # Excel lists its sheets first, and gives each a page
    sheets = [text for text in texts[1:] if "<table" in text.lower()][: len(names)]
    if len(names) < 2 or len(sheets) < len(names):
        return read_web_page(name, "".join(texts))
    grids = [grid for sheet, text in zip(names, sheets, strict=True) for grid in _grids(html.unescape(sheet), text)]
    if sum(grid.cell_count for grid in grids) > MOST_CELLS:
        raise too_large(name)
    return grids


def read_web_page(name: str, text: str) -> list[Grid]:
    if not (grids := _grids(name, text)):
        raise InputError(_("The file is a web page with no table in it. Open it in Excel and save it as .xlsx."))
    return grids


def _grids(name: str, text: str) -> list[Grid]:
    """A grid for each table, where a table that only carries on the one before, on a new page, joins it."""
    tables: list[_Table] = []
    cells = 0
    for table in _tables(name, text):
        cells += table.grid.cell_count
        if cells > MOST_CELLS or len(tables) > _MOST_TABLES:
            raise too_large(name)
        if tables and table.carries_on(tables[-1]):
            tables[-1].take(table)
        elif table.first_row:
            tables.append(table)
    largest = max(tables, key=lambda table: table.grid.cell_count, default=None)
    tables = [table for table in tables if table is largest or table.has_body]  # less the titles
    for number, table in enumerate(tables, 1):
        is_called = len(tables) > 1 and table.titles and len(table.titles[-1]) < _LONGEST_NAME
        table.grid.name = table.titles[-1] if is_called else name if table is largest else f"#{number}"
    return [table.grid for table in tables]


def _tables(name: str, text: str) -> Iterator["_Table"]:
    """Each as it ends. End tags may be missing, and a table may lie inside another one's cell."""
    nested: list[_Table] = []
    outside: list[str] = []  # the text since the last table
    position, hidden_tag, depth = 0, "", 0
    for markup in _MARKUP.finditer(text):
        if not depth:
            (nested[-1].pieces if nested else outside).append(text[position : markup.start()])
        position, tag, attributes = markup.end(), (markup[2] or "").lower(), markup[3] or ""
        if tag.lstrip("/") in _STRUCTURE:
            depth = 0
        elif depth or (tag in ("span", "font", "div", "p") and _HIDDEN.search(attributes)):  # such as a key for sorting
            hidden_tag = hidden_tag if depth else tag
            depth += (tag == hidden_tag) - (tag == f"/{hidden_tag}")
        if tag == "table":
            nested.append(_Table(name, "".join(outside), hidden=bool(_HIDDEN.search(attributes))))
            outside = []
            if len(nested) > _MOST_TABLES:
                raise too_large(name)
        elif tag == "/table" and nested:
            table = nested.pop().finished()
            if nested and table.first_row and table.grid.cell_count == 1:  # it only lays out a cell's text
                nested[-1].pieces.append(html.escape(str(table.first_row[0])))
            else:
                yield table
        elif nested:
            nested[-1].meet(tag, attributes)
        elif re.fullmatch(r"/?(h\d|p|div|br|li)", tag):
            outside.append("\0")
    if nested:
        raise InputError(_("The file is a web page that is cut short. Save or download it again."))


class _Table:
    """The last lines of the text `before` it, and its caption, are its `titles`. They are rows of its grid too."""

    def __init__(self, name: str, before: str, *, hidden: bool) -> None:
        self.grid = Grid(name, hidden=hidden)
        self.titles: list[str] = []
        self.first_row: list[Cell] = []
        self.has_body = False
        self.pieces: list[str] = []
        self.row: list[Cell] = []
        self.cell: str | None = None  # the attributes of the cell that is open
        self.spans: dict[int, tuple[int, Cell]] = {}  # by column: the last row that a merged cell covers, and its value
        self.number = self.width = self.filled = 0
        self.is_row_hidden = self.has_heading = False
        for line in [line for line in before.split("\0") if line.strip() and "<" not in line][-_MOST_TITLES:]:
            self._add_title(line)

    def _add_title(self, markup: str) -> None:
        if (text := _value(markup, "")) and not self.first_row:
            self.titles.append(str(text))
            self.number += 1
            self.grid.add_row(self.number, [text])

    def meet(self, tag: str, attributes: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
            self.cell, self.pieces, self.number = attributes, [], max(self.number, len(self.titles) + 1)
            self.has_heading |= tag == "th" and not self.first_row
        elif tag in ("/td", "/th"):
            self._end_cell()
        elif tag == "tr":
            self._end_row()
            self.number, self.is_row_hidden = self.number + 1, bool(_HIDDEN.search(attributes))
        elif tag in ("caption", "/caption"):
            self._add_title("".join(self.pieces) if tag == "/caption" else "")
            self.pieces = []
        elif tag in _BREAKS:
            self.pieces.append(" ")

    def finished(self) -> "_Table":
        self._end_row()
        return self

    def carries_on(self, earlier: "_Table") -> bool:
        is_header = self.has_heading or (
            self.has_body and not any(re.search(r"\d", str(cell or "")) for cell in self.first_row)
        )
        is_alike = self.width == earlier.width and self.grid.hidden == earlier.grid.hidden
        return is_alike and (not is_header or self.first_row == earlier.first_row)

    def take(self, later: "_Table") -> None:
        for number, row in later.grid.rows.items():
            self.grid.add_row(self.number + number, row)
        self.number, self.has_body = self.number + later.number, True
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
        if self.row and self.number in self.grid.rows:
            self.has_body, self.first_row = bool(self.first_row), self.first_row or self.grid.rows[self.number]
        self.row = []


def _value(markup: str, attributes: str) -> Cell:
    """Excel and LibreOffice keep the unrounded number in an attribute."""
    text = " ".join(html.unescape(markup).split())
    if (stored := _STORED.search(attributes)) and math.isfinite(float(stored[1])):
        number = as_shown(float(stored[1]), text)
        moment = from_serial(float(stored[1]), EPOCH_1900)
        # A date's text may hide its time of day. Its day and year show that the number is that date.
        shown = set(map(int, re.findall(r"\d{1,4}", text)))
        if (
            number is None
            and isinstance(moment, datetime)
            and moment.day in shown
            and {moment.year, moment.year % 100} & shown
        ):
            return moment if moment.year > 1970 and "%" not in text else text
        return text if number is None else number
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text or None
