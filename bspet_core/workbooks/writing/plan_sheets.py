"""A plan's orders, lots and blocks as tables, and its summary.

Formulas point at these cells, so a new column goes after the old ones, and a new figure beneath them.
"""

from collections.abc import Sequence
from typing import Any

from ... import phrases
from ...decisions.lateness import CAUSES, Explainer
from ...language import N_, _, short_number
from ...model.plan import Plan
from ...model.run import METHOD_NAMES
from ...model.schedule import Step
from ...sequencer import due_date_plan
from ..grid import Cell
from ..schema import REPORTS
from .run_facts import PARAMETER_NAMES, search_facts
from .sheet import Given, Money, Share, Sheet, deadline_cell

GOAL_NAMES = {"cost": N_("Least cost"), "on-time": N_("Fewest late orders")}
STATUS_NAMES = {
    "optimal": N_("Proven optimal"),
    "feasible": N_("Best found, not proven optimal"),
    "breaks rules": N_("Breaks rules"),
}
OUT_OF_DATE = N_("This plan is out of date: the orders or the plant's data have changed since it was made.")
MOST_RULES_IN_SUMMARY = 10

Columns = dict[str, Sequence[Cell]]


def report(name: str, columns: Columns, optional: Columns | None = None, *, lines: Sequence[str] = ()) -> Sheet:
    """An `optional` column is left out when it is empty. A rule is drawn wherever the row's line changes."""
    columns = columns | {header: cells for header, cells in (optional or {}).items() if any(cells)}
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    ruled = {row for row in range(1, len(lines)) if lines[row] != lines[row - 1]}
    return Sheet(_(REPORTS[name]), list(columns), rows, rounded=True, ruled=ruled)


def kind_of(step: Step) -> str:
    order = step.order
    kind = _("Forecast") if order.forecast else _("Firm")
    holds = {_("frozen"): order.frozen, _("pinned"): order.pinned_start, _("promised"): order.latest_end}
    return ", ".join([kind, *(name for name, value in holds.items() if value is not None)])


def plan_figures(plan: Plan) -> dict[str, float]:
    """What plans are compared by."""
    figures = plan.figures
    has_running_cost = any(line.running_cost for line in plan.book.lines)
    return {
        _("Total cost"): Money(plan.total_cost),
        _("Holding cost"): Money(plan.holding_cost),
        _("Tardiness cost"): Money(plan.tardiness_cost),
        _("Setup cost"): Money(plan.setup_cost),
        **({_("Running cost"): Money(plan.running_cost)} if has_running_cost else {}),
        _("Late orders"): figures.late_orders,
        _("Late hours"): figures.late_hours,
        _("Changeovers"): figures.changeovers,
        _("Setup hours"): figures.setup_hours,
        _("Stock (unit-hours)"): figures.stock,
        _("On time (%)"): 100 * figures.on_time_share,
        _("Utilisation (%)"): 100 * figures.utilisation,
    }


def _variation(plan: Plan) -> str:
    return short_number(100 * plan.outlook.variation)


def expected_late_label(plan: Plan) -> str:
    return _("Expected late orders if times vary by {share}%", share=_variation(plan))


def summary(plan: Plan, *, chances: bool = False, out_of_date: bool = False) -> Sheet:
    """Alarms come first. The expected late orders are shown if `chances`, or if the book gives a variation."""
    run, book = plan.run, plan.book
    ends: list[Any] = [step.end for step in plan.steps]
    facts: dict[str, Cell] = {**plan_figures(plan)}
    facts |= {
        _("Saving against due-date order"): Money(due_date_plan(plan.costing).total_cost - plan.total_cost),
        _("Currency"): book.currency or None,
        _("Orders"): len({step.order.whole_name for step in plan.steps}),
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
    }
    notes = [*([_("Earliness and lateness count working hours.")] if book.dated else []), *plan.warnings]
    rows: list[list[Cell]] = [[_("OUT OF DATE"), _(OUT_OF_DATE)]] if out_of_date else []
    rows += [[_("Rule broken"), sentence] for sentence in broken_rules(plan, MOST_RULES_IN_SUMMARY)]
    alarms = set(range(len(rows)))
    rows += [[name, value] for name, value in facts.items() if value is not None]
    rows += [[_("Note"), note] for note in notes]
    return Sheet(_(REPORTS["summary"]), [_("Figure"), _("Value")], rows, alarms, rounded=True)


def broken_rules(plan: Plan, most: int) -> list[str]:
    """A sentence for each of the first few, and one for the rest."""
    sentences = [f"{breach.line}: " * bool(breach.line) + breach.sentence() for breach in plan.broken[:most]]
    if len(plan.broken) > most:
        more = len(plan.broken) - most
        sentences.append(_("And {count} more, on the sheet “{sheet}”.", count=more, sheet=_(REPORTS["broken"])))
    return sentences


def schedule(plan: Plan, *, chances: bool = False) -> Sheet:
    """An export reads back from the columns Order, Line and End."""
    steps, lines = plan.steps, [step.line for step in plan.steps]
    columns: Columns = {
        "#": [place for line in plan.schedules for place in range(1, len(line.sequence) + 1)],
        _("Order"): [step.order.name for step in steps],
        _("Product"): [step.order.product for step in steps],
        _("Quantity"): [step.order.quantity for step in steps],
        _("Type"): [kind_of(step) for step in steps],
        _("Setup start"): [step.setup_start if step.setup_hours else None for step in steps],
        _("Start"): [step.start for step in steps],
        _("End"): [step.end for step in steps],
        _("Due"): [deadline_cell(step.order.due) for step in steps],
        _("Early hours"): [step.early_hours for step in steps],
        _("Late hours"): [step.late_hours for step in steps],
        _("Lot"): [step.lot for step in steps],
        _("Block"): [step.block for step in steps],
        _("Cost"): [
            Money(step.holding_cost + step.tardiness_cost + step.setup_cost + step.running_cost) for step in steps
        ],
    }
    promises = [step.order.latest_end for step in steps]
    optional: Columns = {
        _("Customer"): [step.order.customer for step in steps],
        _("Line"): lines,
        _("How late"): [phrases.how_late(step.end, step.order.due) if step.late_hours else "" for step in steps],
        _("Latest end"): [None if promise is None else deadline_cell(promise) for promise in promises],
    }
    sheet = report("schedule", columns, optional, lines=lines)
    sheet.marked = {row for row, step in enumerate(steps) if step.late_hours}
    if chances or plan.book.variation is not None:
        sheet.headers.append(_("Chance on time if times vary by {share}%", share=_variation(plan)))
        for row, chance in zip(sheet.rows, plan.outlook.chances.tolist(), strict=True):
            row.append(Share(chance))
    return sheet


def lots(plan: Plan) -> Sheet:
    runs = plan.lots()
    lines = [lot[0].line for lot in runs]
    forecast = [sum(step.order.quantity for step in lot if step.order.forecast) or None for lot in runs]
    columns: Columns = {
        _("Lot"): [lot[0].lot for lot in runs],
        _("Product"): [lot[0].order.product for lot in runs],
        _("Quantity"): [sum(step.order.quantity for step in lot) for lot in runs],
        _("Of which forecast"): forecast,
        _("Orders"): [len(lot) for lot in runs],
        _("Start"): [lot[0].start for lot in runs],
        _("End"): [lot[-1].end for lot in runs],
        _("Hours"): [sum(step.hours for step in lot) for lot in runs],
        _("Block"): [lot[0].block for lot in runs],
        _("Line"): lines,
    }
    return report("lots", columns, lines=lines).without_empty_columns(2)


def blocks(plan: Plan) -> Sheet:
    runs = plan.blocks()
    lines = [block[0].line for block in runs]
    idle: list[Cell] = []
    for line in plan.schedules:
        free_from = [line.line.available_from, *line.ends.tolist()]
        idle += [max(0.0, float(line.setup_starts[at]) - free_from[at]) for at in line.opens_block.nonzero()[0]]
    columns: Columns = {
        _("Block"): [block[0].block for block in runs],
        _("Start"): [block[0].setup_start for block in runs],
        _("End"): [block[-1].end for block in runs],
        _("Orders"): [len(block) for block in runs],
        _("Lots"): [block[-1].lot - block[0].lot + 1 for block in runs],
        _("Hours"): [sum(step.hours for step in block) for block in runs],
        _("Setup hours"): [sum(step.setup_hours for step in block) for block in runs],
        _("Idle hours before"): idle,
    }
    return report("blocks", columns, {_("Line"): lines}, lines=lines)


def late_orders(plan: Plan) -> Sheet:
    """Lateness is told as a customer counts it, so Excel hides the bare working hours."""
    explainer, steps = Explainer(plan), [step for step in plan.steps if step.late_hours]
    reasons, lines = [explainer.reason(step.order.name) for step in steps], [step.line for step in steps]
    columns: Columns = {
        _("Order"): [step.order.name for step in steps],
        _("Product"): [step.order.product for step in steps],
        _("Type"): [kind_of(step) for step in steps],
        _("Due"): [deadline_cell(step.order.due) for step in steps],
        _("End"): [step.end for step in steps],
        _("Late hours"): [step.late_hours for step in steps],
        _("Tardiness cost"): [Money(step.tardiness_cost) for step in steps],
        _("Cause"): [_(CAUSES[reason.cause]) for reason in reasons],
        _("Why"): [f"{_how_late(step, plan)} {reason.sentence()}" for step, reason in zip(steps, reasons, strict=True)],
    }
    optional: Columns = {_("Customer"): [step.order.customer for step in steps], _("Line"): lines}
    sheet = report("late", columns, optional, lines=lines)
    sheet.hidden = (_("Late hours"),)
    return sheet


def _how_late(step: Step, plan: Plan) -> str:
    """`Ready Tue 4 May, 5 days late (8 h 02 of working time).`"""
    text = phrases.lateness(step)
    if plan.book.dated:
        text = _("{lateness} ({time} of working time)", lateness=text, time=phrases.duration(step.late_hours))
    return f"{text[:1].upper()}{text[1:]}."
