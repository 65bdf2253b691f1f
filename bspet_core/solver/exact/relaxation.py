"""A lower bound on the cost of finishing any partial plan.

Time is cut into cells, and "each order exactly once" is replaced by a price per order (Lagrangian relaxation). The
cheapest walk through (cell, order) pairs then bounds every real plan. A walk may not return to an order at once or
after one other. Where all times lie on the grid, so does some optimal plan. Elsewhere durations are rounded down and
each order pays its least cost within a cell, so the bound holds for fractional times too.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiling import inlined, kernel
from ..instance import Floats, Indices, Instance, Records
from ..search import Stop

MOST_CELLS = 4000
ROUNDED_CELLS = 2000
GRID_STEPS = (1, 2, 4, 5, 6, 10, 12, 20, 60, 100)  # cells an hour that are tried for an exact fit
FINISH = -1

# The best continuation of a walk, and the best one that goes on to another order.
BEST_TWO = np.dtype([("cost", "f8", (2,)), ("next", "i4", (2,)), ("cell", "i4", (2,))])


class Network(NamedTuple):
    """Row `count` of `steps` and `links` is the line's first state."""

    cell_cost: Floats  # [cell, order]
    steps: Indices  # [order, order]: cells from one end to the next; 0 where the second takes no part in walks
    links: Floats
    after: Records  # [cell, order]: the walk after the order has ended in the cell
    onward: Records  # [cell, order]: the walk from the order on, if it ends in the cell or later


class Relaxation(NamedTuple):
    """After `order` ends in `cell`, the rest costs at least `rest[cell, order]` + the prices of the orders left."""

    rest: Floats
    prices: Floats
    bound: float
    on_grid: bool


def in_cells(instance: Instance) -> tuple[Instance, bool]:
    """The same problem with a cell as its unit of time, and whether every time is a whole number of cells."""
    orders, setups = instance.orders.copy(), instance.setups.copy()
    times = np.concatenate([orders["hours"], orders["due"], orders["release"], setups["hours"].ravel()])
    length = max(horizon(instance), 1e-9)
    exact = [
        step
        for step in GRID_STEPS
        if length * step <= MOST_CELLS and np.allclose(times * step, np.round(times * step), 0, 1e-10)
    ]
    scale = exact[0] if exact else ROUNDED_CELLS / length
    for column in (orders["hours"], orders["due"], orders["release"], setups["hours"]):
        column[...] = np.round(column * scale) if exact else column * scale
    orders["holding"] /= scale
    orders["tardiness"] /= scale
    return Instance(orders, setups), bool(exact)


def horizon(instance: Instance) -> float:
    """No optimal timing need end later."""
    orders = instance.orders
    longest_setups = instance.setups["hours"].max(axis=0)[orders["product"]]
    return float(max(orders["due"].max(), orders["release"].max()) + (orders["hours"] + longest_setups).sum())


def relax(instance: Instance, on_grid: bool, target: float, rounds: int, stop: Stop) -> Relaxation:
    """Raise the bound towards `target`, the best known cost, by deflected subgradient steps on the prices."""
    network, count = _network(instance, on_grid), len(instance.orders)
    walks = network.steps.max(axis=0) > 0
    prices, visits, direction = np.zeros(count), np.empty(count), np.zeros(count)
    best_prices, best, pace, stalled = prices, -np.inf, 1.0, 0
    for _round in range(rounds):
        bound = _cheapest_walk(network, prices, visits) + prices.sum()
        stalled = 0 if bound > best else stalled + 1
        if bound > best:
            best_prices, best = prices, bound
        elif stalled % 15 == 0:
            pace *= 0.7
        direction = 0.75 * direction + 0.25 * np.where(walks, 1 - visits, 0.0)
        if best >= target * (1 - 1e-9) or pace < 1e-3 or direction @ direction < 1e-12 or stop():
            break
        prices = prices + 0.25 * pace * (target - best) / (direction @ direction) * direction
    _cheapest_walk(network, best_prices, visits)
    return Relaxation(np.ascontiguousarray(network.after["cost"][:, :count, 0]), best_prices, best, on_grid)


def _network(instance: Instance, on_grid: bool) -> Network:
    orders = instance.orders
    early = np.arange(int(horizon(instance)) + 2)[:, None]
    late = early + (not on_grid)
    cell_cost = orders["holding"] * np.maximum(orders["due"] - late, 0) + orders["tardiness"] * np.maximum(
        early - orders["due"], 0
    )
    cell_cost[late < orders["release"] + orders["hours"]] = np.inf
    walks = orders["hours"] >= 1
    hours, costs = instance.setups["hours"], instance.setups["cost"]
    if not walks.all():  # an order shorter than a cell is left out, and with it any detour through its product
        hours, costs = _shortest(hours, orders["product"][~walks]), _shortest(costs, orders["product"][~walks])
    pairs = np.ix_(np.append(orders["product"], -1), orders["product"])
    steps = np.where(walks, np.floor(hours[pairs] + orders["hours"]), 0).astype(np.int32)
    tables = np.zeros((2, len(early), len(orders) + 1), BEST_TWO)
    return Network(cell_cost, steps, costs[pairs], tables[0], tables[1])


def _shortest(matrix: Floats, through: NDArray[np.int64]) -> Floats:
    for product in np.unique(through):
        matrix = np.minimum(matrix, matrix[:, [product]] + matrix[[product]])
    return matrix


@inlined
def _offer(table: Records, cell: int, order: int, cost: float, following: int, at: int) -> None:
    entry = table[cell, order]
    if cost < entry.cost[0]:
        if following != entry.next[0]:
            entry.cost[1], entry.next[1], entry.cell[1] = entry.cost[0], entry.next[0], entry.cell[0]
        entry.cost[0], entry.next[0], entry.cell[0] = cost, following, at
    elif cost < entry.cost[1] and following != entry.next[0]:
        entry.cost[1], entry.next[1], entry.cell[1] = cost, following, at


@kernel
def _cheapest_walk(network: Network, prices: Floats, visits: Floats) -> float:
    """Fill the network's tables backwards. Returns the cheapest walk's cost, and counts its `visits` to each order."""
    cells, count = network.cell_cost.shape
    for cell in range(cells - 1, -1, -1):
        for order in range(count + 1):
            entry = network.after[cell, order]
            entry.cost[0], entry.next[0], entry.cost[1], entry.next[1] = 0.0, FINISH, np.inf, FINISH
            for following in range(count):
                reached = cell + network.steps[order, following]
                if following != order and cell < reached < cells:
                    ahead = network.onward[reached, following]
                    rank = int(ahead.next[0] == order)
                    _offer(
                        network.after,
                        cell,
                        order,
                        network.links[order, following] + ahead.cost[rank],
                        following,
                        ahead.cell[rank],
                    )
        for order in range(count):
            if cell + 1 < cells:
                network.onward[cell, order] = network.onward[cell + 1, order]
            else:
                last = network.onward[cell, order]
                last.cost[0], last.cost[1], last.next[0], last.next[1] = np.inf, np.inf, FINISH, FINISH
            entry = network.after[cell, order]
            for rank in range(2):
                _offer(
                    network.onward,
                    cell,
                    order,
                    network.cell_cost[cell, order] - prices[order] + entry.cost[rank],
                    entry.next[rank],
                    cell,
                )
    for order in range(count):
        visits[order] = 0
    previous, current, cell = count, count, 0
    while True:
        entry = network.after[cell, current]
        rank = int(entry.next[0] == previous)
        if entry.next[rank] == FINISH:
            return network.after[0, count].cost[0]
        previous, current, cell = current, entry.next[rank], entry.cell[rank]
        visits[current] += 1
