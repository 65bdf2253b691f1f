"""What follows from an edit of the orders."""

import pandas as pd

from bspet_core.language import _
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.reading.building.demand import row_name

from .frames import Frames, Row, frame_of, records

_HOLDS = ("line", "frozen", "pinned_start")


def with_orders(frames: Frames, edited: pd.DataFrame) -> Frames:
    """The tables that change when the orders become `edited`.

    An order that the files did not list is marked as typed in, so that a replan does not take it for gone. One that is
    given a line, a pin or a frozen place here is no longer held where it was put on the board.
    """
    before = {row["order"]: row for row in records(frames["orders"])}
    rows, held_anew = records(edited), set()
    names = {row["order"] for row in rows}
    for number, row in zip(edited.index, rows, strict=True):
        if not _is_blank(row):
            # With no name, a new row would be read as a further line of the order above.
            row["order"] = row["order"] or _unused(row_name(int(number)), names)
            old = before.get(row["order"])
            row["by_hand"] = old["by_hand"] if old else _("yes")
            if old and any(row[name] != old[name] for name in _HOLDS):
                held_anew.add(row["order"])
        else:
            row["by_hand"] = None
    placements = [row for row in records(frames["placements"]) if _whole_name(row, names) not in held_anew]
    return {
        "orders": frame_of(edited.columns, rows).set_axis(edited.index),
        "placements": frame_of(frames["placements"].columns, placements),
    }


def _is_blank(row: Row) -> bool:
    return all(cell is None for name, cell in row.items() if name != "by_hand")


def _unused(name: str, taken: set[Cell]) -> str:
    while name in taken:
        name += "'"
    return name


def _whole_name(placement: Row, orders: set[Cell]) -> str:
    name = str(placement["order"])
    return name if name in orders else name.rpartition("#")[0]
