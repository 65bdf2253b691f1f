"""Starting plans: due-date order, batched into lots as a planner would, and each lot given to a line."""

import numpy as np

from ..instance import Floats, Indices
from ..problem import LineProblem
from .stretch import Parts, Stretch

LONGEST_TOUR = 40  # products; with more, few have enough orders to come round again
TOUR_SHARE = 0.6  # of one line's plans, whose products come round in a fixed cycle


class Drafter:
    """Draws plans for a stretch, at many lot sizes. Its arrays are by the stretch's lines and orders."""

    def __init__(self, stretch: Stretch, generator: np.random.Generator) -> None:
        plant, orders = stretch.plant, stretch.orders
        self.stretch, self.generator = stretch, generator
        self.lines = [plant.problem.lines[number] for number in stretch.lines]
        self.allowed = plant.allowed[np.ix_(stretch.lines, orders)]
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
        self.free_from = [
            plant.pricer.end_times(number, stretch.sequences[number])[first - 1] if first else 0.0
            for number, (first, _last) in stretch.spans.items()
        ]

    def _table(self, name: str) -> Floats:
        return np.where(self.allowed, [getattr(line, name)[self.stretch.orders] for line in self.lines], 0.0)

    def _mean(self, table: Floats) -> Floats:
        return np.mean(table, axis=0, where=self.allowed)

    def draft(self) -> Parts:
        lot_time = self._lot_times()
        ranked = np.lexsort((self.generator.random(len(lot_time)), self.when, lot_time))
        return self._dispatch(ranked, lot_time[ranked]) if len(self.lines) > 1 else [self.stretch.orders[ranked]]

    def _lot_times(self) -> Floats:
        """Cut each product's orders into periods of due time. Returns when each order's lot is wanted, in periods.

        A period is 1 to 55 times the usual gap between due times on a line, so that no cost scale is assumed.
        Products that are cheap to hold get longer periods and run further ahead.
        """
        draw, count, product = self.generator, len(self.examples), self.product
        period = self.usual_gap * len(self.lines) * np.exp(draw.uniform(0, 4))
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
