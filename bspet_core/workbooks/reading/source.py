"""What lists and cross tables share: columns that know their units, and that ask where they cannot."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from ...errors import InputError, Problem
from ...language import _
from ..grid import Cell
from ..schema import MOMENTS, Kind
from .findings import Doubt, Findings, Question
from .measures import LONG_PERIODS, PERIODS, TIME_NAMES, Counted
from .options import ReadOptions
from .table import Row, Table
from .units import UNIT_CHOICES, WEEK_NUMBER, Unit, UnknownUnit, told_unit, unit_in, unit_label
from .values import Column, Context, Undecided, Unreadable
from .vocabulary import role_by_name
from .words import BRACKETS, as_text, plain, words


class Source:
    """One table, ready to be read. `rows` are those that are to be."""

    rows: list[Row]

    def __init__(self, table: Table, context: Context, findings: Findings) -> None:
        self.table, self.context, self.findings = table, context, findings
        self.options = context.options.for_grid(table.grid)
        self.is_kept = table.grid.fallback

    def new_column(self, kind: Kind, cells: list[Cell]) -> Column:
        return Column(kind, cells, self.context, self.table.grid.file, self.table.grid.epoch)

    def ask_convention(self, option: str, cell: Cell, where: str) -> None:
        self.findings.problem(convention_question(option, cell, self.table.label, where))


def convention_question(option: str, cell: Cell, sheet: str, where: str) -> Question:
    if option == "decimal":
        cause = _("“{text}” can be read two ways. Is the decimal mark a comma or a point?", text=as_text(cell))
        return Question(cause, sheet, where, option, "", ("comma", "point"))
    cause = _("“{text}” can be read two ways. Does the day or the month come first?", text=as_text(cell))
    return Question(cause, sheet, where, option, "", ("dmy", "mdy"))


def typed_moment(text: Cell, options: ReadOptions, label: str, *, ending: bool = False, zone: str = "") -> datetime:
    """A moment given outside any sheet. A date alone is the `ending` of its day, or its beginning.

    Raises InputError, which calls it `label`.
    """
    column = Column(Kind.DEADLINE if ending else Kind.OPENING, [text], Context(options, zone), dated=True)
    try:
        moment: datetime | None = column.read(text)
    except Unreadable as error:
        raise InputError([Problem(str(error), label)]) from None
    except Undecided as error:
        raise InputError([convention_question(error.args[0], text, label, "")]) from None
    if moment is None:
        raise InputError([Problem(_("{field} is empty.", field=label))])
    return moment


class UnitFinder:
    """Settles one column's unit. `subject` is its key among the answers, and `cell` where its header is."""

    def __init__(self, source: Source, column: Column, subject: str, header: str, cell: str) -> None:
        self.source, self.column, self.subject, self.header, self.cell = source, column, subject, header, cell
        self.kind = column.kind

    def settle(
        self, told: str | None, captions: Sequence[str] = (), *, rows_say: bool = False, shown: str = ""
    ) -> None:
        """From the answer, else the header, else the first of `captions` that states one.

        `rows_say` that another column gives each row's unit. `shown` stands for the header in messages.
        """
        column, stated, self.header = self.column, self.header, shown or self.header
        try:
            column.unit = self._told(told, stated) if told else self._stated(stated, captions)
        except UnknownUnit as error:
            if self.kind not in MOMENTS or (told and self._has_bare_numbers()):
                self.ask(error.likely)
            return
        column.is_unit_told, unit = bool(told), column.unit
        if told or rows_say or not self._has_bare_numbers():
            return
        if unit.period in LONG_PERIODS:
            self.ask(WEEK_NUMBER if self.kind in MOMENTS else unit.name(self.kind))
        elif unit.per_unit and not unit.period and self.kind in (Kind.SPEED, Kind.DURATION):
            self._time_per_piece()
        elif unit.is_unsure and self.kind not in MOMENTS:
            turned = replace(unit, per_unit=not unit.per_unit, counted=None)
            self.doubt(_("The unit in “{header}” is not certain.", header=self.header), turned.name(self.kind))

    def settle_by_captions(self, told: str | None, captions: Sequence[str]) -> None:
        """For a cross table, which has no header of its own. Brackets in its name must hold a unit, or a number."""
        shown, stated = self.header, [found[0] for found in BRACKETS.finditer(captions[0])]
        is_named = role_by_name(captions[0]) is not None
        self.header = " ".join(part for part in stated if is_named and not re.search(r"^\W\d+\W$", part))
        if any(TIME_NAMES & set(words(caption)) for caption in captions) and self.kind is Kind.SPEED:
            self.header = f"time {self.header}"
        self.settle(told, captions, shown=shown)

    def mind_titles(self, titles: Sequence[str]) -> None:
        """A title such as "Times in minutes" is likely about a duration that has no unit of its own."""
        if self.column.unit.period or self.column.is_unit_told or not self._has_bare_numbers():
            return
        for title in titles:
            if found := re.search(r"(\b(in|en|em)\s+|\()(min\w*|sec\w*|seg\w*)", plain(title)):
                if found[3] in PERIODS:
                    self.column.unit = replace(self.column.unit, period=PERIODS[found[3]])
                    self.doubt(_("“{header}” has no unit, but the title has.", header=self.header), "h")
                    return

    def _told(self, told: str, header: str) -> Unit:
        unit = told_unit(told, self.kind)
        if self.kind is Kind.SPEED and unit.is_unsure:  # "min" answers "Time per piece" too
            try:
                return unit.over(unit_in(header, self.kind))
            except UnknownUnit:
                return unit
        return unit

    def _stated(self, header: str, captions: Sequence[str]) -> Unit:
        unit = unit_in(header, self.kind)
        for caption in captions:
            if unit.period or (unit.counted and self.kind is Kind.QUANTITY):
                break
            stated = unit_in(caption, self.kind, is_caption=True)
            if stated.period or stated.counted or stated.per_unit:
                unit = replace(stated.over(unit), is_unsure=stated.is_unsure)
        return unit

    def _has_bare_numbers(self) -> bool:
        """Dates, times and figures that carry their own unit need none from the column."""
        return any(
            not (cell is None or isinstance(cell, date | time | timedelta) or getattr(cell, "unit", ""))
            and (
                not isinstance(cell, str) or (re.fullmatch(r"[\d\s']*[.,]?[\d.,]*\d\s*", cell) and cell.count(".") < 2)
            )
            for cell in self.column.cells
        )

    def _time_per_piece(self) -> None:
        cause = _("“{header}” is a time for each piece, but does not say in what unit.", header=self.header)
        if self.kind is Kind.DURATION and not re.search("cycle|ciclo|takt", self.header.lower()):
            self.doubt(cause, "min per unit", "s per unit")  # like any duration, it is likely in hours
        else:
            self.ask("min per unit", "s per unit", cause=cause)

    def ask(self, *likely: str, cause: str = "") -> None:
        cause = cause or _("The unit in “{header}” is not understood.", header=self.header)
        offered = UNIT_CHOICES[self.kind]
        choices = tuple(dict.fromkeys((*(choice for choice in likely if choice in offered), *offered)))
        cause = f"{cause} {_('What unit are the figures in?')}"
        self.source.findings.problem(
            Question(cause, self.source.table.label, self.cell, "units", self.subject, choices)
        )

    def doubt(self, cause: str, *others: str) -> None:
        taken = self.column.unit.name(self.kind)
        readings = _(
            "It is read as “{taken}”, but may be “{other}”.", taken=unit_label(taken), other=unit_label(others[0])
        )
        doubt = Doubt(
            f"{cause} {readings}", self.source.table.label, self.cell, "units", self.subject, (taken, *others)
        )
        self.source.findings.doubt(doubt)

    def factor(self, product: str, unit: Unit) -> float:
        """How many of the product's own units are in one of those that this figure counts."""
        return self.source.context.counting.factor(product, unit.counted, self._clash)

    def _clash(self, counted: Counted, own: Counted, may_be_alike: bool) -> None:
        if self.column.is_unit_told or self.source.is_kept:
            return
        theirs, ours = (unit_label(Unit(counted=things).name(Kind.QUANTITY)) for things in (counted, own))
        unit = self.column.unit
        alike = replace(unit, counted=own).name(self.kind)
        if own.times != 1 and may_be_alike and unit.counted is None:
            cause = _(
                "The orders are counted in {ours}. “{header}” is taken to be too, but may count single units.",
                ours=ours,
                header=self.header,
            )
            other = replace(unit, counted=Counted("piece")).name(self.kind)
            self.source.findings.doubt(
                Doubt(cause, self.source.table.label, self.cell, "units", self.subject, (alike, other))
            )
            return
        cause = _(
            "“{header}” counts {theirs}, and the orders count {ours}.", header=self.header, theirs=theirs, ours=ours
        )
        label, example = self.source.table.label, replace(unit, counted=own._replace(times=12.0)).name(self.kind)
        if may_be_alike:
            cause += " " + _("They are taken as the same, but one may hold several of the other.")
            self.source.findings.doubt(Doubt(cause, label, self.cell, "units", self.subject, (alike, example)))
        else:
            cause += " " + _(
                "Say that they are the same, or give the unit with the number that converts it, as in “{example}”.",
                example=example,
            )
            self.source.findings.problem(Question(cause, label, self.cell, "units", self.subject, (alike,)))
