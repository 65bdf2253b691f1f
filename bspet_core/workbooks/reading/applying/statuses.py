"""Leaving out closed orders, cancelled stops, blocked stock, and the rows that only list an order's components."""

import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from ....language import _, listing
from ...grid import Cell, cell_at
from ..cells.marks import is_cross, yes_or_no
from ..cells.words import as_text, plain, words
from ..findings import Doubt, Findings
from ..options import PLAN, SKIP
from ..vocabulary import hints_at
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
# By field, the words that leave a row out. Unlike an order, a stop that is done still counts.
LEAVES_OUT = {
    "called_off": re.compile(
        r"(cancel+(ed|ad[oa])?|canc|cxl|an+ul\w+|storniert|abgesagt|void(ed)?|deleted|rejected|denied|called off|"
        r"postponed|(rechaz|deneg|elimin|borr|aplaz|rejeit|adi)ad[oa]|pospuest[oa]|suspendid[oa])\b"
    ),
    "blocked": re.compile(
        r"(?!.*\b(un|des|not? ))(.*\b)?([qc]uarant|[qc]uarent|block|bloque|gesperrt|hold|held|reten|reject|rechaz|"
        r"rejeit|inspec|qc\b|qa\b|qi\b|damag|danad|expired|vencid|caduc|scrap|restricted|defect|non-? ?conform)"
    ),
}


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


def is_cancelled(status: str) -> bool:
    """Closed with nothing shipped."""
    return any(map(LEAVES_OUT["called_off"].match, words(status)))


def is_status(cell: Cell) -> bool:
    return isinstance(cell, str) and is_open(cell) is not None


def _says_yes(cell: Cell) -> bool:
    return (is_cross(cell) or bool(yes_or_no(cell))) and not is_status(cell)


def says_closed(cell: Cell) -> bool:
    """Under Closed, anything but a no: a yes, a tick, a date or a reason."""
    return yes_or_no(cell) is not False and as_text(cell).strip("-–— ") != ""


def leaves_out(field: str, header: str, cell: Cell) -> bool:
    """Whether a cell says that its stop is called off, or its stock blocked."""
    if LEAVES_OUT[field].match(plain(header)) and not hints_at("status", header):
        return says_closed(cell)
    return yes_or_no(cell) is False or LEAVES_OUT[field].match(plain(as_text(cell))) is not None


class StatusReport(NamedTuple):
    value: str
    rows: int
    planned: bool


def open_rows(
    table: Table, rows: list[Row], answers: dict[str, str], findings: Findings
) -> tuple[list[Row], tuple[StatusReport, ...]]:
    """The rows to plan, and what became of each status. `answers` say "plan" or "skip" of some."""
    told = {plain(status): answer == PLAN for status, answer in answers.items()}
    reports = _statuses(table, rows, told, findings) if "status" in table.columns else ()
    skipped = {report.value for report in reports if not report.planned} | ({""} if told.get("") is False else set())
    closes: dict[str, Callable[[str], bool]] = {
        "status": skipped.__contains__,
        "second_status": lambda text: (is_closed(text) or _says_yes(text)) and not told.get(plain(text)),
        "closed": says_closed,
        "open": lambda text: yes_or_no(text) is False,
    }
    for field, at in ((field, table.columns[field]) for field in (*closes, *LEAVES_OUT) if field in table.columns):
        test = closes.get(field) or partial(leaves_out, field, table.headers[at])
        closed = {cell for cell in {cell_at(row, at) for _number, row in rows} if test(as_text(cell))}
        if dropped := {number: row for number, row in rows if cell_at(row, at) in closed}:
            rows = [entry for entry in rows if entry[0] not in dropped]
            says = table.headers[at] if field in ("closed", "second_status") else ""
            table.closed_rows += [(entry, f"{says} {as_text(cell_at(entry[1], at))}") for entry in dropped.items()]
            findings.warn(_left_out(table, field, sorted(set(map(as_text, closed))), dropped), table.label)
    return _one_row_an_order(table, rows, findings), reports


def _left_out(table: Table, field: str, statuses: list[str], rows: dict[int, list[Cell]]) -> str:
    if field == "called_off":
        return _("These rows are cancelled, and are left out: {rows}.", rows=listing(rows, 20))
    if field == "blocked":
        return _("The stock of these rows is blocked, and is not used: {rows}.", rows=listing(rows, 20))
    at, header = table.columns.get("order"), table.headers[table.columns[field]]
    names = listing((number if at is None else as_text(cell_at(row, at)) for number, row in rows.items()), 30)
    note = _("Orders are left out where “{header}” is {statuses}. There are {count}: {orders}.")
    return note.format(header=header, statuses=listing(statuses), count=len(rows), orders=names)


def _statuses(table: Table, rows: list[Row], told: dict[str, bool], findings: Findings) -> tuple[StatusReport, ...]:
    at = table.columns["status"]
    counts = Counter[str]()
    for cell, count in Counter(cell_at(row, at) for _number, row in rows).items():
        counts[as_text(cell)] += count
    likely = ({"c": False} if {"o", "c"} <= set(map(plain, counts)) else {}) | told  # beside O for open, C is closed
    planned = {status: likely.get(plain(status), is_open(status) is not False) for status in counts if status}
    unknown = [status for status in planned if plain(status) not in told and is_open(status) is None]
    if len(unknown) > MOST_DOUBTS:
        note = _("Orders are planned whose status is not known: {statuses}.", statuses=listing(unknown[MOST_DOUBTS:]))
        findings.warn(note, table.label, table.cell(at))
    for status in unknown[:MOST_DOUBTS]:
        if planned[status]:
            cause = _("The status “{status}” is not known. Its orders ({count}) are planned, but may be closed.")
        else:
            cause = _("The status “{status}” is taken as closed. Its orders ({count}) are left out, but may be open.")
        cause, choices = (
            cause.format(status=status, count=counts[status]),
            (PLAN, SKIP) if planned[status] else (SKIP, PLAN),
        )
        findings.doubt(Doubt(cause, table.label, table.cell(at), "statuses", status, choices))
    return tuple(StatusReport(status, counts[status], planned[status]) for status in planned)


def order_key(table: Table, row: list[Cell]) -> tuple[Cell, ...]:
    """What the rows of one order's components have in common."""
    names = ("order" if "order" in table.columns else "quantity", "product", "due", "line", "step")
    return tuple(cell_at(row, table.columns[name]) for name in names if name in table.columns)


def _one_row_an_order(table: Table, rows: list[Row], findings: Findings) -> list[Row]:
    """Of the rows that list an order's components, the first. A component that comes again begins another order."""
    if (at := table.columns.get("component")) is None:
        return rows
    orders, components, kept = Counter[object](), Counter[object](), []
    for number, row in rows:
        key = order_key(table, row)
        components[key, cell_at(row, at)] += 1
        if components[key, cell_at(row, at)] > orders[key]:
            orders[key] += 1
            kept.append((number, row))
    if len(kept) < len(rows):
        note = _("{rows} rows list the components of {orders} orders.", rows=len(rows), orders=len(kept))
        findings.warn(note, table.label)
    return kept
