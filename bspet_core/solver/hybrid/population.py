"""Who survives and who mates. A population is an array of `memory.PLAN`, fittest first."""

import numpy as np
from numpy.typing import NDArray

from ..compiling import kernel
from ..instance import Floats, Indices, Records
from .moves import ROUNDING

LEAST_GREED = 1.5
LINE_WEIGHT = 1.2  # of an order on another line, in links
LEAST_LINK_WEIGHT = 0.1


def survivors(plans: Records, has_choice: NDArray[np.bool_], size: int, spacing: float) -> Records:
    """The cheapest `size` plans that differ from each cheaper survivor by over `spacing`, a share of the orders.

    If too few do, the rest are those that differ most. Equal cost counts as no difference. Plans differ by their links;
    but as far as orders have a choice of lines, by those instead, since the local search soon mends a sequence.
    """
    ranked = np.argsort(plans["cost"], kind="stable")[: np.isfinite(plans["cost"]).sum()].astype(np.int32)
    chosen, count = np.empty(min(size, len(ranked)), np.int32), len(has_choice)
    link_weight = max(LEAST_LINK_WEIGHT, 1 - float(has_choice.mean()))
    _choose(plans, ranked, count, link_weight, float(spacing * count), np.empty(len(ranked)), chosen)
    return plans.take(chosen)


@kernel
def _choose(
    plans: Records, ranked: Indices, count: int, link_weight: float, spacing: float, nearest: Floats, chosen: Indices
) -> None:
    for rank in range(len(ranked)):
        nearest[rank] = np.inf
    for place in range(len(chosen)):
        pick = 0
        for rank in range(len(ranked)):
            if nearest[rank] > nearest[pick]:
                pick = rank
            if nearest[pick] > spacing:
                break
        chosen[place], nearest[pick] = ranked[pick], -1
        survivor = plans[ranked[pick]]
        for rank in range(len(ranked)):
            if nearest[rank] > 0:
                plan, links, lines = plans[ranked[rank]], 0, 0
                if abs(plan.cost - survivor.cost) > ROUNDING * survivor.cost:
                    for index in range(count):
                        links += plan.links[index] != survivor.links[index]
                        lines += plan.lines[index] != survivor.lines[index]
                nearest[rank] = min(nearest[rank], link_weight * links + LINE_WEIGHT * lines)


def choose_parents(generator: np.random.Generator, size: int, children: int, greed: float) -> Indices:
    """Ranks of a mother and a father for each child. The fitter, the likelier; for mothers, by `greed`."""
    draws = generator.random((children, 2)) ** np.array([max(LEAST_GREED, greed), LEAST_GREED])
    return (draws * size).astype(np.int32)
