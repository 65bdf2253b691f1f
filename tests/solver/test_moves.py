"""The local search's own prices, against timing the whole plan afresh."""

import numba
import numpy as np
import pytest

from bspet_core.solver.hybrid.incumbent import PreparedProblem
from bspet_core.solver.hybrid.memory import WINDOW
from bspet_core.solver.hybrid.moves import exchange, price
from bspet_core.solver.hybrid.screening import put_in, screen, take_out
from bspet_core.solver.hybrid.stretch import Span, Stretch
from bspet_core.solver.hybrid.timing_duals import survey
from tests.oracles import plain_price, random_problem


@numba.njit(_nrt=False)
def try_move(windows, a, b, c, d):
    """The move's estimate, if it is listed, and its price, each as a change. Then it is made."""
    window = windows[0]
    survey(window)
    early = put_in(window, c, d, a, b) if c < d else take_out(window, a, b)
    late = put_in(window, a, b, c, d) if a < b else take_out(window, c, d)
    window.listed = 0
    screen(window, a, b, c, d, early, late)
    change = price(window, a, b, c, d, np.inf) - window.cost
    exchange(window, a, b, c, d)
    return window.shortlist[0].estimate if window.listed else 0.0, change


def random_moves(draw, problem, *, reaches_end=False):
    """Each move of a random walk within a window: its estimate, its price, and what it truly adds with penalties."""
    plant, count, windows = PreparedProblem(problem), len(problem.orders), np.zeros(1, WINDOW)
    plant.penalties = plant.penalties._replace(changeover=1e6, hour_past=1e5)  # small enough to compare to the cent
    sequence = np.argsort(problem.lines[0].due + draw.normal(0, 5, count)).astype(np.int32)
    first, last = int(draw.integers(0, 8)), count if reaches_end else count - int(draw.integers(0, 8))
    stretch, part = Stretch(plant, (sequence,), {0: Span(first, last)}), sequence[first:last]
    stretch.load(windows, thrifty=False)
    windows["size"], windows["sequence"][0, : len(part)] = len(part), np.searchsorted(stretch.orders, part)
    weights = np.array([*plant.penalties[:3], 1])
    before = plain_price(problem, 0, sequence) @ weights
    for _ in range(25):
        a, b, c, d = np.sort(draw.choice(len(part) + 1, 4, replace=False)).tolist()
        b, c = [(b, c), (a, c), (b, d)][draw.integers(3)]
        part[a:d] = np.concatenate([part[c:d], part[b:c], part[a:b]])
        after = plain_price(problem, 0, sequence) @ weights
        yield *try_move(windows, a, b, c, d), after - before
        before = after


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(
    "kind", [{}, {"latest": 0.3, "forbidden": 0.2}, {"on_time": True, "latest": 0.1}], ids="+".join
)
def test_every_move_is_priced_as_a_full_retiming(kind, seed):
    draw = np.random.default_rng(seed)
    # What follows a window is taken to stay late or on time, so under that goal only a last window is exact.
    for _estimate, priced, true in random_moves(draw, random_problem(draw, 30, **kind), reaches_end="on_time" in kind):
        assert priced == pytest.approx(true, abs=0.05 if kind else 1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_screening_misses_no_gain_where_the_line_never_waits(seed):
    draw = np.random.default_rng(seed)
    for estimate, _priced, true in random_moves(draw, random_problem(draw, 30, holding=False, releases=False)):
        assert true > -1e-6 or estimate <= true + 1e-6
