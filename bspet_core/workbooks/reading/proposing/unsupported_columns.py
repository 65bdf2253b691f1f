"""Columns that would change the plan, in a form that a book cannot hold. Each doubt says what to write instead."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ....language import N_, _
from ..cells.marks import yes_or_no
from ..cells.profiles import figures, is_clock, is_duration, is_flag, mostly
from ..cells.words import as_text, plain, unhumped
from ..findings import Doubt
from ..vocabulary import hints_at, line_in_name
from .draft import Draft

_WORKING_TIME = re.compile(
    r"\b(h|hrs?|hours|horas|stunden|days|dias)\W*(per|por|al?|pro)?\W*(d|day|dia|tag|week|wk|semana|woche|shift|turno)\b"
    r"|(daily|weekly|working|work|available|operating) (hours|hrs|days)|horas (diarias|semanales|disponi|lab|de trab)"
    r"|^(\W*|n\w* (of |de )?)(shifts|turnos|schichten)\b|^(horario|jornada|calendar)"
)
_PERIODIC = re.compile(
    r"(bi)?weekly|daily|monthly|yearly|fortnightly|annual|every\b|each\b|cada\b|tod[oa]s [lao]|semanal|diari[oa]|"
    r"mensu?al|quincenal|anual|taglich|wochentlich|monatlich"
)
_MONEY = re.compile(r"cost|cust|pre[cz]|price|[$€£]")


def _is_working_time(table: Draft, at: int) -> bool:
    header, texts = plain(unhumped(table.full_header(at)[:80])).replace("_", " "), set(map(as_text, table.values(at)))
    return not any(other.sample for other in table.others("shifts")) and bool(
        _WORKING_TIME.search(header) and texts - {"24", "168", "24/7"}
    )


def _is_repetition(table: Draft, at: int) -> bool:
    """A stop with no date comes back anyway."""
    rows = [
        row for _number, row in table.sample if "from" in table.columns and len(row) > max(at, table.columns["from"])
    ]
    cells = [row[at] for row in rows if row[at] is not None and not is_clock(row[table.columns["from"]])]
    if hints_at("repeats", table.headers[at]):
        once = ("once", "one-off", "none", "una vez", "unica", "unico", "-")
        return any(yes_or_no(cell) is not False and plain(as_text(cell)) not in once for cell in cells)
    return any(_PERIODIC.match(plain(text)) and len(text.split()) < 4 for text in map(as_text, cells))


def _is_progress(table: Draft, at: int) -> bool:
    is_net = table.mapping.open_quantity or "made" in table.columns
    has_begun = any(any(figures(as_text(cell).rstrip("% "))) for cell in table.values(at))
    return not is_net and hints_at("progress", table.headers[at]) and has_begun


def _is_more_setup(table: Draft, at: int) -> bool:
    header, values = table.headers[at], table.values(at)
    if not table.columns.keys() & {"setup_time", "time"} or _MONEY.search(plain(header)):
        return False
    is_nothing = all(figures(cell) and not any(figures(cell)) for cell in values)
    return hints_at("setup_time", header) and mostly(is_duration, values) and not is_nothing


def _is_line_tick(table: Draft, at: int) -> bool:
    header, values = table.headers[at], table.values(at)
    if not header or "line" in table.given or not mostly(is_flag, values):
        return False
    return any(header.casefold() in other.called("line") for other in table.others()) or bool(line_in_name(header))


def _is_rotation(table: Draft, at: int) -> bool:
    return hints_at("rotation", table.headers[at]) and len(set(table.values(at))) > 1


class _Topic(NamedTuple):
    roles: tuple[str, ...]
    is_in: Callable[[Draft, int], bool]
    advice: str


_TOPICS = {
    "working_time": _Topic(
        ("lines",), _is_working_time, N_("Give the working hours in a sheet Shifts, with Day, From, To and Line.")
    ),
    "rotation": _Topic(
        ("shifts",), _is_rotation, N_("Shifts repeat every week. Write those of all weeks, and the others as Overtime.")
    ),
    "repeats": _Topic(
        ("downtime", "overtime"),
        _is_repetition,
        N_("A row with a date counts once. Write a row for each date or, for a weekly stop, its Day and times of day."),
    ),
    "progress": _Topic(
        ("orders",), _is_progress, N_("Orders are planned whole. Give the quantity already made in a column Made.")
    ),
    "more_setup": _Topic(
        ("orders", "products", "lines", "changeovers"),
        _is_more_setup,
        N_("Only one column of setup times is read. If both count, add them up in one."),
    ),
    "line_ticks": _Topic(
        ("orders",), _is_line_tick, N_("List each order’s lines in one column Line, such as “L1, L2”.")
    ),
}
SUBJECTS = {f"{role}.{name}" for name, topic in _TOPICS.items() for role in topic.roles} | {"orders.headings"}


def doubt_unsupported(table: Draft, *, has_bare_headings: bool) -> None:
    """The planner can only confirm that these are not read."""
    if has_bare_headings and table.told("headings") != "" and not table.is_settled:
        cause = _(
            "Rows such as “{name}” are taken as headings, and are not used. If they name lines, products or customers, "
            "write them like “Line: {name}”.",
            name=next(as_text(cell) for cell in table.grid.rows[min(table.heading_rows)] if cell is not None),
        )
        table.findings.doubt(Doubt(cause, table.label, "", "columns", table.subject("headings"), ("",)))
    for name, topic in ((name, topic) for name, topic in _TOPICS.items() if table.role in topic.roles):
        spare = (at for at in table.unused() if at not in table.doubted and table.told(name) != "")
        if (at := next((at for at in spare if topic.is_in(table, at)), None)) is not None:
            cause = (
                f"{_('“{header}” is not used, but would change the plan.', header=table.names[at])} {_(topic.advice)}"
            )
            table.findings.doubt(Doubt(cause, table.label, table.cell(at), "columns", table.subject(name), ("",)))
