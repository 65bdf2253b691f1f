"""How fast a population converges, and how large it can be in the time that it has."""

import time

import numpy as np

BROODS_PER_ORDER = 1.5  # that a population needs to converge
SMALLEST = 20  # population, however short the time


class Pace:
    """For plans of so many `orders`. With no deadline, `size` stays at `full_size`, and the clock decides nothing."""

    def __init__(self, orders: int, full_size: int, generations: int, deadline: float) -> None:
        self.orders, self.made = orders, 0
        self._full_size, self._children = full_size, full_size * generations
        self._began = self._counted = time.perf_counter()
        self._seconds = max(deadline - self._began, 1e-9)
        self.size = full_size if np.isinf(deadline) else min(full_size, SMALLEST)

    def progress(self) -> float:
        """From 0 at the start to 1 when it should have converged."""
        return max(self.made / self._children, (time.perf_counter() - self._began) / self._seconds)

    def count(self, children: int) -> None:
        """Note a brood, and fit `size` to the rate at which it was made."""
        now = time.perf_counter()
        affordable = children * self._seconds / max(now - self._counted, 1e-9) / (BROODS_PER_ORDER * self.orders)
        # One slow brood on a busy machine must not wipe out the population.
        self.size = int(min(self._full_size, max(affordable, 0.9 * self.size, SMALLEST)))
        self.made, self._counted = self.made + children, now
