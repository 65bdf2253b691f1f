"""A sheet that repeats another's orders, as a copy for printing does, is read once."""

from ....language import _, listing
from ...schema import IGNORED
from ..cells.dates import date_readings
from ..findings import Findings, sheet_doubt
from ..options import ReadOptions
from .names import line_in_name
from .table import Table

_IDENTITY = ("order", "product", "due", "quantity", "line")


def find_copies(tables: list[Table], options: ReadOptions, findings: Findings) -> list[Table]:
    """Of tables with the same orders, the one with the most columns stays, and then the first."""
    staying = [table for table in tables if table.role == "orders"]
    copies = []
    for table in sorted(staying, key=lambda table: (len(table.columns), -tables.index(table))):
        others = [other for other in staying if other is not table and table.label not in options.sheets]
        if any(_is_copy(table, other, findings) for other in others):
            staying.remove(table)
            copies.append(table)
    if len(staying) > 1:
        sheets = listing(table.label for table in staying)
        findings.warn(_("The orders of these sheets are planned together: {sheets}.", sheets=sheets))
    return copies


def _is_copy(table: Table, other: Table, findings: Findings) -> bool:
    both = table.columns.keys() & other.columns.keys()
    has_numbers = "order" in both
    fields = [name for name in (*_IDENTITY, "" if has_numbers else "processing_time") if name in both]
    if not has_numbers and line_in_name(table.grid.name) != line_in_name(other.grid.name):
        return False
    ours, theirs = _orders(table, fields), _orders(other, fields)
    values = {"sheet": other.label, "count": len(ours & theirs)}
    if ours and ours == theirs:
        findings.warn(_("This sheet is a copy of “{sheet}”, so its orders are planned once.", **values), table.label)
        return True
    is_within = ours < theirs
    if has_numbers and not ours & theirs:  # an older list has the same orders, with other dates or quantities
        names = [at for at, name in enumerate(fields) if name in ("order", "product")]
        ours, theirs = ({tuple(row[at] for at in names) for row in rows} for rows in (ours, theirs))
        values["count"] = len(ours & theirs)
    if not (has_numbers and ours & theirs) or len(ours) > len(theirs):
        return False
    if any(doubt.subject == other.label and doubt.choices[0] == "orders" for doubt in findings.doubts):
        return False  # the same doubt, from the other side
    if is_within:
        cause = _(
            "All the orders of this sheet are in “{sheet}” too, so it is not read. They may be further orders.",
            **values,
        )
        choices = (IGNORED, "orders")
    else:
        cause = _(
            "{count} orders of this sheet are in “{sheet}” too, and are planned twice. It may be a copy.", **values
        )
        choices = ("orders", IGNORED)
    findings.doubt(sheet_doubt(table.grid, cause, *choices))
    return choices[0] == IGNORED


def _orders(table: Table, fields: list[str]) -> set[tuple[str, ...]]:
    """Totals and notes have no due time, and a repeated header has its header."""
    due, header = fields.index("due"), table.headers[table.columns["due"]]
    columns = [table.texts(table.columns[name]) for name in fields]
    dates = {text: date_readings(text) for text in set(columns[due])}
    order = "dmy" if all("dmy" in found for found in dates.values() if found) else "mdy"
    columns[due] = [str(dates[text].get(order, text)) for text in columns[due]]  # however they are written
    return {row for row in zip(*columns, strict=True) if row[due] not in ("", header)}
