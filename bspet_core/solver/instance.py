"""The problem as arrays. Times are working hours from the moment the line is free."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Records = NDArray[Any]

ORDER = np.dtype(
    [("hours", "f8"), ("due", "f8"), ("release", "f8"), ("holding", "f8"), ("tardiness", "f8"), ("product", "i8")]
)
SETUP = np.dtype([("hours", "f8"), ("cost", "f8")])


class Instance(NamedTuple):
    """`setups[i, g]` leads from product i to g.

    Its last row is the line's state at time 0. Its last column, all zeros, follows the last order.
    """

    orders: Records
    setups: Records


def make_instance(
    *,
    hours: ArrayLike,
    due: ArrayLike,
    release: ArrayLike,
    holding: ArrayLike,
    tardiness: ArrayLike,
    product: ArrayLike,
    setup_hours: Floats,
    setup_costs: Floats,
) -> Instance:
    """Pack per-order arrays and two setup matrices. Each matrix has one extra last row, for the first setup."""
    orders = np.empty(np.size(hours), ORDER)
    orders["hours"], orders["due"], orders["release"] = hours, due, np.maximum(release, 0)
    orders["holding"], orders["tardiness"], orders["product"] = holding, tardiness, product
    setups = np.zeros((len(setup_hours), len(setup_hours)), SETUP)
    setups["hours"][:, :-1], setups["cost"][:, :-1] = setup_hours, setup_costs
    return Instance(orders, setups)


def due_date_order(instance: Instance) -> Indices:
    """Earliest due time first, ties in the book's order."""
    return np.argsort(instance.orders["due"], kind="stable").astype(np.int32)
