"""Independent answers to check the solver against: an LP, and brute force over a plain timing rule."""

from itertools import permutations

import numpy as np
from scipy.optimize import linprog

from bspet_core.model.book import Order, OrderBook
from bspet_core.model.changeovers import START, SetupTable
from bspet_core.solver.instance import make_instance


def random_instance(draw, count, *, holding=True, releases=True):
    """Whole numbers half the time, so that ties are common."""
    products = int(draw.integers(1, 5))
    rounded = np.round if draw.random() < 0.5 else np.asarray
    differ = 1 - np.eye(products + 1, products)
    return make_instance(
        hours=rounded(draw.uniform(0.6, 6, count)),
        due=rounded(draw.uniform(-5, draw.uniform(1, 7) * count, count)),
        release=rounded(draw.uniform(0, 4 * count, count)) * (draw.random(count) < 0.3) * releases,
        holding=rounded(draw.uniform(0, 4, count)) * holding,
        tardiness=rounded(draw.uniform(0, 9, count)),
        product=draw.integers(0, products, count),
        setup_hours=rounded(draw.uniform(0, 3, differ.shape)) * differ,
        setup_costs=rounded(draw.uniform(0, 20, differ.shape)) * differ,
    )


def lp_timing(instance, sequence):
    """The least cost of the sequence, and the earliest end times that reach it."""
    orders, count = instance.orders[sequence], len(sequence)
    setups = instance.setups[np.append(-1, orders["product"][:-1]), orders["product"]]
    one = np.eye(count)
    gaps = np.hstack([np.eye(count, k=-1) - one, np.zeros((count, 2 * count))])
    rates = np.concatenate([np.zeros(count), orders["holding"], orders["tardiness"]])
    problem = {
        "A_eq": np.hstack([one, one, -one]),
        "b_eq": orders["due"],
        "bounds": [(low, None) for low in (*(orders["release"] + orders["hours"]), *np.zeros(2 * count))],
    }
    leads = -(setups["hours"] + orders["hours"])
    cheapest = linprog(rates, gaps, leads, **problem).fun
    earliest = linprog(
        np.arange(3 * count) < count, np.vstack([gaps, rates]), np.append(leads, cheapest + 1e-9), **problem
    )
    return cheapest + setups["cost"].sum(), earliest.x[:count]


def random_book(draw, count):
    """A numeric book with releases, frozen orders, a first setup, and sometimes an order that takes no time."""
    instance = random_instance(draw, count)
    if draw.random() < 0.3:
        instance.orders["hours"][:2] = 0
    frozen = {int(index): place for place, index in enumerate(draw.permutation(count)[: draw.integers(0, 3)], 1)}
    names = [f"P{product}" for product in range(len(instance.setups) - 1)]
    tables = [
        SetupTable.of(
            (source, target, instance.setups[field][i, k])
            for i, source in enumerate([*names, START])
            for k, target in enumerate(names)
        )
        for field in ("hours", "cost")
    ]
    orders = [
        Order(f"O{index}", names[product], due, 1.0, hours, "", release, holding, tardiness, frozen=frozen.get(index))
        for index, (hours, due, release, holding, tardiness, product) in enumerate(instance.orders.tolist())
    ]
    return OrderBook(tuple(orders), (), *tables)


def brute_force(book):
    frozen = sorted((order for order in book.orders if order.frozen), key=lambda order: order.frozen)
    free = [order for order in book.orders if not order.frozen]
    return min(cost_by_enumeration(book, [*frozen, *rest]) for rest in permutations(free))


def cost_by_enumeration(book, orders):
    """Some optimal timing has each order's idle time so far at a due time, a release or zero: try them all."""
    times, costs = (
        {(source, target): value for source, target, value in table.entries()}
        for table in (book.setup_times, book.setup_costs)
    )
    links = list(zip([START, *(order.product for order in orders)], (order.product for order in orders), strict=False))
    work = np.cumsum([times[link] + order.hours for link, order in zip(links, orders, strict=True)])
    floors = np.maximum.accumulate(
        [max(0, order.release + order.hours - done) for order, done in zip(orders, work, strict=True)]
    )
    idle = np.unique(np.concatenate([floors, [order.due for order in orders] - work]))
    best = np.zeros(len(idle))
    for order, done, floor in zip(orders, work, floors, strict=True):
        lateness = idle + done - order.due
        allowed = idle == floor if order.frozen else idle >= floor
        best = np.minimum.accumulate(
            np.where(allowed, best + np.maximum(order.tardiness * lateness, -order.holding * lateness), np.inf)
        )
    return best[-1] + sum(costs[link] for link in links)
