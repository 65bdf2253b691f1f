import numba
import numpy as np
import pytest

from bspet_core.solver.hybrid.breeding import new_bench
from bspet_core.solver.hybrid.moves import Move, apply, price
from bspet_core.solver.hybrid.screening import estimate, put_in, take_out, time_window
from bspet_core.solver.hybrid.window import fill, open_window
from bspet_core.solver.timing import cost_of, end_times
from tests.oracles import lp_timing, random_instance

from_python = numba.njit(_nrt=False)


@pytest.mark.parametrize("seed", range(60))
def test_timing_matches_an_lp_and_takes_the_earliest_of_ties(seed):
    draw = np.random.default_rng(seed)
    count = int(draw.integers(1, 25))
    instance = random_instance(draw, count)
    sequence = np.argsort(instance.orders["due"] + draw.normal(0, 8, count)).astype(np.int32)
    cost, ends = lp_timing(instance, sequence)
    assert cost_of(instance, sequence) == pytest.approx(cost, abs=1e-6)
    assert end_times(instance, sequence) == pytest.approx(ends, abs=1e-4)


@from_python
def load_window(instance, bench, stretch):
    fill(instance, bench.window, stretch)


@from_python
def try_move(instance, bench, a, b, c, d):
    """The move's estimate and price; then it is made."""
    timed, slides = bench.survey.timed, bench.survey.slides
    time_window(instance, bench.window, timed, bench.survey.heap)
    early = put_in(instance, timed, c, d, a, b) if c < d else take_out(instance, timed, a, b)
    late = put_in(instance, timed, a, b, c, d) if a < b else take_out(instance, timed, c, d)
    guess, cost = estimate(timed, a, b, c, d, early, late, slides), price(instance, bench.window, a, b, c, d, np.inf)
    apply(instance, bench.window, Move(a, b, c, d, cost))
    return guess, cost


def random_moves(draw, instance):
    """Each move of a random walk within a window: its estimate, its price, and full re-timings before and after."""
    count, bench = len(instance.orders), new_bench(instance)
    sequence = np.argsort(instance.orders["due"] + draw.normal(0, 5, count)).astype(np.int32)
    first, last = int(draw.integers(0, 10)), count - int(draw.integers(0, 10))
    open_window(instance, bench.window, sequence, first, last, bench.survey.heap)
    load_window(instance, bench, sequence[first:last])
    for _ in range(40):
        a, b, c, d = np.sort(draw.choice(last - first + 1, 4, replace=False)).tolist()
        b, c = [(b, c), (a, c), (b, d)][draw.integers(3)]
        before, part = cost_of(instance, sequence), sequence[first:last]
        part[a:d] = np.concatenate([part[c:d], part[b:c], part[a:b]])
        yield *try_move(instance, bench, a, b, c, d), before, cost_of(instance, sequence)


@pytest.mark.parametrize("seed", range(40))
def test_every_move_is_priced_as_a_full_retiming(seed):
    draw = np.random.default_rng(seed)
    for _estimate, priced, _before, after in random_moves(draw, random_instance(draw, 40)):
        assert priced == pytest.approx(after, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_screening_misses_no_gain_where_the_line_never_waits(seed):
    draw = np.random.default_rng(seed)
    for guess, _priced, before, after in random_moves(draw, random_instance(draw, 40, holding=False, releases=False)):
        assert after > before - 1e-6 or guess <= after - before + 1e-6
