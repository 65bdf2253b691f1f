"""A book made ready to plan, in three steps: what is to be made, where it may go, and what it costs."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .book import Order, OrderBook
from .calendar import Calendar, Clock, Hours, Moment, NumericClock, WorkingClock
from .demand import Covered, demand_of
from .plant import Line
from .prices import Prices, Ratios
from .routes import Flags, Routes
from .setups import PlantSetups, Setups


@dataclass(frozen=True, eq=False)
class LineCosting:
    """The book as one line sees it. Arrays are by order, and times are this line's working hours from the start.

    Where an order may not go, `hours` is NaN. `state` indexes `setups`. `latest` is infinite, and
    `pinned` NaN, for an order with no such rule. `holding` and `tardiness` are per working hour of this line.
    """

    facts: Line
    calendar: Calendar
    clock: Clock
    available_from: float
    allowed: Flags
    hours: Hours
    due: Hours
    release: Hours
    latest: Hours
    pinned: Hours
    holding: Hours
    tardiness: Hours
    state: NDArray[np.int64]
    setups: Setups
    frozen: NDArray[np.int32]  # in running order

    @property
    def name(self) -> str:
        return self.facts.name

    @cached_property
    def ready(self) -> Hours:
        """The earliest start of processing that an order's release and pin allow."""
        return np.fmax(self.release, self.pinned)

    def links(self, sequence: NDArray[np.int32]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The row and column of `setups` that lead into each position."""
        states = self.state[sequence]
        return np.append(-1, states)[:-1], states


@dataclass(frozen=True, eq=False)
class Costing:
    """`orders` are what is to be made: batches and forecasts included, and less what is made or in stock.

    Arrays are in their sequence. `product` indexes `products`, and `hours` is the mean over an order's lines.
    """

    book: OrderBook
    orders: tuple[Order, ...]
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

    @cached_property
    def index(self) -> dict[str, int]:
        return {order.name: position for position, order in enumerate(self.orders)}

    @cached_property
    def line_index(self) -> dict[str, int]:
        return {line.name: number for number, line in enumerate(self.lines)}

    @cached_property
    def mean_holding(self) -> float:
        """An hour's holding of an average whole order: the h of TC/h and SC/h."""
        return float(self.holding.sum()) / max(1, len({order.whole_name for order in self.orders}))

    def lines_for(self, index: int) -> list[int]:
        """The lines that this order may go on."""
        return [number for number, line in enumerate(self.lines) if line.allowed[index]]


def cost_book(book: OrderBook) -> Costing:
    """Raises InputError, with every cause, if the book lacks something that planning needs."""
    demand = demand_of(book)
    # Setups and prices come from the orders' own routes, so that holding an order on a line changes no cost.
    own = Routes(book, demand.orders)
    routes, let_go = own.held()
    orders = tuple(routes.orders)
    # An order that only lacks a rate still needs its changeovers, and all is asked at once.
    setups = PlantSetups(book, orders, np.where(own.allowed.any(0), own.allowed, own.eligible))
    if problems := routes.problems() + setups.problems():
        raise InputError(problems)
    hours = np.nanmean(own.hours, axis=0)
    prices = Prices(book, orders, hours, setups)
    codes = {name: code for code, name in enumerate(dict.fromkeys(order.product for order in orders))}
    return Costing(
        book=book,
        orders=orders,
        from_stock=demand.from_stock,
        finished=demand.finished,
        products=tuple(codes),
        product=np.array([codes[order.product] for order in orders], int),
        hours=hours,
        holding=prices.holding,
        tardiness=prices.tardiness,
        lines=tuple(_lines(book, orders, routes, setups, prices)),
        own_ratios=prices.own_ratios,
        warnings=(*setups.warnings, *prices.warnings, *let_go),
    )


class _Axis(NamedTuple):
    """The orders' times on one calendar."""

    clock: Clock
    due: Hours
    release: Hours
    latest: Hours
    pinned: Hours


def _lines(
    book: OrderBook, orders: tuple[Order, ...], routes: Routes, setups: PlantSetups, prices: Prices
) -> Iterable[LineCosting]:
    calendars = [line.calendar(book.calendar) for line in book.all_lines]
    most_work: dict[Calendar, float] = {}
    for calendar, hours, allowed, priced in zip(calendars, routes.hours, routes.allowed, prices.setups, strict=True):
        work = hours[allowed].sum() + allowed.sum() * priced.hours.max(initial=0.0)
        most_work[calendar] = max(most_work.get(calendar, 0.0), work)
    axes = {calendar: _axis(book, orders, calendar, work) for calendar, work in most_work.items()}
    longest_week = book.longest_calendar.weekly_hours
    ranked = sorted((order.frozen, index) for index, order in enumerate(orders) if order.frozen)
    frozen = np.array([index for _rank, index in ranked], np.int32)
    for number, (line, calendar) in enumerate(zip(book.all_lines, calendars, strict=True)):
        axis, allowed = axes[calendar], routes.allowed[number]
        scale = longest_week / calendar.weekly_hours if book.dated else 1.0  # a week late costs the same on every line
        yield LineCosting(
            facts=line,
            calendar=calendar,
            available_from=0.0 if line.available_from is None else max(0.0, axis.clock.hours(line.available_from)),
            allowed=allowed,
            hours=routes.hours[number],
            holding=prices.holding * scale,
            tardiness=prices.tardiness * scale,
            state=setups.states[number],
            setups=prices.setups[number],
            frozen=frozen[allowed[frozen]],
            **axis._asdict(),
        )


def _axis(book: OrderBook, orders: tuple[Order, ...], calendar: Calendar, most_work: float) -> _Axis:
    columns = [[getattr(order, name) for order in orders] for name in ("due", "release", "latest_end", "pinned_start")]
    moments: set[Moment] = {moment for column in columns for moment in column if moment is not None}
    clock: Clock = NumericClock()
    if book.start is not None:
        edges = [book.start, *moments, *(line.available_from for line in book.lines)]
        dates = [edge for edge in edges if isinstance(edge, datetime)]
        clock = WorkingClock(calendar, book.start, min(dates), max(dates), most_work)
    known = {moment: clock.hours(moment) for moment in moments}
    due, release, latest, pinned = (np.array([known.get(moment) for moment in column], float) for column in columns)
    return _Axis(clock, due, np.fmax(release, 0.0), np.fmin(latest, np.inf), pinned)
