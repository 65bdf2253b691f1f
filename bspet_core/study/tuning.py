"""A tuning study: a grid of a genetic algorithm's parameters, each setting run with several seeds."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from numbers import Integral
from typing import Any, NamedTuple

from ..errors import InputError, Problem, not_one_of
from ..language import _, number
from ..model.book import OrderBook
from ..model.run import GENETIC_METHODS
from ..planning import check_settings, solve
from ..pool import Batch, run_all
from ..solver.search import DEFAULT_GENERATIONS, Parameters, Stop
from .trials import SeedResult, Setting, Study

MOST_SETTINGS = 100
MOST_RUNS = 2000
MOST_PLANS = 10**9  # bred in the whole study: hours of work for even a small book


def tune(
    book: OrderBook,
    *,
    method: str = "hybrid",
    population: int | Iterable[int] | None = None,
    generations: int | Iterable[int] | None = None,
    mutation: float | Iterable[float] | None = None,
    stall: int | None = None,
    seeds: int = 10,
    time_limit: float | None = None,
    threads: int | None = None,
    dask: str | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Study:
    """Solve `book` with each mix of the given parameters, once for each seed, and compare the mixes.

    method: `hybrid` or `paper`.
    population, generations, mutation: one value or several. None is the default: 100, 200 and 0.6.
    stall, time_limit: for each run, as in `solve`.
    seeds: how many runs each setting gets, with seeds from 0 up. Each gives the plan that `solve` does.
    threads, dask: how many runs go at once on this machine, or the address of a Dask cluster to run them on.
    stop: asked often. True ends the study with the runs that are finished.
    on_progress: gets the number of runs finished, and their total.

    The result has `best`, `verdict()`, `to_frame()` and `to_dict()`. Raises PlannerError for a bad value, for a grid
    of more than 100 settings or 2,000 runs, and for anything else that the caller can put right.
    """
    check_settings(threads=threads)
    batch = Batch(dask, threads, stop or Batch.stop, on_progress or Batch.on_progress)
    grid = grid_of(population, generations, mutation)
    return run_tuning(book, grid, batch, method=method, seeds=seeds, stall=stall, time_limit=time_limit)


def grid_of(population: object = None, generations: object = None, mutation: object = None) -> list[Setting]:
    """Each mix of the values, once. Each argument is a value, several, or None for the default."""
    given = {"population": population, "generations": generations, "mutation": mutation}
    defaults = Setting(Parameters.population, DEFAULT_GENERATIONS, Parameters.mutation)._asdict()
    axes = {name: _listed(defaults[name] if values is None else values) for name, values in given.items()}
    problems = [problem for name, values in axes.items() for problem in _problems(name, values)]
    if problems:
        raise InputError(dict.fromkeys(problems))
    distinct = [list(dict.fromkeys(values)) for values in axes.values()]
    if (count := math.prod(map(len, distinct))) > MOST_SETTINGS:
        message = _("This grid is too large: it has {count} settings, and the most is {most}. Give fewer values.")
        raise InputError(message.format(count=number(count), most=number(MOST_SETTINGS)))
    return [Setting(int(size), int(length), float(chance)) for size, length, chance in product(*distinct)]


def _listed(values: object) -> list[Any]:
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _problems(name: str, values: Sequence[object]) -> list[Problem]:
    problems = [] if values else [Problem(_("{name} needs at least one value.", name=name))]
    for value in values:
        try:
            check_settings(**{name: math.nan if value is None else value})
        except InputError as error:
            problems += error.problems
    return problems


def check_study(
    grid: Sequence[Setting], *, method: str, seeds: int, stall: int | None = None, time_limit: float | None = None
) -> None:
    """Raise InputError for a study that cannot be run, or is too large to."""
    if method not in GENETIC_METHODS:
        raise InputError([not_one_of("method", GENETIC_METHODS, method)])
    check_settings(stall=stall, time_limit=time_limit)
    if not (isinstance(seeds, Integral) and 1 <= seeds <= MOST_RUNS):
        raise InputError(_("{name} must be a whole number from {low} to {high}.", name="seeds", low=1, high=MOST_RUNS))
    if (runs := len(grid) * seeds) > MOST_RUNS:
        message = _("This grid is too large: it has {count} runs, and the most is {most}. Give fewer values or seeds.")
        raise InputError(message.format(count=number(runs), most=number(MOST_RUNS)))
    # A run with no time limit lasts at least until its stall.
    plans = seeds * sum(setting.population * min(setting.generations, stall or 1) for setting in grid)
    if plans > MOST_PLANS and not time_limit:
        message = _("This grid is too large: it breeds {count} plans, and the most is {most}. Give fewer generations.")
        raise InputError(message.format(count=number(plans), most=number(MOST_PLANS)))


class _Task(NamedTuple):
    book: OrderBook
    setting: Setting
    seed: int
    options: dict[str, Any]


def run_tuning(
    book: OrderBook,
    grid: Sequence[Setting],
    batch: Batch,
    *,
    method: str = "hybrid",
    seeds: int = 10,
    stall: int | None = None,
    time_limit: float | None = None,
    on_study: Callable[[Study], None] | None = None,
) -> Study:
    """`tune` on a given batch. `on_study` gets the study so far, after each run."""
    options: dict[str, Any] = {"method": method, "stall": stall, "time_limit": time_limit}
    check_study(grid, seeds=seeds, **options)
    finished: list[SeedResult] = []

    def so_far() -> Study:
        return Study(tuple(grid), int(seeds), tuple(finished), **options, goal=book.goal, safety_time=book.safety_time)

    def keep(result: SeedResult) -> None:
        finished.append(result)
        if on_study:
            on_study(so_far())

    # Seed by seed, so that a study that is stopped has tried every setting about equally often.
    run_all(_run, [_Task(book, setting, seed, options) for seed in range(seeds) for setting in grid], batch, keep)
    return so_far()


def _run(task: _Task, stop: Stop | None) -> SeedResult:
    plan = solve(task.book, **task.setting._asdict(), **task.options, seed=task.seed, threads=1, stop=stop)
    return SeedResult.of(task.setting, plan)
