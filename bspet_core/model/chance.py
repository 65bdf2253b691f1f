"""How a plan fares when times vary.

Each order's setup and processing time together are multiplied by an independent lognormal factor with mean 1. Sequences
stay. A block starts no earlier than planned, and within it an order starts once the one before has ended and it is
released.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .calendar import SAME_TIME, Hours
from .schedule import Schedule

DEFAULT_VARIATION = 0.15
TRIALS = 4000  # a chance is then good to about 0.01


class Outlook(NamedTuple):
    """`chances` of being on time are by position in the plan. `late_orders` and `cost` are expected values."""

    variation: float
    chances: Hours
    late_orders: float
    cost: float


@cache
def _normal_quantiles() -> Hours:
    return np.array([NormalDist().inv_cdf((trial + 0.5) / TRIALS) for trial in range(TRIALS)])


def simulate(schedules: Sequence[Schedule], variation: float, seed: int) -> Outlook:
    """`variation` is the factor's standard deviation. The same seed gives the same result."""
    # Every order draws each quantile once, in a sequence of its own, which leaves less noise than free draws do.
    spread = np.sqrt(np.log1p(variation**2))
    quantiles, generator = np.exp(spread * _normal_quantiles() - spread**2 / 2), np.random.default_rng(seed)
    chances, late_orders, cost = [], 0.0, 0.0
    late_batches: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(TRIALS, bool))
    for schedule in schedules:
        line, ends = schedule.line, np.zeros(TRIALS)
        cost += schedule.costs.setup + schedule.costs.running
        for position, index in enumerate(schedule.sequence.tolist()):
            factors = generator.permutation(quantiles)
            if schedule.opens_block[position]:
                ends = np.maximum(ends, schedule.setup_starts[position])
            starts = np.maximum(ends + factors * schedule.setup_hours[position], line.ready[index])
            ends = starts + factors * schedule.hours[position]
            lateness = ends - line.due[index]
            late = lateness > SAME_TIME
            share_late = np.count_nonzero(late) / TRIALS
            chances.append(1 - share_late)
            cost += float(np.maximum(line.tardiness[index] * lateness, -line.holding[index] * lateness).mean())
            if whole := schedule.orders[position].batch_of:
                late_batches[whole] |= late
            else:
                late_orders += share_late
    late_orders += sum(float(late.mean()) for late in late_batches.values())
    return Outlook(variation, np.array(chances), float(late_orders), cost)
