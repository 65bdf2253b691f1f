"""Which row of an export is which order of the book. A row's place in the file never counts."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace

from ...model.book import SKIPPED, LeftOut, Order, OrderBook

_INVENTED = re.compile(r"Row \d+(/\d+)?")
_FURTHER_ROW = re.compile(r"(.+)/\d+")

Key = Callable[[Order], Hashable]


def has_column(export: OrderBook, column: str) -> bool:
    return export.order_columns is None or column in export.order_columns


def has_number(book: OrderBook, order: Order) -> bool:
    return has_column(book, "order") and not _INVENTED.fullmatch(order.name)


def numbers_of(book: OrderBook, export: OrderBook) -> dict[str, str]:
    """The number in each name that has one. The rows of one number are named 7, 7/2, 7/3 as they come."""
    names = [order.name for order in (*book.orders, *export.orders) if not _INVENTED.fullmatch(order.name)]
    written = {*names, *(row.order for row in export.left_out)}
    stems = ((name, _FURTHER_ROW.fullmatch(name)) for name in names)
    return {name: further[1] if further and further[1] in written else name for name, further in stems}


def match(
    book: OrderBook, export: OrderBook, made: Mapping[str, float], *, add: bool, same: Mapping[str, str] | None = None
) -> list[tuple[Order | None, Order | LeftOut]]:
    """Each order of the export in turn, under the name that it is to have, after the book's order that it stands for.

    Then come the rows that the export leaves out, where they stand for one. `same` is as in `News`. Of orders that
    cannot be told apart, those with the least `made` are the ones still listed.
    """
    pairs = _Pairs(sorted(book.orders, key=lambda order: made[order.name] / (order.quantity or 1.0)), export)
    numbers = numbers_of(book, export)
    for row_name, name in (same or {}).items():
        pairs.pair(row_name, name)
    by_hand = set(pairs.found)
    _by_number(pairs, book, export, numbers, add=add)
    numbered = pairs.found.keys() - by_hand
    if not add:  # an addition that looks like an open order is one more of the same
        _by_facts(pairs, book, export)
    for is_exact in (True, False):
        pairs.join_left_out(numbers, is_exact=is_exact, needs_number=add)
    taken = {order.name for order in book.orders}
    written = {row.name for row in export.orders}
    matched: list[tuple[Order | None, Order | LeftOut]] = []
    for row in export.orders:
        old = pairs.found.get(row.name)
        gains_a_number = has_number(export, row) and row.name not in numbered and (not old or old.name != row.name)
        name = old.name if old and not gains_a_number else _free_name(row.name, taken, written)
        taken.add(name)
        matched.append((old, replace(row, name=name)))
    return [*matched, *pairs.closed]


class _Pairs:
    def __init__(self, orders: Iterable[Order], export: OrderBook) -> None:
        self.orders = {order.name: order for order in orders}
        self.rows = {row.name: row for row in sorted(export.orders, key=lambda row: (row.due, row.quantity))}
        self.found: dict[str, Order] = {}  # by the row's name
        self.left_out, self.closed = list(export.left_out), list[tuple[Order, LeftOut]]()

    def pair(self, row: str, order: str) -> None:
        self.found[row] = self.orders.pop(order)
        del self.rows[row]

    def join(self, orders: Iterable[Order], rows: Iterable[Order], *keys: Key) -> None:
        """Pair those that are still single and agree on all the keys."""
        wanted, listed = {order.name for order in orders}, {row.name for row in rows}
        waiting: dict[Hashable, deque[Order]] = defaultdict(deque)
        for order in self.orders.values():
            if order.name in wanted:
                waiting[tuple(key(order) for key in keys)].append(order)
        for row in [row for row in self.rows.values() if row.name in listed]:
            if alike := waiting.get(tuple(key(row) for key in keys)):
                self.pair(row.name, alike.popleft().name)

    def join_left_out(self, numbers: Mapping[str, str], *, is_exact: bool, needs_number: bool) -> None:
        """By number, else by product. Due must agree too, unless a number or a fault in the row excuses it."""
        waiting: dict[Hashable, list[Order]] = defaultdict(list)
        for order in self.orders.values() if self.left_out else ():
            waiting["number", numbers.get(order.name)].append(order)
            waiting["product", order.product].append(order)
        single = []
        for row in self.left_out:
            any_due = not is_exact and bool(row.order or row.reason == SKIPPED)
            alike = (
                order
                for order in waiting[("number", row.order) if row.order else ("product", row.product)]
                if order.name in self.orders
                and row.product in ("", order.product)
                and (any_due or row.due == order.due)
            )
            if (row.order or not needs_number) and (found := next(alike, None)):
                self.closed.append((self.orders.pop(found.name), row))
            else:
                single.append(row)
        self.left_out = single


def _by_number(pairs: _Pairs, book: OrderBook, export: OrderBook, numbers: Mapping[str, str], *, add: bool) -> None:
    """Among the rows of one number, only their facts can tell."""
    orders = [order for order in book.orders if order.name in numbers]
    rows = [row for row in export.orders if has_number(export, row)]

    def number(order: Order) -> str:
        return numbers[order.name]

    product, due, quantity = (_fact(export, column) for column in ("product", "due", "quantity"))
    for keys in ((due, quantity), (due,)):
        pairs.join(orders, rows, number, product, *keys)
    pairs.join_left_out(numbers, is_exact=True, needs_number=True)
    pairs.join(orders, rows, number, product, quantity)
    pairs.join(orders, rows, number, product)
    if not add:
        shared = {number(order) for order in (*orders, *rows) if number(order) != order.name}
        shared |= {row.order for row in export.left_out}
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
    stem, count = further[1] if further and (further[1] in taken or further[1] in written) else name, 2
    while f"{stem}/{count}" in taken or f"{stem}/{count}" in written:
        count += 1
    return f"{stem}/{count}"
