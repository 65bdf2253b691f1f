"""The tables that only some plans have: figures for each line, what need not be made, and broken rules."""

from collections.abc import Iterator
from typing import Any

from ...language import N_, _
from ...model.plan import Plan
from ...model.schedule import Costs, Schedule
from .plan_sheets import Columns, expected_late_label, report
from .sheet import Money, Share, Sheet, deadline_cell

RULE_NAMES = {"latest_end": N_("Latest end"), "pinned_start": N_("Pinned start"), "changeover": N_("Changeover")}


def by_line(plan: Plan) -> Sheet:
    """The last row is the whole plant. An order in batches counts on each of its lines, and once in the plant."""
    parts: list[Schedule | Plan] = [*plan.schedules, plan]
    ends: list[list[Any]] = [[step.end for step in part.steps] for part in parts]
    costs = [schedule.costs for schedule in plan.schedules]
    costs.append(Costs(plan.holding_cost, plan.tardiness_cost, plan.setup_cost, plan.running_cost))
    columns: Columns = {
        _("Line"): [*(schedule.line.name for schedule in plan.schedules), _("Whole plant")],
        _("Orders"): [len({step.order.whole_name for step in part.steps}) for part in parts],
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
    sheet = report("by_line", columns)
    sheet.ruled = {len(plan.schedules)}
    return sheet


def _expected_late(plan: Plan) -> Iterator[float]:
    """For each line. An order in batches is taken to be as likely to be late as its likeliest batch there."""
    chances = iter(plan.outlook.chances.tolist())
    for schedule in plan.schedules:
        risks: dict[str, float] = {}
        for order in schedule.orders:
            risks[order.whole_name] = max(1 - next(chances), risks.get(order.whole_name, 0.0))
        yield sum(risks.values(), 0.0)


def covered(plan: Plan) -> Sheet:
    """Every order of which some or all is made already or comes from stock."""
    from_stock = {order.name: quantity for order, quantity in plan.costing.from_stock}
    made = [order for order in plan.book.orders if order.made and order.name not in from_stock]
    orders = [*(entry.order for entry in plan.costing.from_stock), *made]
    orders.sort(key=lambda order: order.due)
    stock = [from_stock.get(order.name, 0.0) for order in orders]
    columns: Columns = {
        _("Order"): [order.name for order in orders],
        _("Product"): [order.product for order in orders],
        _("Due"): [deadline_cell(order.due) for order in orders],
        _("Quantity"): [order.quantity for order in orders],
        _("Made"): [order.made for order in orders],
        _("From stock"): stock,
        _("Left to make"): [
            max(0.0, order.quantity - order.made - taken) for order, taken in zip(orders, stock, strict=True)
        ],
    }
    return report("covered", columns, {_("Customer"): [order.customer for order in orders]})


def broken(plan: Plan) -> Sheet:
    columns: Columns = {
        _("Order"): [breach.order for breach in plan.broken],
        _("Rule"): [_(RULE_NAMES[breach.rule]) for breach in plan.broken],
        _("Collides with"): [", ".join(breach.others) for breach in plan.broken],
        _("Why"): [breach.sentence() for breach in plan.broken],
    }
    return report("broken", columns, {_("Line"): [breach.line for breach in plan.broken]})
