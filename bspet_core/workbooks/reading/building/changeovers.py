"""Changeover rules from square tables, from lists of pairs and from Setup time columns."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....errors import Problem
from ....language import _
from ....model.changeovers import ANY, START, Matrix, SetupTable
from ....model.plant import MOST_PRODUCTS
from ...grid import Cell
from ...schema import IGNORED
from ..applying.records import Record, Records
from ..cells.marks import is_cross, is_tick
from ..cells.values import LARGEST_NUMBER
from ..cells.words import plain
from ..findings import BadCell, Question
from ..vocabulary import role_by_name
from .lines import LineNames
from .names import Names

MOST_NAMES = 3 * MOST_PRODUCTS  # products and families, in the shared rules or in one line's
TABLES = {"time": "setup_times", "cost": "setup_costs", "allowed": "allowed_changeovers"}  # by field of Changeovers
_START_WORDS = {"(start)", "(inicio)", "(initial)", "(inicial)"}


class Rules:
    """Gathers the times, the costs or the permissions that several tables give."""

    def __init__(self) -> None:
        self._index: dict[str, int] = {}
        self._values: Matrix = np.full((16, 16), np.nan)

    def slot(self, name: str) -> int:
        if name not in self._index:
            if len(self._index) == MOST_NAMES:
                raise OverflowError
            if len(self._index) == len(self._values):
                self._values = np.pad(self._values, (0, min(len(self._values), 1024)), constant_values=np.nan)
            self._index[name] = len(self._index)
        return self._index[name]

    def add(self, source: str, target: str, value: float) -> bool:
        """Fill the pair if it is still empty. Returns whether it now holds this value."""
        place = self.slot(source), self.slot(target)
        if (held := float(self._values[place])) != held:
            self._values[place] = held = value
        return held == value or abs(held - value) <= 1e-9

    def add_row(self, name: str, slots: list[int], values: list[float], *, turned: bool) -> list[int]:
        """Fill what is still empty. Returns the positions in `values` that contradict what was there."""
        slot = self.slot(name)
        view = self._values.T if turned else self._values
        held, given = view[slot, slots], np.array(values)
        view[slot, slots] = np.where(np.isnan(held), given, held)
        return np.flatnonzero((held < given - 1e-9) | (held > given + 1e-9)).tolist()

    def table(self) -> SetupTable:
        size = len(self._index)
        return SetupTable(tuple(self._index), self._values[:size, :size].copy())


class Changeovers:
    """The shared rules, and each line's."""

    def __init__(self, names: Names, lines: LineNames) -> None:
        self._spelling, self._lines = names, lines
        self._rules: dict[tuple[str, str], Rules] = {}

    def tables(self, line: str) -> dict[str, Any]:
        """Its SetupTables, under the names that a book and a line have for them."""
        return {role: rules.table() for (owner, role), rules in self._rules.items() if owner == line}

    def add(self, source: Records) -> None:
        try:
            if source.across and source.across.headers in (("from",), ("to",)):
                self._add_square(source)
            else:
                self._add_pairs(source)
        except OverflowError:
            cause = _(
                "The changeovers name over {limit} products. Use families, or keep only this line's products.",
                limit=MOST_NAMES,
            )
            source.findings.problem(Problem(cause, source.table.label))

    def add_into(self, record: Record, target: str, lines: tuple[str, ...]) -> None:
        """A product's or a line's own Setup time and Setup cost hold from any other product."""
        for field in ("setup_time", "setup_cost"):
            if record[field] is not None:
                self._add_pair(record, field, f"{field}s", (ANY, target), record[field], lines)

    def _of(self, line: str, role: str) -> Rules:
        if (line, role) not in self._rules:
            self._rules[line, role] = Rules()
        return self._rules[line, role]

    def _name(self, text: str) -> str:
        return START if text[0] == "(" and plain(text) in _START_WORDS else self._spelling(text)

    def _add_pair(
        self, record: Record, field: str, role: str, pair: tuple[str, str], value: float, lines: tuple[str, ...]
    ) -> None:
        for line in lines:
            if not self._of(line, role).add(*pair, value) and not record.source.is_kept:
                record.reject(field, _contradiction(*pair))

    def _add_pairs(self, source: Records) -> None:
        skips = source.context.skips_bad_rows
        is_bare = not TABLES.keys() & source.columns.keys()
        for record in source:
            lines = self._lines.owners(record)
            if is_bare and source.table.role == "allowed_changeovers":  # so the others are not
                self._add_pair(record, "from", "allowed_changeovers", (ANY, ANY), 0.0, lines)
            if record["from"] and record["to"]:
                pair = self._name(record["from"]), self._name(record["to"])
                if is_bare:
                    record.values["allowed"] = source.table.role == "allowed_changeovers"
                for field, role in TABLES.items():
                    # A cell at fault counts as given, or it would be reported a second time as a missing pair.
                    is_unread = field in record.faults or (record.unsure and record.raw(field))
                    value = float(field == "allowed") if is_unread else record[field]
                    if value is not None and not (field in record.faults and skips):
                        self._add_pair(record, field, role, pair, float(value), lines)
            record.is_sound()

    def _add_square(self, source: Records) -> None:
        """A row at a time, since a square may have millions of cells."""
        assert source.across
        table, field, is_turned = source.table, source.across.cells, source.across.headers == ("from",)
        side, targets = "to" if is_turned else "from", {at: self._name(text) for at, text in table.across.items()}
        firsts, marks = {name: at for at, name in reversed(targets.items())}, source.columns[field].cells
        for at in (at for at, name in targets.items() if firsts[name] != at):
            cause = _("“{text}” heads two columns.", text=targets[at])
            source.findings.problem(BadCell(cause, table.label, table.cell(at), targets[at]))
        # Where allowed changeovers are only ticked, a blank is a no. Elsewhere it says nothing.
        is_ticked = field == "allowed" and table.role != "forbidden_changeovers" and marks and all(map(is_tick, marks))
        known: dict[Cell, float] = {None: 0.0 if is_ticked else np.nan}
        slots: dict[Rules, list[int]] = {}
        for record in source.by_row():
            record.require(side)
            lines = self._lines.owners(record)
            if not record.is_sound():
                continue
            name = self._name(record[side])
            values = _row_values(record, name, targets, known)
            for rules in (self._of(line, TABLES[field]) for line in lines):
                slots[rules] = slots.get(rules) or list(map(rules.slot, targets.values()))
                clashes = rules.add_row(name, slots[rules], values, turned=is_turned)
                if clashes and field == "time" and not (role_by_name(table.grid.name) or table.is_settled):
                    cause = _("Two square tables give different setup times. What does this one hold?")
                    choices = ("setup_costs", "setup_times", IGNORED)
                    source.findings.problem(Question(cause, table.label, "", "sheets", table.label, choices))
                elif clashes and not source.is_kept:
                    cell = source.turned_cell(record, at := list(targets)[clashes[0]])
                    cell.reject(field, _contradiction(name, targets[at]))
                    source.findings.problem(cell.faults[field])


def _row_values(record: Record, name: str, targets: dict[int, str], known: dict[Cell, float]) -> list[float]:
    """`known` has the cells that were read before. One at fault counts as given, or its pair would be missed too."""
    source, values = record.source, []
    assert source.across
    field, column = source.across.cells, source.columns[source.across.cells]
    has_one_unit = not (column.has_own_units or source.unit_columns or "(" in "".join(targets.values()))
    plain_types = (float, int) if has_one_unit and field != "allowed" else ()
    scale = column.read(1) if plain_types else 0.0
    cells: list[Any] = record.cells + [None] * (max(targets, default=0) + 1 - len(record.cells))
    for at, target in targets.items():
        if type(cell := cells[at]) in plain_types and 0 <= cell < LARGEST_NUMBER:
            values.append(cell * scale)
            continue
        if name == target and (cell is None or is_cross(cell)):  # the diagonal may hold any mark
            values.append(np.nan)
            continue
        if cell is not None and (cell not in known or not has_one_unit):
            entry = source.turned_cell(record, at)
            if (value := entry[field]) is not None and source.table.role == "forbidden_changeovers":
                value = not value
            elif field == "allowed" and is_cross(cell):
                value = known[None] == 0  # among yeses, a cross is a ban
            if field in entry.faults and name != target:
                source.findings.problem(replace(entry.faults[field], header=f"{name} → {target}"))
            elif field not in entry.faults and not entry.unsure:
                known[cell] = known[None] if value is None else float(value)
        values.append(known.get(cell, np.nan if name == target else 0.0))
    return values


def _contradiction(source: str, target: str) -> str:
    return _("The changeover from “{source}” to “{target}” already has another value.", source=source, target=target)
