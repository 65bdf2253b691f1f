"""Orders sorted within lots, and passed between a product's lots."""

from dataclasses import replace
from itertools import groupby

import numba
import numpy as np
import pytest

from bspet_core.solver.hybrid.regrouping import regroup
from bspet_core.solver.hybrid.timing_duals import survey
from tests.oracles import plain_price, random_problem

from .windows import running, window_of


@numba.njit(_nrt=False)
def survey_and_regroup(windows):
    survey(windows[0])
    regroup(windows[0])


def regrouped(problem, sequence):
    windows = window_of(problem, sequence)
    windows["unsettled"], windows["changed_until"] = True, len(sequence)
    survey_and_regroup(windows)
    return running(windows).tolist()


def one_hour_orders(state, due, release=(0, 0, 0, 0)):
    problem, ones = random_problem(np.random.default_rng(0), 4), np.ones(4)
    (line,) = problem.lines
    facts = {"state": np.array(state), "due": np.array(due, float), "release": np.array(release, float)}
    line = replace(line, hours=ones, holding=ones, tardiness=5 * ones, setup_hours=0 * line.setup_hours, **facts)
    return replace(problem, lines=(line,))


def test_an_order_that_is_early_joins_its_products_next_lot():
    # Order 1 is an hour early, and makes order 2 an hour late. In the next lot, all four are just in time.
    assert regrouped(one_hour_orders([0, 0, 1, 0], due=[1, 3, 2, 4]), [0, 1, 2, 3]) == [0, 2, 1, 3]


def test_an_order_that_is_late_joins_the_lot_before_unless_it_is_not_released():
    assert regrouped(one_hour_orders([0, 1, 0, 0], due=[1, 3, 2, 4]), [0, 1, 2, 3]) == [0, 2, 1, 3]
    assert regrouped(one_hour_orders([0, 1, 0, 0], [1, 3, 2, 4], release=[0, 0, 2, 0]), [0, 1, 2, 3]) == [0, 1, 2, 3]


@pytest.mark.parametrize("kind", [{"releases": False}, {}, {"latest": 0.5}, {"on_time": True}], ids="+".join)
def test_regrouping_keeps_the_setups_and_never_makes_a_plan_worse(kind):
    better = 0
    for seed in range(60):
        draw = np.random.default_rng(seed)
        problem = random_problem(draw, 30, **kind)
        (line,) = problem.lines
        sequence = np.argsort(line.due + draw.normal(0, line.due.std() / 2, 30))
        result = regrouped(problem, sequence)
        assert sorted(result) == list(range(30))
        assert [lot for lot, _ in groupby(line.state[result])] == [lot for lot, _ in groupby(line.state[sequence])]
        before, after = (tuple(plain_price(problem, 0, np.array(own)).round(6)) for own in (sequence, result))
        assert after <= before, seed
        better += after < before
    assert better > 40
