"""What has been tried in What if for the current plan. A new plan starts a new set."""

from dataclasses import dataclass, field, replace
from math import isclose

from bspet_core.decisions.whatif import Scenario, Supposition
from bspet_core.model.plan import Plan

from .jobs import Job

CONTROLS = "suppose-"  # begins the names of What if's choices, which a new plan resets
SAME_COST = 0.005  # as a share: a smaller difference is not worth a remark


@dataclass(frozen=True)
class Trial:
    """The result of one search of What if."""

    base: Plan  # the current plan, as of the moment when the search began
    control: Plan  # what the same search gives with nothing supposed
    scenarios: tuple[Scenario, ...]
    picked: int | None = None  # the scenario on show

    @property
    def shown(self) -> Scenario | None:
        return None if self.picked is None else self.scenarios[self.picked]

    @property
    def reference(self) -> Plan:
        """The plan to compare with, so that a change is not credited with what searching again would do anyway."""
        base, control = self.base, self.control
        same_cost = isclose(base.total_cost, control.total_cost, rel_tol=SAME_COST, abs_tol=1e-6)
        return base if same_cost and base.figures.late_orders == control.figures.late_orders else control


@dataclass
class Explorations:
    trials: dict[str, Trial] = field(default_factory=dict)  # by tool
    asked: tuple[Plan, Supposition] | None = None  # the sliders' latest search, even if it gave no result
    job: Job | None = None  # of that search

    def pick(self, tool: str, place: int) -> None:
        """Put this scenario of the tool's trial on show."""
        if trial := self.trials.get(tool):
            self.trials[tool] = replace(trial, picked=place)
