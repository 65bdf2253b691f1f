"""The first rows of one of the planner's sheets, with a choice of meaning and unit above each column."""

from functools import partial
from html import escape

import streamlit as st

from bspet_core.language import _, number
from bspet_core.workbooks.grid import address
from bspet_core.workbooks.reading.findings import BadCell, answer_labels
from bspet_core.workbooks.reading.report import ColumnReport, TableReport

from .. import session
from ..state.desk import Desk
from .questions import answer_box, open_questions
from .widgets import remembered, safe

ROWS_SHOWN = 6
COLUMNS_THAT_FIT = 8  # in a wider sheet the unused ones are folded away
MOST_COLUMNS = 150
MARGIN, GAP, NARROWEST, WIDEST, PAGE = 36, 6, 138, 220, 1030  # pixels

# The choices and the table share one scrolling box, and the same widths, so that they stay in line.
_STYLE = f"""<style>
[class*=st-key-own-rows] {{overflow-x: auto; padding-bottom: 4px}}
[class*=st-key-own-rows] > * {{width: max-content !important; max-width: none !important}}
[class*=st-key-own-choices] {{gap: {GAP}px; padding-left: {MARGIN}px; overflow: visible;
    width: max-content; max-width: none}}
[class*=st-key-own-choices] input {{text-overflow: ellipsis}}
[class*=st-key-unused-column] {{opacity: 0.55}}
.own-rows {{table-layout: fixed; border-collapse: collapse; font-size: 0.85rem}}
.own-rows :is(th, td) {{padding: 3px 9px; text-align: left; white-space: nowrap; overflow: hidden;
    text-overflow: ellipsis; border-bottom: 1px solid #8883; box-sizing: border-box}}
.own-rows th {{background: #8882; white-space: normal; vertical-align: top}}
.own-rows tr > :first-child {{padding: 3px 2px; text-align: center; opacity: 0.55; font-weight: normal}}
.own-rows small {{display: block; font-weight: normal; opacity: 0.75}}
.own-rows b {{background: #b45309; color: white; border-radius: 4px; padding: 0 6px; margin-right: 6px}}
.own-rows .unused {{opacity: 0.5}}
.own-rows .asked {{background: #f59e0b26}}
.own-rows .bad {{background: #ef444440}}
.own-rows .left-out td {{text-decoration: line-through; opacity: 0.5}}
</style>"""


def own_rows(desk: Desk, table: TableReport, key: str) -> None:
    asked: dict[int, list[int]] = {}  # the numbers of the questions about each column
    for place, question in enumerate(open_questions(desk), 1):
        if question.sheet == table.sheet and question.column is not None:
            asked.setdefault(question.column, []).append(place)
    columns, toggle = _columns_shown(table, asked, key)
    width = max(NARROWEST, min(WIDEST, (PAGE - MARGIN) // max(1, len(columns)) - GAP))
    with st.container(key=f"own-rows-{key}", gap="xxsmall"):
        with st.container(horizontal=True, wrap=False, key=f"own-choices-{key}"):
            for column in columns if table.meanings else table.columns[:1]:
                _choices(desk, table, column, key, width if table.meanings else WIDEST)
        st.html(_STYLE + _rows(desk, table, columns, asked, width))
    with st.container(horizontal=True, vertical_alignment="center"):
        shown = min(ROWS_SHOWN, len(table.preview))
        st.caption(_("Rows: {count}, of which {shown} are shown.", count=number(table.rows), shown=shown))
        if toggle:
            remembered(st.toggle, f"import-{key}-unused", toggle, False)


def _columns_shown(table: TableReport, asked: dict[int, list[int]], key: str) -> tuple[list[ColumnReport], str]:
    """And the label of the switch that shows the others, if there are any."""
    columns = list(table.every_column)
    if not table.meanings:
        return columns[:COLUMNS_THAT_FIT], ""
    used = [column for column in columns if column.field or column.index in asked]
    if len(columns) <= COLUMNS_THAT_FIT or len(used) == len(columns) or len(used) < 2:
        return columns[:MOST_COLUMNS], ""
    label = _("Show the unused columns ({count})", count=len(columns) - len(used))
    return columns[:MOST_COLUMNS] if session.current().choices.get(f"import-{key}-unused") else used, label


def _choices(desk: Desk, table: TableReport, column: ColumnReport, key: str, width: int) -> None:
    name, title = f"{key}-{table.sheet}-{column.index}", safe(column.header or column.name or table.sheet)
    look = {"label_visibility": "collapsed"}
    is_unused = table.meanings and not column.field
    with st.container(width=width, gap="xxsmall", key=f"unused-column-{key}-{column.index}" if is_unused else None):
        if table.meanings:
            label, answering = _("Meaning of {column}", column=title), partial(table.with_meaning, desk.options, column)
            answer_box(desk, f"{name}-meaning", label, table.meanings, column.field, answering, **look)
        if column.units:
            label, answering = _("Unit of {column}", column=title), partial(table.with_unit, desk.options, column)
            more = {"accept_new_options": True, "placeholder": _("Unit")}
            answer_box(desk, f"{name}-unit", label, column.units, column.unit, answering, **look, **more)


def _rows(desk: Desk, table: TableReport, columns: list[ColumnReport], asked: dict[int, list[int]], width: int) -> str:
    bad = {cell.cell for cell in desk.imported.problems if isinstance(cell, BadCell) and cell.sheet == table.sheet}
    left_out = {status.value.casefold() for status in table.statuses if not status.planned}
    places = {column.index: at for at, column in enumerate(table.every_column)}
    status = next((places[column.index] for column in table.every_column if column.field == "status"), None)

    def look(column: ColumnReport, row: int = 0) -> str:
        if row and address(column.index, row) in bad:
            return "bad"
        return "asked" if column.index in asked else "" if column.field or not table.meanings else "unused"

    lines = [f'<tr><th style="width: {MARGIN}px">{table.header_row or ""}']
    for column in columns:
        heading = _heading(column, asked.get(column.index, []))
        lines.append(f'<th class="{look(column)}" style="width: {width + GAP}px">{heading}')
    for row, texts in table.preview[:ROWS_SHOWN]:
        is_left_out = status is not None and texts[status].casefold() in left_out
        lines.append(f'<tr class="{"left-out" if is_left_out else ""}"><td>{row}')
        for column in columns:
            text = escape(texts[places[column.index]][:200])
            lines.append(f'<td class="{look(column, row)}" title="{text}">{text}')
    return f'<table class="own-rows" style="width: {MARGIN + len(columns) * (width + GAP)}px">{"".join(lines)}</table>'


def _heading(column: ColumnReport, questions: list[int]) -> str:
    labels = answer_labels()
    conventions = [f"<small>{escape(labels[way])}</small>" for way in (column.date_order, column.decimal) if way]
    return "".join([*(f"<b>{place}</b>" for place in questions), escape(column.header[:80]), *conventions])
