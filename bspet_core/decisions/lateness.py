"""Why an order is late. This prices nothing; `remedies` does."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..language import N_, _
from ..model.calendar import SAME_TIME
from ..model.plan import Plan
from ..phrases import duration
from .arrangement import Arrangement
from .insertion import soonest_ends
from .placing import OrderTasks
from .shortages import ALONE, FROZEN, PINNED, Loads, Shortage, shortage
from .waits import RESOURCES, SHORTEST_WAIT, Wait, waits_of

CAUSES = {
    "overdue": N_("Overdue at the start"),
    "material": N_("Material too late"),
    "capacity": N_("Not enough capacity"),
    "pinned": N_("Pinned too late"),
    "frozen": N_("Frozen work"),
    "changeover": N_("No time for its changeover"),
    "tool load": N_("Tool overloaded"),
    "tool": N_("Waits for a tool"),
    "crew": N_("Waits for the changeover crew"),
    "operators": N_("Waits for operators"),
    "rules": N_("Hard rules in the way"),
    "overload": N_("Competes for capacity"),
    "trade-off": N_("Trade-off"),
}
_SENTENCES = {
    "overdue": N_("It was due before its line's first working hour in this plan."),
    "material": N_("Its material comes too late: even started on release, it lacks {time} of working time."),
    "capacity": N_("Even with its lines to itself from the start, it lacks {time} of working time."),
    "pinned": N_("It is pinned to a start that leaves it {time} short of working time. Unpin it to let it move."),
    "frozen": N_("Frozen work runs first, which leaves it {time} short of working time."),
    "changeover": N_("Even if it runs first, its changeover leaves it {time} short of working time."),
    "tool load": N_(
        "The orders due by then need {tool} for at least {time} longer than it can run, so some must be late."
    ),
    "rules": N_(
        "No single move was found that puts it on time and keeps the promises, pins and other hard rules. Promise its "
        "due time and optimise."
    ),
    "overload": N_(
        "The orders due by then are at least {time} short of working time, so some must be late. One move would put "
        "this one on time."
    ),
    "trade-off": N_("This plan puts other work first. One move would put it on time."),
}
_IDLE_SENTENCES = {
    "tool": N_("Before it, {line} stands for {time} waiting for {tool}, which is on {other}."),
    "crew": N_("Before it, {line} stands for {time} waiting for the changeover crew."),
    "operators": N_("Before it, {line} stands for {time} waiting for operators."),
}


class Idle(NamedTuple):
    """The working hours for which `line` stands before an order for lack of one resource, and the last such wait."""

    line: str
    hours: float
    wait: Wait

    def sentence(self) -> str:
        facts = {"line": self.line, "time": duration(self.hours), "tool": self.wait.tool, "other": self.wait.line}
        return _(_IDLE_SENTENCES[self.wait.cause], **facts)


class Reason(NamedTuple):
    """Why one order is late.

    cause: a key of CAUSES.
    hours: the working hours that are lacking in any plan, where the cause has any.
    step, line: where an order of several steps is held up.
    tool: the tool that is overloaded or waited for.
    idle: a wait for a tool, a crew or operators that holds it up.
    """

    cause: str
    hours: float = 0.0
    step: str = ""
    line: str = ""
    tool: str = ""
    idle: Idle | None = None

    def sentence(self) -> str:
        parts = (
            [_(_SENTENCES[self.cause], time=duration(self.hours), tool=self.tool)] if self.cause in _SENTENCES else []
        )
        if self.step and self.cause in ("overdue", "material", "capacity"):
            parts.append(_("Its longest step is {step}, on {line}.", step=self.step, line=self.line))
        elif self.step:
            parts.append(_("The step that holds it up is {step}, on {line}.", step=self.step, line=self.line))
        return " ".join([*parts, *([self.idle.sentence()] if self.idle else [])])


class Explainer:
    """Explains any number of one plan's late orders, and shares the work between them."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.costing, self._loads = plan, plan.costing, Loads(plan.costing)
        self._reasons: dict[str, Reason] = {}

    def reason(self, name: str) -> Reason:
        """The first cause that holds for a late order. `name` is the order's, or that of any of its tasks."""
        order = self.costing.tasks[self.costing.index[name]].order.name if name in self.costing.index else name
        if order not in self._reasons:
            tasks = OrderTasks.of(self.plan, order)
            self._reasons[order] = self._in_any_plan(tasks) or self._in_this_plan(tasks)
        return self._reasons[order]

    def _in_any_plan(self, tasks: OrderTasks) -> Reason | None:
        """What makes it late whatever the other orders do."""
        lines, last = self.costing.lines, (tasks.late or tasks.every)[-1]
        found = shortage(self.costing, tasks.every, ALONE)
        longest = max(zip(found.route, found.lines, strict=True), key=lambda way: lines[way[1]].hours[way[0]])
        if (due := max(lines[number].due[last] for number in self.costing.lines_for(last))) <= 0:
            return self._at(Reason("overdue", float(-due)), *longest)
        if found.hours > SAME_TIME:
            first = lines[found.lines[0]]
            cause = "material" if first.release[found.route[0]] > first.available_from else "capacity"
            return self._at(Reason(cause, found.hours), *longest)
        if tasks.free != tasks.every and (found := shortage(self.costing, tasks.every, PINNED)).hours > SAME_TIME:
            ways = zip(found.route, found.lines, strict=True)
            pinned = [(index, number) for index, number in ways if self.costing.tasks[index].pinned_start is not None]
            return self._at(Reason("pinned", found.hours), *pinned[-1])
        if (found := shortage(self.costing, tasks.every, FROZEN)).hours > SAME_TIME:
            return self._behind_frozen_work(found)
        return None

    def _behind_frozen_work(self, found: Shortage) -> Reason:
        lines = self.costing.lines
        ways = list(zip(found.route, found.lines, strict=True))
        if frozen := [(index, number) for index, number in ways if len(lines[number].frozen)]:
            return self._at(Reason("frozen", found.hours), *max(frozen, key=lambda way: self._frozen_until(way[1])))
        return self._at(Reason("changeover", found.hours), *ways[0])

    def _frozen_until(self, number: int) -> float:
        line = self.costing.lines[number]
        return line.clock.elapsed(soonest_ends(line, line.frozen)[-1])

    def _in_this_plan(self, tasks: OrderTasks) -> Reason:
        route = self.costing.route_of(max(tasks.late or tasks.every, key=self._hours_late))
        index, idle, is_cause = route[-1], None, False
        if self.costing.is_linked:
            index, (idle, is_cause) = self._queues.holding_up(route), self._queues.idle_before(route)
        number = self.plan.places[self.costing.tasks[index].name][0]
        lacking, tool, step = max((*self._loads.lacking_tool(step), step) for step in route)
        if lacking > SAME_TIME:
            return self._at(Reason("tool load", lacking, tool=tool), step, int(self._arranged.line_of[step]))
        if idle and is_cause:
            return self._at(Reason(idle.wait.cause, tool=idle.wait.tool, idle=idle), index, number)
        if not self._one_move_saves(tasks):
            return self._at(Reason("rules", idle=idle), index, number)
        lacking, step = max((self._loads.lacking_on_lines(step), step) for step in route)
        if lacking > SAME_TIME:
            return self._at(Reason("overload", lacking, idle=idle), step, int(self._arranged.line_of[step]))
        return self._at(Reason("trade-off", idle=idle), index, number)

    def _at(self, reason: Reason, index: int, number: int) -> Reason:
        step = self.costing.tasks[index].step
        return reason._replace(step=step, line=self.costing.lines[number].name) if step else reason

    def _hours_late(self, index: int) -> float:
        number, position = self.plan.places[self.costing.tasks[index].name]
        return float(self.plan.schedules[number].lateness[position])

    @cached_property
    def _arranged(self) -> Arrangement:
        return Arrangement.of(self.plan)

    @cached_property
    def _queues(self) -> "_Queues":
        return _Queues(self._arranged.soonest_plan())

    @cached_property
    def _has_rules(self) -> bool:
        held = any((task.latest_end, task.pinned_start) != (None, None) for task in self.costing.tasks)
        return held or any(line.setups.forbidden.any() for line in self.costing.lines)

    def _one_move_saves(self, tasks: OrderTasks) -> bool:
        """Most orders fit on the line where they would end soonest, which spares looking at the whole plant."""
        required, likeliest = self._arranged.requiring(on_time=tasks.every), []
        if tasks.free and not self.costing.is_linked:
            lines = ((self.costing.lines[number], number) for number in self.costing.lines_for(tasks.free[0]))
            short, best = min(
                (
                    soonest_ends(line, np.append(line.frozen, tasks.free).astype(np.int32))[-1]
                    - line.due[tasks.free[0]],
                    at,
                )
                for line, at in lines
            )
            if short <= SAME_TIME and tasks.free == tasks.every and not self._has_rules:
                return True
            likeliest = [required.watching({best, *self._arranged.line_of[tasks.every].tolist()})]
        return any(tasks.moved(arranged, priced=False) for arranged in (*likeliest, required))


class _Queues:
    """What holds tasks up in a plan where each is as early as its sequences allow, so that no gap is by choice."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self._waits = plan, waits_of(plan)
        self._gaps = [  # the positions that follow idle time
            np.flatnonzero(
                each.setup_starts - np.append(each.line.available_from, each.ends)[:-1] > SHORTEST_WAIT
            ).tolist()
            for each in plan.schedules
        ]

    def holding_up(self, route: range) -> int:
        """The last step that has to queue, since hurrying an earlier one gains nothing. With none, the longest."""

        def rank(index: int) -> tuple[bool, float]:
            number, position = self.plan.places[self.plan.costing.tasks[index].name]
            schedule = self.plan.schedules[number]
            arrival = np.nan if schedule.arrivals is None else schedule.arrivals[position]
            set_up = np.fmax(arrival, schedule.line.release[index] + schedule.setup_hours[position])
            queues = bool(schedule.starts[position] - set_up > SHORTEST_WAIT)
            return queues, index if queues else schedule.hours[position]

        return max(route, key=rank)

    def idle_before(self, route: range) -> tuple[Idle | None, bool]:
        """The resource that is waited for longest on the way to the batch's end, and whether that is why it is late.

        It is why if those waits are as long as the batch is late. If not, only its own steps' waits are told.
        """
        names = [self.plan.costing.tasks[index].name for index in route]
        number, position = self.plan.places[names[-1]]
        late, totals = self.plan.schedules[number].lateness[position], dict[tuple[str, ...], Idle]()
        for line, earlier in self._waits_leading_to(names[-1]) if late > 0 else ():
            idle = totals.get(key := (line, earlier.cause, earlier.tool), Idle(line, 0.0, earlier))
            totals[key] = idle._replace(hours=idle.hours + earlier.hours)
            if sum(idle.hours for idle in totals.values()) >= late - SAME_TIME:
                return max(totals.values(), key=lambda idle: idle.hours), True
        own = [
            Idle(self.plan.costing.lines[self.plan.places[name][0]].name, wait.hours, wait)
            for name in names
            if (wait := self._waits.get(name)) and wait.cause in RESOURCES
        ]
        return max(own, key=lambda idle: idle.hours, default=None), False

    def _waits_leading_to(self, name: str) -> Iterator[tuple[str, Wait]]:
        """Back along its line, and along the line of each step that is waited for, until a gap has another cause."""
        number, position = self.plan.places[name]
        while gaps := bisect_right(self._gaps[number], position):
            schedule, position = self.plan.schedules[number], self._gaps[number][gaps - 1]
            wait = self._waits.get(schedule.tasks[position].name)
            if wait and wait.cause == "step":
                number, position = self.plan.places[wait.other]
            elif wait and wait.cause in RESOURCES:
                yield schedule.line.name, wait
                position -= 1
            else:
                return
