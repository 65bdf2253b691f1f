"""The usual changeover: the rule from any product to any other, on every line."""

from bspet_core.model.changeovers import ANY
from bspet_core.workbooks.grid import Cell

from .frames import CORNER, Frames, Row, make_frame, records

_SQUARES = {"time": "setup_times", "cost": "setup_costs"}


def usual_changeover(frames: Frames, field: str) -> Cell:
    """Its `time` or its `cost`."""
    table, column, row = _place(frames, field)
    return None if row is None else records(frames[table].loc[[row]])[0][column]


def with_usual_changeover(frames: Frames, field: str, value: float | None) -> Frames:
    table, column, row = _place(frames, field)
    frame = frames[table].copy()
    if row is None:
        added: list[Row] = [] if value is None else [{"from": ANY, "to": ANY, field: value}]
        return frames | {table: make_frame(table, [*added, *records(frame)])}
    frame.loc[row, column] = value
    is_void = table == "changeovers" and frame.loc[row, ["time", "cost", "allowed"]].isna().all()
    return frames | {table: frame.drop(row) if is_void else frame}


def _place(frames: Frames, field: str) -> tuple[str, str, int | None]:
    """The table, column and row that hold the rule. A square has it only if it came with it."""
    square = frames.get(_SQUARES[field])
    if square is not None and ANY in square and len(rows := square.index[square[CORNER] == ANY]):
        return _SQUARES[field], ANY, rows[0]
    rules = frames["changeovers"]
    rows = rules.index[(rules["from"] == ANY) & (rules["to"] == ANY) & rules["line"].isna()]
    return "changeovers", field, rows[0] if len(rows) else None
