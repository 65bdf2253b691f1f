"""From records to a checked book, in the sequence in which they depend on each other."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from statistics import StatisticsError, correlation
from typing import Any

from ....errors import InputError
from ....language import N_, _, listing, short_number
from ....model.book import MOST_ORDERS, MOST_STEPS, OrderBook
from ....model.calendar import HOUR, Calendar
from ....model.changeovers import ANY
from ....model.costing import Costing
from ....model.faults import MissingRate
from ....model.one_line import only_line
from ....model.plant import MOST_LINES, Line
from ....model.setups import MissingChangeover
from ...grid import too_large
from ...schema import BY_LINE, CALENDARS
from ..applying.records import Records
from ..cells.context import Context
from ..cells.profiles import is_bare_number
from ..cells.units import Unit
from ..findings import Doubt, Findings
from ..options import ReadOptions
from .blame import Origins, check_frozen, cost_or_blame
from .calendars import Calendars
from .changeovers import Changeovers
from .demand import Demand
from .lines import SHARED, LineNames
from .names import PRODUCT_FIELDS, NameColumn, Names, doubt_slips, name_columns
from .plant import PlantFacts
from .routes import Routes, Tools
from .settings import Settings, typed_moment

_NO_CALENDAR = N_("The due times are numbers of hours, so Start, Shifts, Downtime, Overtime and Holidays are not used.")
_DEMAND = ("order_steps", "orders", "forecast", "placements", "work_in_progress")


class BookBuilder:
    """`uncosted` is the book, where all that keeps it from being costed is missing rates or changeovers."""

    def __init__(self, sources: Sequence[Records], options: ReadOptions, context: Context, findings: Findings) -> None:
        self._sources, self._options, self._context, self._findings = sources, options, context, findings
        self._named = {"product": name_columns(sources, *PRODUCT_FIELDS), "tool": name_columns(sources, "tool")}
        self._products, self._tools = (
            Names([each.places for each in kind], options.names) for kind in self._named.values()
        )
        self.lines = LineNames(sources, options.line, options.names, findings)
        self.settings = Settings(self._of("settings"))
        self.uncosted: OrderBook | None = None

    def _of(self, *roles: str) -> list[Records]:
        return [source for role in roles for source in self._sources if source.role == role]

    def costing(self) -> Costing | None:
        """Every table is read, so that all its faults are named, but only a whole book is costed."""
        findings, settings, orders = self._findings, self.settings, self._of("orders")
        is_whole = not findings.problems
        most = MOST_STEPS if any("step" in source.columns for source in orders) else MOST_ORDERS
        if sum(len(source.rows) for source in orders) > 2 * most:  # some may turn out to be finished
            findings.problem(too_large(orders[0].table.label).problems[0])
            return None
        self._context.zone = settings["time_zone"] or ""
        calendars = Calendars([source for source in self._sources if source.role in CALENDARS], self.lines)
        shared = Calendar(holidays=settings["holidays"] or "", time_zone=self._context.zone, **calendars.of(SHARED))
        demand = Demand(self._start(shared, calendars), self._products, self._tools, self.lines)
        for source in self._of(*_DEMAND):
            demand.add(source)
        book, origins = self._book(demand, shared, calendars)
        book = check_frozen(self._with_known_current_products(book), demand)
        self._warn(book, demand)
        if not is_whole or (findings.problems and (not book.orders or findings.has_questions)):
            return None
        try:
            book = self._planned_part(book)
        except InputError as error:
            findings.problem(error.problems[0])
            return None
        costing = cost_or_blame(book, origins, findings, skips=self._options.skip_bad_rows)
        if costing and not findings.problems:
            return replace(costing, book=replace(costing.book, warnings=findings.warnings))
        if all(isinstance(problem, MissingRate | MissingChangeover) for problem in findings.problems):
            self.uncosted = replace(book, warnings=findings.warnings)
        return None

    def _book(self, demand: Demand, shared: Calendar, calendars: Calendars) -> tuple[OrderBook, Origins]:
        settings, changeovers = self.settings, Changeovers(self._products, self.lines)
        facts = PlantFacts(self._products, self._tools, self.lines, changeovers)
        by_turn = sorted(self._of("products"), key=lambda source: source.table.role in BY_LINE)
        for source in sorted(by_turn + self._of("lines", "stock", "changeovers"), key=lambda source: source.is_kept):
            facts.add(source, list(demand.first_cell))
        for line, hours in calendars.first_free(is_dated=demand.start is not None):
            facts.keep_busy(line, hours)
        lines = tuple(
            replace(facts.line(name), **changeovers.tables(name), **calendars.of(name)) for name in self.lines.names
        )
        routes = Routes(self._of("routes"), self._products, self._tools, self.lines)
        tools = Tools(self._of("tools"), self._tools, self.lines)
        columns = {name for source in self._of("orders") for name in source.columns}
        columns |= {"open_quantity" for source in self._of("orders") if source.table.mapping.open_quantity}
        picked = (routes.picked(order, demand.records[order.name][0], facts.family) for order in demand.orders)
        book = OrderBook(
            orders=tuple(picked if "route" in columns else demand.orders),
            products=facts.products(),
            forecasts=tuple(demand.forecasts),
            calendar=shared,
            start=demand.start,
            current_product=self._products(settings["current_product"] or ""),
            lines=(facts.line(SHARED),) if not lines and facts.has_unnamed_line() else lines,
            stock=facts.stock(),
            placements=tuple(demand.placements),
            order_columns=frozenset(columns),
            routes=routes.steps,
            begun=tuple(demand.begun),
            tools=tools.owned,
            left_out=tuple(demand.left_out),
            may_be_empty=self._options.may_be_empty,
            **settings.of_the_book(),
            **changeovers.tables(SHARED),
        )
        return tools.fitted(book), Origins(demand, routes, facts)

    def _with_known_current_products(self, book: OrderBook) -> OrderBook:
        """A line that is set up for something unknown, such as CLEAN, needs no first changeover."""
        owners: list[OrderBook | Line] = [book, *book.lines]
        ruled = {name for owner in owners for table in (owner.setup_times, owner.setup_costs) for name in table.names}
        known = ruled | {entry.name for entry in book.products} | {order.product for order in book.orders} | {""}
        unknown = {owner.current_product for owner in owners} - known if ruled and ANY not in ruled else set()
        unknown = {name for name in unknown if not self._products.is_answered(name)}
        places = {self._products(text): place for each in self._named["product"] for text, place in each.places.items()}
        for name in sorted(unknown):
            cause = _("No changeover is given from “{name}”, so the first one is free. It may be a product.", name=name)
            self._findings.doubt(Doubt(cause, *places.get(name, (_("Settings"), "")), "names", name, ("", name)))
        lines = tuple(
            replace(line, current_product="") if line.current_product in unknown else line for line in book.lines
        )
        return replace(
            book, lines=lines, current_product="" if book.current_product in unknown else book.current_product
        )

    def _warn(self, book: OrderBook, demand: Demand) -> None:
        findings, stocked = self._findings, dict.fromkeys(entry.product for entry in book.stock)
        if any(column.saw_unplaced_zone for source in self._sources for column in source.columns.values()):
            findings.warn(_("Some times carry a UTC offset, but no Time zone is set, so they are taken as written."))
        if stocked and demand.first_cell.keys().isdisjoint(stocked):
            findings.warn(
                _("No order or forecast is for a product in stock: {products}.", products=listing(stocked, 5))
            )
        for source in (
            source for source in self._of("routes", "orders", "order_steps") if not source.table.grid.canonical
        ):
            if len(source.written("step").keys() - {""}) > 1:
                note = _("“{header}” is read, so an order is made in several steps, one after the other.")
                findings.warn(note.format(header=source.header("step")), source.table.label)
        if demand.listed_steps:
            orders = listing(rows[0]["order"] or "-" for rows in demand.listed_steps.values())
            findings.warn(_("These orders are not planned, so their steps are not used: {orders}.", orders=orders))
        families = {entry.family for entry in book.products if entry.name in demand.first_cell}
        needed = {*demand.first_cell, *families, *(step.family for step in book.routes)}
        for (kind, columns), names in zip(self._named.items(), (self._products, self._tools), strict=True):
            spelt = [NameColumn(each.source, {names(text): at for text, at in each.places.items()}) for each in columns]
            in_use = needed if kind == "product" else {name for column in spelt for name in column.places}
            doubt_slips(kind, spelt, in_use, names, findings)
        self.lines.doubt_slips()
        for source in self._of("orders")[:1]:
            _doubt_time_per_piece(source, book)

    def _planned_part(self, book: OrderBook) -> OrderBook:
        if not (line := self.lines.wanted):
            return book
        if len(book.lines) > MOST_LINES:
            book = replace(book, lines=tuple(entry for entry in book.lines if entry.name == line))
        part = only_line(book, line)
        if left_out := self.lines.left_out + len(book.orders) - len(part.orders):
            note = _("Line {line} is planned. {count} orders of other lines are left out.", line=line, count=left_out)
            self._findings.warn(note, next((source.table.label for source in self._of("orders")), ""))
        if left_out and (book.stock or any(not entry.line for entry in part.forecasts)):
            self._findings.warn(_("Stock, and forecasts with no Line, are set against this line's orders alone."))
        return part

    def _start(self, shared: Calendar, calendars: Calendars) -> datetime | None:
        """None in a book of plain hours. In a dated one, the calendar now gives the length of a day."""
        planned, context = [self.lines.wanted] if self.lines.wanted else self.lines.names, self._context
        own = [Line(**calendars.of(name)).calendar(shared) for name in planned] or [shared]
        has_start = bool(self._options.start or "start" in self.settings.given)
        if not self._decide_dated(has_start):
            if has_start or any(calendar.has_pauses or calendar.overtime for calendar in own):
                self._findings.warn(_(_NO_CALENDAR))
            return None
        start: datetime | None = None if self._options.start else self.settings["start"]
        if self._options.start:
            try:
                start = typed_moment(self._options.start, self._options, _("Start"), zone=context.zone)
            except InputError as error:
                self._findings.problem(error.problems[0])
        longest, start = max(own, key=lambda calendar: calendar.weekly_hours), start or shared.next_full_hour()
        context.day_hours, context.week_hours, context.today = longest.day_hours, longest.weekly_hours, start.date()
        return start

    def _decide_dated(self, has_start: bool) -> bool:
        sources = self._of("orders", "forecast")
        dues = [source.columns["due"] for source in sources]
        written, serials, others = map(sum, zip((0, 0, 0), *(due.count_dates() for due in dues), strict=True))
        dated = written + serials >= others if written else serials > 4 * others or (has_start and not others)
        if any(source.table.grid.canonical and not source.table.grid.canonical.dated for source in sources):
            dated = written > serials + others
        elif dated and serials and not written:
            # Hours this far off are believable only in a book with that much work in it.
            times = (
                source.columns["processing_time"].cells for source in sources if "processing_time" in source.columns
            )
            dated = (
                has_start or sum(cell for cells in times for cell in cells if isinstance(cell, int | float)) < 20_000
            )
            if dated:
                note = _("The numbers under Due are read as Excel dates. Head the column “Due (h)” if they are hours.")
            else:
                note = _(
                    "The numbers under Due are read as hours. Format them as dates, or give a Start, if they are dates."
                )
            self._findings.warn(note)
        for column in (column for source in self._of(*_DEMAND, "lines") for column in source.columns.values()):
            column.dated = dated
        for source, due in zip(sources, dues, strict=True):
            # In the wrong locale, Excel swaps day and month in the dates it converts, and leaves the rest as text.
            stored = [cell for cell in due.cells if isinstance(cell, date)]
            if stored and all(cell.day <= 12 for cell in stored) and (due.evidence["dmy"] or due.evidence["mdy"]):
                note = _(
                    "Due mixes real dates with dates written as text. Check that Excel has not swapped day and month "
                    "in the real ones."
                )
                self._findings.warn(note, source.table.label)
        return dated


def _doubt_time_per_piece(source: Records, book: OrderBook) -> None:
    """Times that do not grow with the quantity, and that fill next to none of the time, may be for each piece."""
    column, orders = source.columns.get("processing_time"), [order for order in book.orders if order.hours]
    if not column or column.unit != Unit() or "base_quantity" in source.columns or "time_unit" in source.columns:
        return
    hours, quantities = [order.hours or 0.0 for order in orders], [order.quantity for order in orders]
    try:
        grows = correlation(hours, quantities) > 0.2
    except (StatisticsError, OverflowError):
        return
    last: Any = max(order.due for order in orders)
    room = ((last - book.start) / HOUR if book.start else last) * len(book.all_lines)
    per_piece = sum(map(float.__mul__, hours, quantities))
    if (
        not grows
        and sum(hours) < 0.01 * room
        and 0.1 * room < per_piece < room
        and any(map(is_bare_number, column.cells))
    ):
        cause = _(
            "“{header}” is read as each order's whole time, {whole} h in all. For each piece it is {per_piece} h."
        )
        values = {"whole": short_number(sum(hours)), "per_piece": short_number(per_piece)}
        source.units["processing_time"].doubt(
            cause.format(header=source.header("processing_time"), **values), "h", "h per unit"
        )
