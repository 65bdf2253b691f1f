"""One tab's editor of one table, and what its edits do to a book that another tab may have changed meanwhile."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from bspet_core.language import _
from bspet_core.workbooks.writing.book_rows import line_list

from .desk import Desk
from .frames import FIRST_ROW, Row, records
from .merging import with_changes
from .order_edits import UNSEEN
from .typed_numbers import as_numbers, as_texts

Typing = Mapping[str, Any]  # Streamlit's edited_rows, deleted_rows and added_rows since the editor began

_FILLED_IN = ("order", *UNSEEN)  # an order gets these without its editor having to show them


class GridEdits:
    """Streamlit reports all edits against the table that an editor was first given, so `base` stays put.

    `shown` is what the editor shows now, and `known` the book's table as this tab last saw it.
    """

    def __init__(self, desk: Desk, table: str, numeric: Collection[str], mark: str) -> None:
        desk.renumber(table)
        self.table, self.numeric, self.mark = table, numeric, mark
        self.base = self.shown = self.known = desk.table(table)
        self.texts = as_texts(self.base, mark)
        self.doubtful: list[str] = []
        self._is_spent = False

    def shows(self, desk: Desk) -> bool:
        """Whether the editor still shows the book's table. If not, it must begin again."""
        return not self._is_spent and desk.table(self.table).equals(self.known)

    def take(self, desk: Desk, typing: Typing) -> str:
        """Put the latest edit into the book. Returns what the planner must be told, if anything."""
        edited, self.doubtful = as_numbers(self._typed(typing), self.base, self.numeric, self.mark)
        if edited.equals(self.shown):
            return ""
        current, is_stale = desk.table(self.table), not self.shows(desk)
        self._is_spent = True  # until the edit is known to have gone in as it was typed
        if not is_stale:
            desk.edit(self.table, edited)
            self.shown, self.known = edited, desk.table(self.table)
            self._is_spent = _visible(self.known) != _visible(edited)
            return ""
        merged, lost = with_changes(self.table, current, self.known, self.shown, edited)
        desk.edit(self.table, merged)
        if lost:
            return _("What you edited had been removed in another tab, so that edit was not kept.")
        if records(current) == records(self.known):
            return ""
        return _("This table had been changed in another tab. It now shows those changes, and yours.")

    def _typed(self, typing: Typing) -> pd.DataFrame:
        rows = dict(enumerate(records(self.texts), FIRST_ROW))
        for position, cells in typing.get("edited_rows", {}).items():
            rows[FIRST_ROW + int(position)] |= _as_text(cells)
        for position in typing.get("deleted_rows", ()):
            del rows[FIRST_ROW + position]
        rows |= enumerate(map(_as_text, typing.get("added_rows", ())), FIRST_ROW + len(self.base))
        columns = list(self.base.columns)
        return pd.DataFrame([[row.get(name) for name in columns] for row in rows.values()], list(rows), columns, object)


def _as_text(cells: Mapping[str, Any]) -> Row:
    return {name: line_list(tuple(cell)) if isinstance(cell, list) else cell for name, cell in cells.items()}


def _visible(frame: pd.DataFrame) -> list[Row]:
    return records(frame.drop(columns=list(_FILLED_IN), errors="ignore"))
