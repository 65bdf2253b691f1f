"""Cells to typed values, a column at a time: a column has one decimal mark, one date order and one unit."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from ....language import _
from ....model.calendar import DAY, HOUR, Moment
from ....model.changeovers import FORBIDDEN
from ...grid import EPOCH_1900, BrokenCell, Cell, Measure
from ...schema import MOMENTS, Field, Kind
from .context import Context, Undecided, Unreadable
from .dates import date_readings, month_end, week_of, yearless_days, yearless_readings
from .grammar import told_unit, unit_in
from .marks import colour_code, forbids, is_cross, yes_or_no
from .moments import SERIAL_DAYS, end_of_period, stored_date, stored_period, stored_time
from .numbers import clock_hours, number_readings, spelt_duration, split_unit
from .units import UNIT_CHOICES, WEEK_NUMBER, WHOLE_MONTH, Unit, UnknownUnit
from .words import as_text

Value = TypeVar("Value")

LARGEST_NUMBER = 1e15
LARGEST_SHARE = 2.0  # a larger number is a percentage
_ERROR_TEXT = re.compile(r"#(N/[AD]|N\.D\.|¡?(REF|VALUE|VALOR|DIV/0|NUM|NÚM|NULL|NULO)!|¿?(NAME|NOMBRE|NOME)\?|##+)")
_DASHES = {"-", "–", "—", "--"}
_ANY_FIELD = Field("", Kind.TEXT)
_WORDS = (Kind.TEXT, Kind.CLOCK, Kind.FLAG, Kind.COLOUR)


@dataclass
class Column:
    """One column's reader. `convention` maps "decimal" and "date_order" to what its text cells were read with."""

    kind: Kind
    cells: list[Cell]
    context: Context
    file: str = ""
    epoch: datetime = EPOCH_1900
    unit: Unit = field(default_factory=Unit)
    is_unit_told: bool = False
    spec: Field = _ANY_FIELD
    dated: bool = False
    convention: dict[str, str] = field(default_factory=dict)
    saw_unplaced_zone: bool = False

    def __post_init__(self) -> None:
        self.is_filled = any(cell is not None for cell in self.cells)
        texts = set() if self.kind in _WORDS else {cell for cell in self.cells if isinstance(cell, str)}
        self._dates = {text: date_readings(text) for text in texts} if self.is_moment else {}
        parts = {text: split_unit(text) for text in texts if not self._dates.get(text)}
        self._numbers = {text: number_readings(number) for text, (number, _unit) in parts.items()}
        self._units = {text: unit for text, (_number, unit) in parts.items() if unit and self._numbers[text]}
        self.has_own_units = self.kind in UNIT_CHOICES and (bool(self._units) or Measure in set(map(type, self.cells)))
        conventions = [*map(list, self._numbers.values()), *map(list, self._dates.values())]
        self.evidence = Counter(possible[0] for possible in conventions if len(possible) == 1)
        self.context.hints.setdefault(self.file, Counter()).update(self.evidence)

    @property
    def is_moment(self) -> bool:
        return self.kind in MOMENTS

    def count_dates(self) -> tuple[int, int, int]:
        """The counts of cells written as dates, of numbers that could be dates, and of other numbers."""
        written = serials = others = 0
        for cell in self.cells:
            numbers = [cell] if isinstance(cell, int | float) else []
            if isinstance(cell, str) and not self._dates[cell]:
                numbers = list(self._numbers[cell].values())
            if (
                isinstance(cell, date)
                or (
                    isinstance(cell, str)
                    and not numbers
                    and (self._dates[cell] or week_of(cell) or month_end(cell) or yearless_days(cell))
                )
                or (numbers and (numbers[0] > 19e6 or self.unit.period in (WEEK_NUMBER, WHOLE_MONTH)))
            ):
                written += 1
            elif numbers and not self.unit.period and SERIAL_DAYS[0] < numbers[0] < SERIAL_DAYS[1]:
                serials += 1
            elif numbers:
                others += 1
        return written, serials, others

    def unit_of(self, cell: Cell, general: Unit) -> Unit:
        """With what the cell itself says of its unit, in its text or its number format."""
        if not self.has_own_units:
            return general
        is_formatted = isinstance(cell, Measure) and not self.is_unit_told
        text = cell.unit if isinstance(cell, Measure) and is_formatted else self._units.get(cell, "")  # type: ignore[arg-type]
        try:
            return told_unit(text, self.kind).over(general) if text else general
        except UnknownUnit:
            if is_formatted:
                raise Undecided("units") from None
            raise Unreadable(_("The unit of “{text}” is not understood.", text=as_text(cell))) from None

    def read(self, cell: Cell, unit: Unit | None = None) -> Any:
        """The cell's value: text, a number, hours, a moment or a time of day. None if it is blank."""
        if cell is None:
            return None
        if isinstance(cell, BrokenCell) and not cell.text:
            raise Unreadable(_("This formula has no saved value. Open the file in Excel and save it again."))
        if isinstance(cell, BrokenCell) or (isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell.strip())):
            raise Unreadable(_("The cell holds the error {text}.", text=cell))
        if self.kind is Kind.TEXT:
            return as_text(cell) or None
        if isinstance(cell, str) and cell.strip() in _DASHES:
            return None
        if self.spec.may_forbid and forbids(cell):
            return FORBIDDEN
        return _READERS[self.kind](self, cell, unit or self.unit)

    def _choose(self, option: str, rivals: tuple[str, str], readings: Mapping[str, Value], cell: Cell) -> Value:
        """The reading under the column's convention: by its own values, else as told, else by the rest of the file."""
        if len(readings) == 2 and readings[rivals[0]] == readings[rivals[1]]:
            return readings[rivals[0]]
        if option not in self.convention:
            own, hinted = (
                [rival for rival in rivals if counts[rival]]
                for counts in (self.evidence, self.context.hints[self.file])
            )
            told = self.context.told.get(option)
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
            readings = self._numbers.get(cell) or number_readings(split_unit(cell)[0])
            value = self._choose("decimal", ("point", "comma"), readings, cell) if readings else math.nan
        else:
            value = cell if isinstance(cell, int | float) and not isinstance(cell, bool) else math.nan
        if value != value:
            raise Unreadable(_("“{text}” is not a number.", text=as_text(cell)))
        if abs(value) > LARGEST_NUMBER:
            raise Unreadable(_("“{text}” is too large.", text=as_text(cell)))
        return float(value)

    def amount(self, cell: Cell, _unit: Unit | None = None) -> float:
        if self.kind is Kind.NUMBER and cell in self._units:
            raise Unreadable(_("“{text}” is not a number.", text=as_text(cell)))
        return self._number(cell) if self.spec.may_be_negative else _not_negative(self._number(cell), cell)

    def _quantity(self, cell: Cell, _unit: Unit) -> float:
        if isinstance(cell, str) and cell in self._units and not unit_in(self._units[cell], self.kind).counted:
            raise Unreadable(_("“{text}” is not a number.", text=as_text(cell)))
        return self.amount(cell)

    def _hours_in(self, unit: Unit) -> float:
        if self.spec.is_clock_time:
            return unit.hours(24.0, 168.0)
        return unit.hours(self.context.day_hours, self.context.week_hours) if unit.period else 1.0

    def _duration(self, cell: Cell, unit: Unit) -> float:
        if isinstance(cell, time):
            cell = datetime.combine(date.min, cell) - datetime.min
        if isinstance(cell, timedelta):
            return _not_negative(cell / HOUR, cell)
        if isinstance(cell, str) and not self._numbers.get(cell):
            if (hours := clock_hours(cell)) is not None:
                return hours * self._hours_in(Unit(unit.clock_period))
            if parts := spelt_duration(cell):
                return sum(number * self._hours_in(Unit(period)) for number, period in parts)
        return self.amount(cell) * self._hours_in(unit)

    def _cost_rate(self, cell: Cell, unit: Unit) -> float:
        return self.amount(cell) / self._hours_in(unit)

    def _speed(self, cell: Cell, unit: Unit) -> float | None:
        amount = self._duration(cell, unit) if unit.per_unit else self.amount(cell)
        if amount < 1 / LARGEST_NUMBER:  # as good as absent: an order that needs it says so
            return None
        return 1 / amount if unit.per_unit else amount / self._hours_in(unit)

    def _share(self, cell: Cell, _unit: Unit) -> float:
        amount = self.amount(cell)
        return amount / 100 if amount > LARGEST_SHARE or "%" in as_text(cell) else amount

    def _flag(self, cell: Cell, _unit: Unit) -> bool:
        if (answer := is_cross(cell) or yes_or_no(cell)) is None:
            raise Unreadable(_("“{text}” is neither yes nor no.", text=as_text(cell)))
        return answer

    def _colour(self, cell: Cell, _unit: Unit) -> str | None:
        return colour_code(cell)

    def _moment(self, cell: Cell, unit: Unit) -> Moment:
        readings = (self._dates.get(cell) or date_readings(cell)) if isinstance(cell, str) else {}
        if not self.dated:
            if readings or isinstance(cell, date):
                raise Unreadable(
                    _("This is a date, but the due times are numbers of hours. Use one or the other throughout.")
                )
            if isinstance(cell, timedelta | time) or (isinstance(cell, str) and clock_hours(cell) is not None):
                return self._duration(cell, unit)
            if isinstance(cell, str) and not number_readings(split_unit(cell)[0]):
                raise Unreadable(_("“{text}” is neither a date nor a number of hours.", text=as_text(cell)))
            return self._number(cell) * self._hours_in(unit)
        ending, today = self.kind is Kind.DEADLINE, self.context.today
        period = None if readings or isinstance(cell, date) else stored_period(cell, unit, today, ending=ending)
        if not (readings or period) and isinstance(cell, str):
            readings = yearless_readings(cell, today)
        moment = (
            self._choose("date_order", ("dmy", "mdy"), readings, cell)
            if readings
            else period or stored_date(cell, self.epoch)
        )
        if not 1971 <= moment.year <= 2200:
            raise Unreadable(
                _("{text} is outside the planning horizon. It may stand for “no date”.", text=as_text(moment))
            )
        if unit.period and ending and not period:
            moment = end_of_period(moment, unit)
        if moment.tzinfo and self.context.zone:
            return moment.astimezone(ZoneInfo(self.context.zone)).replace(tzinfo=None, microsecond=0)
        self.saw_unplaced_zone |= moment.tzinfo is not None
        if moment.time() == time(0) and self.kind is Kind.DEADLINE:
            moment += DAY
        return (moment + timedelta(milliseconds=500)).replace(tzinfo=None, microsecond=0)


_READERS: dict[Kind, Callable[[Column, Cell, Unit], Any]] = {
    Kind.NUMBER: Column.amount,
    Kind.QUANTITY: Column._quantity,
    Kind.SHARE: Column._share,
    Kind.FLAG: Column._flag,
    Kind.COLOUR: Column._colour,
    Kind.DURATION: Column._duration,
    Kind.COST_RATE: Column._cost_rate,
    Kind.SPEED: Column._speed,
    Kind.CLOCK: lambda _column, cell, unit: stored_time(cell, unit),
    Kind.OPENING: Column._moment,
    Kind.DEADLINE: Column._moment,
}


def _not_negative(value: float, cell: Cell) -> float:
    if value < 0:
        raise Unreadable(_("{text} is negative.", text=as_text(cell)))
    return value
