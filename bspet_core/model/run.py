"""The record of one run of a method: its settings, its course by generation, why it ended and what it proved."""

from dataclasses import dataclass, field, replace

from ..language import N_

GENETIC_METHODS = ("hybrid", "paper")
NO_STALL = 10**9  # as a stall, more generations than any search runs
MOST_HISTORY = 2000

METHOD_NAMES = {
    "hybrid": N_("Hybrid genetic algorithm"),
    "paper": N_("Published genetic algorithm"),
    "due-date": N_("Due-date order"),
    "as-listed": N_("Order as listed"),
    "exact": N_("Proof for small books"),
    "mip": N_("Mathematical model"),
    "manual": N_("Arranged by the planner"),
    "imported": N_("Read from an export"),
}
DECLINED = {
    "size": N_("The book has too many orders for a proof. This is the best plan found."),
    "time": N_("The proof was not finished in time. This is the best plan found."),
    "memory": N_("The proof needs more memory than it may use. This is the best plan found."),
    "safety": N_("Nothing is proven, because the safety time made the search aim at earlier due times."),
}
ENDINGS = {
    "time": N_("The search used all its time."),
    "generations": N_("The search ran all its generations."),
    "stall": N_("The search stopped when generation after generation brought no gain."),
    "unbeatable": N_("The search stopped because no plan can be better."),
    "aim": N_("The search met its aim. At the book's own due times and costs, another plan may cost less."),
    "memory": N_("The search reached the memory that it may use."),
    "stopped": N_("The search was stopped by hand."),
}


@dataclass(frozen=True)
class Generation:
    """The best cost so far and the population's mean cost, `seconds` into the search. Generation 0 is the first."""

    generation: int
    seconds: float
    best_cost: float
    mean_cost: float


@dataclass(frozen=True)
class Run:
    """How a plan came about. It is stored with the plan.

    method: a key of METHOD_NAMES.
    parameters: the settings that the method used, by their names in `solve`.
    proven, bound: whether no plan is cheaper, and a cost that no plan is below.
    declined: why `exact` gave no proof, as a key of DECLINED.
    ended: why the search stopped, as a key of ENDINGS. Empty while it runs, and where there was no search.
    changes: after a replan, the new, changed, gone and still open orders.
    history: its generations, thinned evenly to MOST_HISTORY. The first and the last are always there.
    restarts: the generations that began with a fresh population, thinned in the same way.
    due_date_cost: the cost of due-date order, from which `hybrid` falls to generation 0.
    start_cost: the cost of the plan that it was given to start from, if any.
    found_generation, found_seconds: when the best plan was found.
    safety_time: hours before each due time that the search aimed at. The costs in this record count from that aim.
    """

    method: str
    seed: int = 0
    search_seconds: float = 0.0
    parameters: dict[str, float] = field(default_factory=dict)
    proven: bool = False
    bound: float | None = None
    declined: str = ""
    ended: str = ""
    changes: dict[str, list[str]] | None = None
    history: tuple[Generation, ...] = field(default=(), repr=False)
    restarts: tuple[int, ...] = field(default=(), repr=False)
    due_date_cost: float | None = None
    start_cost: float | None = None
    found_generation: int = 0
    found_seconds: float = 0.0
    safety_time: float = 0.0

    @property
    def is_genetic(self) -> bool:
        return self.method in GENETIC_METHODS

    @property
    def generations_run(self) -> int:
        """Not counting generation 0."""
        return self.history[-1].generation if self.history else 0

    @property
    def settings(self) -> dict[str, float]:
        """The parameters to show: a stall that is switched off is left out."""
        return {name: value for name, value in self.parameters.items() if (name, value) != ("stall", NO_STALL)}

    @property
    def began_from_plan(self) -> bool:
        return self.start_cost is not None

    @property
    def kept_its_start(self) -> bool:
        """Whether it found nothing better than the plan that it began from."""
        if self.start_cost is None or not self.history or self.found_generation:
            return False
        return abs(self.history[-1].best_cost - self.start_cost) <= 1e-9 * self.start_cost

    def unproven(self) -> "Run":
        """With no claim to be the best, for a plan that is priced at other due times or costs than it was found at."""
        return replace(self, proven=False, bound=None, ended="aim" if self.ended == "unbeatable" else self.ended)
