"""Settling a column's unit, and asking or doubting where it is not plain."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time, timedelta

from ....language import _
from ...grid import Cell, Measure
from ...schema import MOMENTS, Kind
from ..cells.grammar import told_unit, unit_in, unit_in_caption, units_in_note
from ..cells.measures import GENERIC, LONG_PERIODS, OUTER_PACKS, Counted
from ..cells.units import UNIT_CHOICES, WEEK_NUMBER, Unit, UnknownUnit, unit_label
from ..cells.values import Column
from ..cells.words import plain
from ..findings import Doubt, Question
from .source import Source

_BARE_NUMBER = re.compile(r"[\d\s']*([.,]\d{3})*[.,]?\d+\s*")


class UnitFinder:
    """`subject` is the column's key among the answers. Messages call it `header`, and place it at `cell`."""

    def __init__(self, source: Source, column: Column, subject: str, header: str, cell: str) -> None:
        self._source, self._column, self._kind = source, column, column.kind
        self.subject, self._header, self._cell = subject, header, cell

    def settle(self, told: str | None, stated: str, captions: Sequence[str] = (), *, rows_say: bool = False) -> None:
        """From the answer, else from what the header has `stated`, completed by the sheet's `captions`.

        `rows_say` that another column gives each row's unit.
        """
        column = self._column
        try:
            column.unit = self._told(told, stated) if told else self._stated(stated, captions)
        except UnknownUnit as error:
            if self._kind not in MOMENTS or (told and self._has_bare_numbers()):
                self.ask(error.likely, readings=error.readings)
            return
        column.is_unit_told = bool(told)
        if not (told or rows_say) and (column.unit != Unit() or column.unit.is_unsure):
            self._check(column.unit)

    def _told(self, told: str, stated: str) -> Unit:
        unit = told_unit(told, self._kind)
        if self._kind is not Kind.SPEED or not unit.is_unsure:
            return unit
        try:  # "min" answers "Time per piece" too
            return unit.over(unit_in(stated, self._kind))
        except UnknownUnit:
            return unit

    def _stated(self, stated: str, captions: Sequence[str]) -> Unit:
        unit = unit_in(stated, self._kind)
        for caption in captions:
            if not unit.period and (general := unit_in_caption(caption, self._kind)) != Unit():
                unit = replace(unit.over(general), is_unsure=general.is_unsure and not unit.per_unit)
        return unit

    def _check(self, unit: Unit) -> None:
        if not self._has_bare_numbers():
            return
        if unit.period in LONG_PERIODS:
            cause = _(
                "“{header}” counts weeks, months or years, which can be meant in several ways.", header=self._header
            )
            self.ask(WEEK_NUMBER if self._kind in MOMENTS else unit.name(self._kind), cause=cause)
        elif unit.per_unit and not unit.period and self._kind in (Kind.SPEED, Kind.DURATION):
            cause = _("“{header}” is a time for each piece, but does not say in what unit.", header=self._header)
            if self._kind is Kind.SPEED or re.search("cycle|ciclo|takt|piece|pieza", plain(self._header)):
                self.ask("min per unit", "s per unit", cause=cause)
            else:  # like any Processing time, it is likely in hours
                self._doubt(cause, "min per unit", "s per unit")
        elif unit.is_unsure and self._kind not in MOMENTS:
            is_multiple = unit.counted and unit.counted.times != 1
            other = replace(unit, per_unit=unit.per_unit if is_multiple else not unit.per_unit, counted=None)
            self._doubt(_("The unit in “{header}” is not certain.", header=self._header), other.name(self._kind))

    def mind_notes(self, notes: Sequence[str]) -> None:
        """A note such as "Times in minutes" is likely about a figure that has no unit of its own."""
        column, before = self._column, self._column.unit
        is_stated = before.counted if self._kind is Kind.QUANTITY else before.period
        stated = (_noted_unit(text, self._kind) for note in notes for text in units_in_note(note))
        unit = None if is_stated or column.is_unit_told else next(filter(None, stated), None)
        if unit and self._has_bare_numbers():
            column.unit = unit.over(before)
            cause = _("“{header}” has no unit, but a title or a note has.", header=self._header)
            self._doubt(cause, before.name(self._kind))

    def doubt_silence(self) -> None:
        """Words that are not known may well be a unit."""
        if self._column.unit == Unit() and not self._column.is_unit_told and self._has_bare_numbers():
            other = "min" if self._kind is Kind.DURATION else "per minute"
            self._doubt(_("The unit in “{header}” is not certain.", header=self._header), other)

    def _has_bare_numbers(self) -> bool:
        return any(map(_is_bare_number, self._column.cells))

    def ask(self, *likely: str, cause: str = "", readings: Sequence[str] = ()) -> None:
        cause = cause or _("The unit in “{header}” is not understood.", header=self._header)
        offered = UNIT_CHOICES[self._kind]
        choices = dict.fromkeys((*readings, *(choice for choice in likely if choice in offered), *offered))
        self._raise(Question, f"{cause} {_('What unit are the figures in?')}", *choices)

    def _doubt(self, cause: str, *others: str) -> None:
        taken = self._column.unit.name(self._kind)
        values = {"taken": unit_label(taken), "other": unit_label(others[0])}
        self._raise(Doubt, f"{cause} {_('It is read as “{taken}”, but may be “{other}”.', **values)}", taken, *others)

    def _raise(self, kind: type[Question], cause: str, *choices: str) -> None:
        finding = kind(cause, self._source.table.label, self._cell, "units", self.subject, choices)
        if isinstance(finding, Doubt):
            self._source.findings.doubt(finding)
        else:
            self._source.findings.problem(finding)

    def factor(self, product: str, unit: Unit) -> float:
        """How many of the product's own units are in one of those that this figure counts."""
        counting = self._source.context.counting
        own, counted = counting.units.get(product), unit.counted
        if self._kind is Kind.SPEED and own and own.noun in OUTER_PACKS and counted and counted.noun == GENERIC:
            self._clash(counted, own, may_be_alike=True)  # the units may be what the boxes hold
        return counting.factor(product, counted, self._clash)

    def _clash(self, counted: Counted, own: Counted, may_be_alike: bool) -> None:
        unit = self._column.unit
        if self._column.is_unit_told or self._source.is_kept:
            return
        theirs, ours = (unit_label(Unit(counted=things).name(Kind.QUANTITY)) for things in (counted, own))
        values = {"header": self._header, "theirs": theirs, "ours": ours}
        example = own._replace(times=0.1 if own.noun in OUTER_PACKS and counted.noun not in OUTER_PACKS else 12.0)
        alike, dozen = (replace(unit, counted=things).name(self._kind) for things in (own, example))
        cause = _("“{header}” counts {theirs}, and the orders count {ours}.", **values)
        if own.times != 1 and may_be_alike and unit.counted is None:
            cause = _(
                "The orders are counted in {ours}. “{header}” is taken to be too, but may count single units.", **values
            )
            self._raise(Doubt, cause, alike, replace(unit, counted=_single(own)).name(self._kind))
        elif may_be_alike:
            self._raise(
                Doubt,
                f"{cause} {_('They are taken as the same, but one may hold several of the other.')}",
                alike,
                dozen,
            )
        else:
            advice = _(
                "Say that they are the same, or give the unit with the number that converts it, as in “{example}”.",
                example=dozen,
            )
            self._raise(Question, f"{cause} {advice}", alike)


def _noted_unit(text: str, kind: Kind) -> Unit | None:
    """A note may be about any column, so its unit counts only where it plainly suits, and is not the default."""
    try:
        unit = told_unit(text, kind)
    except UnknownUnit:
        return None
    is_ratio = re.search(r"/| (per|por) ", text) is not None
    if kind is Kind.QUANTITY:
        is_large = unit.counted and unit.counted.size * unit.counted.times > 1 and len(text) > 2
        return unit if is_large and not is_ratio else None
    if kind is Kind.SPEED:
        return unit if is_ratio and unit.period not in ("", *LONG_PERIODS) and unit.name(kind) != "per hour" else None
    return unit if kind is Kind.DURATION and unit.period in ("min", "s") and not is_ratio else None


def _single(counted: Counted) -> Counted:
    return counted._replace(times=1.0, noun="piece" if counted.dimension == "count" else counted.noun)


def _is_bare_number(cell: Cell) -> bool:
    """Dates, times and figures that carry their own unit need none from their column."""
    if isinstance(cell, str):
        return _BARE_NUMBER.fullmatch(cell) is not None
    return not (cell is None or isinstance(cell, date | time | timedelta | Measure))
