"""The reading of a set of grids: propose a mapping, apply it, and build the book."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from openpyxl.utils.cell import coordinate_to_tuple

from ...errors import Problem
from ...language import _, listing
from ...model.book import OrderBook
from ...model.calendar import Moment
from ...model.costing import Costing
from ...model.faults import MissingRate
from ..grid import Grid
from ..schema import IGNORED, WORK
from .applying.records import Records, has_its_columns
from .applying.rows import spread_headings
from .applying.table import Table, first_wide_row, header_row, mark_peers, names_like_totals
from .building.book import BookBuilder
from .cells.context import Context
from .exports import is_a_plan, planned_ends, running_order
from .findings import MOST_CELLS_NAMED, Doubt, Findings, Question, ReadingError
from .mapping import BookMapping, TableMapping
from .options import ReadOptions
from .proposing.proposal import propose
from .report import TableReport

# Read as cp1252, Cyrillic or Greek is a run of accents, and Polish or Czech has signs within its words.
_GARBLED = re.compile("[À-ÿ]{4}|[a-z][³¹¿¾£¥][a-z]")


@dataclass(frozen=True)
class Reading:
    """How the grids were read.

    tables, unread: the planner's tables, and the sheets that give none.
    costing: None while there are problems.
    uncosted: the book, where all that is wrong is missing rates or changeovers.
    warnings: with the `doubts` among them.
    running, ends: of an exported plan, its order names by line in running order, and when each ends.
    settings: those that were given a value.
    mapping: exactly how they were read, with each doubt's likely reading.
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
    uncosted: OrderBook | None = None
    settings: frozenset[str] = frozenset()
    mapping: BookMapping = field(default_factory=BookMapping)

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

    def to_keep(self, options: ReadOptions) -> ReadOptions:
        """The answers with the whole mapping in them, by which a plant reads tomorrow's files with no question."""
        roles = {table.role for table in self.mapping.tables}
        absent = tuple(table for table in options.tables if table.role not in roles)
        roles_now = {
            sheet: ",".join(table.role for table in self.mapping.tables if table.sheet == sheet)
            for sheet in options.sheets
        }
        options = replace(
            options, tables=absent, sheets={sheet: roles_now[sheet] or told for sheet, told in options.sheets.items()}
        )
        return ReadOptions(**vars(self.mapping)).over(options).for_plant()

    def book(self) -> OrderBook:
        """Raises InputError."""
        if self.costing:
            return self.costing.book
        unrated = [problem for problem in self.problems if isinstance(problem, MissingRate)]
        if len(unrated) <= MOST_CELLS_NAMED:
            raise ReadingError(self.problems)
        cause = _("{count} products have no Rate: {products}. Add their rates, or a Processing time column.")
        all_of_them = replace(
            unrated[0], cause=cause.format(count=len(unrated), products=listing(rate.product for rate in unrated))
        )
        raise ReadingError(
            [*(problem for problem in self.problems if not isinstance(problem, MissingRate)), all_of_them]
        )


def read_grids(grids: list[Grid], options: ReadOptions) -> Reading:
    grids, findings = _labelled_and_fixed(grids, options), Findings()
    findings.unanswerable = {grid.label for grid in grids if grid.canonical}
    uploaded = [grid for grid in grids if grid.rows and not grid.fallback]
    for grid in uploaded:
        _warn_of_garbled_text(grid, findings)

    options = replace(options, may_be_empty=options.may_be_empty or is_a_plan(grids))
    drafts = propose(grids, options, findings)
    if not (any(draft.role in WORK for draft in drafts) or (options.is_exact and findings.problems)):
        _ask_for_orders(uploaded, findings)

    tables = [Table(draft.sheet.source, draft.to_mapping()) for draft in drafts]
    mark_peers(tables)
    for table in (table for table in tables if table.mapping.headings):
        spread_headings(table, tables)
    ready = [
        table
        for table, draft in zip(tables, drafts, strict=True)
        if draft.is_complete and has_its_columns(table, findings)
    ]
    told = {"date_order": options.date_order, "decimal": options.decimal}
    context, spared = (
        Context(told, statuses=options.statuses, skips_bad_rows=options.skip_bad_rows),
        names_like_totals(tables),
    )
    sources = {table: Records(table, spared, context, findings) for table in ready}

    builder = BookBuilder(list(sources.values()), options, context, findings)
    costing = builder.costing()

    stopping = findings.doubts if options.strict else ()
    own = [table for table in tables if not table.grid.fallback]
    unread = [Table(grid, TableMapping(grid.label, IGNORED, first_wide_row(grid))) for grid in uploaded]
    unread = [table for table in unread if all(table.label != other.label for other in own)]
    return Reading(
        sheets=tuple(grid.label for grid in uploaded),
        tables=tuple(
            TableReport(table, sources.get(table), [each for each in own if each.label == table.label]) for table in own
        ),
        lines=tuple(builder.lines.names),
        problems=findings.problems + stopping,
        warnings=findings.warnings + (costing.warnings if costing else ()),
        costing=None if stopping else costing,
        running=running_order(grids),
        ends=planned_ends(grids),
        doubts=findings.doubts,
        unread=tuple(TableReport(table, None, []) for table in unread),
        uncosted=builder.uncosted,
        settings=builder.settings.given,
        mapping=_mapping(
            [*own, *unread], {grid.label: grid for grid in uploaded}, list(sources.values()), options, findings
        ),
    )


def _mapping(
    tables: list[Table], grids: dict[str, Grid], sources: list[Records], options: ReadOptions, findings: Findings
) -> BookMapping:
    settled = []
    for table in (table for table in tables if not table.grid.canonical):
        unused = (header for at, header in enumerate(table.headers[: table.width]) if header and at not in table.used)
        mapping = replace(table.mapping, sheet=table.label, unused=tuple(unused)[:300])
        # Tomorrow's file may have a longer title.
        is_found = {header_row(grids[table.label], each) for each in (mapping, replace(mapping, unused=()))} == {
            mapping.header
        }
        settled.append(replace(mapping, header=None) if is_found else mapping)
    conventions: dict[str, Any] = {}
    for option, ways in (("date_order", ("dmy", "mdy")), ("decimal", ("comma", "point"))):
        columns = [
            column for source in sources if not source.table.grid.canonical for column in source.columns.values()
        ]
        shown = [way for way in ways if any(column.evidence[way] for column in columns)]
        conventions[option] = getattr(options, option) or (shown[0] if len(shown) == 1 else None)
    likely = {
        option: getattr(options, option)
        | {doubt.subject: doubt.choices[0] for doubt in findings.doubts if doubt.option == option}
        for option in ("statuses", "names")
    }
    return BookMapping(tuple(settled), **conventions, **likely)


def _ask_for_orders(grids: list[Grid], findings: Findings) -> None:
    cause = _("No orders were found. A sheet needs a header row with at least a Due column.")
    if largest := max(grids, key=lambda grid: len(grid.rows), default=None):
        findings.problem(Question(cause, largest.label, "", "sheets", largest.label, ("orders", "demand", "forecast")))
    else:
        findings.problem(Problem(cause))


def _warn_of_garbled_text(grid: Grid, findings: Findings) -> None:
    texts = (cell for row in islice(grid.rows.values(), 200) for cell in row[:60] if isinstance(cell, str))
    if garbled := next((text for text in texts if not text.isascii() and _GARBLED.search(text)), None):
        note = _("“{text}” looks garbled. Save the file as xlsx, or as CSV UTF-8.", text=garbled[:40])
        findings.warn(note, grid.label)


def _labelled_and_fixed(grids: list[Grid], options: ReadOptions) -> list[Grid]:
    """Copies that have their labels and the planner's corrections, with kept plant data last."""
    names, labels, ready = Counter(grid.name for grid in grids if not grid.fallback), Counter[str](), []
    for grid in sorted(grids, key=lambda grid: grid.fallback):
        label = f"[{grid.file}]{grid.name}" if grid.fallback or (names[grid.name] > 1 and grid.file) else grid.name
        labels[label] += 1
        copy = replace(grid, label=label if labels[label] == 1 else f"{label} {labels[label]}", rows=dict(grid.rows))
        for (sheet, cell), text in options.fixes.items():
            number, column = coordinate_to_tuple(cell) if cell else (0, 0)
            if sheet == copy.label and number in copy.rows:
                row = copy.rows[number] + [None] * (column - len(copy.rows[number]))
                row[column - 1] = text.strip() or None
                copy.rows[number] = row
                if all(cell is None for cell in row):
                    del copy.rows[number]
        ready.append(copy)
    return ready
