"""A schedule for each line, and everything that follows from them. Every cost shown anywhere comes from here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..language import _, listing
from .book import OrderBook
from .calendar import HOUR, Hours
from .chance import Outlook, simulate, variation_of
from .costing import Costing
from .rules import Breach, breaches, clashes
from .run import DECLINED, Generation, Run
from .schedule import Figures, Schedule, Step, figures_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule for each line of one book. Positions run through the lines, one after another.

    By position, `sequence` indexes `costing.tasks`, `ends` are the line's working hours, and `line_numbers` index
    `costing.lines`. With none, all is on the first line.
    """

    costing: Costing
    sequence: NDArray[np.int32]
    ends: Hours
    run: Run
    line_numbers: NDArray[np.int64] | None = None

    @classmethod
    def of(cls, schedules: Sequence[Schedule], run: Run) -> "Plan":
        sequence = np.concatenate([schedule.sequence for schedule in schedules])
        ends = np.concatenate([schedule.ends for schedule in schedules])
        numbers = np.concatenate([np.full(len(schedule.ends), schedule.number) for schedule in schedules])
        return cls(schedules[0].costing, sequence, ends, run, numbers)

    @cached_property
    def schedules(self) -> tuple[Schedule, ...]:
        numbers = np.zeros(len(self.sequence), int) if self.line_numbers is None else self.line_numbers
        lines = [(self.sequence[numbers == at], self.ends[numbers == at]) for at in range(len(self.costing.lines))]
        if self.costing.is_first.all():
            return tuple(Schedule(self.costing, number, *line) for number, line in enumerate(lines))
        passed_on = np.full(len(self.costing.tasks), np.nan)  # in real hours
        for line, (tasks, ends) in zip(self.costing.lines, lines, strict=True):
            passed_on[tasks] = line.clock.axis.real(ends, ending=True) + line.wait[tasks]
        arrive = np.where(self.costing.is_first, np.nan, np.roll(passed_on, 1))
        return tuple(
            Schedule(self.costing, number, tasks, ends, self.costing.lines[number].clock.axis.working(arrive[tasks]))
            for number, (tasks, ends) in enumerate(lines)
        )

    @property
    def book(self) -> OrderBook:
        return self.costing.book

    def priced_by(self, costing: Costing) -> "Plan":
        """The same sequences and times under another costing of the same orders and lines."""
        return replace(self, costing=costing)

    @cached_property
    def broken(self) -> tuple[Breach, ...]:
        """The hard rules that it does not keep."""
        return (*(breach for schedule in self.schedules for breach in breaches(schedule)), *clashes(self.schedules))

    @property
    def status(self) -> str:
        """`breaks rules` if it does, `optimal` only when that is proven, else `feasible`."""
        return "breaks rules" if self.broken else "optimal" if self.run.proven else "feasible"

    @property
    def history(self) -> tuple[Generation, ...]:
        """A genetic algorithm's best and mean cost by generation, thinned evenly to 2,000. Empty for other methods."""
        return self.run.history if self.run.is_genetic else ()

    @property
    def generations_run(self) -> int | None:
        """How many generations a genetic algorithm bred. None for other methods."""
        return self.run.generations_run if self.run.is_genetic else None

    @property
    def ended(self) -> str | None:
        """Why a genetic algorithm stopped: `generations`, `stall`, `time`, `stopped` or `unbeatable`."""
        if not self.run.is_genetic:
            return None
        return "stall" if self.run.ended == "aim" else self.run.ended  # nothing more to gain, but nothing proven

    @property
    def warnings(self) -> tuple[str, ...]:
        warnings = self.book.warnings + self.costing.warnings
        if finished := [order.name for order in self.costing.finished]:
            warnings += (_("These orders are made, and wait to ship: {orders}.", orders=listing(finished, 200)),)
        if late := self._late_across_pauses():
            warnings += (
                _(
                    "These orders are late across a weekend or a stop, which costs nothing while lateness counts "
                    "working hours: {orders}. To count calendar days, set Lateness to days (--lateness days).",
                    orders=listing(late, 5),
                ),
            )
        return warnings + ((_(DECLINED[self.run.declined]),) if self.run.declined else ())

    def _late_across_pauses(self) -> list[str]:
        """The orders whose lateness spans a pause of a day or more, and is counted in working hours."""
        start, late = self.book.start, dict[str, None]()
        for schedule in self.schedules if start and self.book.lateness == "hours" else ():
            axis = schedule.line.clock.axis
            long_pauses = axis.opens[1:][np.diff(axis.opens) - np.diff(axis.worked[:-1]) >= 24]  # when each ends
            for position in np.flatnonzero(schedule.lateness > 0).tolist():
                task: Any = schedule.tasks[position]
                due, end = max((task.due - start) / HOUR, 0.0), axis.real(schedule.ends[position], ending=True)
                if long_pauses.searchsorted(end) > long_pauses.searchsorted(due, "right"):
                    late[task.order.name] = None
        return list(late)

    @property
    def names(self) -> list[str]:
        """The tasks' names in running order, line by line, such as `7`, `7#2` or `7@Mix`."""
        return [name for schedule in self.schedules for name in schedule.names]

    @property
    def running(self) -> dict[str, list[str]]:
        """Each line's order names in running order, under the line's name."""
        return {schedule.line.name: schedule.names for schedule in self.schedules}

    @cached_property
    def places(self) -> dict[str, tuple[int, int]]:
        """Each order's line number, and its position on that line."""
        return {
            name: (schedule.number, position)
            for schedule in self.schedules
            for position, name in enumerate(schedule.names)
        }

    def step(self, name: str) -> Step:
        """The times and costs of the task of this name."""
        number, position = self.places[name]
        return self.schedules[number].steps[position]

    def _joined(self, column: str) -> Any:
        return np.concatenate([getattr(schedule, column) for schedule in self.schedules])

    @cached_property
    def starts(self) -> Hours:
        return self._joined("starts")

    @cached_property
    def setup_hours(self) -> Hours:
        return self._joined("setup_hours")

    @cached_property
    def lateness(self) -> Hours:
        return self._joined("lateness")

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(step for schedule in self.schedules for step in schedule.steps)

    @property
    def holding_cost(self) -> float:
        return sum(schedule.costs.holding for schedule in self.schedules)

    @property
    def tardiness_cost(self) -> float:
        return sum(schedule.costs.tardiness for schedule in self.schedules)

    @property
    def setup_cost(self) -> float:
        return sum(schedule.costs.setup for schedule in self.schedules)

    @property
    def running_cost(self) -> float:
        return sum(schedule.costs.running for schedule in self.schedules)

    @property
    def waiting_cost(self) -> float:
        return sum(schedule.costs.waiting for schedule in self.schedules)

    @property
    def total_cost(self) -> float:
        return self.holding_cost + self.tardiness_cost + self.setup_cost + self.running_cost + self.waiting_cost

    @property
    def gap(self) -> float | None:
        """The share of the cost that a better plan could at most save, where the method proved a bound."""
        if self.run.bound is None:
            return None
        return max(0.0, 1 - self.run.bound / self.total_cost) if self.total_cost and not self.run.proven else 0.0

    def lots(self) -> list[list[Step]]:
        """Runs of one product within a block."""
        return [list(steps) for _lot, steps in groupby(self.steps, lambda step: (step.line, step.lot))]

    def blocks(self) -> list[list[Step]]:
        """Runs with no idle time."""
        return [list(steps) for _block, steps in groupby(self.steps, lambda step: (step.line, step.block))]

    @cached_property
    def figures(self) -> Figures:
        return figures_of(self.schedules)

    @cached_property
    def outlook(self) -> Outlook:
        """The chances of being on time, at the book's variation or the default."""
        return simulate(self.schedules, variation_of(self.book), self.run.seed)

    def _table(self) -> dict[str, list[Any]]:
        steps, tasks = self.steps, [step.task for step in self.steps]
        table: dict[str, list[Any]] = {
            "order": [task.batch.name for task in tasks],
            "product": [task.product for task in tasks],
            "quantity": [task.quantity for task in tasks],
            "forecast": [task.order.forecast for task in tasks],
            **{key: [getattr(step, key) for step in steps] for key in ("setup_start", "start", "end")},
            "due": [task.due for task in tasks],
            **{
                key: [getattr(step, key) for step in steps]
                for key in ("early_hours", "late_hours", "lot", "block", "line")
            },
        }
        if self.book.variation is not None:
            table["on_time_chance"] = self.outlook.chances.tolist()
        return table | {"step": [task.step for task in tasks], "note": [task.order.note for task in tasks]}

    def to_frame(self) -> "pd.DataFrame":
        """One row for each step of each order, in running order, with the columns of `to_dict()["orders"]`."""
        import pandas as pd  # noqa: PLC0415 - the command line starts faster without it

        return pd.DataFrame(self._table())

    def to_dict(self) -> dict[str, Any]:
        """The object that `bspet solve --json` prints."""
        table = self._table()
        result = {
            "method": self.run.method,
            "seed": self.run.seed,
            "search_seconds": self.run.search_seconds,
            "parameters": dict(self.run.parameters),
            "bound": self.run.bound,
            "status": self.status,
            "gap": self.gap,
            "total_cost": self.total_cost,
            "holding_cost": self.holding_cost,
            "tardiness_cost": self.tardiness_cost,
            "setup_cost": self.setup_cost,
            "orders": [dict(zip(table, map(_plain, row), strict=True)) for row in zip(*table.values(), strict=True)],
            "warnings": list(self.warnings),
            "running_cost": self.running_cost,
            "broken": [self._breach_entry(breach) for breach in self.broken],
            "from_stock": [{"order": order.name, "quantity": quantity} for order, quantity in self.costing.from_stock],
            "late_orders": self.figures.late_orders,
        }
        if self.book.variation is not None:
            result |= {"variation": self.book.variation, "expected_late_orders": self.outlook.late_orders}
        if self.run.changes is not None:
            result["changes"] = self.run.changes
        history = [dict(vars(generation)) for generation in self.history]
        result |= {"generations_run": self.generations_run, "ended": self.ended, "history": history}
        return result | {"waiting_cost": self.waiting_cost}

    def _breach_entry(self, breach: Breach) -> dict[str, str]:
        task = self.costing.tasks[self.costing.index[breach.order]]
        return {"rule": breach.rule, "order": task.batch.name} | ({"step": task.step} if task.step else {})


def _plain(value: object) -> object:
    return value.isoformat(timespec="seconds") if isinstance(value, datetime) else value
