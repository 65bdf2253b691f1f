"""The paper's Taguchi L27 experiment: both genetic algorithms against the mixed-integer model."""

from collections.abc import Sequence
from itertools import product
from statistics import fmean
from typing import NamedTuple

from ..errors import PlannerError
from ..planning import check_settings, solve
from ..pool import Batch, run_all
from ..solver.search import Stop
from .generator import generate_book

LEVELS = {"A": (15, 30, 60), "B": (2, 5, 10), "C": (5, 20, 50)}
SETUP_HOURS = {5: (1, 3), 20: (2, 4), 50: (3, 5)}  # tied to the level of C
COMPARED = ("paper", "hybrid")
PUBLISHED_GAPS = {15: 1.5, 30: -17.0, 60: -60.0}  # percent, from the paper's results section


class Treatment(NamedTuple):
    """Orders, TC/h and SC/h."""

    A: int
    B: int
    C: int


TREATMENTS = tuple(Treatment(*levels) for levels in product(*LEVELS.values()))


class Observation(NamedTuple):
    """One treatment's book. The GAs have a cost for each replication; `mip` is None if it found no plan in time."""

    treatment: Treatment
    mip: float | None
    mip_bound: float | None
    mip_proven: bool
    costs: dict[str, list[float]]
    seconds: dict[str, float]  # mean search time

    def gaps(self, method: str) -> list[float]:
        """%GAP = 100·(GA − mip)/mip, by replication."""
        return [100 * (cost - self.mip) / self.mip for cost in self.costs[method]] if self.mip else []

    def mean_gap(self, method: str) -> float | None:
        return fmean(self.gaps(method)) if self.mip else None


class _Task(NamedTuple):
    treatment: Treatment
    time_limit: float
    replications: int
    seed: int


def run_experiment(
    time_limit: float, replications: int, seed: int, batch: Batch, treatments: Sequence[Treatment] = TREATMENTS
) -> list[Observation]:
    """One book a treatment: `mip` gets `time_limit` seconds on it, and each GA one default run a replication."""
    check_settings(time_limit=time_limit, replications=replications, seed=seed)
    return run_all(_observe, [_Task(treatment, time_limit, replications, seed) for treatment in treatments], batch)


def _observe(task: _Task, stop: Stop | None) -> Observation:
    orders, tardiness, setup = task.treatment
    book_seed = ((task.seed % 2**32 * 1000 + orders) * 100 + tardiness) * 100 + setup
    book = generate_book(
        orders, tardiness_ratio=tardiness, setup_ratio=setup, setup_hours=SETUP_HOURS[setup], seed=book_seed
    )
    plans = {
        method: [solve(book, method=method, seed=seed, threads=1, stop=stop) for seed in range(task.replications)]
        for method in COMPARED
    }
    costs = {method: [plan.total_cost for plan in found] for method, found in plans.items()}
    seconds = {method: fmean(plan.run.search_seconds for plan in found) for method, found in plans.items()}
    try:
        exact = solve(book, method="mip", time_limit=task.time_limit, stop=stop)
    except PlannerError:
        return Observation(task.treatment, None, None, False, costs, seconds | {"mip": task.time_limit})
    return Observation(
        task.treatment,
        exact.total_cost,
        exact.run.bound,
        exact.run.proven,
        costs,
        seconds | {"mip": exact.run.search_seconds},
    )


def level_means(observations: Sequence[Observation], method: str, factor: str) -> dict[int, float]:
    """The mean %GAP at each level of a factor: its main effect."""
    by_level: dict[int, list[float]] = {}
    for observation in observations:
        by_level.setdefault(getattr(observation.treatment, factor), []).extend(observation.gaps(method))
    return {level: fmean(gaps) for level, gaps in sorted(by_level.items()) if gaps}
