"""What reading finds: problems and questions, which stop it, and doubts and notes, which do not."""

import re
from dataclasses import dataclass

from openpyxl.utils.cell import coordinate_to_tuple

from ...errors import Problem
from ...language import _
from ..grid import Grid
from .cells.units import unit_label
from .options import PLAN, SHEET_NAME, SIDE, SKIP, TOP, role_labels

_FLAGS = {"columns": "--column", "units": "--unit", "sheets": "--sheet", "statuses": "--status"}
MOST_CHOICES_SHOWN = 30


@dataclass(frozen=True)
class BadCell(Problem):
    """A cell that the planner can correct, or whose row can be skipped. `text` is what it holds."""

    text: str = ""
    header: str = ""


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
            return {choice: worded.get(choice, choice) for choice in (*self.choices, "")}
        if self.option == "units":
            return {choice: unit_label(choice) for choice in self.choices}
        worded = {} if self.option == "line" else answer_labels()
        return {choice: worded.get(choice, choice) for choice in self.choices}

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

    def __str__(self) -> str:
        likely, *others = map(self._answer, self.choices)
        if not others:
            return f"{Problem.__str__(self)} ({_('Confirm with {likely}', likely=likely)})"
        answers = _("Confirm with {likely}, or change it with {others}", likely=likely, others=", ".join(others))
        return f"{Problem.__str__(self)} ({answers})"


def sheet_doubt(grid: Grid, cause: str, *roles: str) -> Doubt:
    return Doubt(cause, grid.label, "", "sheets", grid.label, roles)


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
        self._problems: dict[Problem, None] = {}
        self._warnings: dict[str | Doubt, None] = {}
        self._raised: set[tuple[type, str, str, str]] = set()

    def problem(self, problem: Problem) -> None:
        if not isinstance(problem, Question) or self._is_new(problem):
            self._problems[problem] = None

    def doubt(self, doubt: Doubt) -> None:
        if self._is_new(doubt):
            self._warnings[doubt] = None

    def warn(self, cause: str, sheet: str = "", cell: str = "") -> None:
        self._warnings[str(Problem(cause, sheet, cell))] = None

    def _is_new(self, question: Question) -> bool:
        key = (type(question), question.option, question.subject, question.sheet if question.subject else "")
        is_new = key not in self._raised
        self._raised.add(key)
        return is_new

    @property
    def problems(self) -> tuple[Problem, ...]:
        return tuple(self._problems)

    @property
    def has_questions(self) -> bool:
        return any(isinstance(problem, Question) for problem in self._problems)

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return tuple(entry for entry in self._warnings if isinstance(entry, Doubt))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The doubts among them."""
        return tuple(map(str, self._warnings))
