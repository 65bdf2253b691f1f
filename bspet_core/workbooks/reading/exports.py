"""What an exported plan's Schedule sheet says about the plan."""

from collections.abc import Iterator
from datetime import date, datetime, time

from ...model.calendar import Moment
from ...model.tasks import task_name
from ..grid import Cell, Grid, cell_at
from .cells.words import as_text, header_key
from .vocabulary import REPORT_NAMES

_HEADERS = (("order", "pedido", "orden"), ("line", "linea"), ("end", "fin"), ("step", "paso"))


def is_a_plan(grids: list[Grid]) -> bool:
    """Whether they are an export, which may have nothing left to make."""
    reports = {REPORT_NAMES.get(header_key(grid.name)) for grid in grids}
    return {"schedule", "summary"} <= reports


def running_order(grids: list[Grid]) -> dict[str, list[str]]:
    """Order names under each line's name, which is empty for a single unnamed line."""
    running: dict[str, list[str]] = {}
    for order, line, _end in _steps(grids):
        running.setdefault(line, []).append(order)
    return running


def planned_ends(grids: list[Grid]) -> dict[str, Moment]:
    ends: dict[str, Moment] = {}
    for order, _line, end in _steps(grids):
        if isinstance(end, date):
            ends[order] = end if isinstance(end, datetime) else datetime.combine(end, time(0))
        elif isinstance(end, int | float):
            ends[order] = float(end)
    return ends


def _steps(grids: list[Grid]) -> Iterator[tuple[str, str, Cell]]:
    for grid in grids:
        if REPORT_NAMES.get(header_key(grid.name)) != "schedule":
            continue
        rows = iter(grid.rows.values())
        for _depth, header in zip(range(10), rows, strict=False):  # a warning may stand above it
            order, line, end, step = (_column(header, keys) for keys in _HEADERS)
            if order is not None:
                for row in rows:
                    line_cell, end_cell, step_cell = (
                        None if at is None else cell_at(row, at) for at in (line, end, step)
                    )
                    yield task_name(as_text(cell_at(row, order)), as_text(step_cell)), as_text(line_cell), end_cell
                return


def _column(header: list[Cell], keys: tuple[str, ...]) -> int | None:
    return next((at for at, cell in enumerate(header) if header_key(as_text(cell)) in keys), None)
