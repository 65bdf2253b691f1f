"""The parts of a desk as JSON: uploaded grids, and frames that may hold anything that was typed."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import Any

import pandas as pd

from bspet_core.storage.documents import Document
from bspet_core.workbooks.grid import BrokenCell, Cell, Grid, Measure

from .frames import Frames

_MAKERS: dict[str, Callable[..., Cell]] = {
    "datetime": datetime.fromisoformat,
    "date": date.fromisoformat,
    "time": time.fromisoformat,
    "timedelta": timedelta,
    "broken": BrokenCell,
    "measure": Measure,
}


def _stored(cell: Cell) -> Any:
    """What JSON has no type for becomes a list: a key of _MAKERS, and its arguments."""
    match cell:
        case Measure():
            return ["measure", float(cell), cell.unit]
        case str() | int() | float() | None:
            return cell
        case datetime():
            return ["datetime", cell.isoformat()]
        case date():
            return ["date", cell.isoformat()]
        case time():
            return ["time", cell.isoformat()]
        case timedelta():
            return ["timedelta", cell.days, cell.seconds, cell.microseconds]
        case BrokenCell():
            return ["broken", cell.text]


def _cell(stored: Any) -> Cell:
    cell: Cell = _MAKERS[stored[0]](*stored[1:]) if isinstance(stored, list) else stored
    return cell


def grid_document(grid: Grid) -> Document:
    rows = [[number, *map(_stored, row)] for number, row in grid.rows.items()]
    return vars(grid) | {"rows": rows, "epoch": grid.epoch.isoformat()}


def grid_from(document: Document) -> Grid:
    rows = {number: [_cell(stored) for stored in row] for number, *row in document["rows"]}
    facts: Document = document | {"rows": rows, "epoch": datetime.fromisoformat(document["epoch"])}
    return Grid(**facts)


def frames_document(frames: Frames | None) -> Document | None:
    return None if frames is None else {key: frame.to_dict("split") for key, frame in frames.items()}


def frames_from(document: Document | None) -> Frames | None:
    return None if document is None else {key: pd.DataFrame(**parts, dtype=object) for key, parts in document.items()}
