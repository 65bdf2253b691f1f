"""A Gantt chart drawn in cells, so that it prints and opens anywhere."""

import math
from datetime import datetime

from ...language import _, short_number
from ...model.plan import Plan
from ..schema import REPORTS
from .excel import HEADER, Workbook, write_text

COLUMNS = 120
COLUMNS_PER_LABEL = 10
_LOOKS: dict[str, dict[str, object]] = {
    "": {"bg_color": "#4C78A8", "font_color": "#FFFFFF"},
    "F": {"bg_color": "#C6D9EE"},
    "!": {"bg_color": "#C0392B", "font_color": "#FFFFFF", "bold": True},
    "/": {"bg_color": "#D9D9D9"},
}


def add_gantt(workbook: Workbook, plan: Plan) -> None:
    page, step_hours = workbook.page(_(REPORTS["gantt"])), max(float(plan.ends[-1]), 1e-6) / COLUMNS
    page.hide_gridlines(2)
    page.set_column(0, 0, min(40, 3 + max(10, *map(len, plan.costing.products))))
    page.set_column(1, COLUMNS, 1.1)
    page.set_default_row(22)
    page.freeze_panes(3, 1)
    page.repeat_rows(0, 2)
    legend = _(
        "Each column is {hours} working hours.  Blank bar: order.  F: forecast.  !: late order.  /: changeover.",
        hours=short_number(step_hours),
    )
    page.write_string(0, 0, legend)
    page.write_string(1, 0, _("Time"), workbook.style(**HEADER))
    for column in range(0, COLUMNS, COLUMNS_PER_LABEL):
        moment = plan.costing.clock.moment(column * step_hours)
        style = workbook.style(
            **HEADER | {"align": "left", "left": 1, "left_color": "#FFFFFF", "font_size": 9},
            num_format="mm-dd hh:mm" if isinstance(moment, datetime) else '0.0 "h"',
        )
        page.merge_range(1, column + 1, 1, column + COLUMNS_PER_LABEL, moment, style)

    def span(since: float, until: float) -> range:
        first = min(round(since / step_hours), COLUMNS - 1)
        return range(first, min(max(first + 1, math.floor(until / step_hours + 0.5)), COLUMNS))

    rows = {product: row for row, product in enumerate(dict.fromkeys(step.order.product for step in plan.steps), 3)}
    marks: dict[tuple[int, int], str] = {}
    blocks: dict[int, int] = {}
    for step, begins, ends in zip(plan.steps, plan.starts, plan.ends, strict=True):
        row = rows[step.order.product]
        for column in span(begins - step.setup_hours, begins) if step.setup_hours else ():
            marks.setdefault((row, column), "/")
        for column in span(begins, ends):
            if marks.get((row, column)) != "!":  # where orders share a cell, lateness shows
                marks[row, column] = "!" if step.late_hours else "F" if step.order.forecast else ""
        blocks |= dict.fromkeys(span(begins - step.setup_hours, ends), step.block)

    ruled: dict[str, object] = {"bottom": 1, "bottom_color": "#DDDDDD", "valign": "vcenter"}
    page.write_string(2, 0, _("Block"), workbook.style(**ruled, italic=True))
    for column, block in blocks.items():
        label = str(block) if blocks.get(column - 1) != block else ""
        page.write(
            2, column + 1, label, workbook.style(**ruled, font_size=7, bg_color="#E3E8EF" if block % 2 else "#CBD3DE")
        )
    for product, row in rows.items():
        write_text(page, row, 0, product, workbook.style(**ruled, bold=True))
        page.set_row(row, 44 if len(rows) <= 15 else 22, workbook.style(**ruled))
    for (row, column), mark in marks.items():
        page.write(row, column + 1, mark, workbook.style(**ruled, **_LOOKS[mark], font_size=8, align="center"))
    page.print_area(0, 0, len(rows) + 2, COLUMNS)
