"""The part of a plan that one population evolves, while the rest stays fixed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..instance import Indices, Records
from ..problem import Price, Sequences
from .incumbent import Changes, PreparedProblem
from .memory import PLAN, Record
from .outside import fix_outside
from .relinking import note_burdens
from .symmetry import note_twins


class Span(NamedTuple):
    """The positions [first, last) of a line."""

    first: int
    last: int


Parts = Sequence[Indices]
"""What each line of a stretch runs in it."""


class Stretch:
    """A span of `sequences` on each of some lines. The kernels number its `orders` and `lines` from 0."""

    def __init__(self, plant: PreparedProblem, sequences: Sequences, spans: Mapping[int, Span]) -> None:
        self.plant, self.sequences, self.spans, self.lines = plant, sequences, dict(spans), list(spans)
        self.parts = [sequences[number][first:last] for number, (first, last) in spans.items()]
        self.orders = np.sort(np.concatenate(self.parts))
        self.allowed = plant.allowed[self.lines][:, self.orders]
        self.has_choice = self.allowed.sum(axis=0) > 1

    @classmethod
    def whole(cls, plant: PreparedProblem, sequences: Sequences) -> "Stretch":
        usable = np.flatnonzero(plant.allowed.any(axis=1)).tolist()
        return cls(plant, sequences, {number: Span(0, len(sequences[number])) for number in usable})

    def changes(self, parts: Parts) -> Changes:
        """The whole sequences of its lines, with these parts in place of its own."""
        return {
            number: np.concatenate([self.sequences[number][:first], part, self.sequences[number][last:]])
            for (number, (first, last)), part in zip(self.spans.items(), parts, strict=True)
        }

    def price(self, parts: Parts) -> Price:
        """Of its lines, with these parts."""
        return Price.sum(self.plant.pricer.price(number, sequence) for number, sequence in self.changes(parts).items())

    def encode(self, drafts: Sequence[Parts]) -> Records:
        plans = np.zeros(len(drafts), PLAN)
        for plan, parts in zip(plans, drafts, strict=True):
            plan["sequence"][: len(self.orders)] = np.searchsorted(self.orders, np.concatenate(parts))
            plan["bounds"][1 : len(parts) + 1] = np.cumsum([len(part) for part in parts])
        return plans

    def decode(self, plan: Record) -> Parts:
        return np.split(self.orders[plan["sequence"][: len(self.orders)]], plan["bounds"][1 : len(self.lines)])

    def mounted(self, number: int) -> int:
        """The row of the line's setups that leads into the stretch."""
        first = self.spans[number].first
        return int(self.plant.problem.lines[number].state[self.sequences[number][first - 1]]) if first else -1

    def load(self, windows: Records, *, thrifty: bool) -> None:
        """`thrifty` adds a small cost for each machine hour, to separate plans with equally many late orders."""
        hour_price = self.plant.penalties.hour_used * thrifty
        for slot, (window, number) in enumerate(zip(windows, self.lines, strict=True)):
            self._load_orders(window, number, hour_price)
            self._load_setups(window, number, hour_price)
            note_twins(window, len(self.orders))
            line = self.plant.pricer.packed(number)
            fix_outside(windows[slot : slot + 1], line, self.sequences[number], *self.spans[number])

    def _load_orders(self, window: Record, number: int, hour_price: float) -> None:
        plant, line = self.plant, self.plant.problem.lines[number]
        orders, allowed = window["orders"][: len(self.orders)], line.allowed[self.orders]
        for name in ("hours", "due", "release", "latest", "holding", "tardiness", "running"):
            orders[name] = getattr(line, name)[self.orders]
        orders["product"] = plant.problem.product[self.orders]
        orders["fine"] = plant.penalties.late_weight * plant.problem.late_weight[self.orders]
        # Only the hours of an order that is on time are worth paying for: a late one can wait.
        orders["running"] += hour_price * orders["hours"] * (orders["fine"] > 0)
        orders["fine"] -= np.fmin(hour_price * orders["hours"], 0.9 * orders["fine"])
        window["slides"] = line.holding[line.allowed].any() or line.release[line.allowed].any()
        window["has_fines"] = orders["fine"].any()
        window["least_fine"] = orders["fine"].min(where=orders["fine"] > 0, initial=np.inf)
        window["has_rules"] = window["has_fines"] or np.isfinite(orders["latest"][allowed]).any()
        window["overrun"] = plant.penalties.hour_past
        window["origin"], window["pace"] = plant.origin[number], plant.pace[number]

    def _load_setups(self, window: Record, number: int, hour_price: float) -> None:
        """Only the states that the stretch needs, and one more for its neighbours before and after."""
        line, following = self.plant.problem.lines[number], self.sequences[number][self.spans[number].last :][:1]
        orders, allowed = window["orders"][: len(self.orders)], line.allowed[self.orders]
        orders["state"] = -1
        states, orders["state"][allowed] = np.unique(line.state[self.orders[allowed]], return_inverse=True)
        pairs = np.ix_(np.append(states, self.mounted(number)), np.append(states, line.state[following]))
        setups = window["setups"][: len(states) + 1]
        setups[:, len(states)] = (0.0, 0.0)
        setups = setups[:, : len(states) + len(following)]
        setups["hours"] = line.setup_hours[pairs]
        setups["cost"] = line.setup_costs[pairs] + self.plant.penalties.changeover * line.forbidden[pairs]
        setups["cost"] += hour_price * setups["hours"]
        window["prefixes"][0]["state"] = window["suffixes"][0]["state"] = len(states)
        window["has_lots"] = len(states) > 1
        note_burdens(window, len(self.orders), len(states))
