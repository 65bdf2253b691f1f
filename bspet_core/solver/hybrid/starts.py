"""Starting plans: due-date order, batched into lots as a planner would, and each lot given to a line."""

import heapq
from functools import cached_property

import numpy as np

from ..instance import Floats, Indices
from ..problem import LineProblem
from ..search import Stop
from .stretch import Parts, Stretch

LONGEST_PERIOD = 55  # usual gaps between due times
PERIOD_SPREAD = 0.3  # of the logarithm
LOTS_PER_LOOK = 100  # between two looks at the stop rule
LONGEST_TOUR = 40  # products; with more, few have enough orders to come round again
TOUR_SHARE = 0.6  # of one line's plans, whose products come round in a fixed cycle
UNBATCHED_SHARE = 0.2  # of plans for the on-time goal, which keep to due-date order
SHEDDING_SHARE = 0.8  # of those plans, which give up on some orders


class Drafter:
    """Draws plans for a stretch, at many lot sizes. Its arrays are by the stretch's lines and orders."""

    def __init__(self, stretch: Stretch, generator: np.random.Generator, stop: Stop) -> None:
        plant, orders = stretch.plant, stretch.orders
        self.stretch, self.generator, self.stop = stretch, generator, stop
        self.lines = [plant.problem.lines[number] for number in stretch.lines]
        self.allowed = stretch.allowed
        self.hours, self.running = self._table("hours"), self._table("running")
        self.ready = self._table("release")
        self.wanted = np.maximum(np.minimum(self._table("due"), self._table("latest")), self.ready + self.hours)
        self.holding, self.tardiness = self._mean(self._table("holding")), self._mean(self._table("tardiness"))
        self.when = self._mean(plant.origin[stretch.lines, None] + plant.pace[stretch.lines, None] * self.wanted)
        _products, self.examples, self.product = np.unique(
            plant.problem.product[orders], return_index=True, return_inverse=True
        )
        middle_half = np.sort(self.when)[len(orders) // 4 : 3 * len(orders) // 4 + 1]
        work = self._mean(self.hours).sum() / len(self.lines)
        self.usual_gap = max(2 * (middle_half[-1] - middle_half[0]), work, 1e-9) / len(orders)

    @cached_property
    def free_from(self) -> list[float]:
        pricer, sequences = self.stretch.plant.pricer, self.stretch.sequences
        return [
            pricer.end_times(number, sequences[number])[first - 1] if first else 0.0
            for number, (first, _last) in self.stretch.spans.items()
        ]

    def any_period(self) -> float:
        return float(np.exp(self.generator.uniform(0, np.log(LONGEST_PERIOD))))

    def period_near(self, period: float) -> float:
        return period * self.generator.lognormal(0, PERIOD_SPREAD)

    def own_period(self) -> float:
        """The period that gives lots a little smaller than the stretch has now; the local search merges them."""
        product = self.stretch.plant.problem.product
        lots = sum(np.count_nonzero(np.diff(product[part], prepend=-1)) for part in self.stretch.parts)
        return 0.85 * len(self.product) / lots * len(self.examples) / len(self.lines)

    def _table(self, name: str) -> Floats:
        return np.where(self.allowed, [getattr(line, name)[self.stretch.orders] for line in self.lines], 0.0)

    def _mean(self, table: Floats) -> Floats:
        return np.mean(table, axis=0, where=self.allowed)

    def draft(self, period: float) -> Parts:
        """`period` is in usual gaps between due times on a line, so that no cost scale is assumed."""
        counts_late = self.stretch.plant.penalties.late_weight > 0
        lot_time = self.when if counts_late and self.generator.random() < UNBATCHED_SHARE else self._lot_times(period)
        ranked = np.lexsort((self.generator.random(len(lot_time)), self.when, lot_time)).astype(np.int32)
        parts = self._dispatch(ranked, lot_time[ranked]) if len(self.lines) > 1 else [self.stretch.orders[ranked]]
        if counts_late and self.generator.random() < SHEDDING_SHARE:
            return [self._shed_late(slot, part) for slot, part in enumerate(parts)]
        return parts

    def _lot_times(self, period: float) -> Floats:
        """Cut each product's orders into periods of due time. Returns when each order's lot is wanted, in periods.

        Products that are cheap to hold get longer periods and run further ahead.
        """
        draw, count, product = self.generator, len(self.examples), self.product
        period *= self.usual_gap * len(self.lines)
        holding = np.bincount(product, self.holding)
        cheapness = np.sqrt((holding.max() + 1e-12) / (holding + 0.02 * holding.max() + 1e-12))
        multiple = cheapness ** draw.uniform(0, 1.2)
        if len(self.lines) == 1 and count <= LONGEST_TOUR and draw.random() < TOUR_SHARE:
            multiple = np.floor(np.maximum(multiple, 1) + 0.7 * draw.random(count))
            offset = self._tour(self.lines[0]) + draw.random() + np.floor(multiple * draw.random(count))
        else:
            multiple *= np.exp(draw.normal(0, 0.3, count))
            offset = multiple * draw.random(count)
        ahead = np.round(draw.random() ** 2 * 2.0 * (cheapness - 1))
        slot = np.floor((self.when / period - offset[product] + 0.3 * draw.random()) / multiple[product])
        return slot * multiple[product] + (offset - ahead)[product]

    def _tour(self, line: LineProblem) -> Floats:
        """Each product's place, from 0 to 1, in a cycle that mostly takes the cheapest and shortest next setup."""
        draw, states = self.generator, line.state[self.stretch.orders[self.examples]]
        matrices = [matrix[np.ix_(states, states)] for matrix in (line.setup_hours, line.setup_costs, line.forbidden)]
        burden = sum(draw.random() * matrix / (matrix.mean() or 1.0) for matrix in matrices)
        burden = burden * draw.uniform(1, 1.5, matrices[0].shape)
        places, current = np.empty(len(states)), int(draw.integers(len(states)))
        for place in range(len(states)):
            places[current], burden[:, current] = place / len(states), np.inf
            current = int(burden[current].argmin())
        return places

    def _dispatch(self, ranked: Indices, lot_time: Floats) -> Parts:
        """Give each lot in turn to the line where it adds least, with a drawn price on the hours that it takes."""
        orders, allowed = self.stretch.orders[ranked], self.allowed[:, ranked]
        differs = (np.diff(lot_time) != 0) | (allowed[:, 1:] != allowed[:, :-1]).any(axis=0)
        firsts = np.flatnonzero(np.append(True, differs | (len(self.examples) == 1)))
        hours, running = (np.add.reduceat(table[:, ranked], firsts, axis=1).T for table in (self.hours, self.running))
        ready, wanted = (table[:, ranked[firsts]].T for table in (self.ready, self.wanted - self.hours))
        urgency = np.add.reduceat(self.tardiness[ranked], firsts) / 2
        hour_price = (np.mean(self.holding + 0.1 * self.tardiness) or 1.0) * np.exp(self.generator.uniform(0, 3))
        penalty = self.stretch.plant.penalties.changeover
        free, mounted = list(self.free_from), [self.stretch.mounted(number) for number in self.stretch.lines]
        chosen = np.empty(len(firsts), int)
        for lot, first in enumerate(firsts.tolist()):
            if lot % LOTS_PER_LOOK == LOTS_PER_LOOK - 1 and self.stop():
                return self.stretch.parts
            options = []
            for slot in allowed[:, first].nonzero()[0].tolist():
                line = self.lines[slot]
                link = mounted[slot], line.state.item(orders[first])
                start = max(free[slot] + line.setup_hours.item(link), ready.item(lot, slot))
                end = start + hours.item(lot, slot)
                cost = line.setup_costs.item(link) + penalty * line.forbidden.item(link) + running.item(lot, slot)
                cost += urgency.item(lot) * max(0.0, start - wanted.item(lot, slot))
                cost += hour_price * (end - free[slot] + 0.2 * (end - self.free_from[slot]))
                options.append((cost, slot, end, link[1]))
            _cost, slot, end, state = min(options)
            chosen[lot], free[slot], mounted[slot] = slot, end, state
        slots = np.repeat(chosen, np.diff(firsts, append=len(orders)))
        return [orders[slots == slot] for slot in range(len(self.lines))]

    def _shed_late(self, slot: int, part: Indices) -> Indices:
        """Moore and Hodgson's rule: whenever an order would be late, put off the longest so far for its weight."""
        line, states = self.lines[slot], self.lines[slot].state[part]
        setups = line.setup_hours[np.append(self.stretch.mounted(self.stretch.lines[slot]), states)[:-1], states]
        weights = self.stretch.plant.problem.late_weight[part]
        facts = np.array([setups, line.hours[part], line.release[part], line.due[part], line.latest[part], weights])
        now, is_shed = self.free_from[slot], np.zeros(len(part), bool)
        kept: list[tuple[float, int, float]] = []
        for place, (setup, hours, release, due, latest, weight) in enumerate(facts.T.tolist()):
            if latest == np.inf and max(self.free_from[slot], release) + hours > due:
                now, is_shed[place] = now + setup, True
                continue
            now = max(now + setup, release) + hours
            if latest == np.inf:
                heapq.heappush(kept, (-hours / max(weight, 1e-9), place, hours))
            while kept and not is_shed[place] and now > min(due, latest):
                _rank, longest, saved = heapq.heappop(kept)
                now, is_shed[longest] = now - saved, True
        return part[np.argsort(is_shed, kind="stable")]
