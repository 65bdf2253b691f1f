"""Rows and columns that give units, and doubts about a unit that a header leaves open."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time
from itertools import islice
from statistics import median

from ....language import _
from ...grid import Cell, cell_at
from ...schema import MOMENTS, Kind
from ..applying.units import MAIN_FIGURES, lacks_period, stated_unit
from ..cells.dates import date_readings
from ..cells.grammar import is_unit, told_unit, units_in_note
from ..cells.measures import CODES, COUNTED, GENERIC, LONG_PERIODS, PERIODS
from ..cells.profiles import figures, is_bare_number, is_word, mostly
from ..cells.units import (
    CLOCK_HOURS,
    DATE,
    DECIMAL_HOURS,
    UNIT_CHOICES,
    WEEK_NUMBER,
    WHOLE_MONTH,
    WHOLE_WEEK,
    Unit,
    UnknownUnit,
    unit_label,
)
from ..cells.words import as_text, header_key, plain, word_set, words
from ..findings import Doubt
from ..vocabulary import Match, any_match, hints_at, line_in_name, match_header
from .draft import Draft

_FORMAT = re.compile(r"[(\[].*[)\]]|[dmyahs]{1,4}([/.: -][dmyahs]{1,4})+|\W+|text|texto|date|fecha")
_UNIT_HEADERS = word_set(
    "unit units uom um umb unidad unidades unidade unid und ud un medida measure einheit unite per por"
)


def find_units_row(table: Draft) -> None:
    """A row under the header, or else just above it, that holds nothing but units."""
    if not (table.header_row and table.sample) or table.sheet.seeds:
        return
    first = next((at for at, header in enumerate(table.headers) if header), 0)
    for where, row in (("below", table.sample[0][1]), ("above", table.grid.rows.get(table.header_row - 1, []))):
        filled = [cell for cell in row if cell is not None]
        texts = [as_text(cell) for cell in filled if isinstance(cell, str) and not figures(cell)]
        is_caption = where == "above" and table.role != "orders" and len(filled) < 2  # it may be about every column
        if (
            filled
            and not is_caption
            and sum(bool(is_unit(text) or _FORMAT.fullmatch(plain(text))) for text in texts) == len(filled)
        ):
            says_units = any(map(is_unit, texts)) or not any(map(words, texts))
            if says_units and (cell_at(row, first) is None or len(filled) > 1):  # else it is a product called M
                table.set(units_row=where)
                return


def measured_by(header: str, cells: list[Cell]) -> tuple[Kind, ...]:
    """The kinds of figure that a column's cells are units of, if they are units."""
    if not mostly(is_word, cells) and header_key(header) not in ("per", "por"):  # Per may say 8 h
        return ()
    texts = {as_text(cell) for cell in cells}
    if _UNIT_HEADERS.intersection(words(header)):  # elsewhere STD is more likely "standard"
        cells = [CODES.get(as_text(cell), cell) for cell in cells]
    is_timed = mostly(lambda cell: is_unit(as_text(cell)) and PERIODS.keys() & words(as_text(cell)), cells)
    is_named = bool(_UNIT_HEADERS & {header_key(header), *words(header)}) and any(map(is_unit, texts))
    # Sizes S, M and L would pass for units too.
    is_evident = all(map(is_unit, texts)) and (not header or (is_timed and max(map(len, texts)) > 2))
    return () if not (is_named or is_evident) else (Kind.DURATION if is_timed else Kind.QUANTITY, Kind.SPEED)


def take_unit_columns(table: Draft) -> None:
    """Each belongs to the nearest figure on its left that such units measure."""
    for at in table.unused():
        kinds, is_for_setups = (
            measured_by(table.headers[at], table.values(at)),
            hints_at("setup_time", table.headers[at]),
        )
        nearest = []
        for name, spec in table.fields.items() if kinds else ():
            figure = table.columns.get(spec.completes)
            if figure is not None and name.endswith("_unit") and table.fields[spec.completes].kind in kinds:
                nouns = (COUNTED[word].noun for word in words(table.full_header(figure)) if word in COUNTED)
                says_what_it_counts = Kind.DURATION not in kinds and any(noun != GENERIC for noun in nouns)
                if table.is_open(name) and not says_what_it_counts and (name == "setup_unit" or not is_for_setups):
                    nearest.append((figure > at, abs(at - figure), name))
        table.columns |= {min(nearest)[-1]: at} if nearest else {}


def doubt_units(table: Draft) -> None:
    """Of each field whose unit was not told, and that no column of units serves."""
    served = {table.fields[name].completes for name in table.given if name.endswith("_unit")}
    served |= {"setup_time", "processing_time"} if served & {"setup_time", "processing_time"} else set()
    for name in (name for name in table.fields if name in table.given - served and not table.unit_answer(name)):
        at, across, source = table.columns.get(name), table.mapping.across, table.mapping.fields.get(name)
        if (source and (source.unit or table.is_settled or not source.column)) or (
            across and table.sheet.seeds and at is None
        ):
            continue
        if at is not None:
            cells = table.values(at)
        elif across and name == across.cells:
            cells = [cell for column in islice(table.across, 30) for cell in table.values(column)[:30]]
        else:
            cells = [table.grid.rows[table.header_row][column] for column in table.across]
        header = table.grid.name if at is None else table.full_header(at)
        for cause, taken, *others in islice(_readings(table, name, header, cells), 1):
            readings = _(
                "It is read as “{taken}”, but may be “{other}”.", taken=unit_label(taken), other=unit_label(others[0])
            )
            place = table.label, table.cell(table.side if at is None else at)
            table.findings.doubt(
                Doubt(
                    f"{cause.format(header=header)} {readings}", *place, "units", table.subject(name), (taken, *others)
                )
            )


def _readings(table: Draft, name: str, header: str, cells: list[Cell]) -> Iterator[tuple[str, ...]]:
    """A cause and the units that are possible, the likely one first. That is set, unless the header gives it anyway."""
    kind, is_wide = table.fields[name].kind, name not in table.columns
    unsure = _("The unit in “{header}” is not certain.")
    if kind is Kind.CLOCK and any(
        isinstance(cell, str) and re.fullmatch(r"\d\d?[.,](25|50?|75)", cell.strip()) for cell in cells
    ):
        is_decimal = any(re.fullmatch(r"\d\d?[.,](5|75)", as_text(cell)) for cell in cells)
        if not any(
            re.fullmatch(r"\d\d?[.,](15|30|45)", as_text(cell)) for at in table.used for cell in table.values(at)
        ):
            table.units[name] = DECIMAL_HOURS if is_decimal else CLOCK_HOURS
            yield unsure, table.units[name], CLOCK_HOURS if is_decimal else DECIMAL_HOURS
    if name == "due" and (period := _period_of(table, header, cells)):
        table.units[name] = period[0]
        yield _("“{header}” seems to name periods, whose orders are due when they end."), *period
    if kind not in UNIT_CHOICES or kind in MOMENTS or not any(map(is_bare_number, cells)):
        return
    try:
        unit = stated_unit(table, name)
    except UnknownUnit:
        return
    if unit.period in LONG_PERIODS or lacks_period(unit, kind, header):  # these are asked
        return
    if unit.per_unit and not unit.period and kind is Kind.DURATION:  # like any Processing time, it is likely in hours
        yield (
            _("“{header}” is a time for each piece, but does not say in what unit."),
            unit.name(kind),
            "min per unit",
            "s per unit",
        )
    if unit.is_unsure:
        is_multiple = unit.counted and unit.counted.times != 1
        yield (
            unsure,
            unit.name(kind),
            replace(unit, per_unit=unit.per_unit if is_multiple else not unit.per_unit, counted=None).name(kind),
        )
    if not (is_wide or kind is Kind.DURATION or name in MAIN_FIGURES.get(table.role, ())):
        return
    last_rows = ([cell for cell in row if cell is not None] for row in islice(reversed(table.grid.rows.values()), 5))
    notes = [
        *(() if is_wide else table.titles),
        *(row[0] for row in last_rows if len(row) == 1 and isinstance(row[0], str)),
    ]
    noted = next(filter(None, (_noted_unit(text, kind) for note in notes for text in units_in_note(note))), None)
    if noted and not (unit.counted if kind is Kind.QUANTITY else unit.period):
        table.units[name] = noted.over(unit).name(kind)
        yield _("“{header}” has no unit, but a title or a note has."), table.units[name], unit.name(kind)
    if is_wide or kind is Kind.QUANTITY:
        return
    is_foreign = len(words(header)) > 1 and not any_match(table.role, table.headers[table.columns[name]])
    if unit == Unit() and is_foreign and not line_in_name(header):  # words that are not known may well be a unit
        yield unsure, unit.name(kind), "min" if kind is Kind.DURATION else "per minute"
    is_long = median([found[0] for cell in cells if (found := figures(cell))] or [0]) >= 10
    if name == "setup_time" and unit == Unit() and is_long and _is_beside_minutes(table):
        table.units[name] = "min"
        yield _("“{header}” has no unit, and is long for hours."), "min", "h", "s"
    is_label = match_header(table.role, header) == Match(name, 1) or hints_at("batch", header)
    if (table.role, name) == ("routes", "processing_time") and not (
        unit.per_unit or is_label or "base_quantity" in table.given
    ):
        yield (
            _("“{header}” may be for a whole order, or for each piece."),
            unit.name(kind),
            replace(unit, per_unit=True).name(kind),
        )


def _is_beside_minutes(table: Draft) -> bool:
    """Whether the table's main time is in minutes or seconds, or is for each piece."""
    for name in table.columns.keys() & {"rate", "processing_time"}:
        try:
            told, kind = table.unit_answer(name), table.fields[name].kind
            unit = told_unit(told, kind) if told else stated_unit(table, name)
        except UnknownUnit:
            continue
        if unit.period in ("min", "s") or (unit.per_unit and not unit.period):
            return True
    return False


def _period_of(table: Draft, header: str, cells: list[Cell]) -> tuple[str, ...]:
    """202703 is a month, and so is a forecast's first of the month."""
    says_unit = any(PERIODS.get(word, "months") != "months" for word in words(header))
    if cells and not says_unit and all(re.fullmatch(r"20[2-9]\d(0[1-9]|1[0-2])", as_text(cell)) for cell in cells):
        return WHOLE_MONTH, WEEK_NUMBER, "h"
    says_end = table.role == "forecast" and (hints_at("to", header) or hints_at("due", header))
    if table.list_role != "forecast" or says_end:
        return ()
    readings = [date_readings(cell) if isinstance(cell, str) else dict.fromkeys(("dmy", "mdy"), cell) for cell in cells]
    for order in [table.options.date_order] if table.options.date_order else ("dmy", "mdy"):
        days = {found.get(order) for found in readings}
        starts = [day for day in days if isinstance(day, datetime) and day.time() == time(0)]
        if starts and len(starts) == len(days) and all(day.day == 1 for day in starts):
            return WHOLE_MONTH, DATE
        if 1 < len(starts) == len(days) and not any(day.weekday() for day in starts):
            return WHOLE_WEEK, DATE
    return ()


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
