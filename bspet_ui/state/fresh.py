"""A replan in the making: today's export, and the plans on offer."""

import itertools
from dataclasses import dataclass, field, replace

from bspet_core.decisions.replanning.carrying import Carried, carry
from bspet_core.decisions.replanning.news import News
from bspet_core.decisions.replanning.review import Review, review
from bspet_core.model.plan import Plan
from bspet_core.workbooks.grid import Grid
from bspet_core.workbooks.writing.book_sheets import plant_grids

from .desk import Desk
from .jobs import Job
from .present import book_before_clock
from .searches import Searches
from .workspace import Workspace

ASIDE = "replan"  # begins the name of an offer's search
PLANT = "plant"  # the file of the grids that the open book lends to the export
_serials = itertools.count()


def drop_export(workspace: Workspace, name: str, grids: list[Grid]) -> None:
    """It is read with the open book as its plant, and with the answers that its forerunner needed."""
    if not (workspace.desk and workspace.costing):
        return
    book, before = workspace.costing.book, workspace.fresh or workspace.desk
    fresh = Desk(name, grids + plant_grids(book, PLANT), None, workspace.desk.plant_name)
    fresh.answer(replace(before.options.for_plant(), start=book.start, may_be_empty=True))
    workspace.fresh = fresh


def use_book_as_export(workspace: Workspace) -> None:
    """Bring back the book that the open one replaced, with the open one's files and answers as today's export."""
    if desk := workspace.desk:
        workspace.bring_back()
        workspace.fresh = desk
        drop_export(workspace, desk.name, desk.uploaded)


def todays_export(workspace: Workspace) -> Desk | None:
    """`workspace.fresh`, read again if the plant's data have been edited since it was dropped."""

    def with_todays_plant() -> None:
        if not (workspace.fresh and workspace.costing):
            return
        old, plant = workspace.fresh, plant_grids(workspace.costing.book, PLANT)
        own = [grid for grid in old.grids if not (grid.fallback and grid.file == PLANT)]
        workspace.fresh = Desk(old.name, own + plant, None, old.plant_name)
        workspace.fresh.answer(replace(old.options, start=workspace.costing.book.start))

    workspace.memo("replan-plant", workspace.costing, with_todays_plant)
    return workspace.fresh


def review_for(workspace: Workspace, plan: Plan, news: News) -> Review:
    """The page needs it both before and after the planner's pairs, so each is remembered."""
    costing, revision = workspace.costing, workspace.fresh and workspace.fresh.revision
    inputs = (plan, costing, revision, news.start, news.add, news.stops, *news.repaired.items(), *news.same.items())
    news, name = (
        replace(news, confirmed=book_before_clock(workspace)),
        "replan-paired" if news.same else "replan-review",
    )
    return workspace.memo(name, inputs, lambda: review(plan, news, costing.book if costing else None))


@dataclass(eq=False)
class Offer:
    """Today's book with the sequence kept. The search for a better plan starts by itself once there is any news."""

    carried: Carried
    kept: Plan
    wants_search: bool
    replaces_the_files: bool
    name: str = field(default_factory=lambda: f"{ASIDE}-{next(_serials)}")

    def optimised(self, workspace: Workspace) -> Plan | None:
        return workspace.results.aside.get(self.name)

    def ask_for_search(self) -> None:
        self.wants_search = True

    def keep_searching(self, workspace: Workspace, searches: Searches) -> None:
        """Stop the search for an earlier offer, and start this one's as soon as nothing else runs."""
        search = _search(workspace)
        if search.name != self.name:
            search.cancel(searches)
        if self.wants_search and not workspace.is_busy:
            self.wants_search = False
            for name in [name for name in workspace.results.aside if name.startswith(ASIDE)]:
                del workspace.results.aside[name]
            searches.solve_aside(workspace, self.name, self.carried.book, self.kept)
            search.name, search.job = self.name, workspace.job


@dataclass
class _Search:
    """The last search that an offer started."""

    name: str = ""
    job: Job | None = None

    def cancel(self, searches: Searches) -> None:
        if self.job:
            searches.queue.cancel(self.job)


def _search(workspace: Workspace) -> _Search:
    return workspace.memo("replan-search", None, _Search)


def offer_for(workspace: Workspace, seen: Review, news: News) -> Offer:
    def make() -> Offer:
        carried = carry(seen, news)
        has_news = any((news.export, news.stops, news.repaired, news.made, news.refused, workspace.is_out_of_date))
        return Offer(carried, carried.kept(), has_news, replaces_the_files=bool(news.export) and not news.add)

    answers = (news.refused, news.different, tuple(news.made.items()), tuple(news.mounted.items()), news.freeze)
    return workspace.memo("replan-offer", (seen, answers), make)


def take_up(workspace: Workspace, offer: Offer, plan: Plan, searches: Searches) -> None:
    """Make `plan` current, as a step that can be undone. Today's export and its answers become the book's."""
    _search(workspace).cancel(searches)
    workspace.adopt(offer.carried.stamped(plan), workspace.fresh if offer.replaces_the_files else None)
    workspace.change(fresh=None, before_clock=None)
