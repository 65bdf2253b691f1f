"""The settings on the Optimise page: what Method and Effort fill in, and what the planner typed over that."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from bspet_core.errors import InputError, Problem
from bspet_core.language import N_, _, current_language, short_number
from bspet_core.model.run import GENETIC_METHODS, NO_STALL
from bspet_core.planning import MOST_POPULATION
from bspet_core.solver import paper
from bspet_core.solver.methods import PROOF_SECONDS, WITHOUT_SEARCH
from bspet_core.solver.search import DEFAULT_GENERATIONS
from bspet_core.workbooks.reading.cells.numbers import number_readings

from .choices import Choice, Choices

METHOD = Choice("method", "hybrid")
EFFORT = Choice("effort", "normal")
WITH_PUBLISHED = Choice("optimise-with-published", True)
TOOL = Choice("optimise-tool", "run")

EFFORTS = {"quick": N_("Quick"), "normal": N_("Normal"), "thorough": N_("Thorough")}
# Generations, the least time limit, and the limit for each 800 orders. A slow computer still ends a small book.
_EFFORT_VALUES = {"quick": (50, 5, 2), "normal": (DEFAULT_GENERATIONS, 30, 10), "thorough": (2000, 120, 60)}


class Field(NamedTuple):
    """A number that the planner types. It is kept as text, so that a slip stays in view until it is put right."""

    label: str
    advice: str
    least: float
    most: float
    is_whole: bool = True

    def value(self, text: str) -> float:
        """Takes either decimal mark. Raises InputError, naming the field, if `text` is no number in its range."""
        readings = number_readings(text.strip())
        # Where 1.000 could be either, a count is a thousand, and anything else follows the page's language.
        usual = "comma" if current_language() == "es" else "point"
        for mark in sorted(readings, key=lambda mark: -readings[mark] if self.is_whole else mark != usual):
            value = readings[mark]
            if self.least <= value <= self.most and (value.is_integer() or not self.is_whole):
                return int(value) if self.is_whole else value
        message = (
            _("{name} must be a whole number from {low} to {high}.")
            if self.is_whole
            else _("{name} must be a number from {low} to {high}.")
        )
        raise InputError(message.format(name=_(self.label), low=short_number(self.least), high=short_number(self.most)))


FIELDS = {
    "population": Field(
        N_("Population"),
        N_("How many plans are kept and combined. More finds better plans, more slowly."),
        2,
        MOST_POPULATION,
    ),
    "generations": Field(N_("Generations"), N_("How many rounds of combining plans are run."), 1, 100_000),
    "mutation": Field(
        N_("Mutation"),
        N_("The chance that a new plan gets a random change, so that the search tries new things."),
        0,
        1,
        is_whole=False,
    ),
    "time_limit": Field(
        N_("Time limit (s)"), N_("Stop after this many seconds at the latest."), 0.1, 7200, is_whole=False
    ),
    "stall": Field(N_("Stall"), N_("Stop after this many generations in a row with no better plan."), 1, 100_000),
    "seed": Field(N_("Seed"), N_("Another number gives another search."), 0, 10**9),
}
STOPPING_RULES = ("time_limit", "stall")  # a genetic algorithm runs with either left empty


def preset(method: str, effort: str, orders: int) -> dict[str, float | None]:
    """The fields that a method has, with their usual values. None leaves one empty."""
    if method in WITHOUT_SEARCH:
        return {}
    if method not in GENETIC_METHODS:
        return {"time_limit": PROOF_SECONDS}
    published: dict[str, float | None] = {
        "population": 100,
        "mutation": 0.6,
        "generations": DEFAULT_GENERATIONS,
        "time_limit": None,
        "stall": paper.DEFAULT_STALL,
        "seed": 0,
    }
    if method == "paper":
        return published
    generations, least, seconds = _EFFORT_VALUES.get(effort, _EFFORT_VALUES["normal"])
    return published | {
        "generations": generations,
        "stall": None,
        "time_limit": max(least, round(seconds * orders / 800)),
    }


def as_text(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}".replace(".", "," if current_language() == "es" else ".")


_PREFIX = "optimise-field-"


def field_choice(name: str) -> Choice[str | None]:
    """A field's text."""
    return Choice(_PREFIX + name, None, str)


def _filled(name: str) -> Choice[str | None]:
    """The text that a preset last put in a field. None once the planner has typed there."""
    return Choice(f"{_PREFIX}{name}-filled", None, str)


class RunSettings:
    """One method's fields. A field follows the preset until it is typed in, and is the planner's own from then on."""

    def __init__(self, choices: Choices, method: str, orders: int) -> None:
        self.choices, self.method = choices, method
        self.usual = {name: as_text(value) for name, value in preset(method, choices[EFFORT], orders).items()}

    def _typed(self, name: str) -> str | None:
        text = self.choices[field_choice(name)]
        return None if text == self.choices[_filled(name)] else text

    def text(self, name: str) -> str:
        return self.usual[name] if (typed := self._typed(name)) is None else typed

    @property
    def unusual(self) -> list[str]:
        """The fields in which the planner's own value differs from the preset's."""
        return [
            name
            for name, usual in self.usual.items()
            if self.text(name).strip().replace(",", ".") != usual.replace(",", ".")
        ]

    def fill(self) -> None:
        """Put the preset's values in the fields that were not typed in. Call it before they are drawn."""
        for name, usual in self.usual.items():
            if self._typed(name) is None:
                self.choices[field_choice(name)] = self.choices[_filled(name)] = usual
            else:
                self.choices[_filled(name)] = None

    def enter(self, **values: float | None) -> None:
        """As if the planner had typed them."""
        for name, value in values.items():
            self.choices[field_choice(name)], self.choices[_filled(name)] = as_text(value), None

    def reset(self) -> None:
        self.choices.forget(_PREFIX)

    def values(self, names: Iterable[str] | None = None) -> dict[str, Any]:
        """All the fields, or those named, as `solve` takes them. Raises InputError for each that is wrong."""
        values: dict[str, Any] = {}
        problems: list[Problem] = []
        for name in self.usual if names is None else names:
            text = self.text(name)
            try:
                is_off = not text.strip() and name in STOPPING_RULES and self.method in GENETIC_METHODS
                values[name] = (NO_STALL if name == "stall" else None) if is_off else FIELDS[name].value(text)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(problems)
        return values
