"""Editable grids for the book's sheets."""

from collections.abc import Callable, Collection
from typing import Any

import pandas as pd
import streamlit as st

from bspet_core.language import _, current_language, listing
from bspet_core.workbooks.schema import MOMENTS, ROLES
from bspet_core.workbooks.writing.book_sheets import role_of

from ..state.desk import Desk
from ..state.frames import column_titles, is_text, renumbered
from ..state.line_edits import line_names
from ..state.typed_numbers import as_numbers, as_texts, decimal_mark
from .widgets import remembered, safe

MOST_EDITABLE_CELLS = 450_000

# Shown once the book uses them, or when the planner asks for all columns.
_FURTHER_COLUMNS = {
    "orders": (
        "release",
        "latest_end",
        "pinned_start",
        "made",
        "frozen",
        "weight",
        "setup_time",
        "holding_cost",
        "tardiness_cost",
    ),
    "products": ("max_batch", "line", "colour"),
}
_RARE_COLUMNS = {"changeovers": ("allowed",), "forecast": ("frozen",)}  # shown only once the book uses them


def number_column(label: str | None = None, **options: Any) -> Any:
    return st.column_config.TextColumn(label, alignment="right", **options)


def grid(frame: pd.DataFrame, numeric: Collection[str], **options: Any) -> pd.DataFrame:
    """An editor whose `numeric` columns take either decimal mark. Whatever else is typed there comes back as text."""
    mark = decimal_mark(st.context.locale)
    edited = st.data_editor(as_texts(frame, mark), placeholder="", **options)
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


def role_grid(table: str, frame: pd.DataFrame, *, dated: bool, **options: Any) -> pd.DataFrame:
    """An editor for rows of one of the book's tables."""
    role, columns = role_of(table), {"_index": st.column_config.NumberColumn(_("Row"), disabled=True, width=50)}
    numeric = [name for name in frame.columns if not is_text(role, name, dated=dated)]
    for name, title in column_titles(table, frame, dated=dated).items():
        column = number_column if name in numeric else st.column_config.TextColumn
        columns[name] = column(title, help=_column_help(role, name, is_number=name in numeric))
    return grid(frame, numeric, column_config=columns, **options)


def _column_help(role: str, name: str, *, is_number: bool) -> str | None:
    if name not in ROLES[role].fields:
        return None
    advice = {
        "release": _("When its material is there. It starts no earlier."),
        "latest_end": _("A promise: no plan ends it later, whatever that costs."),
        "pinned_start": _("It starts exactly then, on its one line."),
        "made": _("The quantity that is finished, though perhaps not shipped."),
        "frozen": _("1, 2, 3 run first on their line, in that order."),
        "weight": _("Multiplies its tardiness cost."),
        "max_batch": _("A larger order is made in equal batches."),
        "efficiency": _("Such as 85%. Empty is 100%."),
        "running_cost": _("Per hour of processing."),
        "line": _("Empty for any line, or one line, or several such as L1, L2.") if role != "lines" else "",
    }.get(name, "")
    if ROLES[role].fields[name].kind in MOMENTS and not is_number:
        advice += " " + _("Such as 2026-03-02 or 2026-03-02 14:00")
    return advice.strip() or None


def sheet_editor(desk: Desk, table: str, advice: str = "", *, refresh: object = "") -> None:
    """Rows can be added and deleted. The editor starts afresh when `refresh` changes."""
    frame, further = desk.frames[table], _FURTHER_COLUMNS.get(table, ())
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        # On the left, since the grid's own toolbar floats over the right.
        show_all = bool(further) and remembered(st.toggle, f"all-columns-{table}", _("All columns"), False)
        st.caption(safe(advice))

    def shown(base: pd.DataFrame) -> list[str]:
        optional = _RARE_COLUMNS.get(table, () if show_all else further)
        hidden = {name for name in optional if base[name].isna().all()}
        if ROLES[role_of(table)].fields:
            hidden |= {"by_hand"} if line_names(desk.frames) else {"by_hand", "line"}
        return [name for name in base.columns if name not in hidden]

    options = {"num_rows": "dynamic", "hide_index": False}
    if (edited := editor(desk, table, frame, f"{show_all}{refresh}", shown, **options)) is not None:
        desk.edit(table, edited)
    if desk.frames[table].empty:
        st.caption(_("Click the blank row to add one."))


def editor(
    desk: Desk,
    table: str,
    frame: pd.DataFrame,
    variant: str = "",
    shown: Callable[[pd.DataFrame], list[str]] | None = None,
    **options: Any,
) -> pd.DataFrame | None:
    """The table as edited, just after the planner has changed it, and otherwise None."""
    if frame.size > MOST_EDITABLE_CELLS:
        st.info(_("This table is too large to edit here. Download the book, and edit it in Excel."))
        return None
    # Streamlit stores changes against the frame that an editor was first given, so that one must stay put.
    key, state = f"editor-{table}-{desk.serial}-{variant}-{current_language()}", st.session_state
    if key not in state or f"frames-{table}" not in state:
        desk.renumber(table)
        state[f"frames-{table}"] = (renumbered(frame),) * 2
    base, latest = state[f"frames-{table}"]
    edited = role_grid(table, base, dated=desk.dated, key=key, column_order=shown(base) if shown else None, **options)
    state[f"frames-{table}"] = (base, edited)
    return None if edited.to_numpy().tolist() == latest.to_numpy().tolist() else edited
