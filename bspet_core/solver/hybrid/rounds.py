"""A round: one population, bred for one stretch until it stalls."""

import bisect
import itertools
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..instance import Indices, Records
from ..problem import Price
from ..randomness import new_streams
from ..search import Search
from .breeding import NO_PARENT, Brood
from .incumbent import Changes
from .memory import PLAN
from .moves import ROUNDING
from .pace import Pace
from .population import choose_parents, survivors
from .starts import Drafter
from .stretch import Parts, Stretch
from .workers import WorkerMemory, Workers

DRAWS_PER_START = 3
STARTS_PER_OFFER = 8
SPACING = 0.4  # share of the orders by which survivors differ at first; it falls to none as the round goes on
LONGEST_RUN = 100  # orders that a child takes from its father
ORDERS_PER_GREED = 70  # a child changes only part of its mother, so in longer plans the best mothers count for more
QUICK_SPACING = 0.2
QUICK_RUN = 30
QUICK_GREED = 10


class Round(NamedTuple):
    """A quick round mends the stretch as it is, on one thread, and ends after its `generations`."""

    size: int  # of the population
    fresh: int  # drafts that it starts from; the population fills up from there
    generations: int  # over which the population is let converge
    patience: int  # generations with no gain that end the round
    keeps_best: bool = True  # whether it also starts from the stretch as it is
    is_quick: bool = False
    is_thrifty: bool = False  # whether its first half also pays for the line's time


def ever_cheaper_drafts(drafter: Drafter, draws: int) -> Iterator[Parts]:
    """Each draft that beats all before it. After the first quarter, they home in on the best period so far."""
    best, best_period = None, 0.0
    for number in range(draws):
        if drafter.stop():
            return
        period = drafter.any_period() if number <= draws / 4 else drafter.period_near(best_period)
        price = drafter.stretch.price(parts := drafter.draft(period))
        if best is None or price.beats(best):
            best, best_period = price, period
            yield parts


class Breeder:
    """Runs rounds. Each converges by `deadline`, on the clock of `time.perf_counter`.

    `offer` is given the plans that are found before a round's first generation.
    """

    def __init__(
        self,
        workers: Workers | WorkerMemory,
        generator: np.random.Generator,
        search: Search,
        deadline: float,
        offer: Callable[[Changes], object] | None = None,
    ) -> None:
        self.workers, self.generator, self.search, self.deadline, self.offer = (
            workers,
            generator,
            search,
            deadline,
            offer,
        )

    def evolve(self, stretch: Stretch, round_: Round) -> Iterator[Records]:
        """Each generation's population, which is empty if Stop came before its first plan."""
        drafts = self._drafts(stretch, round_)
        as_it_is = [stretch.parts] if round_.keeps_best or not drafts else []
        starts = stretch.encode(as_it_is + drafts)
        if round_.is_thrifty:
            # It must leave the plain search some of the generations that a stall allows, and half the time.
            length = min(round_.generations, self.search.parameters.stall or round_.generations) // 2
            halfway = (time.perf_counter() + self.deadline) / 2
            self.workers.open(stretch, thrifty=True)
            self._polish(stretch, starts, round_)
            for generation, thrifty in enumerate(self._generations(stretch, starts, round_, 1 + length, halfway)):
                yield thrifty
                if generation >= length or time.perf_counter() > halfway:
                    break
            starts = np.concatenate([stretch.encode(as_it_is), thrifty[: 1 + round_.fresh]], dtype=PLAN)
        self.workers.open(stretch, thrifty=False)
        self._polish(stretch, starts, round_)
        yield from self._generations(stretch, starts, round_, round_.generations, self.deadline)

    def _drafts(self, stretch: Stretch, round_: Round) -> list[Parts]:
        if not round_.fresh:
            return []
        drafter = Drafter(stretch, self.generator, self.search.stop)
        if round_.is_quick:
            return [drafter.draft(drafter.period_near(drafter.own_period())) for _ in range(round_.fresh)]
        drawn: list[tuple[Price, Parts]] = []
        while len(drawn) < DRAWS_PER_START * round_.fresh and not self.search.stop():
            parts = drafter.draft(drafter.any_period())
            bisect.insort(drawn, (stretch.price(parts), parts), key=lambda entry: entry[0])
            if self.offer and drawn[0][1] is parts:
                self.offer(stretch.changes(parts))
        return [parts for _price, parts in drawn[: round_.fresh]]

    def _polish(self, stretch: Stretch, starts: Records, round_: Round) -> None:
        """Search each of `starts` locally, in place."""
        waves = 1 + len(starts) // STARTS_PER_OFFER if self.offer else 1
        for wave in np.array_split(starts, waves):
            self._breed(wave, np.full((len(wave), 2), NO_PARENT, np.int32), wave, round_)
            if self.offer and np.isfinite(wave["cost"]).any():
                self.offer(stretch.changes(stretch.decode(wave[wave["cost"].argmin()])))

    def _generations(
        self, stretch: Stretch, starts: Records, round_: Round, length: int, deadline: float
    ) -> Iterator[Records]:
        """The population converges over `length` generations, or by `deadline` if that comes first."""
        pace = Pace(len(stretch.orders), round_.size, length, deadline)
        population = survivors(starts, stretch.has_choice, round_.size, 0)
        record, stalled = np.inf, 0
        for generation in itertools.count():
            yield population
            if not len(population) or self.search.stop() or (round_.is_quick and generation == length):
                return
            stalled = 0 if population["cost"][0] < record * (1 - ROUNDING) else stalled + 1
            record = population["cost"][0]
            if stalled >= round_.patience:
                return
            while pace.made < (generation + 1) * round_.size and not self.search.stop():
                population = self._renewed(stretch, population, round_, pace)

    def _renewed(self, stretch: Stretch, population: Records, round_: Round, pace: Pace) -> Records:
        """The survivors of one brood and its parents."""
        size = round_.size if round_.is_quick else pace.size
        greed = QUICK_GREED if round_.is_quick else pace.orders / ORDERS_PER_GREED
        pool = np.zeros(len(population) + size, PLAN)
        population.take(range(len(population)), out=pool[: len(population)])
        self._breed(pool[len(population) :], choose_parents(self.generator, len(population), size, greed), pool, round_)
        spacing = (QUICK_SPACING if round_.is_quick else SPACING) * max(0.0, 1 - 1.1 * pace.progress())
        pace.count(size)
        return survivors(pool, stretch.has_choice, round_.size if round_.is_quick else pace.size, spacing)

    def _breed(self, children: Records, parents: Indices, population: Records, round_: Round) -> None:
        children["cost"] = np.inf
        brood = Brood(
            children=children,
            parents=parents,
            streams=new_streams(self.generator, len(children)),
            mutation=float(self.search.parameters.mutation),
            longest_run=QUICK_RUN if round_.is_quick else LONGEST_RUN,
            is_steady=round_.is_quick,
        )
        self.workers.breed(population, brood)
