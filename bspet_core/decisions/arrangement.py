"""A plan that is being changed: its sequences, which may leave tasks out, and the limits that it must keep."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..model.calendar import Hours
from ..model.costing import Costing
from ..model.eligibility import Flags
from ..model.plan import Plan
from ..model.resources import turns_of
from ..model.run import Run
from ..networks import needs_network, timer_for
from ..sequencer import Sequencer
from ..solver.instance import Indices
from ..solver.network.timer import Timer
from ..solver.problem import Draft, Price, Sequences
from .draft_timer import Clash, DraftTimer, Soonest, with_limits
from .insertion import LineLimits, soonest_ends
from .waits import RESOURCES

Kept = TypeVar("Kept")
APART = 1e-6  # real hours between the turns of tasks that follow each other


@dataclass(frozen=True, eq=False)
class Arrangement:
    """Each method that changes it gives a new one.

    limits, sequences: by line. The sequences include frozen tasks.
    turns: by task, about when it starts in real hours, which settles who has a tool, a crew or operators first.
    clash: the overload of those that the plan has already.
    watched: the lines that can change. The others are taken to be within their limits.
    """

    costing: Costing
    limits: tuple[LineLimits, ...]
    sequences: Sequences
    turns: Hours
    watched: tuple[int, ...]
    seed: int = 0
    clash: Clash = field(default_factory=Clash)
    _memory: dict[Any, Any] = field(default_factory=dict)  # shared with those that are made from it

    @classmethod
    def of(cls, plan: Plan, costing: Costing | None = None) -> "Arrangement":
        """The plan, or as much of it as is left in another `costing` of the same lines."""
        costing, limits, sequences = costing or plan.costing, [], []
        turns, planned = np.zeros(len(costing.tasks)), turns_of(plan.schedules)
        for line, schedule in zip(costing.lines, plan.schedules, strict=True):
            indices = np.array([costing.index.get(name, -1) for name in schedule.names], np.int32)
            stays = indices >= 0
            turns[indices[stays]] = planned[schedule.sequence[stays]]
            stays[stays] = line.allowed[indices[stays]]
            sequences.append(indices[stays])
            limits.append(LineLimits.of(schedule, costing, np.where(stays, indices, -1)))
        arranged = cls(costing, tuple(limits), tuple(sequences), turns, tuple(range(len(limits))), plan.run.seed)
        if plan.costing.shares_resources and any(breach.rule in RESOURCES for breach in plan.broken):
            return replace(arranged, clash=arranged.soonest.clash if costing is plan.costing else cls.of(plan).clash)
        return arranged

    @cached_property
    def is_linked(self) -> bool:
        return self._remembered("is linked", lambda: self.costing.is_linked and bool(self.costing.tasks))

    @cached_property
    def line_of(self) -> Indices:
        """By task; -1 for one that is left out."""
        numbers = np.full(len(self.turns), -1, np.int32)
        for number, sequence in enumerate(self.sequences):
            numbers[sequence] = number
        return numbers

    def requiring(self, *, on_time: Iterable[int] = (), harmless: bool = False) -> "Arrangement":
        return self._with_all_limits(urgent=tuple(on_time), harmless=harmless)

    def excusing(self, tasks: Sequence[int]) -> "Arrangement":
        return self._with_all_limits(excused=(*self.limits[self.watched[0]].excused, *tasks))

    def overruling(self, *rules: str) -> "Arrangement":
        return self._with_all_limits(overruled=rules)

    def _with_all_limits(self, **facts: Any) -> "Arrangement":
        return replace(self, limits=tuple(replace(limits, **facts) for limits in self.limits))

    def hurrying(self, tasks: Sequence[int]) -> "Arrangement":
        """With these tasks timed as early as their places allow, whatever that costs."""
        hurried = self
        for number in np.unique(self.line_of[list(tasks)]).tolist():
            sequence, latest = self.sequences[number], self.limits[number].line.latest.copy()
            here = np.isin(sequence, tasks)
            latest[sequence[here]] = self.soonest_ends(number)[here]
            hurried = hurried.with_line_facts(number, latest=latest)
        return hurried

    def with_limits(self, number: int, limits: LineLimits) -> "Arrangement":
        return replace(self, limits=(*self.limits[:number], limits, *self.limits[number + 1 :]))

    def with_line_facts(self, number: int, **facts: Any) -> "Arrangement":
        """With other arrays of `LineCosting` on that line."""
        limits = self.limits[number]
        return self.with_limits(number, replace(limits, line=replace(limits.line, **facts)))

    def watching(self, numbers: Iterable[int]) -> "Arrangement":
        """Lines that are linked can only be watched all together."""
        return self if self.is_linked else replace(self, watched=tuple(numbers))

    def without(self, tasks: Sequence[int]) -> "Arrangement":
        sequences, stays = list(self.sequences), np.ones(len(self.turns), bool)
        stays[list(tasks)] = False
        for number in self.watched:
            sequences[number] = sequences[number][stays[sequences[number]]]
        return replace(self, sequences=tuple(sequences))

    def inserting(self, number: int, cut: int, run: Sequence[int], turn: float) -> "Arrangement":
        sequences, turns = list(self.sequences), self.turns.copy()
        sequences[number] = np.concatenate([sequences[number][:cut], np.array(run, np.int32), sequences[number][cut:]])
        turns[list(run)] = turn + APART * np.arange(len(run)) / len(run)
        return replace(self, sequences=tuple(sequences), turns=turns)

    # Timing

    def soonest_ends(self, number: int) -> Hours:
        """By position on that line, with every task as early as can be."""
        sequence = self.sequences[number]
        return self.soonest.ends[sequence] if self.is_linked else soonest_ends(self.limits[number].line, sequence)

    @cached_property
    def soonest(self) -> Soonest:
        return self._draft_timer(self.line_of >= 0, priced=False).soonest(Draft(self.sequences, self.turns))

    def soonest_plan(self) -> Plan:
        """With every task as early as can be."""
        tasks = np.concatenate(self.sequences)
        ends = np.concatenate([self.soonest_ends(number) for number in range(len(self.sequences))])
        return Plan(self.costing, tasks, ends, Run("manual", self.seed), self.line_of[tasks].astype(int))

    @cached_property
    def failing(self) -> list[int]:
        """The lines that pass a limit or have a new forbidden changeover, which taking a task out can cause."""
        return [number for number in self.watched if not self._is_in_time(number) or self.is_forbidden(number)]

    def is_forbidden(self, number: int) -> bool:
        return self.limits[number].forbids(self.sequences[number])

    def _is_in_time(self, number: int) -> bool:
        return self.limits[number].are_met(self.sequences[number], self.soonest_ends(number))

    @property
    def can_run(self) -> bool:
        """Whether it can be timed within its limits, with no more overload of resources than the plan has."""
        if self.is_linked and (self.soonest.clash.exceeds(self.clash) or not self.soonest.is_as_drafted):
            return False
        return all(map(self._is_in_time, self.watched))

    @property
    def keeps_limits(self) -> bool:
        return not self.failing and (not self.is_linked or self.can_run)

    def limits_for(self, number: int, run: Sequence[int]) -> LineLimits:
        """That line's limits for inserting these tasks, with what the other lines demand of it.

        They take other lines to stay as they are, and ignore the resources that `run` needs. So on linked lines a place
        that fits is only likely to, and `can_run` has the last word.
        """
        limits, sequence = self.limits[number], self.sequences[number]
        if not self.is_linked:
            return limits
        line, release, latest = limits.line, limits.line.ready.copy(), limits.latest.copy()
        release[sequence] = self.soonest.ends[sequence] - line.hours[sequence]
        latest[sequence] = self._latest_ends[sequence]
        for index in run:
            before, after = self.neighbouring_steps(index)
            if before is not None:
                other = self.limits[self.line_of[before]].line
                arrival = other.clock.axis.real(self.soonest.ends[before], ending=True) + other.wait[before]
                release[index] = max(release[index], line.clock.axis.working(arrival))
            if after is not None:
                other = self.limits[self.line_of[after]].line
                needed = other.clock.axis.real(self._latest_ends[after] - other.hours[after]) - line.wait[index]
                latest[index] = min(latest[index], line.clock.axis.working(needed))
        return limits.between(release, latest)

    def neighbouring_steps(self, index: int) -> tuple[int | None, int | None]:
        """The nearest earlier and later steps of its batch that are not left out."""
        present = [step for step in self.costing.route_of(index) if self.line_of[step] >= 0]
        before, after = [step for step in present if step < index], [step for step in present if step > index]
        return max(before, default=None), min(after, default=None)

    @cached_property
    def _latest_ends(self) -> Hours:
        return self._draft_timer(self.line_of >= 0, priced=False).latest_ends(Draft(self.sequences, self.turns))

    def price(self, number: int) -> Price:
        """Of that line in its cheapest timing within the limits; of the whole plant if lines are linked."""
        if self.is_linked:
            return self._plant_price
        sequence = self.sequences[number]
        if not self.on_network:
            free = sequence[len(self.limits[number].line.frozen) :]
            return self._sequencer.pricer.price(number, free) if len(free) else Price.sum(())
        return self._price_of(self.line_of == number)

    @cached_property
    def _plant_price(self) -> Price:
        return self._price_of(self.line_of >= 0)

    def _price_of(self, present: Flags) -> Price:
        draft = Draft(tuple(each[present[each]] for each in self.sequences), self.turns)
        return self._draft_timer(present, priced=True).price(draft)

    def plan(self) -> Plan:
        """In the cheapest timing that keeps the limits. No task may be left out."""
        free = tuple(each[len(limits.line.frozen) :] for each, limits in zip(self.sequences, self.limits, strict=True))
        sequencer, run = self._sequencer, Run("manual", self.seed)
        if not self.costing.shares_resources:
            return sequencer.plan(free, run, self.turns).priced_by(self.costing)
        # A move delays the tasks after it, and their old turns for a crew or operators may then hold up other lines.
        timer, draft = sequencer.timer, sequencer.with_frozen(Draft(free, self.turns))
        kept, fresh = timer.timed(draft), timer.timed(timer.first_come(draft))
        return sequencer.plan_of(fresh if fresh.price.beats(kept.price) else kept, run).priced_by(self.costing)

    @property
    def on_network(self) -> bool:
        return self._remembered("on network", lambda: needs_network(self.costing))

    @property
    def _sequencer(self) -> Sequencer:
        def made() -> Sequencer:
            lines = (replace(each.line, latest=np.minimum(each.line.latest, each.latest)) for each in self.limits)
            return Sequencer(replace(self.costing, lines=tuple(lines)))

        return self._remembered("sequencer", made, self.limits)

    def _draft_timer(self, present: Flags, *, priced: bool) -> DraftTimer:
        """A price also counts the promises and pins that are broken already, or overruled."""
        lines = tuple(limits.line for limits in self.limits)

        def limited() -> Timer:
            own = [np.fmin(line.latest, line.pinned + line.hours) if priced else np.inf for line in lines]
            timer = self._remembered("timer", lambda: timer_for(replace(self.costing, lines=lines)), lines)
            return with_limits(
                timer, [np.minimum(each.latest, end) for each, end in zip(self.limits, own, strict=True)]
            )

        timer = self._remembered(("limited timer", priced), limited, self.limits)
        key = (timer, present.tobytes())
        return self._remembered(("draft timer", priced), lambda: DraftTimer(self.costing, timer, present), key)

    def _remembered(self, name: Any, make: Callable[[], Kept], key: Any = None) -> Kept:
        """The last thing of this name, if it was made for the same key."""
        if name not in self._memory or self._memory[name][0] != key:
            self._memory[name] = key, make()
        kept: Kept = self._memory[name][1]
        return kept
