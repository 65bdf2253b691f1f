"""A plan as tables."""

from bisect import bisect_right
from dataclasses import replace
from datetime import datetime

from ...decisions.lateness import CAUSES, Explainer
from ...language import N_, _
from ...model.calendar import DAY, SAME_TIME
from ...model.plan import METHOD_NAMES, Plan
from ...model.schedule import Step
from ...sequencer import due_date_plan
from ..grid import Cell
from ..schema import REPORTS
from .sheet import Sheet, deadline_cell

PARAMETER_NAMES = {
    "population": N_("Population"),
    "generations": N_("Generations"),
    "mutation": N_("Mutation"),
    "stall": N_("Stall"),
    "time_limit": N_("Time limit (s)"),
    "tardiness_ratio": N_("Optimised at TC/h"),
    "setup_ratio": N_("Optimised at SC/h"),
}
PRICING_BUDGET = 50_000  # late orders × orders up to which each trade-off is priced


def _sheet(report: str, headers: list[str], rows: list[list[Cell]], late: list[bool] | None = None) -> Sheet:
    return Sheet(_(REPORTS[report]), headers, rows, {at for at, flag in enumerate(late or ()) if flag}, rounded=True)


def kind_of(step: Step) -> str:
    kind = _("Forecast") if step.order.forecast else _("Firm")
    return f"{kind}, {_('frozen')}" if step.order.frozen else kind


def plan_figures(plan: Plan) -> dict[str, float]:
    """What plans are compared by."""
    figures = plan.figures
    return {
        _("Total cost"): plan.total_cost,
        _("Holding cost"): plan.holding_cost,
        _("Tardiness cost"): plan.tardiness_cost,
        _("Setup cost"): plan.setup_cost,
        _("Late orders"): figures.late_orders,
        _("Late hours"): figures.late_hours,
        _("Changeovers"): figures.changeovers,
        _("Setup hours"): figures.setup_hours,
        _("Stock (unit-hours)"): figures.stock,
        _("On time (%)"): 100 * figures.on_time_share,
        _("Utilisation (%)"): 100 * figures.utilisation,
    }


def summary(plan: Plan) -> Sheet:
    run, book = plan.run, plan.book
    facts: dict[str, Cell] = {**plan_figures(plan)}
    facts |= {
        _("Saving against due-date order"): due_date_plan(plan.costing).total_cost - plan.total_cost,
        _("Currency"): book.currency or None,
        _("Orders"): len(plan.steps),
        _("Start"): book.start,
        _("End"): plan.steps[-1].end,
        _("Method"): f"{_(METHOD_NAMES[run.method])} ({run.method})",
        _("Status"): _("Proven optimal") if run.proven else _("Best found, not proven optimal"),
        _("No plan can cost less than"): run.bound,
        _("Seed"): run.seed if run.seed < 10**15 else str(run.seed),
        _("Search time (s)"): run.search_seconds,
    }
    facts |= {_(PARAMETER_NAMES[name]): value for name, value in run.parameters.items()}
    notes = [*([_("Earliness and lateness count working hours.")] if book.dated else []), *plan.warnings]
    rows: list[list[Cell]] = [[name, value] for name, value in facts.items() if value is not None]
    return _sheet("summary", [_("Figure"), _("Value")], rows + [[_("Note"), note] for note in notes])


def schedule(plan: Plan) -> Sheet:
    headers = [
        "#",
        _("Order"),
        _("Product"),
        _("Quantity"),
        _("Type"),
        _("Setup start"),
        _("Start"),
        _("End"),
        _("Due"),
    ]
    headers += [_("Early hours"), _("Late hours"), _("Lot"), _("Block"), _("Cost"), _("Customer")]
    rows: list[list[Cell]] = [
        [
            place,
            step.order.name,
            step.order.product,
            step.order.quantity,
            kind_of(step),
            step.setup_start if step.setup_hours else None,
            step.start,
            step.end,
            deadline_cell(step.order.due),
            step.early_hours,
            step.late_hours,
            step.lot,
            step.block,
            step.holding_cost + step.tardiness_cost + step.setup_cost,
            step.order.customer,
        ]
        for place, step in enumerate(plan.steps, 1)
    ]
    return _sheet("schedule", headers, rows, [step.late_hours > 0 for step in plan.steps]).without_empty_columns(
        len(headers) - 1
    )


def lots(plan: Plan) -> Sheet:
    headers = [
        _("Lot"),
        _("Product"),
        _("Quantity"),
        _("Of which forecast"),
        _("Orders"),
        _("Start"),
        _("End"),
        _("Hours"),
        _("Block"),
    ]
    rows: list[list[Cell]] = [
        [
            lot[0].lot,
            lot[0].order.product,
            sum(step.order.quantity for step in lot),
            sum(step.order.quantity for step in lot if step.order.forecast) or None,
            len(lot),
            lot[0].start,
            lot[-1].end,
            sum(step.hours for step in lot),
            lot[0].block,
        ]
        for lot in plan.lots()
    ]
    return _sheet("lots", headers, rows).without_empty_columns()


def blocks(plan: Plan) -> Sheet:
    headers = [
        _("Block"),
        _("Start"),
        _("End"),
        _("Orders"),
        _("Lots"),
        _("Hours"),
        _("Setup hours"),
        _("Idle hours before"),
    ]
    rows: list[list[Cell]] = []
    position = 0
    for block in plan.blocks():
        idle = plan.starts[position] - plan.setup_hours[position] - (plan.ends[position - 1] if position else 0.0)
        rows.append(
            [
                block[0].block,
                block[0].setup_start,
                block[-1].end,
                len(block),
                block[-1].lot - block[0].lot + 1,
                sum(step.hours for step in block),
                sum(step.setup_hours for step in block),
                max(0.0, float(idle)),
            ]
        )
        position += len(block)
    return _sheet("blocks", headers, rows)


def late_orders(plan: Plan) -> Sheet:
    headers = [
        _("Order"),
        _("Product"),
        _("Type"),
        _("Due"),
        _("End"),
        _("Late hours"),
        _("Tardiness cost"),
        _("Cause"),
        _("Why"),
        _("Customer"),
    ]
    explainer, priced = Explainer(plan), plan.figures.late_orders * len(plan.steps) <= PRICING_BUDGET
    rows: list[list[Cell]] = []
    for step in plan.steps:
        if step.late_hours > 0:
            reason, order = explainer.reason(step.order.name, priced=priced), step.order
            rows.append(
                [
                    order.name,
                    order.product,
                    kind_of(step),
                    deadline_cell(order.due),
                    step.end,
                    step.late_hours,
                    step.tardiness_cost,
                    _(CAUSES[reason.cause]),
                    reason.sentence(),
                    order.customer,
                ]
            )
    return _sheet("late", headers, rows).without_empty_columns(len(headers) - 1)


def run_sheet(plan: Plan) -> Sheet:
    """What each shift does: every setup and order, cut at the shifts' ends. For dated books only."""
    clock, start, end = plan.costing.clock, plan.book.start, plan.steps[-1].end
    assert start is not None and isinstance(end, datetime)
    shifts = list(plan.book.calendar.shifts_between(start.date() - DAY, end.date()))
    reached = [0.0]  # overlapping shifts hand over when the earlier one closes
    for _opens, closes in shifts:
        reached.append(max(reached[-1], clock.hours(closes)))
    rows: list[list[Cell]] = []
    late = []
    for step, begins, ends in zip(plan.steps, plan.starts.tolist(), plan.ends.tolist(), strict=True):
        tasks = [(True, begins - step.setup_hours, begins)] * (step.setup_hours > 0) + [(False, begins, ends)]
        for is_setup, since, until in tasks:
            for at in range(min(bisect_right(reached, since + SAME_TIME), len(shifts)) - 1, len(shifts)):
                first, last = max(since, reached[at]), min(until, reached[at + 1])
                if last - first > SAME_TIME or until - since <= SAME_TIME:
                    opens, closes = shifts[at]
                    quantity = step.order.quantity * ((last - first) / step.hours if step.hours > SAME_TIME else 1.0)
                    rows.append(
                        [
                            opens.date(),
                            f"{opens:%H:%M}-{closes:%H:%M}",
                            clock.moment(first),
                            clock.moment(last, ending=True),
                            _("Changeover") if is_setup else _("Make"),
                            step.order.product,
                            step.order.name,
                            None if is_setup else quantity,
                            None if is_setup else kind_of(step),
                        ]
                    )
                    late.append(not is_setup and step.late_hours > 0)
                if reached[at + 1] >= until - SAME_TIME:
                    break
    headers = [_("Day"), _("Shift"), _("From"), _("To"), _("Task"), _("Product"), _("Order"), _("Quantity"), _("Type")]
    new_shifts = {at for at in range(1, len(rows)) if rows[at][:2] != rows[at - 1][:2]}
    return replace(_sheet("run_sheet", headers, rows, late), ruled=new_shifts)
