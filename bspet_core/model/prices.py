"""What things cost: the book's own rates, defaults for those that are absent, and the two ratios."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..language import _, listing
from .book import OrderBook
from .calendar import Hours
from .changeovers import Matrix
from .demand import catalogue
from .eligibility import Flags
from .setups import PlantSetups, Setups
from .tasks import Batch

DEFAULT_TARDINESS_RATIO = 10.0
DEFAULT_SETUP_RATIO = 20.0

Shape = Callable[[Setups], Matrix]


class Ratios(NamedTuple):
    """TC/h and SC/h. With no holding cost there is nothing to divide by, and they are plain multipliers."""

    tardiness: float
    setup: float
    are_multipliers: bool


class Prices:
    """Worked out once for the whole book. `holding`, `tardiness` and `waiting` are by batch and hour.

    `hours` is each batch's processing time, over all its steps. The tardiness rate is weighted.
    """

    def __init__(self, book: OrderBook, batches: Sequence[Batch], hours: Hours, setups: PlantSetups) -> None:
        self._book, self._batches = book, batches
        self._whole_orders = max(1, len({batch.order.name for batch in batches}))
        self.warnings: list[str] = []
        self.setups = setups.lines
        standard = hours / self._mean(hours) if hours.any() else np.ones(len(batches))
        self.holding = self._holding(standard)
        self.tardiness = self._tardiness(standard) * np.array([batch.order.weight for batch in batches])
        waiting = self._given("waiting")
        self.waiting = np.where(np.isnan(waiting), self.holding / 2, waiting)
        if not setups.has_costs and any(line.hours.any() for line in self.setups):
            self._set_setup_costs(_hours, DEFAULT_SETUP_RATIO * (self._mean(self.holding) or 1.0))
            self.warnings.append(
                _(
                    "No setup costs were given. They are set in proportion to setup times, at an average of 20 hours "
                    "of holding an order (SC/h = 20)."
                )
            )
        self.own_ratios = self._ratios()
        if book.tardiness_ratio is not None:
            self._set_tardiness_ratio(book.tardiness_ratio)
        if book.setup_ratio is not None:
            self._set_setup_ratio(book.setup_ratio)
        self._change_setups(Setups.with_forbidden_priced)

    def _mean(self, values: Hours) -> float:
        """For a whole order, however many batches it is made in."""
        return float(values.sum()) / self._whole_orders

    def _given(self, rate: str) -> Hours:
        """Less may be left to make, but an order still ships whole, so its rates are for its whole quantity."""
        products, orders = catalogue(self._book), [batch.order for batch in self._batches]
        own = np.array([getattr(order, rate) for order in orders], float)
        per_unit = np.array([getattr(products[order.product], rate) for order in orders], float)
        whole = np.where(np.isnan(own), per_unit * np.array([order.quantity for order in orders]), own)
        return whole * np.array([batch.share for batch in self._batches])

    def _which(self, absent: Flags) -> str:
        names = dict.fromkeys(self._batches[index].order.name for index in np.flatnonzero(absent).tolist())
        return _("any order") if absent.all() else listing(names, 5)

    def _holding(self, standard: Hours) -> Hours:
        holding = self._given("holding")
        if (absent := np.isnan(holding)).any():
            self.warnings.append(
                _(
                    "No holding cost was given for {orders}. It is set in proportion to processing time, at 1 an hour "
                    "for an average order.",
                    orders=self._which(absent),
                )
            )
        return np.where(absent, standard, holding)

    def _tardiness(self, standard: Hours) -> Hours:
        tardiness = self._given("tardiness")
        if (absent := np.isnan(tardiness)).any():
            self.warnings.append(
                _(
                    "No tardiness cost was given for {orders}. It is set at 10 times the holding cost (TC/h = 10).",
                    orders=self._which(absent),
                )
            )
        # Ten times a holding cost of zero would make lateness free.
        basis = np.where(self.holding > 0, self.holding, standard * (self._mean(self.holding) or 1.0))
        return np.where(absent, DEFAULT_TARDINESS_RATIO * basis, tardiness)

    def _ratios(self) -> Ratios:
        if not self.holding.any():
            return Ratios(1.0, 1.0, are_multipliers=True)
        return Ratios(
            tardiness=float(self.tardiness.sum() / self.holding.sum()),
            setup=self._mean_changeover(_costs) / self._mean(self.holding),
            are_multipliers=False,
        )

    def _set_tardiness_ratio(self, ratio: float) -> None:
        own = self.own_ratios.tardiness
        self.tardiness = self.tardiness * (ratio / own) if own else self.holding * ratio

    def _set_setup_ratio(self, ratio: float) -> None:
        if self.own_ratios.are_multipliers:
            self._change_setups(lambda line: replace(line, costs=line.costs * ratio))
        elif shape := next(filter(self._mean_changeover, (_costs, _hours, _equal)), None):
            self._set_setup_costs(shape, ratio * self._mean(self.holding))

    def _mean_changeover(self, shape: Shape) -> float:
        """Over every line's changes between two different products of the book."""
        total, count = 0.0, 0
        for line, alike in Counter(self.setups).items():
            values = shape(line)[:-1][line.changes_product[:-1]]
            total, count = total + alike * float(values.sum()), count + alike * len(values)
        return total / max(count, 1)

    def _set_setup_costs(self, shape: Shape, mean: float) -> None:
        own = self._mean_changeover(shape) or max(shape(line).max(initial=0.0) for line in self.setups) or 1.0
        self._change_setups(lambda line: replace(line, costs=shape(line) * (mean / own)))

    def _change_setups(self, change: Callable[[Setups], Setups]) -> None:
        changed = {line: change(line) for line in set(self.setups)}
        self.setups = [changed[line] for line in self.setups]


def _costs(line: Setups) -> Matrix:
    return line.costs


def _hours(line: Setups) -> Matrix:
    return line.hours


def _equal(line: Setups) -> Matrix:
    return line.changes_product.astype(float)
