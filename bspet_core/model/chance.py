"""How a plan fares when times vary.

Each order's setup and processing time together are multiplied by an independent lognormal factor with mean 1. Sequences
stay. A block starts no earlier than planned, and within it an order starts once the one before has ended and it is
released.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .book import OrderBook
from .calendar import SAME_TIME, Hours
from .schedule import Schedule

DEFAULT_VARIATION = 0.15
TRIALS = 4000  # a chance is then good to about 0.01


class Outlook(NamedTuple):
    """`late_orders` and `cost` are expected values.

    `chances` of being on time are by position in the plan. An order that is promised before it is due is on time only
    if it keeps the promise.
    """

    variation: float
    chances: Hours
    late_orders: float
    cost: float


@cache
def _normal_quantiles() -> Hours:
    return np.array([NormalDist().inv_cdf((trial + 0.5) / TRIALS) for trial in range(TRIALS)])


def variation_of(book: OrderBook) -> float:
    return DEFAULT_VARIATION if book.variation is None else book.variation


def simulated_ends(schedules: Sequence[Schedule], variation: float, seed: int) -> Iterator[tuple[Schedule, int, Hours]]:
    """Each position of each schedule, with its end in every trial, in its line's working hours.

    `variation` is the factor's standard deviation. The same seed gives the same trials.
    """
    # Every order draws each quantile once, in a sequence of its own, which leaves less noise than free draws do.
    spread = np.sqrt(np.log1p(variation**2))
    quantiles, generator = np.exp(spread * _normal_quantiles() - spread**2 / 2), np.random.default_rng(seed)
    for schedule in schedules:
        ends = np.zeros(TRIALS)
        for position, index in enumerate(schedule.sequence.tolist()):
            factors = generator.permutation(quantiles)
            if schedule.opens_block[position]:
                ends = np.maximum(ends, schedule.setup_starts[position])
            starts = np.maximum(ends + factors * schedule.setup_hours[position], schedule.line.ready[index])
            ends = starts + factors * schedule.hours[position]
            yield schedule, position, ends


def simulate(schedules: Sequence[Schedule], variation: float, seed: int) -> Outlook:
    """What the trials of `simulated_ends` come to."""
    chances, late_orders = [], 0.0
    cost = sum(schedule.costs.setup + schedule.costs.running for schedule in schedules)
    late_batches: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(TRIALS, bool))
    for schedule, position, ends in simulated_ends(schedules, variation, seed):
        line, index = schedule.line, schedule.sequence[position]
        lateness = ends - line.due[index]
        late = lateness > SAME_TIME
        chances.append(1 - np.count_nonzero(late | (ends > line.latest[index] + SAME_TIME)) / TRIALS)
        cost += float(np.maximum(line.tardiness[index] * lateness, -line.holding[index] * lateness).mean())
        if whole := schedule.orders[position].batch_of:
            late_batches[whole] |= late
        else:
            late_orders += np.count_nonzero(late) / TRIALS
    late_orders += sum(float(late.mean()) for late in late_batches.values())
    return Outlook(variation, np.array(chances), float(late_orders), cost)
