"""Which column of one list holds which field: by the answers, by the headers, and by the values."""

from collections import defaultdict
from typing import NamedTuple

from ....language import _
from ...grid import Cell
from ...schema import ROLES
from ..cells.grammar import is_unit
from ..cells.profiles import figures, is_clock, is_date, is_duration, is_flag, is_word, mostly, suits
from ..cells.units import UNIT_CHOICES
from ..cells.words import as_text, header_key, word_set
from ..findings import Doubt, Findings, Question
from ..options import SHEET_NAME, ReadOptions, chosen, subject_of
from .groups import find_units_row
from .spellings import CODE_WORDS
from .statuses import says_closed
from .table import Table
from .unit_columns import measured_by
from .vocabulary import OPEN_QUANTITY_RANK, Match, Sureness, any_match, hints_at, match_header

# Taking the wrong one of two such columns would change the plan, so the planner is asked.
_WORTH_ASKING = word_set("product quantity due processing_time rate time cost release")
# Their names mean other things too, so the values must suit.
_OFTEN_OTHERWISE = word_set(
    """setup_time setup_cost made open capable allowed duration efficiency running_cost latest_end pinned_start
    max_batch available_from wait operators"""
)
# A less sure header is enough for these. For the rest it depends on the other tables, or raises a doubt.
_HARMLESS = word_set(
    "order product customer due reason day from to time cost family status current_product colour component"
)
_WITH_TIMES_OF_DAY = {"orders": ("due",), "downtime": ("from", "to"), "overtime": ("from", "to")}


class Candidate(NamedTuple):
    match: Match
    at: int


class Columns:
    """Fills a list's `columns`. `candidates` are, for each field, the columns whose headers suit it, best first."""

    def __init__(self, table: Table, options: ReadOptions, findings: Findings) -> None:
        self.table, self.findings, self.fields = table, findings, ROLES[table.role].fields
        self.options = options.for_grid(table.grid)
        self.is_complete = True
        self.settled: set[str] = set()  # told, asked or doubted
        self.doubted: set[int | None] = set()  # columns
        self.candidates: dict[str, list[Candidate]] = defaultdict(list)
        if not table.grid.fallback and table.role != "settings":
            find_units_row(table)
        self._take_answers()
        self._collect()
        self._take_times_of_day()
        for name in list(self.candidates):
            self._take_best(name)
        self._keep_order_numbers()

    def unused(self) -> list[int]:
        table = self.table
        taken = {*table.columns.values(), *table.across}
        return [at for at, header in enumerate(table.headers) if at not in taken and (header or table.values(at))]

    def is_open(self, name: str) -> bool:
        return name in self.fields and name not in self.table.columns and name not in self.settled

    def is_told(self, name: str) -> bool:
        return chosen(self.options.columns, self.table.role, name) is not None

    def label(self, name: str) -> str:
        return _(self.fields[name].label)

    def offered(self, name: str) -> list[Candidate]:
        unused = self.unused()
        return [candidate for candidate in self.candidates.get(name, ()) if candidate.at in unused]

    def ask(self, name: str, cause: str, columns: list[int]) -> None:
        table = self.table
        subject, choices = table.subject(name, short=True), tuple(table.names[at] for at in columns)
        self.findings.problem(Question(cause, table.label, table.cell(columns[0]), "columns", subject, choices))
        self.settled.add(name)
        self.is_complete = False

    def doubt(self, name: str, cause: str, *columns: int | None) -> None:
        """The first of `columns` is taken. None stands for no column."""
        table = self.table
        choices = tuple("" if at is None else table.names[at] for at in columns)
        cell = table.cell(next(at for at in columns if at is not None))
        self.findings.doubt(Doubt(cause, table.label, cell, "columns", table.subject(name, short=True), choices))
        self.settled.add(name)
        self.doubted.update(columns)
        if columns[0] is None:
            table.columns.pop(name, None)
        else:
            table.columns[name] = columns[0]

    def doubt_use(self, name: str, at: int, *, is_used: bool) -> None:
        values = {"header": self.table.names[at], "field": self.label(name)}
        if is_used:
            self.doubt(name, _("“{header}” is read as {field}. It may be something else.", **values), at, None)
        elif header_key(values["header"]) == header_key(values["field"]):
            self.doubt(name, _("“{header}” is not used, but would change the plan.", **values), None, at)
        else:
            self.doubt(name, _("“{header}” is not used. It may be {field}.", **values), None, at)

    def doubt_which(self, name: str, taken: int, other: int) -> None:
        values = {"taken": self.table.names[taken], "other": self.table.names[other], "field": self.label(name)}
        self.doubt(name, _("“{taken}” is read as {field}, but “{other}” may be.", **values), taken, other)

    def _take_answers(self) -> None:
        table, answers = self.table, self.options.columns
        for name, spec in self.fields.items():
            header = chosen(answers, table.role, name)
            if header and (at := table.find(header)) is not None:
                table.columns[name] = at
                self.settled.add(name)
            # That the orders have no Product says nothing about a sheet that must have one.
            elif header in ("", SHEET_NAME) and (not spec.required or subject_of(table.role, name) in answers):
                self.settled.add(name)

    def _collect(self) -> None:
        table = self.table
        for at in self.unused():
            match = any_match(table.role, table.headers[at])
            match = match and self._by_values(match, at)
            if match and match.field not in self.settled and self._suits(match, at):
                # Among orders, Rate is often a price; among products, stock may be stale and efficiency in the rate.
                if (table.role, match.field) in (("orders", "rate"), ("products", "stock"), ("products", "efficiency")):
                    match = match._replace(sureness=Sureness.LOOSE)
                self.candidates[match.field].append(Candidate(match, at))
        for candidates in self.candidates.values():
            candidates.sort(key=lambda candidate: (candidate.match.sureness, candidate.match.rank))

    def _by_values(self, match: Match, at: int) -> Match | None:
        """Some headers mean one thing over words, and another over figures."""
        key, values = header_key(self.table.headers[at]), self.table.values(at)
        if match.field in ("made", "delivered") and mostly(lambda cell: is_flag(cell) and not figures(cell), values):
            return Match("closed", match.rank, Sureness.NEAR)  # yes for all of it
        if match.field == "day" and key in ("days", "dias") and "duration" in self.fields and mostly(figures, values):
            return Match("duration", match.rank)
        if match.field == "order" and key in CODE_WORDS and mostly(_is_small_count, values):  # it numbers the rows
            return None
        return match

    def _suits(self, match: Match, at: int) -> bool:
        """Under a sure header, a value that does not suit is a fault to be named, and no reason to look elsewhere."""
        spec, values = self.fields[match.field], self.table.values(at)
        if spec.kind in UNIT_CHOICES and measured_by("", values) and not mostly(is_duration, values):
            # Units, or Rate unit, that names them
            return False
        if match.field == "closed" and match.sureness is not Sureness.LOOSE:  # Finished may be matt or gloss
            return mostly(lambda cell: is_flag(cell) or is_date(cell), values)
        if match.field == "closed":
            return any(map(says_closed, values))
        if match.field == "base_quantity":
            return mostly(lambda cell: figures(cell) and not is_unit(as_text(cell)), values)
        if match.sureness is not Sureness.SURE:
            return suits(spec.kind, values)
        is_label = match.rank == 1 and match.field != "open"  # the first tier of spellings is the labels
        if match.field not in _OFTEN_OTHERWISE or (is_label and self.table.role != "orders"):
            return True
        return suits(spec.kind, values) or not values or (is_label and not mostly(is_word, values))

    def _take_times_of_day(self) -> None:
        """A date and its time of day may stand in two columns."""
        table, wholes = self.table, _WITH_TIMES_OF_DAY.get(self.table.role, ())
        if "from" in wholes:
            days = [at for at in self.unused() if header_key(table.headers[at]) in ("day", "dia")]
            for at in (at for at in days if mostly(is_date, table.values(at))):
                self.candidates["from"].append(Candidate(Match("from", 99), at))
                self.candidates["day"] = []
        columns = [*(at for name in wholes for _match, at in self.candidates[name]), *table.columns.values()]
        if not wholes or not any(mostly(is_date, table.values(at)) for at in columns):
            return
        for name in wholes:
            named = [at for _match, at in self.candidates[name]]
            if name == "due":
                unknown = (at for at in self.unused() if not any_match("orders", table.headers[at]))
                named += [at for at in unknown if hints_at("due", table.headers[at])]
            clocks = [at for at in named if mostly(is_clock, table.values(at))]
            self.candidates[name] = [candidate for candidate in self.candidates[name] if candidate.at not in clocks]
            if clocks and self.is_open(f"{name}_time"):
                table.columns[f"{name}_time"] = clocks[0]
        if "from" in wholes:  # beside a stop's date, any other times of day are when it begins and ends
            spare = [at for at in self.unused() if not any_match(table.role, table.headers[at])]
            clocks = [at for at in spare if mostly(lambda cell: is_clock(cell) and not figures(cell), table.values(at))]
            table.columns |= zip(filter(self.is_open, ("from_time", "to_time")), clocks, strict=False)

    def _take_best(self, name: str) -> None:
        table, offered, is_required = self.table, self.offered(name), self.fields[name].required
        if name == "quantity":  # an open quantity wins, however it is shortened
            offered.sort(key=lambda candidate: not is_open_quantity(candidate.match))
        if not offered:
            return
        best = offered[0].match
        is_sure = best.sureness is Sureness.SURE
        if (
            is_sure
            or is_required
            or name in _HARMLESS
            or (best.sureness is Sureness.NEAR and name in ("quantity", "line"))
        ):
            table.columns[name] = offered[0].at
        rivals = [at for match, at in offered if match == best]
        is_worth_asking = name in _WORTH_ASKING and (is_sure or is_required) and len(rivals) > 1
        if is_worth_asking and len({tuple(table.texts(at)) for at in rivals}) > 1:
            self.ask(name, _("Several columns could be {field}. Which one is it?", field=self.label(name)), rivals)

    def _keep_order_numbers(self) -> None:
        """Where each order was said to be a product of its own, its number is still its number."""
        table = self.table
        if self.is_open("order") and (at := table.columns.get("product")) is not None:
            match = match_header(table.role, table.headers[at])
            table.columns |= {"order": at} if match and match.field == "order" else {}


def _is_small_count(cell: Cell) -> bool:
    return as_text(cell).isdecimal() and len(as_text(cell)) < 4


def is_open_quantity(match: Match | None) -> bool:
    return match is not None and match[:2] == ("quantity", OPEN_QUANTITY_RANK) and match.sureness < Sureness.LOOSE
