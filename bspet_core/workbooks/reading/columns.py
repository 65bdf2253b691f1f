"""Which column holds which field: by the answers, by the headers, and by the values."""

from collections import defaultdict

from ...language import _
from ..grid import Cell
from ..schema import CALENDARS, ROLES, Kind
from .findings import Doubt, Findings, Question
from .measures import COUNTED, GENERIC, PERIODS
from .options import SHEET_NAME, ReadOptions, chosen, subject_of
from .profiles import is_clock, is_date, is_word, mostly, suits
from .rows import find_units_row
from .table import Table
from .units import is_unit
from .vocabulary import LOOSE, NEAR, OPEN_QUANTITY_RANK, SURE, Match, any_match, hints_at
from .words import as_text, header_key, words

# Taking the wrong one of two such columns would change the plan, so the planner is asked.
_WORTH_ASKING = {"product", "quantity", "due", "processing_time", "rate", "time", "cost", "release"}
# Their names mean other things too, so the values must suit, unless the header is the field's very label.
_OFTEN_OTHERWISE = {"setup_time", "setup_cost", "made", "closed", "capable", "allowed", "duration", "efficiency"}
_OFTEN_OTHERWISE |= {"running_cost", "latest_end", "pinned_start", "max_batch", "available_from"}
# A less sure header is enough for these. For the rest it depends on the other tables, or raises a doubt.
_HARMLESS = {"order", "product", "customer", "due", "reason", "day", "from", "to", "time", "cost", "family", "status"}
_HARMLESS |= {"current_product", "efficiency", "colour", "component"}

_UNIT_HEADERS = set("unit units uom um umb unidad unidades unidade unid und ud un medida measure einheit unite".split())

Candidate = tuple[Match, int]


class Columns:
    """Fills one list's `columns`. `spare` keeps, for each field, the other columns whose headers suit it, best first."""

    def __init__(self, table: Table, options: ReadOptions, findings: Findings) -> None:
        self.table, self.findings, self.fields = table, findings, ROLES[table.role].fields
        self.options = options.for_grid(table.grid)
        self.is_complete = True
        self.settled: set[str] = set()  # told, or asked
        self.spare: dict[str, list[Candidate]] = defaultdict(list)
        if not table.grid.fallback and table.role != "settings":
            find_units_row(table)
        self._take_answers()
        self._collect()
        self._split_times()
        for name in list(self.spare):
            self._take_best(name)

    def unused(self) -> list[int]:
        table = self.table
        taken = {*table.columns.values(), *table.across}
        return [at for at, header in enumerate(table.headers) if at not in taken and (header or table.values(at))]

    def is_open(self, name: str) -> bool:
        return name in self.fields and name not in self.table.columns and name not in self.settled

    def label(self, name: str) -> str:
        return _(self.fields[name].label)

    def offered(self, name: str) -> list[Candidate]:
        unused = self.unused()
        return [(match, at) for match, at in self.spare[name] if at in unused]

    def ask(self, name: str, cause: str, columns: list[int]) -> None:
        table = self.table
        choices = tuple(table.names[at] for at in columns)
        self.findings.problem(
            Question(cause, table.label, table.cell(columns[0]), "columns", subject_of(table.role, name), choices)
        )
        self.settled.add(name)
        self.is_complete = False

    def doubt(self, name: str, cause: str, *columns: int | None) -> None:
        """The first of `columns` is taken. None stands for no column."""
        table = self.table
        choices = tuple("" if at is None else table.names[at] for at in columns)
        cell = table.cell(next(at for at in columns if at is not None))
        self.findings.doubt(Doubt(cause, table.label, cell, "columns", f"{table.role}.{name}", choices))
        self.settled.add(name)
        if columns[0] is None:
            table.columns.pop(name, None)
        else:
            table.columns[name] = columns[0]

    def doubt_use(self, name: str, at: int, *, is_used: bool) -> None:
        values = {"header": self.table.names[at], "field": self.label(name)}
        if is_used:
            self.doubt(name, _("“{header}” is read as {field}. It may be something else.", **values), at, None)
        else:
            self.doubt(name, _("“{header}” is not used. It may be {field}.", **values), None, at)

    def _take_answers(self) -> None:
        table = self.table
        for name, spec in self.fields.items():
            header = chosen(self.options.columns, table.role, name)
            if header and (at := table.find(header)) is not None:
                table.columns[name] = at
                self.settled.add(name)
            elif header in ("", SHEET_NAME) and not (
                spec.required and f"{table.role}.{name}" not in self.options.columns and table.role != "orders"
            ):
                self.settled.add(name)

    def _collect(self) -> None:
        table = self.table
        for at in self.unused():
            header, values = table.headers[at], table.values(at)
            if not (match := any_match(table.role, header)) or match.field in self.settled:
                continue
            spec = self.fields[match.field]
            if (table.role == "orders" and match.field == "rate") or match.field == "stock":  # Rate may be a price
                match = match._replace(how=LOOSE)
            is_label = header_key(header) in map(header_key, (spec.label, _(spec.label)))
            must_suit = match.how != SURE or (
                match.field in _OFTEN_OTHERWISE and not (is_label and not mostly(is_word, values))
            )
            if (
                spec.kind is Kind.QUANTITY
                and values
                and all(isinstance(cell, str) and is_unit(cell) for cell in values)
            ):
                continue  # a column headed Units that names them
            if not must_suit or suits(spec.kind, values) or (is_label and table.role != "orders" and match.how == SURE):
                self.spare[match.field].append((match, at))
        for candidates in self.spare.values():
            candidates.sort(key=lambda entry: ((SURE, NEAR, LOOSE).index(entry[0].how), entry[0].rank))

    def _split_times(self) -> None:
        """A date and its time of day may stand in two columns."""
        table = self.table
        if table.role in CALENDARS[1:]:
            days = [at for at in self.unused() if header_key(table.headers[at]) in ("day", "dia")]
            if dated := [at for at in days if mostly(is_date, table.values(at))]:
                self.spare["from"].append((Match("from", 99), dated[0]))
                self.spare["day"] = []
        wholes = ("due",) if table.role == "orders" else ("from", "to") if table.role in CALENDARS[1:] else ()
        columns = [*(at for name in wholes for _match, at in self.spare[name]), *table.columns.values()]
        if not any(mostly(is_date, table.values(at)) for at in columns if wholes):
            return
        for name in wholes:
            clocks = [at for _match, at in self.spare[name] if mostly(is_clock, table.values(at))]
            self.spare[name] = [entry for entry in self.spare[name] if entry[1] not in clocks]
            if name == "due":
                hinted = (at for at in self.unused() if hints_at("due", table.headers[at]))
                clocks += [
                    at
                    for at in hinted
                    if not any_match("orders", table.headers[at]) and mostly(is_clock, table.values(at))
                ]
            if clocks and self.is_open(f"{name}_time"):
                table.columns[f"{name}_time"] = clocks[0]

    def _take_best(self, name: str) -> None:
        table, offered = self.table, self.offered(name)
        if not offered:
            return
        best, at = offered[0]
        if name == "quantity":  # an open quantity wins, however it is shortened
            best, at = next((entry for entry in offered if entry[0][1:] == (OPEN_QUANTITY_RANK, NEAR)), offered[0])
        if (
            best.how == SURE
            or name in _HARMLESS
            or self.fields[name].required
            or (best.how == NEAR and name in ("quantity", "line"))
        ):
            table.columns[name] = at
        else:
            return
        rivals = [at for match, at in offered if match == best]
        if name in _WORTH_ASKING and len(rivals) > 1 and len({tuple(table.texts(at)) for at in rivals}) > 1:
            if best.how == SURE or self.fields[name].required:
                self.ask(name, _("Several columns could be {field}. Which one is it?", field=self.label(name)), rivals)

    def find_unit_columns(self) -> None:
        """A column that gives each row's unit belongs to the nearest figure on its left that such units measure."""
        table = self.table
        for at in self.unused():
            kinds = _measured_by(table.headers[at], table.values(at))
            is_for_setups = hints_at("setup_time", table.headers[at])
            figures = {
                name: table.columns[spec.completes]
                for name, spec in self.fields.items()
                if name.endswith("_unit") and self.is_open(name) and spec.completes in table.columns
                and self.fields[spec.completes].kind in kinds
                and (name == "setup_unit" or not is_for_setups)
                and (Kind.DURATION in kinds or not _states_things(table.full_header(table.columns[spec.completes])))
            }  # fmt: skip
            if figures:
                table.columns[min(figures, key=lambda name: (figures[name] > at, abs(at - figures[name])))] = at


def _measured_by(header: str, cells: list[Cell]) -> tuple[Kind, ...]:
    """The kinds of figure that a column's cells are units of, if they are units."""
    if not mostly(is_word, cells):
        return ()
    texts = {as_text(cell) for cell in cells}
    is_timed = mostly(lambda cell: is_unit(as_text(cell)) and PERIODS.keys() & words(as_text(cell)), cells)
    is_named = bool(_UNIT_HEADERS & {header_key(header), *words(header)}) and any(map(is_unit, texts))
    # Sizes S, M and L would pass for units too.
    is_evident = all(map(is_unit, texts)) and (not header or (is_timed and max(map(len, texts)) > 2))
    if not (is_named or is_evident):
        return ()
    return (Kind.DURATION, Kind.SPEED) if is_timed else (Kind.QUANTITY, Kind.SPEED)


def _states_things(header: str) -> bool:
    return any(word in COUNTED and COUNTED[word].noun != GENERIC for word in words(header))
