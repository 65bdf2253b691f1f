"""The methods by name."""

import threading
from contextlib import suppress

import numpy as np

from . import paper
from .compiling import cache_folder
from .exact import proof
from .hybrid import evolution
from .instance import Instance, due_date_order, make_instance
from .search import DEFAULT_GENERATIONS, Outcome, Parameters, Search
from .timing import cost_of

METHODS = ("hybrid", "paper", "mip", "exact", "due-date")
MOST_MIP_ORDERS = 200
MOST_EXACT_ORDERS = proof.MOST_ORDERS
PROOF_SECONDS = 60.0

_prepared: set[str] = set()
_preparing = threading.Lock()


def run(method: str, instance: Instance, search: Search) -> Outcome:
    if method == "due-date":
        return Outcome(due_date_order(instance))
    if len(instance.orders) < 2:
        only = due_date_order(instance)
        return Outcome(only, cost_of(instance, only), proven=True) if method in ("mip", "exact") else Outcome(only)
    if method == "mip":
        from .mip import run_mip  # noqa: PLC0415 - HiGHS is loaded only by those who use it

        return run_mip(instance, search)
    return {"hybrid": evolution.run_hybrid, "paper": paper.run_paper, "exact": proof.run_exact}[method](
        instance, search
    )


def default_time_limit(method: str) -> float | None:
    """The exact methods could otherwise run for days."""
    return PROOF_SECONDS if method in ("mip", "exact") else None


def settings_used(method: str, search: Search) -> dict[str, float]:
    used: dict[str, float | None] = {} if method == "due-date" else {"time_limit": search.time_limit}
    given = search.parameters
    if method == "paper":
        used |= vars(given) | {
            "generations": given.generations or DEFAULT_GENERATIONS,
            "stall": given.stall or paper.DEFAULT_STALL,
        }
    elif method == "hybrid":
        used |= vars(evolution.stopping_rules(search))
    return {name: np.asarray(value).item() for name, value in used.items() if value is not None}


def needs_compiling(method: str) -> bool:
    """Whether `prepare` would take many seconds, rather than load from the cache."""
    folder = cache_folder()
    return method not in _prepared and not (folder and (folder / f"{method}.compiled").exists())


def prepare(method: str) -> None:
    """Compile the method's kernels, or load them from the cache, so that no search pays for that."""
    if method in _prepared:
        return
    with _preparing:
        setups = np.ones((3, 2)) - np.eye(3, 2)
        tiny = make_instance(
            hours=[1, 2, 3],
            due=2,
            release=0,
            holding=1,
            tardiness=2,
            product=[0, 1, 0],
            setup_hours=setups,
            setup_costs=setups,
        )
        cost_of(tiny, due_date_order(tiny))
        run(method, tiny, Search(Parameters(population=4, generations=1)))
        _prepared.add(method)
        if folder := cache_folder():
            with suppress(OSError):
                (folder / f"{method}.compiled").touch()
