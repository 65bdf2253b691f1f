"""Checking the editors' tables, with each problem placed where an editor shows it."""

import re
from dataclasses import dataclass, replace

import pandas as pd
from openpyxl.utils.cell import coordinate_to_tuple

from bspet_core.errors import Problem
from bspet_core.language import _, listing
from bspet_core.model.book import OrderBook
from bspet_core.model.faults import MissingRate
from bspet_core.model.setups import MissingChangeover
from bspet_core.workbooks.reading.building.demand import row_name
from bspet_core.workbooks.reading.findings import BadCell, Question
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import Reading, read_grids
from bspet_core.workbooks.schema import ROLES
from bspet_core.workbooks.writing.book_sheets import role_of

from .frames import Frames, column_titles, frame_grid, records, title_of, typed_text
from .name_lists import name_label

UNNUMBERED = ("lines", "rates")  # their editors show no row numbers

_PLACED_WARNING = re.compile(r"([^!]+)!([A-Z]+\d+): (.*)", re.DOTALL)


@dataclass(frozen=True)
class RowProblem(Problem):
    """A problem in one row of an editor. `sheet` says in words where it is.

    A row that is `unfinished` still lacks a cell. It holds up planning, but nothing in it is called wrong yet.
    """

    table: str = ""
    row: int = 0
    field: str = ""
    unfinished: bool = False

    def without_number(self) -> "RowProblem":
        """A row that has just been added has no number in its editor, so it goes by its first cell alone."""
        return replace(self, sheet=self.sheet.replace(_numbered(self.row), _("new row"), 1))


def read_frames(frames: Frames, *, dated: bool, date_order: str | None = None, may_be_empty: bool = False) -> Reading:
    """While a row is unfinished there is no costing, and `uncosted` is the book without that row."""
    places = _Places(frames, dated)
    unfinished = [places.unfinished(key, *gap) for key, frame in frames.items() for gap in _gaps(key, frame).items()]
    left_out = {key: [problem.row for problem in unfinished if problem.table == key] for key in frames}
    grids = [frame_grid(key, frame.drop(left_out[key]), dated=dated) for key, frame in frames.items()]
    reading = read_grids(grids, ReadOptions(date_order=date_order, may_be_empty=may_be_empty))
    problems = _without_early_verdicts([*unfinished, *map(places.problem, reading.problems)])
    if (book := built_book(reading)) is None:
        return replace(reading, problems=problems, warnings=tuple(map(places.warning, reading.warnings)))
    book = replace(book, warnings=tuple(map(places.warning, book.warnings)))
    if problems or reading.costing is None:
        return replace(reading, problems=problems, warnings=book.warnings, costing=None, uncosted=book)
    return Reading.of(replace(reading.costing, book=book))


def built_book(reading: Reading) -> OrderBook | None:
    """The book, even if it cannot be planned until a rate, a changeover or a row is filled in."""
    return reading.costing.book if reading.costing else reading.uncosted


def lasting_warnings(warnings: tuple[str, ...], unedited: Reading) -> tuple[str, ...]:
    """A book's warnings, less those that its tables give by themselves. Those must go when a cell is put right."""
    causes = [text.partition(": ")[2] or text for text in unedited.warnings]
    return tuple(warning for warning in warnings if not any(cause in warning for cause in causes))


def _numbered(row: int) -> str:
    return _("row {number}", number=row)


def _gaps(key: str, frame: pd.DataFrame) -> dict[int, list[str]]:
    """The fields that each begun row still needs."""
    needed = [name for name, spec in ROLES[role_of(key)].fields.items() if spec.required]
    if not needed or key == "lines":  # a plant's only line needs no name
        return {}
    empty = frame.isna()
    lacking = empty[needed]
    if key == "changeovers":
        lacking = lacking.assign(time=empty[["time", "cost", "allowed"]].all(axis=1))
    lacking = lacking[lacking.any(axis=1) & ~empty.all(axis=1)]
    return {number: list(lacking.columns[row]) for number, row in zip(lacking.index, lacking.to_numpy(), strict=True)}


def _without_early_verdicts(problems: list[Problem]) -> tuple[Problem, ...]:
    unfinished = {(each.table, each.row) for each in problems if isinstance(each, RowProblem) and each.unfinished}
    return tuple(
        problem
        for problem in problems
        if not isinstance(problem, RowProblem) or problem.unfinished or (problem.table, problem.row) not in unfinished
    )


class _Places:
    """Turns the reader's `Shifts!C3` into the editor's row and column."""

    def __init__(self, frames: Frames, dated: bool) -> None:
        self._frames = frames
        self._tables = {title_of(key): key for key in frames}
        self._titles = {key: column_titles(key, frame, dated=dated) for key, frame in frames.items()}

    def unfinished(self, table: str, row: int, fields: list[str]) -> RowProblem:
        cause = _("It still needs {columns}.", columns=listing(self._titles[table][field] for field in fields))
        return RowProblem(cause, self._words(table, row), "", table, row, fields[0], unfinished=True)

    def problem(self, problem: Problem) -> Problem:
        place = self._find(problem.sheet, problem.cell)
        if place is None or isinstance(problem, MissingRate | MissingChangeover):
            return problem
        cause = problem.cause
        if isinstance(problem, Question) and problem.option == "date_order":
            cause += " " + _("Such as 2026-03-02 or 2026-03-02 14:00")
        is_empty = isinstance(problem, BadCell) and not problem.text
        return RowProblem(cause, self._words(*place), "", *place, unfinished=is_empty)

    def warning(self, warning: str) -> str:
        parts = _PLACED_WARNING.fullmatch(warning)
        place = parts and self._find(parts[1], parts[2])
        return f"{self._words(*place)}: {parts[3]}" if parts and place else warning

    def _find(self, sheet: str, cell: str) -> tuple[str, int, str] | None:
        if sheet not in self._tables or not re.fullmatch(r"[A-Z]+\d+", cell):
            return None
        table, (row, column) = self._tables[sheet], coordinate_to_tuple(cell)
        fields = self._frames[table].columns
        return table, row, fields[column - 1] if column <= len(fields) else ""

    def _words(self, table: str, row: int, field: str = "") -> str:
        frame, parts = self._frames[table], [title_of(table)]
        if row in frame.index:
            texts = (
                text
                for text in map(typed_text, records(frame.loc[[row]])[0].values())
                if text and text != row_name(row)
            )
            name = name_label(next(texts, ""))
            parts.append(_("row “{name}”", name=name) if table in UNNUMBERED else f"{_numbered(row)} (“{name}”)")
        if field:
            parts.append(_("column {name}", name=self._titles[table][field]))
        return ", ".join(parts)
