"""The reading of a set of grids, from finding the tables to the checked book."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import islice

from openpyxl.utils.cell import coordinate_to_tuple

from ...errors import InputError, Problem
from ...language import _
from ...model.book import OrderBook
from ...model.calendar import Moment
from ...model.costing import Costing
from ..grid import Grid
from ..schema import CROSSES, IGNORED, WORK
from .building.assembly import Assembly
from .building.crosses import Cross
from .building.lines import LineNames
from .building.records import Records
from .cells.context import Context
from .exports import planned_ends, running_order
from .findings import Doubt, Findings
from .layout.copies import find_copies
from .layout.headers import first_wide_row
from .layout.matching import match_columns
from .layout.stacked import join_stacked_headers
from .layout.table import Table
from .layout.tables import find_tables
from .options import ReadOptions
from .report import TableReport, report_table

# Read as cp1252, Cyrillic or Greek is a run of accents, and Polish or Czech has signs within its words.
_GARBLED = re.compile("[À-ÿ]{4}|[a-z][³¹¿¾£¥][a-z]")


@dataclass(frozen=True)
class Reading:
    """How the grids were read. `costing` is None while there are problems. `warnings` include the `doubts`.

    If the grids are an exported plan, `running` has its order names by line, in running order, and `ends` their ends.
    """

    sheets: tuple[str, ...] = ()
    tables: tuple[TableReport, ...] = ()
    lines: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    warnings: tuple[str, ...] = ()
    costing: Costing | None = None
    running: dict[str, list[str]] = field(default_factory=dict)
    ends: dict[str, Moment] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()
    unread: tuple[TableReport, ...] = ()
    uncosted: OrderBook | None = None  # the book, where all that is wrong is missing rates or changeovers
    settings: frozenset[str] = frozenset()  # those that were given a value

    @classmethod
    def of(cls, costing: Costing) -> "Reading":
        """For a book with no files behind it."""
        lines = tuple(line.name for line in costing.book.lines if line.name)
        return cls(lines=lines, warnings=costing.book.warnings + costing.warnings, costing=costing)

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings that are not doubts."""
        doubts = set(map(str, self.doubts))
        return tuple(warning for warning in self.warnings if warning not in doubts)

    def book(self) -> OrderBook:
        if self.costing is None:
            raise InputError(self.problems)
        return self.costing.book


def read_grids(grids: list[Grid], options: ReadOptions) -> Reading:
    grids = _labelled_and_fixed(grids, options)
    findings, context = Findings(), Context(options)
    for grid in (grid for grid in grids if not grid.fallback):
        _warn_of_garbled_text(grid, findings)
        join_stacked_headers(grid)
    tables = find_tables(grids, options, findings)
    if not any(table.role in WORK for table in tables):
        findings.problem(Problem(_("No orders were found. A sheet needs a header row with at least a Due column.")))
    complete = match_columns(tables, options, findings)
    copies = find_copies(complete, options, findings)
    tables, complete = ([table for table in listed if table not in copies] for listed in (tables, complete))
    sources = [(Cross if table.role in CROSSES else Records)(table, context, findings) for table in complete]
    lines = LineNames(sources, options.line, findings)
    assembly = Assembly(sources, lines, context, findings)
    costing = assembly.costing()
    stopping = findings.doubts if options.strict else ()
    uploaded = [grid for grid in grids if grid.rows and not grid.fallback]
    reports = [_report(grid, tables, sources) for grid in uploaded]
    return Reading(
        sheets=tuple(grid.label for grid in uploaded),
        tables=tuple(report for report in reports if report.role != IGNORED),
        lines=tuple(lines.names),
        problems=findings.problems + stopping,
        warnings=findings.warnings + (costing.warnings if costing else ()),
        costing=None if stopping else costing,
        running=running_order(grids),
        ends=planned_ends(grids),
        doubts=findings.doubts,
        unread=tuple(report for report in reports if report.role == IGNORED),
        uncosted=assembly.uncosted,
        settings=assembly.settings,
    )


def _warn_of_garbled_text(grid: Grid, findings: Findings) -> None:
    texts = (cell for row in islice(grid.rows.values(), 200) for cell in row[:60] if isinstance(cell, str))
    if garbled := next((text for text in texts if not text.isascii() and _GARBLED.search(text)), None):
        note = _("“{text}” looks garbled. Save the file as xlsx, or as CSV UTF-8.", text=garbled[:40])
        findings.warn(note, grid.label)


def _report(grid: Grid, tables: list[Table], sources: list[Records | Cross]) -> TableReport:
    """A grid's first table, with the columns of any second."""
    by_table = {source.table: source for source in sources}
    own = [table for table in tables if table.grid is grid] or [Table(grid, IGNORED, first_wide_row(grid))]
    beside = by_table.get(own[1]) if len(own) > 1 else None
    return report_table(own[0], by_table.get(own[0]), beside if isinstance(beside, Cross) else None)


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
