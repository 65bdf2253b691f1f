"""A day's page in words: its heading, warnings, rows and key, the same in Excel and in the browser."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any, NamedTuple

from ... import phrases
from ...language import N_, _, full_number
from ...model.plan import Plan
from ...model.schedule import Step
from ..grid import Cell
from .day_pages import DayPage, Piece, Stop
from .plan_sheets import kind_of
from .step_facts import Whereabouts, tools_on
from .summary_sheet import OUT_OF_DATE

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
WIDE_NOTE = 46  # characters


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


def widths(plan: Plan) -> list[int]:
    """In characters. Routes and the planner's own notes need a wider Note."""
    says_more = any(task.step or task.order.note for task in plan.costing.tasks)
    return list((COLUMNS | {"Note": WIDE_NOTE} if says_more else COLUMNS).values())


def run_pages(plan: Plan, pages: list[DayPage], *, out_of_date: bool = False) -> list[RunPage]:
    breaches = defaultdict(list)
    for breach in plan.broken:
        for name in (breach.order, *breach.others):
            breaches[name].append(breach)
    worded, notes = [], _Notes(plan)
    for page in pages:
        here = list(dict.fromkeys(breach for piece in page.pieces for breach in breaches.get(piece.step.name, ())))
        warnings = [
            _("Rule broken: {text}", text=phrases.broken_rule(plan, breach)) for breach in here[:MOST_RULES_ON_A_PAGE]
        ]
        if others := len(plan.broken) - len(warnings):
            warnings.append(_("Rules broken elsewhere in this plan: {count}. Ask the planner.", count=others))
        if out_of_date:
            warnings.insert(0, _(OUT_OF_DATE))
        day = phrases.day(page.day, year=True) if page.day else _("Hours from the start")
        worded.append(RunPage(" · ".join(filter(None, (page.line, day))), warnings, _rows(page, notes)))
    return worded


def _rows(page: DayPage, notes: "_Notes") -> list[Row]:
    rows: list[Row] = []
    entries: list[Any] = [*page.pieces, *page.stops]
    shift = _shift(page.pieces[0]) if page.pieces else ""
    for entry in sorted(entries, key=lambda entry: entry.start) if page.stops else entries:
        if isinstance(entry, Stop):
            cells: list[Cell] = [
                None,
                entry.start,
                entry.end,
                _("Downtime"),
                *[None] * 5,
                _stop_note(entry),
                None,
                None,
            ]
            rows.append(Row(cells, "stop", opens_shift=False))
        else:
            shade = "setup" if entry.is_setup else "late" if entry.step.late_hours else ""
            rows.append(Row(_cells(entry, notes.of(entry)), shade, opens_shift=_shift(entry) != shift))
            shift = _shift(entry)
    return rows


def _stop_note(stop: Stop) -> str:
    until = _("stopped until {when}", when=phrases.when(stop.until, ending=True)) if stop.until > stop.end else ""
    return "; ".join(filter(None, (stop.reason, until)))


def _shift(piece: Piece) -> str:
    return piece.period.label if piece.period else str(piece.step.block)


def _cells(piece: Piece, note: str) -> list[Cell]:
    task, makes = piece.step.task, not piece.is_setup
    return [
        _shift(piece),
        piece.start,
        piece.end,
        _("Make") if makes else _("Changeover"),
        task.product,
        task.batch.name,
        piece.quantity if makes else None,
        kind_of(piece.step) if makes else None,
        task.order.customer if makes else None,
        note,
        None,
        None,
    ]


class _Notes:
    """The Note column: the planner's own note, the job's place on its route, and remarks, on a line each."""

    def __init__(self, plan: Plan) -> None:
        self._whereabouts, self._unit = Whereabouts(plan), plan.book.lateness
        self._tools = dict(zip(plan.names, (tool for line in plan.schedules for tool in tools_on(line)), strict=True))

    def of(self, piece: Piece) -> str:
        step = piece.step
        lines = [] if piece.is_setup else [step.task.order.note, self._route(step)]
        return "\n".join(filter(None, [*lines, "; ".join(self._remarks(piece))]))

    def _route(self, step: Step) -> str:
        if not step.task.step:
            return ""
        ways = (self._whereabouts.before(step), self._whereabouts.after(step))
        return f"{step.task.step}: {'; '.join(filter(None, ways))}"

    def _remarks(self, piece: Piece) -> Iterator[str]:
        step, makes = piece.step, not piece.is_setup
        if tool := self._tools[step.name]:
            yield _("tool {name}", name=tool)
        if piece.period and piece.period.overtime:
            yield _("overtime")
        if makes and piece.quantity != piece.step_quantity:
            yield _("part of {quantity}", quantity=full_number(piece.step_quantity))
        for moment in dict.fromkeys(moment for moment in (piece.start, piece.end) if getattr(moment, "fold", 0)):
            yield _("the second {time}, after the clocks go back", time=f"{moment:%H:%M}")
        if piece.continues:
            yield _("continues")
        if makes and step.late_hours:
            yield phrases.how_late(step.end, step.task.due, self._unit)
        if makes and (promise := step.task.order.latest_end) is not None:
            yield _("promised by {when}", when=phrases.when(promise, ending=True))
