"""Sheets as an Excel workbook, fit to print."""

import io
import math
import textwrap
from datetime import date, datetime, time
from functools import cache
from itertools import cycle
from typing import Any

import xlsxwriter

from ...language import _, current_language
from ..grid import Cell
from .sheet import Given, LineChart, Money, Share, Sheet

A4 = 9
WIDEST = 70  # characters; longer text wraps
LINE_HEIGHT = 14  # points
FEW_COLUMNS = 10  # a wider report leaves out a year that all its dates share
FONT = {"font_name": "Arial", "font_size": 10}  # LibreOffice has one of the same widths, so pages print alike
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
UNDERLINED = {"bottom": 1, "bottom_color": "#DDDDDD"}
PRINTED_WIDTH, PRINTED_HEIGHT = 784, 485  # points of A4 on its side, less the margins and some height to spare
CHART_COLUMNS, CHART_ROWS = 12, 30  # the cells that a chart covers
LINE_COLOURS = ("#0072B2", "#E69F00", "#808080", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
_INPUT_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm", float: "General", int: "0"}
_LOCALES = {"en": "[$-409]", "es": "[$-C0A]"}  # so that days and months are in the workbook's language on any computer


class Workbook:
    """`title` heads every printed page."""

    def __init__(self, title: str = "", currency: str = "") -> None:
        self._buffer = io.BytesIO()
        self._book: Any = xlsxwriter.Workbook(self._buffer, {"in_memory": True, "default_format_properties": FONT})
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}
        self._title = "".join(filter(str.isprintable, title))[:110].replace("&", "&&")  # & opens a code in a header
        self._currency = "".join(letter for letter in currency if letter.isprintable() and letter not in '"\\')[:12]

    def style(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def page(self, title: str) -> Any:
        page = self._book.add_worksheet(title)
        page.set_paper(A4)
        page.set_landscape()
        page.fit_to_pages(1, 0)  # any number of pages long, so that breaks between rows hold
        page.set_margins(0.4, 0.4, 0.65, 0.55)
        page.set_header(f"&L&B&A&R{self._title}")
        page.set_footer("&R&P / &N")
        return page

    def add(self, sheet: Sheet, *, filters: bool = True) -> Any:
        page = self.page(sheet.title)
        page.freeze_panes(1, 0)
        page.repeat_rows(0)
        years = {cell.year for row in sheet.rows for cell in row if isinstance(cell, date)}
        header_lines = 2
        for column, header in enumerate(sheet.headers):
            width = self._add_column(page, sheet, column, years=len(years) > 1 or len(sheet.headers) <= FEW_COLUMNS)
            header_lines = max(header_lines, len(textwrap.wrap(header, width - 2)))
        page.set_row(0, LINE_HEIGHT * header_lines + 2)
        for row, cells in enumerate(sheet.rows, 1):  # LibreOffice does not fit a row to its wrapped text by itself
            if (longest := max((len(cell) for cell in cells if isinstance(cell, str)), default=0)) > WIDEST:
                page.set_row(row, min(400, LINE_HEIGHT * math.ceil(longest / (WIDEST - 8))))
        if filters and sheet.rows:
            page.autofilter(0, 0, len(sheet.rows), len(sheet.headers) - 1)
        if sheet.chart and sheet.chart.series:
            self._add_chart(page, sheet, sheet.chart)
        return page

    def _add_chart(self, page: Any, sheet: Sheet, chart: LineChart) -> None:
        """Only the chart is printed, since its table may run to dozens of pages."""
        drawn = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        values: list[Any] = []
        for (name, column, rows), colour in zip(chart.series, cycle(LINE_COLOURS)):
            cells = [[sheet.title, rows.start + 1, at, rows.stop, at] for at in (chart.across, column)]
            line = {"color": colour, "width": 1.75}
            drawn.add_series({"name": name, "categories": cells[0], "values": cells[1], "line": line})
            values += [sheet.rows[row][column] for row in rows]
        drawn.set_x_axis({"name": sheet.headers[chart.across], "min": 0, "num_format": "#,##0"})
        grid = {"visible": True, "line": {"color": "#DDDDDD"}}
        drawn.set_y_axis({"name": chart.measure, "num_format": "#,##0", "major_gridlines": grid, **_scale(values)})
        drawn.set_title({"none": True})
        drawn.set_legend({"position": "bottom"})
        drawn.set_size({"width": 64 * CHART_COLUMNS, "height": 480})
        beside = len(sheet.headers) + 1
        page.insert_chart(1, beside, drawn)
        page.print_area(1, beside, CHART_ROWS, beside + CHART_COLUMNS)
        page.fit_to_pages(1, 1)

    def _add_column(self, page: Any, sheet: Sheet, column: int, *, years: bool) -> int:
        """Returns its width."""
        header, cells = sheet.headers[column], [row[column] for row in sheet.rows]
        formats = self._report_formats(cells, years=years) if sheet.rounded else _INPUT_FORMATS
        longest = max((_width(cell, formats) for cell in cells[:2000] + cells[-1:]), default=0)
        if not (longest or sheet.rounded):
            longest = len(_INPUT_FORMATS[datetime])  # room for whatever the planner types
        width = min(WIDEST, max(longest + 2, len(header) // 3 + 3, *(len(word) + 3 for word in header.split())))
        page.set_column(column, column, width, None, {"hidden": header in sheet.hidden})
        write_text(page, 0, column, header, self.style(**HEADER))
        look: dict[str, object] = {"valign": "top", **UNDERLINED}
        if any(cell and isinstance(cell, str) for cell in cells):
            look |= {"align": "left", "indent": 1, "text_wrap": longest > WIDEST}

        @cache
        def style(kind: type, marked: bool, ruled: bool) -> Any:
            accents = (MARKED if marked else {}) | (RULED if ruled else {})
            return self.style(**look | accents, num_format=_format_of(kind, formats))

        for row, cell in enumerate(cells):
            kind: type = type(cell)
            write_cell(page, row + 1, column, cell, style(kind, row in sheet.marked, row in sheet.ruled))
        return width

    def _report_formats(self, cells: list[Cell], *, years: bool) -> dict[type, str]:
        """In a report, a date alone is a deadline: the end of that day."""
        whole = all(round(cell, 6).is_integer() for cell in cells if type(cell) is float)
        locale, day = _LOCALES[current_language()], "ddd d mmm yyyy" if years else "ddd d mmm"
        before, after = _("end of {day}").split("{day}")
        return _INPUT_FORMATS | {
            datetime: f"{locale}{day} hh:mm",
            date: f"{locale}{_literal(before)}{day}{_literal(after)}",
            float: "#,##0" if whole else "#,##0.00",
            Money: "#,##0.00" + _literal(f" {self._currency}".rstrip()),
            Share: "0%",
            Given: "General",
        }

    def content(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()


def write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    """Never a formula or a link, whatever the text looks like."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for ready-made XML
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        page.write_string(row, column, text, style)


def write_cell(page: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if cell is None or cell == "":
        page.write_blank(row, column, None, style)
    elif isinstance(cell, int | float):
        page.write_number(row, column, cell, style)
    elif isinstance(cell, date | time):
        page.write_datetime(row, column, cell, style)
    else:
        write_text(page, row, column, str(cell), style)


def _scale(values: list[float]) -> dict[str, float]:
    """Logarithmic where the first costs would flatten the rest."""
    if 0 < 10 * min(values) < max(values):
        return {"log_base": 10, "min": 10 ** math.floor(math.log10(min(values)))}
    return {}


def _literal(text: str) -> str:
    return f'"{text}"' if text else ""


def _format_of(kind: type, formats: dict[type, str]) -> str:
    return next((formats[base] for base in kind.__mro__ if base in formats), "General")


def _width(cell: Cell, formats: dict[type, str]) -> int:
    if isinstance(cell, float):
        return len(f"{cell:,.0f}") + len(_format_of(type(cell), formats).removeprefix("#,##0").replace('"', ""))
    if isinstance(cell, date | time):
        return len(_format_of(type(cell), formats).rpartition("]")[2].replace('"', "")) + 1
    return len(str(cell or "")) + isinstance(cell, str)
