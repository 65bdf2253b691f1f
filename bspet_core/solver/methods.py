"""The methods by name."""

import threading
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from . import paper
from .compiling import cache_folder
from .exact import proof
from .hybrid import evolution
from .line_by_line import line_by_line
from .network.decoding import run_paper_on_network
from .network.evolution import run_hybrid_on_network
from .network.timer import Timer, tiny_timer
from .pricing import Pricer
from .problem import Draft, LineProblem, PlantProblem, Sequences, Solution
from .search import DEFAULT_GENERATIONS, Parameters, Search
from .whole_orders import by_whole_orders

METHODS = ("hybrid", "paper", "mip", "exact", "due-date", "as-listed")
WITHOUT_SEARCH = ("due-date", "as-listed")
MOST_MIP_ORDERS = 200
MOST_EXACT_ORDERS = proof.MOST_ORDERS
PROOF_SECONDS = 60.0
SEVERAL_LINES = "hybrid-lines"

_prepared: set[str] = set()
_preparing = threading.Lock()


def run(method: str, problem: PlantProblem, starts: Sequence[Sequences], search: Search) -> Solution:
    """`starts` holds the due-date plan (for `as-listed`, that one), and then the warm start if there is one."""
    if method in WITHOUT_SEARCH:
        return Solution(starts[0])
    if method == "hybrid":
        return by_whole_orders(evolution.run_hybrid, problem, starts, search)
    if method == "mip":
        from .mip import run_mip  # noqa: PLC0415 - HiGHS is loaded only by those who use it

        return line_by_line(run_mip, problem, starts[-1], search, proves=True)
    one_line = {"paper": paper.run_paper, "exact": proof.run_exact}[method]
    return line_by_line(one_line, problem, starts[-1], search, proves=method == "exact")


def run_on_network(
    method: str, timer: Timer, problem: PlantProblem, starts: Sequence[Draft], search: Search
) -> Solution:
    """As `run`, for a plant whose lines cannot be timed one at a time. Sequences include the frozen tasks."""
    if method == "hybrid":
        return run_hybrid_on_network(timer, problem, starts, search)
    if method == "paper":
        return run_paper_on_network(timer, starts[0], search)
    return Solution(starts[0].sequences, turns=starts[0].turns)


def default_time_limit(method: str) -> float | None:
    """The exact methods could otherwise run for days."""
    return PROOF_SECONDS if method in ("mip", "exact") else None


def settings_used(method: str, search: Search) -> dict[str, float]:
    used: dict[str, float | None] = {} if method in WITHOUT_SEARCH else {"time_limit": search.time_limit}
    given = search.parameters
    if method == "paper":
        used |= vars(given) | {
            "generations": given.generations or DEFAULT_GENERATIONS,
            "stall": given.stall or paper.DEFAULT_STALL,
        }
    elif method == "hybrid":
        used |= vars(evolution.stopping_rules(search))
    return {name: np.asarray(value).item() for name, value in used.items() if value is not None}


def needs_compiling(method: str, lines: int = 1, *, on_network: bool = False) -> bool:
    """Whether `prepare` would take many seconds, rather than load from the cache."""
    folder, kernels = cache_folder(of_network=on_network), _kernels(method, lines, on_network)
    return kernels not in _prepared and not (folder and (folder / f"{kernels}.compiled").exists())


def prepare(method: str, lines: int = 1, *, on_network: bool = False) -> None:
    """Compile the method's kernels, or load them from the cache, so that no search pays for that.

    A book of one line needs fewer than one of several `lines`, and a network needs others.
    """
    kernels, search = _kernels(method, lines, on_network), Search(Parameters(population=4, generations=1))
    if kernels in _prepared:
        return
    with _preparing:
        if on_network:
            timer = tiny_timer()
            run_on_network(method, timer, _tiny_problem(1), [timer.dispatched(np.zeros(1, np.int32))], search)
        else:
            tiny = _tiny_problem(lines=2 if kernels == SEVERAL_LINES else 1)
            start = (tiny.orders, tiny.orders[:0])[: len(tiny.lines)]
            Pricer(tiny).total(start)
            run(method, tiny, [start], search)
        _prepared.add(kernels)
        if folder := cache_folder(of_network=on_network):
            with suppress(OSError):
                (folder / f"{kernels}.compiled").touch()


def _kernels(method: str, lines: int, on_network: bool) -> str:
    """The name of the set of kernels that a run needs."""
    if on_network:
        return f"{method}-network"
    return SEVERAL_LINES if method == "hybrid" and lines > 1 else method


def _tiny_problem(lines: int) -> PlantProblem:
    setups, ones, product = 1 - np.eye(3, 2), np.ones(3), np.array([0, 1, 0])
    line = LineProblem(
        allowed=ones > 0,
        hours=np.array([1.0, 2.0, 3.0]),
        due=2 * ones,
        release=0 * ones,
        latest=np.inf * ones,
        holding=ones,
        tardiness=2 * ones,
        running=0 * ones,
        state=product,
        setup_hours=setups,
        setup_costs=setups,
        forbidden=setups < 0,
    )
    return PlantProblem((line,) * lines, np.arange(3, dtype=np.int32), product, late_weight=0 * ones)
