"""Lines that never wait, where only many changed links at once shorten the setups."""

import itertools
from dataclasses import replace

import numba
import numpy as np
import pytest

from bspet_core.solver.hybrid.relinking import relink
from bspet_core.solver.hybrid.timing_duals import survey
from tests.oracles import plain_price, random_problem

from .windows import running, window_of


@numba.njit(_nrt=False)
def relink_any(windows):
    survey(windows[0])
    cut = 0
    while cut < windows[0].size and not relink(windows[0], cut):
        cut += 1
    return cut < windows[0].size


def never_waiting(draw, state, setup_hours, setup_costs, **kind):
    problem = random_problem(draw, len(state), holding=False, releases=False, **kind)
    setups = {"setup_hours": setup_hours, "setup_costs": setup_costs, "forbidden": setup_hours < 0}
    return replace(problem, product=state, lines=(replace(problem.lines[0], state=state, **setups),))


def test_five_links_change_at_once_to_save_setup_time():
    """Only the last order is late. Each link of the first plan takes 2 h, each of the best 1 h, and any other 9 h."""
    first, best = list(range(10)), [0, 7, 8, 5, 6, 3, 4, 1, 2, 9]
    hours = 9 * (1 - np.eye(11, 10))
    for plan, each in ((first, 2), (best, 1)):
        for link in itertools.pairwise([-1, *plan]):
            hours[link] = each
    problem = never_waiting(np.random.default_rng(0), np.arange(10), hours, 0 * hours)
    line = replace(problem.lines[0], due=np.append(np.full(9, 1000.0), 0), tardiness=np.ones(10))
    windows = window_of(replace(problem, lines=(line,)), first)
    assert relink_any(windows)
    assert running(windows).tolist() == best
    assert not relink_any(windows)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", [{}, {"latest": 0.1}, {"on_time": True}], ids="+".join)
def test_each_ring_keeps_every_order_and_lowers_the_true_price(kind, seed):
    draw = np.random.default_rng(seed)
    hours, costs = draw.uniform(0, 3, (2, 26, 25)) * (1 - np.eye(26, 25))
    problem = never_waiting(draw, np.arange(30) % 25, hours, costs * (seed % 2), **kind)
    (line,) = problem.lines
    due = np.append(np.full(27, 1000.0), line.due[27:])
    problem = replace(problem, lines=(replace(line, due=due, latest=line.latest - line.due + due),))
    windows = window_of(problem, np.arange(30))
    prices = [tuple(plain_price(problem, 0, running(windows)).round(6))]
    while relink_any(windows):
        assert sorted(running(windows)) == list(range(30))
        prices.append(tuple(plain_price(problem, 0, running(windows)).round(6)))
        assert prices[-1] < prices[-2]
    assert len(prices) > 3
