"""What every method shares: its parameters, stop rules, progress records and outcome."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from .instance import Indices

Stop = Callable[[], bool]
"""Asked between short pieces of work; True ends the search with the best sequence so far."""


@dataclass(frozen=True)
class Parameters:
    """The genetic algorithms' settings. `generations` and `stall` left as None take the method's own default."""

    population: int = 100
    generations: int | None = None
    mutation: float = 0.6
    stall: int | None = None


DEFAULT_GENERATIONS = 200


class Progress(NamedTuple):
    """One generation: the best cost so far, and the population's mean cost."""

    generation: int
    seconds: float
    best_cost: float
    mean_cost: float


class Improvement(NamedTuple):
    """A new best plan, and when it was found."""

    seconds: float
    cost: float


class Outcome(NamedTuple):
    """A `problem.Solution` for one line."""

    sequence: Indices | None
    bound: float | None = None
    proven: bool = False
    ended: str = ""


@dataclass(frozen=True)
class Search:
    """The circumstances of one run. `report` takes a generation's number, best cost and mean cost.

    `improved` takes the cost of each new best plan, also before the first generation. No cost holds a penalty.
    `restarted` is called before the first generation of each fresh population but the first.
    """

    parameters: Parameters = Parameters()
    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
    warm_start: Indices | None = None
    stop: Stop = lambda: False
    report: Callable[[int, float, float], None] = lambda *record: None
    improved: Callable[[float], None] = lambda cost: None
    restarted: Callable[[], None] = lambda: None


def after(seconds: float | None) -> Stop:
    """Stop once `seconds` have passed from now; never, for None."""
    started = time.perf_counter()
    return lambda: seconds is not None and time.perf_counter() - started >= seconds


def any_of(*rules: Stop) -> Stop:
    return lambda: any(rule() for rule in rules)


def improves(cost: float, best: float) -> bool:
    """Whether `cost` is below `best` by more than rounding."""
    return cost < best * (1 - 1e-10)
