"""Starting plans: due-date order, batched into lots as a planner would, at many lot sizes."""

import numpy as np

from ..instance import Floats, Indices, Instance

LONGEST_TOUR = 40  # products; with more, few have enough orders to come round again


def batched_plan(instance: Instance, indices: Indices, generator: np.random.Generator) -> Indices:
    """Cut each product's orders into periods of due time, and run the lots so formed in order of when they are wanted.

    The period is drawn between 1 and 55 times the usual gap between due times, so that no cost scale is assumed.
    Products that are cheap to hold get longer periods and run further ahead.
    """
    orders = instance.orders[indices]
    products, product = np.unique(orders["product"], return_inverse=True)
    wanted = np.maximum(orders["due"], orders["release"] + orders["hours"])
    middle_half = np.sort(wanted)[len(orders) // 4 : 3 * len(orders) // 4 + 1]
    period = (
        max(2 * (middle_half[-1] - middle_half[0]), orders["hours"].sum(), 1e-9)
        / len(orders)
        * np.exp(generator.uniform(0, 4))
    )
    holding = np.bincount(product, orders["holding"])
    cheapness = np.sqrt((holding.max() + 1e-12) / (holding + 0.02 * holding.max() + 1e-12))
    multiple = cheapness ** generator.uniform(0, 1.2)
    if len(products) <= LONGEST_TOUR and generator.random() < 0.6:
        multiple = np.floor(np.maximum(multiple, 1) + 0.7 * generator.random(len(products)))
        offset = (
            _tour(instance, products, generator)
            + generator.random()
            + np.floor(multiple * generator.random(len(products)))
        )
    else:
        multiple *= np.exp(generator.normal(0, 0.3, len(products)))
        offset = multiple * generator.random(len(products))
    ahead = np.round(generator.random() ** 2 * 2.0 * (cheapness - 1))
    slot = np.floor((wanted / period - offset[product] + 0.3 * generator.random()) / multiple[product])
    lot_time = slot * multiple[product] + (offset - ahead)[product]
    return indices[np.lexsort((generator.random(len(orders)), wanted, lot_time))]


def _tour(instance: Instance, products: Indices, generator: np.random.Generator) -> Floats:
    """Each product's place, from 0 to 1, in a cycle that mostly takes the cheapest and shortest next setup."""
    setups = instance.setups[np.ix_(products, products)]
    burden = sum(generator.random() * setups[name] / (setups[name].mean() or 1.0) for name in ("hours", "cost"))
    burden = burden * generator.uniform(1, 1.5, setups.shape)
    places, current = np.empty(len(products)), int(generator.integers(len(products)))
    for place in range(len(products)):
        places[current], burden[:, current] = place / len(products), np.inf
        current = int(burden[current].argmin())
    return places
