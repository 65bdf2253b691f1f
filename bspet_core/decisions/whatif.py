"""Plans under other costs, aims or working time, compared in physical terms and at the book's true costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, time
from itertools import product
from typing import Any, NamedTuple

from ..errors import InputError
from ..language import _
from ..model.book import OrderBook
from ..model.calendar import DAY, Downtime, Moment, Overtime, Shift
from ..model.costing import Costing, cost_book
from ..model.plan import Plan
from ..model.plant import Line
from ..planning import check_settings, solve, with_settings
from ..pool import Batch, run_all
from ..solver.search import Stop

SAFETY_TIMES_TRIED = 6


class ExtraShift(NamedTuple):
    """Overtime on these weekdays (0 is Monday) from the plan's start through `last_day`. `line` is None for all."""

    line: str | None
    weekdays: tuple[int, ...]
    opens: time
    closes: time
    last_day: date

    def added_to(self, book: OrderBook) -> OrderBook:
        assert book.start is not None
        first_day = book.start.date()
        days = (first_day + offset * DAY for offset in range((self.last_day - first_day).days + 1))
        shift = Shift(0, self.opens, self.closes)
        extra = tuple(Overtime(*shift.on(day)) for day in days if day.weekday() in self.weekdays)
        if self.line is None:
            return replace(book, calendar=replace(book.calendar, overtime=book.calendar.overtime + extra))
        line = _line(book, self.line)
        return _with_line(book, replace(line, overtime=line.overtime + extra))


class Outage(NamedTuple):
    """A line out of service. A numeric book has no calendar, so there it lasts from the start."""

    line: str
    since: Moment
    until: Moment

    def added_to(self, book: OrderBook) -> OrderBook:
        since: Any = self.since
        until: Any = self.until
        if until <= since:
            raise InputError(_("To must be after From."))
        line = _line(book, self.line)
        if not book.dated:
            return _with_line(book, replace(line, available_from=max(until, line.available_from or 0.0)))
        stop = Downtime(since, until, _("Out of service"))
        if not book.lines:
            return replace(book, calendar=replace(book.calendar, downtime=(*book.calendar.downtime, stop)))
        return _with_line(book, replace(line, downtime=(*line.downtime, stop)))


def _line(book: OrderBook, name: str) -> Line:
    return next(line for line in book.all_lines if line.name == name)


def _with_line(book: OrderBook, changed: Line) -> OrderBook:
    if not changed.name:  # what the workbook says of a line, it says under the line's name
        return replace(book, lines=(replace(changed, name=_("Line")),))
    return replace(book, lines=tuple(changed if line.name == changed.name else line for line in book.lines))


@dataclass(frozen=True)
class Supposition:
    """What is tried; None leaves a thing as the book has it.

    The two ratios only steer the search. The rest changes the book, and so stays if the plan is adopted.
    """

    tardiness_ratio: float | None = None
    setup_ratio: float | None = None
    goal: str | None = None
    safety_time: float | None = None
    extra_shift: ExtraShift | None = None
    outage: Outage | None = None

    def changed(self, book: OrderBook) -> OrderBook:
        if self.extra_shift:
            book = self.extra_shift.added_to(book)
        if self.outage:
            book = self.outage.added_to(book)
        return with_settings(book, goal=self.goal, safety_time=self.safety_time)


@dataclass(frozen=True)
class Scenario:
    """`plan` costs `scenario_cost` at the ratios supposed. It keeps those times, and is priced at the true costs."""

    supposed: Supposition
    scenario_cost: float
    plan: Plan

    @property
    def tardiness_ratio(self) -> float:
        return self.supposed.tardiness_ratio or 0.0

    @property
    def setup_ratio(self) -> float:
        return self.supposed.setup_ratio or 0.0

    @property
    def point(self) -> tuple[float, int]:
        """Late hours and changeovers: its place on the trade-off map."""
        return round(self.plan.figures.late_hours, 6), self.plan.figures.changeovers


def what_if(book: OrderBook, supposed: Supposition, **settings: Any) -> Scenario:
    """Optimise as supposed. `settings` are those of `solve`."""
    book = supposed.changed(book)
    given = {"tardiness_ratio": supposed.tardiness_ratio, "setup_ratio": supposed.setup_ratio}
    ratios = {name: ratio for name, ratio in given.items() if ratio is not None}
    found = solve(book, **ratios, **settings)  # type: ignore[arg-type]
    if not ratios:
        return Scenario(supposed, found.total_cost, found)
    run = replace(found.run.unproven(), parameters=found.run.parameters | ratios)
    return Scenario(supposed, found.total_cost, replace(found.priced_by(cost_book(book)), run=run))


class _Task(NamedTuple):
    book: OrderBook
    supposed: Supposition
    settings: dict[str, Any]


def try_each(book: OrderBook, suppositions: Sequence[Supposition], batch: Batch, **settings: Any) -> list[Scenario]:
    """With no time limit, the results do not depend on where they are solved."""
    for supposed in suppositions:
        check_settings(tardiness_ratio=supposed.tardiness_ratio, setup_ratio=supposed.setup_ratio)
    return run_all(_solve_task, [_Task(book, supposed, settings) for supposed in suppositions], batch)


def _solve_task(task: _Task, stop: Stop | None) -> Scenario:
    return what_if(task.book, task.supposed, threads=1, stop=stop, **task.settings)


def ratio_grid(tardiness_ratios: Sequence[float], setup_ratios: Sequence[float]) -> list[Supposition]:
    return [Supposition(*ratios) for ratios in product(tardiness_ratios, setup_ratios)]


def safety_times(costing: Costing) -> list[float]:
    """None, the book's own, and a doubling series that starts at about an eighth of an average order."""
    typical = float(costing.hours.mean()) if costing.hours.any() else 1.0
    least = min(round(math.log2(typical / 8)), 8)
    return sorted({0.0, costing.book.safety_time, *(2.0 ** (least + step) for step in range(SAFETY_TIMES_TRIED))})


def dominated(scenarios: Sequence[Scenario]) -> list[bool]:
    """For each, whether another has no more late hours and no more changeovers, and fewer of one."""
    points = [scenario.point for scenario in scenarios]
    return [
        any(other != point and other[0] <= point[0] and other[1] <= point[1] for other in points) for point in points
    ]
