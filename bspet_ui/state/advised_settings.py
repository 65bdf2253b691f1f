"""The settings that the dashboard gives to a dated book that is new to it. The command line gives none."""

from dataclasses import replace
from typing import Any

from bspet_core.model.book import OrderBook
from bspet_core.model.costing import cost_book
from bspet_core.workbooks.reading.pipeline import Reading
from bspet_core.workbooks.writing.book_rows import ADVISED_SETTINGS

from .table_problems import built_book


def advised_settings(reading: Reading) -> dict[str, Any]:
    """Those that neither the files nor their plant give. An exported plan keeps the ones that it was made with."""
    book = built_book(reading)
    if book is None or not book.dated or reading.running:
        return {}
    advised = ADVISED_SETTINGS | ({} if _has_holding_cost(book) else {"timing": "early"})
    return {name: value for name, value in advised.items() if name not in reading.settings}


def with_settings(reading: Reading, settings: dict[str, Any]) -> Reading:
    if not settings or (book := built_book(reading)) is None:
        return reading
    book = replace(book, **settings)
    if reading.costing is None:
        return replace(reading, uncosted=book)
    costing = cost_book(book)
    return replace(reading, costing=costing, warnings=book.warnings + costing.warnings)


def _has_holding_cost(book: OrderBook) -> bool:
    priced = {product.name for product in book.products if product.holding is not None}
    return any(order.holding is not None or order.product in priced for order in book.orders) or any(
        entry.product in priced for entry in book.forecasts
    )
