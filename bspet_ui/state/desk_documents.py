"""The parts of a desk as JSON: uploaded grids, and frames that may hold anything that was typed."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import Any

import pandas as pd

from bspet_core.language import in_every_language
from bspet_core.storage.database import NewerFormatError
from bspet_core.storage.documents import Document
from bspet_core.storage.store import FORMAT as BOOK_FORMAT
from bspet_core.workbooks.grid import BrokenCell, Canonical, Cell, Grid, Measure
from bspet_core.workbooks.schema import ROLES, SQUARES
from bspet_core.workbooks.writing.book_sheets import fields_of

from .frames import Frames, with_every_column

FORMAT = 2

_MAKERS: dict[str, Callable[..., Cell]] = {
    "datetime": datetime.fromisoformat,
    "date": date.fromisoformat,
    "time": time.fromisoformat,
    "timedelta": timedelta,
    "broken": BrokenCell,
    "measure": Measure,
}


def upgraded(document: Document) -> Document:
    """A desk's document in today's format. Format 1 had no number."""
    if "format" not in document:
        document = document | {
            "format": 2,
            "book_format": 2,
            "features": [],
            "takes_advice": False,
            "may_be_empty": False,
        }
        document["grids"] = [grid | {"canonical": _canonical_in_format_1(grid)} for grid in document["grids"]]
    if document["format"] > FORMAT or document["book_format"] > BOOK_FORMAT:
        raise NewerFormatError
    return document


def _canonical_in_format_1(grid: Document) -> Document | None:
    """A plant's tables were known only by their titles. Their columns were the first of today's."""
    for role, spec in ROLES.items() if grid["fallback"] else ():
        titles = in_every_language(spec.title)
        if grid["name"] in titles or (role in SQUARES and grid["name"].startswith(tuple(titles))):
            _number, *headers = grid["rows"][0]
            line = headers[0].partition(": ")[2] if role in SQUARES else ""
            return {"role": role, "fields": fields_of(role)[: len(headers)], "line": line, "dated": True}
    return None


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
    kind = grid.canonical
    return {
        "name": grid.name,
        "file": grid.file,
        "rows": [[number, *map(_stored, row)] for number, row in grid.rows.items()],
        "label": grid.label,
        "epoch": grid.epoch.isoformat(),
        "hidden": grid.hidden,
        "hidden_rows": grid.hidden_rows,
        "fallback": grid.fallback,
        "cell_count": grid.cell_count,
        "canonical": kind and {"role": kind.role, "fields": list(kind.fields), "line": kind.line, "dated": kind.dated},
    }


def grid_from(document: Document) -> Grid:
    kind = document["canonical"]
    return Grid(
        name=document["name"],
        file=document["file"],
        rows={number: [_cell(stored) for stored in row] for number, *row in document["rows"]},
        label=document["label"],
        epoch=datetime.fromisoformat(document["epoch"]),
        hidden=document["hidden"],
        hidden_rows=document["hidden_rows"],
        fallback=document["fallback"],
        cell_count=document["cell_count"],
        canonical=kind and Canonical(kind["role"], tuple(kind["fields"]), kind["line"], kind["dated"]),
    )


def frames_document(frames: Frames | None) -> Document | None:
    return None if frames is None else {key: frame.to_dict("split") for key, frame in frames.items()}


def frames_from(document: Document | None) -> Frames | None:
    if not document:
        return document
    return with_every_column({key: pd.DataFrame(**parts, dtype=object) for key, parts in document.items()})
