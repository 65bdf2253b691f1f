"""Editable grids for the book's tables."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from bspet_core.language import _, current_language, listing
from bspet_core.workbooks.writing.book_sheets import role_of

from ..state.desk import Desk
from ..state.frames import column_titles, is_text
from ..state.grid_edits import GridEdits
from ..state.name_lists import NameList, listed_lines, name_label, name_lists
from ..state.table_problems import UNNUMBERED
from ..state.typed_numbers import as_numbers, as_texts, decimal_mark
from .columns import column_help, has_further_columns, shown_columns
from .edits import on_edit
from .widgets import remembered, safe

MOST_EDITABLE_CELLS = 600_000


@dataclass
class _Editor:
    """What an editor was begun with. Were any of it to change, Streamlit would forget the edits."""

    number: int
    edits: GridEdits
    look: tuple[object, ...]
    columns: list[str]
    lists: dict[str, NameList]

    @property
    def key(self) -> str:
        return f"editor-{self.edits.table}-{self.number}"

    def offers(self, columns: list[str], lists: Mapping[str, NameList]) -> bool:
        return set(columns) <= set(self.columns) and all(
            set(lists[field].names) <= set(own.names) for field, own in self.lists.items()
        )


def sheet_editor(desk: Desk, table: str, advice: str = "") -> None:
    """Rows can be added and deleted."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        # On the left, since the grid's own toolbar floats over the right.
        show_all = has_further_columns(table) and remembered(st.toggle, f"all-columns-{table}", _("All columns"), False)
        st.caption(safe(advice))
    editor(desk, table, show_all=show_all, num_rows="dynamic")
    if desk.frames[table].empty:
        st.caption(_("Click the blank row to add one."))


def editor(desk: Desk, table: str, *, show_all: bool = False, **options: Any) -> None:
    """Each edit goes into the book at once. `options` are those of `st.data_editor`."""
    if desk.table(table).size > MOST_EDITABLE_CELLS:
        st.info(_("This table is too large to edit here. Download the book, and edit it in Excel."))
        return
    state = _editor_of(desk, table, show_all=show_all)
    edits, is_new = state.edits, state.key not in st.session_state
    take = on_edit(lambda current: edits.take(current, st.session_state[state.key]))
    st.data_editor(
        _with_lists(edits.texts, state.lists),
        key=state.key,
        on_change=take,
        column_config=_column_config(table, edits.base, state.lists, dated=desk.dated),
        column_order=state.columns,
        hide_index=table in UNNUMBERED,
        placeholder="",
        **options,
    )
    # After a restart, the browser sends what was typed meanwhile, but no callback is there to run.
    if is_new and any(st.session_state[state.key].values()):
        take()
        st.rerun()
    _warn_of_doubtful_numbers(edits.doubtful, edits.mark)


def is_new_row(table: str, row: int) -> bool:
    """Whether this tab's editor shows the row with no number, as it does those added since it began."""
    state: _Editor | None = st.session_state.get(f"editor-of-{table}")
    return state is not None and state.key in st.session_state and row not in state.edits.base.index


def _editor_of(desk: Desk, table: str, *, show_all: bool) -> _Editor:
    """The one that this tab has open, unless it no longer shows all that it should."""
    old: _Editor | None = st.session_state.get(f"editor-of-{table}")
    look = (show_all, desk.dated, desk.features, current_language())
    columns, lists = shown_columns(desk, table, show_all=show_all), name_lists(desk.frames, table)
    is_open = old is not None and old.key in st.session_state and old.look == look
    if old and is_open and old.offers(columns, lists) and old.edits.shows(desk):
        return old
    numeric = _numeric(table, desk.table(table), dated=desk.dated)
    edits = GridEdits(desk, table, numeric, decimal_mark(st.context.locale))
    st.session_state[f"editor-of-{table}"] = new = _Editor(old.number + 1 if old else 0, edits, look, columns, lists)
    return new


def _with_lists(texts: pd.DataFrame, lists: Mapping[str, NameList]) -> pd.DataFrame:
    """A cell that may name several lines is given to the grid as a list."""
    for field, (names, several) in lists.items():
        if several:
            split = {cell: listed_lines(cell, names) for cell in texts[field].dropna().unique()}
            cells = pd.Series([split.get(cell, []) for cell in texts[field]], texts.index, object)
            texts = texts.assign(**{field: cells})
    return texts


def _numeric(table: str, frame: pd.DataFrame, *, dated: bool) -> list[str]:
    return [name for name in frame.columns if not is_text(role_of(table), name, dated=dated)]


def _column_config(table: str, frame: pd.DataFrame, lists: Mapping[str, NameList], *, dated: bool) -> dict[str, Any]:
    columns: dict[str, Any] = {"_index": st.column_config.NumberColumn(_("Row"), disabled=True, width=50)}
    numeric = _numeric(table, frame, dated=dated)
    for name, title in column_titles(table, frame, dated=dated).items():
        advice = column_help(role_of(table), name, is_number=name in numeric)
        names, several = lists.get(name, (None, False))
        if names is None:
            columns[name] = (number_column if name in numeric else st.column_config.TextColumn)(title, help=advice)
        elif several:
            width = 170 if table == "routes" else None  # an empty one would be too narrow for the lines picked in it
            columns[name] = st.column_config.MultiselectColumn(title, width=width, help=advice, options=names)
        else:
            columns[name] = st.column_config.SelectboxColumn(title, help=advice, options=names, format_func=name_label)
    return columns


def number_column(label: str | None = None, **options: Any) -> Any:
    return st.column_config.TextColumn(label, alignment="right", **options)


def grid(frame: pd.DataFrame, numeric: Collection[str], **options: Any) -> pd.DataFrame:
    """A form whose `numeric` columns take either decimal mark. Whatever else is typed there comes back as text."""
    mark = decimal_mark(st.context.locale)
    typed = as_numbers(st.data_editor(as_texts(frame, mark), placeholder="", **options), frame, numeric, mark)
    _warn_of_doubtful_numbers(typed.doubtful, mark)
    return typed.frame


def role_grid(table: str, frame: pd.DataFrame, *, dated: bool, **options: Any) -> pd.DataFrame:
    """A form with columns of one of the book's tables."""
    columns = _column_config(table, frame, {}, dated=dated)
    return grid(frame, _numeric(table, frame, dated=dated), column_config=columns, **options)


def _warn_of_doubtful_numbers(texts: list[str], mark: str) -> None:
    if texts:
        advice = _(
            "Check {numbers}. Here “{decimal}” marks decimals and “{group}” marks thousands, as in your browser's "
            "region.",
            numbers=listing(f"“{text}”" for text in texts),
            decimal=mark,
            group="." if mark == "," else ",",
        )
        st.warning(safe(advice))
