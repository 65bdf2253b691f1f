"""Settling what keeps a book from being planned: questions, bad cells, and missing rates or changeovers."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from bspet_core.language import _
from bspet_core.model.changeovers import ANY
from bspet_core.model.routes import MissingRate
from bspet_core.model.setups import MissingChangeover
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.reading.options import BadCell, Question
from bspet_core.workbooks.writing.book_sheets import fields_of

from ..state.desk import Desk
from ..state.frames import make_frame
from .editors import role_grid
from .mapping import answer_names
from .widgets import bullet_list, safe


def settle(desk: Desk) -> None:
    problems = desk.reading.problems
    # In the editors a cell is simply retyped, so it needs no question and no table of its own.
    questions = [problem for problem in problems if isinstance(problem, Question) and not desk.is_edited]
    cells = [problem for problem in problems if isinstance(problem, BadCell) and not desk.is_edited]
    rates = [problem for problem in problems if isinstance(problem, MissingRate)]
    pairs = [problem for problem in problems if isinstance(problem, MissingChangeover)]
    handled = {*questions, *cells, *rates, *pairs}
    if others := [
        f"{problem.sheet} {problem.cell}: {problem.cause}".lstrip(" :")
        for problem in problems
        if problem not in handled
    ]:
        st.error(bullet_list(others))
    for number, question in enumerate(questions):
        _ask(desk, question, number)
    if cells:
        _bad_cells(desk, cells)
    if rates:
        advice = _("These products have no rate, so their orders' times are unknown. Enter the units made in an hour.")
        _complete(
            desk,
            "products",
            [[problem.product, None, None, None, None] for problem in rates],
            ["product"],
            ["rate"],
            advice,
        )
    if pairs:
        advice = _(
            "These changeovers are not given. Enter them, or fill only the first row to cover all that you leave empty."
        )
        needed = ["time"] * any(pair.needs_time for pair in pairs) + ["cost"] * any(pair.needs_cost for pair in pairs)
        rows: list[list[Cell]] = [[pair.source, pair.target, None, None] for pair in pairs]
        _complete(desk, "changeovers", [[ANY, ANY, None, None], *rows], ["from", "to"], needed, advice)


def _ask(desk: Desk, question: Question, number: int) -> None:
    names = {} if question.option in ("columns", "line") else answer_names()
    choices = {choice: names.get(choice, choice) for choice in question.choices}
    if question.option == "columns":
        choices[""] = _("None of them")
    with st.container(border=True):
        label = safe(f"{question.sheet} {question.cell}: {question.cause}")
        answer = st.selectbox(
            label,
            choices,
            None,
            choices.__getitem__,
            f"question-{desk.serial}-{number}",
            placeholder=_("Choose an answer"),
        )
    if answer is not None:
        desk.answer(desk.options.answering(question.option, question.subject, answer))
        st.rerun()


def _bad_cells(desk: Desk, cells: list[BadCell]) -> None:
    with st.form(f"cells-{desk.serial}"):
        st.error(_("Cells that cannot be read: {count}. Correct them here, or skip their rows.", count=len(cells)))
        headers = [_("Sheet"), _("Cell"), _("Column"), _("Content"), _("Cause")]
        frame = pd.DataFrame(
            [[cell.sheet, cell.cell, cell.header, cell.text, cell.cause] for cell in cells], columns=headers
        )
        content = {headers[3]: st.column_config.TextColumn(width="medium")}
        edited = st.data_editor(
            frame,
            hide_index=True,
            disabled=[*headers[:3], headers[4]],
            column_config=content,
            key=f"fixes-{desk.serial}",
            placeholder="",
        )
        with st.container(horizontal=True):
            correct = st.form_submit_button(_("Apply corrections"), type="primary")
            skip = st.form_submit_button(
                _("Skip the rows that are still wrong"), help=_("The plan lists every row that was skipped.")
            )
    if correct or skip:
        fixes = {
            (cell.sheet, cell.cell): text
            for cell, text in zip(cells, edited[headers[3]].fillna(""), strict=True)
            if text != cell.text
        }
        desk.answer(
            replace(desk.options, fixes=desk.options.fixes | fixes, skip_bad_rows=skip or desk.options.skip_bad_rows)
        )
        st.rerun()


def _complete(desk: Desk, role: str, rows: list[list[Cell]], given: list[str], needed: list[str], advice: str) -> None:
    with st.container(border=True):
        st.warning(advice)
        shown = [field for field in fields_of(role) if field in given + needed]
        frame = make_frame(role, rows, dated=True)
        key = f"missing-{role}-{desk.serial}"
        edited = role_grid(
            role, frame, dated=True, hide_index=True, column_order=shown, disabled=given, key=key, width=560
        )
        if st.button(_("Add to the book"), f"add-{role}", type="primary"):
            desk.complete(role, edited.dropna(subset=needed, how="all"))
            st.rerun()
