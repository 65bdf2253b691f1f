"""A Gantt chart drawn in cells, so that it prints and opens anywhere."""

import math
from itertools import groupby
from typing import Any

from ...colours import LATE, product_colours, text_on
from ...language import _, short_number
from ...model.plan import Plan
from ..schema import REPORTS
from .day_pages import DayPage, Piece
from .excel import HEADER, PRINTED_HEIGHT, PRINTED_WIDTH, Workbook, write_text
from .gantt_weeks import MOST_WEEKS, Chart, Span, Strip, Week, chart_of
from .run_pages import SHADES

Look = dict[str, object]

SCALE = 0.8
PIXELS = int(PRINTED_WIDTH / SCALE / 0.75)  # across the page
LABEL_PIXELS, LETTER_PIXELS = 85, 6.9
TITLE, AXIS, KEY, DAY_OFF, TALLEST = 26, 16, 15, 15, 80  # heights in points
KEYS_A_ROW, MOST_KEYS = 8, 24
_RULE: Look = {"bottom": 1, "bottom_color": "#BBBBBB"}
_DAY_RULE: Look = {"top": 2, "top_color": "#1F3A5F"}
_TEXT: Look = {"font_size": 9, "align": "center", "valign": "vcenter"}
_CLOSED: Look = {"bg_color": "#EBEBEB"}
_SETUP: Look = _TEXT | {"bg_color": "#B8B8B8", "bold": True}
_STOP: Look = {"bg_color": SHADES["stop"][0], "italic": True}
_OUTLINE: Look = {"border": 1, "border_color": "#333333"}
_LATE: Look = {"border": 5, "border_color": LATE, "bold": True}
_FORECAST: Look = {"border": 3, "border_color": "#333333", "italic": True}


def add_gantt(workbook: Workbook, plan: Plan, pages: list[DayPage]) -> None:
    _Gantt(workbook, plan, chart_of(plan, pages)).draw()


class _Gantt:
    """The first columns name the day and any line. Each of the others is a slot of time."""

    def __init__(self, workbook: Workbook, plan: Plan, chart: Chart) -> None:
        self._workbook, self._chart, self._dated = workbook, chart, plan.book.dated
        self._page, self._row = workbook.page(_(REPORTS["gantt"])), 0
        self._colours = product_colours(plan.book)
        self._labels = 2 if plan.costing.lines[0].name else 1
        ticks = round((chart.hours[1] - chart.hours[0]) / chart.tick)
        self._slots_a_tick = 10 if not self._dated else 12 if ticks <= 10 else 6 if ticks <= 18 else 4
        self._slots = ticks * self._slots_a_tick
        self._slot_pixels = (PIXELS - self._labels * LABEL_PIXELS) // self._slots

    def draw(self) -> None:
        page, breaks = self._page, []
        page.hide_gridlines(2)
        page.set_column_pixels(0, self._labels - 1, LABEL_PIXELS)
        page.set_column_pixels(self._labels, self._labels + self._slots - 1, self._slot_pixels)
        for week in self._chart.weeks:
            self._week(week)
            breaks.append(self._row)
        if not breaks:
            self._title(_("There is nothing to make."))
        page.set_h_pagebreaks(breaks[:-1])
        page.print_area(0, 0, self._row - 1, self._labels + self._slots - 1)

    def _title(self, text: str) -> None:
        self._page.set_row(self._row, TITLE)
        write_text(self._page, self._row, 0, text, self._workbook.style(bold=True, font_size=16, valign="top"))
        self._row += 1

    def _week(self, week: Week) -> None:
        note = _("the chart stops after {count} pages", count=MOST_WEEKS)
        self._title(f"{week.title} ({note})" if self._chart.is_cut else week.title)
        self._axis()
        keys = self._keys(week)
        open_days = [strips for _label, strips in week.days if _has_work(strips)]
        room = PRINTED_HEIGHT / SCALE - TITLE - AXIS - KEY * (1 + math.ceil(len(keys) / KEYS_A_ROW))
        room -= DAY_OFF * (len(week.days) - len(open_days))
        height = min(TALLEST, room // max(1, sum(map(len, open_days))))
        for label, strips in week.days:
            self._day(label, strips, height)
        self._key(keys)

    def _axis(self) -> None:
        chart, look = self._chart, HEADER | {"align": "left", "left": 1, "left_color": "#FFFFFF", "font_size": 9}
        self._page.set_row(self._row, AXIS)
        self._fill(0, self._labels, "", HEADER)
        for tick, slot in enumerate(range(0, self._slots, self._slots_a_tick)):
            hours = chart.hours[0] + tick * chart.tick
            label = f"{round(hours) % 24:02}:00" if self._dated else f"+{short_number(hours)} h"
            self._fill(self._labels + slot, self._slots_a_tick, label, look | {"text_wrap": False, "shrink": True})
        self._row += 1

    def _day(self, label: str, strips: list[Strip], height: float) -> None:
        look = _DAY_RULE | {"valign": "vcenter", "shrink": True}
        if not _has_work(strips):
            self._page.set_row(self._row, DAY_OFF)
            self._fill(0, self._labels + self._slots, label, look | _CLOSED)
            self._row += 1
            return
        write_text(self._page, self._row, 0, label, self._workbook.style(**look, bold=True))
        for place, strip in enumerate(strips):
            self._page.set_row(self._row, height)
            rule = _RULE | ({} if place else _DAY_RULE)
            if self._labels > 1:
                self._fill(1, 1, strip.line, rule | {"valign": "vcenter", "shrink": True})
            self._strip(strip, rule, height)
            self._row += 1

    def _strip(self, strip: Strip, rule: Look, height: float) -> None:
        """Where several things fall in one slot, a late order shows before an order, and that before a changeover."""
        slots: list[Any] = [False] * self._slots  # or True for idle working time, a stop's reason, or a piece
        pieces = sorted(strip.pieces, key=lambda entry: (not entry[1].is_setup, entry[1].step.late_hours > 0))
        for span, content in [*((span, True) for span in strip.working), *strip.stops, *pieces]:
            first, last = self._slots_of(span)
            slots[first:last] = [content] * (last - first)
        column = self._labels
        for run in [list(run) for _same, run in groupby(slots, _identity)]:
            content, width = run[0], len(run)
            if isinstance(content, bool):
                self._background(column, width, rule if content else rule | _CLOSED)
            elif isinstance(content, str):
                self._bar(column, width, [content or _("Downtime")], rule | _STOP, height)
            elif content.is_setup:
                self._fill(column, width, "/", rule | _SETUP)
            else:
                self._order(column, width, content, height)
            column += width

    def _slots_of(self, span: Span) -> tuple[int, int]:
        first, last = ((edge - self._chart.hours[0]) / self._chart.tick * self._slots_a_tick for edge in span)
        opens = min(max(round(first), 0), self._slots - 1)
        return opens, min(max(round(last), opens + 1), self._slots)

    def _background(self, column: int, width: int, look: Look) -> None:
        plain, ticked = self._workbook.style(**look), self._workbook.style(**look, left=1, left_color="#D5D5D5")
        for at in range(column, column + width):
            self._page.write_blank(self._row, at, None, plain if (at - self._labels) % self._slots_a_tick else ticked)

    def _order(self, column: int, width: int, piece: Piece, height: float) -> None:
        batch, is_late = piece.step.task.batch, piece.step.late_hours > 0
        order = batch.order
        look = self._product(order.product) | (_LATE if is_late else _FORECAST if order.forecast else _OUTLINE)
        name = _("Forecast") if order.forecast else batch.name
        self._bar(column, width, ["! " * is_late + name, order.product], look, height)

    def _product(self, product: str) -> Look:
        return {"bg_color": self._colours[product], "font_color": text_on(self._colours[product])}

    def _bar(self, column: int, width: int, texts: list[str], look: Look, height: float) -> None:
        """The first text always shows, upright or smaller if it must. The second shows where there is room."""
        pixels = width * self._slot_pixels
        if height >= 25 and all(LETTER_PIXELS * len(text) <= pixels for text in texts):
            self._fill(column, width, "\n".join(texts), _TEXT | look | {"text_wrap": True})
        else:
            upright = pixels < min(LETTER_PIXELS * len(texts[0]), height / 0.75)
            self._fill(column, width, texts[0], _TEXT | look | {"shrink": True, "rotation": 90 * upright})

    def _fill(self, column: int, width: int, text: str, look: Look) -> None:
        style = self._workbook.style(**look)
        if width > 1:
            self._page.merge_range(self._row, column, self._row, column + width - 1, "", style)
        write_text(self._page, self._row, column, text, style)

    def _keys(self, week: Week) -> list[tuple[str, Look]]:
        strips = [strip for _label, strips in week.days for strip in strips]
        steps = [piece.step for strip in strips for _span, piece in strip.pieces]
        marks = [
            (f"! {_('Late order')}", _LATE, any(step.late_hours for step in steps)),
            (_("Forecast"), _FORECAST, any(step.task.order.forecast for step in steps)),
            (_("Changeover"), _SETUP, any(step.setup_hours for step in steps)),
            (_("Downtime"), _STOP, any(strip.stops for strip in strips)),
            (_("Not working"), _CLOSED, self._dated),
        ]
        products = sorted({step.task.product for step in steps})
        keys = [(name, look) for name, look, is_used in marks if is_used]
        if len(keys) + len(products) > MOST_KEYS:
            return [*keys, (_("A colour for each product"), {})]
        return keys + [(product, self._product(product) | _OUTLINE) for product in products]

    def _key(self, keys: list[tuple[str, Look]]) -> None:
        width = self._slots // KEYS_A_ROW
        swatch = max(1, width // 5)
        self._page.set_row(self._row, KEY)
        self._fill(0, self._labels + self._slots, "", _DAY_RULE)
        for place, (name, look) in enumerate(keys):
            if place % KEYS_A_ROW == 0:
                self._row += 1
                self._page.set_row(self._row, KEY)
            column = self._labels + width * (place % KEYS_A_ROW)
            self._fill(column, swatch, "/" if look is _SETUP else "", look)
            self._fill(column + swatch, width - swatch, f" {name}", {"font_size": 9, "shrink": True})
        self._row += 1


def _has_work(strips: list[Strip]) -> bool:
    """Whether any line has a shift or a piece that day."""
    return any(strip.working or strip.pieces for strip in strips)


def _identity(content: Any) -> object:
    """The parts of one order make one bar where they touch, as they do across a change of shift."""
    return (content.step.name, content.is_setup) if isinstance(content, Piece) else content
