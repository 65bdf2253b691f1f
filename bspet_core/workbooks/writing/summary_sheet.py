"""A plan's figures, and the export's Summary. Formulas find a figure by its name, so names stay."""

from datetime import datetime
from typing import Any

from ... import phrases
from ...language import N_, _, listing, short_number
from ...model.capacity import free_hours_by_week, gives_costs
from ...model.plan import Plan
from ...model.run import METHOD_NAMES
from ...sequencer import due_date_plan
from ..grid import Cell
from ..schema import REPORTS
from .run_facts import PARAMETER_NAMES, search_facts
from .sheet import Given, Money, Sheet
from .step_facts import periods_late

GOAL_NAMES = {"cost": N_("Least cost"), "on-time": N_("Fewest late orders")}
STATUS_NAMES = {
    "optimal": N_("Proven optimal"),
    "feasible": N_("Best found, not proven optimal"),
    "breaks rules": N_("Breaks rules"),
}
PERIODS_LATE = {"days": N_("Days late"), "weeks": N_("Weeks late")}
OUT_OF_DATE = N_("This plan is out of date: the orders or the plant's data have changed since it was made.")
MOST_RULES_IN_SUMMARY = 10

LATENESS_NOTES = {
    "hours": N_("Earliness and lateness count working hours."),
    "days": N_("A late order pays for each calendar day, or part of one. Early and late hours are working hours."),
    "weeks": N_("A late order pays for each week, or part of one. Early and late hours are working hours."),
}


def plan_figures(plan: Plan) -> dict[str, float]:
    """What plans are compared by. Costs come first if they are the plant's own, and otherwise last."""
    costs, physical = _costs(plan), _lateness_and_changeovers(plan) | _stock_and_shares(plan)
    return costs | physical if gives_costs(plan.book) else physical | costs


def _costs(plan: Plan) -> dict[str, float]:
    costs = {
        _("Total cost"): plan.total_cost,
        _("Holding cost"): plan.holding_cost,
        _("Tardiness cost"): plan.tardiness_cost,
        _("Setup cost"): plan.setup_cost,
    }
    if any(line.running_cost for line in plan.book.lines):
        costs[_("Running cost")] = plan.running_cost
    if plan.costing.has_steps:
        costs[_("Waiting cost")] = plan.waiting_cost
    kind = Money if gives_costs(plan.book) else float
    return {name: kind(cost) for name, cost in costs.items()}


def _lateness_and_changeovers(plan: Plan) -> dict[str, float]:
    figures = plan.figures
    lateness: dict[str, float] = {_("Late orders"): figures.late_orders, _("Late hours"): figures.late_hours}
    if label := PERIODS_LATE.get(plan.book.lateness):
        by_order: dict[str, int] = {}  # an order in batches is as late as its latest
        for step, count in zip(plan.steps, periods_late(plan), strict=True):
            by_order[step.task.order.name] = max(count, by_order.get(step.task.order.name, 0))
        lateness[_(label)] = sum(by_order.values())
    return lateness | {_("Changeovers"): figures.changeovers, _("Setup hours"): figures.setup_hours}


def _stock_and_shares(plan: Plan) -> dict[str, float]:
    return {
        _("Stock (unit-hours)"): plan.figures.stock,
        _("On time (%)"): 100 * plan.figures.on_time_share,
        _("Utilisation (%)"): 100 * plan.figures.utilisation,
    }


def _free_hours(plan: Plan) -> dict[str, float]:
    weeks, _working, free = free_hours_by_week(plan)
    names = (phrases.day(week) if isinstance(week, datetime) else phrases.when(week) for week in weeks)
    return {
        _("Free hours, week of {day}", day=name): float(hours) for name, hours in zip(names, free.sum(0), strict=True)
    }


def _leading_figures(plan: Plan) -> dict[str, float]:
    """With no costs given, the gain on due-date order is told in late orders and hours, and never as money."""
    by_due_date = due_date_plan(plan.costing)
    if gives_costs(plan.book):
        saving = Money(by_due_date.total_cost - plan.total_cost)
        return plan_figures(plan) | {_("Saving against due-date order"): saving}
    compared = {
        _("Late orders in due-date order"): by_due_date.figures.late_orders,
        _("Setup hours in due-date order"): by_due_date.figures.setup_hours,
    }
    return _lateness_and_changeovers(plan) | _free_hours(plan) | compared | _stock_and_shares(plan) | _costs(plan)


def variation_percent(plan: Plan) -> str:
    return short_number(100 * plan.outlook.variation)


def expected_late_label(plan: Plan) -> str:
    return _("Expected late orders if times vary by {share}%", share=variation_percent(plan))


def summary(plan: Plan, *, chances: bool = False, out_of_date: bool = False) -> Sheet:
    """Alarms come first. The expected late orders are shown if `chances`, or if the book gives a variation."""
    run, book = plan.run, plan.book
    ends: list[Any] = [step.end for step in plan.steps]
    facts: dict[str, Cell] = {**_leading_figures(plan)}
    facts |= {
        _("Currency"): book.currency or None,
        _("Orders"): len(plan.costing.tasks_of),
        _("Start"): book.start,
        _("End"): max(ends, default=None),
        _("Method"): f"{_(METHOD_NAMES[run.method])} ({run.method})",
        _("Status"): _(STATUS_NAMES[plan.status]),
        _("No plan can cost less than"): None if run.bound is None else Money(run.bound),
        _("Seed"): run.seed if run.seed < 10**15 else str(run.seed),
        _("Search time (s)"): run.search_seconds,
    }
    facts |= {_(PARAMETER_NAMES[name]): Given(value) for name, value in run.settings.items()}
    facts |= {_("Goal"): _(GOAL_NAMES[book.goal]), _("Safety time (working hours)"): book.safety_time}
    if chances or book.variation is not None:
        facts[expected_late_label(plan)] = plan.outlook.late_orders
    facts |= {
        _("Orders that stock covers, wholly or partly"): len(plan.costing.from_stock) or None,
        _("Orders already made, wholly or partly"): sum(order.made > 0 for order in book.orders) or None,
        **search_facts(run),
        _("Orders gone since the last plan"): listing(gone, 200) if (gone := (run.changes or {}).get("gone")) else None,
        _("Timing"): _("As early as possible") if book.timing == "early" else None,
        _("Days ahead"): None if book.days_ahead is None else Given(book.days_ahead),
    }
    rows: list[list[Cell]] = [[_("OUT OF DATE"), _(OUT_OF_DATE)]] if out_of_date else []
    rows += [[_("Rule broken"), sentence] for sentence in broken_rules(plan, MOST_RULES_IN_SUMMARY)]
    alarms = set(range(len(rows)))
    rows += [[name, value] for name, value in facts.items() if value is not None]
    rows += [[_("Note"), note] for note in _notes(plan)]
    return Sheet(_(REPORTS["summary"]), [_("Figure"), _("Value")], rows, alarms, rounded=True)


def _notes(plan: Plan) -> list[str]:
    notes = [_(LATENESS_NOTES[plan.book.lateness])] if plan.book.dated else []
    if not gives_costs(plan.book):
        notes.append(_("No costs were given. The costs here only weigh one plan against another, and are not money."))
    return [*notes, *plan.warnings]


def broken_rules(plan: Plan, most: int) -> list[str]:
    """A sentence for each of the first few, and one for the rest."""
    sentences = [
        f"{breach.line}: " * bool(breach.line) + phrases.broken_rule(plan, breach) for breach in plan.broken[:most]
    ]
    if len(plan.broken) > most:
        more = len(plan.broken) - most
        sentences.append(_("And {count} more, on the sheet “{sheet}”.", count=more, sheet=_(REPORTS["broken"])))
    return sentences
