"""Random plants with steps, tools, crews, operators, calendars and days, and the contract's rules written out again.

`Plant.judge` shares no code with the planner. It takes arrays of times, so it is a checker and brute force too.
"""

from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from itertools import groupby, pairwise, permutations, product

import numpy as np
from scipy.optimize import linprog

from bspet_core.model.book import Order, OrderBook, OrderStep
from bspet_core.model.calendar import Shift
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.plant import Line, Tool

UNIT = 6  # hours; every time of a plant is a multiple, so that brute force can use a grid
MONDAY = datetime(2027, 3, 1)
HOURS = np.arange(24 * 7 * 60 + 1)
WEEKS = {  # whether a line works in the hour that begins so long after Monday's midnight
    "always": np.ones(len(HOURS) - 1, bool),
    "days": ((HOURS % 24 >= 6) & (HOURS % 24 < 18))[:-1],
    "weekdays": ((HOURS % 24 >= 6) & (HOURS % 168 < 120))[:-1],
}
SHIFTS = {
    "always": tuple(Shift(day, time(0), time(0)) for day in range(7)),
    "days": tuple(Shift(day, time(6), time(18)) for day in range(7)),
    "weekdays": tuple(Shift(day, time(6), time(0)) for day in range(5)),
}
ROUNDING = 1e-3


@dataclass
class Job:
    order: str
    step: str
    product: str
    lines: tuple[int, ...]
    hours: float
    wait: float = 0
    tool: str = ""
    operators: float = 0
    is_last: bool = True

    @property
    def name(self):
        return f"{self.order}@{self.step}"


@dataclass
class Plant:
    """`orders` has (due, release, holding, tardiness, waiting) by name, with times in real hours."""

    weeks: list[str]
    jobs: list[Job]
    orders: dict[str, tuple[float, ...]]
    setups: dict[tuple[str, str], tuple[float, float]]
    dated: bool = False
    lateness: str = "hours"
    tools: dict[str, int] = field(default_factory=dict)
    crews: int | None = None
    operators: float | None = None

    def book(self):
        def moment(hours):
            return MONDAY + timedelta(hours=hours) if self.dated else float(hours)

        orders = []
        for name, (due, release, holding, tardiness, waiting) in self.orders.items():
            own = [job for job in self.jobs if job.order == name]
            steps = tuple(
                OrderStep(
                    job.step, tuple(f"L{at}" for at in job.lines), job.hours, None, job.wait, job.tool, job.operators
                )
                for job in own
            )
            rates = {"holding": holding, "tardiness": tardiness, "waiting": waiting}
            orders.append(Order(name, own[0].product, moment(due), release=moment(release), steps=steps, **rates))
        times, costs = (SetupTable.of((*pair, both[at]) for pair, both in self.setups.items()) for at in (0, 1))
        return OrderBook(
            tuple(orders),
            setup_times=times,
            setup_costs=costs,
            start=MONDAY if self.dated else None,
            lines=tuple(Line(f"L{at}", shifts=SHIFTS[week] * self.dated) for at, week in enumerate(self.weeks)),
            tools=tuple(Tool(name, count) for name, count in self.tools.items()),
            crews=self.crews,
            operators=self.operators,
            lateness=self.lateness,
        )

    def worked(self, line, real):
        return np.interp(real, HOURS, np.append(0, np.cumsum(WEEKS[self.weeks[line]])))

    def real(self, line, worked, *, ending=False):
        hours = np.flatnonzero(WEEKS[self.weeks[line]])
        whole = np.clip(np.floor(worked + (-1e-4 if ending else 1e-4)).astype(int), 0, len(hours) - 1)
        return hours[whole] + worked - whole

    def judge(self, sequences, ends):
        """The cost, or infinity where a rule is broken. `ends` has each job's end in its line's working hours."""
        weekly = [WEEKS[week][:168].sum() for week in self.weeks]
        longest = self.weeks[int(np.argmax(weekly))]
        period, paid = (
            (24, max(weekly) / (5 if longest == "weekdays" else 7)) if self.lateness == "days" else (168, max(weekly))
        )
        cost, valid, uses = 0.0, True, {}
        line_of = {at: line for line, sequence in enumerate(sequences) for at in sequence}
        for line, sequence in enumerate(sequences):
            opens, scale = {}, max(weekly) / weekly[line]
            for before, at in pairwise([None, *sequence]):
                job, start = self.jobs[at], ends[at] - self.jobs[at].hours
                due, release, holding, tardiness, waiting = self.orders[job.order]
                hours, price = self.setups.get((before is not None and self.jobs[before].product, job.product), (0, 0))
                opens[at], cost = start - hours, cost + price
                valid = valid & (opens[at] >= (0 if before is None else ends[before]) - ROUNDING) & (line in job.lines)
                if at and not self.jobs[at - 1].is_last:
                    arrival = self.real(line_of[at - 1], ends[at - 1], ending=True) + self.jobs[at - 1].wait
                    waited = start - self.worked(line, arrival)
                    valid, cost = valid & (waited >= -ROUNDING), cost + scale * waiting * waited
                else:
                    valid = valid & (start >= self.worked(line, release) - ROUNDING)
                if job.is_last:
                    late = ends[at] - self.worked(line, due)
                    cost = cost + scale * holding * np.maximum(-late, 0)
                    if self.lateness == "hours":
                        cost = cost + scale * tardiness * np.maximum(late, 0)
                    else:
                        past = self.real(line, ends[at], ending=True) - due
                        cost = cost + tardiness * paid * np.ceil((past - ROUNDING) / period) * (late > ROUNDING)
                if hours and self.crews:
                    uses.setdefault("crew", []).append((line, opens[at], start, 1))
                if job.operators and self.operators:
                    uses.setdefault("people", []).append((line, start, ends[at], job.operators))
            for tool, run in groupby(sequence, lambda at: self.jobs[at].tool):
                if tool:
                    first, *others = run
                    uses.setdefault(tool, []).append((line, opens[first], ends[[first, *others][-1]], 1))
        for name, held in uses.items():
            spans = [(self.real(line, a), self.real(line, b, ending=True), amount) for line, a, b, amount in held]
            limit = (self.tools | {"crew": self.crews, "people": self.operators})[name]
            for moment, _end, _amount in spans:
                busy = sum(amount * ((a <= moment + ROUNDING) & (moment + ROUNDING < b)) for a, b, amount in spans)
                valid = valid & (busy <= limit + 1e-9)
        return np.where(valid, cost, np.inf)

    def read(self, plan):
        """The sequences and ends of a plan's JSON."""
        index, sequences = {job.name: at for at, job in enumerate(self.jobs)}, [[] for _week in self.weeks]
        ends = np.full(len(self.jobs), np.nan)
        for entry in plan.to_dict()["orders"]:
            at, line, end = index[f"{entry['order']}@{entry['step']}"], int(entry["line"][1:]), entry["end"]
            sequences[line].append(at)
            ends[at] = self.worked(
                line, (datetime.fromisoformat(end) - MONDAY) / timedelta(hours=1) if self.dated else end
            )
        assert sorted(at for sequence in sequences for at in sequence) == list(range(len(self.jobs)))
        return sequences, ends

    def brute_force(self, slots=17):
        """The least cost over all sequences, and all ends on the grid."""
        ends, best = np.ix_(*[UNIT * np.arange(1.0, slots + 1)] * len(self.jobs)), np.inf
        for lines in product(*(job.lines for job in self.jobs)):
            members = ([at for at, own in enumerate(lines) if own == line] for line in range(len(self.weeks)))
            for sequences in product(*map(permutations, members)):
                best = min(best, self.judge(sequences, ends).min())
        return best

    def linear_program(self, sequences):
        """With numbers, hours and nothing shared: the least cost of these sequences, and its earliest ends."""
        count = len(self.jobs)
        one, rates, rows, limits, fixed = np.eye(3 * count), np.zeros(3 * count), [], [], 0.0
        for sequence in sequences:
            for before, at in pairwise(sequence):
                hours, price = self.setups.get((self.jobs[before].product, self.jobs[at].product), (0, 0))
                rows, limits, fixed = (
                    [*rows, one[before] - one[at]],
                    [*limits, -hours - self.jobs[at].hours],
                    fixed + price,
                )
        for at, job in enumerate(self.jobs):
            due, release, holding, tardiness, waiting = self.orders[job.order]
            rows, limits = [*rows, -one[at]], [*limits, -release - job.hours]
            if job.is_last:
                rows += [-one[at] - one[count + at], one[at] - one[2 * count + at]]
                limits += [-due, due]
                rates[[count + at, 2 * count + at]] = holding, tardiness
            else:
                lag = job.wait + self.jobs[at + 1].hours
                rows, limits = [*rows, one[at] - one[at + 1]], [*limits, -lag]
                rates, fixed = rates + waiting * (one[at + 1] - one[at]), fixed - waiting * lag
        least = linprog(rates, rows, limits).fun
        earliest = linprog(one[:count].sum(0), [*rows, rates], [*limits, least + 1e-9]).x[:count]
        return least + fixed, earliest


def random_plant(draw, steps, *, lines=2, dated=False, lateness="hours", shared=False):
    """With an order for each entry of `steps`, which says how many it has."""
    products, jobs, orders = "ABC", [], {}
    horizon = 3 + 2 * sum(steps) // lines
    for number, count in enumerate(steps):
        name, made = f"O{number}", str(draw.choice(list(products)))
        holding, tardiness, waiting = draw.integers(0, 5), draw.integers(1, 7), draw.integers(0, 4)
        release = draw.integers(0, 3) * (draw.random() < 0.3)
        orders[name] = (
            UNIT * int(draw.integers(1, horizon)),
            UNIT * int(release),
            *map(float, (holding, tardiness, waiting)),
        )
        for step in range(count):
            able = tuple(sorted(draw.permutation(lines)[: draw.integers(1, 3)].tolist()))
            hours, wait = UNIT * int(draw.integers(1, 3)), UNIT * int(draw.random() < 0.3)
            tool = {"A": "T", "B": "U"}.get(made, "") if shared and step == 0 else ""
            jobs.append(
                Job(
                    name, str(step), made, able, hours, wait, tool, int(draw.integers(0, 3)) * shared, step == count - 1
                )
            )
    setups = {
        pair: (UNIT * int(draw.integers(0, 2)), float(draw.integers(0, 30))) for pair in permutations(products, 2)
    }
    plant = Plant(
        [str(draw.choice(list(WEEKS))) if dated else "always" for _ in range(lines)],
        jobs,
        orders,
        setups,
        dated,
        lateness,
    )
    if shared:
        plant.tools = {"T": 1, "U": int(draw.integers(1, 3))}
        plant.crews, plant.operators = int(draw.integers(1, max(2, lines - 1))), float(draw.integers(2, lines + 2))
    return plant
