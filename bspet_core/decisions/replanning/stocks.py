"""Today's stock and forecasts, from the ledger."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ...model.book import DELIVERED, Forecast, LeftOut, OrderBook, Stock
from ...model.demand import ROUNDING
from ...model.forecasts import periods, rows_to_keep
from .ledger import Ledger
from .news import News
from .review import Review
from .tallies import Tally, tidy


def stock_moves(review: Review, ledger: Ledger, news: News) -> dict[str, float]:
    """By product. What is made for a forecast is stock until its period ends, and is then taken as sold."""
    accounts = ledger.accounts
    moves = _totals((account.entry.order.product, account.spare - account.stock_used) for account in accounts)
    covered = {order.name: quantity for order, quantity in review.plan.costing.from_stock}
    for forecast, name, _firm in periods(review.book):
        made = ledger.others.get(name, Tally()).made
        moves[forecast.product] += -covered.get(name, 0.0) if news.is_past(forecast.due) else made
    return moves


def stock_today(review: Review, moves: Mapping[str, float], news: News) -> tuple[Stock, ...]:
    """A count in the export, or one edited since the plan, is today's. Any other moves on with the plan."""
    planned = _totals((entry.product.casefold(), entry.quantity) for entry in review.plan.book.stock)
    stock = _totals((entry.product, entry.quantity) for entry in review.book.stock)
    for product, change in moves.items():
        if abs(stock[product] - planned[product.casefold()]) <= ROUNDING * stock[product]:
            left = stock[product] + change
            stock[product] = left if left > ROUNDING * abs(change) else 0.0
    if review.export and review.export.stock:
        counted = _totals((entry.product, entry.quantity) for entry in review.export.stock)
        stock = stock | counted if news.add else counted
    return tuple(Stock(product, tidy(quantity)) for product, quantity in stock.items() if quantity > 0)


def with_forecasts(book: OrderBook, review: Review, ledger: Ledger, news: News) -> OrderBook:
    """`book` has today's orders. The export's forecasts win, and orders that have shipped go on counting against them.

    A period that has ended keeps only what the plan had yet to make for it. It stays, to mark where the next begins.
    """
    given = review.export.forecasts if review.export else ()
    rows = {_period(row): row for row in (*(book.forecasts if news.add or not given else ()), *given)}
    book = replace(book, forecasts=tuple(rows.values()), left_out=tuple(_delivered(review, ledger)))
    book = replace(book, left_out=tuple(rows_to_keep(book)))
    unmade = {
        _period(forecast): sum(batch.left for batch in ledger.others.get(name, Tally()).batches)
        for forecast, name, _firm in periods(review.book)
        if news.is_past(forecast.due)
    }
    for period in periods(book):
        if (key := _period(period.forecast)) in unmade:
            rows[key] = replace(rows[key], quantity=min(rows[key].quantity, tidy(period.ordered + unmade[key])))
    return replace(book, forecasts=tuple(rows.values()))


def _period(row: Forecast) -> tuple[object, ...]:
    return row.product, row.line, row.due


def _delivered(review: Review, ledger: Ledger) -> Iterator[LeftOut]:
    """The orders that have left the book. The export has the last word on those that it lists."""
    listed = [row for row in review.export.left_out if row.reason == DELIVERED] if review.export else []
    spoken_of: set[object] = {(row.order, row.product, row.due) for row in listed if row.delivered}
    reopened = (entry for entry in review.entries if entry.number and not entry.old)
    spoken_of |= {(entry.number, entry.order.product, entry.order.due) for entry in reopened}
    rows = list(review.book.left_out)
    for account in ledger.accounts:
        entry, old = account.entry, account.entry.old
        if old and not account.order and not (entry.left_out and entry.left_out.delivered):
            rows.append(
                LeftOut(DELIVERED, entry.number, old.product, old.due, old.delivered + account.shipped, old.lines)
            )
    yield from (row for row in rows if (row.order, row.product, row.due) not in spoken_of)
    yield from listed


def _totals(amounts: Iterable[tuple[str, float]]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for name, amount in amounts:
        totals[name] += amount
    return totals
