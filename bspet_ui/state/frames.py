"""A book as editable DataFrames, and those as grids for the reader. A frame's index is its rows' numbers."""

from datetime import date, datetime, time

import pandas as pd

from bspet_core.language import _
from bspet_core.model.book import OrderBook
from bspet_core.workbooks.formats.frames import frame_rows
from bspet_core.workbooks.grid import Cell, Grid
from bspet_core.workbooks.reading.demand import row_name
from bspet_core.workbooks.schema import ROLES, Kind
from bspet_core.workbooks.writing.book_sheets import book_sheets, fields_of, headers_of

FIRST_ROW = 2  # below the header, as in Excel
Frames = dict[str, pd.DataFrame]


def is_text(role: str, field: str, *, dated: bool) -> bool:
    """Dates are edited as text, so that any spelling can be typed or pasted."""
    kind = ROLES[role].fields[field].kind
    return kind in (Kind.TEXT, Kind.CLOCK) or (kind in (Kind.OPENING, Kind.DEADLINE) and (dated or role == "downtime"))


def typed_text(cell: Cell) -> str | None:
    if isinstance(cell, datetime | time):
        shown = cell.isoformat(timespec="seconds" if cell.second else "minutes")
        return shown.replace("T", " ").removesuffix(" 00:00")
    if isinstance(cell, float):
        return f"{cell:e}" if f"{cell:g}"[-4:-3] == "." else f"{cell:.15g}"  # 1.250 would read as a thousand too
    return None if cell in (None, "") else cell.isoformat() if isinstance(cell, date) else str(cell)


def make_frame(role: str, rows: list[list[Cell]], *, dated: bool) -> pd.DataFrame:
    columns = {
        field: pd.Series([typed_text(row[at]) for row in rows], dtype="string")
        if is_text(role, field, dated=dated)
        else pd.Series([row[at] for row in rows], dtype=float)
        for at, field in enumerate(fields_of(role))
    }
    return renumbered(pd.DataFrame(columns))


def renumbered(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(frame)))


def book_frames(book: OrderBook) -> Frames:
    frames = {}
    for role, sheet in book_sheets(book).items():
        if ROLES[role].fields:
            frames[role] = make_frame(role, sheet.rows, dated=book.dated)
        else:
            frames[role] = renumbered(
                pd.DataFrame(sheet.rows, columns=sheet.headers).astype(dict.fromkeys(sheet.headers[1:], float))
            )
    return frames


def frame_grid(role: str, frame: pd.DataFrame, *, dated: bool) -> Grid:
    grid = Grid.of(_(ROLES[role].title), [[*(headers_of(role, dated=dated) if ROLES[role].fields else frame.columns)]])
    for number, row in zip(frame.index, frame_rows(frame), strict=True):
        if role == "orders" and not row[0] and any(cell not in (None, "") for cell in row):
            row[0] = row_name(int(number))  # a new row is a new order, not a further line of the one above
        grid.add_row(int(number), row)
    return grid
