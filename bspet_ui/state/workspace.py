"""Everything that one planner has open. It lives on the server, so it outlasts a page change or a refresh."""

import time
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from bspet_core.decisions.exported import exported_plan
from bspet_core.language import current_language
from bspet_core.model.book import OrderBook
from bspet_core.model.costing import Costing, cost_book
from bspet_core.model.plan import Plan
from bspet_core.solver.search import Improvement, Progress
from bspet_core.study.experiment import Observation

from .desk import Desk
from .explorations import Explorations
from .jobs import Job

Value = TypeVar("Value")

MOST_UNDO = 30


class Stage(NamedTuple):
    """A book and its plan, as they stood together."""

    desk: Desk | None
    plan: Plan | None


@dataclass(eq=False)
class Workspace:
    """`fresh` is today's export in Replan. `choices` holds what widgets show, and so the half-filled forms.

    `replaced` is what the open book took the place of. `done` and `undone` are the steps of undo and redo, the nearest
    last; they belong to the open book. `browser` is the key of the browser that began it.
    """

    id: str
    language: str = "en"
    desk: Desk | None = None
    plan: Plan | None = None
    fresh: Desk | None = None
    choices: dict[str, Any] = field(default_factory=dict)
    replaced: Stage | None = None
    done: deque[Stage] = field(default_factory=lambda: deque(maxlen=MOST_UNDO))
    undone: list[Stage] = field(default_factory=list)
    browser: str = ""

    # The rest is not saved.
    save_fault: str = ""  # why its changes are not reaching the disk
    open_fault: str = ""  # why it is not the work that was asked for
    plan_serial: int = 0
    books_opened: int = 0
    explorations: Explorations = field(default_factory=Explorations)
    job: Job | None = None
    histories: dict[str, list[Progress]] = field(default_factory=dict)
    paths: dict[str, list[Improvement]] = field(default_factory=dict)
    aside: dict[str, Plan] = field(default_factory=dict)  # results of searches that leave the current plan alone
    due_date_cost: float | None = None
    observations: list[Observation] = field(default_factory=list)
    sessions: set[str] = field(default_factory=set)
    last_seen: float = field(default_factory=time.monotonic)
    _memos: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    @property
    def stage(self) -> Stage:
        return Stage(self.desk, self.plan)

    @property
    def plan_before(self) -> Plan | None:
        """The plan that `undo` would bring back."""
        return self.done[-1].plan if self.done else None

    @property
    def can_undo(self) -> bool:
        return bool(self.done)

    @property
    def can_redo(self) -> bool:
        return bool(self.undone)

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
            "stale", (plan, costing), lambda: costing is None or not _are_the_same(costing.book, plan.book)
        )

    def memo(self, name: str, inputs: Hashable, compute: Callable[[], Value]) -> Value:
        """Keep the last result under each name, for as long as its inputs and the language stay the same."""
        key, kept = (inputs, current_language()), self._memos.get(name)
        if kept is None or kept[0] != key:
            self._memos[name] = kept = (key, compute())
        value: Value = kept[1]
        return value

    def open_desk(self, desk: Desk) -> None:
        """Work on another book. An export brings its own plan; otherwise the last one stays, out of date."""
        if self.desk and not self._is_a_passing_book():
            self.replaced = self.stage
        self.change_desk(desk)

    def change_desk(self, desk: Desk) -> None:
        """As `open_desk`, for the same book read another way, which replaces nothing."""
        self._turn_to(desk)
        if desk.costing and desk.reading.running:
            self._show(exported_plan(desk.costing, desk.reading.running, desk.reading.ends))

    def open_plan(self, name: str, plan: Plan) -> None:
        """Work on a saved plan. Its book gets today's holidays and time zone, which may put the plan out of date."""
        book = replace(plan.book, calendar=plan.book.calendar.as_known_today())
        self.open_desk(Desk.holding(name, plan.costing if _are_the_same(book, plan.book) else cost_book(book)))
        self._show(plan)

    def bring_back(self) -> None:
        """Undo `open_desk`, plan included. The two books change places, so that this too can be undone."""
        if self.replaced:
            (desk, plan), self.replaced = self.replaced, self.stage
            self._turn_to(desk)
            self._show(plan)

    def set_plan(self, plan: Plan) -> None:
        """Make `plan` current, as a step that can be undone."""
        if self.plan and not self.plan_is_left_over:
            self.done.append(self.stage)
        self.undone.clear()
        self._show(plan)

    def adopt(self, plan: Plan, desk: Desk | None = None) -> None:
        """Make `plan` current, and its book too. `desk` has the files and answers, if they are not the open ones."""
        self.set_plan(plan)
        if desk:
            self.desk = desk.following(plan.costing)
        elif self.desk and self.is_out_of_date:
            self.desk = self.desk.following(plan.costing)

    def undo(self) -> None:
        if self.done:
            self.undone.append(self.stage)
            self._restore(self.done.pop())

    def redo(self) -> None:
        if self.undone:
            self.done.append(self.stage)
            self._restore(self.undone.pop())

    @property
    def plan_is_left_over(self) -> bool:
        """Whether the plan is that of the book which the open one replaced."""
        return self.replaced is not None and self.plan is self.replaced.plan and self.is_out_of_date

    def _is_a_passing_book(self) -> bool:
        """Opened and left with no work done on it, as a wrong file is. It must not push out a book that has some."""

        def has_work(stage: Stage, earlier_plan: Plan | None) -> bool:
            return bool(stage.desk and stage.desk.is_edited) or stage.plan is not earlier_plan

        replaced = self.replaced
        return replaced is not None and has_work(replaced, None) and not has_work(self.stage, replaced.plan)

    def _turn_to(self, desk: Desk | None) -> None:
        self.desk, self.histories, self.paths, self.aside = desk, {}, {}, {}
        self.done.clear()
        self.undone.clear()
        self.books_opened += 1

    def _restore(self, stage: Stage) -> None:
        self.desk = stage.desk
        self._show(stage.plan)

    def _show(self, plan: Plan | None) -> None:
        self.plan, self.explorations = plan, Explorations()
        self.plan_serial += 1


def _are_the_same(book: OrderBook, other: OrderBook) -> bool:
    """Equality passes over the holidays and time zone that a saved plan may be fixed to."""
    known = [(each.calendar.known_holidays, each.calendar.known_zone) for each in (book, other)]
    return book == other and known[0] == known[1]
