"""Between a costing and the solver: the problem as arrays, and sequences timed and priced into plans."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .model.calendar import HOUR, SAME_TIME, Hours
from .model.costing import Costing, LineCosting
from .model.plan import Plan
from .model.resources import turns_of
from .model.run import Run
from .model.schedule import Schedule
from .networks import needs_network, timer_for
from .solver.instance import Floats, Indices
from .solver.network.timer import Timed, Timer
from .solver.pricing import Pricer
from .solver.problem import Draft, LineProblem, PlantProblem, Price, Sequences

RunningOrder: TypeAlias = Plan | Mapping[str, Iterable[str]] | Iterable[str]
"""A plan, each line's order names under the line's name, or just order names."""


class Sequencer:
    """Every plan gets its times from `plan`.

    `problem` holds the tasks that are not frozen, under the costing's own numbers, and sequences hold only those. Where
    `on_network` is set, `problem` lacks what links the lines, and `timer` times them together.
    """

    def __init__(self, costing: Costing) -> None:
        self.costing, self.on_network = costing, needs_network(costing)
        self.frozen_ends = [_frozen_ends(line) for line in costing.lines]
        self.free_from = [
            float(ends[-1]) if len(ends) else line.available_from
            for line, ends in zip(costing.lines, self.frozen_ends, strict=True)
        ]
        self._is_free = is_free = np.array([not task.frozen for task in costing.tasks], bool)
        counts_late = costing.book.goal == "on-time"
        self.problem = PlantProblem(
            lines=tuple(self._line_problem(number, is_free) for number in range(len(costing.lines))),
            orders=np.flatnonzero(is_free).astype(np.int32),
            product=costing.product,
            late_weight=self._late_weights() if counts_late else np.zeros(len(is_free)),
            whole=self._wholes() if counts_late else None,
        )

    def _late_weights(self) -> Hours:
        """An order with a frozen batch that is late has nothing more to lose."""
        tasks = self.costing.tasks
        lost = {
            tasks[index].order.name
            for line, ends in zip(self.costing.lines, self.frozen_ends, strict=True)
            for index in line.frozen[ends > line.due[line.frozen] + SAME_TIME].tolist()
            if tasks[index].batch.is_part
        }
        return np.array([task.order.weight * (task.order.name not in lost) for task in tasks], float)

    def _wholes(self) -> NDArray[np.int64] | None:
        names = [task.name if task.frozen else task.order.name for task in self.costing.tasks]
        return np.unique(names, return_inverse=True)[1] if len(set(names)) < len(names) else None

    def _line_problem(self, number: int, is_free: np.ndarray) -> LineProblem:
        line, free_from = self.costing.lines[number], self.free_from[number]

        def from_last_frozen(matrix: np.ndarray) -> np.ndarray:
            return np.vstack([matrix[:-1], matrix[line.state[line.frozen[-1]]]]) if len(line.frozen) else matrix

        return LineProblem(
            allowed=line.allowed & is_free,
            hours=line.hours,
            due=line.due - self.costing.book.safety_time - free_from,
            release=np.maximum(np.fmax(line.ready, line.earliest - line.hours) - free_from, 0.0),
            latest=np.fmin(line.latest, line.pinned + line.hours) - free_from,
            holding=line.holding,
            tardiness=line.tardiness,
            running=line.facts.running_cost * line.hours,
            state=line.state,
            setup_hours=from_last_frozen(line.setups.hours),
            setup_costs=from_last_frozen(line.setups.costs),
            forbidden=from_last_frozen(line.setups.forbidden),
        )

    @cached_property
    def pricer(self) -> Pricer:
        return Pricer(self.problem)

    def frozen_cost(self) -> float:
        nothing = np.empty(0, np.int32)
        return sum(self.schedule(number, nothing).costs.total for number in range(len(self.costing.lines)))

    def schedule(self, number: int, sequence: Indices) -> Schedule:
        """The line's frozen orders, and then `sequence` in its optimal timing."""
        ends = self.pricer.end_times(number, sequence) if len(sequence) else np.empty(0)
        return Schedule(
            self.costing,
            number,
            np.append(self.costing.lines[number].frozen, sequence).astype(np.int32),
            np.append(self.frozen_ends[number], self.free_from[number] + ends),
        )

    @cached_property
    def timer(self) -> Timer:
        """It can time any book that has a task. Its drafts include the frozen tasks: see `with_frozen`."""
        return timer_for(self.costing)

    def with_frozen(self, draft: Draft) -> Draft:
        lines = zip(self.costing.lines, draft.sequences, strict=True)
        return Draft(tuple(np.append(line.frozen, free).astype(np.int32) for line, free in lines), draft.turns)

    def without_frozen(self, draft: Draft) -> Draft:
        return Draft(tuple(sequence[self._is_free[sequence]] for sequence in draft.sequences), draft.turns)

    def plan(self, sequences: Sequences, run: Run, turns: Floats | None = None) -> Plan:
        """In the cheapest timing. Where sequences would make steps wait for each other, the earlier step goes first."""
        if not self.on_network:
            return Plan.of([self.schedule(number, sequence) for number, sequence in enumerate(sequences)], run)
        return self.plan_of(self.timer.timed(self.with_frozen(Draft(sequences, turns))), run)

    def plan_of(self, timed: Timed, run: Run) -> Plan:
        """The plan with these times of the timer's."""
        sequences = self.timer.draft_of(timed.layout).sequences
        tasks, numbers = np.concatenate(sequences), np.repeat(np.arange(len(sequences)), list(map(len, sequences)))
        return Plan(self.costing, tasks, timed.ends[tasks], run, numbers)

    def price(self, draft: Draft) -> Price:
        """By the search's aims. Prices of one sequencer can be compared."""
        if self.on_network:
            return self.timer.timed(self.with_frozen(draft)).price
        return self.pricer.total(draft.sequences)

    @cached_property
    def due_date_draft(self) -> Draft:
        """Each batch in turn, earliest due first, and step after step on the line where it could end first."""
        return self._drafted(self._by_due(self.problem.orders.tolist()))

    @property
    def due_date_sequences(self) -> Sequences:
        return self.due_date_draft.sequences

    @cached_property
    def listed_draft(self) -> Draft:
        return self._drafted(self.problem.orders.tolist())

    def _drafted(self, indices: list[int]) -> Draft:
        if not self.on_network:
            return Draft(self._dispatched(indices))
        frozen = np.concatenate([line.frozen for line in self.costing.lines])
        frozen = frozen[np.argsort([self.costing.tasks[index].frozen or 0 for index in frozen.tolist()], kind="stable")]
        return self.without_frozen(self.timer.dispatched(np.append(frozen, indices).astype(np.int32)))

    def draft_from(self, running: RunningOrder) -> Draft:
        """As `sequences_from`. A plan also keeps who has tools, crews and operators first."""
        sequences = self.sequences_from(running)
        if not (self.on_network and isinstance(running, Plan)):
            return Draft(sequences)
        turns, start, began = np.full(len(self.costing.tasks), -np.inf), self.costing.book.start, running.book.start
        elapsed = (start - began) / HOUR if start and began else 0.0
        indices = np.array([self.costing.index.get(task.name, -1) for task in running.costing.tasks], int)
        turns[indices[indices >= 0]] = turns_of(running.schedules)[indices >= 0] - elapsed
        for sequence in self.with_frozen(Draft(sequences)).sequences:  # a new task takes the turn of the one before it
            known = np.maximum.accumulate(np.append(0.0, turns[sequence]))[1:]
            turns[sequence] = np.where(np.isinf(turns[sequence]), known, turns[sequence])
        return Draft(sequences, turns)

    def _dispatched(self, indices: list[int]) -> Sequences:
        """Each order in turn, on the line where it could end first."""
        lines = self.problem.lines
        sequences: list[list[int]] = [[] for _line in lines]
        free_at, mounted = [0.0] * len(lines), [-1] * len(lines)

        def end_on(number: int, index: int) -> float:
            line = lines[number]
            set_up = free_at[number] + line.setup_hours[mounted[number], line.state[index]]
            return max(set_up, line.release[index]) + line.hours[index]

        allowed = np.array([line.allowed for line in lines]).T
        for index in indices:
            best, *others = np.flatnonzero(allowed[index]).tolist()
            soonest = self._elapsed(best, end_on(best, index)) if others else 0.0
            for number in others:
                if (end := self._elapsed(number, end_on(number, index))) < soonest - SAME_TIME:
                    best, soonest = number, end
            free_at[best], mounted[best] = end_on(best, index), lines[best].state[index]
            sequences[best].append(index)
        return tuple(np.array(sequence, np.int32) for sequence in sequences)

    def _by_due(self, indices: list[int]) -> list[int]:
        """Orders due in the same pause of every line are tied, and keep the book's sequence."""
        due = sum(line.due for line in self.costing.lines)
        return sorted(indices, key=np.asarray(due).tolist().__getitem__)

    def _elapsed(self, number: int, hours: float) -> float:
        return self.costing.lines[number].clock.elapsed(self.free_from[number] + hours)

    def sequences_from(self, running: RunningOrder) -> Sequences:
        """The orders as given. Unknown names are passed over, and orders that are not named go in by due time.

        An order with no line, or on one that it may not go on, takes the line that it has in the due-date plan.
        """
        known: list[list[int]] = [[] for _line in self.problem.lines]
        strays: list[list[int]] = [[] for _line in self.problem.lines]
        waiting = set(self.problem.orders.tolist())
        for line_name, index in self._named(running):
            if index not in waiting:
                continue
            number = self._due_date_line(index) if line_name is None else self.costing.line_index.get(line_name)
            if len(known) == 1:
                number = 0  # the one line may have been named since
            if number is not None and self.problem.lines[number].allowed[index]:
                known[number].append(index)
                waiting.remove(index)
        for index in self._by_due(sorted(waiting)):
            strays[self._due_date_line(index)].append(index)
        return tuple(
            np.insert(np.array(kept, np.int32), np.searchsorted(np.sort(line.due[kept]), line.due[new], "right"), new)
            for line, kept, new in zip(self.problem.lines, known, strays, strict=True)
        )

    def _named(self, running: RunningOrder) -> Iterable[tuple[str | None, int]]:
        """The name of a batch with steps stands for all of them."""
        steps: dict[str, list[int]] = {}
        for index, task in enumerate(self.costing.tasks if self.costing.has_steps else ()):
            steps.setdefault(task.batch.name, []).append(index)
        for line, name in _with_lines(running):
            indices = [self.costing.index[name]] if name in self.costing.index else steps.get(name, [])
            yield from ((line, index) for index in indices)

    def _due_date_line(self, index: int) -> int:
        return self._due_date_lines[index] if len(self.problem.lines) > 1 else 0

    @cached_property
    def _due_date_lines(self) -> dict[int, int]:
        return {index: number for number, line in enumerate(self.due_date_sequences) for index in line.tolist()}


def _with_lines(given: RunningOrder) -> Iterable[tuple[str | None, str]]:
    running = given.running if isinstance(given, Plan) else given
    if isinstance(running, Mapping):
        return [(line, name) for line, names in running.items() for name in names]
    return [(None, name) for name in running]


def _frozen_ends(line: LineCosting) -> Hours:
    """Frozen orders run as early as they can."""
    ends, now = [], line.available_from
    for index, setup in zip(line.frozen, line.setups.hours[line.links(line.frozen)], strict=True):
        now = max(now + setup, line.ready[index]) + line.hours[index]
        ends.append(now)
    return np.array(ends, float)


def due_date_plan(costing: Costing) -> Plan:
    sequencer = Sequencer(costing)
    draft = sequencer.due_date_draft
    return sequencer.plan(draft.sequences, Run("due-date"), draft.turns)


def as_listed_plan(costing: Costing) -> Plan:
    """The planner's own sequence: the orders as their rows stand."""
    sequencer = Sequencer(costing)
    draft = sequencer.listed_draft
    return sequencer.plan(draft.sequences, Run("as-listed"), draft.turns)


def retime(costing: Costing, running: RunningOrder, method: str = "manual") -> Plan:
    """The plan that runs the orders as given, frozen ones first."""
    sequencer = Sequencer(costing)
    draft = sequencer.draft_from(running)
    return sequencer.plan(draft.sequences, Run(method), draft.turns)
