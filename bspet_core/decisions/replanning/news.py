"""What the planner knows today that the plan did not."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from numbers import Real
from typing import Any, NamedTuple

from ...errors import InputError, Problem, not_one_of
from ...language import _, listing
from ...model.book import OrderBook
from ...model.calendar import DAY, Moment
from ...model.plan import Plan
from ...phrases import when

NEW, CHANGED, GONE, STILL_OPEN = KINDS = ("new", "changed", "gone", "still_open")
PROMISE, SHIPPED = "promise", "shipped"  # further things to refuse: a change to a promise or pin, and a delivery
ANSWERS, GONE_ANSWERS = ("made", "make"), ("shipped", "stock")
FARTHEST = timedelta(days=3660)  # from the plan's start
FARTHEST_HOURS = 10_000_000


class Stop(NamedTuple):
    """A line stood still, or will. With no `line`, every line."""

    start: Moment
    end: Moment
    line: str = ""


@dataclass(frozen=True)
class News:
    """In a numeric book, `start` and the stops are hours from the old plan's start.

    export: the open orders, or with `add` only additions, read with the plan's book as its plant.
    repaired: stops that the book has, each with its earlier end. One that ends as it begins is removed.
    made: how much is finished of an order, a batch, a forecast's order or one step of those; None for all of it.
    still_open: one of ANSWERS, for orders that should be made or begun and are still in the export.
    gone: one of GONE_ANSWERS, for what was made of orders that are gone before they were finished.
    same: by the name of a row of the export, the book's order that it is, whatever their facts say.
    different: pairs of such a row and an order that are two orders, though they look alike.
    refused: pairs of a kind and an order's name. Refusing a still open order has it made, and SHIPPED makes it stock.
    freeze: working hours from `start`. What the plan begins within them keeps its place.
    mounted: by line, the product that it is set up for, where that is not as the plan left it.
    confirmed: the book at the last replan, if work since then was taken for granted and is yet to be asked about.
    """

    start: Moment
    export: OrderBook | None = None
    add: bool = False
    stops: tuple[Stop, ...] = ()
    made: Mapping[str, float | None] = field(default_factory=dict)
    still_open: str | None = None
    refused: frozenset[tuple[str, str]] = frozenset()
    freeze: float = 0.0
    mounted: Mapping[str, str] = field(default_factory=dict)
    gone: str | None = None
    same: Mapping[str, str] = field(default_factory=dict)
    different: frozenset[tuple[str, str]] = frozenset()
    repaired: Mapping[Stop, datetime] = field(default_factory=dict)
    confirmed: OrderBook | None = None

    @property
    def elapsed(self) -> float:
        """How far a numeric book's zero moves."""
        return 0.0 if isinstance(self.start, datetime) else self.start

    def is_past(self, moment: Any) -> bool:
        return moment is not None and moment <= self.start


def known_stops(book: OrderBook) -> list[Stop]:
    """The book's downtime."""
    owners = [("", book.calendar.downtime), *((line.name, line.downtime) for line in book.lines)] if book.dated else []
    return [Stop(down.start, down.end, name) for name, downtime in owners for down in downtime]


def likely_start(plan: Plan) -> Moment:
    """The next full hour while the plan is being worked. Otherwise a day into it, or a quarter of a short one."""
    last: Any = max((step.end for step in plan.steps), default=plan.book.start or 0.0)
    if (began := plan.book.start) is None:
        return min(24.0, float(round(last / 4)))
    now = plan.book.calendar.next_full_hour()
    return now if began < now < last + 7 * DAY else began + DAY


def check_news(plan: Plan, book: OrderBook, news: News) -> None:
    if any(other.dated != plan.book.dated for other in (book, news.export) if other):
        raise InputError(_("The new orders and the plan must both have dates, or both have numbers of hours."))
    check_start(plan, news.start)
    if problems := list(_problems(plan, book, news)):
        raise InputError(problems)


def check_start(plan: Plan, start: Any) -> None:
    _check_moment(plan, start)
    if start < (began := plan.book.start or 0.0):
        raise InputError(_("The new start lies before the start of the plan, {when}.", when=when(began, year=True)))


def _check_moment(plan: Plan, moment: Any) -> None:
    if isinstance(moment, datetime) != plan.book.dated:
        raise InputError(_("The start and the stops must be written like the plan's due times: dates, or hours."))
    if not (abs(moment - plan.book.start) < FARTHEST if plan.book.start else abs(moment) < FARTHEST_HOURS):
        raise InputError(_("{when} is too far from the plan.", when=moment))


def _is_amount(value: object) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < math.inf


def _problems(plan: Plan, book: OrderBook, news: News) -> Iterator[Problem]:
    if news.still_open not in (None, *ANSWERS):
        yield not_one_of("still_open", ANSWERS, news.still_open)
    if news.gone not in (None, *GONE_ANSWERS):
        yield not_one_of("gone", GONE_ANSWERS, news.gone)
    yield from _pairing_problems(book, news)
    if not _is_amount(news.freeze):
        yield Problem(_("The hours to freeze must be a number, 0 or more."))
    for name, quantity in news.made.items():
        if quantity is not None and not _is_amount(quantity):
            yield Problem(_("What is made of “{order}” must be a number, 0 or more.", order=name))
    lines = dict.fromkeys(line.name for source in (book, news.export) if source for line in source.lines if line.name)
    for stop in news.stops:
        _check_moment(plan, stop.start)
        _check_moment(plan, stop.end)
        if stop.end <= stop.start:  # type: ignore[operator]
            yield Problem(_("The stop from {when} must end after it begins.", when=when(stop.start)))
        if stop.line and stop.line not in lines:
            known = _("Its lines are {lines}.", lines=listing(lines)) if lines else _("Its one line has no name.")
            yield Problem(_("The plan has no line “{line}”.", line=stop.line) + " " + known)
        if not plan.book.dated and not news.is_past(stop.start):
            yield Problem(_("A book in hours has no calendar, so a stop must have begun by the new start."))


def _pairing_problems(book: OrderBook, news: News) -> Iterator[Problem]:
    if not news.same:
        return
    rows, orders = {row.name for row in news.export.orders} if news.export else (), {old.name for old in book.orders}
    for row, old in news.same.items():
        if row not in rows:
            yield Problem(_("The export has no order “{order}”.", order=row))
        if old not in orders:
            yield Problem(_("The plan has no order “{order}”.", order=old))
        elif [*news.same.values()].count(old) > 1:
            yield Problem(_("“{order}” cannot be two orders of the export.", order=old))
