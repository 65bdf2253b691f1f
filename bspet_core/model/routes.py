"""Where each order may go, and how long it takes there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, Problem
from ..language import _, listing
from .book import Order, OrderBook
from .calendar import Hours
from .demand import catalogue
from .plant import MOST_LINES

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class MissingRate(Problem):
    product: str = ""
    orders: tuple[str, ...] = ()


@dataclass(frozen=True)
class OrderProblem(Problem):
    """A fault in one order. `field` is the column of Orders to blame."""

    order: str = ""
    field: str = ""


class Routes:
    """Rows by line, columns by order. `hours` is NaN where the order may not go."""

    def __init__(self, book: OrderBook, orders: Sequence[Order]) -> None:
        if len(book.lines) > MOST_LINES:
            raise InputError([Problem(_("The book has over {limit} lines.", limit=MOST_LINES), _("Lines"))])
        self.book, self.orders, self._products = book, orders, catalogue(book)
        self.eligible = self._eligible()
        self.hours: Hours = np.where(self.eligible, self._hours(), np.nan)
        self.allowed: Flags = ~np.isnan(self.hours)

    def _eligible(self) -> Flags:
        """Where an order could go if its time were known."""
        lines, kinds = self.book.all_lines, [(order.product, order.lines) for order in self.orders]
        columns = {}
        for product, named in set(kinds):
            wanted = named or self._products[product].lines
            columns[product, named] = [
                (not wanted or line.name in wanted) and product not in line.unable for line in lines
            ]
        return np.array([columns[kind] for kind in kinds], bool).reshape(len(kinds), len(lines)).T

    def _hours(self) -> Hours:
        codes = {name: code for code, name in enumerate(self._products)}
        product = np.array([codes[order.product] for order in self.orders], int)
        quantity = np.array([order.quantity for order in self.orders], float)
        given = np.array([order.hours for order in self.orders], float)
        rows = []
        for line in self.book.all_lines:
            rates = [
                line.rates.get(name) or facts.rate or line.rate or np.nan for name, facts in self._products.items()
            ]
            rows.append(np.where(np.isnan(given), quantity / np.array(rates)[product], given) / line.efficiency)
        return np.array(rows)

    def held(self) -> tuple["Routes", list[str]]:
        """The routes once the book's placements are applied, and a warning for each that no longer can be."""
        if not self.book.placements:
            return self, []
        placements = {placement.order: placement for placement in self.book.placements}
        numbers = {line.name: number for number, line in enumerate(self.book.all_lines)}
        orders, warnings = list(self.orders), []
        for index, order in enumerate(self.orders):
            if (placement := placements.get(order.name)) is None:
                continue
            if placement.line and not (placement.line in numbers and self.allowed[numbers[placement.line], index]):
                cause = _("{order} can no longer go on {line}, so it is not held there.")
                warnings.append(cause.format(order=order.name, line=placement.line))
                continue
            lines = (placement.line,) if placement.line else order.lines
            orders[index] = replace(order, lines=lines, frozen=placement.frozen, pinned_start=placement.pinned_start)
        return Routes(self.book, orders), warnings

    def problems(self) -> list[Problem]:
        problems: list[Problem] = []
        untimed: dict[str, list[str]] = {}
        known = {line.name for line in self.book.all_lines}
        for order, eligible, choices in zip(self.orders, self.eligible.sum(0), self.allowed.sum(0), strict=True):
            if unknown := [line for line in order.lines if line not in known]:
                cause = _(
                    "Order “{order}” names the line “{line}”, which the book does not have.",
                    order=order.whole_name,
                    line=unknown[0],
                )
                problems.append(_blame(order, "line", cause))
            elif not eligible:
                cause = _(
                    "Order “{order}” has nowhere to go: none of its lines can make “{product}”.",
                    order=order.whole_name,
                    product=order.product,
                )
                problems.append(_blame(order, "line" if order.lines else "product", cause))
            elif not choices:
                untimed.setdefault(order.product, []).append(order.whole_name)
            elif choices > 1 and (order.frozen or order.pinned_start is not None):
                cause = _(
                    "Order “{order}” is frozen or pinned, so it needs exactly one line. Name it under Line.",
                    order=order.whole_name,
                )
                problems.append(_blame(order, "frozen" if order.frozen else "pinned_start", cause))
        return [*dict.fromkeys(problems), *(_missing_rate(*entry) for entry in untimed.items())]


def _blame(order: Order, field: str, cause: str) -> Problem:
    return OrderProblem(cause, _("Orders"), order=order.whole_name, field=field)


def _missing_rate(product: str, orders: list[str]) -> Problem:
    names = tuple(dict.fromkeys(orders))
    cause = _(
        "Product “{product}” has no Rate, and these orders have no Processing time: {orders}.",
        product=product,
        orders=listing(names, 3),
    )
    return MissingRate(cause, _("Products"), product=product, orders=names)


def only_line(book: OrderBook, name: str) -> OrderBook:
    """The book of this line alone, with every order that may go on it, and a warning that counts the rest."""
    number = [line.name for line in book.lines].index(name)
    held_elsewhere = {placement.order for placement in book.placements if placement.line not in ("", name)}
    expected = [
        Order("", forecast.product, forecast.due, lines=(forecast.line,) if forecast.line else ())
        for forecast in book.forecasts
    ]
    routes = Routes(book, [*book.orders, *expected])
    # An order whose time is known nowhere stays, so that its lack of a rate is reported.
    stays = (routes.allowed[number] | (routes.eligible[number] & ~routes.allowed.any(0))).tolist()
    orders = tuple(
        replace(order, lines=(name,)) if order.lines else order
        for order, staying in zip(book.orders, stays, strict=False)
        if staying and order.name not in held_elsewhere
    )
    forecasts = tuple(
        entry for entry, staying in zip(book.forecasts, stays[len(book.orders) :], strict=True) if staying
    )
    warnings = book.warnings
    if left_out := len(book.orders) - len(orders):
        warnings += (
            _("Line {line} is planned. {count} orders of other lines are left out.", line=name, count=left_out),
        )
    return replace(
        book,
        orders=orders,
        forecasts=forecasts,
        products=tuple(replace(product, lines=()) for product in book.products),
        lines=(book.lines[number],),
        placements=tuple(placement for placement in book.placements if placement.order not in held_elsewhere),
        warnings=warnings,
    )
