"""Why an order is late."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..language import N_, _, listing, short_number
from ..model.calendar import SAME_TIME, Hours
from ..model.costing import Costing
from ..model.plan import Plan
from .placing import Sequencer, Slip, cheapest_on_time, slips, soonest_at_each_cut

CAUSES = {
    "overdue": N_("Overdue at the start"),
    "material": N_("Material too late"),
    "capacity": N_("Not enough capacity"),
    "frozen": N_("Frozen work"),
    "changeover": N_("No time for its changeover"),
    "trade-off": N_("Trade-off"),
}


class Reason(NamedTuple):
    """`hours` is what is lacking. A trade-off that has been priced has `extra_cost` and `delayed`."""

    cause: str
    hours: float = 0.0
    extra_cost: float | None = None
    delayed: tuple[Slip, ...] = ()

    def sentence(self) -> str:
        hours = short_number(self.hours)
        if self.cause != "trade-off":
            return {
                "overdue": _("It was due before the line's first working hour in this plan."),
                "material": _(
                    "Its material comes too late: even started on release, it ends {hours} h after its due time.",
                    hours=hours,
                ),
                "capacity": _(
                    "There is not enough capacity: the orders due by then are {hours} h short, before any changeover.",
                    hours=hours,
                ),
                "frozen": _("Frozen work runs first, which leaves it {hours} h short.", hours=hours),
                "changeover": _("Even if it runs first, its changeover leaves it {hours} h short.", hours=hours),
            }[self.cause]
        if self.extra_cost is None:
            return _("It could be on time, by moving it ahead of other work.")
        if self.extra_cost > 1e-6:
            cost = _("Moving it to be on time costs {cost} more.", cost=short_number(self.extra_cost))
        else:
            cost = _("It can be moved to be on time at no extra cost.")
        delayed = listing((f"{slip.order} (+{short_number(slip.hours)} h)" for slip in self.delayed), 5)
        return f"{cost} " + (
            _("That delays {orders}.", orders=delayed) if self.delayed else _("No other order would be later.")
        )


def cumulative_load(costing: Costing) -> tuple[Hours, Hours]:
    """Each distinct due time in working hours, which is the capacity by then, and the processing hours due by it."""
    due, which = np.unique(costing.due, return_inverse=True)
    return due, np.cumsum(np.bincount(which, costing.hours))


class Explainer:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.costing = plan, plan.costing
        self._due, self._load = cumulative_load(self.costing)

    @cached_property
    def _sequencer(self) -> Sequencer:
        return Sequencer(self.costing)

    def reason(self, name: str, *, priced: bool = True) -> Reason:
        """The first cause that holds for this late order. Pricing a trade-off takes up to 400 re-timings."""
        costing, index = self.costing, self.costing.index[name]
        due, release = costing.due[index], costing.release[index]
        if due <= 0:
            return Reason("overdue", float(-due))
        if release > 0 and (short := release + costing.hours[index] - due) > SAME_TIME:
            return Reason("material", float(short))
        if (short := self._load[self._due.searchsorted(due)] - due) > SAME_TIME:
            return Reason("capacity", float(short))
        if costing.orders[index].frozen:
            return Reason("frozen", float(self.plan.lateness[self.plan.sequence == index][0]))
        sequencer = self._sequencer
        free = int(sequencer.free.searchsorted(index))
        first = soonest_at_each_cut(sequencer.instance, np.empty(0, np.int32), free)[0]
        if (short := sequencer.free_from + first - due) > SAME_TIME:
            return Reason("frozen" if len(costing.frozen) else "changeover", float(short))
        if not priced:
            return Reason("trade-off")
        moved = cheapest_on_time(sequencer, sequencer.free_part(self.plan.sequence[self.plan.sequence != index]), free)
        assert moved is not None  # it is on time if it runs first
        return Reason("trade-off", 0.0, moved.total_cost - self.plan.total_cost, tuple(slips(self.plan, moved)))
