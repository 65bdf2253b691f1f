"""The open book and its plan as of now. Whatever changes a plan starts from here, so nothing is planned in the past.

The workspace's own plan does not move with the clock: the board keeps showing the whole day until something is changed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bspet_core.decisions.replanning.advancing import advance, agree_until
from bspet_core.errors import PlannerError
from bspet_core.language import _
from bspet_core.model.book import OrderBook
from bspet_core.model.costing import Costing, cost_book
from bspet_core.model.plan import Plan

from .workspace import Workspace

TICK = timedelta(minutes=5)  # now is rounded up to this, so that several changes in a row have one start
GRACE = timedelta(minutes=15)  # a change this new has not reached the lines, and can be undone whatever it was
OLD_BOOK = timedelta(weeks=1)


@dataclass(frozen=True, eq=False)
class Present:
    """`plan` is None if the book has none. `names` is as in `Advanced`, or None if the plan has not moved on."""

    costing: Costing
    plan: Plan | None
    names: Mapping[str, str] | None = None

    def name_of(self, name: str) -> str | None:
        """What an order of the workspace's plan is called now. None once it is made."""
        return name if self.names is None else self.names.get(name)


def follows_clock(workspace: Workspace) -> bool:
    """As the planner has set it. Otherwise on, unless the book's start and due times are all over a week old."""
    book = workspace.costing and workspace.costing.book
    if not (book and book.start):
        return False
    if workspace.follows_clock is not None:
        return workspace.follows_clock
    dues = (entry.due for entries in (book.orders, book.forecasts) for entry in entries)
    latest = max([book.start, *(due for due in dues if isinstance(due, datetime))])
    return latest >= book.calendar.now() - OLD_BOOK


def earliest_start(book: OrderBook) -> datetime:
    """Now in the book's time zone, rounded up to a tick."""
    now = book.calendar.now()
    return now + (datetime.min - now) % TICK


def is_running(workspace: Workspace) -> bool:
    """Whether the lines are taken to be working to the open book's plan."""
    plan = workspace.plan
    if not (plan and plan.book.start and workspace.costing and follows_clock(workspace)):
        return False
    return not workspace.plan_is_left_over and plan.book.start < earliest_start(workspace.costing.book)


def under_way(workspace: Workspace, plan: Plan) -> set[str]:
    """The orders that the lines are in the middle of, in the plan as of now. It holds them as frozen."""
    if not (follows_clock(workspace) and plan.book.start and plan.book.start <= earliest_start(plan.book)):
        return set()
    first = (schedule.tasks[0] for schedule in plan.schedules if schedule.tasks)
    return {task.name for task in first if task.frozen and task.is_begun}


def present(workspace: Workspace) -> Present:
    """Changes nothing, and gives the same objects until the next tick. Raises PlannerError if there is no book."""
    if (costing := workspace.costing) is None:
        raise PlannerError(_("The orders have problems to settle first."))
    book, plan = costing.book, None if workspace.plan_is_left_over else workspace.plan
    if not (book.start and follows_clock(workspace)):
        return Present(costing, plan)
    now, has_begun = earliest_start(book), is_running(workspace)
    if not has_begun and book.start >= now:
        return Present(costing, plan)

    def move_on() -> Present:
        if plan and has_begun:
            advanced = advance(plan, now, book)
            return Present(advanced.plan.costing, *advanced)
        return Present(cost_book(replace(book, start=now)), plan)

    return workspace.memo("present", (costing, plan, now), move_on)


def catch_up(workspace: Workspace) -> tuple[Costing, Plan | None]:
    """Move the open book and its plan on to now, for a search whose result will arrive later."""
    with workspace.lock:
        now = present(workspace)
        if now.plan and now.plan is not workspace.plan:
            adopt(workspace, now.plan)
        elif workspace.desk and now.costing is not workspace.costing:
            _note_before(workspace, now.costing.book)
            workspace.set_desk(workspace.desk.following(now.costing))
        return now.costing, now.plan


def adopt(workspace: Workspace, plan: Plan) -> None:
    """Make current a plan that was derived from `present`, as a step that can be undone.

    Raises PlannerError if that was some time ago, and the lines have since done other work than `plan` says.
    """
    if not _may_replace(workspace, plan, plan.book.start, TICK):
        raise PlannerError(_("The lines have moved on since this was worked out, so nothing was changed. Try again."))
    with workspace.lock:
        _note_before(workspace, plan.book)
        workspace.adopt(plan)


def undo(workspace: Workspace) -> None:
    _check_step(workspace, workspace.plan_before)
    workspace.undo()


def redo(workspace: Workspace) -> None:
    _check_step(workspace, workspace.plan_after)
    workspace.redo()


def _check_step(workspace: Workspace, other: Plan | None) -> None:
    if not (other and other.book.start and workspace.plan and workspace.plan.book.start):
        return
    if not _may_replace(workspace, other, max(other.book.start, workspace.plan.book.start), GRACE):
        raise PlannerError(
            _(
                "The lines have since worked to this plan, and the other one would make some of that again. Move the "
                "orders instead, or switch off “Plan from now”."
            )
        )


def _may_replace(workspace: Workspace, other: Plan, since: datetime | None, leeway: timedelta) -> bool:
    """Whether `other`, which parts from the current plan at `since`, is that recent or true to what has been made."""
    if not (since and workspace.plan and is_running(workspace)):
        return True
    now = workspace.plan.book.calendar.now()
    return now - since <= leeway or agree_until(workspace.plan, other, now)


def _note_before(workspace: Workspace, coming: OrderBook) -> None:
    """Keep the book and plan that the clock is about to move on, unless earlier ones are kept."""
    start = workspace.costing and workspace.costing.book.start
    if start and coming.start != start and book_before_clock(workspace) is None:
        workspace.change(before_clock=workspace.stage)


def book_before_clock(workspace: Workspace) -> OrderBook | None:
    """The open book as it was loaded or last replanned, if the clock has moved it on since."""
    desk = stage.desk if (stage := workspace.work.before_clock) else None
    before, book = desk and desk.costing and desk.costing.book, workspace.costing and workspace.costing.book
    if before and before.start and book and book.start and before.start < book.start:
        return before
    return None
