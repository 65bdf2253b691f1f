"""Finding the table in each grid: what it is for, and which row is its header."""

import re
from dataclasses import dataclass, field
from itertools import islice

from ...errors import Problem
from ...language import _, listing
from ..grid import Cell, Grid, cell_at
from ..schema import IGNORED, ROLES
from .options import Findings, Question, ReadOptions
from .vocabulary import (
    EITHER_ORDER_OR_PRODUCT,
    FORECAST_HEADERS,
    REPORT_NAMES,
    SETTING_NAMES,
    match_header,
    role_by_name,
)
from .words import as_text, header_key, plain

HEADER_DEPTH = 50  # filled rows searched for a header
SQUARES = ("setup_times", "setup_costs")
_WIDEST_HEADER = 300
_COST_WORDS = re.compile(r"cost|custo|[$€£]")
_TIME_WORDS = re.compile(r"time|tiempo|tempo|\b(min|h|s)\b|minut|hour|hora")


@dataclass
class Table:
    grid: Grid
    role: str
    header_row: int  # 0 if there is none
    columns: dict[str, int] = field(default_factory=dict)  # by field; a square table has only "from"

    @property
    def headers(self) -> list[str]:
        return [as_text(cell) for cell in self.grid.rows.get(self.header_row, [])]

    def body(self) -> list[tuple[int, list[Cell]]]:
        return [(number, row) for number, row in self.grid.rows.items() if number > self.header_row]


def find_tables(grids: list[Grid], options: ReadOptions, findings: Findings) -> list[Table]:
    """A table for each grid that holds one. Each grid that is passed over gets a warning."""
    exports = {grid.file for grid in grids if role_by_name(grid.name) == "orders"}
    tables: list[Table] = []
    strangers: list[Grid] = []
    for grid in grids:
        told = options.for_grid(grid).sheets.get(grid.label)
        if (
            not grid.rows
            or told == IGNORED
            or (not told and grid.file in exports and header_key(grid.name) in REPORT_NAMES)
        ):
            continue
        if grid.hidden and not told and not role_by_name(grid.name):
            findings.warn(_("This hidden sheet was not read."), grid.label)
        elif table := _recognise(grid, told, options.for_grid(grid), findings):
            if table.role == "orders" and grid.file in exports and not (told or role_by_name(grid.name)):
                findings.warn(_("This sheet was not read, because another one is named as the orders."), grid.label)
            else:
                tables.append(table)
        else:
            strangers.append(grid)
    if not any(table.role in ("orders", "forecast") for table in tables) and (
        guess := _likeliest_orders(strangers, options)
    ):
        tables.append(guess)
        strangers.remove(guess.grid)
    for grid in strangers:
        findings.warn(_("This sheet was not read: neither its name nor its headers are known."), grid.label)
    if len(labels := [table.grid.label for table in tables if table.role == "orders"]) > 1:
        findings.warn(_("The orders of these sheets are planned together: {sheets}.", sheets=listing(labels)))
    for label in options.sheets.keys() - {grid.label for grid in grids} if not options.remembered else ():
        findings.problem(
            Problem(
                _(
                    "There is no sheet “{sheet}”. The sheets are: {sheets}.",
                    sheet=label,
                    sheets=listing(grid.label for grid in grids),
                )
            )
        )
    return tables


def _recognise(grid: Grid, told: str | None, options: ReadOptions, findings: Findings) -> Table | None:
    named = told or role_by_name(grid.name)
    if named in (*SQUARES, "changeovers"):
        number, fields = _best_header(grid, "changeovers", options)
        if {"from", "to"} <= fields:
            return Table(grid, "changeovers", number)
        if square := _square(grid, named, findings, insist=named in SQUARES or not fields):
            return square
    if named == "settings":
        number, fields = _best_header(grid, named, options)
        return Table(grid, named, number if "setting" in fields else 0)
    if named:
        role = "changeovers" if named in SQUARES else named
        number, fields = _best_header(grid, role, options)
        # A file's name is weaker evidence than a sheet's: products.csv may well hold the orders.
        if told or _fits(role, fields) or not (other := _by_headers(grid, options)):
            return Table(grid, role, number or _first_wide_row(grid) or next(iter(grid.rows)))
        return other
    return _by_headers(grid, options) or _square(grid, None, findings, insist=False)


def _by_headers(grid: Grid, options: ReadOptions) -> Table | None:
    found = {role: _best_header(grid, role, options) for role in ROLES if role not in SQUARES}
    number, fields = found["forecast"]
    if _fits("forecast", fields) and FORECAST_HEADERS & {header_key(as_text(cell)) for cell in grid.rows[number]}:
        return Table(grid, "forecast", number)
    for role in ("orders", "shifts", "changeovers", "products", "settings", "downtime"):
        number, fields = found[role]
        telling = {
            "changeovers": {"time", "cost"},
            "products": {"rate", "family", "holding_cost", "tardiness_cost"},
            "downtime": {"reason", "to"},
        }
        lacks_only_due = role != "orders" and len(found["orders"][1] & {"order", "quantity", "processing_time"}) > 1
        if _fits(role, fields) and fields & telling.get(role, fields) and not lacks_only_due:
            return Table(grid, role, number)
    if sum(header_key(as_text(row[0])) in SETTING_NAMES for row in islice(grid.rows.values(), HEADER_DEPTH)) > 1:
        return Table(grid, "settings", 0)
    return None


def _fits(role: str, fields: set[str]) -> bool:
    return all(name in fields for name, spec in ROLES[role].fields.items() if spec.required)


def _best_header(grid: Grid, role: str, options: ReadOptions) -> tuple[int, set[str]]:
    """The first row that names the most fields of `role`, and those fields."""
    told = {
        header_key(header): key.rpartition(".")[2]
        for key, header in options.columns.items()
        if header and key.rpartition(".")[0] in ("", role)
    }
    best: tuple[int, set[str]] = (0, set())
    for number, row in islice(grid.rows.items(), HEADER_DEPTH):
        fields = set()
        for cell in row[:_WIDEST_HEADER]:
            if not isinstance(cell, str):
                continue
            if told.get(header_key(cell)) in ROLES[role].fields:
                fields.add(told[header_key(cell)])
            elif found := match_header(role, cell):
                fields.add(found[0])
            elif header_key(cell) in EITHER_ORDER_OR_PRODUCT and "product" in ROLES[role].fields:
                fields.add("product")
        if len(fields) > len(best[1]):
            best = (number, fields)
    return best


def _first_wide_row(grid: Grid) -> int:
    """The first row of the table proper, below any titles."""
    widths = {number: sum(cell is not None for cell in row) for number, row in islice(grid.rows.items(), HEADER_DEPTH)}
    return next((number for number, width in widths.items() if width > max(1, max(widths.values()) / 2)), 0)


def _likeliest_orders(grids: list[Grid], options: ReadOptions) -> Table | None:
    """With no table of orders in sight, the one to ask about."""
    scored = [(_best_header(grid, "orders", options), grid) for grid in grids if _first_wide_row(grid)]
    if not scored:
        return None
    (number, fields), grid = max(scored, key=lambda entry: (len(entry[0][1]), len(entry[1].rows)))
    return Table(grid, "orders", number if len(fields) > 1 else _first_wide_row(grid))


def _square(grid: Grid, named: str | None, findings: Findings, *, insist: bool) -> Table | None:
    """A table whose header repeats the names in its first column or, if we `insist`, any table."""
    rows = list(islice(grid.rows.items(), 3000))
    places = []
    for depth, (number, row) in enumerate(rows[: min(HEADER_DEPTH, len(rows) - 1)]):
        below = rows[depth + 1][1]
        column = next(column for column, cell in enumerate(below) if cell is not None)
        across = {as_text(cell).casefold() for cell in row[column + 1 :]} - {""}
        down = {as_text(cell_at(lower, column)).casefold() for _number, lower in rows[depth + 1 :]} if across else set()
        if across and (insist or (len(across & down) > 1 and 2 * len(across & down) >= len(across))):
            places.append(
                (2 * len(across & down) >= len(across), 2 * len(across) >= len(below) - column - 1, -number, column)
            )
    if not places:
        return None
    *_evidence, negated_row, column = max(places)
    table = Table(grid, named or "", -negated_row, {"from": column})
    if named not in SQUARES:
        caption = plain(square_caption(table))
        table.role = "setup_costs" if _COST_WORDS.search(caption) else "setup_times"
        if not (named or _COST_WORDS.search(caption) or _TIME_WORDS.search(caption)):
            findings.warn(
                _("This square table is read as setup times. Name the sheet “Setup costs” if it holds costs."),
                grid.label,
            )
    return table


def square_caption(table: Table) -> str:
    """The sheet's name, titles and corner cell, where a square table says what it holds."""
    titles = [as_text(cell) for number, row in table.grid.rows.items() if number < table.header_row for cell in row]
    corner = cell_at(table.grid.rows[table.header_row], table.columns["from"])
    return " ".join([table.grid.name, *titles, as_text(corner)])


def ask_role(table: Table) -> Question:
    cause = _("Two square tables give different setup times. What does this one hold?")
    return Question(cause, table.grid.label, "", "sheets", table.grid.label, (*SQUARES, IGNORED))
