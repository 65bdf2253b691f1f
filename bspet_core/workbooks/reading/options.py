"""What the planner has told the reader: a mapping, and answers that edit it or the one that is proposed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from os import PathLike
from typing import Any

from ...language import _
from ..grid import Grid
from ..schema import IGNORED, ROLES
from .mapping import BookMapping, TableMapping
from .mapping_file import mapping_document, mapping_from, read_mapping

PLAN, SKIP = "plan", "skip"
# Answers about columns that name no column: the sheet's name gives the line, and which side of a square is From.
SHEET_NAME, TOP, SIDE = "[sheet]", "[top]", "[side]"
ONE_SHEET = "!"
_MAPS = ("columns", "units", "sheets", "statuses", "names")
_WORDS = ("date_order", "decimal", "line")


@dataclass(frozen=True)
class ReadOptions:
    """Keys of `columns` and `units` are a field (`due`) or a role and field (`products.rate`).

    Where sheets share a role, a key may be for one of them: `March!orders.due`.
    """

    columns: dict[str, str] = field(default_factory=dict)  # a header, `{a} * {b}`, `=a value`, or "" for none
    units: dict[str, str] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)  # a sheet's label to its roles (`lines,downtime`), or "ignore"
    date_order: str | None = None
    decimal: str | None = None
    line: str | None = None
    start: str | datetime | None = None
    skip_bad_rows: bool = False
    fixes: dict[tuple[str, str], str] = field(default_factory=dict)  # (sheet's label, cell) to what it should say
    remembered: bool = False  # kept with a plant: today's files may have other names, and may not need it all
    statuses: dict[str, str] = field(default_factory=dict)  # an order status to "plan" or "skip"
    strict: bool = False  # whether a doubt stops the reading
    names: dict[str, str] = field(default_factory=dict)  # a name as written, to the one that is meant
    tables: tuple[TableMapping, ...] = ()  # the proposal completes them, unless they are exact
    may_be_empty: bool = False  # whether having no orders is news, as in a replan
    is_exact: bool = False  # nothing is guessed, and a sheet that `tables` do not name is not read

    def with_mapping(self, mapping: BookMapping | str | PathLike[str] | None) -> "ReadOptions":
        """These answers as edits of a mapping, or of the file at that path. Raises InputError."""
        if mapping is None:
            return self
        given = mapping if isinstance(mapping, BookMapping) else read_mapping(mapping)
        return replace(self.over(ReadOptions(**vars(given))), tables=given.tables, is_exact=True, remembered=False)

    def for_grid(self, grid: Grid) -> "ReadOptions":
        """With the answers about this sheet alone in force. None applies to a grid that we wrote ourselves."""
        if grid.canonical or grid.fallback:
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

    def with_tables(self, sheet: str, tables: Iterable[TableMapping]) -> "ReadOptions":
        """With these in place of all that was told of the sheet's roles and tables."""
        others = tuple(table for table in self.tables if table.sheet != sheet)
        sheets = {label: roles for label, roles in self.sheets.items() if label != sheet}
        return replace(self, tables=(*others, *tables), sheets=sheets)

    def for_plant(self) -> "ReadOptions":
        """The answers that will hold for tomorrow's files too."""
        return ReadOptions(**{name: getattr(self, name) for name in (*_MAPS, *_WORDS, "tables")}, remembered=True)

    def over(self, kept: "ReadOptions") -> "ReadOptions":
        """These answers, completed by a plant's."""
        merged, own = kept, {table.sheet for table in self.tables}
        for name in _MAPS:
            for subject, answer in getattr(self, name).items():
                merged = merged.answering(name, subject, answer)
        maps = {name: getattr(merged, name) for name in _MAPS}
        words = {name: getattr(self, name) or getattr(kept, name) for name in _WORDS}
        tables = self.tables + tuple(table for table in kept.tables if table.sheet not in own and not self.is_exact)
        return replace(self, **maps, **words, tables=tables, remembered=True)

    def to_document(self) -> dict[str, Any]:
        """Ready for JSON."""
        start = {"moment": self.start.isoformat()} if isinstance(self.start, datetime) else self.start
        fixes = [[*place, text] for place, text in self.fixes.items()]
        return vars(self) | {"start": start, "fixes": fixes, "tables": mapping_document(self.tables)}

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> "ReadOptions":
        """What a document lacks, as those of older plants do, keeps its default."""
        given = {name: value for name, value in document.items() if name in cls.__dataclass_fields__}
        if isinstance(given.get("start"), dict):
            given["start"] = datetime.fromisoformat(given["start"]["moment"])
        given["fixes"] = {(sheet, cell): text for sheet, cell, text in given.get("fixes", ())}
        given["tables"] = mapping_from({"table": given.get("tables", [])}).tables
        return cls(**given)


def chosen(answers: dict[str, str], role: str, name: str) -> str | None:
    return answers.get(f"{role}.{name}", answers.get(name))


def subject_of(role: str, name: str) -> str:
    """The key under which a column's field is answered. The orders' own need no role, unless the plant has them too."""
    is_shared = name in ("line", "rate", "setup_time", "step", "sequence", "tool", "operators", "base_quantity")
    return name if role == "orders" and not is_shared else f"{role}.{name}"


def role_labels() -> dict[str, str]:
    return {role: _(spec.title) for role, spec in ROLES.items()} | {IGNORED: _("Not used")}
