"""Two lines' orders, dealt between them afresh."""

from dataclasses import replace
from itertools import product

import numba
import numpy as np
import pytest

from bspet_core.solver.hybrid.dealing import SPREAD, deal_again
from tests.oracles import plain_price, random_problem

from .windows import running, window_of


@numba.njit(_nrt=False)
def deal(windows):
    return deal_again(windows)


def never_waiting(problem):
    """The problem with one product, no holding cost and no release."""
    none = np.zeros(len(problem.orders))
    lines = (replace(line, holding=none, release=none, state=none.astype(int)) for line in problem.lines)
    return replace(problem, lines=tuple(lines))


def like_lines(hours, due, tardiness):
    problem = never_waiting(random_problem(np.random.default_rng(0), len(hours)))
    (line,) = problem.lines
    facts = {"hours": np.array(hours, float), "due": np.array(due, float), "tardiness": np.array(tardiness, float)}
    line = replace(line, setup_hours=0 * line.setup_hours, setup_costs=0 * line.setup_costs, **facts)
    return replace(problem, lines=(line, line))


def dealt(problem, sequences):
    windows = window_of(problem, *sequences)
    deal(windows)
    return [running(windows, line) for line in range(len(sequences))]


def price(problem, sequences):
    return tuple(sum(plain_price(problem, line, own) for line, own in enumerate(sequences)).round(6))


def test_a_deal_evens_out_loads_that_no_move_or_swap_of_single_orders_can():
    # 12 hours against 10. Only trading one order for two, such as the 5 for both 2s, leaves 11 each.
    problem = like_lines([7, 5, 2, 2, 3, 3], due=[11] * 6, tardiness=[1] * 6)
    assert price(problem, [[0, 1], [2, 3, 4, 5]])[-1] == 1
    assert price(problem, dealt(problem, [[0, 1], [2, 3, 4, 5]]))[-1] == 0


def test_a_deal_is_as_cheap_as_any_that_keeps_the_clocks_near():
    for seed in range(20):
        draw = np.random.default_rng(seed)
        hours, due, tardiness = draw.integers(1, 10, 10), draw.integers(0, 25, 10), draw.integers(1, 10, 10)
        problem, sequences = like_lines(hours, due, tardiness), [np.arange(5), np.arange(5, 10)]
        ends = np.concatenate([np.cumsum(hours[own]) for own in sequences])
        merged = np.argsort(ends - hours / 2, kind="stable")
        on_first = np.array(list(product([True, False], repeat=10)))
        first, second = (np.cumsum(hours[merged] * side, axis=1) for side in (on_first, ~on_first))
        costs = np.maximum(0, np.where(on_first, first, second) - due[merged]) @ tardiness[merged]
        drift = first - second - np.cumsum(np.where(merged < 5, 1, -1) * hours[merged])
        is_near = (np.abs(drift) < SPREAD / 2 * hours.max()).all(axis=1)
        assert price(problem, dealt(problem, sequences))[-1] <= costs[is_near].min(), seed


@pytest.mark.parametrize("kind", [{"releases": False}, {"latest": 0.5}, {"on_time": True}], ids="+".join)
def test_deals_on_unlike_lines_keep_every_order_where_it_may_go_and_make_no_plan_worse(kind):
    better = 0
    for seed in range(30):
        draw = np.random.default_rng(seed)
        problem = never_waiting(random_problem(draw, 24, lines=3, **kind))
        allowed = np.array([line.allowed for line in problem.lines])
        chosen = (allowed * draw.uniform(1, 2, allowed.shape)).argmax(axis=0)
        sequences = [np.flatnonzero(chosen == line) for line in range(3)]
        result = dealt(problem, sequences)
        assert sorted(np.concatenate(result)) == list(range(24))
        assert all(allowed[line, own].all() for line, own in enumerate(result))
        assert price(problem, result) <= price(problem, sequences), seed
        better += price(problem, result) < price(problem, sequences)
    assert better > 20


def test_a_pair_is_not_dealt_twice_at_one_cost():
    windows = window_of(like_lines([1, 2, 3], due=[0] * 3, tardiness=[1] * 3), [0, 2], [1])
    assert [deal(windows), deal(windows)] == [1, 0]
