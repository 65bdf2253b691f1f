"""What each line does on each day: the one model behind the run sheet, its printable page and the export's Gantt."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from itertools import accumulate
from typing import Any, NamedTuple

from ...model.calendar import SAME_TIME, Downtime, Moment
from ...model.demand import finished_units, shown_quantities
from ...model.plan import Plan
from ...model.schedule import Schedule, Step
from ...model.tasks import Task
from .work_periods import Period, work_periods


class Piece(NamedTuple):
    """A changeover or a step, or the part of one that is done without a pause. A numeric book has no `period`."""

    step: Step
    is_setup: bool
    start: Moment
    end: Moment
    period: Period | None
    quantity: float  # made in this part
    step_quantity: float  # made in all the step's parts
    continues: bool


class Stop(NamedTuple):
    """Downtime within one day's shifts. `until` is when all of it is over."""

    start: datetime
    end: datetime
    reason: str
    until: datetime


class DayPage(NamedTuple):
    """A numeric book has no days, so each line has one page."""

    line: str
    day: date | None
    pieces: list[Piece]
    stops: list[Stop]


def day_pages(plan: Plan, day: date | None = None) -> list[DayPage]:
    """A page for each day and line that has work or loses a whole shift, by day; only those of `day` if it is given."""
    quantities, pages = shown_quantities(plan), list[DayPage]()
    for schedule in plan.schedules:
        pages += _pages_of(schedule, quantities, _stopped_periods(plan, schedule), day)
    return sorted(pages, key=lambda page: page.day or date.min)


def work_days(plan: Plan) -> list[date]:
    """The days that have a page. A night shift belongs to the day on which it starts."""
    return sorted({period.day for period in _printed_periods(plan)})


def today(plan: Plan) -> date | None:
    """The day of the shift that is running now or is next, else the plan's last day. None if no day has work."""
    now, periods = plan.book.calendar.now(), list(_printed_periods(plan))
    to_come = [period.day for period in periods if period.closes > now or period.day == now.date()]
    return min(to_come) if to_come else max((period.day for period in periods), default=None)


def _stopped_periods(plan: Plan, schedule: Schedule) -> list[Period]:
    """The shifts that one stop takes whole, or from the plan's start on, until the plan's last end."""
    start, stops = plan.book.start, schedule.line.calendar.downtime
    if start is None or not (stops and plan.steps):
        return []
    end: Any = max(line.steps[-1].end for line in plan.schedules if line.steps)
    return [
        period
        for period in work_periods(schedule.line.calendar, start.date(), end.date())
        if start < period.closes and period.opens < end
        if any(stop.start <= max(period.opens, start) and period.closes <= stop.end for stop in stops)
    ]


def _printed_periods(plan: Plan) -> Iterator[Period]:
    for schedule in plan.schedules:
        yield from _stopped_periods(plan, schedule)
        shifts = _Shifts(schedule)
        for position in range(len(schedule.ends)):
            for _is_setup, since, until in _stretches(schedule, position):
                yield from (period for period, _first, _last in shifts.cut(since, until) if period)


def _stretches(schedule: Schedule, position: int) -> Iterator[tuple[bool, float, float]]:
    """Any changeover, and then the order: whether it is the changeover, and its first and last working hour."""
    start = float(schedule.starts[position])
    if schedule.setup_hours[position] > 0:
        yield True, float(schedule.setup_starts[position]), start
    yield False, start, float(schedule.ends[position])


class _Shifts:
    """A line's periods on its axis of working hours. Shifts that overlap hand over when the earlier one closes."""

    def __init__(self, schedule: Schedule) -> None:
        start, clock = schedule.costing.book.start, schedule.line.clock
        self.periods: list[Period] = []
        if start is not None and len(schedule.ends):
            end: Any = clock.moment(float(schedule.ends[-1]))
            self.periods = work_periods(schedule.line.calendar, start.date(), end.date())
        self._reached = list(accumulate((clock.hours(period.closes) for period in self.periods), max, initial=0.0))

    def cut(self, since: float, until: float) -> Iterator[tuple[Period | None, float, float]]:
        """Each period in which some of this work is done, with the working hours between which it is."""
        if not self.periods:
            yield None, since, until
            return
        first = min(bisect_right(self._reached, since + SAME_TIME), len(self.periods)) - 1
        for at in range(first, len(self.periods)):
            begins, ends = max(since, self._reached[at]), min(until, self._reached[at + 1])
            if ends - begins > SAME_TIME or until - since <= SAME_TIME:
                yield self.periods[at], begins, ends
            if self._reached[at + 1] >= until - SAME_TIME:
                break


def _pages_of(
    schedule: Schedule, quantities: dict[str, float], stopped: list[Period], only: date | None
) -> Iterator[DayPage]:
    shifts = _Shifts(schedule)
    pieces: dict[date | None, list[Piece]] = defaultdict(list, {period.day: [] for period in stopped})
    for position, step in enumerate(schedule.steps):
        for piece in _pieces_of(schedule, position, shifts, quantities[step.name]):
            pieces[piece.period.day if piece.period else None].append(piece)
    periods: dict[date | None, list[Period]] = defaultdict(list)
    for period in sorted({*shifts.periods, *stopped}):
        periods[period.day].append(period)
    for day, listed in pieces.items():
        if only in (None, day):
            stops = stops_within(schedule.line.calendar.downtime, periods[day])
            yield DayPage(schedule.line.name, day, listed, stops)


def _pieces_of(schedule: Schedule, position: int, shifts: _Shifts, printed: float) -> Iterator[Piece]:
    step, clock = schedule.steps[position], schedule.line.clock
    for is_setup, since, until in _stretches(schedule, position):
        parts = [
            (period, *piece)
            for period, first, last in shifts.cut(since, until)
            for piece in (clock.pieces(first, last) if last - first > SAME_TIME else [(clock.moment(first),) * 2])
        ]
        made = 0.0
        for number, (period, opens, closes) in enumerate(parts, 1):
            before, made, continues = made, printed, number < len(parts)
            if continues:
                made = min(_finished(step.task, (clock.hours(closes) - since) / (until - since)), printed)
            quantity = 0.0 if is_setup else round(made - before, 6)
            yield Piece(step, is_setup, opens, closes, period, quantity, round(printed, 6), continues)


def _finished(task: Task, share: float) -> float:
    """The units that are finished once this share of the task is done, counted as a replan counts them."""
    if task.order.quantity == 1:
        return 0.0
    return round(finished_units(task.order, task.head_start + share * (task.quantity - task.head_start)), 2)


def stops_within(downtime: tuple[Downtime, ...], periods: list[Period]) -> list[Stop]:
    if not periods:
        return []
    opens, closes = periods[0].opens, max(period.closes for period in periods)
    return [
        Stop(max(stop.start, opens), min(stop.end, closes), stop.reason, stop.end)
        for stop in downtime
        if stop.start < closes and stop.end > opens
    ]
