"""The export beside the plan: what is new, changed, gone and still open."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

from ...model.book import SKIPPED, LeftOut, Order, OrderBook
from ...model.demand import ROUNDING, demand_of
from ...model.plan import Plan
from . import amendments, books
from .amendments import RULES
from .matching import has_column, has_number, match, numbers_of
from .news import CHANGED, GONE, NEW, PROMISE, SHIPPED, STILL_OPEN, News, check_news
from .progress import expected_work
from .tallies import BatchTally, Tally, batch_tallies

KEPT_WHEN_MADE = timedelta(weeks=4)  # after its due time, in case an export yet lists the order


@dataclass(frozen=True)
class Entry:
    """One order, as the book has it and as the export would have it. Either may be None.

    expected: what is made of it if the lines have followed the plan.
    known: what is made of it if they have done nothing that is unconfirmed.
    from_stock: the units that stock was to cover.
    edited: the book's order, if its Made was edited since the plan. `old` then has the plan's.
    number: its order number, which several rows may share. Empty if it has none.
    row: its name in the export.
    differences: keys of `amendments.FACTS`.
    made_is_given: whether the export itself tells how much is made.
    left_out: its row, if the export has one and does not plan it.
    """

    old: Order | None
    new: Order | None = None
    expected: Tally = field(default_factory=Tally)
    known: Tally = field(default_factory=Tally)
    from_stock: float = 0.0
    edited: Order | None = None
    number: str = ""
    row: str = ""
    differences: tuple[str, ...] = ()
    made_is_given: bool = False
    left_out: LeftOut | None = None
    is_gone: bool = False

    @property
    def order(self) -> Order:
        order = self.new or self.old
        assert order is not None
        return order

    @property
    def kinds(self) -> set[str]:
        """What there is to accept or refuse."""
        if self.old is None:
            return {NEW}
        if self.is_gone:
            is_partly_made = self.expected.made > 0 and not self.should_be_ready and not self.left_out
            return {GONE, SHIPPED} if is_partly_made else {GONE}
        kinds = {PROMISE if name in RULES else CHANGED for name in self.differences}
        is_begun = self.new and self.is_unconfirmed and self.old.product == self.new.product
        return kinds | {STILL_OPEN} if is_begun else kinds

    @property
    def is_unconfirmed(self) -> bool:
        return self.expected != self.known

    @property
    def should_be_ready(self) -> bool:
        return self.old is not None and self.expected.made + self.from_stock >= (1 - ROUNDING) * self.old.quantity


@dataclass(frozen=True, eq=False)
class Review:
    """`book` has yesterday's orders and today's plant.

    others: by name, what is expected of the plan's orders that are not entries: forecasts, and those deleted since.
    """

    plan: Plan
    book: OrderBook
    export: OrderBook | None
    entries: tuple[Entry, ...]
    others: Mapping[str, Tally]

    def of_kind(self, kind: str) -> list[Entry]:
        """Of those that have gone, the unfinished come first: the others have only been shipped."""
        entries = [entry for entry in self.entries if kind in entry.kinds]
        return sorted(entries, key=lambda entry: entry.should_be_ready) if kind == GONE else entries

    @property
    def unlisted(self) -> list[Entry]:
        """The book's orders for which the export has no open row."""
        return [entry for entry in self.entries if not entry.new]

    @property
    def unconfirmed(self) -> list[Entry]:
        """Orders that should be made or begun, and of which no export speaks. They are refused as still open ones."""
        return [entry for entry in self.unlisted if entry.is_unconfirmed and not entry.is_gone]

    def has_column(self, column: str) -> bool:
        return self.export is not None and has_column(self.export, column)

    def twins(self, news: News) -> list[tuple[Entry, Order]]:
        """Each new order that may be one of the book's in another guise, where no number can tell."""
        suspects: dict[tuple[str, float], list[Order]] = {}
        for entry in self.unlisted:
            old = entry.order
            is_nameless = not (self.has_column("order") and has_number(self.book, old))
            has_something_to_lose = entry.expected.made or old.latest_end is not None or news.add
            if old.by_hand or (is_nameless and has_something_to_lose and not news.is_past(old.due)):
                suspects.setdefault((old.product, old.quantity), []).append(old)
        return [
            (entry, old)
            for entry in self.of_kind(NEW)
            for old in suspects.get((entry.order.product, entry.order.quantity + entry.order.delivered), ())
            if old.by_hand or old.customer in ("", entry.order.customer)
        ]


def review(plan: Plan, news: News, book: OrderBook | None = None) -> Review:
    """`book` is the plan's own, with any edits made since. Answers and refusals in `news` play no part yet."""
    book = book or plan.book
    check_news(plan, book, news)
    book = books.respelled(book, books.spellings(news.export))
    export = news.export and books.on_the_plans_axis(news.export, book, news.elapsed)
    book = books.todays_plant(book, export, news)
    tallies = batch_tallies(plan.book, plan.costing.tasks, expected_work(plan, book, news))
    entries = {entry.order.name: entry for entry in _as_planned(plan, book, tallies, news.confirmed)}
    others = {name: _expected(0.0, own) for name, own in tallies.items() if not _counts(entries.get(name))}
    return Review(plan, book, export, tuple(_compared(entries, book, export, news)), others)


def _counts(entry: Entry | None) -> bool:
    return entry is not None and bool(entry.expected.batches)


def _as_planned(
    plan: Plan, book: OrderBook, tallies: Mapping[str, Sequence[BatchTally]], confirmed: OrderBook | None
) -> Iterator[Entry]:
    planned = {order.name: order for order in plan.book.orders}
    covered = {order.name: quantity for order, quantity in plan.costing.from_stock}
    confirmed_made = {order.name: order.made for order in confirmed.orders} if confirmed else {}
    confirmed_batches = batch_tallies(confirmed, demand_of(confirmed).tasks, {}) if confirmed else {}
    for order in book.orders:
        was = planned.get(order.name)
        if was is None or was.product.casefold() != order.product.casefold():
            yield Entry(order, expected=Tally(order.made), known=Tally(order.made))
            continue
        batches = tallies.get(order.name, ())
        known = Tally.of(was.made, (replace(batch, passed=batch.before) for batch in batches))
        if confirmed:
            known = _as_confirmed(known, confirmed_batches.get(order.name, ()), confirmed_made.get(order.name, 0.0))
        is_edited = _made(order) != _made(was)
        old, cover = replace(order, made=was.made) if is_edited else order, covered.get(order.name, 0.0)
        yield Entry(old, None, _expected(was.made, batches), known, cover, order if is_edited else None)


def _made(order: Order) -> list[float]:
    return [round(own.made, 6) for own in (order, *order.steps)]  # type: ignore[attr-defined]


def _expected(made: float, batches: Sequence[BatchTally]) -> Tally:
    at_start = Tally.of(made, (replace(batch, passed=batch.before) for batch in batches))
    return replace(at_start, batches=tuple(batches))


def _as_confirmed(tally: Tally, confirmed: Sequence[BatchTally], made: float) -> Tally:
    """Without the work that was taken for granted since the last replan."""
    then = {batch.name: batch.before for batch in confirmed if batch.steps == tally.steps}
    batches = (
        replace(batch, passed=tuple(map(min, batch.before, then.get(batch.name, [0.0] * len(batch.steps)))))
        for batch in tally.batches
    )
    return Tally.of(min(made, tally.made), batches)


def _compared(entries: dict[str, Entry], book: OrderBook, export: OrderBook | None, news: News) -> Iterator[Entry]:
    added, numbers = [], numbers_of(book, export) if export else {}
    if export:
        made = {name: entry.expected.made for name, entry in entries.items()}
        rows = (row.name for row in export.orders)
        for old, row in match(book, export, made, add=news.add, same=news.same):
            if isinstance(row, LeftOut):
                assert old
                entries[old.name] = replace(entries[old.name], left_out=row)
            elif old is None:
                name = next(rows)
                added.append(Entry(None, replace(row, by_hand=False), number=numbers.get(name, ""), row=name))
            else:
                entry = entries[old.name]
                new, differences = amendments.amended(entry.order, row, export)
                is_given = has_column(export, "made")
                entries[old.name] = replace(
                    entry, new=new, row=next(rows), differences=differences, made_is_given=is_given
                )
    for name, entry in entries.items():
        is_gone = not entry.new and _has_left(entry, news, is_whole_list=export is not None and not news.add)
        yield replace(entry, is_gone=is_gone, number=numbers.get(entry.row or name, ""))
    yield from added


def _has_left(entry: Entry, news: News, *, is_whole_list: bool) -> bool:
    if entry.left_out:
        return entry.left_out.reason != SKIPPED
    order = entry.order
    due: Any = order.due
    kept = KEPT_WHEN_MADE if isinstance(due, datetime) else KEPT_WHEN_MADE / timedelta(hours=1)
    is_long_done = order.made >= (1 - ROUNDING) * order.quantity > 0 and news.is_past(due + kept)
    return (is_whole_list and not order.by_hand) or is_long_done
