"""What reading finds: problems and questions, which stop it, and doubts and notes, which do not."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import TypeVar

from openpyxl.utils.cell import coordinate_to_tuple

from ...errors import InputError, Problem
from ...language import _, listing
from ..grid import Cell
from .cells.units import unit_label
from .cells.words import as_text
from .options import PLAN, SHEET_NAME, SIDE, SKIP, TOP, role_labels

Entry = TypeVar("Entry")

_FLAGS = {"columns": "--column", "units": "--unit", "sheets": "--sheet", "statuses": "--status", "names": "--name"}
MOST_CHOICES_SHOWN = 30
MOST_CELLS_NAMED = 30  # in one column; more are one problem


@dataclass(frozen=True)
class BadCell(Problem):
    """A cell that the planner can correct, or whose row can be skipped. `text` is what it holds.

    `subject` is the key of an answer about its column. It is empty in a grid that we wrote ourselves.
    """

    text: str = ""
    header: str = ""
    subject: str = ""


@dataclass(frozen=True)
class BadColumn(BadCell):
    """So many bad `cells` in one column that the column itself is likely at fault. It stands for them all."""

    cells: tuple[BadCell, ...] = ()

    def __str__(self) -> str:
        flags = f"--column {self.subject}=…, --unit {self.subject}=…, --skip-bad-rows"
        return f"{super().__str__()} ({flags})"


@dataclass(frozen=True)
class Question(Problem):
    """No reading is safe. `option` names the field of ReadOptions that settles it, and `subject` its key there.

    The likeliest choice comes first.
    """

    option: str = ""
    subject: str = ""
    choices: tuple[str, ...] = ()

    @property
    def column(self) -> int | None:
        """From 0, if it is about one column."""
        return coordinate_to_tuple(self.cell)[1] - 1 if re.fullmatch(r"[A-Z]+\d+", self.cell) else None

    @property
    def labels(self) -> dict[str, str]:
        """The choices in the planner's words."""
        if self.option == "columns":
            if TOP in self.choices:
                sides = {TOP: _("From is along the top"), SIDE: _("From is down the side")}
                return {choice: sides[choice] for choice in self.choices}
            worded = {
                "": _("Not used") if self.choices == ("",) else _("None of them"),
                SHEET_NAME: _("The sheet's name"),
            }
            return {choice: worded.get(choice) or formula_label(choice) for choice in (*self.choices, "")}
        if self.option == "units":
            return {choice: unit_label(choice) for choice in self.choices}
        if self.option in ("line", "names"):
            return {choice: choice or _("None of them") for choice in self.choices}
        worded = answer_labels()
        return {choice: " + ".join(worded[part] for part in choice.split(",")) for choice in self.choices}

    @property
    def flag(self) -> str:
        """How to answer on the command line."""
        return self._answer("|".join(self.choices[:MOST_CHOICES_SHOWN]))

    def _answer(self, value: str) -> str:
        name = _FLAGS.get(self.option) or "--" + self.option.replace("_", "-")
        return f"{name} {self.subject}={value}" if self.subject else f"{name} {value}"

    def __str__(self) -> str:
        return f"{super().__str__()} ({self.flag})"


@dataclass(frozen=True)
class Doubt(Question):
    """A likely reading, the first choice, which is taken, and plausible others.

    The cause tells of both or, where there is no other, of what to write instead.
    """

    def _to_paste(self, choice: str) -> str:
        """Words with a space go in double quotes, which every shell takes."""
        name, _space, argument = self._answer(choice).partition(" ")
        return f'{name} "{argument}"' if " " in argument else f"{name} {argument}"

    def __str__(self) -> str:
        likely, *others = map(self._to_paste, self.choices)
        if not others:
            return f"{Problem.__str__(self)} ({_('Confirm with {likely}', likely=likely)})"
        answers = _("Confirm with {likely}, or change it with {others}", likely=likely, others=", ".join(others))
        return f"{Problem.__str__(self)} ({answers})"


class ReadingError(InputError):
    """Its text ends with the ways past those of its problems that name none."""

    def __str__(self) -> str:
        plain = [problem for problem in self.problems if not isinstance(problem, Question | BadColumn)]
        ways = [_("Correct these cells, or leave out their rows with --skip-bad-rows.")] * any(
            isinstance(problem, BadCell) for problem in plain
        )
        ways += [
            _("If a sheet or a column was misread, see `bspet check`, and say what it is with --sheet or --column.")
        ] * any(problem.sheet for problem in plain)
        return "\n".join([super().__str__(), *ways])


def convention_question(option: str, cell: Cell, sheet: str, where: str) -> Question:
    if option == "decimal":
        cause = _("“{text}” can be read two ways. Is the decimal mark a comma or a point?", text=as_text(cell))
        return Question(cause, sheet, where, option, "", ("comma", "point"))
    cause = _("“{text}” can be read two ways. Does the day or the month come first?", text=as_text(cell))
    return Question(cause, sheet, where, option, "", ("dmy", "mdy"))


def formula_label(text: str) -> str:
    """`Qty ÷ Rate` for `{Qty} / {Rate}`."""
    signs = str.maketrans("*/", "×÷")
    return (
        re.sub(r"\{([^{}]+)\}|[*/]", lambda found: found[1] or found[0].translate(signs), text) if "{" in text else text
    )


def answer_labels() -> dict[str, str]:
    return role_labels() | {
        "dmy": _("Day first (31/12)"),
        "mdy": _("Month first (12/31)"),
        "comma": _("Comma (1.250,5)"),
        "point": _("Point (1,250.5)"),
        PLAN: _("Plan these orders"),
        SKIP: _("Leave these orders out"),
    }


class Findings:
    """Collects each finding once, and one question or doubt for each answer that is wanted."""

    def __init__(self) -> None:
        self.unanswerable: set[str] = set()  # the sheets that we wrote ourselves, where a doubt is only a warning
        self._problems: dict[Problem, None] = {}
        self._warnings: dict[str | Doubt | BadCell, None] = {}
        self._skipped: dict[BadCell, tuple[int, object]] = {}
        self._raised: set[tuple[type, str, str, str]] = set()

    def problem(self, problem: Problem) -> None:
        if not isinstance(problem, Question) or self._is_new(problem):
            self._problems[problem] = None

    def doubt(self, doubt: Doubt) -> None:
        if doubt.sheet in self.unanswerable:
            self.warn(doubt.cause, doubt.sheet, doubt.cell)
        elif self._is_new(doubt):
            self._warnings[doubt] = None

    def withdraw(self, sheet: str) -> None:
        """A doubt about what a sheet is for, once that is settled otherwise."""
        self._warnings = {
            entry: None for entry in self._warnings if not (isinstance(entry, Doubt) and entry.subject == sheet)
        }

    def warn(self, cause: str, sheet: str = "", cell: str = "") -> None:
        self._warnings[str(Problem(cause, sheet, cell))] = None

    def skip(self, fault: BadCell, row: int, name: object) -> None:
        """A row is left out because of this cell."""
        self._warnings[fault], self._skipped[fault] = None, (row, name)

    def _is_new(self, question: Question) -> bool:
        key = (type(question), question.option, question.subject, question.sheet if question.subject else "")
        is_new = key not in self._raised
        self._raised.add(key)
        return is_new

    @property
    def problems(self) -> tuple[Problem, ...]:
        return tuple(_by_column(self._problems))

    @property
    def has_questions(self) -> bool:
        return any(isinstance(problem, Question) for problem in self._problems)

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return tuple(entry for entry in self._warnings if isinstance(entry, Doubt))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The doubts among them."""
        return tuple(
            self._skipping(entry) if isinstance(entry, BadCell) else str(entry) for entry in _by_column(self._warnings)
        )

    def _skipping(self, fault: BadCell) -> str:
        if isinstance(fault, BadColumn):
            rows = ", ".join("{} ({})".format(*self._skipped[cell]) for cell in fault.cells)
            note = _(
                "These rows were skipped: {rows}. {cause}",
                rows=rows,
                cause=fault.cells[0].cause,
            )
        else:
            row, name = self._skipped[fault]
            note = _("Row {row} ({name}) was skipped. {cause}", row=row, name=name, cause=fault.cause)
        return str(Problem(note, fault.sheet, fault.cell))


def _by_column(entries: Collection[Entry]) -> Iterator[Entry | BadColumn]:
    """With each column's bad cells as one, where they are many."""
    columns: dict[tuple[str, str], list[BadCell]] = defaultdict(list)
    for entry in entries:
        if isinstance(entry, BadCell) and entry.subject:
            columns[entry.sheet, entry.subject].append(entry)
    for entry in entries:
        cells = columns.get((entry.sheet, entry.subject), []) if isinstance(entry, BadCell) else []
        if len(cells) <= MOST_CELLS_NAMED:
            yield entry
        elif entry is (first := cells[0]):
            cause = _(
                "{count} cells under “{header}” cannot be read: {cells}. The first: {cause} Choose another column or "
                "unit for it, or skip those rows."
            )
            named = listing((cell.cell for cell in cells), 10)
            cause = cause.format(count=len(cells), header=first.header, cells=named, cause=first.cause)
            yield BadColumn(**vars(first) | {"cause": cause}, cells=tuple(cells))
