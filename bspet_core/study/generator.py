"""Synthetic books, drawn as in the paper's experiment."""

import numpy as np

from ..errors import InputError
from ..language import _
from ..model.book import MOST_ORDERS, MOST_PRODUCTS, Order, OrderBook
from ..model.changeovers import SetupTable
from ..planning import check_settings


def generate_book(
    orders: int,
    *,
    tardiness_ratio: float = 5,
    setup_ratio: float = 20,
    setup_hours: tuple[int, int] = (2, 4),
    products: int = 5,
    seed: int = 0,
) -> OrderBook:
    """A numeric book as in Peña-Arenas and López-Castro (2016).

    Processing times are whole and uniform in 1-10, and due times from the order's own length to 1.2 times all the
    work. Each product's holding rate h is uniform in (0, 10]. An hour late costs `tardiness_ratio`·h, and a changeover
    `setup_ratio` times the h of the product that it leaves. Setup times are whole and uniform within `setup_hours`.
    """
    check_settings(tardiness_ratio=tardiness_ratio, setup_ratio=setup_ratio, seed=seed)
    if not (1 <= orders <= MOST_ORDERS and 1 <= products <= MOST_PRODUCTS and 0 <= setup_hours[0] <= setup_hours[1]):
        raise InputError(
            _(
                "A book has 1 to {orders} orders and 1 to {products} products, and setup times from low to high.",
                orders=MOST_ORDERS,
                products=MOST_PRODUCTS,
            )
        )
    draw = np.random.default_rng(seed)
    names = tuple(f"P{number + 1}" for number in range(products))
    holding = draw.integers(1, 1001, products) / 100
    product, hours = draw.integers(0, products, orders), draw.integers(1, 11, orders)
    due = draw.integers(hours, int(1.2 * hours.sum()) + 1)
    differ = 1 - np.eye(products)
    return OrderBook(
        orders=tuple(
            Order(
                f"O{index + 1}",
                names[made],
                float(due[index]),
                hours=float(hours[index]),
                holding=float(holding[made]),
                tardiness=round(float(tardiness_ratio * holding[made]), 6),
            )
            for index, made in enumerate(product)
        ),
        setup_times=SetupTable(names, differ * draw.integers(setup_hours[0], setup_hours[1] + 1, differ.shape)),
        setup_costs=SetupTable(names, differ * np.round(setup_ratio * holding[:, None], 6)),
    )
