"""Times of day, weeks and dates in cells, where no convention is needed to read them."""

import re
from calendar import monthrange
from datetime import date, datetime, time, timedelta

from ....language import _
from ....model.calendar import DAY
from ...grid import Cell, from_serial
from .context import Unreadable
from .dates import date_readings, monday_of, month_end, time_of_day, week_of
from .numbers import number_readings
from .units import CLOCK_HOURS, DECIMAL_HOURS, WEEK_NUMBER, WHOLE_MONTH, WHOLE_WEEK, Unit
from .words import as_text

SERIAL_DAYS = (35_000, 73_051)  # as dates, the years 1995 to 2099


def stored_time(cell: Cell, unit: Unit) -> time:
    if unit.period in (CLOCK_HOURS, DECIMAL_HOURS) and re.fullmatch(r"\d\d?[.,]\d+", as_text(cell)):
        hours = float(as_text(cell).replace(",", "."))
        cell = f"{hours:.2f}" if unit.period == CLOCK_HOURS else timedelta(hours=hours)
    if isinstance(cell, datetime | time):
        return cell.time() if isinstance(cell, datetime) else cell
    if isinstance(cell, float) and 0 < cell < 24:
        cell = timedelta(days=cell) if cell < 1 else timedelta(hours=cell) if cell * 4 % 1 == 0 else None
    if isinstance(cell, timedelta) and timedelta(0) <= cell <= 2 * DAY:
        return (datetime.min + timedelta(seconds=round(cell.total_seconds()))).time()
    if (found := time_of_day(as_text(cell))) is None:
        raise Unreadable(_("“{text}” is not a time of day, such as 06:00.", text=as_text(cell)))
    return found


def stored_period(cell: Cell, unit: Unit, today: date, *, ending: bool) -> datetime | None:
    """The first day of a week or a month that opens something, and the last day of one that closes it."""
    text = as_text(cell)
    week = week_of(text) if isinstance(cell, str) else None
    if not week and unit.period == WEEK_NUMBER and re.fullmatch(r"(20\d\d\D?)?\d\d?", text):
        week = (int(text[:4]), int(text[4:].lstrip("-./ "))) if len(text) > 4 else (None, int(text))
    day = monday + ending * 6 * DAY if week and (monday := monday_of(*week, today)) else None
    if unit.period == WHOLE_MONTH and re.fullmatch(r"\d{6}", text):
        text = f"{text[:4]}-{text[4:]}"
    if not day and not number_readings(text) and (day := month_end(text)):
        day = day if ending else day.replace(day=1)
    return datetime.combine(day, time(0)) if day else None


def end_of_period(moment: datetime, unit: Unit) -> datetime:
    """The last day of the week or month that a date stands for."""
    days = {WHOLE_WEEK: 6, WHOLE_MONTH: monthrange(moment.year, moment.month)[1] - moment.day}
    return moment + days.get(unit.period, 0) * DAY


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
