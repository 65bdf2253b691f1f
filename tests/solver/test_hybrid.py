"""The hybrid on several lines, hard rules and the on-time goal."""

from dataclasses import replace

import numpy as np
import pytest
from numba.core import event

from bspet_core.solver import methods
from bspet_core.solver.pricing import Pricer
from bspet_core.solver.search import Parameters, Search
from tests.oracles import fewest_late, least_price, plain_price, random_problem

RULES = {"latest": 0.4, "pins": 0.15, "forbidden": 0.3}


def on_first_lines(problem):
    """A poor start: each order on the first line that may make it."""
    first = np.array([line.allowed for line in problem.lines]).argmax(axis=0)
    return tuple(problem.orders[first == number] for number in range(len(problem.lines)))


def search(problem, *starts, population=20, generations=None, stall=15, **circumstances):
    parameters = Parameters(population=population, generations=generations, stall=stall)
    found = methods.run("hybrid", problem, [on_first_lines(problem), *starts], Search(parameters, **circumstances))
    assert sorted(np.concatenate(found.sequences)) == problem.orders.tolist()
    assert all(line.allowed[sequence].all() for line, sequence in zip(problem.lines, found.sequences, strict=True))
    return found


def price_of(problem, found):
    return sum(plain_price(problem, number, sequence) for number, sequence in enumerate(found.sequences))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("lines", [1, 2, 3])
@pytest.mark.parametrize("kind", [{}, RULES, {"on_time": True}, {"on_time": True, **RULES}], ids="+".join)
def test_small_books_match_brute_force(kind, lines, seed):
    problem = random_problem(np.random.default_rng([seed, lines, len(kind)]), 6, lines, **kind)
    assert price_of(problem, search(problem)) == pytest.approx(least_price(problem), abs=1e-6)


def test_rules_that_cannot_be_kept_are_broken_least():
    optima = []
    for seed in range(12):
        problem = random_problem(np.random.default_rng(seed), 6, 1 + seed % 2, latest=0.9, pins=0.4, forbidden=0.9)
        optima.append(least_price(problem))
        assert price_of(problem, search(problem)) == pytest.approx(optima[-1], abs=1e-6), seed
    assert np.all(np.array(optima)[:, :2] > 0, axis=1).sum() >= 4


@pytest.mark.parametrize("seed", range(8))
def test_the_on_time_goal_matches_moore_and_hodgson(seed):
    draw = np.random.default_rng(seed)
    problem = random_problem(draw, 40, releases=False)
    (line,) = problem.lines
    line = replace(line, due=draw.uniform(0, 0.7, 40) * line.hours.sum(), setup_hours=0 * line.setup_hours)
    problem = replace(problem, lines=(line,), late_weight=np.ones(40))
    assert price_of(problem, search(problem))[2] == fewest_late(line.hours, line.due)


def test_no_cost_outweighs_a_few_seconds_past_a_latest_end():
    problem = random_problem(np.random.default_rng(0), 2, releases=False)
    facts = {"hours": [5, 5], "due": [5, 10], "latest": [np.inf, 9.999], "tardiness": [1e6, 0]}
    line = replace(problem.lines[0], **{name: np.array(values, float) for name, values in facts.items()})
    line = replace(line, setup_hours=0 * line.setup_hours)
    assert search(replace(problem, lines=(line,))).sequences[0].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("orders", "lines", "kind"), [(40, 3, RULES), (30, 2, {"on_time": True}), (450, 3, {}), (60, 14, {})]
)
def test_one_seed_gives_one_plan_whatever_the_thread_count(orders, lines, kind):
    problem = random_problem(np.random.default_rng(1), orders, lines, **kind)
    first, *others = (search(problem, generations=3, seed=7, threads=threads) for threads in (1, 2, 5))
    assert all(list(map(list, other.sequences)) == list(map(list, first.sequences)) for other in others)
    assert first.ended == "generations"


@pytest.mark.parametrize(("orders", "lines"), [(30, 3), (450, 2), (50, 100)])
def test_a_stopped_search_is_no_worse_than_any_start(orders, lines):
    problem = random_problem(np.random.default_rng(2), orders, lines, latest=0.1)
    good, pricer = search(problem, generations=1).sequences, Pricer(problem)
    assert pricer.total(good).beats(pricer.total(on_first_lines(problem)))
    stopped = search(problem, good, stop=lambda: True)
    assert (pricer.total(stopped.sequences), stopped.ended) == (pricer.total(good), "")


@pytest.mark.parametrize("orders", [25, 420])
def test_no_penalty_reaches_a_reported_cost(orders):
    problem = random_problem(np.random.default_rng(3), orders, 2, latest=0.9, pins=0.3, forbidden=0.5, on_time=True)
    costs, records = [], []
    found = search(problem, generations=3, improved=costs.append, report=lambda *record: records.append(record))
    _forbidden, hours_past, _late, cost = price_of(problem, found)
    assert hours_past > 0
    assert costs[0] == pytest.approx(Pricer(problem).total(on_first_lines(problem)).cost)
    assert costs[-1] == records[-1][1] == pytest.approx(cost)
    assert all(mean < 10 * max(costs) for _generation, _best, mean in records)


@pytest.mark.parametrize("orders", [0, 1])
def test_a_book_with_one_order_or_none_needs_no_search(orders):
    problem = random_problem(np.random.default_rng(4), 1, 3)
    lines = tuple(replace(line, allowed=np.array([orders > 0]), running=-line.running) for line in problem.lines)
    problem = replace(problem, lines=lines, orders=problem.orders[:orders])
    found = methods.run("hybrid", problem, [(problem.orders, *[problem.orders[:0]] * 2)], Search(time_limit=600))
    assert found.ended == "unbeatable"
    assert price_of(problem, found) == pytest.approx(least_price(problem))


@pytest.mark.parametrize("lines", [1, 2])
def test_nothing_is_compiled_during_a_search(lines):
    methods.prepare("hybrid", lines)
    with event.install_recorder("numba:compile") as compiling:
        for orders in (20, 410):
            problem = random_problem(np.random.default_rng(5), orders, lines, on_time=True, **RULES)
            search(problem, population=4, generations=12)
    assert not compiling.buffer
