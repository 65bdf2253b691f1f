"""What follows from an edit of the orders."""

import pandas as pd

from bspet_core.language import _
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.reading.building.demand import row_name
from bspet_core.workbooks.writing.book_rows import MARKS

from .frames import Frames, Row, frame_of, records

UNSEEN = (*MARKS, "reserved")  # the columns that the dashboard keeps for itself

_MARKED_BY = {"latest_end": "promised_by_hand", "pinned_start": "pinned_by_hand"}
_HOLDS = ("line", "frozen", "pinned_start")
# The same on every row of an order that has a row for each step.
_OF_THE_WHOLE_ORDER = (
    *("product", "quantity", "due", "customer", "release", "weight", "latest_end", "next_step", "note"),
    *("holding_cost", "tardiness_cost", "waiting_cost", "delivered", "reserved", "promised_by_hand"),
)


def with_orders(frames: Frames, edited: pd.DataFrame) -> Frames:
    """The tables once the orders have become `edited`.

    An order that the files did not list is marked as typed in, so that a replan does not take it for gone, and so is a
    promise or a pin. An order that is given a line, a pin or a frozen place is no longer held where the board put it.
    """
    before = {(row["order"], row["step"]): row for row in records(frames["orders"])}
    by_hand = {row["order"]: row["by_hand"] for row in before.values()}
    rows, held_anew = records(edited), set()
    names = {row["order"] for row in rows}
    for number, row in zip(edited.index, rows, strict=True):
        if _is_blank(row):
            row.update(dict.fromkeys(UNSEEN))
            continue
        row["order"] = row["order"] or _unused(row_name(int(number)), names)
        row["by_hand"] = by_hand.get(row["order"], _("yes"))
        old = before.get((row["order"], row["step"]), {})
        for name, mark in _MARKED_BY.items():
            is_typed = row[name] != old.get(name)
            row[mark] = old.get(mark) if not is_typed else None if row[name] is None else _("yes")
        if old and any(row[name] != old[name] for name in _HOLDS):
            held_anew.add(row["order"])
    _share_among_steps([row for row in rows if row["step"]], before)
    placements = [row for row in records(frames["placements"]) if _whole_name(row, names) not in held_anew]
    return frames | {
        "orders": frame_of(edited.columns, rows).set_axis(edited.index),
        "placements": frame_of(frames["placements"].columns, placements),
    }


def _share_among_steps(rows: list[Row], before: dict[tuple[Cell, Cell], Row]) -> None:
    """A new Due or Quantity on one step's row is the order's, and a new step takes the order's facts."""
    facts: dict[Cell, Row] = {}
    for row in rows:
        facts.setdefault(row["order"], {name: row[name] for name in _OF_THE_WHOLE_ORDER})
    for row in rows:
        old = before.get((row["order"], row["step"]), {})
        facts[row["order"]] |= {name: row[name] for name in _OF_THE_WHOLE_ORDER if row[name] != old.get(name)}
    for row in rows:
        row.update(facts[row["order"]])


def _is_blank(row: Row) -> bool:
    return all(cell is None for name, cell in row.items() if name not in UNSEEN)


def _unused(name: str, taken: set[Cell]) -> str:
    while name in taken:
        name += "'"
    return name


def _whole_name(placement: Row, orders: set[Cell]) -> str:
    name = str(placement["order"])
    return name if name in orders else name.rpartition("#")[0]
