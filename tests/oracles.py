"""Independent answers to check the solver against: an LP, and brute force over a plain timing rule."""

from functools import cache
from itertools import permutations, product

import numpy as np
from scipy.optimize import linprog

from bspet_core.model.book import Order, OrderBook
from bspet_core.model.changeovers import START, SetupTable
from bspet_core.solver.instance import make_instance
from bspet_core.solver.problem import LineProblem, PlantProblem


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


def random_problem(draw, count, lines=1, *, latest=0.0, pins=0.0, forbidden=0.0, on_time=False, **kinds):
    """Unlike lines, each with its own clock. The keywords are the shares of orders and changeovers with such a rule."""
    shared = random_instance(draw, count, **kinds)
    orders, states = shared.orders, len(shared.setups) - 1
    allowed = draw.random((lines, count)) < 0.7
    allowed[draw.integers(lines, size=count), np.arange(count)] = True
    is_pinned = draw.random(count) < pins
    slack = np.where(draw.random(count) < latest, np.round(draw.uniform(-3, 12, count)), np.inf)

    def line(number):
        pace, speed = (1, 1) if number == 0 else (draw.choice([1, 0.5, 2 / 3]), draw.choice([1, 0.5, 1.5]))
        hours, due = speed * orders["hours"], pace * orders["due"] / lines
        release = np.where(is_pinned, np.maximum(due, 0), pace * orders["release"] / lines)
        differ = 1 - np.eye(states + 1, states)
        return LineProblem(
            allowed=allowed[number],
            hours=hours,
            due=due,
            release=release,
            latest=np.where(is_pinned, release + hours, due + pace * slack),
            holding=orders["holding"] / pace,
            tardiness=orders["tardiness"] / pace,
            running=number * hours,
            state=orders["product"].copy(),
            setup_hours=speed * shared.setups["hours"][:, :-1],
            setup_costs=shared.setups["cost"][:, :-1] + number * differ,
            forbidden=(draw.random(differ.shape) < forbidden) & (differ > 0),
        )

    weights = draw.integers(1, 4, count) * float(on_time)
    return PlantProblem(tuple(map(line, range(lines))), np.arange(count, dtype=np.int32), orders["product"], weights)


def plain_price(problem, number, sequence):
    """Forbidden changeovers, hours past, late weight and cost, by trying every idle time that could be optimal."""
    line, sequence = problem.lines[number], list(sequence)
    if not sequence:
        return np.zeros(4)
    links = [-1, *line.state[sequence][:-1]], line.state[sequence]
    work = np.cumsum(line.setup_hours[links] + line.hours[sequence])
    floors = np.maximum.accumulate(np.maximum(0, line.release[sequence] + line.hours[sequence] - work))
    due, latest, weight = line.due[sequence] - work, line.latest[sequence] - work, problem.late_weight[sequence]
    is_late = floors > due + 1e-7
    ceilings = np.maximum(floors, np.where(is_late | (weight == 0), latest, np.minimum(latest, due)))
    idle = np.unique(np.concatenate([floors, due, ceilings[np.isfinite(ceilings)]]))
    best = np.zeros(len(idle))
    for index, floor, ceiling, ideal in zip(sequence, floors, ceilings, due, strict=True):
        cost = np.maximum(line.tardiness[index] * (idle - ideal), line.holding[index] * (ideal - idle))
        best = np.minimum.accumulate(np.where((floor - 1e-9 <= idle) & (idle <= ceiling + 1e-9), best + cost, np.inf))
    cost = best[-1] + line.setup_costs[links].sum() + line.running[sequence].sum()
    return np.array([line.forbidden[links].sum(), np.maximum(0, floors - latest).sum(), weight[is_late].sum(), cost])


def least_price(problem):
    """The least of `plain_price` over every choice of lines and sequences, weightiest part first."""

    def least(prices):
        return min(prices, key=lambda price: tuple(price.round(6)))

    @cache
    def of_line(number, orders):
        return least(plain_price(problem, number, sequence) for sequence in permutations(orders))

    numbers = range(len(problem.lines))
    choices = [[number for number in numbers if problem.lines[number].allowed[index]] for index in problem.orders]
    return least(
        sum(of_line(number, tuple(problem.orders[np.array(chosen) == number].tolist())) for number in numbers)
        for chosen in product(*choices)
    )


def lp_timing_with_rules(line, sequence):
    """The fewest hours past latest ends, then the least cost of timing, then the earliest ends: three LPs in turn."""
    count, links = len(sequence), ([-1, *line.state[sequence][:-1]], line.state[sequence])
    one, none = np.eye(count), np.zeros((count, count))  # the columns are ends, hours early, hours late and hours past
    rows = [np.hstack([np.eye(count, k=-1) - one, none, none, none]), np.hstack([one, none, none, -one])]
    limits = [-(line.setup_hours[links] + line.hours[sequence]), np.minimum(line.latest[sequence], 1e6)]
    lows = (*(line.release + line.hours)[sequence], *np.zeros(3 * count))
    shared = {
        "A_eq": np.hstack([one, one, -one, none]),
        "b_eq": line.due[sequence],
        "bounds": [(low, None) for low in lows],
    }
    zeros, ones, optima = np.zeros(count), np.ones(count), []
    costs = (zeros, line.holding[sequence], line.tardiness[sequence], zeros)
    for goal in map(np.concatenate, [(zeros, zeros, zeros, ones), costs, (ones, zeros, zeros, zeros)]):
        solved = linprog(goal, np.vstack(rows), np.hstack(limits), **shared)
        rows.append(goal)
        limits.append(solved.fun + 1e-9)
        optima.append(solved.fun)
    return optima[0], optima[1], solved.x[:count]


def fewest_late(hours, due):
    """Moore and Hodgson's rule: go by due time, and whenever an order would be late, drop the longest so far."""
    kept = []
    for index in np.argsort(due):
        kept.append(hours[index])
        if sum(kept) > due[index] + 1e-9:
            kept.remove(max(kept))
    return len(hours) - len(kept)
