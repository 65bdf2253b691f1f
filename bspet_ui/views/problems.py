"""Settling what keeps a book from being planned: bad cells, and missing rates or changeovers."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from bspet_core.errors import Problem
from bspet_core.language import _, current_language, listing
from bspet_core.model.changeovers import ANY
from bspet_core.model.faults import MissingRate
from bspet_core.model.setups import MissingChangeover
from bspet_core.workbooks.reading.findings import BadCell, BadColumn, Question

from .. import session
from ..state.choices import Choice
from ..state.desk import Desk
from ..state.frames import CORNER, Frames, Row, frame_of, make_frame, records, title_of, typed_text
from ..state.table_problems import RowProblem
from .editors import grid, is_new_row, number_column, role_grid
from .widgets import bullet_list, forget, remembered

Editor = Callable[..., pd.DataFrame]

MOST_CELLS_LISTED = 2_000
USUAL_FIELD = {"min_value": 0.0, "step": 0.25, "format": "%g", "width": 260}


def settle(desk: Desk, key: str, *, briefly: bool = False) -> None:
    """In the editors a cell is simply retyped, so there it needs no question and no table of its own.

    `briefly` gives missing rates and changeovers a line, in place of a form that would push an editor off the screen.
    """
    unfinished = [each for each in desk.reading.problems if isinstance(each, RowProblem) and each.unfinished]
    problems = [each for each in desk.reading.problems if not (isinstance(each, RowProblem) and each.unfinished)]
    rates = [problem for problem in problems if isinstance(problem, MissingRate)]
    pairs = [problem for problem in problems if isinstance(problem, MissingChangeover)]
    bad = [problem for problem in problems if isinstance(problem, BadCell) and problem.cell and desk.is_importing]
    cells = [cell for problem in bad for cell in (problem.cells if isinstance(problem, BadColumn) else [problem])]
    handled = {*rates, *pairs, *cells, *(each for each in problems if isinstance(each, Question) and desk.is_importing)}
    if others := [_worded(problem) for problem in problems if problem not in handled]:
        st.error(bullet_list(others))
    if cells:
        _bad_cells(desk, cells, f"import-{key}-cells")
    waiting = list(map(_worded, unfinished))
    if rates and (briefly or unfinished):
        products, where = listing(rate.product for rate in rates), title_of(_table_for_rates(desk))
        waiting.append(_("No rate yet: {products}. See {tab}.", products=products, tab=where))
    elif rates:
        _missing_rates(desk, rates, f"import-{key}-rates", can_edit=desk is session.current().desk and desk.has_frames)
    if pairs and (briefly or unfinished):
        waiting.append(_("Changeovers that are not given yet: {count}. See Changeovers.", count=len(pairs)))
    elif pairs:
        missing_changeovers(desk, key)
    if waiting:
        st.info(bullet_list(waiting), icon=":material/edit:")


def _table_for_rates(desk: Desk) -> str:
    return "routes" if "steps" in desk.features else "lines" if len(desk.reading.lines) > 1 else "products"


def _worded(problem: Problem) -> str:
    if isinstance(problem, RowProblem) and is_new_row(problem.table, problem.row):
        problem = problem.without_number()
    place = f"{problem.sheet} {problem.cell}".strip()
    return f"{place}: {problem.cause}" if place else problem.cause


def _filled_in(desk: Desk, name: str, frame: pd.DataFrame, given: list[str], editor: Editor) -> list[Row]:
    """The rows of a grid with fixed `given` columns. What was typed is remembered until `forget(name)`."""
    choices, key = session.current().choices, f"{name}-{desk.revision}-{current_language()}"
    typed_cells: Choice[dict[str, Row]] = Choice(name, {})

    def identity(row: Row) -> str:
        return repr([row[column] for column in given])

    if key not in st.session_state or f"frame-{name}" not in st.session_state:
        typed = choices[typed_cells]
        rows = (row | typed.get(identity(row), {}) for row in records(frame))
        st.session_state[f"frame-{name}"] = frame_of(frame.columns, rows)
    height = min(320, 38 + 35 * len(frame))
    edited = records(editor(st.session_state[f"frame-{name}"], key=key, disabled=given, hide_index=True, height=height))
    choices[typed_cells] = {
        identity(row): row for row, blank in zip(edited, records(frame), strict=True) if row != blank
    }
    return edited


def _bad_cells(desk: Desk, cells: list[BadCell], name: str) -> None:
    titles = {"sheet": _("Sheet"), "cell": _("Cell"), "header": _("Column"), "text": _("Content"), "cause": _("Cause")}
    widths = {"sheet": 150, "cell": 70, "header": 170, "text": 170, "cause": 430}
    columns = {field: st.column_config.TextColumn(title, width=widths[field]) for field, title in titles.items()}
    listed = cells[:MOST_CELLS_LISTED]
    with st.container(border=True):
        st.error(_("Cells that cannot be read: {count}. Correct them here, or skip their rows.", count=len(cells)))
        rows = _filled_in(
            desk,
            name,
            frame_of(titles, map(vars, listed)),
            ["sheet", "cell", "header", "cause"],
            lambda frame, **options: grid(frame, (), column_config=columns, **options),
        )
        with st.container(horizontal=True):
            correct = st.button(_("Apply corrections"), f"{name}-correct", type="primary")
            advice = _("The plan lists every row that was skipped.")
            skip = st.button(_("Skip the rows that are still wrong"), f"{name}-skip", help=advice)
    if correct or skip:
        texts = {
            (cell.sheet, cell.cell): (cell.text, str(row["text"] or "")) for cell, row in zip(listed, rows, strict=True)
        }
        fixes = {place: new for place, (old, new) in texts.items() if new != old}
        options = desk.options
        desk.answer(replace(options, fixes=options.fixes | fixes, skip_bad_rows=skip or options.skip_bad_rows))
        forget(name)
        st.rerun()


def _missing_rates(desk: Desk, missing: list[MissingRate], name: str, *, can_edit: bool) -> None:
    lines = list(desk.reading.lines) if len(desk.reading.lines) > 1 else []
    everywhere = CORNER * 2  # a column name that no line has
    columns = {
        CORNER: st.column_config.TextColumn(_("Product")),
        everywhere: number_column(_("On every line") if lines else _("Rate")),
        **{line: number_column() for line in lines},
    }
    advice = _("These products have no rate, so their orders' times are unknown. Enter the units made in an hour.")
    if lines:
        advice += " " + _("Give one rate for every line, or a rate under each line that can make the product.")
    elif can_edit:
        advice += " " + _("If the plant has several lines or steps, first add them under Lines.")
    with st.container(border=True):
        st.warning(advice)
        rows = _filled_in(
            desk,
            name,
            frame_of(columns, ({CORNER: problem.product} for problem in missing)),
            [CORNER],
            lambda frame, **options: grid(
                frame, [everywhere, *lines], column_config=columns, width=min(1000, 560 + 120 * len(lines)), **options
            ),
        )
        shared = [{"product": row[CORNER], "rate": row[everywhere]} for row in rows if row[everywhere] is not None]
        by_line = [
            row | {line: _("no") if row[everywhere] is None else _("yes") for line in lines if row[line] is None}
            for row in rows
            if any(row[line] is not None for line in lines)
        ]
        _add(desk, name, {"products": make_frame("products", shared), "rates": frame_of([CORNER, *lines], by_line)})


def usual_changeover_labels() -> dict[str, str]:
    return {"time": _("Usual changeover time (h)"), "cost": _("Usual changeover cost")}


def missing_changeovers(desk: Desk, key: str, *, asks_usual: bool = True) -> None:
    """A form for the pairs that no rule covers, if there are any."""
    if not (missing := [problem for problem in desk.reading.problems if isinstance(problem, MissingChangeover)]):
        return
    name = f"import-{key}-changeovers"
    given = ["from", "to"] + ["line"] * any(pair.line for pair in missing)
    needed = ["time"] * any(pair.needs_time for pair in missing) + ["cost"] * any(pair.needs_cost for pair in missing)
    pairs: list[Row] = [{"from": pair.source, "to": pair.target, "line": pair.line} for pair in missing]
    with st.container(border=True):
        st.warning(_("These changeovers are not given. Enter each, or a usual one for all that you leave empty."))
        with st.container(horizontal=True):
            labels = usual_changeover_labels()
            usual = {
                field: remembered(st.number_input, f"{name}-usual-{field}", labels[field], None, **USUAL_FIELD)
                for field in needed
                if asks_usual
            }
        rows = _filled_in(
            desk,
            name,
            frame_of(given + needed, pairs),
            given,
            lambda frame, **options: role_grid("changeovers", frame, dated=True, width=560, **options),
        )
        rows.insert(0, {"from": ANY, "to": ANY, **usual})
        filled = [row for row in rows if any(row.get(field) is not None for field in needed)]
        _add(desk, name, {"changeovers": make_frame("changeovers", filled)})


def _add(desk: Desk, name: str, tables: Frames) -> None:
    """What is wrong stays in the form, where it can be typed again."""
    if not st.button(_("Add to the book"), f"{name}-add", type="primary"):
        return
    if faults := desk.complete({key: frame for key, frame in tables.items() if len(frame)}):
        st.error(bullet_list([_in_form(fault, tables) for fault in faults]))
    else:
        forget(name)
        st.rerun()


def _in_form(fault: Problem, tables: Frames) -> str:
    """The fault, under the name of the form's row that holds the value which it quotes."""
    for row in (row for frame in tables.values() for row in records(frame)):
        names = [str(row[field]) for field in (CORNER, "product", "from", "to") if row.get(field)]
        if any(f"“{typed_text(cell)}”" in fault.cause for cell in row.values()):
            return f"{' → '.join(names)}: {fault.cause}"
    return fault.cause
