"""What a planner's searches have left behind: runs, tuning studies and experiments."""

from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from bspet_core.model.plan import Plan
from bspet_core.model.run import Run
from bspet_core.study.experiment import Observation
from bspet_core.study.trials import Study

Findings = TypeVar("Findings")

MOST_RUNS = 12
MOST_STUDIES = 5


@dataclass(frozen=True, eq=False)
class Result:
    """One run's plan. Its figures, chart and caption all come from `plan` and `plan.run`.

    number: counted from 1, or 0 for a plan that Optimise did not make.
    published: the run of the published algorithm that was made to be drawn beside it.
    """

    plan: Plan
    number: int = 0
    published: Run | None = None


class Offer(NamedTuple):
    """A result that did not replace the plan in use, which was better or of a book that had changed meanwhile."""

    result: Result
    in_use: Plan


class Live(NamedTuple):
    """The run under way, as far as it has come."""

    run: Run
    published: Run | None


@dataclass
class Shelf(Generic[Findings]):
    """The latest studies of one kind by number, so that a new or a stopped one erases none."""

    findings: dict[int, Findings] = field(default_factory=dict)
    stopped: set[int] = field(default_factory=set)

    def add(self, findings: Findings, *, was_stopped: bool) -> int:
        number = max(self.findings, default=0) + 1
        kept = self.findings | {number: findings}
        self.stopped = self.stopped | {number} if was_stopped else self.stopped
        if len(kept) > MOST_STUDIES:
            earlier = list(self.findings)
            del kept[next((other for other in earlier if other in self.stopped), earlier[0])]
        self.findings = kept
        return number

    @property
    def usual(self) -> int:
        """The one to show unasked: the latest that ran to its end, or else the latest."""
        return max(self.findings.keys() - self.stopped or self.findings)


@dataclass
class RunLog:
    """Its collections are replaced, never changed in place, so a page can read them while a search adds to them."""

    results: tuple[Result, ...] = ()
    offer: Offer | None = None
    live: Live | None = None
    live_study: Study | None = None
    studies: Shelf[Study] = field(default_factory=Shelf)
    experiments: Shelf[list[Observation]] = field(default_factory=Shelf)

    def forget_book(self) -> None:
        """Drop what belongs to the open book, as another is opened."""
        self.results, self.offer, self.live, self.live_study, self.studies = (), None, None, None, Shelf()

    def add(self, plan: Plan, published: Run | None) -> Result:
        result = Result(plan, self.results[-1].number + 1 if self.results else 1, published)
        self.results = (*self.results, result)[-MOST_RUNS:]
        return result

    def result_of(self, plan: Plan) -> Result:
        """The plan, with its number and the published curve if it came from one of these runs."""
        for result in self.results:
            if result.plan.run is plan.run:
                return Result(plan, result.number, result.published)
        return Result(plan)

    def offered(self, in_use: Plan | None) -> Result | None:
        """An offer stands only for as long as the plan that it was measured against."""
        offer = self.offer
        return offer.result if offer and offer.in_use is in_use else None
