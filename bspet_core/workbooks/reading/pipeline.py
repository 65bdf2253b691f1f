"""The reading of a set of grids, from finding the tables to the checked book."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, datetime

from openpyxl.utils.cell import coordinate_to_tuple

from ...errors import InputError, Problem
from ...language import _
from ...model.book import MOST_ORDERS, OrderBook
from ...model.calendar import Calendar
from ...model.costing import Costing, cost_book
from ...model.routes import MissingRate
from ..grid import Grid, cell_at, too_large
from ..schema import Kind
from .columns import match_columns
from .demand import Demand
from .lines import keep_one_line
from .options import Findings, ReadOptions
from .plant import read_downtime, read_products, read_setting, read_shifts, setting_records
from .records import Record, Records, ask_convention
from .report import TableReport, report_table
from .setups import Square, read_setups
from .tables import SQUARES, find_tables
from .values import Column, Context, Undecided, Unreadable
from .vocabulary import REPORT_NAMES, match_header
from .words import Names, as_text, header_key


@dataclass(frozen=True)
class Reading:
    """How the grids were read. `costing` is None while there are problems."""

    sheets: tuple[str, ...]
    tables: tuple[TableReport, ...]
    lines: tuple[str, ...]
    problems: tuple[Problem, ...]
    warnings: tuple[str, ...]
    costing: Costing | None
    sequence: tuple[str, ...]  # the running order, if the grids are an exported plan

    def book(self) -> OrderBook:
        if self.costing is None:
            raise InputError(self.problems)
        return self.costing.book


def read_grids(grids: list[Grid], options: ReadOptions) -> Reading:
    grids = _labelled_and_fixed(grids, options)
    findings, context = Findings(), Context(options)
    tables = find_tables(grids, options, findings)
    if not any(table.role in ("orders", "forecast") for table in tables):
        findings.problem(Problem(_("No orders were found. A sheet needs a header row with at least a Due column.")))
    complete = match_columns(tables, options, findings)
    sources = [(Square if table.role in SQUARES else Records)(table, context, findings) for table in complete]
    lines = keep_one_line([source for source in sources if isinstance(source, Records)], options.line, findings)
    costing = _Assembly(sources, context, findings).costing(len(lines) > 1, is_whole=not findings.problems)
    by_grid = {source.table.grid.label: source for source in sources}
    return Reading(
        sheets=tuple(grid.label for grid in grids if grid.rows and not grid.fallback),
        tables=tuple(report_table(table, by_grid.get(table.grid.label)) for table in tables if not table.grid.fallback),
        lines=tuple(lines),
        problems=findings.problems,
        warnings=findings.warnings + (costing.warnings if costing else ()),
        costing=costing,
        sequence=exported_sequence(grids),
    )


def _labelled_and_fixed(grids: list[Grid], options: ReadOptions) -> list[Grid]:
    """Copies that have their labels and the planner's corrections, with kept plant data last."""
    names, labels, ready = Counter(grid.name for grid in grids if not grid.fallback), Counter[str](), []
    for grid in sorted(grids, key=lambda grid: grid.fallback):
        label = f"[{grid.file}]{grid.name}" if grid.fallback or (names[grid.name] > 1 and grid.file) else grid.name
        labels[label] += 1
        copy = replace(grid, label=label if labels[label] == 1 else f"{label} {labels[label]}", rows=dict(grid.rows))
        for (sheet, cell), text in options.fixes.items():
            number, column = coordinate_to_tuple(cell)
            if sheet == copy.label and number in copy.rows:
                row = copy.rows[number] + [None] * (column - len(copy.rows[number]))
                row[column - 1] = text.strip() or None
                copy.rows[number] = row
                if all(cell is None for cell in row):
                    del copy.rows[number]
        ready.append(copy)
    return ready


def exported_sequence(grids: list[Grid]) -> tuple[str, ...]:
    for grid in grids:
        if REPORT_NAMES.get(header_key(grid.name)) == "schedule" and grid.rows:
            header, *rows = grid.rows.values()
            for column, cell in enumerate(header):
                if match_header("orders", as_text(cell)) in (("order", 1), ("order", 7)):
                    return tuple(as_text(cell_at(row, column)) for row in rows)
    return ()


class _Assembly:
    """Reads the tables in the sequence in which they depend on each other: settings, shifts, then the rest."""

    def __init__(self, sources: list[Records | Square], context: Context, findings: Findings) -> None:
        self.sources, self.context, self.findings = sources, context, findings

    def of(self, *roles: str) -> list[Records]:
        return [source for source in self.sources if isinstance(source, Records) and source.table.role in roles]

    def costing(self, several_lines: bool, *, is_whole: bool) -> Costing | None:
        findings, names = self.findings, Names()
        if sum(len(source.rows) for source in self.of("orders")) > 2 * MOST_ORDERS:  # some may turn out to be finished
            findings.problem(too_large(self.of("orders")[0].table.grid.label).problems[0])
            return None
        settings = setting_records(self.of("settings"))
        calendar, start = self._calendar_and_start(settings)
        demand = Demand(start, names, several_lines, findings)
        for source in self.of("orders"):
            demand.add_orders(source)
        for source in self.of("forecast"):
            demand.add_forecasts(source)
        products = read_products(self.of("products"), names)
        times, costs = read_setups(
            [source for source in self.sources if source.table.role in (*SQUARES, "changeovers")], names, findings
        )
        if any(
            column.saw_unplaced_zone
            for source in self.of("orders", "forecast", "downtime")
            for column in source.columns.values()
        ):
            findings.warn(_("Some times carry a UTC offset, but no Time zone is set, so they are taken as written."))
        book = OrderBook(
            orders=tuple(demand.orders),
            products=products,
            setup_times=times,
            setup_costs=costs,
            forecasts=tuple(demand.forecasts),
            calendar=calendar,
            start=start,
            current_product=names(read_setting(settings, "current_product") or ""),
            currency=read_setting(settings, "currency") or "",
            tardiness_ratio=read_setting(settings, "tardiness_ratio"),
            setup_ratio=read_setting(settings, "setup_ratio"),
            warnings=findings.warnings,
        )
        if not is_whole or (findings.problems and (not book.orders or findings.asked)):
            return None
        try:
            costing = cost_book(book)
        except InputError as error:
            for problem in error.problems:
                sheet, cell = (
                    demand.first_cell[problem.product] if isinstance(problem, MissingRate) else (problem.sheet, "")
                )
                findings.problem(replace(problem, sheet=sheet, cell=cell))
            return None
        return None if findings.problems else costing

    def _calendar_and_start(self, settings: dict[str, Record]) -> tuple[Calendar, datetime | None]:
        self.context.zone = read_setting(settings, "time_zone") or ""
        calendar = Calendar(
            read_shifts(self.of("shifts")),
            read_downtime(self.of("downtime")),
            read_setting(settings, "holidays") or "",
            self.context.zone,
        )
        has_start = bool(self.context.options.start or settings.get("start"))
        if not self._decide_dated(has_start):
            if calendar.has_pauses or has_start:
                self.findings.warn(
                    _("The due times are numbers of hours, so Start, Shifts, Downtime and Holidays are not used.")
                )
            return calendar, None
        self.context.day_hours = calendar.day_hours
        start = self._told_start() if self.context.options.start else read_setting(settings, "start")
        return calendar, start or calendar.next_full_hour()

    def _decide_dated(self, has_start: bool) -> bool:
        sources = self.of("orders", "forecast")
        written, serials, others = (
            sum(counts)
            for counts in zip((0, 0, 0), *(source.columns["due"].count_dates() for source in sources), strict=True)
        )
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
        for source in sources:
            for column in source.columns.values():
                column.dated = dated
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
                source.table.grid.label,
            )

    def _told_start(self) -> datetime | None:
        told = self.context.options.start
        column = Column(Kind.OPENING, [told], self.context, dated=True)
        try:
            start: datetime | None = column.read(told)
        except Unreadable as error:
            self.findings.problem(Problem(str(error), _("Start")))
            return None
        except Undecided as error:
            ask_convention(self.findings, error.args[0], told, _("Start"), "")
            return None
        return start
