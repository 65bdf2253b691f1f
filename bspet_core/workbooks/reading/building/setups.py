"""Changeover rules from square tables, from lists of pairs and from Setup time columns."""

from typing import Any

import numpy as np

from ....errors import Problem
from ....language import _
from ....model.book import MOST_PRODUCTS
from ....model.changeovers import ANY, START, Matrix, SetupTable
from ...grid import Cell, cell_at
from ...schema import IGNORED
from ..cells.context import Undecided, Unreadable
from ..cells.marks import is_cross
from ..cells.words import Names, as_text, plain
from ..findings import Question
from ..layout.names import role_by_name
from .crosses import Cross
from .lines import SHARED, LineNames
from .records import Record, Records

MOST_NAMES = 2 * MOST_PRODUCTS  # products and families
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
                self._values = np.pad(self._values, (0, len(self._values)), constant_values=np.nan)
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

    def add(self, source: Records | Cross) -> None:
        try:
            if isinstance(source, Cross):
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
        skips = source.context.options.skip_bad_rows
        is_bare = not TABLES.keys() & source.columns.keys()
        for record in source:
            lines = self._lines.owners(record)
            if is_bare and source.table.lists == "allowed_changeovers":  # so the others are not
                self._add_pair(record, "from", "allowed_changeovers", (ANY, ANY), 0.0, lines)
            if record["from"] and record["to"]:
                pair = self._name(record["from"]), self._name(record["to"])
                if is_bare:
                    record.values["allowed"] = source.table.lists == "allowed_changeovers"
                for field, role in TABLES.items():
                    # A cell at fault counts as given, or it would be reported a second time as a missing pair.
                    is_unread = field in record.faults or (record.unsure and record.raw(field))
                    value = float(field == "allowed") if is_unread else record[field]
                    if value is not None and not (field in record.faults and skips):
                        self._add_pair(record, field, role, pair, float(value), lines)
            record.is_sound()

    def _add_square(self, square: Cross) -> None:
        table = square.table
        role = table.role.replace("forbidden", "allowed")
        rules = self._of(table.line or SHARED, role)
        targets = {at: self._name(text) for at, text in table.across.items()}
        slots, columns = [rules.slot(name) for name in targets.values()], list(targets)
        if len(set(slots)) < len(slots):
            at = next(at for position, at in enumerate(columns) if slots[position] in slots[:position])
            square.reject(_("“{text}” heads two columns.", text=targets[at]), at, table.header_row, targets[at])
        # Where allowed changeovers are only ticked, a blank is a no. Elsewhere it says nothing.
        blank = 0.0 if table.role == "allowed_changeovers" and square.is_ticked else np.nan
        for number, row in square.rows:
            if not (text := as_text(cell_at(row, square.first))):
                square.reject(_("{field} is empty.", field=_("From")), square.first, number)
                continue
            name = self._name(text)
            values = _read_row(square, number, row, name, targets, blank)
            clashes = rules.add_row(name, slots, values, turned=table.turned)
            if clashes and table.role == "setup_times" and not role_by_name(table.grid.name):
                cause = _("Two square tables give different setup times. What does this one hold?")
                choices = ("setup_costs", "setup_times", IGNORED)
                square.findings.problem(Question(cause, table.label, "", "sheets", table.label, choices))
            elif clashes and not square.is_kept:
                at = columns[clashes[0]]
                square.reject(_contradiction(name, targets[at]), at, number, as_text(cell_at(row, at)))


def _read_row(
    square: Cross, number: int, row: list[Cell], name: str, targets: dict[int, str], blank: float
) -> list[float]:
    role = square.table.role
    values, known = [], dict[Cell, float]()
    for at, target in targets.items():
        cell = cell_at(row, at)
        if name == target and (cell is None or is_cross(cell)):  # the diagonal may hold any mark
            values.append(np.nan)
            continue
        if cell not in known or square.column.has_own_units:
            try:
                value = square.read(cell)
                if role == "forbidden_changeovers" and value is not None:
                    value = not value
                elif role == "allowed_changeovers" and is_cross(cell):
                    value = blank == 0  # among yeses, a cross is a ban
                known[cell] = blank if value is None else float(value)
            except (Unreadable, Undecided) as error:
                if name != target or isinstance(error, Undecided):
                    square.report(error, cell, at, number, f"{name} → {target}")
        # A cell at fault counts as given, or it would be reported a second time as a missing pair.
        values.append(known.get(cell, np.nan if name == target else 0.0))
    return values


def _contradiction(source: str, target: str) -> str:
    return _("The changeover from “{source}” to “{target}” already has another value.", source=source, target=target)
