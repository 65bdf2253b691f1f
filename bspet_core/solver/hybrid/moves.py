"""The one move of the local search: exchange two segments, either of which may be empty."""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined
from ..instance import Indices, Instance
from .chains import append, join
from .window import Window, before, changed, onward, unsettle


class Move(NamedTuple):
    """Positions [a, b) and [c, d) trade places, where a ≤ b ≤ c ≤ d. `cost` is the whole plan's, afterwards."""

    a: int
    b: int
    c: int
    d: int
    cost: float


@helper
def price(instance: Instance, window: Window, a: int, b: int, c: int, d: int, limit: float) -> float:
    """The plan's cost after the move; or, once that is sure to pass `limit`, some cost above it."""
    suffix = onward(instance, window, d)
    chain = before(instance, window, a)
    for first, last in ((c, d), (b, c), (a, b)):
        window.state[0].effort += last - first
        for position in range(first, last):
            chain = append(instance, window.nodes, chain, window.sequence[position])
            if chain.cost + suffix.cost >= limit:
                return np.inf
    return join(instance, window.nodes, chain, suffix, limit)


@helper
def apply(instance: Instance, window: Window, move: Move) -> None:
    a, b, c, d, cost = move
    for first, last in ((a, b), (b, c), (c, d), (a, d)):
        _reverse(window.sequence, first, last)
    changed(window, a, d)
    window.state[0].cost = cost
    for cut in (a, a + d - c, a + d - b, d):
        unsettle(instance, window, cut)


@inlined
def _reverse(sequence: Indices, first: int, last: int) -> None:
    for step in range((last - first) // 2):
        sequence[first + step], sequence[last - 1 - step] = sequence[last - 1 - step], sequence[first + step]
