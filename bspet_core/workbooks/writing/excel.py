"""Sheets as an Excel workbook, fit to print."""

import io
import math
from datetime import date, datetime, time
from itertools import product
from typing import Any

import xlsxwriter

from ..grid import Cell
from .sheet import Sheet

A4 = 9
WIDEST = 70  # characters; longer text wraps
LINE_HEIGHT = 15  # points
HEADER = {
    "bold": True,
    "bg_color": "#1F3A5F",
    "font_color": "#FFFFFF",
    "text_wrap": True,
    "valign": "vcenter",
    "align": "center",
}
MARKED = {"bold": True, "bg_color": "#FBE3E1", "font_color": "#9C1C13"}
RULED = {"top": 2, "top_color": "#1F3A5F"}
_MOMENT_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}


class Workbook:
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self._book: Any = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}

    def style(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def page(self, title: str) -> Any:
        page = self._book.add_worksheet(title)
        page.set_paper(A4)
        page.set_landscape()
        page.set_margins(0.4, 0.4, 0.7, 0.6)
        page.fit_to_pages(1, 0)
        page.set_header("&L&B&A")
        page.set_footer("&R&P / &N")
        return page

    def add(self, sheet: Sheet, *, filters: bool = True) -> Any:
        page = self.page(sheet.title)
        page.freeze_panes(1, 0)
        page.repeat_rows(0)
        page.set_row(0, 32)
        for column, header in enumerate(sheet.headers):
            cells = [row[column] for row in sheet.rows]
            longest = max(map(_width, cells[:2000]), default=0)
            page.set_column(
                column,
                column,
                min(WIDEST, max(longest + 2, min(len(header), 10) + 4, *(len(word) + 4 for word in header.split()))),
            )
            write_text(page, 0, column, header, self.style(**HEADER))
            whole = all(round(cell, 6).is_integer() for cell in cells if isinstance(cell, float))
            decimals = "General" if not sheet.rounded else "#,##0" if whole else "#,##0.00"
            has_text = any(cell and isinstance(cell, str) for cell in cells)
            look: dict[str, object] = {"align": "left", "indent": 1, "text_wrap": longest > WIDEST} if has_text else {}
            styles = {
                (marked, ruled): self._column_styles(
                    decimals, look | (MARKED if marked else {}) | (RULED if ruled else {})
                )
                for marked, ruled in product((False, True), repeat=2)
            }
            for row, cell in enumerate(cells):
                _write(page, row + 1, column, cell, styles[row in sheet.marked, row in sheet.ruled])
        for row, cells in enumerate(sheet.rows, 1):  # LibreOffice does not fit a row to its wrapped text by itself
            if (longest := max((len(cell) for cell in cells if isinstance(cell, str)), default=0)) > WIDEST:
                page.set_row(row, min(400, LINE_HEIGHT * math.ceil(longest / (WIDEST - 8))))
        if filters and sheet.rows:
            page.autofilter(0, 0, len(sheet.rows), len(sheet.headers) - 1)
        return page

    def _column_styles(self, decimals: str, look: dict[str, object]) -> dict[type, Any]:
        look = {"valign": "top", "bottom": 1, "bottom_color": "#DDDDDD"} | look
        formats = _MOMENT_FORMATS | {float: decimals, int: "0"}
        styles: dict[type, Any] = {kind: self.style(**look, num_format=code) for kind, code in formats.items()}
        return styles | {str: self.style(**look)}

    def content(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()


def write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    """Never a formula or a link, whatever the text looks like."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for ready-made XML
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        page.write_string(row, column, text, style)


def _write(page: Any, row: int, column: int, cell: Cell, styles: dict[type, Any]) -> None:
    if cell is None or cell == "":
        page.write_blank(row, column, None, styles[str])
    elif isinstance(cell, int | float):
        page.write_number(row, column, cell, styles[int if isinstance(cell, int) else float])
    elif type(cell) in _MOMENT_FORMATS:
        page.write_datetime(row, column, cell, styles[type(cell)])
    else:
        write_text(page, row, column, str(cell), styles[str])


def _width(cell: Cell) -> int:
    if isinstance(cell, float):
        return len(f"{cell:,.2f}")
    return len(_MOMENT_FORMATS.get(type(cell), str(cell or ""))) + isinstance(cell, str)
