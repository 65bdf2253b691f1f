"""The paper's Taguchi L27 experiment: both genetic algorithms against the mixed-integer model."""

import threading
from collections.abc import Callable, Sequence
from itertools import product
from statistics import fmean
from typing import NamedTuple

from ..errors import PlannerError
from ..language import _
from ..model.book import OrderBook
from ..planning import check_settings, solve
from ..pool import Batch, run_all
from ..solver.search import Stop
from .generator import generate_book

LEVELS = {"A": (15, 30, 60), "B": (2, 5, 10), "C": (5, 20, 50)}
SETUP_HOURS = {5: (1, 3), 20: (2, 4), 50: (3, 5)}  # tied to the level of C
COMPARED = ("paper", "hybrid")
PUBLISHED_GAPS = {15: 1.5, 30: -17.0, 60: -60.0}  # percent, from the paper's results section
QUICKLY_PROVEN, MOST_PROVABLE = 15, 30  # orders; at the next level `exact` runs out of time or memory
PROOF_SECONDS = 20.0

_proving = threading.Lock()  # a proof may take 1 GiB, so a machine runs one at a time


class Treatment(NamedTuple):
    """Orders, TC/h and SC/h."""

    A: int
    B: int
    C: int


TREATMENTS = tuple(Treatment(*levels) for levels in product(*LEVELS.values()))


class Observation(NamedTuple):
    """One treatment's book.

    mip, mip_bound, mip_proven: the model's cost, or None if it found no plan in time, and what it proved.
    costs, run_seconds: each GA's cost and search time, by seed.
    seconds: each method's mean search time.
    optimum: the least possible cost, where `exact` or `mip` proved it.
    """

    treatment: Treatment
    mip: float | None
    mip_bound: float | None
    mip_proven: bool
    costs: dict[str, list[float]]
    seconds: dict[str, float]
    optimum: float | None = None
    run_seconds: dict[str, list[float]] | None = None

    @property
    def best_cost(self) -> float:
        """The optimum, else the cheapest plan that any method found."""
        found = [self.optimum, self.mip, *(cost for costs in self.costs.values() for cost in costs)]
        return min(cost for cost in found if cost is not None)

    def gaps(self, method: str) -> list[float]:
        """%GAP = 100·(GA − mip)/mip, by replication."""
        return [100 * (cost - self.mip) / self.mip for cost in self.costs[method]] if self.mip else []

    def mean_gap(self, method: str) -> float | None:
        return fmean(self.gaps(method)) if self.mip else None

    def gap_to_best(self, method: str) -> float | None:
        """The mean percentage above `best_cost`."""
        return 100 * fmean(cost / self.best_cost - 1 for cost in self.costs[method]) if self.best_cost else None

    def gap_to_optimum(self, method: str) -> float | None:
        return None if self.optimum is None else self.gap_to_best(method)


class _Task(NamedTuple):
    treatment: Treatment
    time_limit: float
    replications: int
    seed: int


def run_experiment(
    time_limit: float, replications: int, seed: int, batch: Batch, treatments: Sequence[Treatment] = TREATMENTS
) -> list[Observation]:
    """One book a treatment: `mip` gets `time_limit` seconds on it, and each GA one default run a replication.

    `exact` seeks the optimum of each small book too.
    """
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
    run_seconds = {method: [plan.run.search_seconds for plan in found] for method, found in plans.items()}
    seconds = {method: fmean(times) for method, times in run_seconds.items()} | {"mip": task.time_limit}
    optimum = _optimum(book, task.time_limit, stop)
    try:
        mip = solve(book, method="mip", time_limit=task.time_limit, stop=stop)
    except PlannerError:
        return Observation(task.treatment, None, None, False, costs, seconds, optimum, run_seconds)
    seconds["mip"] = mip.run.search_seconds
    if optimum is None and mip.run.proven:
        optimum = mip.total_cost
    return Observation(
        task.treatment, mip.total_cost, mip.run.bound, mip.run.proven, costs, seconds, optimum, run_seconds
    )


def _optimum(book: OrderBook, time_limit: float, stop: Stop | None) -> float | None:
    """A short experiment stays short: where the proof may well fail, it gets no longer than `mip`."""
    if len(book.orders) > MOST_PROVABLE:
        return None
    seconds = PROOF_SECONDS if len(book.orders) <= QUICKLY_PROVEN else min(time_limit, PROOF_SECONDS)
    with _proving:
        plan = solve(book, method="exact", time_limit=seconds, threads=1, stop=stop)
    return plan.total_cost if plan.run.proven else None


def experiment_warnings(observations: Sequence[Observation]) -> list[str]:
    """Where %GAP does not mean what it does in the paper."""
    warnings = []
    if unproven := sum(not seen.mip_proven for seen in observations):
        warnings.append(
            _(
                "The exact model (mip) proved no optimum for {count} of {total} books. Their %GAP is measured against "
                "a plan that may be poor, so it cannot be compared with the published one. See “{table}”.",
                count=unproven,
                total=len(observations),
                table=_("Gaps to the best plans"),
            )
        )
    if unsolved := sum(seen.mip is None for seen in observations):
        warnings.append(
            _("Books left out of the means, because the exact model found no plan in time: {count}.", count=unsolved)
        )
    return warnings


def size_means(
    observations: Sequence[Observation], gap: Callable[[Observation], float | None]
) -> dict[int, float | None]:
    """The mean of a gap for each number of orders, over the books that have it."""
    by_size: dict[int, list[float]] = {size: [] for size in sorted({seen.treatment.A for seen in observations})}
    for seen in observations:
        if (value := gap(seen)) is not None:
            by_size[seen.treatment.A].append(value)
    return {size: fmean(gaps) if gaps else None for size, gaps in by_size.items()}


def level_means(observations: Sequence[Observation], method: str, factor: str) -> dict[int, float]:
    """The mean %GAP at each level of a factor: its main effect."""
    by_level: dict[int, list[float]] = {}
    for observation in observations:
        by_level.setdefault(getattr(observation.treatment, factor), []).extend(observation.gaps(method))
    return {level: fmean(gaps) for level, gaps in sorted(by_level.items()) if gaps}
