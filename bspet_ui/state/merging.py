"""Joining tables row by row: edits onto a fresh reading of the files or onto another tab's, and filled-in rows."""

from collections import Counter
from collections.abc import Hashable

import pandas as pd

from bspet_core.workbooks.schema import ROLES
from bspet_core.workbooks.writing.book_sheets import role_of

from .frames import Frames, Row, frame_of, records

# The columns that say which row is which. In other lists a changed row is simply another row.
_IDENTITY = {
    "orders": ["order", "step"],
    "products": ["product"],
    "lines": ["line"],
    "changeovers": ["from", "to", "line"],
    "tools": ["tool"],
    "settings": ["setting"],
}


def carry_edits(before: Frames, edited: Frames, after: Frames) -> tuple[Frames, int]:
    """`after`, changed as `before` was changed into `edited`; and the number of edited rows that it no longer has."""
    merged, lost = {key: frame for key, frame in after.items() if key in edited or key not in before}, 0
    for key, frame in edited.items():
        old = before.get(key, frame.iloc[:0, :0])
        if frame.equals(old):
            continue
        new = after.get(key, frame.iloc[:0])
        old_rows, edited_rows, rows = (_identified(key, table) for table in (old, frame, new))
        for identity in old_rows.keys() - edited_rows.keys():
            rows.pop(identity, None)
        for identity, row in edited_rows.items():
            changes = {name: cell for name, cell in row.items() if cell != old_rows.get(identity, {}).get(name)}
            if identity in rows or identity not in old_rows:
                rows[identity] = rows.get(identity, {}) | changes
            else:
                lost += bool(changes)
        removed = set(old.columns) - set(frame.columns)
        added = [name for name in frame.columns if name not in old.columns]
        columns = [name for name in dict.fromkeys([*new.columns, *added]) if name not in removed]
        merged[key] = frame_of(columns, rows.values())
    return merged, lost


def with_changes(
    key: str, current: pd.DataFrame, known: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame
) -> tuple[pd.DataFrame, bool]:
    """`current`, changed as an editor went from `before` to `after`; and whether any change had no place in it.

    `known` is what `current` was when the editor last saw it, and has the editor's row numbers.
    """
    rows, old_rows, places, lost = _numbered(current), _numbered(before), _places(key, known, current), False
    for number in old_rows.keys() - set(after.index):
        rows.pop(places.get(number, 0), None)
    added = []
    for number, row in _numbered(after).items():
        if number not in old_rows:
            added.append(row)
        elif changes := {name: cell for name, cell in row.items() if cell != old_rows[number][name]}:
            lost |= number not in places or not changes.keys() <= set(current.columns)
            rows.get(places.get(number, 0), {}).update(changes)
    return frame_of(current.columns, [*rows.values(), *added]), lost


def _numbered(frame: pd.DataFrame) -> dict[int, Row]:
    return dict(zip(frame.index, records(frame), strict=True))


def _places(key: str, old: pd.DataFrame, new: pd.DataFrame) -> dict[int, int]:
    """Each old row's number in the new table. One whose name has changed is known by its place and its other cells."""
    old_numbers, new_numbers = (dict(zip(_identified(key, each), each.index, strict=True)) for each in (old, new))
    places = {number: new_numbers[identity] for identity, number in old_numbers.items() if identity in new_numbers}
    old_rows, new_rows = _numbered(old), _numbered(new)
    for number in (old_rows.keys() - places.keys()) & (new_rows.keys() - set(places.values())):
        same = [cell == new_rows[number].get(name) for name, cell in old_rows[number].items() if cell is not None]
        if 2 * sum(same) >= len(same):
            places[number] = number
    return places


def with_rows(key: str, frame: pd.DataFrame | None, added: pd.DataFrame) -> pd.DataFrame:
    """Where the table has a row already, the added one fills it in."""
    if frame is None:
        return added
    rows = _identified(key, frame)
    for identity, row in _identified(key, added).items():
        rows[identity] = rows.get(identity, {}) | {name: cell for name, cell in row.items() if cell is not None}
    return frame_of(dict.fromkeys([*frame.columns, *added.columns]), rows.values())


def _identified(key: str, frame: pd.DataFrame) -> dict[Hashable, Row]:
    role = role_of(key)
    names = _IDENTITY.get(role, frame.columns) if ROLES[role].fields else frame.columns[:1]
    seen = Counter[Hashable]()
    rows: dict[Hashable, Row] = {}
    for row in records(frame):
        identity = tuple(row.get(name) for name in names)
        seen[identity] += 1
        rows[identity, seen[identity]] = row
    return rows
