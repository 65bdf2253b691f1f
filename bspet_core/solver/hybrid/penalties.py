"""What the search pays for a broken rule or a late order, so that one number ranks plans as `Price` does."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..instance import Records
from ..problem import PlantProblem
from .memory import LONGEST

FINEST_HOURS = 1e-4  # the overrun that outweighs a move's gain, as a share of an order's mean hours
FINEST_WEIGHT = 0.01  # the same for late weight, as a share of the heaviest order's
THRIFT = 0.02  # late orders that a thrifty search would give for an order's mean hours


class Penalties(NamedTuple):
    """Each of the first three outweighs what a move can gain in those after it, and is zero with no such rule."""

    changeover: float
    hour_past: float
    late_weight: float
    hour_used: float  # only in a thrifty search


def penalties_for(problem: PlantProblem) -> Penalties:
    lines = [line for line in problem.lines if line.allowed.any()]
    hours = np.concatenate([line.hours[line.allowed] for line in lines])
    longest = hours.max() + _largest(line.setup_hours for line in lines)
    horizon = max(np.fmax(abs(line.due), line.release)[line.allowed].max() for line in lines)
    horizon += longest * len(problem.orders) / len(lines)
    rates = np.max([np.where(line.allowed, np.fmax(line.holding, line.tardiness), 0) for line in lines], axis=0)
    # A move shifts its neighbours by an order's length, takes that order anywhere, and changes a few setups.
    gain = longest * np.sort(rates)[-LONGEST:].sum() + horizon * rates.max()
    gain += 4 * (_largest(line.setup_costs for line in lines) + max(line.running[line.allowed].max() for line in lines))
    gain = gain or 1.0

    late_weight, weights = 0.0, np.unique(np.append(problem.late_weight[problem.orders], 0))
    if len(weights) > 1:
        late_weight = gain / max(np.diff(weights).min(), FINEST_WEIGHT * weights[-1])
        gain += late_weight * weights[-1]
    hour_past = 0.0
    if late_weight or any(np.isfinite(line.latest[line.allowed]).any() for line in lines):
        hour_past = gain / (FINEST_HOURS * (hours.mean() or longest or 1.0))
        gain += hour_past * (horizon + longest)
    changeover = 2 * gain if _largest(line.forbidden for line in lines) else 0.0
    hour_used = THRIFT * late_weight * problem.late_weight[problem.orders].mean() / (hours.mean() or 1.0)
    return Penalties(float(changeover), float(hour_past), float(late_weight), float(hour_used))


def _largest(matrices: Iterable[Records]) -> float:
    """A matrix that many lines share is read once."""
    return float(max(matrix.max() for matrix in {id(matrix): matrix for matrix in matrices}.values()))
