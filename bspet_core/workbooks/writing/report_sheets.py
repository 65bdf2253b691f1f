"""The tables that only some plans have: figures by line, the crew's sheet, what need not be made, and broken rules."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ... import phrases
from ...language import N_, _
from ...model.calendar import SAME_TIME, Moment
from ...model.demand import shown_cover
from ...model.plan import Plan
from ...model.schedule import Costs, Schedule, Step
from .plan_sheets import Columns, report
from .sheet import Money, Share, Sheet, deadline_cell
from .step_facts import tool_at_start, tools_on
from .summary_sheet import expected_late_label

RULE_NAMES = {
    "latest_end": N_("Latest end"),
    "pinned_start": N_("Pinned start"),
    "changeover": N_("Changeover"),
    "tool": N_("Tool"),
    "crew": N_("Changeover crews"),
    "operators": N_("Operators"),
}


def by_line(plan: Plan) -> Sheet:
    """The last row is the whole plant. An order in batches counts on each of its lines, and once in the plant."""
    parts: list[Schedule | Plan] = [*plan.schedules, plan]
    ends: list[list[Any]] = [[step.end for step in part.steps] for part in parts]
    costs = [schedule.costs for schedule in plan.schedules]
    costs.append(Costs(*map(sum, zip(*costs, strict=True))))
    columns: Columns = {
        _("Line"): [*(schedule.line.name for schedule in plan.schedules), _("Whole plant")],
        _("Orders"): [len({step.task.order.name for step in part.steps}) for part in parts],
        _("Late orders"): [part.figures.late_orders for part in parts],
        expected_late_label(plan): [*_expected_late(plan), plan.outlook.late_orders],
        _("Total cost"): [Money(part.total) for part in costs],
        _("Running cost"): [Money(part.running) for part in costs],
        _("Late hours"): [part.figures.late_hours for part in parts],
        _("Hours"): [sum((step.hours for step in part.steps), 0.0) for part in parts],
        _("Changeovers"): [part.figures.changeovers for part in parts],
        _("Setup hours"): [part.figures.setup_hours for part in parts],
        _("Utilisation"): [Share(part.figures.utilisation) for part in parts],
        _("End"): [max(own, default=None) for own in ends],
        _("Holding cost"): [Money(part.holding) for part in costs],
        _("Tardiness cost"): [Money(part.tardiness) for part in costs],
        _("Setup cost"): [Money(part.setup) for part in costs],
    }
    sheet = report("by_line", columns, {_("Waiting cost"): [Money(part.waiting) for part in costs]})
    sheet.ruled = {len(plan.schedules)}
    return sheet


def _expected_late(plan: Plan) -> Iterator[float]:
    """For each line, of the orders that end there. One in batches is as likely to be late as its likeliest batch."""
    chances = iter(plan.outlook.chances.tolist())
    for schedule in plan.schedules:
        risks: dict[str, float] = {}
        for task, chance in zip(schedule.tasks, chances, strict=False):
            if task.is_last:
                risks[task.order.name] = max(1 - chance, risks.get(task.order.name, 0.0))
        yield sum(risks.values(), 0.0)


class _Changeover(NamedTuple):
    step: Step
    end: Moment
    source: str
    tool_off: str
    tool_on: str


def crew_sheet(plan: Plan) -> Sheet:
    """Every changeover of the plant in time order, if it counts its crews or tools. A rule is drawn between days."""
    is_wanted = plan.book.crews is not None or plan.costing.tools
    listed = [change for schedule in plan.schedules if is_wanted for change in _changeovers(schedule)]
    listed.sort(key=lambda change: change.step.setup_start)
    steps = [change.step for change in listed]
    columns: Columns = {
        _("Start"): [step.setup_start for step in steps],
        _("End"): [change.end for change in listed],
        _("Hours"): [step.setup_hours for step in steps],
        _("Line"): [step.line for step in steps],
        _("From"): [change.source for change in listed],
        _("To"): [step.task.product for step in steps],
        _("Order"): [step.task.batch.name for step in steps],
    }
    optional: Columns = {
        _("Step"): [step.task.step for step in steps],
        _("Tool"): [change.tool_on for change in listed],
        _("Tool to take off"): [change.tool_off for change in listed],
    }
    days = [f"{step.setup_start:%F}" for step in steps] if plan.book.dated else []
    return report("crew", columns, optional, groups=days)


def _changeovers(schedule: Schedule) -> Iterator[_Changeover]:
    product, mounted = schedule.line.setups.mounted, tool_at_start(schedule)
    for step, start, tool in zip(schedule.steps, schedule.starts.tolist(), tools_on(schedule), strict=True):
        if step.setup_hours > SAME_TIME:
            end = schedule.line.clock.moment(start, ending=True)
            yield _Changeover(step, end, product, mounted if mounted != tool else "", tool)
        product, mounted = step.task.product, tool


def covered(plan: Plan) -> Sheet:
    """Every order of which some or all is made already or comes from stock."""
    from_stock = {order.name: quantity for order, quantity in plan.costing.from_stock}
    made = [order for order in plan.book.orders if order.made and order.name not in from_stock]
    orders = [*(entry.order for entry in plan.costing.from_stock), *made]
    orders.sort(key=lambda order: order.due)
    covers = [shown_cover(order, from_stock.get(order.name, 0.0)) for order in orders]
    columns: Columns = {
        _("Order"): [order.name for order in orders],
        _("Product"): [order.product for order in orders],
        _("Due"): [deadline_cell(order.due) for order in orders],
        _("Quantity"): [order.quantity for order in orders],
        _("Made"): [cover[0] for cover in covers],
        _("From stock"): [cover[1] for cover in covers],
        _("Left to make"): [cover[2] for cover in covers],
    }
    return report("covered", columns, {_("Customer"): [order.customer for order in orders]})


def broken(plan: Plan) -> Sheet:
    columns: Columns = {
        _("Order"): [breach.order for breach in plan.broken],
        _("Rule"): [_(RULE_NAMES[breach.rule]) for breach in plan.broken],
        _("Collides with"): [", ".join(breach.others) for breach in plan.broken],
        _("Why"): [phrases.broken_rule(plan, breach) for breach in plan.broken],
    }
    return report("broken", columns, {_("Line"): [breach.line for breach in plan.broken]})
