"""The part of a workspace that is saved, and so outlasts the server."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bspet_core.model.plan import Plan

from .choices import Choices
from .desk import Desk
from .explorations import Explorations


class Stage(NamedTuple):
    """A book and its plan, as they stood together."""

    desk: Desk | None = None
    plan: Plan | None = None
    plan_made_for: str | None = None  # the name of an earlier book, where the plan was made for that one
    follows_clock: bool | None = None  # whether the book is planned from now; None leaves that to its dates

    @property
    def planned_orders(self) -> int | None:
        """None until the book has a plan of its own."""
        if self.plan is None or self.plan_made_for is not None:
            return None
        return len(self.plan.costing.tasks_of)

    @property
    def plan_book_name(self) -> str:
        """The name under which the plan is exported, printed and saved."""
        if self.plan_made_for is not None:
            return self.plan_made_for
        return self.desk.name if self.desk else ""


@dataclass(frozen=True)
class SavedWork:
    """It is replaced whole, so that no thread sees one book with another's plan."""

    language: str = "en"
    stage: Stage = field(default_factory=Stage)
    done: tuple[Stage, ...] = ()  # the open book's steps of undo, the nearest last
    undone: tuple[Stage, ...] = ()  # and of redo
    earlier: tuple[Stage, ...] = ()  # books that others have replaced, the latest last
    before_clock: Stage | None = None  # the open book and its plan before the clock first moved them on
    fresh: Desk | None = None  # today's export, in Replan
    choices: Choices = field(default_factory=Choices)
    explorations: Explorations = field(default_factory=Explorations)  # What if, for the current plan
