"""The first rows of one of the planner's sheets, with a choice of meaning and unit above each column."""

from html import escape

import streamlit as st

from bspet_core.language import _, number
from bspet_core.workbooks.grid import address
from bspet_core.workbooks.reading.findings import BadCell, Doubt, Question, answer_labels
from bspet_core.workbooks.reading.report import ColumnReport, TableReport
from bspet_core.workbooks.schema import IGNORED

from .. import session
from ..state.choices import Choice
from ..state.desk import Desk
from .questions import answer_box, open_questions
from .widgets import remembered, safe

ROWS_SHOWN = 6
COLUMNS_THAT_FIT = 7  # in a wider sheet the unused and the empty ones are folded away
MOST_COLUMNS = 150
RIVALS_SHOWN = 3  # of the columns that a doubt offers
MARGIN, GAP, PAGE, WIDEST = 36, 6, 1040, 240  # pixels
NARROWEST, AROUND_A_LABEL, LETTER = 110, 58, 6.6

# The choices and the table share one scrolling box, and the same widths, so that they stay in line.
_STYLE = f"""<style>
[class*=st-key-own-rows] {{overflow-x: auto; padding-bottom: 4px}}
[class*=st-key-own-rows] > * {{width: max-content !important; max-width: none !important}}
[class*=st-key-own-choices] {{gap: {GAP}px; padding-left: {MARGIN}px; overflow: visible;
    width: max-content; max-width: none}}
[class*=st-key-own-choices] input {{text-overflow: ellipsis}}
[class*=st-key-unused-column] {{opacity: 0.55}}
[data-testid=stSelectboxVirtualDropdown] {{min-width: 250px}}
.own-rows {{table-layout: fixed; border-collapse: collapse; font-size: 0.85rem}}
.own-rows :is(th, td) {{padding: 3px 9px; text-align: left; white-space: nowrap; overflow: hidden;
    text-overflow: ellipsis; border-bottom: 1px solid #8883; box-sizing: border-box}}
.own-rows th {{background: #8882; white-space: normal; overflow-wrap: anywhere; vertical-align: top}}
.own-rows tr > :first-child {{padding: 3px 2px; text-align: center; opacity: 0.55; font-weight: normal}}
.own-rows small {{display: block; font-weight: normal; opacity: 0.75}}
.own-rows b {{background: #b45309; color: white; border-radius: 4px; padding: 0 6px; margin-right: 6px}}
.own-rows .unused {{opacity: 0.5}}
.own-rows .asked {{background: #f59e0b26}}
.own-rows .bad {{background: #ef444440}}
.own-rows .left-out td {{text-decoration: line-through; opacity: 0.5}}
</style>"""


def own_rows(desk: Desk, table: TableReport, key: str) -> None:
    questions = {place: asked for place, asked in enumerate(open_questions(desk), 1) if asked.sheet == table.sheet}
    marks = {column.index: _marks(column, questions) for column in table.every_column}
    folded = _folded(table, marks)
    is_unfolded = session.current().choices[Choice(f"import-{key}-unused", False)]
    columns = [column for column in table.every_column if is_unfolded or column.index not in folded]
    columns = columns[: MOST_COLUMNS if table.meanings else COLUMNS_THAT_FIT + 1]
    widths = _widths(table, columns)
    with st.container(key=f"own-rows-{key}", gap="xxsmall"):
        with st.container(horizontal=True, wrap=False, key=f"own-choices-{key}"):
            for column in columns if table.meanings else table.columns[:1]:
                awaits_unit = any(questions[place].option == "units" for place in marks.get(column.index, ()))
                width = widths[column.index] if table.meanings else WIDEST
                look = f"unused-column-{key}-{column.index}" if table.meanings and not column.field else None
                with st.container(width=width, gap="xxsmall", key=look):
                    _choices(desk, table, column, key, awaits_unit=awaits_unit)
        st.html(_STYLE + _rows(desk, table, columns, marks, widths))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(_("Rows read: {count}", count=number(table.rows)) if table.role != IGNORED else "")
        if folded:
            label = _("Show the unused columns ({count})", count=len(folded))
            remembered(st.toggle, f"import-{key}-unused", label, False)


def _marks(column: ColumnReport, questions: dict[int, Question]) -> list[int]:
    """The numbers of the questions about this column, and of the doubts in which it is a rival."""

    def is_rival(doubt: Question) -> bool:
        return isinstance(doubt, Doubt) and doubt.option == "columns" and column.name in doubt.choices[:RIVALS_SHOWN]

    return [place for place, asked in questions.items() if asked.column == column.index or is_rival(asked)]


def _folded(table: TableReport, marks: dict[int, list[int]]) -> set[int]:
    columns = table.every_column
    idle = {column.index for column in columns if not (column.field and column.samples) and not marks[column.index]}
    return idle if table.meanings and len(columns) > COLUMNS_THAT_FIT and len(columns) - len(idle) > 1 else set()


def _widths(table: TableReport, columns: list[ColumnReport]) -> dict[int, int]:
    """Each wide enough for its choices, and then sharing what is left of the page."""
    meanings, needed = table.meanings, {}
    for column in columns:
        longest_word = max(column.header.split(), key=len, default="")
        letters = max(map(len, (meanings.get(column.field, ""), column.units.get(column.unit, ""), longest_word[:16])))
        needed[column.index] = max(NARROWEST, AROUND_A_LABEL + LETTER * letters)
    spare = max(0, PAGE - MARGIN - sum(width + GAP for width in needed.values())) / max(1, len(needed))
    return {index: int(min(WIDEST, width + spare)) for index, width in needed.items()}


def _choices(desk: Desk, table: TableReport, column: ColumnReport, key: str, *, awaits_unit: bool) -> None:
    name, title = f"{key}-{table.sheet}-{table.role}-{column.index}", safe(column.header or column.name or table.sheet)
    if table.meanings:
        answer_box(
            desk,
            f"{name}-meaning",
            _("Meaning of {column}", column=title),
            table.meanings,
            column.field,
            lambda options, meaning: table.with_meaning(options, column, meaning),
            label_visibility="collapsed",
        )
    if column.units:
        answer_box(
            desk,
            f"{name}-unit",
            _("Unit of {column}", column=title),
            column.units,
            None if awaits_unit and desk.imported.costing is None else column.unit,
            lambda options, unit: table.with_unit(options, column, unit),
            label_visibility="collapsed",
            accept_new_options=True,
            placeholder=_("Unit"),
        )


def _rows(
    desk: Desk, table: TableReport, columns: list[ColumnReport], marks: dict[int, list[int]], widths: dict[int, int]
) -> str:
    faults = [fault for fault in desk.imported.problems if isinstance(fault, BadCell) and fault.sheet == table.sheet]
    bad = {cell.cell for fault in faults for cell in getattr(fault, "cells", [fault])}
    places = {column.index: at for at, column in enumerate(table.every_column)}

    def look(column: ColumnReport, row: int = 0) -> str:
        if row and address(column.index, row) in bad:
            return "bad"
        return "asked" if marks[column.index] else "" if column.field or not table.meanings else "unused"

    lines = [f'<tr><th style="width: {MARGIN}px">{table.header_row or ""}']
    for column in columns:
        heading = _heading(column, marks[column.index])
        lines.append(f'<th class="{look(column)}" style="width: {widths[column.index] + GAP}px">{heading}')
    for row, texts in table.preview[:ROWS_SHOWN]:
        lines.append(f'<tr class="{"left-out" if table.is_left_out(row) else ""}"><td>{row}')
        for column in columns:
            text = escape(texts[places[column.index]][:200])
            lines.append(f'<td class="{look(column, row)}" title="{text}">{text}')
    width = MARGIN + sum(widths.values()) + GAP * len(columns)
    return f'<table class="own-rows" style="width: {width}px">{"".join(lines)}</table>'


def _heading(column: ColumnReport, questions: list[int]) -> str:
    labels = answer_labels()
    conventions = [f"<small>{escape(labels[way])}</small>" for way in (column.date_order, column.decimal) if way]
    return "".join([*(f"<b>{place}</b>" for place in questions), escape(column.header[:80]), *conventions])
