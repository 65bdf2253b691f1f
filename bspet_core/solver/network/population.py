"""The plans that a search keeps, and how they are mutated, crossed and replaced."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import pairwise
from queue import SimpleQueue

import numpy as np

from ..instance import Indices
from ..search import Stop
from .annealing import Heat, Workspace, anneal, new_workspace
from .ordering import join
from .records import Layout
from .timer import Timer

CUTS_TRIED = 3  # for one child
ODDS = 4.0  # by which the strongest plan's claim must exceed the weakest's to replace it
SEAM = 9.0  # tasks' cost that joining a stretch to the others may add


@dataclass
class Member:
    """`weight` is the logarithm of its claim to stay, which it earns by being cheap while the temperature falls."""

    layout: Layout
    score: float
    weight: float = 0.0


class Breeder:
    """Each piece of work has its own random stream, so the number of threads cannot change a result."""

    def __init__(self, timer: Timer, threads: int, helpers: Executor, seed: int, stop: Stop) -> None:
        self._timer, self._helpers, self._stop = timer, helpers, stop
        self.generator = np.random.default_rng(seed)
        self.unit = 1.0  # about what a task costs
        self._memories: SimpleQueue[Workspace] = SimpleQueue()
        for _thread in range(threads):
            self._memories.put(new_workspace(timer.twin()))

    def member(self, layout: Layout) -> Member:
        return Member(layout, self._annealed(layout, 0.0, 0, 0))

    def mutate(self, members: Sequence[Member], temperature: float, moves: int, stretches: int) -> None:
        """Share the moves between the members, and within each between so many stretches."""
        parts = [self._stretches(member.layout, stretches) for member in members]
        layouts = [layout for part in parts for layout in part]
        seeds, each = self.generator.integers(2**63, size=len(layouts)).tolist(), max(1, moves // len(layouts))
        scores = list(self._helpers.map(lambda *job: self._annealed(job[0], temperature, each, job[1]), layouts, seeds))
        for number, (member, part) in enumerate(zip(members, parts, strict=True)):
            if stretches == 1:
                member.score = scores[number]
                continue
            own = scores[number * stretches : (number + 1) * stretches]
            joined = self._joined(
                [(layout, layout.listed[layout.nodes["side"][layout.listed] == 0]) for layout in part]
            )
            # Stretches that are each better can be worse together, where they meet.
            if joined.score > max(own) + SEAM * self.unit * stretches:
                (alone := part[int(np.argmin(own))]).nodes["side"] = 0
                joined = self.member(alone)
            member.layout, member.score = joined.layout, joined.score

    def settle(self, member: Member, moves: int) -> None:
        """Keep only gains, for so many moves or until Stop's next look."""
        member.score = self._annealed(member.layout, 0.0, moves, 0, is_last=True)

    def _stretches(self, layout: Layout, count: int) -> list[Layout]:
        """Copies of the plan, in each of which only one stretch of its list may move."""
        if count == 1:
            return [layout]
        size = len(layout.listed)
        inner = (np.arange(1, count) + self.generator.uniform(-0.4, 0.4)) / count * size
        parts, cuts = [], [0, *inner.astype(int).tolist(), size]
        for first, last in pairwise(cuts):
            parts.append(part := layout.copy())
            part.nodes["side"][layout.listed[:first]], part.nodes["side"][layout.listed[last:]] = -1, 1
        return parts

    def _annealed(self, layout: Layout, temperature: float, moves: int, seed: int, *, is_last: bool = False) -> float:
        """After Stop only the last work of a run makes any move."""
        memory, moves = self._memories.get(), 0 if self._stop() and not is_last else moves
        try:
            memory.scope.stream[0] = seed
            while True:
                score, tried = anneal(self._timer.network, layout, memory, Heat(temperature, self.unit), moves)
                if (moves := moves - tried) <= 0 or self._stop():
                    return score
        finally:
            self._memories.put(memory)

    def _joined(self, parts: Sequence[tuple[Layout, Indices]]) -> Member:
        """The plan that runs these tasks of each plan in turn, on the lines that they have there."""
        child = parts[0][0].copy()
        for layout, tasks in parts[1:]:
            child.nodes[tasks] = layout.nodes[tasks]
        child.listed[:], child.nodes["side"] = np.concatenate([tasks for _layout, tasks in parts]), 0
        join(self._timer.network, child, np.empty(len(child.nodes) - len(child.listed), np.int32))
        return self.member(child)

    def crossed(self, mother: Member, father: Member) -> Member:
        """The best of a few children that begin as one parent and go on as the other, or a copy of the mother."""
        best = Member(mother.layout.copy(), mother.score)
        for _cut in range(CUTS_TRIED):
            first, second = (mother.layout, father.layout)[:: self.generator.choice((1, -1))]
            head = first.listed[: self.generator.integers(len(first.listed))]
            child = self._joined([(first, head), (second, second.listed[~np.isin(second.listed, head)])])
            best = child if child.score < best.score else best
        return best

    def select(self, members: list[Member], cooling: float) -> None:
        """The weakest make way for children of the strongest. `cooling` is the rise in 1 ÷ temperature."""
        least = min(member.score for member in members)
        for member in members:
            member.weight -= min(cooling * (member.score - least), 50.0)
        for _child in range(len(members) // 2):
            members.sort(key=lambda member: -member.weight)
            if members[0].weight - members[-1].weight < math.log(ODDS):
                return
            members[0].weight -= math.log(2)
            members[-1] = self.crossed(members[0], members[self.generator.integers(1, len(members))])
            members[-1].weight = members[0].weight
