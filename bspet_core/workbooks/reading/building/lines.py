"""Which lines a book has, and which of them each row is about."""

import re
from collections.abc import Iterable, Sequence

from ....errors import Problem
from ....language import _, listing
from ....model.plant import MOST_LINES
from ...grid import address, cell_at
from ...schema import BY_LINE, CALENDARS, SQUARES
from ..cells.words import Names, as_text, plain, word_set
from ..findings import Doubt, Findings, Question
from ..layout.headers import line_of_sheet
from ..layout.names import line_in_corner
from ..options import SHEET_NAME, chosen
from .crosses import Cross, Entry
from .records import Record, Records
from .source import Source

SHARED = ""
_LIST_MARKS = r"\s*[,;|]\s*"
_OTHER_MARKS = (r"\s*;\s*", r"\s*(?:[,;|/+&]|\s(?:or|and|o|y|ou|e|-)\s)\s*", r"[\s.,;/-]+")
_NO_ONE_LINE = word_set("* - – — ? n/a tbd any all both either unassigned todas todos ambas cualquiera qualquer") | {
    "all lines",
    "any line",
    "todas las lineas",
    "todas as linhas",
    "sin asignar",
    "por definir",
}
_MAY_BE_FOR_ONE_LINE = ("orders", "products", "changeovers", *SQUARES, *CALENDARS)

Place = tuple[str, str]  # a sheet and a cell


class LineNames:
    """`names` are the book's lines, and `wanted` the one to plan alone. Rows about other lines are taken out."""

    def __init__(self, sources: Sequence[Source], wanted: str | None, findings: Findings) -> None:
        self._sources, self._findings, self._spelling = sources, findings, Names()
        self._lists: dict[str, tuple[str, ...]] = {"": ()}
        self.left_out = 0  # orders
        listed = self._written(self._of("lines", kept=False)) or self._written(self._of("lines", kept=True))
        cells = self._written(source for source in sources if source.table.role != "lines")
        # Names that are surely one line's, and those together with the cells that are not written as lists.
        self._declared = {self._spelling(text).casefold() for text in (*listed, *self._written(self._of(*BY_LINE)))}
        self._declared.add(as_text(wanted).casefold())
        self._whole = set(self._declared)
        self._has_list = bool(listed)
        if not listed:
            self._whole |= {text.casefold() for text in cells if not re.search(_LIST_MARKS, text)}
        self._place_sheets([*listed, *(name for text in cells for name in self.split(text))])
        places = self._decide({self._spelling(text): place for text, place in listed.items()})
        self.names = list(places)
        if len(places) > MOST_LINES and not wanted:
            cause = _("The book has over {limit} lines.", limit=MOST_LINES)
            findings.problem(Problem(cause, *places[self.names[MOST_LINES]]))
        self.wanted = self._check_wanted(wanted, places)
        self._known = set(self.names)
        for source in sources:
            self._drop_other_lines(source)

    def split(self, text: str) -> tuple[str, ...]:
        """The lines that a cell names. A line's whole name is not a list."""
        if text not in self._lists:
            self._lists[text] = tuple(dict.fromkeys(map(self._spelling, self._parts(text))))
        return self._lists[text]

    def named_by(self, record: Record) -> tuple[str, ...]:
        """The book's lines among those that a row names. Naming one that a Lines sheet lacks is a fault."""
        named = self.split(record["line"] or "") or self._sheet_line(record.source)
        if self._known.issuperset(named):
            return named
        if self._has_list and not record.source.is_kept and not self.wanted:
            record.reject("line", self._unknown(next(name for name in named if name not in self._known)))
        return tuple(name for name in named if name in self._known)

    def beside(self, source: Cross, entry: Entry) -> tuple[str, ...]:
        """The lines that a row of quantities by date names."""
        named = self.split(text := source.beside(entry, "line"))
        for name in (name for name in named if name not in self._known):
            source.reject(self._unknown(name), source.table.columns["line"], entry.number, text, _("Line"))
        return tuple(name for name in named if name in self._known)

    def owners(self, record: Record) -> tuple[str, ...]:
        return self.named_by(record) or (SHARED,)

    def known(self, text: str) -> str | None:
        return name if (name := self._spelling(text)) in self._known else None

    def refuse(self, source: Cross, entry: Entry) -> None:
        """A table of products by lines names one that the book does not have."""
        if self._has_list and not source.is_kept:
            at, number = (source.first, entry.number) if source.table.turned else (entry.at, source.table.header_row)
            source.reject(self._unknown(as_text(entry.across)), at, number, as_text(entry.across), _("Line"))

    def _unknown(self, name: str) -> str:
        return _("There is no line “{line}”. The lines are: {lines}.", line=name, lines=listing(self.names, 12))

    def _parts(self, text: str) -> list[str]:
        if text.casefold() in self._declared:
            return [text]
        if plain(text) in _NO_ONE_LINE:
            return []
        for marks in (_LIST_MARKS, *_OTHER_MARKS):
            parts = [part for part in re.split(marks, text) if part]
            if len(parts) > 1 and all(part.casefold() in self._whole for part in parts):
                return parts
        parts = [part for part in re.split(_LIST_MARKS, text) if part]
        # "L1, L2" is a list, and "Filler, hall 2" a name.
        shapes = {(len(part.split()), any(map(str.isdigit, part)), part[0].isupper()) for part in parts}
        is_list = len(shapes) == 1 or any(part.casefold() in self._whole for part in parts)
        return parts if is_list else [text]

    def _of(self, *roles: str, kept: bool | None = None) -> list[Source]:
        return [source for source in self._sources if source.table.role in roles and kept in (None, source.is_kept)]

    def _written(self, sources: Iterable[Source]) -> dict[str, Place]:
        """Each text that stands for lines in these tables, and where it first does."""
        found: dict[str, Place] = {}
        for source in sources:
            table = source.table
            at = table.columns.get("from" if table.role in BY_LINE and table.turned else "line")
            if at is not None:
                firsts = {cell_at(row, at): number for number, row in reversed(source.rows)}
                for cell, number in sorted(firsts.items(), key=lambda entry: entry[1]):
                    found.setdefault(as_text(cell), (table.label, address(at, number)))
            elif table.role in BY_LINE:
                for at, name in table.across.items():
                    found.setdefault(name, (table.label, table.cell(at)))
            found.setdefault(table.line, (table.label, ""))
        return {text: place for text, place in found.items() if text}

    def _named(self, sources: Iterable[Source]) -> dict[str, Place]:
        found: dict[str, Place] = {}
        for text, place in self._written(sources).items():
            for name in self.split(text):
                found.setdefault(name, place)
        return found

    def _sheet_line(self, source: Source) -> tuple[str, ...]:
        return (source.table.line,) if source.table.line else ()

    def _place_sheets(self, known: list[str]) -> None:
        """Give its line to each table that has one in its corner or its name."""
        sources = [source for source in self._of(*_MAY_BE_FOR_ONE_LINE) if "line" not in source.table.columns]
        for source in sources:
            table = source.table
            alike = [other.table for other in sources if other.table.role == table.role]
            told = chosen(source.options.columns, table.role, "line")
            name = line_in_corner(table.corner) if isinstance(source, Cross) else ""
            if not name and told != "":
                name = line_of_sheet(table, known, has_peers=len(alike) > 1)
            if not name:
                continue
            table.line = self._spelling(name)
            self._declared.add(name.casefold())
            if table.role == "orders" and told is None and (table.line not in known or len(alike) < 2):
                cause = _("A sheet's name is taken as the line of its orders. It may mean something else.")
                self._findings.doubt(Doubt(cause, alike[0].label, "", "columns", "orders.line", (SHEET_NAME, "")))

    def _decide(self, listed: dict[str, Place]) -> dict[str, Place]:
        orders = self._of("orders")
        ordered = self._named(orders)
        all_name_one = bool(ordered) and not self._of("demand") and all(map(self._always_names, orders))
        if listed and not (all_name_one and self._has_only_kept_names()):
            return listed
        if listed and (new := [name for name in ordered if name not in listed]):
            self._findings.warn(_("These lines are new to the plant: {lines}.", lines=listing(new)), *ordered[new[0]])
        if listed or all_name_one:
            return listed | ordered | self._named(self._of("routes"))
        named = ordered | self._named(source for source in self._sources if source.table.role not in CALENDARS)
        calendars = self._of(*CALENDARS)
        if not named and len(in_calendars := self._named(calendars)) > 1:
            self._doubt_calendars(next(source for source in calendars if self._named([source])), list(in_calendars))
        return named | self._named(calendars)

    def _always_names(self, source: Source) -> bool:
        at = source.table.columns.get("line")
        if at is None:
            return bool(source.table.line)
        return all(self.split(as_text(cell)) for cell in {cell_at(row, at) for _number, row in source.rows})

    def _has_only_kept_names(self) -> bool:
        """A plant that knows no more of its lines than their names got them from orders, and may meet others."""
        return not self._of(*BY_LINE) and all(
            source.is_kept and all(len(row) == 1 for _number, row in source.rows) for source in self._of("lines")
        )

    def _doubt_calendars(self, source: Source, names: list[str]) -> None:
        table = source.table
        if source.options.line or chosen(source.options.columns, table.role, "line") is not None:
            return
        cause = _(
            "Only the calendar names lines: {lines}. The orders are shared among them, but may all be for one line.",
            lines=listing(names),
        )
        at = table.columns.get("line")
        name, cell = (SHEET_NAME, "") if at is None else (table.names[at], table.cell(at))
        self._findings.doubt(Doubt(cause, table.label, cell, "columns", f"{table.role}.line", (name, "")))

    def _check_wanted(self, wanted: str | None, places: dict[str, Place]) -> str | None:
        if wanted and not places:
            self._findings.warn(_("The book names no lines, so all its orders are planned."))
        if not (wanted and places):
            return None
        if (line := self._spelling(as_text(wanted))) in places:
            return line
        cause = _("The book holds these lines: {lines}. Which one is to be planned?", lines=listing(places, 30))
        self._findings.problem(Question(cause, places[self.names[0]][0], "", "line", "", tuple(places)))
        return None

    def _drop_other_lines(self, source: Source) -> None:
        """What is wrong in such rows does not matter. Products keep theirs, which say where an order may go."""
        table, at = source.table, source.table.columns.get("line")
        if self.wanted and table.role not in ("products", "lines", "routes"):
            planned = {self.wanted}
        elif source.is_kept or not self._has_list:
            planned = self._known
        else:
            if table.line and table.line not in self._known:
                self._findings.problem(Problem(self._unknown(table.line), table.label))
            return
        before = len(source.rows)
        if table.line and table.line not in planned:
            source.rows = []
        elif at is not None and isinstance(source, Records):
            cells = {cell_at(row, at) for _number, row in source.rows}
            others = {cell for cell in cells if (named := self.split(as_text(cell))) and planned.isdisjoint(named)}
            source.rows = [(number, row) for number, row in source.rows if cell_at(row, at) not in others]
        if table.role == "orders":
            self.left_out += before - len(source.rows)
        elif len(source.rows) < before and not (self.wanted or source.is_kept):
            note = _(
                "{count} rows are for lines that no order names, and are not used.", count=before - len(source.rows)
            )
            self._findings.warn(note, table.label)
