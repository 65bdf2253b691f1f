"""Everything that one planner has open. It lives on the server, so it outlasts a page change or a refresh."""

import time
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from bspet_core.decisions.rush import Quote
from bspet_core.decisions.whatif import Scenario
from bspet_core.language import current_language
from bspet_core.model.costing import Costing
from bspet_core.model.plan import Plan
from bspet_core.sequencer import retime
from bspet_core.solver.search import Progress
from bspet_core.study.experiment import Observation

from .desk import Desk
from .jobs import Job

Value = TypeVar("Value")

MOST_UNDO = 30


class Yesterday(NamedTuple):
    """The plan that a replan started from. `elapsed` is how far a numeric book's start moved."""

    plan: Plan
    elapsed: float


@dataclass
class Explorations:
    """What has been asked about the current plan. A new plan starts a new set."""

    scenario: Scenario | None = None
    trade_offs: list[Scenario] = field(default_factory=list)
    quote: Quote | None = None
    ratios: dict[str, float] = field(default_factory=dict)


@dataclass
class Workspace:
    id: str
    language: str = "en"
    desk: Desk | None = None
    previous_desk: Desk | None = None
    plan: Plan | None = None
    plan_serial: int = 0
    earlier_plans: deque[Plan] = field(default_factory=lambda: deque(maxlen=MOST_UNDO))
    explorations: Explorations = field(default_factory=Explorations)
    yesterday: Yesterday | None = None
    job: Job | None = None
    histories: dict[str, list[Progress]] = field(default_factory=dict)
    due_date_cost: float | None = None
    observations: list[Observation] = field(default_factory=list)
    choices: dict[str, Any] = field(default_factory=dict)  # widget values
    sessions: set[str] = field(default_factory=set)
    last_seen: float = field(default_factory=time.monotonic)
    books_opened: int = 0
    _memos: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    @property
    def costing(self) -> Costing | None:
        return self.desk.costing if self.desk else None

    @property
    def is_busy(self) -> bool:
        return self.job is not None and not self.job.finished.is_set()

    @property
    def is_out_of_date(self) -> bool:
        plan, costing = self.plan, self.costing
        return plan is not None and self.memo(
            "stale", (plan, costing), lambda: costing is None or costing.book != plan.book
        )

    def memo(self, name: str, inputs: Hashable, compute: Callable[[], Value]) -> Value:
        """Keep the last result under each name, for as long as its inputs and the language stay the same."""
        key, kept = (inputs, current_language()), self._memos.get(name)
        if kept is None or kept[0] != key:
            self._memos[name] = kept = (key, compute())
        value: Value = kept[1]
        return value

    def open_desk(self, desk: Desk) -> None:
        """Work on another book. An exported plan brings its own sequence."""
        self.previous_desk, self.desk, self.histories, self.yesterday = self.desk, desk, {}, None
        self.books_opened += 1
        if desk.costing and desk.reading.sequence:
            self.set_plan(retime(desk.costing, desk.reading.sequence, "imported"))

    def set_plan(self, plan: Plan) -> None:
        if self.plan:
            self.earlier_plans.append(self.plan)
        self._show(plan)

    def adopt(self, plan: Plan) -> None:
        """Make `plan` current, and its book too."""
        self.set_plan(plan)
        self._follow(plan)

    def undo(self) -> None:
        self._show(plan := self.earlier_plans.pop())
        self._follow(plan)

    def _show(self, plan: Plan) -> None:
        self.plan, self.explorations = plan, Explorations()
        self.plan_serial += 1

    def _follow(self, plan: Plan) -> None:
        if self.desk and self.is_out_of_date:
            self.desk = Desk.holding(self.desk.name, plan.costing, self.desk.options)
