"""A timed sequence and everything that follows from it. Every cost shown anywhere comes from here."""

from dataclasses import asdict, dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..language import N_, _
from .book import Order, OrderBook
from .calendar import SAME_TIME, Hours, Moment
from .costing import Costing

if TYPE_CHECKING:
    import pandas as pd

METHOD_NAMES = {
    "hybrid": N_("Hybrid genetic algorithm"),
    "paper": N_("Published genetic algorithm"),
    "due-date": N_("Due-date order"),
    "exact": N_("Proof for small books"),
    "mip": N_("Mathematical model"),
    "manual": N_("Arranged by the planner"),
    "imported": N_("Read from an export"),
}
DECLINED = {
    "size": N_("The book has too many orders for a proof. This is the best plan found."),
    "time": N_("The proof was not finished in time. This is the best plan found."),
    "memory": N_("The proof needs more memory than it may use. This is the best plan found."),
}


@dataclass(frozen=True)
class Run:
    """How a plan came about. `parameters` holds the settings that the method used, by their names in `solve`."""

    method: str
    seed: int = 0
    search_seconds: float = 0.0
    parameters: dict[str, float] = field(default_factory=dict)
    proven: bool = False
    bound: float | None = None
    declined: str = ""  # a key of DECLINED


class Step(NamedTuple):
    """One order in the plan. Hours are working hours."""

    order: Order
    setup_start: Moment
    start: Moment
    end: Moment
    hours: float
    setup_hours: float
    early_hours: float
    late_hours: float
    holding_cost: float
    tardiness_cost: float
    setup_cost: float
    lot: int
    block: int


class Figures(NamedTuple):
    """A plan in physical terms, which stay comparable when costs change."""

    late_orders: int
    late_hours: float
    on_time_share: float
    changeovers: int
    setup_hours: float
    utilisation: float  # processing ÷ working time up to the last order's end
    stock: float  # unit-hours of finished goods waiting for their due time


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule for one book. `sequence` indexes `costing.orders`; `ends` are working hours, by position."""

    costing: Costing
    sequence: NDArray[np.int32]
    ends: Hours
    run: Run

    @property
    def book(self) -> OrderBook:
        return self.costing.book

    @property
    def status(self) -> str:
        """`optimal` only when that is proven, else `feasible`."""
        return "optimal" if self.run.proven else "feasible"

    @property
    def warnings(self) -> tuple[str, ...]:
        return (
            self.book.warnings
            + self.costing.warnings
            + ((_(DECLINED[self.run.declined]),) if self.run.declined else ())
        )

    @property
    def names(self) -> list[str]:
        """The orders' names, in running order."""
        return [self.costing.orders[index].name for index in self.sequence]

    @cached_property
    def starts(self) -> Hours:
        return np.maximum(self.ends - self.costing.hours[self.sequence], 0.0)

    @cached_property
    def _links(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The product before each position (-1 for the line's first state), and the product at it."""
        products = self.costing.product[self.sequence]
        return np.append(-1, products[:-1]), products

    @cached_property
    def setup_hours(self) -> Hours:
        return self.costing.setup_hours[self._links]

    @cached_property
    def lateness(self) -> Hours:
        """End less due time by position, negative when early."""
        lateness = self.ends - self.costing.due[self.sequence]
        return np.where(np.abs(lateness) < SAME_TIME, 0.0, lateness)

    @cached_property
    def _costs(self) -> Hours:
        """Rows of holding, tardiness and setup cost, by position."""
        holding = self.costing.holding[self.sequence] * np.maximum(-self.lateness, 0.0)
        tardiness = self.costing.tardiness[self.sequence] * np.maximum(self.lateness, 0.0)
        return np.array([holding, tardiness, self.costing.setup_costs[self._links]]) + 0.0

    @property
    def holding_cost(self) -> float:
        return float(self._costs[0].sum())

    @property
    def tardiness_cost(self) -> float:
        return float(self._costs[1].sum())

    @property
    def setup_cost(self) -> float:
        return float(self._costs[2].sum())

    @property
    def total_cost(self) -> float:
        return self.holding_cost + self.tardiness_cost + self.setup_cost

    @property
    def gap(self) -> float | None:
        """The share of the cost that a better plan could at most save, where the method proved a bound."""
        if self.run.bound is None:
            return None
        return max(0.0, 1 - self.run.bound / self.total_cost) if self.total_cost and not self.run.proven else 0.0

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        clock, (previous, products) = self.costing.clock, self._links
        setup_starts = np.maximum(self.starts - self.setup_hours, 0.0)
        opens_block = setup_starts > np.append(-np.inf, self.ends[:-1]) + SAME_TIME
        lots, blocks = np.cumsum(opens_block | (previous != products)), np.cumsum(opens_block)
        early, late = np.maximum(-self.lateness, 0.0) + 0.0, np.maximum(self.lateness, 0.0) + 0.0
        columns = (self.costing.hours[self.sequence], self.setup_hours, early, late, *self._costs, lots, blocks)
        steps = []
        for position, facts in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
            order = self.costing.orders[self.sequence[position]]
            times: list[Any] = [clock.moment(setup_starts[position]), clock.moment(self.starts[position])]
            times.append(clock.moment(self.ends[position], ending=True))
            if times[2] < times[1] and facts[0] <= SAME_TIME:
                # An order that takes no time, on the edge of a pause, is done at once unless it must wait.
                waits = any(moment is not None and moment > times[2] for moment in (order.release, self.book.start))
                times[1] = times[2] = times[1] if waits else times[2]
                times[0] = min(times[:2])
            steps.append(Step(order, *times, *facts))
        return tuple(steps)

    def lots(self) -> list[list[Step]]:
        """Runs of one product within a block."""
        return [list(steps) for _lot, steps in groupby(self.steps, lambda step: step.lot)]

    def blocks(self) -> list[list[Step]]:
        """Runs with no idle time."""
        return [list(steps) for _block, steps in groupby(self.steps, lambda step: step.block)]

    @cached_property
    def figures(self) -> Figures:
        previous, products = self._links
        late, first = self.lateness > 0, self.costing.products[products[0]]
        changes_first = self.book.current_product not in ("", first) or self.setup_hours[0] > 0 or self._costs[2, 0] > 0
        quantities = np.array([self.costing.orders[index].quantity for index in self.sequence])
        return Figures(
            late_orders=int(late.sum()),
            late_hours=float(self.lateness[late].sum()),
            on_time_share=float(1 - late.mean()),
            changeovers=int((previous != products)[1:].sum() + changes_first),
            setup_hours=float(self.setup_hours.sum()),
            utilisation=float(self.costing.hours.sum() / self.ends[-1]) if self.ends[-1] else 0.0,
            stock=float(quantities @ np.maximum(-self.lateness, 0.0)),
        )

    def _records(self) -> list[dict[str, Any]]:
        return [
            {"order": step.order.name, "product": step.order.product, "quantity": step.order.quantity}
            | {"forecast": step.order.forecast, "setup_start": step.setup_start, "start": step.start, "end": step.end}
            | {"due": step.order.due, "early_hours": step.early_hours, "late_hours": step.late_hours}
            | {"lot": step.lot, "block": step.block}
            for step in self.steps
        ]

    def to_frame(self) -> "pd.DataFrame":
        """One row an order, in running order, with the columns of `to_dict()["orders"]`."""
        import pandas as pd  # noqa: PLC0415 - the command line starts faster without it

        return pd.DataFrame(self._records())

    def to_dict(self) -> dict[str, Any]:
        """The object that `bspet solve --json` prints."""
        orders = [
            {
                key: value.isoformat(timespec="seconds") if isinstance(value, datetime) else value
                for key, value in record.items()
            }
            for record in self._records()
        ]
        run = {key: value for key, value in asdict(self.run).items() if key not in ("proven", "declined")}
        costs = {name: getattr(self, name) for name in ("total_cost", "holding_cost", "tardiness_cost", "setup_cost")}
        return (
            run | {"status": self.status, "gap": self.gap} | costs | {"orders": orders, "warnings": list(self.warnings)}
        )
