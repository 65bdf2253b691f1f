"""The best plan so far, judged by its true price."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..instance import Floats, Indices
from ..pricing import Pricer
from ..problem import PlantProblem, Price, Sequences
from .penalties import penalties_for

Changes = Mapping[int, Indices]
"""New sequences for some lines, by number."""


class PreparedProblem:
    """The problem, with what the search derives from it once."""

    def __init__(self, problem: PlantProblem) -> None:
        self.problem, self.pricer, self.penalties = problem, Pricer(problem), penalties_for(problem)
        self.allowed = np.array([line.allowed for line in problem.lines])
        # Lines with unlike calendars count time differently. The common clock makes their due times agree, roughly.
        dues = np.array([line.due[problem.orders] for line in problem.lines])
        common, spread = dues.mean(axis=0), dues.std(axis=1)
        self.pace = np.divide(common.std(), spread, out=np.ones(len(dues)), where=spread > 1e-6)
        self.origin = common.mean() - self.pace * dues.mean(axis=1)

    def common_times(self, number: int, hours: Floats) -> Floats:
        return self.origin[number] + self.pace[number] * hours


class Incumbent:
    """`gains` counts its improvements, each of which is passed to `improved`."""

    def __init__(self, pricer: Pricer, starts: Sequence[Sequences], improved: Callable[[float], None]) -> None:
        self._pricer, self._improved = pricer, improved
        self.sequences, self.gains = starts[0], 0
        self._prices = [pricer.price(number, sequence) for number, sequence in enumerate(self.sequences)]
        self.price = Price.sum(self._prices)
        improved(self.price.cost)
        for start in starts[1:]:
            self.offer(dict(enumerate(start)))

    def price_with(self, changes: Changes) -> Price:
        return Price.sum(self._prices_with(changes))

    def offer(self, changes: Changes) -> bool:
        prices = self._prices_with(changes)
        if not Price.sum(prices).beats(self.price):
            return False
        self.sequences = tuple(changes.get(number, sequence) for number, sequence in enumerate(self.sequences))
        self._prices, self.price, self.gains = prices, Price.sum(prices), self.gains + 1
        self._improved(self.price.cost)
        return True

    def _prices_with(self, changes: Changes) -> list[Price]:
        return [
            self._pricer.price(number, changes[number]) if number in changes else price
            for number, price in enumerate(self._prices)
        ]
