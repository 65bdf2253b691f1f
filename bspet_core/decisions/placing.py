"""Where one order can go in a plan so that it is on time, and what that does to the others."""

from typing import NamedTuple

import numpy as np

from ..model.calendar import SAME_TIME, Hours
from ..model.costing import Costing
from ..model.plan import Plan, Run
from ..model.schedule import Schedule
from ..sequencer import Sequencer as PlantSequencer
from ..solver.instance import Indices, Instance
from ..solver.pricing import line_instance
from ..solver.timing import cost_of, end_times

MOST_TRIED = 400  # positions, the latest first


class Sequencer:
    """The first line alone."""

    def __init__(self, costing: Costing) -> None:
        self.plant = PlantSequencer(costing)
        self.costing, self.free = costing, self.plant.problem.orders
        self.instance = line_instance(self.plant.problem.lines[0], self.free)
        self.frozen_ends, self.free_from = self.plant.frozen_ends[0], self.plant.free_from[0]

    def free_part(self, sequence: Indices) -> Indices:
        return np.searchsorted(self.free, sequence[np.isin(sequence, self.free)]).astype(np.int32)

    def plan(self, sequence: Indices, run: Run, timed_as: Instance | None = None) -> Plan:
        ends = np.append(self.frozen_ends, self.free_from + end_times(timed_as or self.instance, sequence))
        return Plan((Schedule(self.costing, 0, np.append(self.costing.frozen, self.free[sequence]), ends),), run)


class Slip(NamedTuple):
    order: str
    hours: float  # later against its due time than it was


def work_done(instance: Instance, sequence: Indices) -> Hours:
    """The hours of setups and processing up to the end of each order."""
    orders = instance.orders[sequence]
    return np.cumsum(
        instance.setups["hours"][np.append(-1, orders["product"])[:-1], orders["product"]] + orders["hours"]
    )


def soonest_ends(instance: Instance, sequence: Indices) -> Hours:
    """The end times when nothing waits but for its release."""
    orders, work = instance.orders[sequence], work_done(instance, sequence)
    return work + np.maximum.accumulate(np.maximum(orders["release"] + orders["hours"] - work, 0.0))


def soonest_at_each_cut(instance: Instance, others: Indices, index: int) -> Hours:
    """How soon order `index` can end if it runs before each of `others`, or after them all."""
    order, before = instance.orders[index], np.append(-1, instance.orders["product"][others])
    ready = np.append(0.0, soonest_ends(instance, others)) + instance.setups["hours"][before, order["product"]]
    return np.maximum(ready, order["release"]) + order["hours"]


def cheapest_on_time(sequencer: Sequencer, others: Indices, index: int) -> Plan | None:
    """The cheapest plan that keeps `others` in sequence and has order `index` on time; None if there is none."""
    instance = sequencer.instance
    cuts = np.flatnonzero(soonest_at_each_cut(instance, others, index) <= instance.orders["due"][index] + SAME_TIME)
    if not len(cuts):
        return None
    # A tardiness rate above all holding rates together is never outweighed, so the due time acts as a deadline.
    strict = instance._replace(orders=instance.orders.copy())
    strict.orders["tardiness"][index] += instance.orders["holding"].sum() + 1.0
    sequences = (np.insert(others, cut, index) for cut in cuts[::-1][:MOST_TRIED])
    return sequencer.plan(
        min(sequences, key=lambda sequence: cost_of(strict, sequence)), Run("manual"), timed_as=strict
    )


def slips(before: Plan, after: Plan) -> list[Slip]:
    """The orders of both plans that are later against their due times in `after`, worst first."""
    was = dict(zip(before.names, np.maximum(before.lateness, 0.0).tolist(), strict=True))
    changes = (
        Slip(name, late - was[name])
        for name, late in zip(after.names, after.lateness.tolist(), strict=True)
        if name in was
    )
    return sorted((slip for slip in changes if slip.hours > 1e-6), key=lambda slip: -slip.hours)
