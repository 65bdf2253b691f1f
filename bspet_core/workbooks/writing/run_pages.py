"""A day's page in words: its heading, warnings, rows and key, the same in Excel and in the browser."""

from collections import defaultdict
from pathlib import PurePath
from typing import Any, NamedTuple

from ... import phrases
from ...language import N_, _, full_number
from ...model.calendar import Downtime
from ...model.plan import Plan
from ..grid import Cell
from .day_pages import DayPage, Task
from .plan_sheets import OUT_OF_DATE, kind_of

# Each column's header, and its width in characters. The last two are left empty, to be filled in by hand.
COLUMNS = {
    N_("Shift"): 13,
    N_("From"): 7,
    N_("To"): 7,
    N_("Task"): 13,
    N_("Product"): 20,
    N_("Order"): 16,
    N_("Quantity"): 10,
    N_("Type"): 13,
    N_("Customer"): 20,
    N_("Note"): 27,
    N_("Made"): 11,
    N_("Signature"): 14,
}
# The rows that are shaded: their colour, and its meaning.
SHADES = {
    "late": ("#FBE3E1", N_("Late order")),
    "setup": ("#ECECEC", N_("Changeover")),
    "stop": ("#FFF2C2", N_("Downtime")),
}
MOST_RULES_ON_A_PAGE = 3


class Row(NamedTuple):
    """`shade` is a key of SHADES, or empty."""

    cells: list[Cell]
    shade: str
    opens_shift: bool


class RunPage(NamedTuple):
    title: str
    warnings: list[str]
    rows: list[Row]

    @property
    def key(self) -> list[tuple[str, str]]:
        """Each colour on the page, and what it means."""
        used = {row.shade for row in self.rows}
        return [(colour, _(meaning)) for shade, (colour, meaning) in SHADES.items() if shade in used]


def issue_line(plan: Plan, book_name: str, *, out_of_date: bool = False) -> str:
    """`Paint plant · issued Mon 26 Apr 2027 06:10`. With no name, the book goes by its first file's."""
    name = book_name or next((PurePath(source).stem for source in plan.book.sources), "")
    issued = _("issued {when}", when=phrases.when(plan.book.calendar.now(), year=True))
    return " · ".join(filter(None, (_("OUT OF DATE") if out_of_date else "", name[:60], issued)))


def headers(plan: Plan) -> list[str]:
    """A numeric book has blocks in place of shifts, and hours in place of times of day."""
    numeric = {} if plan.book.dated else {"Shift": _("Block"), "From": f"{_('From')} (h)", "To": f"{_('To')} (h)"}
    return [numeric.get(name) or _(name) for name in COLUMNS]


def run_pages(plan: Plan, pages: list[DayPage], *, out_of_date: bool = False) -> list[RunPage]:
    breaches = defaultdict(list)
    for breach in plan.broken:
        for name in (breach.order, *breach.others):
            breaches[name].append(breach)
    worded = []
    for page in pages:
        here = list(dict.fromkeys(breach for task in page.tasks for breach in breaches.get(task.step.order.name, ())))
        warnings = [_("Rule broken: {text}", text=breach.sentence()) for breach in here[:MOST_RULES_ON_A_PAGE]]
        if others := len(plan.broken) - len(warnings):
            warnings.append(_("Rules broken elsewhere in this plan: {count}. Ask the planner.", count=others))
        if out_of_date:
            warnings.insert(0, _(OUT_OF_DATE))
        day = phrases.day(page.day, year=True) if page.day else _("Hours from the start")
        worded.append(RunPage(" · ".join(filter(None, (page.line, day))), warnings, _rows(page)))
    return worded


def _rows(page: DayPage) -> list[Row]:
    rows: list[Row] = []
    entries: list[Any] = sorted([*page.tasks, *page.stops], key=lambda entry: entry.start) if page.stops else page.tasks
    shift = _shift(page.tasks[0])
    for entry in entries:
        if isinstance(entry, Downtime):
            cells: list[Cell] = [None, entry.start, entry.end, _("Downtime"), *[None] * 5, entry.reason, None, None]
            rows.append(Row(cells, "stop", opens_shift=False))
        else:
            shade = "setup" if entry.is_setup else "late" if entry.step.late_hours else ""
            rows.append(Row(_cells(entry), shade, opens_shift=_shift(entry) != shift))
            shift = _shift(entry)
    return rows


def _shift(task: Task) -> str:
    return task.period.label if task.period else str(task.step.block)


def _cells(task: Task) -> list[Cell]:
    step, order = task.step, task.step.order
    makes = not task.is_setup
    return [
        _shift(task),
        task.start,
        task.end,
        _("Make") if makes else _("Changeover"),
        order.product,
        order.name,
        task.quantity if makes else None,
        kind_of(step) if makes else None,
        order.customer if makes else None,
        _note(task),
        None,
        None,
    ]


def _note(task: Task) -> str:
    step, notes = task.step, []
    if task.period and task.period.overtime:
        notes.append(_("overtime"))
    if not task.is_setup and task.quantity != task.step_quantity:
        notes.append(_("part of {quantity}", quantity=full_number(task.step_quantity)))
    if task.continues:
        notes.append(_("continues"))
    if not task.is_setup and step.late_hours:
        notes.append(phrases.how_late(step.end, step.order.due))
    if not task.is_setup and step.order.latest_end is not None:
        notes.append(_("promised by {when}", when=phrases.when(step.order.latest_end, ending=True)))
    return "; ".join(notes)
