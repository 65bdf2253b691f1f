"""Which row of an export is which order of the book. A row's place in the file never counts."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace

from ...model.book import Order, OrderBook

_INVENTED = re.compile(r"Row \d+(/\d+)?")
_FURTHER_ROW = re.compile(r"(.+)/\d+")

Key = Callable[[Order], Hashable]


def has_column(export: OrderBook, column: str) -> bool:
    return export.order_columns is None or column in export.order_columns


def has_number(book: OrderBook, order: Order) -> bool:
    return has_column(book, "order") and not _INVENTED.fullmatch(order.name)


def match(
    book: OrderBook, export: OrderBook, made: Mapping[str, float], *, add: bool
) -> list[tuple[Order | None, Order]]:
    """Each row of the export, under the name that it is to have, after the book's order that it stands for, if any.

    Of orders that cannot be told apart, those with the least `made` are the ones still listed.
    """
    pairs = _Pairs(sorted(book.orders, key=lambda order: made[order.name] / (order.quantity or 1.0)), export.orders)
    _by_number(pairs, book, export, add=add)
    numbered = set(pairs.found)
    if not add:  # an addition that looks like an open order is one more of the same
        _by_facts(pairs, book, export)
    taken = {order.name for order in book.orders}
    written = {row.name for row in export.orders}
    matched = []
    for row in export.orders:
        old = pairs.found.get(row.name)
        gains_a_number = has_number(export, row) and row.name not in numbered
        name = old.name if old and not gains_a_number else _free_name(row.name, taken, written)
        taken.add(name)
        matched.append((old, replace(row, name=name)))
    return matched


class _Pairs:
    def __init__(self, orders: Iterable[Order], rows: Iterable[Order]) -> None:
        self.orders = {order.name: order for order in orders}
        self.rows = {row.name: row for row in sorted(rows, key=lambda row: (row.due, row.quantity))}
        self.found: dict[str, Order] = {}  # by the row's name

    def join(self, orders: Iterable[Order], rows: Iterable[Order], *keys: Key) -> None:
        """Pair those that are still single and agree on all the keys."""
        wanted, listed = {order.name for order in orders}, {row.name for row in rows}
        waiting: dict[Hashable, deque[Order]] = defaultdict(deque)
        for order in self.orders.values():
            if order.name in wanted:
                waiting[tuple(key(order) for key in keys)].append(order)
        for row in [row for row in self.rows.values() if row.name in listed]:
            if alike := waiting.get(tuple(key(row) for key in keys)):
                self.found[row.name] = self.orders.pop(alike.popleft().name)
                del self.rows[row.name]


def _by_number(pairs: _Pairs, book: OrderBook, export: OrderBook, *, add: bool) -> None:
    """The rows of one number are named 7, 7/2, 7/3 as they come, so among them only their facts can tell."""
    orders = [order for order in book.orders if not _INVENTED.fullmatch(order.name)]
    rows = [row for row in export.orders if has_number(export, row)]
    names = {order.name for order in (*orders, *rows)}

    def number(order: Order) -> str:
        further = _FURTHER_ROW.fullmatch(order.name)
        return further[1] if further and further[1] in names else order.name

    product, due, quantity = (_fact(export, column) for column in ("product", "due", "quantity"))
    for keys in ((due, quantity), (due,), (quantity,), ()):
        pairs.join(orders, rows, number, product, *keys)
    if not add:
        shared = {number(order) for order in (*orders, *rows) if number(order) != order.name}
        pairs.join(orders, [row for row in rows if number(row) not in shared], number)


def _by_facts(pairs: _Pairs, book: OrderBook, export: OrderBook) -> None:
    """Where either side has no number. An order typed in by hand may come back under the number it was given since."""
    product, due, customer, quantity = (_fact(export, column) for column in ("product", "due", "customer", "quantity"))
    bare_orders = [order for order in book.orders if not has_number(book, order) and not order.by_hand]
    bare_rows = [row for row in export.orders if not has_number(export, row)]
    listed = [order for order in book.orders if not order.by_hand]
    for keys in ((quantity,), ()):
        pairs.join(listed, bare_rows, product, due, customer, *keys)
        pairs.join(bare_orders, export.orders, product, due, customer, *keys)
    typed = [order for order in book.orders if order.by_hand]
    pairs.join(typed, export.orders, product, due, quantity, customer)
    pairs.join([order for order in typed if not order.customer], export.orders, product, due, quantity)


def _fact(export: OrderBook, column: str) -> Key:
    def value(order: Order) -> Hashable:
        fact = getattr(order, column)
        if isinstance(fact, str):
            return fact.casefold()
        return round(fact, 6) if isinstance(fact, float) else fact

    return value if has_column(export, column) else lambda _order: None


def _free_name(name: str, taken: set[str], written: set[str]) -> str:
    if name not in taken:
        return name
    further = _FURTHER_ROW.fullmatch(name)
    stem, count = further[1] if further and further[1] in taken else name, 2
    while f"{stem}/{count}" in taken or f"{stem}/{count}" in written:
        count += 1
    return f"{stem}/{count}"
