"""What goes wrong, in words that a planner can act on."""

from collections.abc import Iterable
from dataclasses import dataclass

from .language import _


class PlannerError(Exception):
    """Anything that a user can cause. The message says what to do."""


@dataclass(frozen=True)
class Problem:
    """One cause, and where it lies. `sheet` includes the file's name when there are several files."""

    cause: str
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        place = "!".join(part for part in (self.sheet, self.cell) if part)
        return f"{place}: {self.cause}" if place else self.cause


def not_one_of(option: str, choices: Iterable[str], value: object) -> Problem:
    listed = ", ".join(choices)
    return Problem(_("{option} must be one of {choices}, not “{value}”.", option=option, choices=listed, value=value))


class InputError(PlannerError, ValueError):
    """The input cannot be planned. `problems` holds every cause that was found."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
