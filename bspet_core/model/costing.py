"""A book's figures made complete: forecasts added, rates applied, absent costs defaulted, times on the working axis."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, Problem
from ..language import _, listing
from .book import MOST_ORDERS, MOST_PRODUCTS, Order, OrderBook, Product
from .calendar import Clock, Hours, NumericClock, WorkingClock
from .changeovers import START, Matrix
from .forecasts import forecast_orders

DEFAULT_TARDINESS_RATIO = 10.0
DEFAULT_SETUP_RATIO = 20.0
MOST_PAIRS_NAMED = 500


@dataclass(frozen=True)
class MissingRate(Problem):
    product: str = ""


@dataclass(frozen=True)
class MissingChangeover(Problem):
    source: str = ""
    target: str = ""
    needs_time: bool = False
    needs_cost: bool = False


class Ratios(NamedTuple):
    """TC/h and SC/h. With no holding cost there is nothing to divide by, and they are plain multipliers."""

    tardiness: float
    setup: float
    are_multipliers: bool


@dataclass(frozen=True, eq=False)
class Costing:
    """Arrays by order, in the sequence of `orders`. The setup matrices' last row is the first setup."""

    book: OrderBook
    orders: tuple[Order, ...]
    products: tuple[str, ...]
    clock: Clock
    product: NDArray[np.int64]
    hours: Hours
    due: Hours
    release: Hours
    holding: Hours
    tardiness: Hours
    setup_hours: Matrix
    setup_costs: Matrix
    own_ratios: Ratios
    warnings: tuple[str, ...]

    @cached_property
    def index(self) -> dict[str, int]:
        return {order.name: position for position, order in enumerate(self.orders)}

    @cached_property
    def frozen(self) -> NDArray[np.int32]:
        ranked = sorted((order.frozen, position) for position, order in enumerate(self.orders) if order.frozen)
        return np.array([position for _rank, position in ranked], np.int32)


def cost_book(book: OrderBook) -> Costing:
    """Raises InputError, with every cause, if the book lacks something that planning needs."""
    orders = (*book.orders, *forecast_orders(book))
    products = tuple(dict.fromkeys(order.product for order in orders))
    _check_size(len(orders), len(products))
    catalogue = {name: Product(name) for name in products} | {product.name: product for product in book.products}
    families = {product.name: product.family for product in book.products}
    setup_hours = book.setup_times.resolve(products, families, book.current_product)
    setup_costs = book.setup_costs.resolve(products, families, book.current_product)
    problems = _missing_rates(orders, catalogue) + _missing_changeovers(book, products, setup_hours, setup_costs)
    if problems:
        raise InputError(problems)

    warnings: list[str] = []
    hours = np.array([_hours(order, catalogue[order.product]) for order in orders])
    holding, tardiness = _cost_rates(orders, catalogue, hours, warnings)
    if not len(book.setup_costs) and setup_hours.any():
        setup_costs = _scaled(setup_hours, DEFAULT_SETUP_RATIO * (holding.mean() or 1.0))
        warnings.append(
            _(
                "No setup costs were given. They are set in proportion to setup times, at an average of 20 hours of "
                "holding an order (SC/h = 20)."
            )
        )
    ratios = Ratios(1.0, 1.0, are_multipliers=True)
    if holding.any():
        ratios = Ratios(
            tardiness.sum() / holding.sum(), _mean_changeover(setup_costs) / holding.mean(), are_multipliers=False
        )
    if book.tardiness_ratio is not None:
        own = (tardiness, ratios.tardiness) if ratios.tardiness else (holding, 1.0)
        tardiness = own[0] * (book.tardiness_ratio / own[1])
    if book.setup_ratio is not None:
        setup_costs = _at_setup_ratio(book, products, setup_costs, setup_hours, holding)

    clock = _clock(book, orders, hours.sum() + len(orders) * setup_hours.max())
    codes = {name: code for code, name in enumerate(products)}
    product = np.array([codes[order.product] for order in orders])
    due = np.array([clock.hours(order.due) for order in orders], float)
    release = np.array([0.0 if order.release is None else max(0.0, clock.hours(order.release)) for order in orders])
    return Costing(
        book, orders, products, clock, product, hours, due, release, holding, tardiness,
        setup_hours, setup_costs, ratios, tuple(warnings),
    )  # fmt: skip


def _check_size(orders: int, products: int) -> None:
    if not orders:
        raise InputError(_("There are no orders to plan."))
    if orders > MOST_ORDERS:
        raise InputError(
            _("The book has over {limit} orders. Plan a shorter period, or one line at a time.", limit=MOST_ORDERS)
        )
    if products > MOST_PRODUCTS:
        raise InputError(
            _("The book has over {limit} products. Plan a shorter period, or one line at a time.", limit=MOST_PRODUCTS)
        )


def _hours(order: Order, product: Product) -> float:
    return order.quantity / (product.rate or np.nan) if order.hours is None else order.hours


def _missing_rates(orders: tuple[Order, ...], catalogue: dict[str, Product]) -> list[Problem]:
    lacking: dict[str, list[str]] = {}
    for order in orders:
        if order.hours is None and not catalogue[order.product].rate:
            lacking.setdefault(order.product, []).append(order.name)
    return [
        MissingRate(
            _(
                "Product “{product}” has no Rate, and these orders have no Processing time: {orders}.",
                product=product,
                orders=listing(names, 3),
            ),
            _("Products"),
            product=product,
        )
        for product, names in lacking.items()
    ]


def _missing_changeovers(book: OrderBook, products: tuple[str, ...], hours: Matrix, costs: Matrix) -> list[Problem]:
    sources, pairs = (*products, book.current_product or START), np.argwhere(np.isnan(hours + costs))
    problems: list[Problem] = []
    for row, column in pairs[:MOST_PAIRS_NAMED].tolist():
        source, target = sources[row], products[column]
        no_time, no_cost = bool(np.isnan(hours[row, column])), bool(np.isnan(costs[row, column]))
        if no_time:
            cause = _("No changeover time is given from “{source}” to “{target}”.", source=source, target=target)
        else:
            cause = _("No changeover cost is given from “{source}” to “{target}”.", source=source, target=target)
        problems.append(MissingChangeover(cause, _("Changeovers"), "", source, target, no_time, no_cost))
    if len(pairs) > MOST_PAIRS_NAMED:
        cause = _(
            "{count} more pairs have no changeover. A row from * to * covers them all.",
            count=len(pairs) - MOST_PAIRS_NAMED,
        )
        problems.append(Problem(cause, _("Changeovers")))
    return problems


def _cost_rates(
    orders: tuple[Order, ...], catalogue: dict[str, Product], hours: Hours, warnings: list[str]
) -> tuple[Hours, Hours]:
    """Holding and weighted tardiness cost an hour, by order."""
    quantity = np.array([order.quantity for order in orders])

    def given(rate: str) -> Hours:
        own = np.array([getattr(order, rate) for order in orders], float)
        per_unit = np.array([getattr(catalogue[order.product], rate) for order in orders], float)
        return np.where(np.isnan(own), per_unit * quantity, own)

    def which(absent: NDArray[np.bool_]) -> str:
        return _("any order") if absent.all() else listing((orders[at].name for at in np.flatnonzero(absent)), 5)

    holding, tardiness = given("holding"), given("tardiness")
    standard = hours / hours.mean() if hours.any() else np.ones(len(orders))
    if (absent := np.isnan(holding)).any():
        holding = np.where(absent, standard, holding)
        warnings.append(
            _(
                "No holding cost was given for {orders}. It is set in proportion to processing time, at 1 an hour for "
                "an average order.",
                orders=which(absent),
            )
        )
    if (absent := np.isnan(tardiness)).any():
        # Ten times a holding cost of zero would make lateness free.
        basis = np.where(holding > 0, holding, standard * (holding.mean() or 1.0))
        tardiness = np.where(absent, DEFAULT_TARDINESS_RATIO * basis, tardiness)
        warnings.append(
            _(
                "No tardiness cost was given for {orders}. It is set at 10 times the holding cost (TC/h = 10).",
                orders=which(absent),
            )
        )
    return holding, tardiness * np.array([order.weight for order in orders])


def _mean_changeover(matrix: Matrix) -> float:
    count = matrix.shape[1]
    return float(matrix[:-1].sum()) / max(count * (count - 1), 1)


def _scaled(shape: Matrix, mean: float) -> Matrix:
    """`shape`, multiplied so that its mean between two different products is `mean`."""
    return shape * (mean / (_mean_changeover(shape) or shape.max() or 1.0))


def _at_setup_ratio(book: OrderBook, products: tuple[str, ...], costs: Matrix, hours: Matrix, holding: Hours) -> Matrix:
    assert book.setup_ratio is not None
    if not holding.any():
        return costs * book.setup_ratio
    equal = 1 - np.eye(*costs.shape)
    equal[-1] = [bool(book.current_product) and product != book.current_product for product in products]
    shape = next((shape for shape in (costs, hours) if _mean_changeover(shape)), equal)
    return _scaled(shape, book.setup_ratio * holding.mean()) if len(products) > 1 else costs


def _clock(book: OrderBook, orders: tuple[Order, ...], most_work: float) -> Clock:
    if book.start is None:
        return NumericClock()
    moments = [moment for order in orders for moment in (order.due, order.release) if isinstance(moment, datetime)]
    return WorkingClock(book.calendar, book.start, min(moments), max(moments), most_work)
