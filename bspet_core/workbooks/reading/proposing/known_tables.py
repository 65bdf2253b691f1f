"""The tables that need no guess: those of a mapping or a plant, and those that we wrote ourselves."""

from collections import defaultdict
from dataclasses import replace
from fnmatch import fnmatchcase

from openpyxl.utils import get_column_letter

from ....errors import Problem
from ....language import _, listing
from ...grid import Grid
from ...schema import CALENDARS, IGNORED, MOMENTS, ROLES
from ..applying.table import Table
from ..cells.words import header_key
from ..findings import Findings
from ..mapping import FieldMapping, TableMapping
from ..options import ReadOptions
from ..vocabulary import match_header, nearest_first, role_by_name
from .draft import Draft

_ESSENTIAL = ("product", "quantity", "due", "processing_time", "rate")


def known_tables(grids: list[Grid], options: ReadOptions, findings: Findings) -> dict[str, list[TableMapping]]:
    """By each grid's label. Tomorrow's export may have another name, so a plant also knows it by its headers."""
    found = {grid.label: [_canonical(grid)] for grid in grids if grid.canonical}
    uploaded = [grid for grid in grids if grid.rows and not (grid.canonical or grid.fallback)]
    by_sheet, missed = defaultdict(list), []
    for table in options.tables:
        by_sheet[table.sheet].append(replace(table, unused=()) if options.is_exact else table)
    for sheet, tables in by_sheet.items():
        named = [grid for grid in uploaded if grid.label == sheet] or [
            grid for grid in uploaded if _is_called(grid, sheet)
        ]
        if not options.is_exact and tables[0].unused is not None:
            named = [grid for grid in named if _likeness(grid, tables) >= 0.4]
        for grid in named:
            found[grid.label] = found.get(grid.label, []) + tables
        missed += [] if named else [tables]
    for tables in missed:
        if options.is_exact:
            labels = nearest_first(tables[0].sheet, (grid.label for grid in uploaded))
            cause = _(
                "There is no sheet “{sheet}”. The sheets are: {sheets}.", sheet=tables[0].sheet, sheets=listing(labels)
            )
            findings.problem(
                Problem(
                    cause, "", f"table[{[table.sheet for table in options.tables].index(tables[0].sheet) + 1}].sheet"
                )
            )
        elif not any(table.role == IGNORED or getattr(table.fields.get("line"), "value", None) for table in tables):
            roles = (None, *(table.role for table in tables))
            spare = (grid for grid in uploaded if grid.label not in found and role_by_name(grid.name) in roles)
            found |= {grid.label: tables for grid in spare if _likeness(grid, tables, by_name=False) >= 0.6}
    return found


def _is_called(grid: Grid, sheet: str) -> bool:
    """`export_*` stands for any such name."""
    return fnmatchcase(grid.name.casefold().strip(), sheet.casefold().strip().replace("[", "[[]").replace("?", "[?]"))


def _likeness(grid: Grid, tables: list[TableMapping], *, by_name: bool = True) -> float:
    """The share of the remembered headers and today's that are both. A wide table's own may all be new."""
    first = tables[0]
    headers = Table(grid, replace(first, header=None, across=None, role=IGNORED)).headers
    known = {header_key(name) for table in tables for name in (*table.columns, *(table.unused or ()))} - {""}
    todays = set(map(header_key, headers)) - {""}
    if any(table.across for table in tables) or not known:
        return by_name and known <= todays
    return len(known & todays) / len(known | todays)


def _canonical(grid: Grid) -> TableMapping:
    assert grid.canonical
    role, names, line, is_dated = grid.canonical
    sources = {"line": FieldMapping(value=line)} if line else {}
    for at, name in enumerate(names):
        in_hours = not is_dated and role not in CALENDARS and ROLES[role].fields[name].kind in MOMENTS
        sources[name] = FieldMapping(f"[{get_column_letter(at + 1)}]", unit="h" * in_hours)
    return TableMapping(grid.label, role, 1, unused=(), fields=sources)


def reopen_gone_columns(table: Draft) -> None:
    """A column that needed no telling is looked for afresh. Any other that has gone is asked about."""
    new = {getattr(match_header(table.list_role, table.headers[at]), "field", None) for at in table.unused()}
    for name, source in table.mapping.fields.items():
        if source.column and name not in table.columns and source == FieldMapping(source.column):
            was_sure = getattr(match_header(table.list_role, source.column), "field", "") == name
            if was_sure and (name in new or not (name in _ESSENTIAL or table.fields[name].required or None in new)):
                table.set(fields={other: kept for other, kept in table.mapping.fields.items() if other != name})
                table.settled.remove(name)
                table.findings.warn(_("There is no column “{header}”.", header=source.column), table.label)
