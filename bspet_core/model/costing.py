"""A book made ready to plan, in three stages: what is to be made, where it may go, and what it costs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .book import Order, OrderBook
from .calendar import HOUR, SAME_TIME, Calendar, Clock, Hours
from .deadlines import deadlines_on, longest_plans
from .demand import Covered, demand_of
from .eligibility import Eligibility, Flags
from .plant import Line
from .prices import Prices, Ratios
from .setups import PlantSetups, Setups
from .tasks import Task

NO_TOOL = -1
PERIOD_HOURS = {"days": 24.0, "weeks": 168.0}
PERIOD_ROUNDING = 1e-6  # hours past a whole period that do not begin another


class Periods(NamedTuple):
    """Lateness in whole days or weeks of `hours` each. By task, `cost` is that of one, and `due` is in wall hours."""

    hours: float
    cost: Hours
    due: Hours


@dataclass(frozen=True, eq=False)
class LineCosting:
    """The book as one line sees it. Arrays are by task, and times are this line's working hours from the start.

    hours: processing time; NaN where the task may not go.
    due: its order's due time. Only an order's last step is early or late.
    release, pinned: the earliest start of processing, and the start that is pinned, or NaN.
    earliest, latest: the ends that Days ahead and a promise allow; infinite with no such rule.
    holding, tardiness, waiting: cost of a working hour early, late, or waiting for this task to start.
    periods: replaces `tardiness` where lateness is counted in days or weeks.
    state: its index in `setups`.
    frozen: the tasks that run first, in running order.
    wait: clock hours from its end until its next step may start.
    tool, operators: its index in `Costing.tools` or NO_TOOL, and the people that it needs.
    """

    facts: Line
    calendar: Calendar
    clock: Clock
    available_from: float
    allowed: Flags
    hours: Hours
    due: Hours
    release: Hours
    earliest: Hours
    latest: Hours
    pinned: Hours
    holding: Hours
    tardiness: Hours
    waiting: Hours
    periods: Periods | None
    state: NDArray[np.int64]
    setups: Setups
    frozen: NDArray[np.int32]
    wait: Hours
    tool: NDArray[np.int64]
    operators: Hours

    @property
    def name(self) -> str:
        return self.facts.name

    @cached_property
    def ready(self) -> Hours:
        """The earliest start of processing that a task's release and pin allow."""
        return np.fmax(self.release, self.pinned)

    def links(self, sequence: NDArray[np.int32]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The row and column of `setups` that lead into each position."""
        states = self.state[sequence]
        return np.append(-1, states)[:-1], states

    def lateness(self, tasks: Any, ends: Hours) -> Hours:
        """Working hours from the due time to these ends, negative when early."""
        hours = ends - self.due[tasks]
        return np.where(np.abs(hours) < SAME_TIME, 0.0, hours)

    def periods_late(self, tasks: Any, ends: Hours) -> Hours:
        """The calendar days or weeks, or parts of one, from the due time to these ends."""
        assert self.periods
        past = self.clock.axis.wall(self.clock.axis.real(ends, ending=True)) - self.periods.due[tasks]
        begun = np.maximum(np.ceil((past - PERIOD_ROUNDING) / self.periods.hours), 1.0)
        return np.where(self.lateness(tasks, ends) > 0, begun, 0.0)

    def holding_cost(self, tasks: Any, ends: Hours) -> Hours:
        cost: Hours = self.holding[tasks] * np.maximum(-self.lateness(tasks, ends), 0.0)
        return cost

    def tardiness_cost(self, tasks: Any, ends: Hours) -> Hours:
        if self.periods:
            return self.periods.cost[tasks] * self.periods_late(tasks, ends)
        cost: Hours = self.tardiness[tasks] * np.maximum(self.lateness(tasks, ends), 0.0)
        return cost


@dataclass(frozen=True, eq=False)
class Costing:
    """`tasks` are what is to be made: forecasts included, and less what is made or in stock.

    Arrays are in their sequence, in which a batch's steps stand together, in running order.

    product: each task's index in `products`.
    hours: its processing time, as the mean over its lines.
    holding, tardiness: its batch's hourly rates if it is the last step, else zero.
    tools: how many the plant has of each tool that a task needs.
    """

    book: OrderBook
    tasks: tuple[Task, ...]
    from_stock: tuple[Covered, ...]
    finished: tuple[Order, ...]
    products: tuple[str, ...]
    product: NDArray[np.int64]
    hours: Hours
    holding: Hours
    tardiness: Hours
    lines: tuple[LineCosting, ...]
    own_ratios: Ratios
    warnings: tuple[str, ...]
    tools: dict[str, int]

    @cached_property
    def orders(self) -> tuple[Order, ...]:
        """The tasks as released programs know them."""
        return tuple(task.as_order() for task in self.tasks)

    @cached_property
    def index(self) -> dict[str, int]:
        return {task.name: position for position, task in enumerate(self.tasks)}

    @cached_property
    def tasks_of(self) -> dict[str, list[int]]:
        """The indices of each order's tasks, under the order's name."""
        found: dict[str, list[int]] = {}
        for index, task in enumerate(self.tasks):
            found.setdefault(task.order.name, []).append(index)
        return found

    @cached_property
    def line_index(self) -> dict[str, int]:
        return {line.name: number for number, line in enumerate(self.lines)}

    @cached_property
    def is_first(self) -> Flags:
        return np.array([task.is_first for task in self.tasks], bool)

    @cached_property
    def is_last(self) -> Flags:
        return np.array([task.is_last for task in self.tasks], bool)

    @cached_property
    def has_steps(self) -> bool:
        """Whether any task is a named step."""
        return any(task.step for task in self.tasks)

    @cached_property
    def shares_resources(self) -> bool:
        """Whether lines compete for tools, changeover crews or operators."""
        limited = bool(self.tools) or self.book.crews is not None or self.book.operators is not None
        return limited and len(self.lines) > 1

    @property
    def is_linked(self) -> bool:
        """Whether one line's times can depend on another's."""
        return self.shares_resources or not self.is_first.all()

    @cached_property
    def mean_holding(self) -> float:
        """An hour's holding of an average whole order: the h of TC/h and SC/h."""
        return float(self.holding.sum()) / max(1, len(self.tasks_of))

    def lines_for(self, index: int) -> list[int]:
        """The lines that this task may go on."""
        return [number for number, line in enumerate(self.lines) if line.allowed[index]]

    def route_of(self, index: int) -> range:
        """The indices of all the steps that this task's batch has left."""
        first = last = index
        while not self.tasks[first].is_first:
            first -= 1
        while not self.tasks[last].is_last:
            last += 1
        return range(first, last + 1)


def cost_book(book: OrderBook) -> Costing:
    """Raises InputError, with every cause, if the book lacks something that planning needs."""
    demand = demand_of(book)
    # Setups and prices come from the tasks' own lines, so that holding one on a line changes no cost.
    own = Eligibility(book, demand.tasks)
    where, let_go = own.held()
    tasks = tuple(where.tasks)
    setups = PlantSetups(own)
    if problems := where.problems() + setups.problems():
        raise InputError(problems)
    hours = np.nanmean(own.hours, axis=0)
    batch = np.cumsum([task.is_first for task in tasks], dtype=int) - 1
    prices = Prices(
        book, [task.batch for task in tasks if task.is_first], np.bincount(batch, hours).astype(float), setups
    )
    is_last = np.array([task.is_last for task in tasks], bool)
    rates = _Rates(
        prices.holding[batch] * is_last,
        prices.tardiness[batch] * is_last,
        prices.waiting[batch] * np.array([not task.is_first for task in tasks], bool),
    )
    codes = {name: code for code, name in enumerate(dict.fromkeys(task.product for task in tasks))}
    counts = {tool.name: tool.count for tool in book.tools}
    tools = {way.tool: counts.get(way.tool, 1) for task in tasks for way in task.ways if way.tool}
    return Costing(
        book=book,
        tasks=tasks,
        from_stock=demand.from_stock,
        finished=demand.finished,
        products=tuple(codes),
        product=np.array([codes[task.product] for task in tasks], int),
        hours=hours,
        holding=rates.holding,
        tardiness=rates.tardiness,
        lines=tuple(_lines(where, setups.states, prices.setups, rates, list(tools))),
        own_ratios=prices.own_ratios,
        warnings=(*demand.warnings, *setups.warnings, *prices.warnings, *let_go, *_holiday_warnings(book, tasks)),
        tools=tools,
    )


def _holiday_warnings(book: OrderBook, tasks: Sequence[Task]) -> list[str]:
    if not (book.start and book.calendar.holidays):
        return []
    dues: list[Any] = [task.due for task in tasks]
    last = max(book.start, max(dues, default=book.start) - HOUR)  # a day that is due at its end is not the next year's
    return book.calendar.holiday_warnings(range(book.start.year, last.year + 1))


class _Rates(NamedTuple):
    """Hourly cost rates by task."""

    holding: Hours
    tardiness: Hours
    waiting: Hours


def _lines(
    where: Eligibility, states: Sequence[NDArray[np.int64]], setups: Sequence[Setups], rates: _Rates, tools: list[str]
) -> Iterable[LineCosting]:
    book, tasks = where.book, where.tasks
    calendars = [line.calendar(book.calendar) for line in book.all_lines]
    longest = longest_plans(where, calendars, setups, is_shared=bool(tools))
    deadlines = {calendar: deadlines_on(calendar, book, tasks, work) for calendar, work in longest.items()}
    longest_week, periods = book.longest_calendar.weekly_hours, _periods(book, tasks, rates.tardiness)
    rates = rates._replace(holding=rates.holding * (book.timing != "early"))
    scaled = {  # a week late costs the same on every line
        calendar: _Rates(*(rate * (longest_week / calendar.weekly_hours if book.dated else 1.0) for rate in rates))
        for calendar in longest
    }
    ranked = sorted((task.frozen, index) for index, task in enumerate(tasks) if task.frozen)
    frozen = np.array([index for _rank, index in ranked], np.int32)
    for number, (line, calendar) in enumerate(zip(book.all_lines, calendars, strict=True)):
        clock, allowed = deadlines[calendar].clock, where.allowed[number]
        yield LineCosting(
            facts=line,
            calendar=calendar,
            available_from=0.0 if line.available_from is None else max(0.0, clock.hours(line.available_from)),
            allowed=allowed,
            hours=where.hours[number],
            periods=periods,
            state=states[number],
            setups=setups[number],
            frozen=frozen[allowed[frozen]],
            **deadlines[calendar]._asdict(),
            **scaled[calendar]._asdict(),
            **_needs(where, number, tools),
        )


def _periods(book: OrderBook, tasks: Sequence[Task], tardiness: Hours) -> Periods | None:
    if not (hours := PERIOD_HOURS.get(book.lateness)):
        return None
    dues: list[Any] = [task.due for task in tasks]
    if book.start is None:
        return Periods(hours, tardiness * hours, np.array(dues, float))
    calendar = book.longest_calendar
    paid = calendar.day_hours if book.lateness == "days" else calendar.weekly_hours
    return Periods(hours, tardiness * paid, np.array([(due - book.start) / HOUR for due in dues], float))


def _needs(where: Eligibility, number: int, tools: list[str]) -> dict[str, Any]:
    """Each task's wait, tool and operators on that line. A plant with none of them keeps no arrays of them."""
    count, book = len(where.tasks), where.book
    if not (book.has_steps or tools or book.operators is not None):
        none = np.broadcast_to(0.0, count)
        return {"wait": none, "tool": np.broadcast_to(NO_TOOL, count), "operators": none}
    here, codes = np.flatnonzero(where.allowed[number]), {name: code for code, name in enumerate(tools)}
    ways, wait, tool, operators = where.ways_on(number, here), np.zeros(count), np.full(count, NO_TOOL), np.zeros(count)
    wait[here], tool[here] = [way.wait for way in ways], [codes.get(way.tool, NO_TOOL) for way in ways]
    if book.operators is not None:
        tasks = map(where.tasks.__getitem__, here.tolist())
        operators[here] = [where.operators(number, task, way) for task, way in zip(tasks, ways, strict=True)]
    return {"wait": wait, "tool": tool, "operators": operators}
