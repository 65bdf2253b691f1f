"""Why an order is late. This prices nothing; `remedies` does."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..language import N_, _
from ..model.calendar import SAME_TIME, Hours
from ..model.costing import LineCosting
from ..model.plan import Plan
from ..phrases import duration
from .placing import Batches, Placer, batches_by_name
from .room import soonest_ends

CAUSES = {
    "overdue": N_("Overdue at the start"),
    "material": N_("Material too late"),
    "capacity": N_("Not enough capacity"),
    "pinned": N_("Pinned too late"),
    "frozen": N_("Frozen work"),
    "changeover": N_("No time for its changeover"),
    "rules": N_("Hard rules in the way"),
    "overload": N_("Competes for capacity"),
    "trade-off": N_("Trade-off"),
}
_SENTENCES = {
    "overdue": N_("It was due before its line's first working hour in this plan."),
    "material": N_("Its material comes too late: even started on release, it lacks {time} of working time."),
    "capacity": N_("Even with a line to itself from the start, it lacks {time} of working time."),
    "pinned": N_("It is pinned to a start that leaves it {time} short of working time. Unpin it to let it move."),
    "frozen": N_("Frozen work runs first, which leaves it {time} short of working time."),
    "changeover": N_("Even if it runs first, its changeover leaves it {time} short of working time."),
    "rules": N_(
        "There is time to make it, but each single move that puts it on time breaks a promise or a pin, or needs a "
        "forbidden changeover."
    ),
    "overload": N_(
        "The orders due by then are at least {time} short of working time, so some must be late. One move would put "
        "this one on time."
    ),
    "trade-off": N_("This plan puts other work first. One move would put it on time."),
}


class Reason(NamedTuple):
    """`cause` is a key of CAUSES, and `hours` the working hours that are lacking, where the cause has any."""

    cause: str
    hours: float = 0.0

    def sentence(self) -> str:
        return _(_SENTENCES[self.cause], time=duration(self.hours))


class Explainer:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.costing = plan, plan.costing
        self._batches = batches_by_name(plan.costing)
        self._loads: dict[tuple[int, ...], tuple[Hours, Hours]] = {}
        self._reasons: dict[int, Reason] = {}

    def reason(self, name: str) -> Reason:
        """The first cause that holds for this late order. Its batches share one."""
        every = self._batches[name]
        if every[0] not in self._reasons:
            self._reasons[every[0]] = self._reason(Batches.of(self.plan, every))
        return self._reasons[every[0]]

    def _reason(self, batches: Batches) -> Reason:
        held = [index for index in batches.late if index not in batches.free]
        index = (held or batches.late or batches.every)[-1]
        order, numbers = self.costing.orders[index], self.costing.lines_for(index)
        lines = [self.costing.lines[number] for number in numbers]
        if (due := max(line.due[index] for line in lines)) <= 0:
            return Reason("overdue", float(-due))
        if reason := _even_alone(lines, index, len(batches.free) if index in batches.free else 1):
            return reason
        if held:
            number, position = self.plan.places[order.name]
            cause = "frozen" if order.pinned_start is None else "pinned"
            return Reason(cause, float(self.plan.schedules[number].lateness[position]))

        short, best = min((_short_if_first(self.costing.lines[number], batches.free), number) for number in numbers)
        fits_first, line = short <= SAME_TIME, self.costing.lines[best]
        if (fits_first and not self._has_rules) or self._one_move_saves(batches, best):
            lacking = self._lacking(tuple(numbers), index)
            return Reason("overload", lacking) if lacking > SAME_TIME else Reason("trade-off")
        if fits_first:
            return Reason("rules")
        if len(line.frozen):
            return Reason("frozen", short)
        return Reason("changeover" if line.setups.hours[-1, line.state[index]] >= short else "capacity", short)

    @cached_property
    def _has_rules(self) -> bool:
        held = any((order.latest_end, order.pinned_start) != (None, None) for order in self.costing.orders)
        return held or any(line.setups.forbidden.any() for line in self.costing.lines)

    @cached_property
    def _placer(self) -> Placer:
        return Placer.of(self.plan)

    def _one_move_saves(self, batches: Batches, likeliest: int) -> bool:
        """Most orders fit on the likeliest line, which spares looking at the whole plant for each."""
        present = {self.plan.places[self.costing.orders[index].name][0] for index in batches.every}
        placers = (self._placer.only(sorted(present | {likeliest})), self._placer)
        return any(batches.moved(placer.requiring(on_time=batches.every), priced=False) for placer in placers)

    def _lacking(self, numbers: tuple[int, ...], index: int) -> float:
        """The least work that only these lines can do by the order's due time, less the time that they have."""
        lines = [self.costing.lines[number] for number in numbers]
        if numbers not in self._loads:
            confined = np.ones(len(self.costing.orders), bool)
            for number, line in enumerate(self.costing.lines):
                if number not in numbers:
                    confined &= ~line.allowed
            dues, which = np.unique(sum(line.due[confined] for line in lines), return_inverse=True)
            fastest = np.nanmin([line.hours[confined] for line in lines], axis=0)
            self._loads[numbers] = dues, np.cumsum(np.bincount(which, fastest))
        dues, load = self._loads[numbers]
        capacity = sum(max(line.due[index] - line.available_from, 0.0) for line in lines)
        return float(load[dues.searchsorted(sum(line.due[index] for line in lines))] - capacity)


def _short_if_first(line: LineCosting, run: list[int]) -> float:
    return float(soonest_ends(line, np.append(line.frozen, run).astype(np.int32))[-1] - line.due[run[0]])


def _even_alone(lines: list[LineCosting], index: int, batches: int) -> Reason | None:
    """What keeps the order late with all its lines to itself, and no changeover. Its batches are alike."""

    def short(line: LineCosting, count: int) -> float:
        return float(max(line.release[index], line.available_from) + count * line.hours[index] - line.due[index])

    # Some line must take at least its share of the batches.
    share = -(-batches // len(lines))
    best = min(lines, key=lambda line: short(line, share))
    if (hours := short(best, share)) <= SAME_TIME:
        return None
    return Reason("material" if best.release[index] > best.available_from else "capacity", hours)
