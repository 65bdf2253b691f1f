"""The part of a workspace that searches fill. It is only in memory."""

from dataclasses import dataclass, field

from bspet_core.model.plan import Plan
from bspet_core.solver.search import Improvement, Progress
from bspet_core.study.experiment import Observation

from .jobs import Job
from .runs import RunLog


@dataclass
class SearchResults:
    """A search's thread changes these only while it holds the workspace's lock."""

    job: Job | None = None  # the latest search, running or ended
    aside: dict[str, Plan] = field(default_factory=dict)  # results of searches that leave the current plan alone
    runs: RunLog = field(default_factory=RunLog)
    histories: dict[str, list[Progress]] = field(default_factory=dict)
    paths: dict[str, list[Improvement]] = field(default_factory=dict)
    due_date_cost: float | None = None
    observations: list[Observation] = field(default_factory=list)

    def forget_book(self) -> None:
        self.aside, self.histories, self.paths = {}, {}, {}
        self.runs.forget_book()
