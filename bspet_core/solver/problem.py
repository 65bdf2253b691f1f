"""The whole plant's problem as arrays, and what a method makes of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .instance import Floats, Indices

Sequences = tuple[Indices, ...]
"""For each line, its orders in running order."""


@dataclass(frozen=True, eq=False)
class LineProblem:
    """Arrays by order. Times are this line's working hours from the moment that it is free.

    But for `due`, only the entries of `allowed` orders mean anything. Processing starts no earlier than `release`, and
    should end by `latest`, which is infinite where there is no such rule. `running` is the cost of making the order
    here. `state` indexes the setup matrices, whose last row is the first setup. Lines may share their matrices.
    """

    allowed: NDArray[np.bool_]
    hours: Floats
    due: Floats
    release: Floats
    latest: Floats
    holding: Floats
    tardiness: Floats
    running: Floats
    state: NDArray[np.int64]
    setup_hours: Floats
    setup_costs: Floats
    forbidden: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class PlantProblem:
    """`orders` are those to be placed; no line allows any other. `product` is by order, and the same on every line.

    `late_weight` is what each order counts when it is late. It is all zero unless the goal is being on time.
    `whole` is by order, and the same for batches that count once between them. It is None if no such batches count.
    """

    lines: tuple[LineProblem, ...]
    orders: Indices
    product: NDArray[np.int64]
    late_weight: Floats
    whole: NDArray[np.int64] | None = None

    @property
    def has_choice(self) -> bool:
        """Whether any order may go on more than one line."""
        return bool(sum(line.allowed.sum() for line in self.lines) > len(self.orders))

    @property
    def has_rules(self) -> bool:
        return any(line.forbidden.any() or np.isfinite(line.latest[line.allowed]).any() for line in self.lines)


class Price(NamedTuple):
    """What a sequence comes to, weightiest part first. `cost` holds no penalty."""

    forbidden: int
    hours_past: float  # latest ends
    late_weight: float
    cost: float

    @classmethod
    def sum(cls, prices: Iterable["Price"]) -> "Price":
        return cls(*map(sum, zip(cls(0, 0.0, 0.0, 0.0), *prices, strict=True)))

    def beats(self, other: "Price") -> bool:
        """Whether this is lower in the first part in which the two differ by more than rounding."""
        for own, others, rounding in zip(self, other, (0, 1e-7, 1e-9, 1e-10 * other.cost), strict=True):
            if abs(own - others) > rounding:
                return own < others
        return False


class Draft(NamedTuple):
    """A plan that is not timed yet.

    turns: by task, about when it starts, in real hours. Where lines share tools, crews or operators, they settle who
        has them first. With whole days of lateness they say who is late on purpose. Without them, the sequences do.
    """

    sequences: Sequences
    turns: Floats | None = None


class Solution(NamedTuple):
    """`sequences` is None if no plan was found. `bound` is a cost that no plan can beat, if the method knows one.

    `ended` is why the search stopped by itself: `generations`, `stall`, `unbeatable` or `memory`. It is empty if it
    was told to stop.
    """

    sequences: Sequences | None
    bound: float | None = None
    proven: bool = False
    ended: str = ""
    turns: Floats | None = None
