"""Who survives and who mates. A population is an array of `memory.PLAN`, fittest first."""

import numpy as np

from ..compiling import kernel
from ..instance import Indices, Records

LEAST_GREED = 1.5


def survivors(plans: Records, count: int, size: int, spacing: int) -> Records:
    """The cheapest `size` plans of `count` orders that differ from each cheaper survivor in over `spacing` links.

    If too few do, the rest are those that differ most. Equal cost counts as no difference.
    """
    ranked = np.argsort(plans["cost"], kind="stable")[: np.isfinite(plans["cost"]).sum()].astype(np.int32)
    chosen = np.empty(min(size, len(ranked)), np.int32)
    _choose(plans, ranked, count, spacing, np.empty(len(ranked), np.int32), chosen)
    return plans.take(chosen)


@kernel
def _choose(plans: Records, ranked: Indices, count: int, spacing: int, nearest: Indices, chosen: Indices) -> None:
    for rank in range(len(ranked)):
        nearest[rank] = count + 1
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
                plan, distance = plans[ranked[rank]], 0
                if abs(plan.cost - survivor.cost) > 1e-12 * survivor.cost:
                    for index in range(count):
                        distance += plan.links[index] != survivor.links[index]
                nearest[rank] = min(nearest[rank], distance)


def choose_parents(generator: np.random.Generator, size: int, children: int, greed: float) -> Indices:
    """Ranks of a mother and a father for each child. The fitter, the likelier; for mothers, by `greed`."""
    draws = generator.random((children, 2)) ** np.array([max(LEAST_GREED, greed), LEAST_GREED])
    return (draws * size).astype(np.int32)
