"""What the planner has told the reader."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from ...language import _
from ..grid import Grid
from ..schema import IGNORED, ROLES

PLAN, SKIP = "plan", "skip"
# Answers about columns that name no column: the sheet's name gives the line, and which side of a square is From.
SHEET_NAME, TOP, SIDE = "[sheet]", "[top]", "[side]"
ONE_SHEET = "!"
_MAPS = ("columns", "units", "sheets", "statuses")
_WORDS = ("date_order", "decimal", "line")


@dataclass(frozen=True)
class ReadOptions:
    """Keys of `columns` and `units` are a field (`due`) or a role and field (`products.rate`).

    Where sheets share a role, a key may be for one of them: `March!orders.due`.
    """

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
    statuses: dict[str, str] = field(default_factory=dict)  # an order status to "plan" or "skip"
    strict: bool = False  # whether a doubt stops the reading

    def for_grid(self, grid: Grid) -> "ReadOptions":
        """With the answers about this sheet alone in force. None applies to kept plant data, which is canonical."""
        if grid.fallback:
            return ReadOptions()
        prefix, maps = grid.label + ONE_SHEET, {}
        for name in ("columns", "units"):
            answers = getattr(self, name)
            own = {key.removeprefix(prefix): answer for key, answer in answers.items() if key.startswith(prefix)}
            maps[name] = answers | own
        return replace(self, **maps)

    def answering(self, option: str, subject: str, answer: str | None) -> "ReadOptions":
        if not subject:
            return replace(self, **{option: answer})  # type: ignore[arg-type]
        answers = getattr(self, option) | {subject: answer}
        answers.pop(f"orders.{subject}", None)  # which would outrank the new answer
        return replace(self, **{option: answers})

    def for_plant(self) -> "ReadOptions":
        """The answers that will hold for tomorrow's files too."""
        return ReadOptions(**{name: getattr(self, name) for name in (*_MAPS, *_WORDS)}, remembered=True)

    def over(self, kept: "ReadOptions") -> "ReadOptions":
        """These answers, completed by a plant's."""
        merged = kept
        for name in _MAPS:
            for subject, answer in getattr(self, name).items():
                merged = merged.answering(name, subject, answer)
        maps = {name: getattr(merged, name) for name in _MAPS}
        words = {name: getattr(self, name) or getattr(kept, name) for name in _WORDS}
        return replace(self, **maps, **words, remembered=True)

    def to_document(self) -> dict[str, Any]:
        """Ready for JSON."""
        start = {"moment": self.start.isoformat()} if isinstance(self.start, datetime) else self.start
        return vars(self) | {"start": start, "fixes": [[*place, text] for place, text in self.fixes.items()]}

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> "ReadOptions":
        """What a document lacks, as those of older plants do, keeps its default."""
        given = {name: value for name, value in document.items() if name in cls.__dataclass_fields__}
        if isinstance(given.get("start"), dict):
            given["start"] = datetime.fromisoformat(given["start"]["moment"])
        given["fixes"] = {(sheet, cell): text for sheet, cell, text in given.get("fixes", ())}
        return cls(**given)


def chosen(answers: dict[str, str], role: str, name: str) -> str | None:
    return answers.get(f"{role}.{name}", answers.get(name))


def subject_of(role: str, name: str) -> str:
    """The key under which a column's field is answered. The orders' own need no role, unless the plant has them too."""
    return name if role == "orders" and name not in ("line", "rate", "setup_time") else f"{role}.{name}"


def role_labels() -> dict[str, str]:
    return {role: _(spec.title) for role, spec in ROLES.items()} | {IGNORED: _("Not used")}
