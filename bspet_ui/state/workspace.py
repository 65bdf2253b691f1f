"""Everything that one planner has open. It lives on the server, so it outlasts a page change or a refresh."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from bspet_core.decisions.exported import exported_plan
from bspet_core.language import current_language
from bspet_core.model.book import OrderBook
from bspet_core.model.costing import Costing, cost_book
from bspet_core.model.plan import Plan

from .choices import Choices
from .desk import Desk
from .explorations import CONTROLS, Explorations
from .jobs import Job
from .results import SearchResults
from .saved_work import SavedWork, Stage

Value = TypeVar("Value")

MOST_UNDO = 30
MOST_EARLIER_BOOKS = 10


@dataclass
class Connection:
    """Who is looking at a workspace, and whether it is reaching the disk."""

    browser: str = ""  # the key of the browser that began it
    sessions: set[str] = field(default_factory=set)
    last_seen: float = field(default_factory=time.monotonic)
    save_fault: str = ""  # why its changes are not being saved
    open_fault: str = ""  # why it is not the work that was asked for


class Workspace:
    """Saved work, search results and connection state, and the steps that take the work from one state to the next.

    Pages and searches run on different threads. Every step holds `lock`; so must code that reads and then writes.
    """

    def __init__(
        self, work_id: str, language: str = "en", desk: Desk | None = None, plan: Plan | None = None, browser: str = ""
    ) -> None:
        self.id = work_id
        self.work = SavedWork(language, Stage(desk, plan))
        self.results = SearchResults()
        self.connection = Connection(browser)
        self.lock = threading.RLock()
        self.plan_serial = 0  # rises whenever the plan changes
        self.books_opened = 0  # and this whenever the book is another one
        self._as_opened: Hashable = None
        self._memos: dict[str, tuple[Hashable, Any]] = {}

    @property
    def stage(self) -> Stage:
        return self.work.stage

    @property
    def desk(self) -> Desk | None:
        return self.stage.desk

    @property
    def costing(self) -> Costing | None:
        return desk.costing if (desk := self.desk) else None

    @property
    def plan(self) -> Plan | None:
        return self.stage.plan

    @property
    def choices(self) -> Choices:
        return self.work.choices

    @property
    def language(self) -> str:
        return self.work.language

    @language.setter
    def language(self, language: str) -> None:
        self.change(language=language)

    @property
    def fresh(self) -> Desk | None:
        return self.work.fresh

    @fresh.setter
    def fresh(self, desk: Desk | None) -> None:
        self.change(fresh=desk)

    @property
    def follows_clock(self) -> bool | None:
        return self.stage.follows_clock

    @follows_clock.setter
    def follows_clock(self, follows: bool | None) -> None:
        with self.lock:
            self.change(stage=self.stage._replace(follows_clock=follows), explorations=Explorations())

    @property
    def plan_before(self) -> Plan | None:
        """The plan that `undo` would bring back."""
        return done[-1].plan if (done := self.work.done) else None

    @property
    def plan_after(self) -> Plan | None:
        """The plan that `redo` would bring back."""
        return undone[-1].plan if (undone := self.work.undone) else None

    @property
    def can_undo(self) -> bool:
        return bool(self.work.done)

    @property
    def can_redo(self) -> bool:
        return bool(self.work.undone)

    @property
    def job(self) -> Job | None:
        return self.results.job

    @property
    def is_busy(self) -> bool:
        return (job := self.job) is not None and not job.finished.is_set()

    @property
    def is_out_of_date(self) -> bool:
        stage = self.stage
        plan, costing = stage.plan, stage.desk.costing if stage.desk else None
        return plan is not None and self.memo(
            "stale", (plan, costing), lambda: costing is None or not _are_the_same(costing.book, plan.book)
        )

    @property
    def plan_is_left_over(self) -> bool:
        """Whether the plan is that of an earlier book, and does not fit the open one."""
        return self.stage.plan_made_for is not None and self.is_out_of_date

    @property
    def planned_stage(self) -> Stage | None:
        """The current plan with its own book, which may be an earlier one."""
        if not self.plan_is_left_over:
            return self.stage if self.plan else None
        return next((each for each in self.work.earlier if each.plan is self.plan and each.plan_made_for is None), None)

    def memo(self, name: str, inputs: Hashable, compute: Callable[[], Value]) -> Value:
        """Keep the last result under each name, for as long as its inputs and the language stay the same."""
        key, kept = (inputs, current_language()), self._memos.get(name)
        if kept is None or kept[0] != key:
            self._memos[name] = kept = (key, compute())
        value: Value = kept[1]
        return value

    def change(self, **fields: Any) -> None:
        """Replace these fields of the saved work, in one step."""
        with self.lock:
            self.work = replace(self.work, **fields)

    def open_desk(self, desk: Desk, plan: Plan | None = None) -> None:
        """Work on another book, and keep the open one among the earlier books.

        An export brings its own plan. With none, the last plan stays, under its own book's name.
        """
        with self.lock:
            self._set_aside()
            left_over = Stage(desk, self.plan, self.stage.plan_book_name if self.plan else None)
            self._turn_to(_with_plan(desk, plan, left_over))
            self._as_opened = self._state()

    def open_plan(self, name: str, plan: Plan) -> None:
        """Work on a saved plan. Its book gets today's holidays and time zone, which may put the plan out of date."""
        book = replace(plan.book, calendar=plan.book.calendar.as_known_today())
        self.open_desk(Desk.holding(name, plan.costing if _are_the_same(book, plan.book) else cost_book(book)), plan)

    def change_desk(self, desk: Desk) -> None:
        """As `open_desk`, for the same book read another way, which replaces nothing."""
        with self.lock:
            self._turn_to(_with_plan(desk, None, self.stage._replace(desk=desk)))

    def bring_back(self, stage: Stage | None = None) -> None:
        """Return to an earlier book, by default a left-over plan's own, else the latest. The open one is kept."""
        with self.lock:
            earlier = self.work.earlier
            stage = stage or (self.planned_stage if self.plan_is_left_over else next(reversed(earlier), None))
            if stage is None or stage not in earlier:
                return
            self.change(earlier=tuple(other for other in earlier if other != stage))
            self._set_aside()
            self._turn_to(stage)
            self._as_opened = None

    def set_plan(self, plan: Plan) -> None:
        """Make `plan` current, as a step that can be undone."""
        with self.lock:
            self.step_to(Stage(self.desk, plan))

    def set_desk(self, desk: Desk) -> None:
        """Change the open book as an edit does. The plan and the steps of undo stay."""
        with self.lock:
            self.change(stage=self.stage._replace(desk=desk))

    def step_to(self, stage: Stage) -> None:
        """Make another state of the open book current, as a step that can be undone."""
        with self.lock:
            done = (*self.work.done, self.stage) if self.plan and not self.plan_is_left_over else self.work.done
            self._show(stage, done=done[-MOST_UNDO:], undone=())

    def adopt(self, plan: Plan, desk: Desk | None = None) -> None:
        """Make `plan` current, and its book too. `desk` has the files and answers, if they are not the open ones."""
        with self.lock:
            fits = desk is None and self.costing is not None and _are_the_same(self.costing.book, plan.book)
            desk = desk or self.desk
            self.step_to(Stage(desk.following(plan.costing) if desk and not fits else desk, plan))

    def undo(self) -> None:
        with self.lock:
            if done := self.work.done:
                self._show(done[-1], done=done[:-1], undone=(*self.work.undone, self.stage))

    def redo(self) -> None:
        with self.lock:
            if undone := self.work.undone:
                self._show(undone[-1], done=(*self.work.done, self.stage), undone=undone[:-1])

    def _state(self) -> Hashable:
        """Changes with any work on the open book."""
        return self.desk and self.desk.revision, self.plan

    def _set_aside(self) -> None:
        """A book that was opened and left as it came, as a wrong file is, must not push out one with work in it."""
        earlier = self.work.earlier
        if self.desk and not (earlier and self._state() == self._as_opened):
            self.change(earlier=(*earlier, self.stage)[-MOST_EARLIER_BOOKS:])

    def _turn_to(self, stage: Stage) -> None:
        self.results.forget_book()
        self.books_opened += 1
        self._show(stage, done=(), undone=())
        self.change(stage=stage, before_clock=None)

    def _show(self, stage: Stage, done: tuple[Stage, ...], undone: tuple[Stage, ...]) -> None:
        stage = stage._replace(follows_clock=self.follows_clock)  # it is the book's, so undo leaves it alone
        self.change(stage=stage, done=done, undone=undone, explorations=Explorations())
        self.choices.forget(CONTROLS)
        self.plan_serial += 1


def _with_plan(desk: Desk, plan: Plan | None, otherwise: Stage) -> Stage:
    """The desk with this plan, or with the one that its files hold."""
    if desk.costing and plan is None and desk.reading.running:
        plan = exported_plan(desk.costing, desk.reading.running, desk.reading.ends)
    return otherwise._replace(plan=plan, plan_made_for=None) if plan else otherwise


def _are_the_same(book: OrderBook, other: OrderBook) -> bool:
    """Equality passes over the holidays and time zone that a saved plan may be fixed to."""
    known = [(each.calendar.known_holidays, each.calendar.known_zone) for each in (book, other)]
    return book == other and known[0] == known[1]
