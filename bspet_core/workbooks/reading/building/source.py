"""What lists and cross tables share: their rows, and the questions on how numbers and dates are written."""

from datetime import datetime

from ....errors import InputError, Problem
from ....language import _
from ...grid import Cell
from ...schema import Kind
from ..cells.context import Context, Undecided, Unreadable
from ..cells.values import Column
from ..cells.words import as_text
from ..findings import Findings, Question
from ..layout.table import Row, Table
from ..options import ReadOptions


class Source:
    """One table, ready to be read. `rows` are those that are to be."""

    rows: list[Row]

    def __init__(self, table: Table, context: Context, findings: Findings) -> None:
        self.table, self.context, self.findings = table, context, findings
        self.options = context.options.for_grid(table.grid)
        self.is_kept = table.grid.fallback

    def new_column(self, kind: Kind, cells: list[Cell]) -> Column:
        return Column(kind, cells, self.context, self.table.grid.file, self.table.grid.epoch)

    def ask_convention(self, option: str, cell: Cell, where: str) -> None:
        self.findings.problem(convention_question(option, cell, self.table.label, where))


def convention_question(option: str, cell: Cell, sheet: str, where: str) -> Question:
    if option == "decimal":
        cause = _("“{text}” can be read two ways. Is the decimal mark a comma or a point?", text=as_text(cell))
        return Question(cause, sheet, where, option, "", ("comma", "point"))
    cause = _("“{text}” can be read two ways. Does the day or the month come first?", text=as_text(cell))
    return Question(cause, sheet, where, option, "", ("dmy", "mdy"))


def typed_moment(text: Cell, options: ReadOptions, label: str, *, ending: bool = False, zone: str = "") -> datetime:
    """A moment given outside any sheet. A date alone is the `ending` of its day, or its beginning.

    Raises InputError, which calls it `label`.
    """
    column = Column(Kind.DEADLINE if ending else Kind.OPENING, [text], Context(options, zone), dated=True)
    try:
        moment: datetime | None = column.read(text)
    except Unreadable as error:
        raise InputError([Problem(str(error), label)]) from None
    except Undecided as error:
        raise InputError([convention_question(error.args[0], text, label, "")]) from None
    if moment is None:
        raise InputError([Problem(_("{field} is empty.", field=label))])
    return moment
