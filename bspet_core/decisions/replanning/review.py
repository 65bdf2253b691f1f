"""The export beside the plan: what is new, changed, gone and still open."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ...language import N_
from ...model.book import Order, OrderBook
from ...model.demand import ROUNDING
from ...model.plan import Plan
from . import books
from .matching import has_column, match
from .news import CHANGED, GONE, NEW, STILL_OPEN, News, check_news
from .progress import Work, expected_work

KEPT_WHEN_MADE = timedelta(weeks=4)  # after its due time, in case an export yet lists the order


class Fact(NamedTuple):
    column: str
    label: str


FACTS = {
    "name": Fact("order", N_("Order")),
    "product": Fact("product", N_("Product")),
    "quantity": Fact("quantity", N_("Quantity")),
    "due": Fact("due", N_("Due")),
    "hours": Fact("processing_time", N_("Processing time")),
    "customer": Fact("customer", N_("Customer")),
    "release": Fact("release", N_("Release")),
    "holding": Fact("holding_cost", N_("Holding cost")),
    "tardiness": Fact("tardiness_cost", N_("Tardiness cost")),
    "weight": Fact("weight", N_("Weight")),
    "lines": Fact("line", N_("Line")),
    "setup_hours": Fact("setup_time", N_("Setup time")),
    "latest_end": Fact("latest_end", N_("Latest end")),
    "pinned_start": Fact("pinned_start", N_("Pinned start")),
    "made": Fact("made", N_("Made")),
    "frozen": Fact("frozen", N_("Frozen")),
}
"""By attribute of Order."""


@dataclass(frozen=True)
class Entry:
    """One order, as the book has it and as the export would have it. Either may be None.

    `expected` is what the plan would have made of it by the new start, and `from_stock` what stock was to cover.
    `differences` are keys of FACTS. `made_is_given` says that the export itself tells how much is made. `assumed` is
    the part of the book's Made that nobody has confirmed.
    """

    old: Order | None
    new: Order | None
    expected: float = 0.0
    from_stock: float = 0.0
    differences: tuple[str, ...] = ()
    is_gone: bool = False
    made_is_given: bool = False
    assumed: float = 0.0

    @property
    def order(self) -> Order:
        order = self.new or self.old
        assert order is not None
        return order

    @property
    def kinds(self) -> tuple[str, ...]:
        if self.old is None or self.new is None:
            return (NEW,) if self.new else (GONE,) * self.is_gone
        is_begun = self.is_unconfirmed and self.old.product == self.new.product
        return (CHANGED,) * bool(self.differences) + (STILL_OPEN,) * is_begun

    @property
    def is_unconfirmed(self) -> bool:
        return self.expected + self.assumed > 0

    @property
    def known_made(self) -> float:
        """All that is finished of the book's order, if the line did nothing that is unconfirmed."""
        return self.old.made - self.assumed if self.old else 0.0

    @property
    def should_be_made(self) -> float:
        """All that is finished of the book's order, if the line followed the plan."""
        return min(self.old.made + self.expected, self.old.quantity) if self.old else 0.0

    @property
    def should_be_ready(self) -> bool:
        return self.old is not None and self.should_be_made + self.from_stock >= (1 - ROUNDING) * self.old.quantity


@dataclass(frozen=True, eq=False)
class Review:
    """`book` has yesterday's orders and today's plant. `made_in_book` is Made as it was edited since the plan."""

    plan: Plan
    book: OrderBook
    export: OrderBook | None
    entries: tuple[Entry, ...]
    work: tuple[Work, ...]
    made_in_book: dict[str, float]

    def of_kind(self, kind: str) -> list[Entry]:
        """Of those that have gone, the unfinished come first: the others have only been shipped."""
        entries = [entry for entry in self.entries if kind in entry.kinds]
        return sorted(entries, key=lambda entry: entry.should_be_ready) if kind == GONE else entries

    @property
    def unconfirmed(self) -> list[Entry]:
        """Orders that should be made or begun, and of which no export speaks. They are refused as still open ones."""
        return [entry for entry in self.entries if entry.is_unconfirmed and not entry.kinds]

    def has_column(self, column: str) -> bool:
        return self.export is not None and has_column(self.export, column)


def review(plan: Plan, news: News, book: OrderBook | None = None) -> Review:
    """`book` is the plan's own, with any edits made since. Answers and refusals in `news` play no part yet."""
    book = book or plan.book
    check_news(plan, book, news)
    book = books.respelled(book, books.spellings(news.export))
    export = news.export and books.on_the_plans_axis(news.export, book, news.elapsed)
    book = books.todays_plant(book, export, news)
    work = expected_work(plan, book, news)
    planned = {order.name: order for order in plan.book.orders}
    same = {order.name: order for order in book.orders if _is_same_product(order, planned.get(order.name))}
    made_in_book = {name: order.made for name, order in same.items() if not _agree(order.made, planned[name].made)}
    orders = (replace(old, made=planned[old.name].made) if old.name in made_in_book else old for old in book.orders)
    book = replace(book, orders=tuple(orders))
    expected: dict[str, float] = defaultdict(float)
    for step in work:
        expected[step.order.whole_name] += step.done * (step.order.whole_name in same)
    covered = {order.name: quantity for order, quantity in plan.costing.from_stock if order.name in same}
    assumed = {name: news.assumed.get(name, 0.0) for name in same.keys() - made_in_book.keys()}
    entries = {
        old.name: Entry(old, None, expected[old.name], covered.get(old.name, 0.0), assumed=assumed.get(old.name, 0.0))
        for old in book.orders
    }
    return Review(plan, book, export, tuple(_compared(entries, book, export, news)), tuple(work), made_in_book)


def _is_same_product(order: Order, other: Order | None) -> bool:
    return other is not None and order.product.casefold() == other.product.casefold()


def _compared(entries: dict[str, Entry], book: OrderBook, export: OrderBook | None, news: News) -> Iterator[Entry]:
    added = []
    if export:
        made = {name: entry.should_be_made for name, entry in entries.items()}
        for old, row in match(book, export, made, add=news.add):
            if old is None:
                added.append(Entry(None, replace(row, by_hand=False)))
            else:
                given = _given(row, export)
                new = _updated(old, row, given)
                entries[old.name] = replace(
                    entries[old.name], new=new, differences=_differences(old, new, given), made_is_given="made" in given
                )
    is_whole_list = export is not None and not news.add
    for entry in entries.values():
        is_gone = not entry.new and ((is_whole_list and not entry.order.by_hand) or _is_long_done(entry, news))
        yield replace(entry, is_gone=True) if is_gone else entry
    yield from added


def _is_long_done(entry: Entry, news: News) -> bool:
    due: Any = entry.order.due
    kept = KEPT_WHEN_MADE if isinstance(due, datetime) else KEPT_WHEN_MADE / timedelta(hours=1)
    return entry.order.made >= (1 - ROUNDING) * entry.order.quantity > 0 and news.is_past(due + kept)


def _given(row: Order, export: OrderBook) -> dict[str, Any]:
    """The facts that the export has a column for. A time may also come from a rate, and a line from a sheet's name."""
    derived = {"hours": row.hours is not None, "lines": bool(row.lines)}
    return {
        name: getattr(row, name) for name, fact in FACTS.items() if has_column(export, fact.column) or derived.get(name)
    }


def _updated(old: Order, row: Order, given: dict[str, Any]) -> Order:
    """What is given wins. Otherwise the time and cost rates follow the quantity."""
    if given.get("product", old.product) != old.product:
        old = replace(row, due=old.due, latest_end=old.latest_end, pinned_start=old.pinned_start, frozen=old.frozen)
    growth = given.get("quantity", old.quantity) / old.quantity if old.quantity else 1.0
    scaled = {name: at * growth for name in ("hours", "holding", "tardiness") if (at := getattr(old, name)) is not None}
    return replace(replace(old, **scaled | given), name=row.name, by_hand=False)


def _differences(old: Order, new: Order, given: dict[str, Any]) -> tuple[str, ...]:
    """Frozen is numbered afresh each day, and a pin is let go once its order has begun, so those are no news."""
    ignored = {"frozen", "pinned_start"} if old.made and old.pinned_start is None else {"frozen"}
    compared = [name for name in given if name not in ignored]
    return tuple(name for name in compared if not _agree(getattr(old, name), getattr(new, name)))


def _agree(one: object, other: object) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
    return set(one) == set(other) if isinstance(one, tuple) and isinstance(other, tuple) else one == other
