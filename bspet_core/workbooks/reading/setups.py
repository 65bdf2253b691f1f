"""Changeover rules from square tables and from lists of pairs."""

import numpy as np

from ...errors import Problem
from ...language import _
from ...model.book import MOST_PRODUCTS
from ...model.changeovers import START, Matrix, SetupTable
from ..grid import Cell, address, cell_at
from ..schema import Kind
from .options import BadCell, Findings, Question
from .records import Records, ask_convention
from .tables import Table, ask_role, square_caption
from .units import PERIODS, is_unsupported, unit_in
from .values import Column, Context, Undecided, Unreadable
from .vocabulary import role_by_name
from .words import Names, as_text, header_key, plain

MOST_NAMES = 2 * MOST_PRODUCTS  # products and families
_START_WORDS = {"(start)", "(inicio)", "(initial)", "(inicial)"}
_YES_NO = {"yes", "no", "y", "n", "si", "sim", "nao", "true", "false", "verdadero", "falso", "x"}


class Square:
    """A square table. Making it only surveys the cells, as `Records` does."""

    def __init__(self, table: Table, context: Context, findings: Findings) -> None:
        self.table, self.findings = table, findings
        grid, first = table.grid, table.columns["from"]
        self.targets = {
            at: text for at, text in enumerate(table.headers) if at > first and text and header_key(text) != "total"
        }
        self.rows = [
            (number, row) for number, row in table.body()
            if row != grid.rows[table.header_row] and header_key(as_text(cell_at(row, first))) != "total"
            and any(cell_at(row, at) is not None for at in self.targets)
        ]  # fmt: skip
        kind = Kind.DURATION if table.role == "setup_times" else Kind.NUMBER
        texts: list[Cell] = [
            cell for _number, row in self.rows for cell in row[first + 1 :] if isinstance(cell, str | bool)
        ]
        self.column = Column(kind, texts, context, grid.file, grid.epoch)
        if kind is Kind.DURATION:
            told = context.options.for_grid(grid).units.get(table.role)
            self.column.unit = unit_in(told or square_caption(table), kind)
            if not told and not self.column.unit and is_unsupported(grid.name, kind) and role_by_name(grid.name):
                cause = _(
                    "The unit in “{header}” is not one that can be converted. What unit are the figures in?",
                    header=grid.name,
                )
                findings.problem(Question(cause, grid.label, "", "units", table.role, PERIODS))

    def is_yes_no(self) -> bool:
        marks = sum(plain(as_text(cell)) in _YES_NO for cell in self.column.cells[:10_000])
        return marks > min(len(self.rows), 5000)  # more than a diagonal of crosses

    def read_row(self, number: int, row: list[Cell], source: str, targets: dict[int, str]) -> list[float]:
        values, known = [], dict[Cell, float]()
        for at, target in targets.items():
            cell = cell_at(row, at)
            if cell not in known:
                try:
                    value = self.column.read(cell)
                    known[cell] = np.nan if value is None else value
                except Unreadable as error:
                    if source != target:  # the diagonal may hold any mark
                        self.findings.problem(
                            BadCell(
                                str(error),
                                self.table.grid.label,
                                address(at, number),
                                as_text(cell),
                                f"{source} → {target}",
                            )
                        )
                except Undecided as error:
                    ask_convention(self.findings, error.args[0], cell, self.table.grid.label, address(at, number))
            # A cell at fault counts as given, or it would be reported a second time as a missing pair.
            values.append(known.get(cell, np.nan if source == target else 0.0))
        return values


class Rules:
    """Gathers the times, or the costs, that several tables give."""

    def __init__(self, names: Names) -> None:
        self._spelling = names
        self._index: dict[str, int] = {}
        self._values: Matrix = np.full((16, 16), np.nan)

    def name(self, text: str) -> str:
        return START if plain(text) in _START_WORDS else self._spelling(text)

    def slot(self, name: str) -> int:
        if name not in self._index:
            if len(self._index) == MOST_NAMES:
                raise OverflowError
            if len(self._index) == len(self._values):
                self._values = np.pad(self._values, (0, len(self._values)), constant_values=np.nan)
            self._index[name] = len(self._index)
        return self._index[name]

    def add(self, source: str, slots: list[int], values: list[float]) -> list[int]:
        """Fill what is still empty. Returns the positions in `values` that contradict what was there."""
        row = self.slot(source)
        held, given = self._values[row, slots], np.array(values)
        self._values[row, slots] = np.where(np.isnan(held), given, held)
        return np.flatnonzero(np.abs(held - given) > 1e-9).tolist()

    def table(self) -> SetupTable:
        size = len(self._index)
        return SetupTable(tuple(self._index), self._values[:size, :size].copy())


def read_setups(sources: list[Records | Square], names: Names, findings: Findings) -> tuple[SetupTable, SetupTable]:
    """The setup times and the setup costs."""
    times, costs = Rules(names), Rules(names)
    for source in sources:
        try:
            if isinstance(source, Square):
                _add_square(source, times if source.table.role == "setup_times" else costs, findings)
            else:
                _add_pairs(source, {"time": times, "cost": costs})
        except OverflowError:
            findings.problem(
                Problem(
                    _(
                        "The changeovers name over {limit} products. Use families, or keep only this line's products.",
                        limit=MOST_NAMES,
                    ),
                    source.table.grid.label,
                )
            )
    return times.table(), costs.table()


def _add_pairs(source: Records, rules: dict[str, Rules]) -> None:
    for record in source:
        for field, rule in rules.items():
            value = 0.0 if field in record.faults or (record.unsure and record.raw(field)) else record[field]
            if (
                record["from"]
                and record["to"]
                and value is not None
                and not (field in record.faults and source.context.options.skip_bad_rows)
            ):
                clashes = rule.add(rule.name(record["from"]), [rule.slot(rule.name(record["to"]))], [value])
                if clashes and not source.table.grid.fallback:
                    record.reject(field, _contradiction(record["from"], record["to"]))
        record.is_sound()


def _add_square(square: Square, rules: Rules, findings: Findings) -> None:
    table, label = square.table, square.table.grid.label
    if square.is_yes_no():
        findings.problem(
            Problem(
                _("This table says only yes or no. Setup times are needed: enter how long each changeover takes."),
                label,
            )
        )
        return
    targets = {at: rules.name(text) for at, text in square.targets.items()}
    slots, columns = [rules.slot(name) for name in targets.values()], list(targets)
    if len(set(slots)) < len(slots):
        at = next(at for position, at in enumerate(columns) if slots[position] in slots[:position])
        findings.problem(
            BadCell(
                _("“{text}” heads two columns.", text=targets[at]), label, address(at, table.header_row), targets[at]
            )
        )
    for number, row in square.rows:
        if not (text := as_text(cell_at(row, table.columns["from"]))):
            findings.problem(
                BadCell(_("{field} is empty.", field=_("From")), label, address(table.columns["from"], number))
            )
            continue
        source = rules.name(text)
        clashes = rules.add(source, slots, square.read_row(number, row, source, targets))
        if clashes and table.role == "setup_times" and not role_by_name(table.grid.name):
            findings.problem(ask_role(table))
        elif clashes and not table.grid.fallback:
            at = columns[clashes[0]]
            findings.problem(
                BadCell(_contradiction(source, targets[at]), label, address(at, number), as_text(cell_at(row, at)))
            )


def _contradiction(source: str, target: str) -> str:
    return _("The changeover from “{source}” to “{target}” already has another value.", source=source, target=target)
