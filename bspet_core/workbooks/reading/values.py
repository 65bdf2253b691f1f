"""Cells to typed values, a column at a time: a column has one decimal mark, one date order and one unit."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from ...language import _
from ...model.calendar import DAY, HOUR, Moment
from ..grid import EPOCH_1900, BrokenCell, Cell, from_serial
from ..schema import Kind
from .dates import date_readings, time_of_day
from .numbers import clock_hours, number_readings, split_period
from .options import ReadOptions
from .units import Unit
from .words import as_text

Value = TypeVar("Value")

LARGEST_NUMBER = 1e15
SERIAL_DAYS = (35_000, 73_051)  # as dates, the years 1995 to 2099
_ERROR_TEXT = re.compile(r"#(N/[AD]|N\.D\.|¡?(REF|VALUE|VALOR|DIV/0|NUM|NÚM|NULL|NULO)!|¿?(NAME|NOMBRE|NOME)\?|##+)")
_DASHES = {"-", "–", "—", "--"}


class Unreadable(Exception):
    """A cell holds nothing of its column's kind. The message says why."""


class Undecided(Exception):
    """A cell has two readings, and nothing says which. The argument names the option that would."""


@dataclass
class Context:
    """What reading a cell depends on, beyond its own column."""

    options: ReadOptions
    zone: str = ""
    day_hours: float = 24.0
    hints: dict[str, Counter[str]] = field(default_factory=dict)  # by file: cells that allow one convention only


@dataclass
class Column:
    """One column's reader. `convention` maps "decimal" and "date_order" to what its text cells were read with."""

    kind: Kind
    cells: list[Cell]
    context: Context
    file: str = ""
    epoch: datetime = EPOCH_1900
    unit: Unit | None = None
    dated: bool = False
    convention: dict[str, str] = field(default_factory=dict)
    saw_unplaced_zone: bool = False

    def __post_init__(self) -> None:
        texts = (
            {cell for cell in self.cells if isinstance(cell, str)}
            if self.kind not in (Kind.TEXT, Kind.CLOCK)
            else set()
        )
        self._dates = {text: date_readings(text) for text in texts} if self.is_moment else {}
        self._numbers = {text: number_readings(split_period(text)[0]) for text in texts if not self._dates.get(text)}
        conventions = [*map(list, self._numbers.values()), *map(list, self._dates.values())]
        self.evidence = Counter(possible[0] for possible in conventions if len(possible) == 1)
        self.context.hints.setdefault(self.file, Counter()).update(self.evidence)

    @property
    def is_moment(self) -> bool:
        return self.kind in (Kind.OPENING, Kind.DEADLINE)

    def count_dates(self) -> tuple[int, int, int]:
        """The counts of cells written as dates, of numbers that could be dates, and of other numbers."""
        written = serials = others = 0
        for cell in self.cells:
            numbers = (
                list(self._numbers.get(cell, {}).values())
                if isinstance(cell, str)
                else [cell]
                if isinstance(cell, int | float)
                else []
            )
            if (
                isinstance(cell, date)
                or (isinstance(cell, str) and self._dates[cell])
                or (numbers and numbers[0] > 19e6)
            ):
                written += 1
            elif numbers and not self.unit and SERIAL_DAYS[0] < numbers[0] < SERIAL_DAYS[1]:
                serials += 1
            elif numbers:
                others += 1
        return written, serials, others

    def read(self, cell: Cell) -> Any:
        """The cell's value: text, a number, hours, a moment or a time of day. None if it is blank."""
        if isinstance(cell, BrokenCell) and not cell.text:
            raise Unreadable(_("This formula has no saved value. Open the file in Excel and save it again."))
        if isinstance(cell, BrokenCell) or (isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell.strip())):
            raise Unreadable(_("The cell holds the error {text}.", text=cell))
        if self.kind is Kind.TEXT:
            return as_text(cell) or None
        if cell is None or (isinstance(cell, str) and cell.strip() in _DASHES):
            return None
        readers: dict[Kind, Callable[[Cell], Any]] = {
            Kind.CLOCK: self._time_of_day,
            Kind.NUMBER: self._amount,
            Kind.DURATION: self._duration,
            Kind.COST_RATE: self._cost_rate,
            Kind.SPEED: self._speed,
        }
        return readers.get(self.kind, self._moment)(cell)

    def _choose(self, option: str, rivals: tuple[str, str], readings: Mapping[str, Value], cell: Cell) -> Value:
        """The reading under the column's convention: by its own values, else as told, else by the rest of the file."""
        if len(readings) == 2 and readings[rivals[0]] == readings[rivals[1]]:
            return readings[rivals[0]]
        if option not in self.convention:
            own, hinted = (
                [rival for rival in rivals if counts[rival]]
                for counts in (self.evidence, self.context.hints[self.file])
            )
            told = getattr(self.context.options, option)
            if len(own) == 1 or (own and not told):
                self.convention[option] = max(own, key=lambda rival: self.evidence[rival])
            elif told or len(hinted) == 1:
                self.convention[option] = told or hinted[0]
            elif len(readings) == 1:
                return next(iter(readings.values()))
            else:
                raise Undecided(option)
        if self.convention[option] not in readings:
            raise Unreadable(_("“{text}” is not written like the rest of its column.", text=as_text(cell)))
        return readings[self.convention[option]]

    def _number(self, cell: Cell) -> float:
        if isinstance(cell, str):
            readings = self._numbers.get(cell) or number_readings(split_period(cell)[0])
            value = self._choose("decimal", ("point", "comma"), readings, cell) if readings else math.nan
        else:
            value = cell if isinstance(cell, int | float) and not isinstance(cell, bool) else math.nan
        if value != value:
            raise Unreadable(_("“{text}” is not a number.", text=as_text(cell)))
        if abs(value) > LARGEST_NUMBER:
            raise Unreadable(_("“{text}” is too large.", text=as_text(cell)))
        return float(value)

    def _amount(self, cell: Cell) -> float:
        if self.kind is not Kind.DURATION and isinstance(cell, str) and split_period(cell)[1]:
            raise Unreadable(_("“{text}” is not a number.", text=as_text(cell)))
        return _not_negative(self._number(cell), cell)

    def _period_hours(self, cell: Cell = None) -> float:
        own = split_period(cell)[1] if isinstance(cell, str) else None
        return (Unit(own) if own else self.unit or Unit()).hours(self.context.day_hours)

    def _duration(self, cell: Cell) -> float:
        if isinstance(cell, time):
            cell = datetime.combine(date.min, cell) - datetime.min
        if isinstance(cell, timedelta):
            return _not_negative(cell / HOUR, cell)
        if isinstance(cell, str) and (hours := clock_hours(cell)) is not None:
            return hours
        return self._amount(cell) * self._period_hours(cell)

    def _cost_rate(self, cell: Cell) -> float:
        return self._amount(cell) / self._period_hours()

    def _speed(self, cell: Cell) -> float | None:
        amount = self._amount(cell)
        if amount < 1 / LARGEST_NUMBER:  # as good as absent: an order that needs it says so
            return None
        return (
            1 / (amount * self._period_hours()) if self.unit and self.unit.per_unit else amount / self._period_hours()
        )

    def _time_of_day(self, cell: Cell) -> time:
        if isinstance(cell, datetime | time):
            return cell.time() if isinstance(cell, datetime) else cell
        if isinstance(cell, float) and 0 < cell < 24:
            cell = timedelta(days=cell) if cell < 1 else timedelta(hours=cell) if cell * 4 % 1 == 0 else None
        if isinstance(cell, timedelta) and timedelta(0) <= cell <= 2 * DAY:
            return (datetime.min + timedelta(seconds=round(cell.total_seconds()))).time()
        if (found := time_of_day(as_text(cell))) is None:
            raise Unreadable(_("“{text}” is not a time of day, such as 06:00.", text=as_text(cell)))
        return found

    def _moment(self, cell: Cell) -> Moment:
        readings = (self._dates.get(cell) or date_readings(cell)) if isinstance(cell, str) else {}
        if not self.dated:
            if readings or isinstance(cell, date):
                raise Unreadable(
                    _("This is a date, but the due times are numbers of hours. Use one or the other throughout.")
                )
            if isinstance(cell, timedelta | time) or (isinstance(cell, str) and clock_hours(cell) is not None):
                return self._duration(cell)
            if isinstance(cell, str) and not number_readings(split_period(cell)[0]):
                raise Unreadable(_("“{text}” is neither a date nor a number of hours.", text=as_text(cell)))
            return self._number(cell) * self._period_hours(cell)
        moment = self._choose("date_order", ("dmy", "mdy"), readings, cell) if readings else self._stored_date(cell)
        if not 1971 <= moment.year <= 2200:
            raise Unreadable(
                _("{text} is outside the planning horizon. It may stand for “no date”.", text=as_text(moment))
            )
        if moment.tzinfo and self.context.zone:
            return moment.astimezone(ZoneInfo(self.context.zone)).replace(tzinfo=None, microsecond=0)
        self.saw_unplaced_zone |= moment.tzinfo is not None
        if moment.time() == time(0) and self.kind is Kind.DEADLINE:
            moment += DAY
        return (moment + timedelta(milliseconds=500)).replace(tzinfo=None, microsecond=0)

    def _stored_date(self, cell: Cell) -> datetime:
        found = cell
        if isinstance(cell, timedelta):
            found = from_serial(cell / DAY, self.epoch)
        elif isinstance(cell, int | float) or (isinstance(cell, str) and number_readings(cell)):
            # Of a text's two readings, at most one can be a day of this century.
            numbers = number_readings(cell).values() if isinstance(cell, str) else [cell]
            serial = next((number for number in numbers if SERIAL_DAYS[0] < number < 3e6), None)
            found = from_serial(serial, self.epoch) if serial else date_readings(as_text(cell)).get("dmy")
        if not isinstance(found, date):
            raise Unreadable(_("“{text}” is not a date, such as 2026-03-02 or 2026-03-02 14:00.", text=as_text(cell)))
        return found if isinstance(found, datetime) else datetime.combine(found, time(0))


def _not_negative(value: float, cell: Cell) -> float:
    if value < 0:
        raise Unreadable(_("{text} is negative.", text=as_text(cell)))
    return value
