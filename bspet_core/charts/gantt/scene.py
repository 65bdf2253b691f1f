"""Everything that the Gantt chart of one plan shows."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...colours import product_colours, text_on
from ...language import _, short_number
from ...model.calendar import Calendar
from ...model.demand import nearest_units, shown_cover
from ...model.plan import Plan
from ...model.schedule import Schedule
from .bars import Bar, Bars
from .calendars import DayLoad, Named, WorkingTime
from .resources import ResourceRow, by_name, resource_rows
from .stages import free_lines, stages_of
from .timeline import DAY_HOURS, WEEK_HOURS, Span, Timeline, gaps

ROOM_AFTER = 2 * WEEK_HOURS  # past the last order, so that one can be moved there
MOST_SORTED = 30  # products whose rows stay put from plan to plan; more are easier to follow in running order
MOST_OPENED = 12  # products up to which the only line opens into its rows
MOST_AT_A_GLANCE = 60  # orders a line up to which a numeric book, whose hours may mean anything, opens whole


@dataclass(frozen=True)
class Lane:
    """One line. `products` are its rows when it is opened, and `notes` its figures in brief.

    `number` is its place in the book. `stage` is the heading above it, which only the first line of a stage has.
    """

    name: str
    number: int
    stage: str
    notes: list[str]
    products: list[str]
    bars: list[Bar]
    pauses: list[Span]
    stops: list[Named]
    overtime: list[Named]
    load: list[DayLoad]


@dataclass(frozen=True)
class Unplanned:
    """An order, or part of one, that need not be made. `kind` is `stock` or `made`, and `share` says how much."""

    name: str
    product: str
    customer: str
    note: str
    kind: str
    share: str


@dataclass(frozen=True)
class Scene:
    """Times are places on the `Timeline`, whose `origin` is None in a numeric book.

    The axis ends at `reach`, `whole` holds all the work, and the chart opens on `opening`. `folds` are the stretches
    in which no line has a shift. `colours` gives each product's fill, and that of the text on it. `lanes` go stage
    by stage, and `line_sets` and `opened_line` index them.
    """

    origin: str | None
    years: bool
    reach: float
    whole: Span
    opening: Span
    opened_line: int | None
    folds: list[Span]
    lanes: list[Lane]
    line_sets: list[tuple[int, ...]]
    resources: list[ResourceRow]
    colours: dict[str, tuple[str, str]]
    unplanned: list[Unplanned]

    def to_json(self) -> str:
        return json.dumps(self, default=vars, separators=(",", ":"))


def scene_of(plan: Plan, beside: Sequence[Plan] = ()) -> Scene:
    """The plans `beside` it get the same time scale, if they start when it does."""
    timeline, costing, allowed = Timeline(plan.book), plan.costing, free_lines(plan.costing)
    headings = {
        number: "" if place else stage.name
        for stage in stages_of(costing, allowed)
        for place, number in enumerate(stage.lines)
    }
    bars = Bars(plan, allowed[list(headings)])
    whole = _whole(timeline, [plan, *(other for other in beside if other.book.start == plan.book.start)])
    reach = DAY_HOURS * ((whole[1] + ROOM_AFTER) // DAY_HOURS)
    times: dict[Calendar, WorkingTime] = {}
    for line in costing.lines:
        if line.calendar not in times:
            times[line.calendar] = WorkingTime(line, timeline, reach)
    lanes = [
        _lane(plan.schedules[number], heading, bars, times[costing.lines[number].calendar])
        for number, heading in headings.items()
    ]
    colours = product_colours(plan.book)
    return Scene(
        origin=timeline.origin.isoformat() if timeline.origin else None,
        years=bars.years,
        reach=reach,
        whole=whole,
        opening=_opening(plan, timeline, whole),
        opened_line=0 if len(lanes) == 1 and 1 < len(lanes[0].products) <= MOST_OPENED else None,
        folds=gaps((span for time in times.values() for span in time.rostered), 0.0, reach),
        lanes=lanes,
        line_sets=list(bars.line_sets),
        resources=resource_rows(plan, timeline),
        colours={name: (colour, text_on(colour)) for name, colour in colours.items()},
        unplanned=list(_unplanned(plan)),
    )


def _work(timeline: Timeline, plans: Sequence[Plan]) -> Span:
    lines = [schedule.steps for plan in plans for schedule in plan.schedules if schedule.steps]
    if not lines:
        return timeline.start, timeline.start + WEEK_HOURS
    return timeline.span(min(steps[0].setup_start for steps in lines), max(steps[-1].end for steps in lines))


def _whole(timeline: Timeline, plans: Sequence[Plan]) -> Span:
    """With the idle time before the first order, unless that dwarfs all."""
    since, until = _work(timeline, plans)
    if since - timeline.start < until - since:
        since = timeline.start
    return since, until if until > since else since + 1


def _opening(plan: Plan, timeline: Timeline, whole: Span) -> Span:
    """The first week with work in it."""
    is_small = max(len(schedule.sequence) for schedule in plan.schedules) <= MOST_AT_A_GLANCE
    if whole[1] - whole[0] <= WEEK_HOURS or (is_small and not plan.book.dated):
        return whole
    first_work = _work(timeline, [plan])[0]
    since = 0.0 if first_work < WEEK_HOURS / 2 else DAY_HOURS * (first_work // DAY_HOURS)
    return since, since + WEEK_HOURS


def _lane(schedule: Schedule, stage: str, bars: Bars, time: WorkingTime) -> Lane:
    timeline, available_from = time.timeline, schedule.line.facts.available_from
    free_from = timeline.start if available_from is None else max(timeline.start, timeline.x(available_from))
    taken = [Named(timeline.start, free_from, _("Not available"))] if free_from > timeline.start else []
    own = list(bars.of(schedule, time))
    return Lane(
        name=schedule.line.name or _("Line"),
        number=schedule.number,
        stage=stage,
        notes=_notes(schedule),
        products=_rows(schedule),
        bars=own,
        pauses=time.pauses,
        stops=taken + time.stops,
        overtime=time.overtime,
        load=time.load([piece for bar in own for piece in bar.setup + bar.pieces], free_from),
    )


def _notes(schedule: Schedule) -> list[str]:
    if not schedule.tasks:
        return [_("No orders")]
    figures = schedule.figures
    late = [_("Late: {count}", count=figures.late_orders)] if figures.late_orders else []
    return [_("Utilisation {share}%", share=round(100 * figures.utilisation)), *late]


def _rows(schedule: Schedule) -> list[str]:
    products = list(dict.fromkeys(task.product for task in schedule.tasks))
    if len(products) <= MOST_SORTED:
        products.sort(key=by_name)
    return products


def _unplanned(plan: Plan) -> Iterator[Unplanned]:
    for order, quantity in plan.costing.from_stock:
        share = _(
            "{part} of {all} from stock",
            part=short_number(shown_cover(order, quantity)[1]),
            all=short_number(order.quantity),
        )
        yield Unplanned(order.name, order.product, order.customer, order.note, "stock", share)
    for order in plan.book.orders:
        if order.made:
            share = _(
                "{part} of {all} made",
                part=short_number(nearest_units(order, order.made)),
                all=short_number(order.quantity),
            )
            yield Unplanned(order.name, order.product, order.customer, order.note, "made", share)
