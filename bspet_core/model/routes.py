"""The steps that each order passes through."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .book import Order, OrderBook
from .changeovers import ANY
from .plant import RouteStep

Ways = tuple[RouteStep, ...]
"""The alternative ways to make one step."""

ONLY_STEP: Ways = (RouteStep("", ""),)  # of an order with no route; all its facts are the order's or the product's


class Route(NamedTuple):
    """`steps` are in running order. `is_shared` says that they come from Routes, and not from the order itself."""

    steps: tuple[Ways, ...]
    is_shared: bool = False

    @property
    def names(self) -> list[str]:
        return [ways[0].step for ways in self.steps]


class Routes:
    """Finds each order's route: its own steps, else those of its product, its family or `*`, else a single step."""

    def __init__(self, book: OrderBook) -> None:
        rows: dict[str, list[RouteStep]] = defaultdict(list)
        for row in book.routes:
            rows[row.product].append(row)
        self._shared = {owner: Route(_in_running_order(listed), is_shared=True) for owner, listed in rows.items()}
        self._families = {product.name: product.family for product in book.products}
        self._plain = Route((ONLY_STEP,))

    def of(self, order: Order) -> Route:
        if not order.steps:
            return self.of_product(order.product)
        ways = (
            RouteStep("", own.step, setup_hours=own.setup_hours, wait=own.wait, tool=own.tool, operators=own.operators)
            for own in order.steps
        )
        return Route(tuple((way,) for way in ways))

    def of_product(self, product: str) -> Route:
        owners = (product, self._families.get(product, ""), ANY)
        return next((self._shared[owner] for owner in owners if owner in self._shared), self._plain)


def _in_running_order(rows: Sequence[RouteStep]) -> tuple[Ways, ...]:
    steps: dict[str, list[RouteStep]] = defaultdict(list)
    for row in rows:
        steps[row.step].append(row)
    return tuple(tuple(steps[name]) for name in step_order(list(steps)))


def step_order(names: Sequence[str]) -> list[str]:
    """By rising number or, unless all are numbers, as given."""
    try:
        return sorted(names, key=float)
    except ValueError:
        return list(names)


def with_tool(route: Route, own: str, products: str) -> Route:
    """The route of an order that names a tool, or whose product does.

    The order's tool replaces those that its product's route names. Where no step names one, every step takes the
    order's tool, or else the product's.
    """
    names_one = any(way.tool for ways in route.steps for way in ways)
    tool = (own if route.is_shared else "") if names_one else own or products
    if not tool:
        return route
    steps = (
        tuple(replace(way, tool=tool) if way.tool or not names_one else way for way in ways) for ways in route.steps
    )
    return route._replace(steps=tuple(steps))
