"""Running a one-line method on each line in turn, where no order changes its line."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .instance import Instance, due_date_order
from .pricing import Pricer, line_instance
from .problem import PlantProblem, Sequences, Solution
from .search import Outcome, Search, after, any_of
from .timing import cost_of


def line_by_line(
    method: Callable[[Instance, Search], Outcome],
    problem: PlantProblem,
    start: Sequences,
    search: Search,
    *,
    proves: bool,
) -> Solution:
    """Each line gets a share of the time that is left, by its number of orders."""
    pricer, deadline = Pricer(problem), time.perf_counter() + (search.time_limit or np.inf)
    sequences, outcomes, bounds = list(start), [], []
    costs = [pricer.price(number, sequence).cost for number, sequence in enumerate(start)]
    generations = 0  # counted on from line to line
    for number, line in enumerate(problem.lines):
        members = np.sort(start[number])
        instance, running = line_instance(line, members), float(line.running[members].sum())
        elsewhere = sum(costs) - costs[number] + running

        def report(generation: int, best: float, mean: float, rest: float = elsewhere, past: int = generations) -> None:
            nonlocal generations
            generations = past + generation + 1
            search.report(past + generation, rest + best, rest + mean)
            search.improved(rest + best)

        if len(members) < 2:
            only = due_date_order(instance)
            outcome = (
                Outcome(only, cost_of(instance, only), proven=True) if proves else Outcome(only, ended="unbeatable")
            )
        else:
            share = len(members) / sum(map(len, start[number:]))
            seconds = max(1e-3, share * (deadline - time.perf_counter())) if search.time_limit else None
            warm_start = np.searchsorted(members, start[number]).astype(np.int32)
            stop = any_of(after(seconds), search.stop)
            outcome = method(
                instance, replace(search, time_limit=seconds, warm_start=warm_start, stop=stop, report=report)
            )
        if outcome.sequence is None:
            return Solution(None, ended=outcome.ended)
        sequences[number] = members[outcome.sequence]
        costs[number] = pricer.price(number, sequences[number]).cost
        outcomes.append(outcome)
        if outcome.bound is not None:
            bounds.append(outcome.bound + running)
    proven = all(outcome.proven for outcome in outcomes)
    return Solution(
        tuple(sequences),
        bound=sum(bounds) if len(bounds) == len(outcomes) else None,
        proven=proven,
        ended="unbeatable" if proven else _ending(outcomes),
    )


def _ending(outcomes: list[Outcome]) -> str:
    """Why the first line stopped that had anything to decide."""
    searched = [outcome.ended for outcome in outcomes if outcome.ended != "unbeatable"]
    return next(filter(None, searched), "") if searched else "unbeatable"
