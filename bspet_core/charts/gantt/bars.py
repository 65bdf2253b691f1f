"""Each step of each order, as a Gantt chart draws and describes it."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ... import phrases
from ...decisions.waits import RESOURCES, SHORTEST_WAIT, Wait, waits_of
from ...language import _, short_number
from ...model.capacity import gives_costs
from ...model.demand import shown_quantities
from ...model.eligibility import Flags
from ...model.plan import Plan
from ...model.rules import CLASHES, Breach
from ...model.schedule import Schedule, Step
from ..style import needs_years
from .calendars import WorkingTime
from .stages import step_title
from .timeline import Span

_COSTS = attrgetter("holding_cost", "tardiness_cost", "setup_cost", "running_cost", "waiting_cost")


class Gap(NamedTuple):
    """Idle time that is forced on a line. `brief` stands in for `sentence` where that does not fit."""

    since: float
    until: float
    sentence: str
    brief: str
    is_for_resource: bool


@dataclass(frozen=True)
class Bar:
    """One task.

    name: the task's, by which requests name it. A planner reads `label`, or on the bar itself `batch`.
    follows, wait: the name of its batch's previous step, and what passes between the two. Empty for a first step.
    lines: indexes the scene's `line_sets`.
    due, promise: its order's. They bind only a step that `is_last`.
    late: by how much; empty if it is on time, or is not the last step.
    gap: why its line stands idle before it.
    facts, setup_facts: the lines of its hint, and its changeover's hint.
    """

    name: str
    label: str
    batch: str
    order: str
    product: str
    customer: str
    note: str
    pieces: list[Span]
    setup: list[Span]
    follows: str
    wait: str
    gap: Gap | None
    is_last: bool
    due: float
    promise: float | None
    lot: int
    block: int
    lines: int
    late: str
    forecast: bool
    frozen: bool
    pinned: bool
    broken: bool
    facts: list[str]
    setup_facts: str


class Bars:
    """Makes the bars of one plan. `line_sets` collects each different set of lanes that a task could be moved to.

    `allowed` says by lane and task where that is.
    """

    def __init__(self, plan: Plan, allowed: Flags) -> None:
        self.years = needs_years(plan.costing)
        self.line_sets: dict[tuple[int, ...], int] = {}
        self._plan, self._allowed, self._has_costs = plan, allowed, gives_costs(plan.book)
        self._quantities = shown_quantities(plan)
        self._broken = {name for breach in plan.broken for name in at_fault(breach)}
        self._waits = waits_of(plan) if plan.costing.is_linked else {}

    def of(self, schedule: Schedule, time: WorkingTime) -> Iterator[Bar]:
        x, span, unit = time.timeline.x, time.timeline.span, self._plan.book.lateness
        for step, index in zip(schedule.steps, schedule.sequence.tolist(), strict=True):
            task, order, lines = step.task, step.task.order, tuple(np.flatnonzero(self._allowed[:, index]).tolist())
            yield Bar(
                name=task.name,
                label=phrases.label(task),
                batch=task.batch.name,
                order=order.name,
                product=order.product,
                customer=order.customer,
                note=order.note,
                pieces=time.pieces(*span(step.start, step.end)),
                setup=time.pieces(*span(step.setup_start, step.start)) if step.setup_hours else [],
                follows="" if task.is_first else schedule.costing.tasks[index - 1].name,
                wait=wait_before(self._plan, step),
                gap=_gap(schedule, time, self._waits[task.name]) if task.name in self._waits else None,
                is_last=task.is_last,
                due=x(order.due),
                promise=None if task.latest_end is None else x(task.latest_end),
                lot=step.lot,
                block=step.block,
                lines=self.line_sets.setdefault(lines, len(self.line_sets)),
                late=phrases.how_late(step.end, order.due, unit) if step.late_hours else "",
                forecast=order.forecast,
                frozen=bool(task.frozen),
                pinned=task.pinned_start is not None,
                broken=task.name in self._broken,
                facts=self._facts(step),
                setup_facts=self._setup_facts(step) if step.setup_hours else "",
            )

    def _facts(self, step: Step) -> list[str]:
        task, year, book = step.task, self.years, self._plan.book
        start, end = phrases.when(step.start, year=year), phrases.when(step.end, ending=True, year=year)
        lines = [
            f"{task.product} × {short_number(self._quantities[task.name])}",
            task.order.customer,
            task.order.note,
            f"{start} → {end} ({phrases.duration(step.hours)})",
            f"{_('Due')}: {phrases.when(task.due, ending=True, year=year)}",
            phrases.lateness(route_of(self._plan, step)[-1], year=year, unit=book.lateness),
            f"{_('Lot')} {step.lot} · {_('Block')} {step.block}",
        ]
        if self._has_costs:
            parts = cost_parts([step])
            lines[-1] += f" · {_('Cost')} {phrases.money(sum(parts.values()), book.currency)}"
            lines.append(" + ".join(f"{name} {phrases.money(amount)}" for name, amount in parts.items()))
        return [line for line in lines if line]

    def _setup_facts(self, step: Step) -> str:
        """Its cost is shown once, on its order: a changeover that takes no time has a cost but no hatch."""
        facts = {"product": step.task.product, "time": phrases.duration(step.setup_hours)}
        if not self._has_costs:
            return _("Changeover to {product}: {time}.", **facts)
        order = phrases.label(step.task)
        return _("Changeover to {product}: {time}. Its cost is part of order {order}.", order=order, **facts)


def _gap(schedule: Schedule, time: WorkingTime, wait: Wait) -> Gap:
    clock, wait = schedule.line.clock, wait._replace(step=step_title(wait.step))
    span = time.timeline.span(clock.moment(wait.since), clock.moment(wait.until, ending=True))
    subjects = {"tool": wait.tool, "crew": _("crew"), "operators": _("operators"), "step": wait.step}
    return Gap(*span, wait.sentence(), subjects.get(wait.cause, _("material")), wait.cause in RESOURCES)


def at_fault(breach: Breach) -> tuple[str, ...]:
    """The names of the tasks that break the rule. In a clash, all of them do."""
    return (breach.order, *breach.others) if breach.rule in CLASHES else (breach.order,)


def route_of(plan: Plan, step: Step) -> list[Step]:
    """All the steps that this one's batch has left, in running order."""
    costing = plan.costing
    return [plan.step(costing.tasks[index].name) for index in costing.route_of(costing.index[step.name])]


def wait_before(plan: Plan, step: Step) -> str:
    """What passes between the previous step and this one: its Wait, and then the time spent waiting for the line."""
    if step.task.is_first:
        return ""
    previous = plan.costing.index[step.name] - 1
    hours = float(plan.costing.lines[plan.places[plan.costing.tasks[previous].name][0]].wait[previous])
    parts = [_("must wait {time}", time=phrases.duration(hours))] if hours else []
    if step.waiting_hours > SHORTEST_WAIT:
        parts.append(_("queues for {time}", time=phrases.duration(step.waiting_hours)))
    return ", ".join(parts) or _("goes straight on")


def cost_parts(steps: list[Step]) -> dict[str, float]:
    """The cost of these steps by cause, under the planner's names. Over a plan's steps they add up to its total."""
    holding, tardiness, setup, running, waiting = map(sum, zip(*map(_COSTS, steps), strict=True))
    parts = {_("Holding"): holding, _("Lateness"): tardiness, _("Changeover"): setup}
    return parts | ({_("Running cost"): running} if running else {}) | ({_("Waiting cost"): waiting} if waiting else {})
