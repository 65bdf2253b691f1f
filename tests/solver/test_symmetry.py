"""Orders that differ only in when they are wanted."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from bspet_core.solver.hybrid.symmetry import sort_twins
from tests.oracles import plain_price, random_problem

from .windows import running, window_of


@numba.njit(_nrt=False)
def sort(windows):
    sort_twins(windows[0])


def equal_batches(draw, count, **kind):
    problem = random_problem(draw, count, **kind)
    (line,) = problem.lines
    by_state = {name: getattr(line, name)[line.state] for name in ("hours", "holding", "tardiness")}
    return replace(problem, lines=(replace(line, **by_state),))


def sorted_twins(problem, sequence):
    windows = window_of(problem, sequence)
    sort(windows)
    return running(windows)


def test_equal_batches_are_dealt_out_by_due_time():
    problem = equal_batches(np.random.default_rng(0), 6, releases=False)
    ones, state = np.ones(6), np.array([0, 0, 0, 1, 1, 0])
    facts = {"hours": np.array([1.0, 1, 1, 1, 1, 2]), "due": np.array([10.0, 20, 30, 9, 8, 1]), "state": state}
    line = replace(problem.lines[0], holding=ones, tardiness=ones, **facts)
    # Order 5 is longer than its product's others, so it stays last although it is due first.
    assert sorted_twins(replace(problem, lines=(line,)), [2, 3, 0, 4, 1, 5]).tolist() == [0, 4, 1, 3, 2, 5]


@pytest.mark.parametrize("kind", [{"releases": False}, {}, {"latest": 0.5}, {"on_time": True}], ids="+".join)
def test_sorting_never_makes_a_plan_worse(kind):
    changed = 0
    for seed in range(30):
        draw = np.random.default_rng(seed)
        problem, sequence = equal_batches(draw, 20, **kind), draw.permutation(20)
        result = sorted_twins(problem, sequence)
        assert sorted(result) == list(range(20))
        before, after = (tuple(plain_price(problem, 0, own).round(6)) for own in (sequence, result))
        assert after <= before, seed
        changed += after < before
    assert changed == 0 if "on_time" in kind else changed > 15
