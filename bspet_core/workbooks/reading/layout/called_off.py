"""Stops and overtime that were called off. Unlike an order, one that is done still counts."""

import re

from ....language import _, listing
from ...grid import Cell, cell_at
from ..cells.marks import yes_or_no
from ..cells.profiles import is_flag, mostly
from ..cells.words import as_text, plain
from ..findings import Findings
from .columns import Columns
from .statuses import is_status, says_closed
from .table import Row, Table
from .vocabulary import hints_at

_CALLED_OFF = re.compile(
    r"(cancel+(ed|ad[oa])?|canc|cxl|an+ul\w+|storniert|abgesagt|void(ed)?|deleted|rejected|denied|called off|postponed|"
    r"(rechaz|deneg|elimin|borr|aplaz|rejeit|adi)ad[oa]|pospuest[oa]|suspendid[oa])\b"
)


def _is_called_off(header: str, cell: Cell) -> bool:
    if _CALLED_OFF.match(plain(header)):
        return says_closed(cell)
    return yes_or_no(cell) is False or _CALLED_OFF.match(plain(as_text(cell))) is not None


def take_called_off(columns: Columns) -> None:
    """Under a header that does not say so, the reading is a doubt. So is a status that is not known."""
    table = columns.table
    for at in columns.unused() if columns.is_open("called_off") else ():
        header, cells = table.headers[at], set(table.texts(at)) - {""}
        is_status_column = hints_at("status", header)
        if is_status_column or _CALLED_OFF.match(plain(header)):
            standing = [cell for cell in cells if not _is_called_off(header, cell)]
            if len(standing) < len(cells):
                table.columns["called_off"] = at
            if is_status_column and (unknown := [cell for cell in standing if not (is_status(cell) or is_flag(cell))]):
                cause = _(
                    "Rows count whose status is not known: {statuses}. Write Cancelled in any that should not.",
                    statuses=listing(sorted(unknown)),
                )
                columns.doubt("called_off", cause, at)
        elif any(_CALLED_OFF.match(plain(cell)) for cell in cells):
            columns.doubt_use("called_off", at, is_used=mostly(is_status, table.values(at)))
        elif hints_at("capable", header) and False in map(yes_or_no, cells):  # Active, Approved
            columns.doubt_use("called_off", at, is_used=True)
        if not columns.is_open("called_off"):
            return


def standing_rows(table: Table, rows: list[Row], findings: Findings) -> list[Row]:
    if (at := table.columns.get("called_off")) is None:
        return rows
    dropped = {number for number, row in rows if _is_called_off(table.headers[at], cell_at(row, at))}
    if dropped:
        note = _("These rows are cancelled, and are left out: {rows}.", rows=listing(sorted(dropped), 20))
        findings.warn(note, table.label, table.cell(at))
    return [entry for entry in rows if entry[0] not in dropped]
