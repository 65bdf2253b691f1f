"""What a column's values look like, whatever its header says."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, timedelta

from ...grid import Cell, Measure
from ...schema import MOMENTS, Kind
from .dates import date_readings, month_end, time_of_day, week_of, yearless_days
from .marks import is_cross, yes_or_no
from .moments import SERIAL_DAYS
from .numbers import clock_hours, number_readings, spelt_duration, split_unit
from .words import as_text

MOST = 0.7
_ENOUGH = 60  # values


def share(test: Callable[[Cell], object], cells: Sequence[Cell]) -> float:
    cells = [cell for cell in cells[:_ENOUGH] if cell != "-"]
    return sum(bool(test(cell)) for cell in cells) / len(cells) if cells else 0.0


def mostly(test: Callable[[Cell], object], cells: Sequence[Cell]) -> bool:
    return share(test, cells) >= MOST


def figures(cell: Cell) -> list[float]:
    """What the cell is worth under either decimal mark. Nothing, if it is no number."""
    if isinstance(cell, str):
        return list(number_readings(split_unit(cell)[0]).values())
    return [float(cell)] if isinstance(cell, int | float) and not isinstance(cell, bool) else []


def is_bare_number(cell: Cell) -> bool:
    """Dates, times and figures that carry their own unit need none from their column."""
    if isinstance(cell, str):
        return re.fullmatch(r"[\d\s']*([.,]\d{3})*[.,]?\d+\s*", cell) is not None
    return not (cell is None or isinstance(cell, date | time | timedelta | Measure))


def is_date(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(date_readings(cell) or week_of(cell))
    return isinstance(cell, date) and not is_clock(cell)


def is_period(cell: Cell) -> bool:
    return is_date(cell) or (isinstance(cell, str) and bool(month_end(cell) or yearless_days(cell)))


def may_be_date(cell: Cell) -> bool:
    return is_date(cell) or any(SERIAL_DAYS[0] < n < SERIAL_DAYS[1] or 2e7 < n < 2.1e7 for n in figures(cell))


def is_clock(cell: Cell) -> bool:
    """A time of day with no date."""
    if isinstance(cell, str):
        return bool(re.search(r"\d[:h]\d|\d\s?[ap]\.?\s?m", cell.lower())) and time_of_day(cell) is not None
    if isinstance(cell, timedelta):
        return timedelta(0) <= cell <= timedelta(days=1)
    if isinstance(cell, datetime):  # as old workbooks store one
        return cell.year < 1901
    return isinstance(cell, time) or (type(cell) is float and 0 < cell < 1)


def is_duration(cell: Cell) -> bool:
    if isinstance(cell, str) and (clock_hours(cell) is not None or spelt_duration(cell)):
        return True
    return isinstance(cell, time | timedelta) or bool(figures(cell))


def is_flag(cell: Cell) -> bool:
    return is_cross(cell) or yes_or_no(cell) is not None


def is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and not figures(cell) and not is_date(cell)


def mean_day(cells: Sequence[Cell]) -> float:
    """In days from a fixed one, or 0 with no dates."""
    days = [next(iter(date_readings(cell).values()), None) if isinstance(cell, str) else cell for cell in cells[:50]]
    ordinals = [day.toordinal() for day in days if isinstance(day, date)]
    return sum(ordinals) / len(ordinals) if ordinals else 0.0


def are_known(cells: Iterable[Cell], names: set[str]) -> bool:
    """Whether enough of the cells are among `names`, which are in lower case, for that to be no chance."""
    own = {as_text(cell).casefold() for cell in cells} if names else set()
    return len(own & names) >= max(1, min(len(own) / 2, 5))


def suits(kind: Kind, cells: Sequence[Cell]) -> bool:
    if kind in MOMENTS:
        return mostly(lambda cell: is_date(cell) or is_duration(cell), cells)
    if kind in (Kind.TEXT, Kind.COLOUR):
        return bool(cells) and not mostly(lambda cell: is_date(cell) and not figures(cell), cells)
    tests = {Kind.FLAG: is_flag, Kind.CLOCK: is_clock, Kind.DURATION: is_duration, Kind.SPEED: is_duration}
    return mostly(tests.get(kind, figures), cells)
