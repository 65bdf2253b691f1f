"""What has been asked about the current plan. A new plan starts a new set."""

from dataclasses import dataclass, field

from bspet_core.decisions.whatif import Scenario, Supposition


@dataclass
class Explorations:
    """`supposed` is what the controls last asked for, and `shown` the scenario that each tool has on show."""

    supposed: Supposition = field(default_factory=Supposition)
    shown: dict[str, Scenario] = field(default_factory=dict)
    trade_offs: list[Scenario] = field(default_factory=list)
    safety_curve: list[Scenario] = field(default_factory=list)
