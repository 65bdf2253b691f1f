"""Recognising a square of changeovers: where it lies, what it holds, and which side is From."""

import re
from itertools import islice

from ....language import _
from ...grid import Cell, Grid, cell_at
from ...schema import IGNORED, SQUARES
from ..cells.marks import is_cross, yes_or_no
from ..cells.profiles import figures, is_word
from ..cells.words import as_text, plain, words
from ..findings import Doubt, Findings, sheet_doubt
from ..options import SIDE, TOP, ReadOptions
from .groups import is_total
from .names import line_in_corner
from .table import HEADER_DEPTH, Table

_COST_WORDS = re.compile(r"cost|custo|[$€£]")
_TIME_WORDS = re.compile(r"time|tiempo|tempo|\b(min|h|s)\b|minut|hour|hora")
_OTHER_WORDS = re.compile(r"af+ini|simil|score|puntu|distan|correl|prefer|rank|priori|penal")
_FROM = {"from", "desde", "de", "origen", "origem", "origin", "previous", "anterior", "von"}
_TO = {"to", "hasta", "a", "hacia", "para", "destino", "destination", "next", "siguiente", "nach"}
_SIDES = "|".join(sorted(word for word in _FROM | _TO if word not in ("a", "de")))
_ROWS_ARE = re.compile(
    rf"\b(?:rows?|filas?|linhas?)\s*(?:[:=]|are|son)\s*({_SIDES})\b|\b({_SIDES})\s*(?:\((?:rows?|filas?)\)|[↓▼])"
)


def find_square(grid: Grid, *, insist: bool) -> Table | None:
    """A table whose header repeats the names in its first column or, if we `insist`, any table. It has no role yet."""
    rows = list(islice(grid.rows.items(), 3000))
    places = []
    for depth, (number, row) in enumerate(rows[: min(HEADER_DEPTH, len(rows) - 1)]):
        below = rows[depth + 1][1]
        column = next(column for column, cell in enumerate(below) if cell is not None)
        column += _is_margin_label(below, column)
        across = {as_text(cell).casefold() for cell in row[column + 1 :]} - {""}
        down = {as_text(cell_at(lower, column)).casefold() for _number, lower in rows[depth + 1 :]} if across else set()
        repeats = 2 * len(across & down) >= len(across)
        if across and (insist or (len(across & down) > 1 and repeats)):
            places.append((repeats, 2 * len(across) >= len(below) - column - 1, -number, column))
    if not places:
        return None
    *_evidence, negated_row, column = max(places)
    table = Table(grid, "", -negated_row, {"from": column})
    table.across = {at: text for at, text in enumerate(table.headers) if at > column and text and not is_total(text)}
    return table


def _is_margin_label(row: list[Cell], at: int) -> bool:
    """Whether the cell is a "From" or a "To" that stands left of the names."""
    word = plain(as_text(row[at]))
    return len(word) > 1 and word in _FROM | _TO and len(row) > at + 2 and is_word(row[at + 1])


def settle_square(table: Table, named: str | None, options: ReadOptions, findings: Findings) -> None:
    """Give the square its direction and its role, which is "ignore" if it is likely to be about something else."""
    told = options.sheets.get(table.label)
    table.role = told if told in SQUARES else _role(table, named, findings)
    if table.role != IGNORED:
        _turn(table, options, findings)


def _role(table: Table, named: str | None, findings: Findings) -> str:
    cells = _off_diagonal(table)
    if named in ("allowed_changeovers", "forbidden_changeovers"):
        return named
    if any(yes_or_no(cell) for cell in cells if not figures(cell)) and not any(map(figures, cells)):
        findings.warn(_("This table says only yes or no, so it is read as the allowed changeovers."), table.label)
        return "allowed_changeovers"
    if named in SQUARES:
        return named
    caption = plain(" ".join([table.grid.name, *table.titles, table.corner]))
    if _COST_WORDS.search(caption):
        return "setup_costs"
    is_binary = bool(cells) and all(is_cross(cell) or yes_or_no(cell) is not None for cell in cells)
    if is_binary and (named == "capable_lines" or re.search("allow|permit|compat|feasib", caption)):
        return "allowed_changeovers"
    if named == "changeovers" or _TIME_WORDS.search(caption):
        return "setup_times"
    choices: tuple[str, ...] = ("setup_times", "setup_costs", *["allowed_changeovers"] * is_binary, IGNORED)
    if _OTHER_WORDS.search(caption):
        cause = _("This square table seems to hold scores, and is not used. It may hold setup times or costs.")
        choices = (IGNORED, *choices[:-1])
    else:
        cause = _("This square table is read as setup times in hours. It may hold costs, or something else.")
    findings.doubt(sheet_doubt(table.grid, cause, *choices))
    return choices[0]


def _off_diagonal(table: Table) -> list[Cell]:
    first = table.columns["from"]
    cells = (
        cell_at(row, at)
        for _number, row in table.sample[:40]
        for at, name in islice(table.across.items(), 40)
        if name.casefold() != as_text(cell_at(row, first)).casefold()
    )
    return [cell for cell in cells if cell not in (None, "-")]


def _side_named(text: str) -> str:
    """The side, from or to, of the first word that names either."""
    parts = words(text)
    said = [part for part in parts if part in _FROM | _TO and (len(part) > 2 or part == parts[0] or len(parts) == 2)]
    return "" if not said or len(parts) > 4 else "from" if said[0] in _FROM else "to"


def _turn(table: Table, options: ReadOptions, findings: Findings) -> None:
    """From is down the side, unless the labels say otherwise."""
    key, first = f"{table.role}.from", table.columns["from"]
    if line_in_corner(table.corner):
        return
    if told := options.columns.get(key):
        table.turned = told == TOP
        return
    above = table.grid.rows.get(table.header_row - 1, [])
    on_top = {_side_named(as_text(cell)) for cell in above[first + 1 :]} - {""}
    beside = {_side_named(as_text(cell)) for _number, row in table.sample[:40] for cell in row[:first]} - {""}
    said = plain(" ".join([*table.titles, table.corner]))
    if rows_are := _ROWS_ARE.search(said):
        table.turned = (rows_are[1] or rows_are[2]) in _TO
    elif on_top or beside:
        table.turned = on_top == {"from"} if on_top else beside == {"to"}
    elif _side_named(table.corner) == "to" and not re.match(r"\w+\s*(→|->|>)", table.corner):
        table.turned = True
        cause = _(
            "The corner says “{text}”, so From is taken to be along the top. It may be down the side.",
            text=table.corner,
        )
        findings.doubt(Doubt(cause, table.label, table.cell(first), "columns", key, (TOP, SIDE)))
