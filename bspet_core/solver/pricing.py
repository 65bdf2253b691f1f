"""The timing and price of one line's sequence."""

import numpy as np

from .instance import Floats, Indices, Instance, make_instance
from .problem import LineProblem, Price, Problem
from .timing import end_times

SAME_TIME = 1e-7


def line_instance(line: LineProblem, orders: Indices) -> Instance:
    """The one-line problem of these orders, which it numbers from 0."""
    return make_instance(
        hours=line.hours[orders],
        due=line.due[orders],
        release=line.release[orders],
        holding=line.holding[orders],
        tardiness=line.tardiness[orders],
        product=line.state[orders],
        setup_hours=line.setup_hours,
        setup_costs=line.setup_costs,
    )


class Pricer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._instances = [
            line_instance(line, np.arange(len(problem.product), dtype=np.int32)) for line in problem.lines
        ]

    def soonest_ends(self, number: int, sequence: Indices) -> Floats:
        """The end times when nothing waits but for its release."""
        line, work = self.problem.lines[number], self._work(number, sequence)
        return work + np.maximum.accumulate(np.maximum(line.release[sequence] + line.hours[sequence] - work, 0.0))

    def end_times(self, number: int, sequence: Indices) -> Floats:
        """The cheapest timing that passes latest ends least, and keeps on time what the goal can; the earliest such."""
        line, work = self.problem.lines[number], self._work(number, sequence)
        soonest, due = self.soonest_ends(number, sequence), line.due[sequence]
        stays_on_time = (self.problem.late_weight[sequence] > 0) & (soonest <= due + SAME_TIME)
        latest = np.maximum(np.minimum(line.latest[sequence], np.where(stays_on_time, due, np.inf)), soonest)
        ceiling = work + np.minimum.accumulate((latest - work)[::-1])[::-1]
        return np.minimum(end_times(self._instances[number], sequence), ceiling)

    def price(self, number: int, sequence: Indices) -> Price:
        line, ends, links = self.problem.lines[number], self.end_times(number, sequence), self._links(number, sequence)
        lateness, past = ends - line.due[sequence], ends - line.latest[sequence]
        timing = np.maximum(line.tardiness[sequence] * lateness, -line.holding[sequence] * lateness)
        return Price(
            forbidden=int(line.forbidden[links].sum()),
            hours_past=float(past[past > SAME_TIME].sum()),
            late_weight=float(self.problem.late_weight[sequence][lateness > SAME_TIME].sum()),
            cost=float(timing.sum() + line.setup_costs[links].sum() + line.running[sequence].sum()),
        )

    def _links(self, number: int, sequence: Indices) -> tuple[Indices, Indices]:
        states = self.problem.lines[number].state[sequence].astype(np.int32)
        return np.append(-1, states)[:-1], states

    def _work(self, number: int, sequence: Indices) -> Floats:
        line = self.problem.lines[number]
        return np.cumsum(line.setup_hours[self._links(number, sequence)] + line.hours[sequence])
