"""Who survives and who mates."""

from typing import NamedTuple

import numpy as np

from ..compiling import kernel
from ..instance import Floats, Indices


class Population(NamedTuple):
    """Plans, one a row, fittest first."""

    sequences: Indices
    costs: Floats


def survivors(sequences: Indices, costs: Floats, size: int, spacing: int) -> Population:
    """The cheapest `size` plans that differ from each cheaper survivor in over `spacing` links.

    If too few do, the rest are those that differ most. Equal cost counts as no difference.
    """
    ranked = np.argsort(costs, kind="stable")
    sequences, costs = sequences[ranked], costs[ranked]
    chosen = np.empty(min(size, len(costs)), np.int32)
    _choose(costs, spacing, _links(sequences), np.empty(len(costs), np.int32), chosen)
    return Population(sequences[chosen], costs[chosen])


def _links(sequences: Indices) -> Indices:
    """Each plan's successor of each order, with the orders in one fixed arrangement."""
    column = np.empty(sequences[0].max() + 1, np.intp)
    column[sequences[0]] = np.arange(sequences.shape[1])
    links = np.full_like(sequences, -1)
    np.put_along_axis(links, column[sequences[:, :-1]], sequences[:, 1:], axis=1)
    return links


@kernel
def _choose(costs: Floats, spacing: int, links: Indices, nearest: Indices, chosen: Indices) -> None:
    plans, count = links.shape
    for plan in range(plans):
        nearest[plan] = count + 1
    for rank in range(len(chosen)):
        pick = 0
        for plan in range(plans):
            if nearest[plan] > nearest[pick]:
                pick = plan
            if nearest[pick] > spacing:
                break
        chosen[rank], nearest[pick] = pick, -1
        for plan in range(plans):
            if nearest[plan] > 0:
                distance = 0
                if abs(costs[plan] - costs[pick]) > 1e-10 * costs[pick]:
                    for order in range(count):
                        distance += links[plan, order] != links[pick, order]
                nearest[plan] = min(nearest[plan], distance)


def choose_parents(generator: np.random.Generator, size: int, children: int, length: int) -> Indices:
    """Ranks of a mother and a father for each child. The fitter, the likelier.

    A child changes only part of its mother, so the longer the plans, the more the best mothers are favoured.
    """
    draws = generator.random((children, 2)) ** np.array([max(1.5, length / 70), 1.5])
    return (draws * size).astype(np.int32)
