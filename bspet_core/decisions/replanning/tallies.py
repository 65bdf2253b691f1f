"""How many units of an order have passed each step, batch by batch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby

from ...model.book import BegunBatch, Order, OrderBook
from ...model.demand import ROUNDING, finished_units, nearest_units
from ...model.routes import Routes
from ...model.tasks import Task
from .progress import Work


@dataclass(frozen=True)
class BatchTally:
    """One batch that the plan had yet to finish. Its name and order are the plan's.

    steps: the names of its whole route, which is one empty name for an order with no route.
    before, passed: by step, its units that had passed at the plan's start, and that have now.
    work: by step, its task in the plan.
    """

    name: str
    order: Order
    steps: tuple[str, ...]
    size: float
    before: tuple[float, ...]
    passed: tuple[float, ...]
    work: Mapping[str, Work] = field(compare=False)

    def whole(self, step: int) -> float:
        """The units that have passed the step, without one that is under way."""
        return self.size if self.passed[step] >= self.size else finished_units(self.order, self.passed[step])

    @property
    def left(self) -> float:
        return self.size - self.whole(-1)

    @property
    def reached(self) -> int:
        """The first step that it has not finished, or else its last."""
        return next((step for step, units in enumerate(self.passed) if units < self.size), len(self.steps) - 1)

    @property
    def begins(self) -> float:
        return min((work.turn for work in self.work.values()), default=0.0)

    def with_passed(self, step: int, units: float) -> "BatchTally":
        """A batch begins a step only once it has finished those before it."""
        passed = list(self.passed)
        passed[step] = self.size if units >= (1 - ROUNDING) * self.size else units * (units > ROUNDING * self.size)
        if passed[step]:
            passed[:step] = [self.size] * step
        if passed[step] < self.size:
            passed[step + 1 :] = [0.0] * (len(passed) - step - 1)
        return replace(self, passed=tuple(passed))

    def split(self, units: float) -> tuple["BatchTally", "BatchTally"]:
        """The part that has `units` left to finish, which takes the furthest, and the rest."""
        size = self.whole(-1) + units
        first = tuple(min(passed, size) for passed in self.passed)
        rest = tuple(passed - taken for passed, taken in zip(self.passed, first, strict=True))
        return replace(self, size=size, passed=first), replace(self, size=self.size - size, passed=rest, work={})

    def work_done(self) -> Iterator[Work]:
        """Its tasks, each with the share that this tally says is done."""
        for step, before, passed in zip(self.steps, self.before, self.passed, strict=True):
            if work := self.work.get(step):
                share = 1.0 if passed >= self.size else max(0.0, passed - before) / max(self.size - before, ROUNDING)
                yield work._replace(share=share if self.size else work.share)

    def record(self, order: str, name: str) -> BegunBatch:
        """As work in progress, under today's names."""
        at, ready_from = self.reached, None
        if at and (previous := self.work.get(self.steps[at - 1])):
            ready_from = previous.wait_ends
        elif (own := self.work.get(self.steps[at])) and own.task.batch.begun:
            ready_from = own.task.batch.begun.ready_from
        finished = 0.0 if at == len(self.steps) - 1 else self.whole(-1)
        made = max(0.0, self.passed[at] - finished)
        return BegunBatch(
            order, name, tidy(self.size - finished), self.steps[at], round(made, 9), None if made else ready_from
        )


@dataclass(frozen=True)
class Tally:
    """One order. `other` are its finished units beyond those of `batches`, less any of theirs that shipped earlier."""

    other: float = 0.0
    batches: tuple[BatchTally, ...] = ()

    @classmethod
    def of(cls, made: float, batches: Iterable[BatchTally]) -> "Tally":
        """Of an order that has `made` finished when its batches are this far."""
        batches = tuple(batches)
        return cls(made - sum(batch.whole(-1) for batch in batches), batches)

    @property
    def steps(self) -> tuple[str, ...]:
        return self.batches[0].steps if self.batches else ("",)

    def passed(self, step: int) -> float:
        return self.other + sum(batch.whole(step) for batch in self.batches)

    @property
    def made(self) -> float:
        return self.passed(-1)

    @property
    def counts(self) -> list[float]:
        return [round(self.passed(step), 6) for step in range(len(self.steps))]

    def with_passed(self, step: int, units: float) -> "Tally":
        """More than expected goes to the earliest batches, and less comes off the latest."""
        units = self._unrounded(step, units)
        extra, batches = units - self.passed(step), {batch.name: batch for batch in self.batches}
        for batch in sorted(self.batches, key=lambda batch: (-batch.passed[step], batch.begins), reverse=extra < 0):
            if abs(extra) > ROUNDING * batch.size or not units:
                passed = min(max(batch.whole(step) + extra, 0.0), batch.size)
                batches[batch.name], extra = batch.with_passed(step, passed), extra - (passed - batch.whole(step))
        corrected = replace(self, batches=tuple(batches.values()))
        return Tally.of(units, corrected.batches) if step == len(self.steps) - 1 else corrected

    def _unrounded(self, step: int, units: float) -> float:
        """A count of whole batches is shown rounded. Taken at its word, it would leave a sliver of one to make."""
        in_turn = sorted(self.batches, key=lambda batch: (-batch.passed[step], batch.begins))
        counts = (self.passed(step), *accumulate((batch.size for batch in in_turn), initial=self.other))
        shown = (count for count in counts if in_turn and units and nearest_units(in_turn[0].order, count) == units)
        return next(shown, units)

    def with_made(self, units: float) -> "Tally":
        return self.with_passed(len(self.steps) - 1, units)

    def with_batch(self, name: str, step: int, units: float) -> "Tally":
        batches = (batch.with_passed(step, units) if batch.name == name else batch for batch in self.batches)
        return replace(self, batches=tuple(batches))

    def as_counted(self, order: Order, shipped: float = 0.0) -> "Tally":
        """With the Made of an order, and of each of its own steps, which may all be part-way at once."""
        if tuple(step.step for step in order.steps) != self.steps:
            return self.with_made(order.made + shipped)
        counts = list(accumulate((step.made + shipped for step in reversed(order.steps)), max))[::-1]
        by_step = [self.with_passed(step, units).batches for step, units in enumerate(counts)]
        batches = (
            replace(batch, passed=tuple(tallies[at].passed[step] for step, tallies in enumerate(by_step)))
            for at, batch in enumerate(self.batches)
        )
        return Tally.of(order.made + shipped, batches)


def batch_tallies(book: OrderBook, tasks: Sequence[Task], work: Mapping[str, Work]) -> dict[str, list[BatchTally]]:
    """By order, for the tasks of `book`, once `work` is done."""
    routes, found = Routes(book), defaultdict(list)
    for batch, group in groupby(tasks, lambda task: task.batch):
        own, steps = {task.step: task for task in group}, tuple(routes.of(batch.order).names)
        last = own[steps[-1]]
        size = batch.quantity if last.share_left == 1 else tidy((last.quantity - last.head_start) / last.share_left)
        before = tuple(_passed_before(own[step], size) if step in own else size for step in steps)
        planned = {step: work[task.name] for step, task in own.items() if task.name in work}
        shares = [planned[step].share if step in planned else 0.0 for step in steps]
        passed = (
            size if share == 1 else units + share * (size - units) for units, share in zip(before, shares, strict=True)
        )
        found[batch.order.name].append(BatchTally(batch.name, batch.order, steps, size, before, tuple(passed), planned))
    return found


def _passed_before(task: Task, size: float) -> float:
    return 0.0 if task.share_left == 1 else round(size - task.quantity + task.head_start, 9)


def tidy(quantity: float) -> float:
    return float(f"{quantity:.12g}")
