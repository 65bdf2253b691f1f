"""Leaving out the orders that a status column says are closed or cancelled."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from ....language import _, listing
from ...grid import Cell, cell_at
from ..cells.marks import is_cross, yes_or_no
from ..cells.words import as_text, plain, words
from ..findings import Doubt, Findings
from ..options import PLAN, SKIP, ReadOptions
from .table import Row, Table

MOST_DOUBTS = 12
_CLOSED = re.compile(
    r"closed?|cancel\w*|canc|cxl|complete|completed|done|finished|delivered|shipped|dispatched|despatched|invoiced|"
    r"billed|fulfilled|void|voided|deleted|rejected|archived|obsolete|ended|teco|clsd|dlv|dlfl|cnf|ctec|cerr|entr|"
    r"storniert|erledigt|abgeschlossen|geliefert|annul\w+|anulowan\w+|clotur\w+|"
    r"(cerrad|anulad|terminad|finalizad|complet|completad|entregad|despachad|facturad|enviad|rechazad|eliminad|"
    r"borrad|cumplid|liquidad|servid|hech|fechad|encerrad|concluid|faturad|atendid|expedid|rejeitad)[oa]s?|entregue"
)
_OPEN = re.compile(
    r"o|ok|open|opened|new|active|released?|rel|crtd|created|confirmed|firm|firmed|planned|scheduled|approved|pending|"
    r"started|running|progress|process|production|wip|ready|waiting|backlog|backorder\w*|late|overdue|urgent|rush|"
    r"normal|booked|entered|pcnf|pdlv|lib|abie|pendiente|pendente|proceso|progreso|curso|produccion|producao|andamento|"
    r"offen|freigegeben|ouverte?|otwart\w+|queued|"
    r"urgente|firme|vigente|(abiert|abert|nuev|nov|activ|ativ|liberad|lanzad|cread|criad|confirmad|planificad|planead|"
    r"planejad|programad|aprobad|aprovad|iniciad|atrasad|list)[oa]s?"
)
_ONE_STEP = re.compile(r"materia\w*|components?|artwork|arte|design|diseno|proof|payment|pago|picking|setup|tooling")
_NOT_YET = re.compile(
    r"not|no|non|nao|sin|sem|un|to|por|para|a|partial\w*|partly|part|parcial\w*|awaiting|pending|pendiente"
)


@lru_cache(maxsize=1024)
def is_open(status: str) -> bool | None:
    """None if the status is not known."""
    parts = words(status)
    if any(map(_CLOSED.fullmatch, parts)):
        if any(map(_ONE_STEP.fullmatch, parts)) and not surely_closes(status):
            return None
        if any(part.startswith(("cancel", "anula")) for part in parts) and not {"not", "no", "nao"} & set(parts):
            return False
        return any(map(_NOT_YET.fullmatch, parts))
    if parts[:1] in (["to"], ["por"], ["para"], ["a"]) and len(parts) > 1:  # to do, por entregar
        return True
    if any(part.startswith(("parcial", "partial")) for part in parts):
        return True
    return True if not parts or any(map(_OPEN.fullmatch, parts)) else None


def is_closed(cell: Cell) -> bool:
    return is_open(as_text(cell)) is False


def surely_closes(cell: Cell) -> bool:
    """A word that is said of a whole order, where "done" may be said of any step."""
    return re.search("cancel|an+ul|storn|clos|cerr|fechad|shipp|despach", plain(as_text(cell))) is not None


def is_status(cell: Cell) -> bool:
    return isinstance(cell, str) and is_open(cell) is not None


def _says_yes(cell: Cell) -> bool:
    return is_cross(cell) or bool(yes_or_no(cell))


def says_closed(cell: Cell) -> bool:
    """Under Closed, anything but a no: a yes, a tick, a date or a reason."""
    return yes_or_no(cell) is not False and as_text(cell).strip("-–— ") != ""


class StatusReport(NamedTuple):
    value: str
    rows: int
    planned: bool


class Statuses:
    """`open_rows` are those to plan, and `reports` tell of each status."""

    def __init__(self, table: Table, rows: list[Row], options: ReadOptions, findings: Findings) -> None:
        self._table, self._findings, self.open_rows = table, findings, rows
        self.reports: tuple[StatusReport, ...] = ()
        if (at := table.columns.get("status")) is not None:
            counts = Counter(as_text(cell_at(row, at)) for _number, row in rows)
            told = {plain(status): answer == PLAN for status, answer in options.statuses.items()}
            unknown = [status for status in counts if plain(status) not in told and is_open(status) is None]
            # Beside O for open, C is closed.
            guessed = {"c": False} if {"o", "c"} <= set(map(plain, counts)) else {}
            planned = {status: (guessed | told).get(plain(status), is_open(status) is not False) for status in counts}
            self.reports = tuple(StatusReport(status, counts[status], planned[status]) for status in counts if status)
            self._doubt(at, [report for report in self.reports if report.value in unknown])
            self._drop(at, {status for status in counts if not planned[status]})
        if (at := table.columns.get("second_status")) is not None:
            kept = {plain(status) for status, answer in options.statuses.items() if answer == PLAN}
            texts = {as_text(cell_at(row, at)) for _number, row in rows}
            closed = {text for text in texts if is_closed(text) or (_says_yes(text) and not is_status(text))}
            self._drop(at, {text for text in closed if plain(text) not in kept})
        if (at := table.columns.get("closed")) is not None:
            cells = {cell_at(row, at) for _number, row in rows}
            self._drop(at, {as_text(cell) for cell in cells if says_closed(cell)})
        if (at := table.columns.get("open")) is not None:
            cells = {cell_at(row, at) for _number, row in rows}
            self._drop(at, {as_text(cell) for cell in cells if yes_or_no(cell) is False})

    def _doubt(self, at: int, unknown: list[StatusReport]) -> None:
        table = self._table
        if len(unknown) > MOST_DOUBTS:
            note = _(
                "Orders are planned whose status is not known: {statuses}.",
                statuses=listing(report.value for report in unknown[MOST_DOUBTS:]),
            )
            self._findings.warn(note, table.label, table.cell(at))
        for status, count, planned in unknown[:MOST_DOUBTS]:
            if planned:
                cause = _("The status “{status}” is not known. Its orders ({count}) are planned, but may be closed.")
            else:
                cause = _(
                    "The status “{status}” is taken as closed. Its orders ({count}) are left out, but may be open."
                )
            choices = (PLAN, SKIP) if planned else (SKIP, PLAN)
            cause = cause.format(status=status, count=count)
            self._findings.doubt(Doubt(cause, table.label, table.cell(at), "statuses", status, choices))

    def _drop(self, at: int, closed: set[str]) -> None:
        table, rows = self._table, self.open_rows
        dropped = {number: row for number, row in rows if as_text(cell_at(row, at)) in closed} if closed else {}
        if not dropped:
            return
        self.open_rows = [entry for entry in rows if entry[0] not in dropped]
        name_at = table.columns.get("order")
        names = [number if name_at is None else as_text(cell_at(row, name_at)) for number, row in dropped.items()]
        note = _(
            "Orders are left out where “{header}” is {statuses}. There are {count}: {orders}.",
            header=table.names[at],
            statuses=listing(sorted(closed)),
            count=len(dropped),
            orders=listing(names, 30),
        )
        self._findings.warn(note, table.label)
