"""Keeping the rows of one production line."""

from ...language import _, listing
from ..grid import cell_at
from .options import Findings, Question
from .records import Records
from .words import Names, as_text


def keep_one_line(sources: list[Records], wanted: str | None, findings: Findings) -> list[str]:
    """Drop other lines' rows from every table, or ask which line. Returns the lines that the orders name."""
    spelling = Names()
    split = [source for source in sources if "line" in source.columns]
    named = [
        [spelling(as_text(cell_at(row, source.table.columns["line"]))) for _number, row in source.rows]
        for source in split
    ]
    ordered = [names for source, names in zip(split, named, strict=True) if source.table.role == "orders"]
    lines = [name for name in dict.fromkeys(name for names in ordered or named for name in names) if name]
    line = spelling(as_text(wanted)) if wanted else lines[0] if len(lines) == 1 else None
    if wanted and not lines:
        findings.warn(_("The book names no lines, so all its orders are planned."))
    if not lines:
        return lines
    if line not in lines:
        source = next(source for source in split if source.table.role == "orders" or not ordered)
        cause = _("The book holds these lines: {lines}. Which one is to be planned?", lines=listing(lines, 30))
        findings.problem(Question(cause, source.table.grid.label, "", "line", "", tuple(lines)))
        for source in split:
            source.rows = []
        return lines
    for source, names in zip(split, named, strict=True):
        # A row with no line is shared plant data; an order with none, among several lines, is a fault.
        kept = [row for row, name in zip(source.rows, names, strict=True) if name in (line, "")]
        if source.table.role == "orders" and len(kept) < len(names):
            findings.warn(
                _(
                    "Line {line} is planned. {count} orders of other lines are left out.",
                    line=line,
                    count=len(names) - len(kept),
                ),
                source.table.grid.label,
            )
        source.rows = kept
    return lines
