"""What the planner has told the reader, and what the reader may ask."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from ...errors import Problem
from ..grid import Grid


@dataclass(frozen=True)
class Question(Problem):
    """A true ambiguity. `option` names the field of ReadOptions that settles it, and `subject` its key there."""

    option: str = ""
    subject: str = ""
    choices: tuple[str, ...] = ()

    @property
    def flag(self) -> str:
        """How to answer on the command line."""
        name = "--" + self.option.removesuffix("s").replace("_", "-")
        shown = "|".join(self.choices[:30])
        return f"{name} {self.subject}={shown}" if self.subject else f"{name} {shown}"

    def __str__(self) -> str:
        return f"{super().__str__()} ({self.flag})"


@dataclass(frozen=True)
class ReadOptions:
    """Keys of `columns` and `units` are a field (`due`) or a role and field (`products.rate`)."""

    columns: dict[str, str] = field(default_factory=dict)  # an empty header means that no column holds the field
    units: dict[str, str] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)  # a sheet's label to its role, or to "ignore"
    date_order: str | None = None
    decimal: str | None = None
    line: str | None = None
    start: str | datetime | None = None
    skip_bad_rows: bool = False
    fixes: dict[tuple[str, str], str] = field(default_factory=dict)  # (sheet's label, cell) to what it should say
    remembered: bool = False  # answers kept with a plant, some of which today's files may not need

    def for_grid(self, grid: Grid) -> "ReadOptions":
        """Kept plant data is already canonical, so no answer about the planner's own files applies to it."""
        return ReadOptions() if grid.fallback else self

    def answering(self, option: str, subject: str, answer: str | None) -> "ReadOptions":
        value: Any = getattr(self, option) | {subject: answer} if subject else answer
        return replace(self, **{option: value})


def chosen(answers: dict[str, str], role: str, name: str) -> str | None:
    return answers.get(f"{role}.{name}", answers.get(name))


class Findings:
    """Collects problems and warnings, each once."""

    def __init__(self) -> None:
        self._problems: dict[Problem, None] = {}
        self._warnings: dict[str, None] = {}
        self.asked: set[str] = set()

    def problem(self, problem: Problem) -> None:
        self._problems[problem] = None

    def warn(self, cause: str, sheet: str = "", cell: str = "") -> None:
        self._warnings[str(Problem(cause, sheet, cell))] = None

    @property
    def problems(self) -> tuple[Problem, ...]:
        return tuple(self._problems)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings)


@dataclass(frozen=True)
class BadCell(Problem):
    """A cell that the planner can correct, or whose row can be skipped. `text` is what it holds."""

    text: str = ""
    header: str = ""
