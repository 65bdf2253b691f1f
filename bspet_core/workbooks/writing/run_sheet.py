"""The run sheet, a page for each line and day: in the export, and as a web page to print."""

import math
from collections.abc import Iterator
from datetime import date, datetime
from functools import cache
from html import escape
from typing import Any

from ...language import _, current_language, decimals_of, full_number, number
from ...model.plan import Plan
from ..grid import Cell
from ..schema import REPORTS
from .day_pages import DayPage, day_pages
from .excel import HEADER, MARKED, PRINTED_HEIGHT, PRINTED_WIDTH, RULED, Workbook, write_cell, write_text
from .run_pages import COLUMNS, SHADES, Row, RunPage, headers, issue_line, run_pages, widths

MOST_PAGES = 1000  # Excel takes 1,026 manual page breaks
QUANTITY = list(COLUMNS).index("Quantity")
CHARACTER, COLUMN_MARGIN = 5.25, 3.75  # widths in points
MOST_TEXT_LINES = 20  # of one row, which must still fit on a page
TITLE, TEXT_LINE, WRITING_ROOM = 28, 15, 27  # heights in points


def add_run_sheet(
    workbook: Workbook, plan: Plan, pages: list[DayPage], book_name: str, *, out_of_date: bool = False
) -> None:
    sheet = _RunSheet(workbook, headers(plan), widths(plan), issue_line(plan, book_name, out_of_date=out_of_date))
    for page, worded in zip(pages, run_pages(plan, pages, out_of_date=out_of_date), strict=True):
        sheet.add(page, worded)
    sheet.finish()


class _RunSheet:
    """For formulas it is one table: a hidden first row names the columns, and hidden ones give each day and line."""

    def __init__(self, workbook: Workbook, titles: list[str], widths: list[int], issue: str) -> None:
        self._workbook, self._titles, self._widths, self._issue = workbook, titles, widths, issue
        self._scale = PRINTED_WIDTH / (CHARACTER * sum(widths) + COLUMN_MARGIN * len(widths))
        self._page = page = workbook.page(_(REPORTS["run_sheet"]))
        self._row, self._page_ends = 1, list[int]()
        self._style = cache(self._cell_style)
        page.set_header("&L&B&A")
        page.hide_gridlines(2)
        page.set_row(0, None, None, {"hidden": True})
        for column, title in enumerate([_("Day"), *titles, _("Line")]):
            write_text(page, 0, column, title, None)
        for column, width in enumerate([0, *widths, 0]):
            page.set_column(column, column, width or 12, None, {"hidden": not width})

    def add(self, page: DayPage, worded: RunPage) -> None:
        if len(self._page_ends) > MOST_PAGES:
            self._list(page, worded)
            return
        heading = TITLE + TEXT_LINE * (
            4 + sum(map(self._lines_across, worded.warnings))
        )  # with the headers and the key
        parts = list(_split(worded.rows, self._widths, PRINTED_HEIGHT / self._scale - heading))
        for part, rows in enumerate(parts, 1):
            self._heading(worded, f" ({part}/{len(parts)})" if len(parts) > 1 else "")
            for row, height in rows:
                self._row_of(page, row, height)
            self._key(worded)
            self._page_ends.append(self._row)

    def _list(self, page: DayPage, worded: RunPage) -> None:
        """What will not print needs no headings, boxes or key, which take most of a long plan's time."""
        self._text(worded.title, TEXT_LINE, bold=True)
        for row in worded.rows:
            self._row_of(page, row, TEXT_LINE, boxes=False)

    def finish(self) -> None:
        printed = self._page_ends[:MOST_PAGES]
        if not printed:
            self._text(_("There is nothing to make."), TITLE)
            return
        self._page.set_h_pagebreaks(printed[:-1])
        self._page.print_area(1, 1, printed[-1] - 1, len(COLUMNS))
        if len(printed) < len(self._page_ends):
            note = _("Only the first {count} pages are set to print.", count=number(MOST_PAGES))
            self._page.set_footer(f"&L{note}&R&P / &N")
            write_text(self._page, 2, len(COLUMNS) - 2, note, self._workbook.style(bold=True))

    def _text(self, text: str, height: float, **look: object) -> None:
        self._page.set_row(self._row, height)
        write_text(self._page, self._row, 1, text, self._workbook.style(**look))
        self._row += 1

    def _heading(self, worded: RunPage, part: str) -> None:
        self._text(worded.title + part, TITLE, bold=True, font_size=18)
        self._text(self._issue, TEXT_LINE)
        for warning in worded.warnings:
            look = MARKED | {"text_wrap": True, "valign": "top"}
            self._page.merge_range(self._row, 1, self._row, len(COLUMNS), "", self._workbook.style(**look))
            self._text(warning, TEXT_LINE * self._lines_across(warning), **look)
        self._page.set_row(self._row, TEXT_LINE + 3)
        style = self._workbook.style(**HEADER | {"text_wrap": False, "shrink": True})
        for column, title in enumerate(self._titles, 1):
            write_text(self._page, self._row, column, title, style)
        self._row += 1

    def _row_of(self, page: DayPage, row: Row, height: float, *, boxes: bool = True) -> None:
        self._page.set_row(self._row, height)
        write_cell(self._page, self._row, 0, page.day, self._style("", False, "yyyy-mm-dd"))
        for column, cell in enumerate(row.cells):
            if boxes or cell not in (None, ""):
                style = self._style(row.shade, row.opens_shift, _number_format(cell, column))
                write_cell(self._page, self._row, column + 1, cell, style)
        write_cell(self._page, self._row, len(COLUMNS) + 1, page.line, None)
        self._row += 1

    def _cell_style(self, shade: str, opens_shift: bool, number_format: str) -> Any:
        look: dict[str, object] = {"border": 1, "border_color": "#B5B5B5", "valign": "vcenter"}
        if number_format:
            look |= {"num_format": number_format, "shrink": True, "align": "center"}
        else:
            look |= {"text_wrap": True, "align": "left", "indent": 1}
        look |= {"bg_color": SHADES[shade][0]} if shade else {}
        return self._workbook.style(**look | (RULED if opens_shift else {}))

    def _key(self, worded: RunPage) -> None:
        self._page.set_row(self._row, 5)
        self._page.set_row(self._row + 1, TEXT_LINE)
        for column, (colour, meaning) in enumerate(worded.key, 4):
            style = self._workbook.style(bg_color=colour, font_size=9, align="center", shrink=True, border=1)
            write_text(self._page, self._row + 1, column, meaning, style)
        if worded.key:
            write_text(
                self._page, self._row + 1, 3, _("Key:"), self._workbook.style(font_size=9, align="right", indent=1)
            )
        self._row += 2

    def _lines_across(self, text: str) -> int:
        return min(6, math.ceil(len(text) / sum(self._widths)))


def _lines_in(text: str, width: int) -> int:
    return sum(math.ceil(len(line) / (width - 2)) for line in text.splitlines())


def _split(rows: list[Row], widths: list[int], room: float) -> Iterator[list[tuple[Row, float]]]:
    """The rows with their heights, as many at a time as fit on a sheet of paper."""
    part: list[tuple[Row, float]] = []
    used = 0.0
    for row in rows:
        texts = zip(row.cells, widths, strict=True)
        lines = max(_lines_in(cell, width) for cell, width in texts if isinstance(cell, str))
        height = max(TEXT_LINE * min(lines, MOST_TEXT_LINES) + 2, 0 if row.shade in ("setup", "stop") else WRITING_ROOM)
        if part and used + height > room:
            yield part
            part, used = [], 0.0
        part.append((row, height))
        used += height
    yield part


def _number_format(cell: Cell, column: int) -> str:
    if not isinstance(cell, float):
        return "hh:mm" if isinstance(cell, datetime) else ""
    return f"#,##0.{'0' * (decimals_of(cell) if column == QUANTITY else 2)}".rstrip(".")


_STYLE = """
@page { size: A4 landscape; margin: 10mm }
body { font: 10pt sans-serif; color: #000; background: #fff; margin: 0; print-color-adjust: exact }
section + section { break-before: page }
@media screen { section { margin: 16px } }
h1 { font-size: 17pt; margin: 0 }
p { margin: 3px 0 }
table { width: 100%; border-collapse: collapse }
th { background: #1F3A5F; color: #fff; padding: 3px; font-size: 9pt }
th.heading { background: none; color: inherit; font-weight: normal; text-align: left; padding: 0 }
tr { break-inside: avoid }
td { border: 1px solid #B5B5B5; padding: 2px 4px; overflow-wrap: break-word; font-size: 9pt; max-width: 45mm }
td:nth-child(-n+4), td.number { white-space: nowrap }
td:nth-last-child(3) { white-space: pre-line; max-width: 80mm }
td:nth-last-child(-n+2) { min-width: 22mm }
tr.make td { height: 8mm }
tr.shift td { border-top: 2px solid #1F3A5F }
td.number { text-align: center }
.warning { background: #FBE3E1; color: #9C1C13; font-weight: bold; padding: 2px 4px }
.key span { padding: 1px 10px; margin-left: 6px }
"""


def day_pages_html(plan: Plan, day: date | None, book_name: str, *, out_of_date: bool = False) -> str:
    """A page for each line that works on `day`, or every page if it is None. It has no script and loads nothing."""
    issue = issue_line(plan, book_name, out_of_date=out_of_date)
    pages = run_pages(plan, day_pages(plan, day), out_of_date=out_of_date)
    sections = [_section(page, headers(plan), issue) for page in pages]
    body = "".join(sections) or f"<section><p>{escape(issue)}</p><p>{_('There is nothing to make.')}</p></section>"
    return (
        f'<!doctype html><html lang="{current_language()}"><head><meta charset="utf-8">'
        f"<title>{_(REPORTS['run_sheet'])}</title><style>{_STYLE}</style></head><body>{body}</body></html>"
    )


def _section(page: RunPage, titles: list[str], issue: str) -> str:
    """The heading is in the table's head, which a browser repeats when a day runs over the page."""
    warnings = "".join(f'<p class="warning">{escape(warning)}</p>' for warning in page.warnings)
    heading = f"<h1>{escape(page.title)}</h1><p>{escape(issue)}</p>{warnings}"
    names = "".join(f"<th>{escape(title)}</th>" for title in titles)
    key = "".join(f'<span style="background:{colour}">{meaning}</span>' for colour, meaning in page.key)
    return (
        f'<section><table><thead><tr><th class="heading" colspan="{len(titles)}">{heading}</th></tr>'
        f"<tr>{names}</tr></thead><tbody>{''.join(map(_html_row, page.rows))}</tbody></table>"
        + (f'<p class="key">{_("Key:")}{key}</p>' if key else "")
        + "</section>"
    )


def _html_row(row: Row) -> str:
    classes = ["make"] * (row.shade not in ("setup", "stop")) + ["shift"] * row.opens_shift
    shade = f' style="background:{SHADES[row.shade][0]}"' if row.shade else ""
    cells = "".join(_html_cell(cell, column) for column, cell in enumerate(row.cells))
    return f'<tr class="{" ".join(classes)}"{shade}>{cells}</tr>'


def _html_cell(cell: Cell, column: int) -> str:
    if isinstance(cell, float):
        return f'<td class="number">{full_number(cell) if column == QUANTITY else number(cell, 2)}</td>'
    if isinstance(cell, datetime):
        return f'<td class="number">{cell:%H:%M}</td>'
    return f"<td>{escape(str(cell or ''))}</td>"
