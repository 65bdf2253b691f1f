"""Where every unit stands: made, shipped, in stock or still to make."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...model.book import Forecast, Order, Stock
from ...model.demand import ROUNDING
from ...model.forecasts import periods
from .news import CHANGED, GONE, NEW, STILL_OPEN, News
from .review import Entry, Review


class Account(NamedTuple):
    """An entry once it is settled. `order` is None if today's book does not have it.

    Since the plan's start, `worked` was made of it and `shipped` left its open quantity. `stock_used` left the stock.
    `is_in_doubt` says that another answer to "still open" would change what is left to make.
    """

    entry: Entry
    order: Order | None
    worked: float = 0.0
    shipped: float = 0.0
    stock_used: float = 0.0
    is_in_doubt: bool = False


def settle(entry: Entry, review: Review, news: News) -> Account:
    old, name = entry.old, entry.order.name
    told = _told(entry, review, news)
    if old is None:
        order = entry.order if told is None else _with_made(entry.order, told)
        return Account(entry, None if (NEW, name) in news.refused else order)
    if entry.is_gone and (GONE, name) not in news.refused:
        finished = entry.should_be_made if told is None else min(told, old.quantity)
        return _gone(entry, old, finished, news)
    if entry.new is None:
        return _unlisted(entry, old, told, news)
    if (CHANGED, name) in news.refused:
        return _listed(entry, old, replace(old, by_hand=False), told, review, news)
    if entry.new.product != old.product:  # what was made is of no use to it
        return Account(entry, _with_made(entry.new, entry.new.made if told is None else told), entry.expected)
    return _listed(entry, old, entry.new, told, review, news)


def _told(entry: Entry, review: Review, news: News) -> float | None:
    """All that the planner says is finished, shipped since the plan or not."""
    for order in filter(None, (entry.new, entry.old)):
        if order.name in news.made:
            quantity = news.made[order.name]
            return float("inf") if quantity is None else quantity
    return review.made_in_book.get(entry.old.name) if entry.old else None


def _may_have_shipped(entry: Entry, news: News) -> bool:
    """What leaves an order that was neither ready nor due was cancelled, and its stock is still there."""
    return entry.should_be_ready or (entry.old is not None and news.is_past(entry.old.due))


def _gone(entry: Entry, old: Order, finished: float, news: News) -> Account:
    worked = max(0.0, finished - old.made)
    if not _may_have_shipped(entry, news):
        return Account(entry, None, worked)
    used = min(entry.from_stock, old.quantity - finished)
    return Account(entry, None, worked, shipped=finished + used, stock_used=used)


def _unlisted(entry: Entry, old: Order, told: float | None, news: News) -> Account:
    """No export speaks of it. Once it is ready and due, its stock is its own, and no later order can take it."""
    if told is None:
        told = entry.known_made if (STILL_OPEN, old.name) in news.refused else entry.should_be_made
    made = min(told, old.quantity)
    is_ready = made + entry.from_stock >= (1 - ROUNDING) * old.quantity
    used = old.quantity - made if is_ready and entry.from_stock and news.is_past(old.due) else 0.0
    return Account(entry, _with_made(old, made + used), max(0.0, made - old.made), stock_used=used)


def _listed(entry: Entry, old: Order, new: Order, told: float | None, review: Review, news: News) -> Account:
    """A fall in its quantity comes off Made first, and then off its stock."""
    fall = max(0.0, old.quantity - new.quantity)
    is_in_doubt = False
    if told is not None:
        finished = told
    elif (STILL_OPEN, entry.order.name) in news.refused:
        finished = entry.known_made
    elif entry.made_is_given and (CHANGED, entry.order.name) not in news.refused:
        finished = new.made + (fall if new.made else min(fall, entry.should_be_made))
    else:
        finished = entry.known_made if news.still_open == "make" else entry.should_be_made
        is_in_doubt = entry.should_be_made - max(fall, entry.known_made) > ROUNDING * old.quantity
    finished = min(finished, max(old.quantity, new.quantity))
    has_shipped = _may_have_shipped(entry, news) or review.has_column("delivered")
    used = min(entry.from_stock, max(0.0, fall - finished)) * has_shipped
    # What has left was made, if the plan had got that far, whatever is said of the rest.
    finished = max(finished, min(fall - used, entry.should_be_made))
    order = _with_made(new, finished - fall)
    worked, shipped = max(0.0, finished - old.made), min(fall, finished + used)
    return Account(entry, order, worked, shipped, used, is_in_doubt)


def _with_made(order: Order, made: float) -> Order:
    if made >= (1 - ROUNDING) * order.quantity:
        return replace(order, made=order.quantity)
    return replace(order, made=_tidy(made) if made > ROUNDING * order.quantity else 0.0)


def _tidy(quantity: float) -> float:
    return float(f"{quantity:.12g}")


class Shelf(NamedTuple):
    """Today's forecasts, and by product how far the stock has moved."""

    forecasts: tuple[Forecast, ...]
    moved: dict[str, float]


def settle_forecasts(review: Review, accounts: Sequence[Account], news: News) -> Shelf:
    """What has shipped leaves its period's forecast. What is made for a forecast is stock until its period ends."""
    by_name = {account.entry.old.name: account for account in accounts if account.entry.old}
    moved = _totals((account.entry.order.product, -account.stock_used) for account in accounts)
    steps = [step for step in review.work if step.order.forecast]
    done = _totals((step.order.whole_name, step.done) for step in steps)
    unmade = _totals((step.order.whole_name, step.order.quantity - step.done) for step in steps)
    covered = {order.name: quantity for order, quantity in review.plan.costing.from_stock}
    carried = {}
    for forecast, name, firm in periods(review.book):
        settled = [by_name[order.name] for order in firm]
        rest = forecast.quantity - sum(account.shipped for account in settled)
        if news.is_past(forecast.due):
            rest = min(rest, unmade[name] + _still_due(settled, forecast.due))
            moved[forecast.product] -= covered.get(name, 0.0)
        else:
            moved[forecast.product] += done[name]
        # A period that is used up stays, with nothing in it: it marks where the next one begins.
        carried[replace(forecast, frozen=None)] = replace(forecast, quantity=_tidy(max(0.0, rest)))
    return Shelf(_forecasts_today(carried, review, news), moved)


def _still_due(accounts: Iterable[Account], end: Any) -> float:
    orders = (account.order for account in accounts if account.order)
    return sum(order.quantity for order in orders if order.due <= end)


def _forecasts_today(carried: dict[Forecast, Forecast], review: Review, news: News) -> tuple[Forecast, ...]:
    """The export's win. A row that only repeats the book's has not heard of what was shipped."""
    if not (review.export and review.export.forecasts):
        return tuple(carried.values())
    rows = [carried.get(replace(row, frozen=None), row) for row in review.export.forecasts]
    kept = [*carried.values()] if news.add else []
    return tuple({(row.product, row.line, row.due): row for row in (*kept, *rows)}.values())


def stock_today(review: Review, moved: Mapping[str, float], news: News) -> tuple[Stock, ...]:
    """A count in the export, or one edited since the plan, is today's. Any other moves on with the plan."""
    planned = _totals((entry.product.casefold(), entry.quantity) for entry in review.plan.book.stock)
    stock = _totals((entry.product, entry.quantity) for entry in review.book.stock)
    for product, change in moved.items():
        if abs(stock[product] - planned[product.casefold()]) <= ROUNDING * stock[product]:
            left = stock[product] + change
            stock[product] = left if left > ROUNDING * abs(change) else 0.0
    if review.export and review.export.stock:
        counted = _totals((entry.product, entry.quantity) for entry in review.export.stock)
        stock = stock | counted if news.add else counted
    return tuple(Stock(product, _tidy(quantity)) for product, quantity in stock.items() if quantity > 0)


def _totals(amounts: Iterable[tuple[str, float]]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for name, amount in amounts:
        totals[name] += amount
    return totals
