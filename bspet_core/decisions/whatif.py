"""Plans under other costs, aims, working time or resources, compared in physical terms and at the book's true costs."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, time
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..language import _
from ..model.book import OrderBook
from ..model.calendar import DAY, Downtime, Moment, Overtime, Shift
from ..model.costing import Costing, cost_book
from ..model.plan import Plan
from ..model.plant import Line, Tool
from ..planning import check_settings, solve, with_settings
from ..pool import Batch, run_all
from ..solver.search import Stop
from .waits import waits_of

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

    tool: a tool with the count that is supposed.
    crews, operators: how many the plant would have in all.
    timing: `early` or `just-in-time`.
    days_ahead: infinite for no limit.
    """

    tardiness_ratio: float | None = None
    setup_ratio: float | None = None
    goal: str | None = None
    safety_time: float | None = None
    extra_shift: ExtraShift | None = None
    outage: Outage | None = None
    tool: Tool | None = None
    crews: int | None = None
    operators: float | None = None
    timing: str | None = None
    days_ahead: float | None = None

    def changed(self, book: OrderBook) -> OrderBook:
        if self.extra_shift:
            book = self.extra_shift.added_to(book)
        if self.outage:
            book = self.outage.added_to(book)
        if tool := self.tool:
            book = replace(book, tools=tuple(({each.name: each for each in book.tools} | {tool.name: tool}).values()))
        if self.days_ahead is not None:
            book = replace(book, days_ahead=self.days_ahead if math.isfinite(self.days_ahead) else None)
        book = replace(book, crews=self.crews or book.crews, operators=self.operators or book.operators)
        return with_settings(book, goal=self.goal, safety_time=self.safety_time, timing=self.timing)


class StockCarried(NamedTuple):
    """Finished goods that wait for their due time.

    mean, peak: units in the store, over the clock time from the plan's start to its last due time.
    days: the calendar days that an average unit waits.
    cost: their holding cost at the book's rates, even where the plan's timing does not count it.
    """

    mean: float
    peak: float
    days: float
    cost: float


def stock_carried(plan: Plan) -> StockCarried:
    book, stays, made = plan.book, [], 0.0
    for schedule in plan.schedules:
        axis, due = schedule.line.clock.axis, schedule.line.due[schedule.sequence]
        units = np.array([task.quantity * task.is_last for task in schedule.tasks], float)
        made += units.sum()
        rows = np.array([axis.real(schedule.ends, ending=True), axis.real(due, ending=True), units])
        stays.append(np.vstack([rows[:2], np.where(schedule.lateness < 0, units, 0.0)]))
    enters, leaves, units = np.hstack(stays)
    changes = np.append(-units, units)[np.argsort(np.append(leaves, enters).round(6), kind="stable")]
    unit_hours = float(units @ (leaves - enters))
    counted = plan.priced_by(cost_book(replace(book, timing="just-in-time"))) if book.timing == "early" else plan
    return StockCarried(
        mean=unit_hours / (float(leaves.max(initial=0.0)) or 1.0),
        peak=float(changes.cumsum().max(initial=0.0)),
        days=unit_hours / 24 / float(made or 1.0),
        cost=counted.holding_cost,
    )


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

    @property
    def expected_late_orders(self) -> float:
        """When times vary."""
        return self.plan.outlook.late_orders

    @cached_property
    def stock(self) -> StockCarried:
        return stock_carried(self.plan)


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


def timings(days_ahead: float | None) -> list[Supposition]:
    """As early as possible, and just in time. With `days_ahead`, also as early as that many days allow."""
    limits = [math.inf] if days_ahead is None else [math.inf, days_ahead]
    early = [Supposition(timing="early", days_ahead=limit) for limit in limits]
    return [*early, Supposition(timing="just-in-time", days_ahead=limits[-1])]


def more_resources(plan: Plan) -> list[Supposition]:
    """One more of each tool, one more crew, and operators for one more line: those that lines wait for longest first.

    What the plant already has enough of, for all its lines to use at once, is left out.
    """
    costing, book = plan.costing, plan.book
    options: dict[tuple[str, str], Supposition] = {}
    users = Counter(tool for line in costing.lines for tool in np.unique(line.tool[line.allowed]).tolist())
    for number, (name, count) in enumerate(costing.tools.items()):
        if count < users[number]:
            options["tool", name] = Supposition(tool=Tool(name, count + 1))
    if book.crews and book.crews < sum(bool(line.setups.hours.any()) for line in costing.lines):
        options["crew", ""] = Supposition(crews=book.crews + 1)
    needs = [line.operators[line.allowed & (line.operators > 0)] for line in costing.lines]
    if book.operators is not None and book.operators < (most := sum(each.max(initial=0.0) for each in needs)):
        usual = math.ceil(np.median(np.concatenate(needs)))
        options["operators", ""] = Supposition(operators=float(min(book.operators + usual, math.ceil(most))))
    waited = dict.fromkeys(options, 0.0)
    for wait in waits_of(plan).values():
        waited[wait.cause, wait.tool] = waited.get((wait.cause, wait.tool), 0.0) + wait.hours
    return [options[key] for key in sorted(options, key=lambda key: -waited[key])]


def dominated(scenarios: Sequence[Scenario]) -> list[bool]:
    """For each, whether another has no more late hours and no more changeovers, and fewer of one."""
    points = [scenario.point for scenario in scenarios]
    return [
        any(other != point and other[0] <= point[0] and other[1] <= point[1] for other in points) for point in points
    ]
