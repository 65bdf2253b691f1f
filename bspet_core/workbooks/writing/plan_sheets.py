"""A plan's orders, lots and blocks as tables.

Formulas point at these cells, so a new column goes after the old ones.
"""

from collections.abc import Sequence

from ... import phrases
from ...decisions.lateness import CAUSES, Explainer
from ...language import _
from ...model.demand import shown_quantities
from ...model.plan import Plan
from ...model.schedule import Step
from ..grid import Cell
from ..schema import REPORTS
from .sheet import Money, Share, Sheet, deadline_cell
from .step_facts import periods_late, tools_on
from .summary_sheet import PERIODS_LATE, variation_percent

Columns = dict[str, Sequence[Cell]]


def report(name: str, columns: Columns, optional: Columns | None = None, *, groups: Sequence[str] = ()) -> Sheet:
    """An `optional` column is left out when it is empty. A rule is drawn between `groups`, such as lines."""
    columns = columns | {
        header: cells for header, cells in (optional or {}).items() if any(map(_says_something, cells))
    }
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    ruled = {row for row in range(1, len(groups)) if groups[row] != groups[row - 1]}
    return Sheet(_(REPORTS[name]), list(columns), rows, rounded=True, ruled=ruled)


def _says_something(cell: Cell) -> bool:
    return bool(cell) or isinstance(cell, Share)  # no chance at all is worth saying


def kind_of(step: Step) -> str:
    task = step.task
    kind = _("Forecast") if task.order.forecast else _("Firm")
    holds = {_("frozen"): task.frozen, _("pinned"): task.pinned_start, _("promised"): task.order.latest_end}
    return ", ".join([kind, *(name for name, value in holds.items() if value is not None)])


def schedule(plan: Plan, *, chances: bool = False) -> Sheet:
    """A row for each step of each batch. An export reads back from the columns Order, Step, Line and End."""
    steps, tasks, lines = plan.steps, [step.task for step in plan.steps], [step.line for step in plan.steps]
    quantities = shown_quantities(plan)
    columns: Columns = {
        "#": [place for line in plan.schedules for place in range(1, len(line.sequence) + 1)],
        _("Order"): [task.batch.name for task in tasks],
        _("Product"): [task.product for task in tasks],
        _("Quantity"): [quantities[task.name] for task in tasks],
        _("Type"): [kind_of(step) for step in steps],
        _("Setup start"): [step.setup_start if step.setup_hours else None for step in steps],
        _("Start"): [step.start for step in steps],
        _("End"): [step.end for step in steps],
        _("Due"): [deadline_cell(task.due) for task in tasks],
        _("Early hours"): [step.early_hours for step in steps],
        _("Late hours"): [step.late_hours for step in steps],
        _("Lot"): [step.lot for step in steps],
        _("Block"): [step.block for step in steps],
        _("Cost"): [
            Money(step.holding_cost + step.tardiness_cost + step.setup_cost + step.running_cost + step.waiting_cost)
            for step in steps
        ],
    }
    optional: Columns = {
        _("Customer"): [task.order.customer for task in tasks],
        _("Line"): lines,
        _("How late"): [
            phrases.how_late(step.end, step.task.due, plan.book.lateness) if step.late_hours else "" for step in steps
        ],
        _("Latest end"): [None if task.latest_end is None else deadline_cell(task.latest_end) for task in tasks],
    }
    if chances or plan.book.variation is not None:
        label = _("Chance on time if times vary by {share}%", share=variation_percent(plan))
        optional[label] = [Share(chance) for chance in plan.outlook.chances.tolist()]
    optional |= {
        _("Step"): [task.step for task in tasks],
        _("Waiting hours"): [step.waiting_hours for step in steps],
        _("Tool"): [tool for line in plan.schedules for tool in tools_on(line)],
        **_periods_column(plan, periods_late(plan)),
        _("Note"): [task.order.note for task in tasks],
    }
    sheet = report("schedule", columns, optional, groups=lines)
    sheet.marked = {row for row, step in enumerate(steps) if step.late_hours}
    return sheet


def _periods_column(plan: Plan, counts: Sequence[int]) -> Columns:
    return {_(label): counts} if (label := PERIODS_LATE.get(plan.book.lateness)) else {}


def lots(plan: Plan) -> Sheet:
    runs, printed = plan.lots(), shown_quantities(plan)
    lines = [lot[0].line for lot in runs]
    forecast = [sum(printed[step.name] for step in lot if step.task.order.forecast) or None for lot in runs]
    columns: Columns = {
        _("Lot"): [lot[0].lot for lot in runs],
        _("Product"): [lot[0].task.product for lot in runs],
        _("Quantity"): [sum(printed[step.name] for step in lot) for lot in runs],
        _("Of which forecast"): forecast,
        _("Orders"): [len(lot) for lot in runs],
        _("Start"): [lot[0].start for lot in runs],
        _("End"): [lot[-1].end for lot in runs],
        _("Hours"): [sum(step.hours for step in lot) for lot in runs],
        _("Block"): [lot[0].block for lot in runs],
        _("Line"): lines,
        _("Step"): [", ".join(dict.fromkeys(step.task.step for step in lot)) for lot in runs],
    }
    return report("lots", columns, groups=lines).without_empty_columns(2)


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
    return report("blocks", columns, {_("Line"): lines}, groups=lines)


def late_orders(plan: Plan) -> Sheet:
    """Lateness is told as a customer counts it, so Excel hides the bare working hours."""
    explainer, steps = Explainer(plan), [step for step in plan.steps if step.late_hours]
    reasons, lines = [explainer.reason(step.name) for step in steps], [step.line for step in steps]
    columns: Columns = {
        _("Order"): [step.task.batch.name for step in steps],
        _("Product"): [step.task.product for step in steps],
        _("Type"): [kind_of(step) for step in steps],
        _("Due"): [deadline_cell(step.task.due) for step in steps],
        _("End"): [step.end for step in steps],
        _("Late hours"): [step.late_hours for step in steps],
        _("Tardiness cost"): [Money(step.tardiness_cost) for step in steps],
        _("Cause"): [_(CAUSES[reason.cause]) for reason in reasons],
        _("Why"): [f"{_how_late(step, plan)} {reason.sentence()}" for step, reason in zip(steps, reasons, strict=True)],
    }
    optional: Columns = {_("Customer"): [step.task.order.customer for step in steps], _("Line"): lines}
    optional |= _periods_column(plan, [count for count in periods_late(plan) if count])
    optional[_("Note")] = [step.task.order.note for step in steps]
    sheet = report("late", columns, optional, groups=lines)
    sheet.hidden = (_("Late hours"),)
    return sheet


def _how_late(step: Step, plan: Plan) -> str:
    """`Ready Tue 4 May, 5 days late (8 h 02 of working time).`"""
    text = phrases.lateness(step, unit=plan.book.lateness)
    if plan.book.dated:
        text = _("{lateness} ({time} of working time)", lateness=text, time=phrases.duration(step.late_hours))
    return f"{text[:1].upper()}{text[1:]}."
