"""What each line does on each day: the one model behind the run sheet, its printable page and the export's Gantt."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import accumulate
from typing import Any, NamedTuple

from ...model.calendar import SAME_TIME, Downtime, Moment
from ...model.plan import Plan
from ...model.schedule import Schedule, Step
from .work_periods import Period, work_periods

WHOLE = 1e-6  # a quantity this near a whole number is one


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


class DayPage(NamedTuple):
    """A numeric book has no days, so each line has one page. `stops` are the downtime within the day's shifts."""

    line: str
    day: date | None
    pieces: list[Piece]
    stops: list[Downtime]


def day_pages(plan: Plan, day: date | None = None) -> list[DayPage]:
    """A page for each day and line that has work, by day; only those of `day` if it is given."""
    portions = _portions(plan)
    pages = [page for schedule in plan.schedules for page in _pages_of(schedule, portions, day)]
    return sorted(pages, key=lambda page: page.day or date.min)


def work_days(plan: Plan) -> list[date]:
    """The days that have a page. A night shift belongs to the day on which it starts."""
    return sorted({period.day for period in _busy_periods(plan)})


def today(plan: Plan) -> date | None:
    """The day of the shift that is running now or is next, else the plan's last day. None if no day has work."""
    now, periods = plan.book.calendar.now(), list(_busy_periods(plan))
    to_come = [period.day for period in periods if period.closes > now or period.day == now.date()]
    return min(to_come) if to_come else max((period.day for period in periods), default=None)


def _busy_periods(plan: Plan) -> Iterator[Period]:
    for schedule in plan.schedules:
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


class _Portion(NamedTuple):
    """A step's share of its order: it brings the units made from `before` to `after`, out of `total`."""

    before: float
    after: float
    total: float

    def made_by(self, share: float) -> float:
        """The order's units finished when this share of the step is done. Their differences add up to the order."""
        made = self.before + share * (self.after - self.before)
        if abs(self.total - round(self.total)) < WHOLE:
            return float(math.floor(made + WHOLE))
        return self.total if made > self.total - WHOLE else min(round(made, 2), self.total)


def _portions(plan: Plan) -> dict[str, _Portion]:
    """By task name. At each step, an order's batches add up to what has yet to pass it."""
    batches = defaultdict(list)
    for task in plan.costing.tasks:
        batches[task.order.name, task.step].append(task)
    portions: dict[str, _Portion] = {}
    for tasks in batches.values():
        made = list(accumulate((task.quantity for task in tasks), initial=0.0))
        portions |= {task.name: _Portion(made[at], made[at + 1], made[-1]) for at, task in enumerate(tasks)}
    return portions


def _pages_of(schedule: Schedule, portions: dict[str, _Portion], only: date | None) -> Iterator[DayPage]:
    shifts = _Shifts(schedule)
    pieces: dict[date | None, list[Piece]] = defaultdict(list)
    for position, step in enumerate(schedule.steps):
        for piece in _pieces_of(schedule, position, shifts, portions[step.name]):
            pieces[piece.period.day if piece.period else None].append(piece)
    periods: dict[date | None, list[Period]] = defaultdict(list)
    for period in shifts.periods:
        periods[period.day].append(period)
    for day, listed in pieces.items():
        if only in (None, day):
            stops = stops_within(schedule.line.calendar.downtime, periods[day])
            yield DayPage(schedule.line.name, day, listed, stops)


def _pieces_of(schedule: Schedule, position: int, shifts: _Shifts, portion: _Portion) -> Iterator[Piece]:
    step, clock = schedule.steps[position], schedule.line.clock
    whole = round(portion.made_by(1.0) - portion.made_by(0.0), 6)
    for is_setup, since, until in _stretches(schedule, position):
        parts = [
            (period, *piece)
            for period, first, last in shifts.cut(since, until)
            for piece in (clock.pieces(first, last) if last - first > SAME_TIME else [(clock.moment(first),) * 2])
        ]
        made = portion.made_by(0.0)
        for number, (period, opens, closes) in enumerate(parts, 1):
            continues = number < len(parts)
            share = (clock.hours(closes) - since) / (until - since) if continues else 1.0
            before, made = made, portion.made_by(share)
            quantity = 0.0 if is_setup else round(made - before, 6)
            yield Piece(step, is_setup, opens, closes, period, quantity, whole, continues)


def stops_within(downtime: tuple[Downtime, ...], periods: list[Period]) -> list[Downtime]:
    if not periods:
        return []
    opens, closes = periods[0].opens, max(period.closes for period in periods)
    return [
        Downtime(max(stop.start, opens), min(stop.end, closes), stop.reason)
        for stop in downtime
        if stop.start < closes and stop.end > opens
    ]
