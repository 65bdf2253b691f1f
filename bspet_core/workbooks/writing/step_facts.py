"""What sheets and pages say of a step beyond its times: its tool, its days late, and its place on its route."""

import numpy as np

from ... import phrases
from ...language import _
from ...model.costing import NO_TOOL
from ...model.plan import Plan
from ...model.routes import Routes, with_tool
from ...model.schedule import Schedule, Step


def tools_on(schedule: Schedule) -> list[str]:
    """By position; empty for a step that needs none."""
    names = list(schedule.costing.tools)
    return ["" if code == NO_TOOL else names[code] for code in schedule.line.tool[schedule.sequence].tolist()]


def tool_at_start(schedule: Schedule) -> str:
    """That of the line's current product; empty if it has none."""
    book, line = schedule.costing.book, schedule.line
    product = line.setups.mounted
    own = next((listed.tool for listed in book.products if listed.name == product), "")
    route = with_tool(Routes(book).of_product(product), "", own)
    here = (way.tool for ways in route.steps for way in ways if not way.lines or line.name in way.lines)
    return next(here, "") if product else ""


def periods_late(plan: Plan) -> list[int]:
    """By position, the days or weeks that each step pays for. All are 0 where lateness is counted in hours."""
    counts = [
        np.where(schedule.lateness > 0, schedule.line.periods_late(schedule.sequence, schedule.ends), 0)
        if schedule.line.periods
        else np.zeros(len(schedule.sequence))
        for schedule in plan.schedules
    ]
    return [int(count) for count in np.concatenate(counts)]


class Whereabouts:
    """Where each job comes from, and where it goes next."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._routes = plan, Routes(plan.book)

    def before(self, step: Step) -> str:
        """Empty for the first step of a route."""
        if step.task.is_first:
            names = self._routes.of(step.task.order).names
            done = names[: names.index(step.task.step)]
            return _("after {step}, which is done", step=done[-1]) if done else ""
        previous, (number, position) = self._neighbour(step, -1), self._plan.places[step.name]
        schedule = self._plan.schedules[number]
        assert schedule.arrivals is not None
        ready = phrases.when(schedule.line.clock.moment(schedule.arrivals[position]))
        return _("from {place}, ready {when}", place=_place(previous), when=ready)

    def after(self, step: Step) -> str:
        """Empty for an order with no route."""
        if step.task.is_last:
            return _("last step") if step.task.step else ""
        following = self._neighbour(step, 1)
        return _("then {place}, {when}", place=_place(following), when=phrases.when(following.start))

    def _neighbour(self, step: Step, offset: int) -> Step:
        costing = self._plan.costing
        return self._plan.step(costing.tasks[costing.index[step.name] + offset].name)


def _place(step: Step) -> str:
    return _("{step} on {line}", step=step.task.step, line=step.line) if step.line else step.task.step
