"""From a book to a plan: `solve`, which wires the model to a method."""

import math
import os
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from .errors import InputError, PlannerError, Problem, not_one_of
from .language import _
from .model.book import GOALS, LATENESS_UNITS, TIMINGS, OrderBook
from .model.costing import cost_book
from .model.plan import Plan
from .model.run import Run
from .recording import Listeners, Recorder
from .sequencer import RunningOrder, Sequencer
from .solver import methods
from .solver.network.evolution import starts_by_stage
from .solver.pricing import line_instance
from .solver.problem import Draft, Solution
from .solver.search import Improvement, Parameters, Progress, Search, after, any_of

MOST_POPULATION = 2000
MOST_THREADS = 32
PROOFS = ("mip", "exact")
WARM_METHODS = ("hybrid", "exact")  # these can start from a plan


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
    warm_start: RunningOrder | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    goal: str | None = None,
    safety_time: float | None = None,
    variation: float | None = None,
    on_improvement: Callable[[Improvement], None] | None = None,
    on_compiling: Callable[[], None] | None = None,
    on_record: Callable[[Run], None] | None = None,
    lateness: str | None = None,
    timing: str | None = None,
    days_ahead: float | None = None,
) -> Plan:
    """Plan `book`. If no plan is found that keeps its hard rules, the result's `broken` lists those that it breaks.

    method: `hybrid`, `paper`, `mip`, `exact`, `due-date` or `as-listed`.
    time_limit: seconds of search. None lets `generations` and `stall` end it, or gives a proof 60 s.
    seed, threads: with no time limit, a seed gives the same plan on any number of threads. None uses every core.
    population, generations, mutation, stall: the genetic algorithms' size, length, chance of mutating a child, and
        generations in a row with no gain that end the search.
    tardiness_ratio, setup_ratio: rescale the costs to this TC/h or SC/h.
    warm_start: what `hybrid` and `exact` start from: a plan, order names, or order names under each line's name.
    stop: asked often, from any thread. True ends the search with the best plan so far.
    on_progress, on_improvement: get a record for each generation, and for each new best plan.
    on_record: gets the record of the run so far, as in `Plan.run`, up to ten times a second.
    on_compiling: called first if the solver has to be compiled, which takes about half a minute.
    goal: `cost`, or `on-time` for the least weight of late orders and then the least cost.
    safety_time: working hours before its due time at which the search aims each order.
    variation: the standard deviation of times, as a share, for the chances of being on time.
    lateness: `hours`, `days` or `weeks`: what a late order pays for.
    timing: `just-in-time`, or `early` to start work as soon as it can.
    days_ahead: the most calendar days before its due time that an order may end.

    The ratios, and the settings from `goal` on, default to the book's own. Raises PlannerError for anything that the
    caller can put right.
    """
    parameters = Parameters(population, generations, mutation, stall)
    check_settings(method=method, time_limit=time_limit, seed=seed, threads=threads, **vars(parameters))
    book = with_settings(
        book,
        tardiness_ratio=tardiness_ratio,
        setup_ratio=setup_ratio,
        goal=goal,
        safety_time=safety_time,
        variation=variation,
        lateness=lateness,
        timing=timing,
        days_ahead=days_ahead,
    )
    sequencer = Sequencer(cost_book(book))
    check_method(method, sequencer)
    kernels, on_network = kernels_for(method, sequencer), runs_on_network(method, sequencer)
    if on_compiling and any(methods.needs_compiling(*needed[:2], on_network=needed[2]) for needed in kernels):
        on_compiling()
    for name, lines, is_network in kernels:
        methods.prepare(name, lines, on_network=is_network)
    starts = [sequencer.due_date_draft] + ([] if warm_start is None else [sequencer.draft_from(warm_start)])
    time_limit = time_limit or methods.default_time_limit(method)
    if on_network:  # its costs are true ones, with the frozen work in them
        fixed_cost, costs = 0.0, [sequencer.timer.timed(sequencer.with_frozen(start)).cost for start in starts]
    else:
        fixed_cost = sequencer.frozen_cost()
        costs = [fixed_cost + float(sequencer.pricer.total(start.sequences).cost) for start in starts]
    due_date_cost, *start_costs = costs
    recorder = Recorder(fixed_cost, Listeners(on_progress, on_improvement, on_record))
    out_of_time = after(time_limit)
    search = Search(
        parameters=parameters,
        seed=seed,
        threads=min(threads or available_cores(), MOST_THREADS),
        time_limit=time_limit,
        stop=any_of(out_of_time, stop) if stop else out_of_time,
        report=recorder.report,
        improved=recorder.improved,
        restarted=recorder.restarted,
    )
    recorder.start(
        Run(
            method=method,
            seed=int(seed),
            parameters=methods.settings_used(method, search),
            due_date_cost=due_date_cost,
            start_cost=start_costs[0] if start_costs and method in WARM_METHODS else None,
            safety_time=0.0 if on_network else float(book.safety_time),
        )
    )
    if method == "as-listed":
        starts = [sequencer.listed_draft]
    solution = _run(method, sequencer, starts, search)
    run = recorder.record()
    if solution.ended == "failed":
        raise PlannerError(_("HiGHS could not solve the mathematical model. Use the hybrid method."))
    if solution.sequences is None:
        raise PlannerError(
            _(
                "The mathematical model found no plan in {seconds} s. Give it more time, or use the hybrid method.",
                seconds=round(run.search_seconds, 1),
            )
        )
    interrupted = "stopped" if stop and stop() else "time"
    run = replace(
        run,
        proven=bool(solution.proven),
        bound=None if solution.bound is None else fixed_cost + float(solution.bound),
        declined=_declined(method, sequencer, solution),
        ended="" if method in methods.WITHOUT_SEARCH else solution.ended or interrupted,
    )
    # What is proven of the due times that a safety time aims at says nothing of the true ones.
    return sequencer.plan(solution.sequences, run.unproven() if book.safety_time else run, solution.turns)


def runs_on_network(method: str, sequencer: Sequencer) -> bool:
    """Whether the method times the whole plant at once, which takes kernels of its own."""
    problem = sequencer.problem
    if method == "paper" and (problem.has_choice or problem.has_rules or problem.late_weight.any()):
        return bool(sequencer.costing.tasks)
    return sequencer.on_network and method not in PROOFS


def kernels_for(method: str, sequencer: Sequencer) -> list[tuple[str, int, bool]]:
    """The arguments of `methods.prepare` for all that a run needs: a method, its lines, and whether on the network."""
    lines, on_network = len(sequencer.problem.lines), runs_on_network(method, sequencer)
    by_stage = on_network and method == "hybrid" and starts_by_stage(len(sequencer.costing.tasks))
    return [(method, lines, on_network)] + [(method, lines, False)] * by_stage


def _run(method: str, sequencer: Sequencer, starts: list[Draft], search: Search) -> Solution:
    if not runs_on_network(method, sequencer):
        return methods.run(method, sequencer.problem, [start.sequences for start in starts], search)
    found = methods.run_on_network(
        method, sequencer.timer, sequencer.problem, list(map(sequencer.with_frozen, starts)), search
    )
    assert found.sequences is not None
    return found._replace(sequences=sequencer.without_frozen(Draft(found.sequences)).sequences)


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
        "replications": (whole, 1, 100), "safety_time": (real, 0, 10**4), "variation": (real, 0, 1),
        "days_ahead": (real, 0, 10**4),
    }  # fmt: skip
    choices = {"method": methods.METHODS, "goal": GOALS, "lateness": LATENESS_UNITS, "timing": TIMINGS}
    problems = []
    for name, value in settings.items():
        if name == "method" or (name in choices and value is not None):
            if value not in choices[name]:
                problems.append(not_one_of(name, choices[name], value))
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


def with_settings(book: OrderBook, **settings: Any) -> OrderBook:
    """The book with other settings, such as its ratios or goal. None keeps one as it is."""
    check_settings(**settings)
    return replace(book, **{name: value for name, value in settings.items() if value is not None})


def why_not(method: str, sequencer: Sequencer) -> str:
    """Why the method cannot plan this book; empty if it can."""
    problem = sequencer.problem
    if method not in PROOFS:
        return ""
    if sequencer.costing.is_linked:
        return _(
            "The method “{method}” cannot plan steps, or lines that share tools, crews or operators. Use the hybrid "
            "method.",
            method=method,
        )
    if sequencer.costing.book.lateness != "hours":
        return _(
            "The method “{method}” counts lateness only in hours. Set Lateness to hours, or use the hybrid method.",
            method=method,
        )
    if problem.has_choice:
        return _(
            "The method “{method}” cannot choose between lines. Use the hybrid method, or give each order one line.",
            method=method,
        )
    if problem.has_rules:
        return _(
            "The method “{method}” cannot keep latest ends, pins or forbidden changeovers. Use the hybrid method.",
            method=method,
        )
    if problem.late_weight.any():
        return _("The method “{method}” cannot aim at the fewest late orders. Use the hybrid method.", method=method)
    if method == "mip" and (count := _most_on_a_line(sequencer)) > methods.MOST_MIP_ORDERS:
        return _(
            "The mathematical model takes up to {limit} orders, and this book has {count}. Use the hybrid method.",
            limit=methods.MOST_MIP_ORDERS,
            count=count,
        )
    return ""


def check_method(method: str, sequencer: Sequencer) -> None:
    if reason := why_not(method, sequencer):
        raise PlannerError(reason)


def why_no_lp_model(sequencer: Sequencer) -> str:
    """Empty if `lp_model` can write the book."""
    if len(sequencer.problem.lines) > 1:
        return _("The mathematical model is written for one line at a time, by the command's --line and --write-lp.")
    if not len(sequencer.problem.orders):
        return _("Every order is frozen or covered, so there is nothing to decide.")
    return why_not("mip", sequencer)


def lp_model(book: OrderBook) -> str:
    """The book's mixed-integer model in LP format. Its orders are numbered as listed in the opening comment."""
    from .solver.mip import Model  # noqa: PLC0415 - HiGHS is loaded only by those who use it

    sequencer = Sequencer(cost_book(book))
    if reason := why_no_lp_model(sequencer):
        raise PlannerError(reason)
    (line,), orders = sequencer.problem.lines, sequencer.problem.orders
    legend = [f"\\ {number}: {sequencer.costing.tasks[index].name[:100]!a}\n" for number, index in enumerate(orders, 1)]
    fixed_cost = sequencer.frozen_cost() + float(line.running[orders].sum())
    return "".join(legend) + Model(line_instance(line, orders), fixed_cost).lp_text()


def _most_on_a_line(sequencer: Sequencer) -> int:
    return max(int(line.allowed.sum()) for line in sequencer.problem.lines)


def _declined(method: str, sequencer: Sequencer, solution: Solution) -> str:
    """Why a proof was not given, as a key of `run.DECLINED`."""
    if solution.proven:
        return "safety" if sequencer.costing.book.safety_time else ""
    if method != "exact":
        return ""
    if _most_on_a_line(sequencer) > methods.MOST_EXACT_ORDERS:
        return "size"
    return "memory" if solution.ended == "memory" else "time"
