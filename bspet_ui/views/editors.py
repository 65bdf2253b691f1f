"""Editable grids for the book's sheets."""

from collections.abc import Collection
from typing import Any

import pandas as pd
import streamlit as st

from bspet_core.language import _, current_language, listing
from bspet_core.workbooks.schema import ROLES, Kind
from bspet_core.workbooks.writing.book_sheets import fields_of, headers_of
from bspet_core.workbooks.writing.export import sheet_advice

from ..state.desk import Desk
from ..state.frames import is_text, renumbered
from ..state.typed_numbers import as_numbers, as_texts, decimal_mark
from .widgets import safe

MOST_EDITABLE_CELLS = 300_000


def number_column(label: str | None = None) -> Any:
    return st.column_config.TextColumn(label, alignment="right")


def column_config(role: str, *, dated: bool) -> dict[str, Any]:
    columns = {}
    for field, header in zip(fields_of(role), headers_of(role, dated=dated), strict=True):
        if is_text(role, field, dated=dated):
            is_date = ROLES[role].fields[field].kind in (Kind.OPENING, Kind.DEADLINE)
            columns[field] = st.column_config.TextColumn(
                header, help=_("Such as 2026-03-02 or 2026-03-02 14:00") if is_date else None
            )
        else:
            columns[field] = number_column(header)
    return columns


def grid(frame: pd.DataFrame, numeric: Collection[str], **options: Any) -> pd.DataFrame:
    """An editor whose `numeric` columns take either decimal mark. Whatever else is typed there comes back as text."""
    mark = decimal_mark(st.context.locale)
    edited = st.data_editor(as_texts(frame, numeric, mark), placeholder="", **options)
    typed = as_numbers(edited, frame, numeric, mark)
    if typed.doubtful:
        advice = _(
            "Check {numbers}. Here “{decimal}” marks decimals and “{group}” marks thousands, as in your browser's "
            "region.",
            numbers=listing(f"“{text}”" for text in typed.doubtful),
            decimal=mark,
            group="." if mark == "," else ",",
        )
        st.warning(safe(advice))
    return typed.frame


def role_grid(role: str, frame: pd.DataFrame, *, dated: bool, **options: Any) -> pd.DataFrame:
    """An editor for rows of one of the book's sheets."""
    if ROLES[role].fields:
        columns = column_config(role, dated=dated)
        numeric = [field for field in columns if not is_text(role, field, dated=dated)]
    else:  # a square table, with a column for each product
        numeric = list(frame.columns[1:])
        columns = {product: number_column() for product in numeric}
    columns["_index"] = st.column_config.NumberColumn(_("Row"), disabled=True, width=50)
    return grid(frame, numeric, column_config=columns, **options)


def sheet_editor(desk: Desk, role: str) -> None:
    st.caption(safe(sheet_advice()[role]))
    if desk.frames[role].size > MOST_EDITABLE_CELLS:
        st.info(_("This table is too large to edit here. Download the book, and edit it in Excel."))
        return
    # The editor stores changes against the frame that it was first given, so that frame must stay put while it lives.
    key = f"editor-{role}-{desk.serial}-{current_language()}"
    if key not in st.session_state or f"base-{role}" not in st.session_state:
        st.session_state[f"base-{role}"] = desk.frames[role] = renumbered(desk.frames[role])
    base = st.session_state[f"base-{role}"]
    edited = role_grid(role, base, dated=desk.dated, key=key, num_rows="dynamic", hide_index=False)
    if not edited.equals(desk.frames[role]):
        desk.edit(role, edited)
