"""Editable grids for the book's sheets."""

from typing import Any

import streamlit as st

from bspet_core.language import _, current_language
from bspet_core.workbooks.schema import ROLES, Kind
from bspet_core.workbooks.writing.book_sheets import fields_of, headers_of
from bspet_core.workbooks.writing.export import sheet_advice

from ..state.desk import Desk
from ..state.frames import is_text, renumbered
from .widgets import safe

MOST_EDITABLE_CELLS = 300_000


def column_config(role: str, *, dated: bool) -> dict[str, Any]:
    columns = {}
    for field, header in zip(fields_of(role), headers_of(role, dated=dated), strict=True):
        if is_text(role, field, dated=dated):
            is_date = ROLES[role].fields[field].kind in (Kind.OPENING, Kind.DEADLINE)
            columns[field] = st.column_config.TextColumn(
                header, help=_("Such as 2026-03-02 or 2026-03-02 14:00") if is_date else None
            )
        else:
            columns[field] = st.column_config.NumberColumn(header, format="%.12g")
    return columns


def sheet_editor(desk: Desk, role: str) -> None:
    st.caption(safe(sheet_advice()[role]))
    if desk.frames[role].size > MOST_EDITABLE_CELLS:
        st.info(_("This table is too large to edit here. Download the book, and edit it in Excel."))
        return
    # The editor stores changes against the frame that it was first given, so that frame must stay put while it lives.
    key = f"editor-{role}-{desk.serial}-{current_language()}"
    if key not in st.session_state or f"base-{role}" not in st.session_state:
        st.session_state[f"base-{role}"] = desk.frames[role] = renumbered(desk.frames[role])
    columns = column_config(role, dated=desk.dated) | {
        "_index": st.column_config.NumberColumn(_("Row"), disabled=True, width=50)
    }
    edited = st.data_editor(
        st.session_state[f"base-{role}"],
        key=key,
        num_rows="dynamic",
        column_config=columns,
        hide_index=False,
        placeholder="",
    )
    if not edited.equals(desk.frames[role]):
        desk.edit(role, edited)
