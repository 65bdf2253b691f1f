"""A sheet and its tables while their mapping is being proposed."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from ....language import _
from ...grid import Cell, Grid
from ...schema import CROSSES, ROLES, Kind, fields_in
from ..applying.table import HEADER_DEPTH, Table, first_wide_row, with_joined_header
from ..cells.grammar import is_unit, without_unit
from ..cells.profiles import figures, is_date, is_word
from ..cells.units import UNIT_CHOICES
from ..cells.words import as_text, header_key, plain, words
from ..findings import Doubt, Findings, Question
from ..formulas import is_a_formula
from ..mapping import Across, FieldMapping, TableMapping
from ..options import SHEET_NAME, SIDE, TOP, ReadOptions, chosen, subject_of
from ..vocabulary import (
    EITHER_ORDER_OR_PRODUCT,
    NO_ONE_LINE,
    Match,
    any_match,
    match_header,
    role_by_name,
    role_in_name,
)

_WIDEST_HEADER = 300
_LOOSE_DEPTH = 15


class Sheet:
    """One grid. Its roles may be `told` in an answer, surely `named` by that or by its name, or only `hinted` at.

    `tables` are those of all the sheets, since each helps to explain the others. `seeds` are its mapped ones.
    """

    def __init__(
        self, grid: Grid, seeds: list[TableMapping], options: ReadOptions, findings: Findings, tables: list["Draft"]
    ) -> None:
        self.source, self.seeds, self.findings, self.tables = grid, seeds, findings, tables
        self.options = options.for_grid(grid)
        self.told = tuple(filter(None, self.options.sheets.get(grid.label, "").split(",")))
        self.named = self.told[0] if self.told else role_by_name(grid.name)
        self.hinted = self.named or role_in_name(grid.name)
        self.lower_header = 0 if seeds else _lower_header_row(grid)
        self.grid = with_joined_header(grid, self.lower_header) if self.lower_header else grid
        self.neighbours: list[Sheet] = []
        self.taken_roles: set[str | None] = set()  # by other sheets, whose answers must not make this one look alike

    def best_header(self, role: str, *, loosely: bool = False) -> tuple[int, set[str]]:
        """The first row that names the most fields of `role`, and those fields."""
        known, told = fields_in(role), dict[str, str]()
        for key, header in self.options.columns.items() if role not in self.taken_roles else ():
            if header_key(header) and key.rpartition(".")[0] in ("", role):
                told[header_key(header)] = key.rpartition(".")[2]
        best: tuple[int, set[str]] = (0, set())
        for number, row in islice(self.grid.rows.items(), _LOOSE_DEPTH if loosely else HEADER_DEPTH):
            fields = set()
            for cell in (cell for cell in row[:_WIDEST_HEADER] if isinstance(cell, str) and not cell[:1].isdigit()):
                if told.get(header_key(cell)) in known:
                    fields.add(told[header_key(cell)])
                elif found := any_match(role, cell) if loosely else match_header(role, cell):
                    fields.add(found.field)
                elif header_key(cell) in EITHER_ORDER_OR_PRODUCT and "product" in known:
                    fields.add("product")
            best = (number, fields) if len(fields) > len(best[1]) else best
        return best

    def fields(self, role: str, *, loosely: bool = False) -> set[str]:
        return self.best_header(role, loosely=loosely)[1]

    def fits(self, role: str, *, loosely: bool = False) -> bool:
        return self.fields(role, loosely=loosely) >= {name for name, spec in fields_in(role).items() if spec.required}

    def table(self, role: str, header_row: int) -> "Draft":
        return Draft(self, self.grid, TableMapping(self.grid.label, role, header_row))

    def as_list(self, role: str) -> "Draft":
        """However little its headers say."""
        grid, is_loose = (
            self.grid,
            not self.fits(role) and len(self.fields(role, loosely=True)) > len(self.fields(role)),
        )
        number, fields = self.best_header(role, loosely=is_loose)
        if len(fields) > 1 or (fields and self.fits(role, loosely=is_loose)):
            return self.table(role, number)
        number = first_wide_row(grid) or number or next(iter(grid.rows))
        row = grid.rows[number]
        is_record = any(map(is_date, row)) or 2 * sum(bool(figures(cell)) for cell in row) > len(row)
        if role == "orders" and is_record and not fields:  # there is no header
            number = max((above for above in islice(grid.rows, HEADER_DEPTH) if above < number), default=0)
        return self.table(role, number)

    def doubt(self, cause: str, *roles: str) -> None:
        """The first of `roles` is taken."""
        self.findings.doubt(Doubt(cause, self.grid.label, "", "sheets", self.grid.label, roles))

    def ask(self, cause: str, *roles: str) -> None:
        self.findings.problem(Question(cause, self.grid.label, "", "sheets", self.grid.label, roles))


def _lower_header_row(grid: Grid) -> int:
    """That of a header on two rows, which together name more fields than either. 0 if there is none."""
    rows = list(islice(grid.rows.items(), 12))
    for (number, upper), (below, lower), (_number, first) in zip(rows, rows[1:], rows[2:], strict=False):
        if below != number + 1 or not (_is_worded(upper) and _is_worded(lower)) or _is_worded(first):
            continue
        if all(is_unit(as_text(cell)) for cell in lower if cell is not None):  # a row of units
            return 0
        joined = with_joined_header(grid, below).rows[below]
        stacked = [whole for top, bottom, whole in zip(upper, lower, joined, strict=False) if top and bottom]
        for role, telling in (("orders", {"due"}), ("products", {"product", "rate"})):
            fields, of_upper, of_lower, of_both = (_fields(role, row) for row in (joined, upper, lower, stacked))
            # Alone, the upper row would leave the lower as an order with a word for its date.
            beats_upper = len(fields) > len(of_upper) or (role == "orders" and of_upper <= fields and of_both)
            if telling <= fields and len(fields) > len(of_lower) and beats_upper:
                return below
    return 0


def _is_worded(row: list[Cell]) -> bool:
    """Not a rule of dashes, nor a label with its value."""
    texts = [as_text(cell) for cell in row if cell is not None]
    are_words = 1 < len(texts) <= 60 and all(is_word(cell) for cell in row if cell is not None)
    return are_words and any(map(words, texts)) and not texts[0].endswith(":")


def _fields(role: str, row: list[Cell]) -> set[str]:
    return {match.field for cell in row if cell is not None and (match := any_match(role, as_text(cell)))}


class Candidate(NamedTuple):
    match: Match
    at: int


class Draft(Table):
    """`candidates` are, for each field, the columns whose headers suit it, best first."""

    def __init__(self, sheet: Sheet, grid: Grid, mapping: TableMapping) -> None:
        super().__init__(grid, mapping)
        self.sheet, self.findings, self.options = sheet, sheet.findings, sheet.options
        self.is_complete = True  # nothing is asked about it
        self.settled = set(mapping.fields)  # the fields that were told, asked or doubted
        self.doubted: set[int | None] = set()  # columns
        self.candidates: dict[str, list[Candidate]] = defaultdict(list)
        self.units: dict[str, str] = {}  # those that are guessed

    def set(self, **keys: Any) -> "Draft":
        self.mapping = replace(self.mapping, **keys)
        return self

    def fix(self, name: str, value: str) -> None:
        """Give a field one value for all rows."""
        self.set(fields=self.mapping.fields | {name: FieldMapping(value=value)}).settled.add(name)

    def widen(self, role: str, side: int, across: dict[int, str], *, turned: bool = False) -> "Draft":
        """Make it a cross table, whose two sides may be exchanged."""
        cross = CROSSES["rates" if role == "routes" else role]
        down, top = (cross.top, cross.side) if turned else (cross.side, cross.top)
        self.columns, self.across = {down: side}, across
        return self.set(role=role, across=Across(("step", top) if role == "routes" else (top,), cross.cells))

    @property
    def is_turned(self) -> bool:
        return self.role in CROSSES and CROSSES[self.role].top in self.columns

    def others(self, *roles: str) -> list["Draft"]:
        """The other tables, of these roles if any are given."""
        return [table for table in self.sheet.tables if table is not self and table.role in (roles or ROLES)]

    def unused(self, *, shared: bool = False) -> list[int]:
        """The columns that nothing explains yet. With `shared`, also those that the sheet's other tables read."""
        beside = [table.used for table in self.others() if table.sheet is self.sheet and not shared]
        taken = self.used.union(*beside, map(self.find, self.mapping.unused or ()))
        return [at for at, header in enumerate(self.headers) if at not in taken and (header or self.values(at))]

    def first_idea(self, role: str = "") -> dict[str, int]:
        """Its columns by their headers alone."""
        role = role or self.role
        told = {chosen(self.options.columns, role, name): name for name in fields_in(role)}
        matches = ((any_match(role, header), at) for at, header in enumerate(self.headers) if header not in told)
        idea = {match.field: at for match, at in reversed(list(matches)) if match}
        return (
            idea
            | {told[header]: at for at, header in enumerate(self.headers) if header and header in told}
            | self.columns
        )

    def written_lines(self) -> list[str]:
        """The lines that it names, as written."""
        across, fixed = self.mapping.across, getattr(self.mapping.fields.get("line"), "value", None)
        texts = self.texts(self.columns["line"]) if "line" in self.columns else [as_text(fixed)]
        texts += self.across.values() if across and "line" in across.headers else ()
        names = (name.strip() for text in dict.fromkeys(texts) for name in (text, *re.split("[,;|]", text)))
        return [name for name in dict.fromkeys(names) if name and plain(name) not in NO_ONE_LINE]

    def is_open(self, name: str) -> bool:
        return name in self.fields and name not in self.given and name not in self.settled

    def told(self, name: str) -> str | None:
        return (
            self.options.columns.get(f"{self.role}.{name}")
            if self.role in CROSSES
            else chosen(self.options.columns, self.role, name)
        )

    def offered(self, name: str) -> list[Candidate]:
        is_key = name in ("product", "line", "tool", "step")  # which the tables of one sheet have in common
        unused = self.unused(shared=is_key) if self.candidates.get(name) else ()
        return [candidate for candidate in self.candidates.get(name, ()) if candidate.at in unused]

    def title(self, name: str) -> str:
        return _(self.fields[name].label)

    def ask(self, name: str, cause: str, columns: list[int], formulas: tuple[str, ...] = ()) -> None:
        subject, choices = self.subject(name, short=True), (*formulas, *(self.names[at] for at in columns))
        self.findings.problem(Question(cause, self.label, self.cell(columns[0]), "columns", subject, choices))
        self.settled.add(name)
        self.is_complete = False

    def doubt(self, name: str, cause: str, *columns: int | None) -> None:
        """The first of `columns` is taken. None stands for no column."""
        choices = tuple("" if at is None else self.names[at] for at in columns)
        cell = self.cell(next(at for at in columns if at is not None))
        self.findings.doubt(Doubt(cause, self.label, cell, "columns", self.subject(name, short=True), choices))
        self.settled.add(name)
        self.doubted.update(columns)
        self.columns.pop(name, None)
        self.columns |= {} if columns[0] is None else {name: columns[0]}

    def doubt_use(self, name: str, at: int, *, is_used: bool) -> None:
        values = {"header": self.names[at], "field": self.title(name)}
        if is_used:
            self.doubt(name, _("“{header}” is read as {field}. It may be something else.", **values), at, None)
        elif header_key(values["header"]) == header_key(values["field"]):
            self.doubt(name, _("“{header}” is not used, but would change the plan.", **values), None, at)
        else:
            self.doubt(name, _("“{header}” is not used. It may be {field}.", **values), None, at)

    def doubt_which(self, name: str, taken: int, other: int) -> None:
        values = {"taken": self.names[taken], "other": self.names[other], "field": self.title(name)}
        self.doubt(name, _("“{taken}” is read as {field}, but “{other}” may be.", **values), taken, other)

    def take_answers(self) -> None:
        """An answer names a column or none, or gives a formula, or a value after `=`."""
        across = self.mapping.across
        for name, answer in ((name, self.told(name)) for name in self.fields):
            if answer is None or answer in (TOP, SIDE) or (across and name in (across.cells, *across.headers)):
                continue
            was, at = self.mapping.fields.get(name, FieldMapping()), self.find(answer)
            sources = {other: source for other, source in self.mapping.fields.items() if other != name}
            if is_a_formula(answer) and answer not in self.names:
                sources[name], at = FieldMapping(formula=answer), None
                if any(self.find(column) is None for column in sources[name].columns):
                    continue
            elif answer.startswith("=") and answer not in self.names:
                sources[name], at = FieldMapping(value=answer[1:].strip()), None
            elif at is not None:
                sources[name] = was if at == self.columns.get(name) else FieldMapping(self.names[at])
            elif answer == SHEET_NAME:
                sources = self.mapping.fields
            # That the orders have no Product says nothing about a sheet that must have one.
            elif answer or (self.fields[name].required and subject_of(self.role, name) not in self.options.columns):
                continue
            self.columns = {other: column for other, column in self.columns.items() if other != name}
            self.columns |= {} if at is None else {name: at}
            self.set(fields=sources).settled.add(name)

    def unit_answer(self, name: str) -> str | None:
        across, answers = self.mapping.across, self.options.units
        if self.role in CROSSES and across:
            return answers.get(self.role if name == across.cells else f"{self.role}.{name}")
        return chosen(answers, self.role, name)

    def to_mapping(self) -> TableMapping:
        told, across = self.mapping.fields, self.mapping.across
        found = {name: self.names[at] for name, at in self.columns.items() if at < self.width}
        sources = told | {name: replace(told.get(name, FieldMapping()), column=found[name]) for name in found}
        has_unit = {
            name: spec.kind in (*UNIT_CHOICES, Kind.CLOCK) or name == "value" for name, spec in self.fields.items()
        }
        units = {name: has_unit[name] and (self.unit_answer(name) or self.units.get(name)) for name in self.fields}
        sources = {
            name: replace(sources[name], unit=units[name] or sources[name].unit)
            for name in self.fields
            if name in sources
        }
        if across:
            taken = {*self.across, *self.columns.values()}
            rest = [name for at, name in enumerate(self.names) if self.headers[at] and at not in taken]
            plain = {at: (self.headers[at], without_unit(self.headers[at])) for at in self.across}
            names = {self.names[at]: name for at, name in self.across.items() if name not in plain[at]}
            across = replace(across, unit=units[across.cells] or across.unit, names=across.names | names)
            across = replace(across, header_unit=units[across.headers[0]] or across.header_unit)
            across = across if across.columns or self.sheet.seeds else replace(across, excepted=tuple(rest))
        is_lower = self.mapping.two_header_rows or 0 < self.header_row == self.sheet.lower_header
        return replace(self.mapping, header=self.header_row, two_header_rows=is_lower, across=across, fields=sources)
