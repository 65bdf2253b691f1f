"""From tables that are understood to a checked book, in the sequence in which they depend on each other."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

from ....errors import InputError
from ....language import N_, _, listing
from ....model.book import MOST_ORDERS, OrderBook
from ....model.calendar import Calendar
from ....model.costing import Costing
from ....model.faults import MissingRate
from ....model.one_line import only_line
from ....model.plant import MOST_LINES, Line
from ....model.setups import MissingChangeover
from ...grid import too_large
from ...schema import BY_DATE, BY_LINE, CALENDARS, CROSSES, ROLES, SQUARES
from ..cells.context import Context
from ..cells.words import Names
from ..findings import Findings
from .blame import check_frozen, cost_or_blame
from .calendars import Calendars
from .crosses import Cross
from .demand import Demand, dates_of
from .lines import SHARED, LineNames
from .plant import PlantFacts
from .records import Records
from .routes import Routes, read_tools
from .settings import Settings
from .setups import Changeovers
from .source import typed_moment

_NO_CALENDAR = N_("The due times are numbers of hours, so Start, Shifts, Downtime, Overtime and Holidays are not used.")


class Assembly:
    def __init__(
        self, sources: Sequence[Records | Cross], lines: LineNames, context: Context, findings: Findings
    ) -> None:
        self.sources, self.lines, self.context, self.findings = sources, lines, context, findings
        self._names, self._tools = Names(), Names()
        self.settings: frozenset[str] = frozenset()
        self.uncosted: OrderBook | None = None
        for cross in self.crosses(*CROSSES):
            cross.settle_unit()
        self._dates = {source: dates_of(source) for source in self.crosses(*BY_DATE)}

    def of(self, *roles: str) -> list[Records]:
        return [source for source in self.sources if isinstance(source, Records) and source.table.role in roles]

    def crosses(self, *roles: str) -> list[Cross]:
        return [source for source in self.sources if isinstance(source, Cross) and source.table.role in roles]

    def costing(self) -> Costing | None:
        """Every table is read, so that all its faults are named, but only a whole book is costed."""
        findings = self.findings
        is_whole = not findings.problems
        if sum(len(source.rows) for source in self.of("orders")) > 2 * MOST_ORDERS:  # some may turn out to be finished
            findings.problem(too_large(self.of("orders")[0].table.label).problems[0])
            return None
        settings = Settings(self.of("settings"))
        self.settings = settings.given
        self.context.zone = settings["time_zone"] or ""
        calendars = Calendars(self.of(*CALENDARS), self.lines)
        shared = Calendar(holidays=settings["holidays"] or "", time_zone=self.context.zone, **calendars.of(SHARED))
        demand = self._demand(self._start(settings, shared, calendars))
        book = check_frozen(self._book(demand, settings, shared, calendars), demand)
        if not is_whole or (findings.problems and (not book.orders or findings.has_questions)):
            return None
        costing = cost_or_blame(self._planned_part(book), demand, skips=self.context.options.skip_bad_rows)
        if costing is None or findings.problems:
            if all(isinstance(problem, MissingRate | MissingChangeover) for problem in findings.problems):
                self.uncosted = replace(self._planned_part(book), warnings=findings.warnings)
            return None
        return replace(costing, book=replace(costing.book, warnings=findings.warnings))

    def _demand(self, start: datetime | None) -> Demand:
        demand = Demand(start, self._names, self._tools, self.lines, self.findings)
        for source in self.of("orders"):
            demand.add_orders(source)
        for cross, dates in self._dates.items():
            demand.add_table(cross, dates)
        for source in self.of("forecast"):
            demand.add_forecasts(source)
        for source in self.of("placements"):
            demand.add_placements(source)
        for source in self.of("work_in_progress"):
            demand.add_begun(source)
        return demand

    def _plant(self, ordered: list[str]) -> tuple[PlantFacts, Changeovers]:
        changeovers = Changeovers(self._names, self.lines)
        facts = PlantFacts(self._names, self._tools, self.lines, changeovers)
        for is_kept in (False, True):
            sources = [source for source in self.sources if source.is_kept == is_kept]
            for role in ("products", *BY_LINE, "lines", "stock"):
                for source in (source for source in sources if source.table.role == role):
                    facts.add(source, ordered)
            for source in sources:
                if source.table.role in (*SQUARES, "changeovers"):
                    changeovers.add(source)
        return facts, changeovers

    def _book(self, demand: Demand, settings: Settings, shared: Calendar, calendars: Calendars) -> OrderBook:
        facts, changeovers = self._plant(list(demand.first_cell))
        lines = tuple(
            replace(facts.line(name), **changeovers.tables(name), **calendars.of(name)) for name in self.lines.names
        )
        if any(column.saw_unplaced_zone for source in self.of(*ROLES) for column in source.columns.values()):
            self.findings.warn(
                _("Some times carry a UTC offset, but no Time zone is set, so they are taken as written.")
            )
        if facts.stock() and demand.first_cell.keys().isdisjoint(entry.product for entry in facts.stock()):
            names = listing(dict.fromkeys(entry.product for entry in facts.stock()), 5)
            self.findings.warn(_("No order or forecast is for a product in stock: {products}.", products=names))
        for source in self.of("routes", "orders"):
            if "step" in source.columns and any(source.columns["step"].cells) and not source.is_kept:
                note = _(
                    "“{header}” is read, so an order is made in several steps, one after the other.",
                    header=source.header("step"),
                )
                self.findings.warn(note, source.table.label)
        crews = settings["crews"]
        return OrderBook(
            routes=Routes(self.of("routes"), self._names, self._tools, self.lines).steps,
            begun=tuple(demand.begun),
            tools=read_tools(self.of("tools"), self._tools),
            crews=crews and int(crews),
            operators=settings["operators"],
            lateness=settings["lateness"] or "hours",
            timing=settings["timing"] or "just-in-time",
            days_ahead=settings["days_ahead"],
            orders=tuple(demand.orders),
            products=facts.products(),
            forecasts=tuple(demand.forecasts),
            calendar=shared,
            start=demand.start,
            current_product=self._names(settings["current_product"] or ""),
            currency=settings["currency"] or "",
            tardiness_ratio=settings["tardiness_ratio"],
            setup_ratio=settings["setup_ratio"],
            lines=(facts.line(SHARED),) if not lines and facts.has_unnamed_line() else lines,
            stock=facts.stock(),
            placements=tuple(demand.placements),
            safety_time=settings["safety_time"] or 0.0,
            variation=settings["variation"],
            goal=settings["goal"] or "cost",
            order_columns=self._order_columns(),
            **changeovers.tables(SHARED),
        )

    def _order_columns(self) -> frozenset[str]:
        columns = {name for source in self.of("orders") for name in source.columns}
        if any(source.table.line for source in self.of("orders")):
            columns.add("line")
        if any(source.table.has_open_quantity for source in self.of("orders")):
            columns.add("open_quantity")
        return frozenset(columns | ({"product", "quantity", "due"} if self.crosses("demand") else set()))

    def _planned_part(self, book: OrderBook) -> OrderBook:
        if not (line := self.lines.wanted):
            return book
        if len(book.lines) > MOST_LINES:
            book = replace(book, lines=tuple(entry for entry in book.lines if entry.name == line))
        part = only_line(book, line)
        if left_out := self.lines.left_out + len(book.orders) - len(part.orders):
            note = _("Line {line} is planned. {count} orders of other lines are left out.", line=line, count=left_out)
            self.findings.warn(note, next((source.table.label for source in self.of("orders")), ""))
        if left_out and (book.stock or any(not entry.line for entry in part.forecasts)):
            self.findings.warn(_("Stock, and forecasts with no Line, are set against this line's orders alone."))
        return part

    def _start(self, settings: Settings, shared: Calendar, calendars: Calendars) -> datetime | None:
        """None in a book of plain hours. In a dated one, the calendar now gives the length of a day."""
        planned = [self.lines.wanted] if self.lines.wanted else self.lines.names
        own = [Line(**calendars.of(name)).calendar(shared) for name in planned] or [shared]
        has_start = bool(self.context.options.start or "start" in settings.given)
        if not self._decide_dated(has_start):
            if has_start or any(calendar.has_pauses or calendar.overtime for calendar in own):
                self.findings.warn(_(_NO_CALENDAR))
            return None
        longest = max(own, key=lambda calendar: calendar.weekly_hours)
        start = (self._told_start() if self.context.options.start else settings["start"]) or shared.next_full_hour()
        self.context.day_hours, self.context.week_hours = longest.day_hours, longest.weekly_hours
        self.context.today = start.date()
        return start

    def _decide_dated(self, has_start: bool) -> bool:
        sources = self.of("orders", "forecast")
        dues = [*(source.columns["due"] for source in sources), *self._dates.values()]
        written, serials, others = map(sum, zip((0, 0, 0), *(due.count_dates() for due in dues), strict=True))
        dated = written + serials >= others if written else serials > 4 * others or (has_start and not others)
        if dated and serials and not written:
            # Hours this far off are believable only in a book with that much work in it.
            work = sum(
                cell
                for source in sources
                if "processing_time" in source.columns
                for cell in source.columns["processing_time"].cells
                if isinstance(cell, int | float)
            )
            dated = has_start or work < 20_000
            self.findings.warn(
                _("The numbers under Due are read as Excel dates. Head the column “Due (h)” if they are hours.")
                if dated
                else _(
                    "The numbers under Due are read as hours. Format them as dates, or give a Start, if they are dates."
                )
            )
        others_dated = self.of("orders", "forecast", "lines", "placements", "work_in_progress")
        for column in (*dues, *(column for source in others_dated for column in source.columns.values())):
            column.dated = dated
        for source in sources:
            self._warn_of_swapped_dates(source)
        return dated

    def _warn_of_swapped_dates(self, source: Records) -> None:
        """In the wrong locale, Excel swaps day and month in the dates it converts, and leaves the rest as text."""
        column = source.columns["due"]
        stored = [cell for cell in column.cells if isinstance(cell, date)]
        if stored and all(cell.day <= 12 for cell in stored) and (column.evidence["dmy"] or column.evidence["mdy"]):
            self.findings.warn(
                _(
                    "Due mixes real dates with dates written as text. Check that Excel has not swapped day and month "
                    "in the real ones."
                ),
                source.table.label,
            )

    def _told_start(self) -> datetime | None:
        try:
            return typed_moment(self.context.options.start, self.context.options, _("Start"), zone=self.context.zone)
        except InputError as error:
            self.findings.problem(error.problems[0])
            return None
