"""From a book to a plan: the one place where the planner's terms meet the solver's arrays."""

import math
import os
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Integral, Real

import numpy as np

from .errors import InputError, PlannerError, Problem, not_one_of
from .language import _
from .model.book import OrderBook
from .model.costing import Costing, cost_book
from .model.plan import Plan, Run
from .solver import methods
from .solver.instance import Indices, Instance, after_frozen, due_date_order, make_instance
from .solver.search import Outcome, Parameters, Progress, Search, Stop, after, any_of
from .solver.timing import end_times

MOST_POPULATION = 2000
MOST_THREADS = 32


def solve(
    book: OrderBook,
    *,
    method: str = "hybrid",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    population: int = 100,
    generations: int | None = None,
    mutation: float = 0.6,
    stall: int | None = None,
    tardiness_ratio: float | None = None,
    setup_ratio: float | None = None,
    warm_start: Plan | Iterable[str] | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Plan `book` with `hybrid`, `paper`, `mip`, `exact` or `due-date`.

    `time_limit` is in seconds of search. `warm_start` is a plan, or order names in running order, that `hybrid` and
    `exact` start from. `stop` is asked often, from any thread: True ends the search with the best plan so far.
    `on_progress` gets a record each generation. Raises PlannerError for anything that the caller can put right.
    """
    parameters = Parameters(population, generations, mutation, stall)
    check_settings(method=method, time_limit=time_limit, seed=seed, threads=threads, **vars(parameters))
    sequencer = Sequencer(cost_book(with_ratios(book, tardiness_ratio, setup_ratio)))
    if method == "mip":
        check_mip_size(sequencer)
    methods.prepare(method)
    time_limit = time_limit or methods.default_time_limit(method)
    fixed_cost, started = sequencer.frozen_cost(), time.perf_counter()

    def report(generation: int, best: float, mean: float) -> None:
        if on_progress:
            on_progress(
                Progress(generation, time.perf_counter() - started, fixed_cost + float(best), fixed_cost + float(mean))
            )

    stopping: Stop = any_of(after(time_limit), stop) if stop else after(time_limit)
    warm = None if warm_start is None else sequencer.free_part(sequence_from(sequencer.costing, warm_start))
    search = Search(
        parameters, seed, min(threads or available_cores(), MOST_THREADS), time_limit, warm, stopping, report
    )
    outcome = methods.run(method, sequencer.instance, search)
    seconds = time.perf_counter() - started
    if outcome.sequence is None:
        raise PlannerError(
            _(
                "The mathematical model found no plan in {seconds} s. Give it more time, or use the hybrid method.",
                seconds=round(seconds, 1),
            )
        )
    bound = None if outcome.bound is None else fixed_cost + float(outcome.bound)
    run = Run(
        method,
        int(seed),
        seconds,
        methods.settings_used(method, search),
        bool(outcome.proven),
        bound,
        _declined(method, sequencer, outcome, stopping),
    )
    return sequencer.plan(outcome.sequence, run)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_settings(**settings: object) -> None:
    """Raise InputError for each of `solve`'s settings that is out of range. None means the default."""
    whole, real = (
        (Integral, _("{name} must be a whole number from {low} to {high}.")),
        (Real, _("{name} must be a number from {low} to {high}.")),
    )
    ranges = {
        "time_limit": (real, 0.001, 10**7), "seed": (whole, 0, 2**63 - 1), "threads": (whole, 1, 1024),
        "population": (whole, 2, MOST_POPULATION), "generations": (whole, 1, 10**9), "mutation": (real, 0, 1),
        "stall": (whole, 1, 10**9), "tardiness_ratio": (real, 0, 10**9), "setup_ratio": (real, 0, 10**9),
        "replications": (whole, 1, 100),
    }  # fmt: skip
    problems = []
    for name, value in settings.items():
        if name == "method":
            if value not in methods.METHODS:
                problems.append(not_one_of(name, methods.METHODS, value))
        elif value is not None:
            (kind, message), low, high = ranges[name]
            if not (
                isinstance(value, kind)
                and isinstance(value, Real)
                and math.isfinite(min(float(value), 1e300))
                and low <= float(value) <= high
            ):
                problems.append(Problem(message.format(name=name, low=low, high=high)))
    if problems:
        raise InputError(problems)


def with_ratios(book: OrderBook, tardiness_ratio: float | None, setup_ratio: float | None) -> OrderBook:
    """The book at other cost ratios; None keeps a ratio as it is."""
    check_settings(tardiness_ratio=tardiness_ratio, setup_ratio=setup_ratio)
    return replace(
        book,
        tardiness_ratio=book.tardiness_ratio if tardiness_ratio is None else tardiness_ratio,
        setup_ratio=book.setup_ratio if setup_ratio is None else setup_ratio,
    )


class Sequencer:
    """A book as the solver sees it. `instance` holds the `free` orders, from the moment that the frozen ones end."""

    def __init__(self, costing: Costing) -> None:
        self.costing = costing
        whole = make_instance(
            hours=costing.hours, due=costing.due, release=costing.release, holding=costing.holding,
            tardiness=costing.tardiness, product=costing.product,
            setup_hours=costing.setup_hours, setup_costs=costing.setup_costs,
        )  # fmt: skip
        self.frozen_ends, self.free, self.instance = after_frozen(whole, costing.frozen)
        self.free_from = float(self.frozen_ends[-1]) if len(self.frozen_ends) else 0.0

    def frozen_cost(self) -> float:
        return (
            Plan(self.costing, self.costing.frozen, self.frozen_ends, Run("")).total_cost
            if len(self.frozen_ends)
            else 0.0
        )

    def free_part(self, sequence: Indices) -> Indices:
        """A sequence of the book's orders as one of the instance's."""
        return np.searchsorted(self.free, sequence[np.isin(sequence, self.free)]).astype(np.int32)

    def plan(self, sequence: Indices, run: Run, timed_as: Instance | None = None) -> Plan:
        """The frozen orders, then the instance's `sequence` in its optimal timing (or in that of `timed_as`)."""
        ends = np.append(self.frozen_ends, self.free_from + end_times(timed_as or self.instance, sequence))
        return Plan(self.costing, np.append(self.costing.frozen, self.free[sequence]), ends, run)


def due_date_plan(costing: Costing) -> Plan:
    sequencer = Sequencer(costing)
    return sequencer.plan(due_date_order(sequencer.instance), Run("due-date"))


def retime(costing: Costing, order: Plan | Iterable[str], method: str = "manual") -> Plan:
    """The plan that runs the orders as named, frozen ones first."""
    sequencer = Sequencer(costing)
    return sequencer.plan(sequencer.free_part(sequence_from(costing, order)), Run(method))


def sequence_from(costing: Costing, order: Plan | Iterable[str]) -> Indices:
    """The book's orders in the given running order. Unknown names are passed over, and new orders go in by due time."""
    names = order.names if isinstance(order, Plan) else order
    known = np.array([costing.index[name] for name in dict.fromkeys(names) if name in costing.index], np.int32)
    new = np.setdiff1d(np.arange(len(costing.orders), dtype=np.int32), known)
    new = new[np.argsort(costing.due[new], kind="stable")]
    return np.insert(known, np.searchsorted(np.sort(costing.due[known]), costing.due[new], "right"), new)


def check_mip_size(sequencer: Sequencer) -> None:
    if len(sequencer.free) > methods.MOST_MIP_ORDERS:
        raise PlannerError(
            _(
                "The mathematical model takes up to {limit} orders, and this book has {count}. Use the hybrid method.",
                limit=methods.MOST_MIP_ORDERS,
                count=len(sequencer.free),
            )
        )


def lp_model(book: OrderBook) -> str:
    """The book's mixed-integer model in LP format. Its orders are numbered as listed in the opening comment."""
    from .solver.mip import Model  # noqa: PLC0415 - HiGHS is loaded only by those who use it

    sequencer = Sequencer(cost_book(book))
    check_mip_size(sequencer)
    if not len(sequencer.free):
        raise PlannerError(_("Every order is frozen, so there is nothing to decide."))
    legend = [
        f"\\ {number}: {sequencer.costing.orders[index].name[:100]!a}\n"
        for number, index in enumerate(sequencer.free, 1)
    ]
    return "".join(legend) + Model(sequencer.instance, sequencer.frozen_cost()).lp_text()


def _declined(method: str, sequencer: Sequencer, outcome: Outcome, stopped: Stop) -> str:
    """Why `exact` gave no proof, as a key of `plan.DECLINED`."""
    if method != "exact" or outcome.proven:
        return ""
    return "size" if len(sequencer.free) > methods.MOST_EXACT_ORDERS else "time" if stopped() else "memory"
