"""Today's book, from the review and the planner's answers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from ...model.book import BegunBatch, Order, OrderBook, Placement
from ...model.forecasts import periods
from ...model.plan import Plan
from ..comparing import moved
from . import books, remarks
from .ledger import Account, settle, settle_forecasts, stock_today
from .lines import set_up
from .news import KINDS, STILL_OPEN, News
from .places import place
from .progress import Work, corrected
from .review import Review


@dataclass(frozen=True, eq=False)
class Carried:
    """`running` has the orders that keep a place from the old plan, by line and under today's names.

    `names` has today's name for each of those, under its old one.

    `doubt` is the warning, if any, that an answer to "still open" would settle. `remarks` are the replan's other
    warnings. The book has both, and the export's own.
    """

    book: OrderBook
    running: dict[str, list[str]]
    changes: dict[str, list[str]]
    doubt: str
    remarks: tuple[str, ...]
    names: dict[str, str]

    def stamped(self, plan: Plan) -> Plan:
        """A plan of this book that says what changed."""
        return replace(plan, run=replace(plan.run, changes=self.changes))

    def moved_in(self, plan: Plan) -> list[str]:
        """The fewest orders that have left their place for `plan`. One in batches counts once, and a new one never."""
        names = moved(self.running, plan)
        orders = (order for schedule in plan.schedules for order in schedule.orders)
        return list(dict.fromkeys(order.whole_name for order in orders if order.name in names))


def carry(review: Review, news: News) -> Carried:
    remarks.check_made(review, news)
    review, news = _with_steps_as_told(review, news)
    accounts = [settle(entry, review, news) for entry in review.entries]
    shelf, work = settle_forecasts(review, accounts, news), _work_done(review, accounts)
    doubt = remarks.still_open_doubt(accounts) if news.still_open is None else ""
    stock = stock_today(review, shelf.moved, news)
    stocked = {entry.product for entry in stock}
    book = replace(
        review.book,
        orders=tuple(_let_go(account.order, account, stocked, news) for account in accounts if account.order),
        forecasts=shelf.forecasts,
        stock=stock,
        placements=_placements(review, accounts),
        start=news.start if isinstance(news.start, datetime) else None,
        warnings=tuple(remarks.warnings(review, accounts, shelf.moved, news)),
        sources=review.book.sources + (review.export.sources if review.export else ()),
        order_columns=None,
    )
    book = books.shifted(set_up(book, review, work, news), -news.elapsed)
    wholes = _names_today(review, accounts, book, news)
    book, steps = place(replace(book, begun=_begun(review, work, wholes)), work, wholes, news.freeze)
    running: dict[str, list[str]] = defaultdict(list)
    for name, step in steps.items():
        running[step.line].append(name)
    warnings = (*(review.export.warnings if review.export else ()), *filter(None, [doubt]), *book.warnings)
    names, changes = {step.order.name: name for name, step in steps.items()}, _changes(review, news)
    return Carried(replace(book, warnings=warnings), dict(running), changes, doubt, book.warnings, names)


def _with_steps_as_told(review: Review, news: News) -> tuple[Review, News]:
    """What is told of a batch or a forecast's order corrects its step. For a batch, that tells of its whole order."""
    work, gains = [], defaultdict[str, float](float)
    for step in review.work:
        done, order = step.done, step.order
        if order.name in news.made and (order.batch_of or order.forecast):
            told = news.made[order.name]
            done = order.quantity if told is None else min(told, order.quantity)
            gains[order.whole_name] += done - step.done
        work.append(step._replace(done=done))
    expected = {entry.old.name: entry.should_be_made for entry in review.entries if entry.old}
    made = {name: expected[name] + gain for name, gain in gains.items() if name in expected}
    return replace(review, work=tuple(work)), replace(news, made={**made, **news.made})


def _changes(review: Review, news: News) -> dict[str, list[str]]:
    names = {kind: [entry.order.name for entry in review.entries if kind in entry.kinds] for kind in KINDS}
    return {
        kind: [name for name in names[kind] if kind == STILL_OPEN or (kind, name) not in news.refused] for kind in KINDS
    }


def _work_done(review: Review, accounts: Sequence[Account]) -> list[Work]:
    """The plan's steps, in running order, as the ledger says that they went."""
    worked = {account.entry.old.name: account.worked for account in accounts if account.entry.old}
    by_order: dict[str, list[Work]] = defaultdict(list)
    for step in review.work:
        by_order[step.order.whole_name].append(step)
    known = {
        step.order.name: step for name in by_order.keys() & worked for step in corrected(by_order[name], worked[name])
    }
    return [known.get(step.order.name, step) for step in review.work]


def _let_go(order: Order, account: Account, stocked: set[str], news: News) -> Order:
    """A pin has served once its order has begun, and Frozen once it is made.

    The pin kept the order from taking stock. Frozen goes on doing so, or it would be dropped half made.
    """
    if order.made and order.made >= order.quantity:
        return replace(order, frozen=None, pinned_start=None)
    old = account.entry.old
    was_let_go = old is not None and old.made > 0 and old.pinned_start is None  # and the export repeats it
    has_served = (account.worked > 0 or was_let_go) and news.is_past(order.pinned_start)
    if not has_served:
        return order
    return replace(order, pinned_start=None, frozen=order.frozen or (1 if order.product in stocked else None))


def _begun(review: Review, work: Sequence[Work], wholes: Mapping[str, str]) -> tuple[BegunBatch, ...]:
    """A batch in progress keeps its size. Were its order cut afresh, it could grow and hold up all that follows."""
    costing, records = review.plan.costing, [record for record in review.book.begun if record.step]
    for step in work:
        task = costing.tasks[costing.index[step.order.name]]
        before, order = task.batch.begun.made if task.batch.begun else 0.0, wholes.get(task.order.name)
        if order and task.batch.is_part and not task.step and step.is_open and before + step.done > 0:
            name = order + task.batch.name.removeprefix(task.order.name)
            records.append(BegunBatch(order, name, before + task.quantity, made=before + step.done))
    return tuple(records)


def _placements(review: Review, accounts: Sequence[Account]) -> tuple[Placement, ...]:
    """An export with a column for pins, or for Frozen, has the last word on the orders that it lists."""
    cleared: dict[str, Any] = {name: None for name in ("frozen", "pinned_start") if review.has_column(name)}
    if not (review.export and cleared):
        return review.book.placements
    listed = {account.entry.old.name for account in accounts if account.entry.old and account.entry.new}
    overruled = {step.order.name for step in review.work if step.order.whole_name in listed}
    overruled -= {hold.order for hold in review.export.placements}
    holds = (replace(hold, **cleared) if hold.order in overruled else hold for hold in review.book.placements)
    return tuple(hold for hold in holds if hold.order not in overruled or hold.frozen or hold.pinned_start is not None)


def _names_today(review: Review, accounts: Sequence[Account], book: OrderBook, news: News) -> dict[str, str]:
    """Of the orders and forecasts that stay. A numeric forecast's name moves with its due time."""
    names = {
        account.entry.old.name: account.order.name
        for account in accounts
        if account.entry.old and account.order and account.entry.old.product == account.order.product
    }

    def by_period(book: OrderBook) -> dict[object, str]:
        return {(row.product.casefold(), row.line, row.due): name for row, name, _firm in periods(book)}

    before = zip(periods(review.plan.book), by_period(books.shifted(review.plan.book, -news.elapsed)), strict=False)
    today = by_period(book)
    return names | {name: today[period] for (_row, name, _firm), period in before if period in today}
