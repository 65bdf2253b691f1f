"""Large books: a small population evolves each stretch of the best plan in turn, several stretches at once."""

import itertools
import queue
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import NamedTuple

import numpy as np

from ..instance import Records
from ..search import Search
from .incumbent import Incumbent, PreparedProblem
from .memory import LONGEST, STRETCH_LINES
from .rounds import Breeder, Round, ever_cheaper_drafts
from .starts import Drafter
from .stretch import Span, Stretch
from .workers import WorkerMemory

STRETCH_LENGTHS = (100, 160)  # orders on one line; half as many again on several
OVERLAP = 0.2  # of neighbouring stretches
POPULATION_SHARE = 0.2
GROWTH = 1.5  # of a round's effort, each time that the whole plan has been gone over
MOST_GROWTHS = 8
FIRST_GENERATIONS = 5
FIRST_PATIENCE = 2
DRAFTED_ORDERS = 200_000  # in all the first drafts of one line together
MOST_DRAFTS = 200
LOOKAHEAD = 6  # jobs
IN_HAND = 4  # stretches under way at once with no time limit, when the thread count must not change the result


class Result(NamedTuple):
    """A finished round: its stretch, its last population, and how many plans it made."""

    stretch: Stretch
    population: Records
    made: int


class _Job(NamedTuple):
    """A round for `length` orders, from the `first` to end on these lines."""

    lines: list[int]
    first: int
    length: int
    round_: Round


class _Task(NamedTuple):
    spans: dict[int, Span]  # where its stretch lies in the best plan by now
    result: Future[Result]


class Sweeps:
    def __init__(
        self,
        plant: PreparedProblem,
        best: Incumbent,
        memories: list[WorkerMemory],
        helpers: Executor,
        search: Search,
        deadline: float,
    ) -> None:
        self.plant, self.best, self.helpers, self.search, self.deadline = plant, best, helpers, search, deadline
        self.generator = np.random.default_rng(search.seed)
        self.in_hand = len(memories) + (len(memories) > 1) if search.time_limit else IN_HAND
        self.tasks: deque[_Task] = deque()
        self.memories: queue.SimpleQueue[WorkerMemory] = queue.SimpleQueue()
        for worker in memories:
            self.memories.put(worker)

    def rounds(self) -> Iterator[Result]:
        """Start each job as soon as it is clear of those under way, looking a few ahead so that no thread waits."""
        self._draft()
        jobs = self._jobs()
        waiting = list(itertools.islice(jobs, LOOKAHEAD))
        while True:
            if len(self.tasks) < self.in_hand and self._start_one(waiting):
                waiting.append(next(jobs))
            else:
                yield self._finish(self._next_done())

    def _jobs(self) -> Iterator[_Job]:
        """Go over the plan again and again, with more effort each time."""
        size = max(2, int(POPULATION_SHARE * self.search.parameters.population))
        for number in itertools.count():
            # Local search alone comes first, in wide stretches, whose moves reach furthest.
            widest = LONGEST if number else LONGEST // 2
            yield from self._sweep(widest, Round(size=1, fresh=0, generations=0, patience=0))
            effort = GROWTH ** min(number, MOST_GROWTHS)
            length = self.generator.integers(*STRETCH_LENGTHS) * (1 if len(self.plant.allowed) == 1 else 1.5)
            round_ = Round(
                size=size,
                fresh=int(effort),
                generations=int(FIRST_GENERATIONS * effort),
                patience=int(FIRST_PATIENCE * effort),
                is_quick=True,
                is_thrifty=number % 2 == 1 and self.best.price.late_weight > 0,
            )
            yield from self._sweep(int(length), round_)

    def _draft(self) -> None:
        whole = Stretch.whole(self.plant, self.best.sequences)
        draws = min(MOST_DRAFTS, 1 + DRAFTED_ORDERS // (len(whole.orders) * len(whole.lines)))
        for parts in ever_cheaper_drafts(Drafter(whole, self.generator, self.search.stop), draws):
            self.best.offer(whole.changes(parts))

    def _sweep(self, length: int, round_: Round) -> Iterator[_Job]:
        for lines in self._groups():
            count, step = sum(len(self.best.sequences[number]) for number in lines), int((1 - OVERLAP) * length)
            firsts = range(-int(self.generator.integers(step)), count - length + step, step) if count > length else [0]
            for first in (*firsts[::2], *firsts[1::2]):  # neighbours cannot be under way at once
                yield _Job(lines, first, length, round_)

    def _start_one(self, waiting: list[_Job]) -> bool:
        """Take the first job that is clear off the list. False if none is."""
        for place, job in enumerate(waiting):
            if not self._is_taken(spans := self._spans(job)):
                del waiting[place]
                stretch = Stretch(self.plant, self.best.sequences, spans)
                if len(stretch.orders):
                    work = self.helpers.submit(self._work, stretch, job.round_, self.generator.spawn(1)[0])
                    self.tasks.append(_Task(spans, work))
                return True
        return False

    def _groups(self) -> Iterator[list[int]]:
        """The lines in random groups. The more of a group's orders a line may make, the likelier it is to join."""
        allowed, sequences = self.plant.allowed, self.best.sequences
        waiting = self.generator.permutation(np.flatnonzero(allowed.any(axis=1))).tolist()
        while waiting:
            group, size = [waiting.pop()], self.generator.integers(3, STRETCH_LINES + 1)
            while waiting and len(group) < size:
                orders = np.concatenate([sequences[number] for number in group])
                shared = allowed[np.ix_(waiting, orders)].sum(axis=1)
                if len(orders) and not shared.any():
                    break
                group.append(waiting.pop(int(np.argmax((1 + shared) * self.generator.random(len(waiting))))))
            yield group

    def _spans(self, job: _Job) -> dict[int, Span]:
        """Where its orders lie in the best plan."""
        (lines, first, length, _round), plant, sequences = job, self.plant, self.best.sequences
        if len(lines) == 1:
            return {lines[0]: Span(max(0, first), min(first + length, len(sequences[lines[0]])))}
        ends = [plant.common_times(number, plant.pricer.end_times(number, sequences[number])) for number in lines]
        times = np.concatenate([np.maximum.accumulate(own) for own in ends])
        slots = np.repeat(np.arange(len(lines)), [len(own) for own in ends])[np.argsort(times, kind="stable")]
        starts, stops = (np.bincount(slots[: max(0, cut)], minlength=len(lines)) for cut in (first, first + length))
        return {number: Span(int(start), int(stop)) for number, start, stop in zip(lines, starts, stops, strict=True)}

    def _is_taken(self, spans: dict[int, Span]) -> bool:
        return any(
            span.first <= task.spans[number].last and task.spans[number].first <= span.last
            for task in self.tasks
            for number, span in spans.items()
            if number in task.spans
        )

    def _work(self, stretch: Stretch, round_: Round, generator: np.random.Generator) -> Result:
        worker = self.memories.get()
        try:
            populations = enumerate(Breeder(worker, generator, self.search, self.deadline).evolve(stretch, round_), 1)
            generations, population = deque(populations, maxlen=1)[0]
        finally:
            self.memories.put(worker)
        return Result(stretch, population, generations * round_.size)

    def _next_done(self) -> _Task:
        """With no time limit it is the oldest, so that the threads' speed cannot change the plan."""
        if not self.search.time_limit:
            return self.tasks[0]
        wait([task.result for task in self.tasks], return_when=FIRST_COMPLETED)
        return next(task for task in self.tasks if task.result.done())

    def _finish(self, task: _Task) -> Result:
        """Others may have changed the plan meanwhile, so the stretch is priced again where it now lies."""
        self.tasks.remove(task)
        stretch, population, made = task.result.result()
        stretch = Stretch(self.plant, self.best.sequences, task.spans)
        if len(population) and self.best.offer(stretch.changes(parts := stretch.decode(population[0]))):
            for (number, span), part in zip(task.spans.items(), parts, strict=True):
                growth = len(part) - (span.last - span.first)
                for other in self.tasks:
                    if (later := other.spans.get(number)) and later.first > span.last:
                        other.spans[number] = Span(later.first + growth, later.last + growth)
        return Result(stretch, population, made)

    def finish(self) -> None:
        """Take in what is under way."""
        while self.tasks:
            self._finish(self.tasks[0])
