"""Today's book, from the review and the planner's answers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TypeVar

from ...model.book import Order, OrderBook, OrderStep, Placement
from ...model.costing import cost_book
from ...model.forecasts import periods
from ...model.plan import Plan
from ..comparing import moved
from . import books, lines, places, remarks, stocks
from .ledger import Account, Ledger, settle
from .news import CHANGED, KINDS, PROMISE, STILL_OPEN, News
from .progress import Work
from .review import Review
from .sequence import keep_sequence
from .tallies import BatchTally

Holder = TypeVar("Holder", Order, OrderStep)


@dataclass(frozen=True, eq=False)
class Carried:
    """Today's book, and what it keeps of the old plan.

    work: the tasks that keep a place, under today's names, line by line and in running order.
    doubts: the warnings that an answer would settle.
    remarks: the replan's other warnings. The book has both, and the export's own.
    """

    book: OrderBook
    work: dict[str, Work]
    changes: dict[str, list[str]]
    doubts: tuple[str, ...]
    remarks: tuple[str, ...]

    @property
    def running(self) -> dict[str, list[str]]:
        running: dict[str, list[str]] = defaultdict(list)
        for name, step in self.work.items():
            running[step.line].append(name)
        return dict(running)

    def kept(self, book: OrderBook | None = None, seed: int = 0) -> Plan:
        """The plan in the old sequence. `book` is today's with other settings."""
        turns = {name: step.turn for name, step in self.work.items()}
        return keep_sequence(cost_book(book or self.book), self.running, seed, turns)

    def stamped(self, plan: Plan) -> Plan:
        """A plan of this book that says what changed."""
        return replace(plan, run=replace(plan.run, changes=self.changes))

    def moved_in(self, plan: Plan) -> list[str]:
        """The fewest orders that have left their place for `plan`. One in batches counts once, and a new one never."""
        names = moved(self.running, plan)
        tasks = (task for schedule in plan.schedules for task in schedule.tasks)
        return list(dict.fromkeys(task.order.name for task in tasks if task.name in names))


def carry(review: Review, news: News) -> Carried:
    ledger, export = settle(review, news), review.export
    moves = stocks.stock_moves(review, ledger, news)
    new = {entry.order.name for entry in review.entries if not entry.old}
    book = replace(
        review.book,
        orders=tuple(_let_go(account.order, account, news) for account in ledger.accounts if account.order),
        stock=stocks.stock_today(review, moves, news),
        placements=_placements(review, ledger.accounts),
        begun=tuple(record for record in export.begun if record.order in new) if export else (),
        start=news.start if isinstance(news.start, datetime) else None,
        warnings=tuple(remarks.warnings(review, ledger.accounts, moves, news)),
        sources=review.book.sources + (export.sources if export else ()),
        order_columns=None,
        may_be_empty=True,
    )
    book, changeovers = lines.set_up(stocks.with_forecasts(book, review, ledger, news), review, _work(ledger), news)
    today = places.rename(books.shifted(book, -news.elapsed), _batches(book, review, ledger, news), changeovers, news)
    planned = {task.batch.name for task in review.plan.costing.tasks}
    book = places.hold(today, planned, lines.stopped_until(review.book, news), news.freeze)
    work = dict(sorted(today.work.items(), key=lambda named: (named[1].line, named[1].position)))
    doubts = tuple(remarks.doubts(ledger.accounts, news))
    warnings = (*(export.warnings if export else ()), *doubts, *book.warnings)
    return Carried(replace(book, warnings=warnings), work, _changes(review, news), doubts, book.warnings)


def _changes(review: Review, news: News) -> dict[str, list[str]]:
    """What was accepted. An order is still open whatever the answer."""
    changes: dict[str, list[str]] = {kind: [] for kind in KINDS}
    for entry in review.entries:
        name = entry.order.name
        accepted = {kind for kind in entry.kinds if kind == STILL_OPEN or (kind, name) not in news.refused}
        for kind in {CHANGED if kind == PROMISE else kind for kind in accepted} & changes.keys():
            changes[kind].append(name)
    return changes


def _work(ledger: Ledger) -> list[Work]:
    """The plan's tasks, in running order, as the ledger says that they went."""
    tallies = (*(account.tally for account in ledger.accounts), *ledger.others.values())
    work = (step for tally in tallies for batch in tally.batches for step in batch.work_done())
    return sorted(work, key=lambda step: (step.line, step.position))


def _batches(book: OrderBook, review: Review, ledger: Ledger, news: News) -> dict[str, Sequence[BatchTally]]:
    """The unfinished ones, by today's order or forecast. A numeric forecast's name moves with its due time."""
    batches: dict[str, Sequence[BatchTally]] = {
        account.order.name: account.batches for account in ledger.accounts if account.order
    }
    before = {(row.product, row.line, row.due): name for row, name, _firm in periods(review.book)}
    for was, period in zip(periods(book), periods(books.shifted(book, -news.elapsed)), strict=True):
        if tally := ledger.others.get(before.get((was.forecast.product, was.forecast.line, was.forecast.due), "")):
            batches[period.name] = [batch for batch in tally.batches if batch.left]
    return batches


def _let_go(order: Order, account: Account, news: News) -> Order:
    """Clear a pinned start when production has started, even if the export repeats it, and Frozen when it has ended."""
    old, batches = account.entry.old, account.tally.batches
    started = {step.task.step for batch in batches for step in batch.work_done() if step.share}
    if old and old.pinned_start is None:
        started |= {""} if old.made or any(batch.before[0] for batch in batches) else set()

    def cleared(holder: Holder, has_started: bool) -> Holder:
        if holder.made and holder.made >= order.quantity:
            return replace(holder, frozen=None, pinned_start=None)
        return replace(holder, pinned_start=None) if has_started and news.is_past(holder.pinned_start) else holder

    were_let_go = {step.step for step in old.steps if step.made and step.pinned_start is None} if old else set()
    steps = tuple(cleared(step, step.step in started | were_let_go) for step in order.steps)
    order = cleared(order, bool(started))
    return replace(order, steps=steps, pinned_by_hand=order.pinned_by_hand and order.pinned_start is not None)


def _placements(review: Review, accounts: Sequence[Account]) -> tuple[Placement, ...]:
    """An export's Frozen has the last word on the orders that it lists, and so has a pin that it changes."""
    listed = {account.entry.old.name: account for account in accounts if account.entry.old and account.entry.new}
    owners = {task.batch.name: listed.get(task.order.name) for task in review.plan.costing.tasks}
    held_by_export = {hold.order for hold in review.export.placements} if review.export else ()
    placements = []
    for hold in review.book.placements:
        account, now = None if hold.order in held_by_export else owners.get(hold.order), hold
        if account and review.has_column("frozen"):
            now = replace(now, frozen=None)
        is_repinned = account is not None and _pins(account.order) != _pins(account.entry.old)
        if is_repinned:
            now = replace(now, pinned_start=None)
        is_overruled = account and (is_repinned or review.has_column("frozen"))
        if now.frozen or now.pinned_start is not None or not is_overruled:
            placements.append(now)
    return tuple(placements)


def _pins(order: Order | None) -> list[object]:
    return [order.pinned_start, *(step.pinned_start for step in order.steps)] if order else []
