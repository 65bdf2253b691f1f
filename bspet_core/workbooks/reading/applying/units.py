"""A column's unit: the mapping's, else what its header and its sheet state. One that is not plain is asked."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ....language import _
from ...schema import MOMENTS, Kind
from ..cells.context import Context
from ..cells.grammar import told_unit, unit_in, unit_in_caption
from ..cells.measures import COUNTED, GENERIC, LONG_PERIODS, OUTER_PACKS, TIME_NAMES, Counted
from ..cells.profiles import is_bare_number
from ..cells.units import NAMED_UNITS, UNIT_CHOICES, WEEK_NUMBER, Unit, UnknownUnit, unit_label
from ..cells.values import Column
from ..cells.words import BRACKETS, plain, words
from ..findings import Doubt, Findings, Question
from ..vocabulary import role_by_name, role_in_name
from .table import Table

# The figures that a unit in the sheet's name or title is about.
MAIN_FIGURES = {
    "orders": ("processing_time", "quantity"),
    "routes": ("processing_time",),
    "changeovers": ("time",),
    **dict.fromkeys(("products", "lines"), ("rate",)),
    **dict.fromkeys(("forecast", "stock"), ("quantity",)),
}


def stated_unit(table: Table, name: str) -> Unit:
    """What a field's header says, completed by the sheet's name and a wide table's titles. Raises UnknownUnit."""
    kind, sheet, across = table.fields[name].kind, table.grid.name, table.mapping.across
    brackets = [found[0] for found in BRACKETS.finditer(sheet)]
    if table.grid.canonical or not (name in table.columns or (across and name == across.cells)):
        return Unit()
    if name in table.columns:
        is_about_figures = table.role == "changeovers" or role_in_name(sheet) == "rates"
        captions = [sheet if is_about_figures else " ".join(brackets)] * (name in MAIN_FIGURES.get(table.role, ()))
        stated = table.full_header(table.columns[name])
    else:
        line = source.value if (source := table.mapping.fields.get("line")) else None  # which may be called anything
        naming = re.compile(rf"(?<!\w){re.escape(str(line))}(?!\w)", re.IGNORECASE)
        captions = [naming.sub(" ", text) if line else text for text in (sheet, *table.titles, table.corner)]
        # Brackets after a sheet's proper name hold a unit, or the number of a copy.
        is_proper = role_by_name(captions[0]) and table.list_role != "orders"
        stated = " ".join(
            text for text in brackets if is_proper and text in captions[0] and re.search(r"[^\W\d]", text)
        )
        if kind is Kind.SPEED and any(TIME_NAMES.intersection(words(caption)) for caption in captions):
            stated = f"time {stated}"
    unit = unit_in(stated, kind)
    for caption in captions:
        if not unit.period and (general := unit_in_caption(caption, kind)) != Unit():
            unit = replace(unit.over(general), is_unsure=general.is_unsure and not unit.per_unit)
    return unit


def lacks_period(unit: Unit, kind: Kind, header: str) -> bool:
    """Whether it is a time for each piece that could as well be in seconds as in minutes."""
    is_cycle = kind is Kind.DURATION and bool(re.search("cycle|ciclo|takt|piece|pieza", plain(header)))
    return unit.per_unit and not unit.period and (kind is Kind.SPEED or is_cycle)


class ColumnUnit:
    """Settles one column's unit, and converts what it counts. Messages call it `header`, and place it at `cell`."""

    def __init__(self, table: Table, name: str, column: Column, findings: Findings) -> None:
        self._table, self._name, self._column, self._findings = table, name, column, findings
        at = table.columns.get(name)
        self.header = table.grid.name if at is None else table.full_header(at)
        self.cell = table.cell(table.side if at is None else at)

    def settle(self, told: str, *, rows_say: bool = False, stated: str = "") -> None:
        """`rows_say` that another column gives each row's unit. `stated` stands in for the header."""
        column, kind = self._column, self._column.kind
        has_numbers = any(map(is_bare_number, column.cells))
        self.header, column.is_unit_told = stated or self.header, bool(told)
        try:
            if told:
                column.unit = told_unit(told, kind)
            if not told or (kind is Kind.SPEED and column.unit.is_unsure):  # "min" answers "Time per piece" too
                unit = unit_in(stated, kind) if stated else stated_unit(self._table, self._name)
                column.unit = column.unit.over(unit) if told else unit
        except UnknownUnit as error:
            if (kind not in MOMENTS or (told and has_numbers)) and column.unit == Unit():
                self.ask(error.likely, readings=error.readings)
        if told or rows_say or not has_numbers or column.unit.period in NAMED_UNITS:
            return
        if column.unit.period in LONG_PERIODS:
            cause = _("“{header}” counts weeks, months or years, which can be meant in several ways.")
            self.ask(WEEK_NUMBER if kind in MOMENTS else column.unit.name(kind), cause=cause.format(header=self.header))
        elif lacks_period(column.unit, kind, self.header):
            cause = _("“{header}” is a time for each piece, but does not say in what unit.", header=self.header)
            self.ask("min per unit", "s per unit", cause=cause)

    def ask(self, *likely: str, cause: str = "", readings: Sequence[str] = ()) -> None:
        cause = cause or _("The unit in “{header}” is not understood.", header=self.header)
        offered = UNIT_CHOICES[self._column.kind]
        choices = dict.fromkeys((*readings, *(choice for choice in likely if choice in offered), *offered))
        self._findings.problem(Question(f"{cause} {_('What unit are the figures in?')}", *self._place, tuple(choices)))

    def doubt(self, cause: str, *choices: str) -> None:
        """Not of a mapping that is settled."""
        if not (self._table.is_settled or self._column.is_unit_told):
            self._findings.doubt(Doubt(cause, *self._place, choices))

    @property
    def _place(self) -> tuple[str, str, str, str]:
        return self._table.label, self.cell, "units", self._table.subject(self._name)

    def factor(self, product: str, unit: Unit, context: Context) -> float:
        """How many of the product's own units, those of its first order, are in one that this figure counts."""
        own, counted = context.counted.get(product), unit.counted
        if own is None:
            if counted and counted.dimension != "count":  # so that Stock (t) agrees with Rate (kg/h)
                context.counted[product] = counted._replace(times=1.0)
            return counted.times if counted else 1.0
        if counted is None:
            if own.times != 1:
                self._clash(Counted(GENERIC), own, may_be_alike=True)
            return 1.0
        if self._column.kind is Kind.SPEED and own.noun in OUTER_PACKS and counted.noun == GENERIC:
            self._clash(counted, own, may_be_alike=True)  # the units may be what the boxes hold
        # Units and pieces may be bottles or cans, but hardly pallets.
        nouns, is_akin = {counted.noun, own.noun}, counted.dimension == own.dimension
        are_pieces = nouns & {GENERIC, "piece"} and not nouns & set(OUTER_PACKS)
        if is_akin and (own.dimension != "count" or len(nouns) == 1 or counted.noun == GENERIC or are_pieces):
            return counted.size * counted.times / (own.size * own.times)
        if counted.noun != GENERIC:
            is_vague = bool(nouns - COUNTED.keys()) or own.noun == GENERIC or (is_akin and own.noun == "piece")
            self._clash(counted, own, may_be_alike=is_vague)
        return counted.times / (own.times if is_akin else 1.0)

    def _clash(self, counted: Counted, own: Counted, *, may_be_alike: bool) -> None:
        """A figure counts other things than its product's orders do."""
        unit, kind = self._column.unit, self._column.kind
        theirs, ours = (unit_label(Unit(counted=things).name(Kind.QUANTITY)) for things in (counted, own))
        values = {"header": self.header, "theirs": theirs, "ours": ours}
        example = own._replace(times=0.1 if own.noun in OUTER_PACKS and counted.noun not in OUTER_PACKS else 12.0)
        single = own._replace(times=1.0, noun="piece" if own.dimension == "count" else own.noun)
        alike, dozen, singly = (replace(unit, counted=things).name(kind) for things in (own, example, single))
        cause = _("“{header}” counts {theirs}, and the orders count {ours}.", **values)
        if own.times != 1 and may_be_alike and unit.counted is None:
            cause = _("The orders are counted in {ours}. “{header}” is taken to be too, but may count single units.")
            self.doubt(cause.format(**values), alike, singly)
        elif may_be_alike:
            self.doubt(
                f"{cause} {_('They are taken as the same, but one may hold several of the other.')}", alike, dozen
            )
        elif not (self._column.is_unit_told or self._table.grid.canonical or self._table.grid.fallback):
            advice = _(
                "Say that they are the same, or give the unit with the number that converts it, as in “{example}”."
            )
            self._findings.problem(Question(f"{cause} {advice.format(example=dozen)}", *self._place, (alike,)))
