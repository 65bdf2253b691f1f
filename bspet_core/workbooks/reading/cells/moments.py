"""Times of day, weeks and dates in cells, where no convention is needed to read them."""

import re
from datetime import date, datetime, time, timedelta

from ....language import _
from ....model.calendar import DAY
from ...grid import Cell, from_serial
from .context import Unreadable
from .dates import date_readings, monday_of, time_of_day, week_of
from .numbers import number_readings
from .units import WEEK_NUMBER, Unit
from .words import as_text

SERIAL_DAYS = (35_000, 73_051)  # as dates, the years 1995 to 2099


def stored_time(cell: Cell) -> time:
    if isinstance(cell, datetime | time):
        return cell.time() if isinstance(cell, datetime) else cell
    if isinstance(cell, float) and 0 < cell < 24:
        cell = timedelta(days=cell) if cell < 1 else timedelta(hours=cell) if cell * 4 % 1 == 0 else None
    if isinstance(cell, timedelta) and timedelta(0) <= cell <= 2 * DAY:
        return (datetime.min + timedelta(seconds=round(cell.total_seconds()))).time()
    if (found := time_of_day(as_text(cell))) is None:
        raise Unreadable(_("“{text}” is not a time of day, such as 06:00.", text=as_text(cell)))
    return found


def stored_week(cell: Cell, unit: Unit, today: date, *, ending: bool) -> datetime | None:
    """The Monday of a week that opens something, and the Sunday of one that closes it."""
    week = week_of(cell) if isinstance(cell, str) else None
    if not week and unit.period == WEEK_NUMBER and re.fullmatch(r"(20\d\d\D?)?\d\d?", text := as_text(cell)):
        week = (int(text[:4]), int(text[4:].lstrip("-./ "))) if len(text) > 4 else (None, int(text))
    if not week or not (monday := monday_of(*week, today)):
        return None
    return datetime.combine(monday + 6 * DAY if ending else monday, time(0))


def stored_date(cell: Cell, epoch: datetime) -> datetime:
    found = cell
    if isinstance(cell, timedelta):
        found = from_serial(cell / DAY, epoch)
    elif isinstance(cell, int | float) or (isinstance(cell, str) and number_readings(cell)):
        # Of a text's two readings, at most one can be a day of this century.
        numbers = number_readings(cell).values() if isinstance(cell, str) else [cell]
        serial = next((number for number in numbers if SERIAL_DAYS[0] < number < 3e6), None)
        found = from_serial(serial, epoch) if serial else date_readings(as_text(cell)).get("dmy")
    if not isinstance(found, date):
        raise Unreadable(_("“{text}” is not a date, such as 2026-03-02 or 2026-03-02 14:00.", text=as_text(cell)))
    return found if isinstance(found, datetime) else datetime.combine(found, time(0))
