"""A book as editable DataFrames, and those as grids for the reader.

A frame's index is its rows' numbers, and its cells are text, floats or None. A list's columns are its fields. A cross
table's are CORNER, and then the products or lines along its top.
"""

from collections.abc import Iterable
from datetime import date, datetime, time

import pandas as pd

from bspet_core.language import _, in_every_language
from bspet_core.model.book import OrderBook
from bspet_core.workbooks.grid import Cell, Grid
from bspet_core.workbooks.schema import CALENDARS, MOMENTS, ROLES, SETTINGS, Kind
from bspet_core.workbooks.writing.book_sheets import book_sheets, canonical, fields_of, header_of, line_of, role_of

FIRST_ROW = 2  # below the header, as in Excel
CORNER = " "  # no product or line has this name
Frames = dict[str, pd.DataFrame]  # by the keys of `book_sheets`
Row = dict[str, Cell]

_WORDS = (Kind.TEXT, Kind.CLOCK, Kind.FLAG, Kind.COLOUR)


def is_text(role: str, field: str, *, dated: bool) -> bool:
    """Dates are edited as text, so that any spelling can be typed or pasted."""
    if not ROLES[role].fields:
        return field == CORNER
    kind = ROLES[role].fields[field].kind
    return kind in _WORDS or (kind in MOMENTS and (dated or role in CALENDARS))


def typed_text(cell: Cell) -> str | None:
    if isinstance(cell, datetime | time):
        shown = cell.isoformat(timespec="seconds" if cell.second else "minutes")
        return shown.replace("T", " ").removesuffix(" 00:00")
    if isinstance(cell, float):
        return f"{cell:e}" if f"{cell:g}"[-4:-3] == "." else f"{cell:.15g}"  # 1.250 would read as a thousand too
    return None if cell in (None, "") else cell.isoformat() if isinstance(cell, date) else str(cell)


def _held(cell: Cell) -> Cell:
    return float(cell) if isinstance(cell, int | float) else typed_text(cell)


def frame_of(columns: Iterable[str], rows: Iterable[Row]) -> pd.DataFrame:
    names = list(columns)
    return renumbered(pd.DataFrame([[_held(row.get(name)) for name in names] for row in rows], None, names, object))


def make_frame(role: str, rows: Iterable[Row]) -> pd.DataFrame:
    return frame_of(fields_of(role), rows)


def records(frame: pd.DataFrame) -> list[Row]:
    names = list(frame.columns)
    return [dict(zip(names, row, strict=True)) for row in frame.to_numpy(object).tolist()]


def renumbered(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(frame)))


def book_frames(book: OrderBook) -> Frames:
    frames = {}
    for key, sheet in book_sheets(book, complete=True).items():
        columns = fields_of(key) if ROLES[role_of(key)].fields else [CORNER, *sheet.headers[1:]]
        frames[key] = frame_of(columns, (dict(zip(columns, row, strict=True)) for row in sheet.rows))
    return frames


def with_every_column(frames: Frames) -> Frames:
    """Frames that an earlier version stored lack the lists and columns that came later."""
    lists = {role: frames.get(role, make_frame(role, [])) for role, spec in ROLES.items() if spec.fields}
    return frames | {role: make_frame(role, records(frame)).set_axis(frame.index) for role, frame in lists.items()}


def setting_cell(frames: Frames, name: str) -> Cell:
    """The value as it stands under Settings, whichever language its row was written in."""
    labels = in_every_language(SETTINGS[name])
    return next((row["value"] for row in records(frames["settings"]) if row["setting"] in labels), None)


def title_of(key: str) -> str:
    return f"{_(ROLES[role_of(key)].title)} {line_of(key)}".rstrip()


def column_titles(key: str, frame: pd.DataFrame, *, dated: bool) -> dict[str, str]:
    if ROLES[role_of(key)].fields:
        return {field: header_of(key, field, dated=dated) for field in frame.columns}
    corner = _("Product") if key == "rates" else f"{_('From')} / {_('To')}"
    if line_of(key):
        corner = f"{_('Line')}: {line_of(key)}"
    return {name: corner if name == CORNER else name for name in frame.columns}


def frame_grid(key: str, frame: pd.DataFrame, *, dated: bool) -> Grid:
    grid = Grid.of(title_of(key), [[*column_titles(key, frame, dated=dated).values()]])
    grid.canonical = canonical(key, dated=dated)
    for number, row in zip(frame.index, frame.to_numpy(object).tolist(), strict=True):
        grid.add_row(int(number), row)
    return grid
