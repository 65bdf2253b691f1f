"""Plans under other cost ratios, compared in physical terms and at the book's true costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

from ..model.book import OrderBook
from ..model.costing import Costing, cost_book
from ..model.plan import Plan
from ..planning import check_settings, solve
from ..pool import Batch, run_all
from ..solver.search import Stop


@dataclass(frozen=True)
class Scenario:
    """`plan` was optimised at these ratios, where it costs `scenario_cost`. It keeps its times, at the true costs."""

    tardiness_ratio: float
    setup_ratio: float
    scenario_cost: float
    plan: Plan

    @property
    def point(self) -> tuple[float, int]:
        """Late hours and changeovers: its place on the trade-off map."""
        return round(self.plan.figures.late_hours, 6), self.plan.figures.changeovers


class _Task(NamedTuple):
    book: OrderBook
    tardiness_ratio: float
    setup_ratio: float
    settings: dict[str, Any]


def what_if(costing: Costing, tardiness_ratio: float, setup_ratio: float, **settings: Any) -> Scenario:
    """Optimise at these ratios. `settings` are those of `solve`."""
    found = solve(costing.book, tardiness_ratio=tardiness_ratio, setup_ratio=setup_ratio, **settings)
    ratios = {"tardiness_ratio": tardiness_ratio, "setup_ratio": setup_ratio}
    run = replace(found.run, parameters=found.run.parameters | ratios, proven=False, bound=None)
    return Scenario(tardiness_ratio, setup_ratio, found.total_cost, replace(found.priced_by(costing), run=run))


def sweep(
    book: OrderBook, tardiness_ratios: Sequence[float], setup_ratios: Sequence[float], batch: Batch, **settings: Any
) -> list[Scenario]:
    """One scenario for each pair of ratios. With no time limit, the results do not depend on where they are solved."""
    tasks = [_Task(book, *ratios, settings) for ratios in product(tardiness_ratios, setup_ratios)]
    for task in tasks:
        check_settings(tardiness_ratio=task.tardiness_ratio, setup_ratio=task.setup_ratio)
    return run_all(_solve_task, tasks, batch)


def _solve_task(task: _Task, stop: Stop | None) -> Scenario:
    return what_if(cost_book(task.book), task.tardiness_ratio, task.setup_ratio, threads=1, stop=stop, **task.settings)


def dominated(scenarios: Sequence[Scenario]) -> list[bool]:
    """For each, whether another has no more late hours and no more changeovers, and fewer of one."""
    points = [scenario.point for scenario in scenarios]
    return [
        any(other != point and other[0] <= point[0] and other[1] <= point[1] for other in points) for point in points
    ]
