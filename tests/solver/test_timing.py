from dataclasses import replace

import numpy as np
import pytest

from bspet_core.solver.instance import make_instance
from bspet_core.solver.pricing import Pricer, one_line_problem
from bspet_core.solver.timing import cost_of
from tests.oracles import lp_timing, lp_timing_with_rules, plain_price, random_instance, random_problem


@pytest.mark.parametrize("seed", range(60))
def test_timing_matches_an_lp_and_takes_the_earliest_of_ties(seed):
    draw = np.random.default_rng(seed)
    count = int(draw.integers(1, 25))
    instance = random_instance(draw, count)
    sequence = np.argsort(instance.orders["due"] + draw.normal(0, 8, count)).astype(np.int32)
    cost, ends = lp_timing(instance, sequence)
    assert cost_of(instance, sequence) == pytest.approx(cost, abs=1e-6)
    assert Pricer(one_line_problem(instance)).end_times(0, sequence) == pytest.approx(ends, abs=1e-4)


def nearly_by_due(draw, line):
    return np.argsort(line.due + draw.normal(0, 4, len(line.due))).astype(np.int32)


@pytest.mark.parametrize("seed", range(60))
def test_timing_with_latest_ends_and_pins_matches_an_lp(seed):
    draw = np.random.default_rng(seed)
    problem = random_problem(draw, int(draw.integers(1, 20)), latest=0.4, pins=0.1)
    (line,), pricer = problem.lines, Pricer(problem)
    sequence = nearly_by_due(draw, line)
    hours_past, timing, ends = lp_timing_with_rules(line, sequence)
    setups = line.setup_costs[[-1, *line.state[sequence][:-1]], line.state[sequence]].sum()
    assert pricer.price(0, sequence) == pytest.approx((0, hours_past, 0, timing + setups), abs=1e-5)
    assert pricer.end_times(0, sequence) == pytest.approx(ends, abs=1e-4)


@pytest.mark.parametrize("seed", range(40))
def test_a_price_under_every_rule_and_the_on_time_goal_matches_enumeration(seed):
    draw = np.random.default_rng(seed)
    problem = random_problem(draw, 15, 2, latest=0.3, pins=0.1, forbidden=0.2, on_time=True)
    sequence = nearly_by_due(draw, problem.lines[1])
    sequence = sequence[problem.lines[1].allowed[sequence]]
    assert Pricer(problem).price(1, sequence) == pytest.approx(plain_price(problem, 1, sequence), abs=1e-6)


def test_the_example_in_the_manual():
    change = np.array([[0, 1], [1, 0], [0, 0]])
    instance = make_instance(
        hours=[2, 2, 2, 3, 1],
        due=[5, 6, 8, 14, 19],
        release=[0, 0, 0, 12, 0],
        holding=[1, 2, 1, 1, 1],
        tardiness=[4, 4, 2, 4, 4],
        product=[0, 0, 1, 1, 1],
        setup_hours=change,
        setup_costs=5 * change,
    )
    problem = one_line_problem(instance)
    assert Pricer(problem).end_times(0, problem.orders).tolist() == [4, 6, 9, 15, 19]
    assert Pricer(problem).price(0, problem.orders) == (0, 0, 0, 12)
    promised = replace(problem.lines[0], latest=np.array([np.inf, np.inf, 8, np.inf, np.inf]))
    assert Pricer(replace(problem, lines=(promised,))).end_times(0, problem.orders).tolist() == [3, 5, 8, 15, 19]
