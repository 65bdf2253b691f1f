"""The part of a workspace that searches fill. It is only in memory."""

from dataclasses import dataclass, field

from bspet_core.model.plan import Plan

from .jobs import Job
from .runs import RunLog


@dataclass
class SearchResults:
    """A search's thread changes these only while it holds the workspace's lock."""

    job: Job | None = None  # the latest search, running or ended
    aside: dict[str, Plan] = field(default_factory=dict)  # results of searches that leave the current plan alone
    runs: RunLog = field(default_factory=RunLog)

    def forget_book(self) -> None:
        self.aside = {}
        self.runs.forget_book()
