"""Which lines a book has, and which of them each row is about."""

import re
from collections.abc import Iterable, Sequence

from ....errors import Problem
from ....language import _, listing
from ....model.plant import MOST_LINES
from ...grid import Cell, cell_at
from ...schema import BY_LINE, CALENDARS
from ..applying.records import Place, Record, Records
from ..cells.words import as_text, plain
from ..findings import Findings, Question
from ..vocabulary import NO_ONE_LINE
from .names import NameColumn, Names, doubt_slips, name_columns

SHARED = ""
_LIST_MARKS = r"\s*[,;|]\s*"
_OTHER_MARKS = (r"\s*;\s*", r"\s*(?:[,;|/+&]|\s(?:or|and|o|y|ou|e|-)\s)\s*", r"[\s.,;/-]+")


class LineNames:
    """`names` are the book's lines, and `wanted` the one to plan alone. Rows about other lines are taken out."""

    def __init__(
        self, sources: Sequence[Records], wanted: str | None, meant: dict[str, str], findings: Findings
    ) -> None:
        self._sources, self._findings = sources, findings
        self._columns = name_columns(sources, "line", "other_line")
        self._spelling = Names([column.places for column in self._columns], meant)
        self._lists: dict[str, tuple[str, ...]] = {"": ()}
        self.left_out = 0  # orders
        lists = self._of("lines")
        listed = self._written(source for source in lists if not source.is_kept) or self._written(lists)
        # Names that are surely one line's, and those together with the cells that are not written as lists.
        whole = [source for source in sources if source.table.role in BY_LINE or _has_fixed_line(source)]
        self._declared = {self._spelling(text).casefold() for text in (*listed, *self._written(whole))}
        self._declared.add(as_text(wanted).casefold())
        self._whole, self._has_list = set(self._declared), bool(listed)
        if not listed:
            self._whole |= {text.casefold() for text in self._written(sources) if not re.search(_LIST_MARKS, text)}
        places = self._decide({self._spelling(text): place for text, place in listed.items()})
        self.names, self._known = list(places), set(places)
        if len(places) > MOST_LINES and not wanted:
            cause = _("The book has over {limit} lines.", limit=MOST_LINES)
            findings.problem(Problem(cause, *places[self.names[MOST_LINES]]))
        self.wanted = self._check_wanted(wanted, places)
        for source in sources:
            self._drop_other_lines(source)

    def split(self, text: str) -> tuple[str, ...]:
        """The lines that a cell names. A line's whole name is not a list."""
        if text not in self._lists:
            self._lists[text] = tuple(dict.fromkeys(map(self._spelling, self._parts(text))))
        return self._lists[text]

    def named_by(self, record: Record) -> tuple[str, ...]:
        """The book's lines among those that a row names. Naming one that a Lines sheet lacks is a fault."""
        named = self.split(record.values.get("line") or "")
        if named and record.values.get("other_line"):
            named = tuple(dict.fromkeys(named + self.split(record["other_line"])))
        if self._known.issuperset(named):
            return named
        if self._has_list and not record.source.is_kept and not self.wanted:
            unknown = next(name for name in named if name not in self._known)
            cause = _("There is no line “{line}”. The lines are: {lines}.", line=unknown, lines=listing(self.names, 12))
            record.reject("line", cause)
        return tuple(name for name in named if name in self._known)

    def owners(self, record: Record) -> tuple[str, ...]:
        return self.named_by(record) or (SHARED,)

    def one_or_none(self, record: Record) -> str:
        if len(lines := self.named_by(record)) > 1:
            record.reject("line", _("Name one line here, or none."))
        return lines[0] if lines else SHARED

    def known(self, text: str) -> str | None:
        return name if (name := self._spelling(text)) in self._known else None

    def doubt_slips(self) -> None:
        columns = [NameColumn(column.source, self._named([column.source])) for column in self._columns]
        needed = self._named(self._of("lines", "orders", "products", "routes", "order_steps")) or self._known
        doubt_slips("line", columns, set(needed), self._spelling, self._findings)

    def _parts(self, text: str) -> list[str]:
        if text.casefold() in self._declared:
            return [text]
        if plain(text) in NO_ONE_LINE:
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

    def _of(self, *roles: str) -> list[Records]:
        return [source for source in self._sources if source.role in roles]

    def _written(self, sources: Iterable[Records]) -> dict[str, Place]:
        """Each text that stands for lines in these tables, and where it first does."""
        found, wanted = dict[str, Place](), set(sources)
        for column in (column for column in self._columns if column.source in wanted):
            found |= {text: place for text, place in column.places.items() if text and text not in found}
        return found

    def _named(self, sources: Iterable[Records]) -> dict[str, Place]:
        found: dict[str, Place] = {}
        for text, place in self._written(sources).items():
            found |= {name: place for name in self.split(text) if name not in found}
        return found

    def _decide(self, listed: dict[str, Place]) -> dict[str, Place]:
        orders = self._of("orders")
        ordered = self._named(orders)
        all_name_one = bool(ordered) and all(all(map(self.split, source.written("line") or [""])) for source in orders)
        # A plant that knows no more of its lines than their names got them from orders, and may meet others.
        has_only_names = not any(source.table.role in BY_LINE for source in self._sources) and all(
            source.is_kept and all(len(row) == 1 for _number, row in source.rows) for source in self._of("lines")
        )
        if listed and not (all_name_one and has_only_names):
            return listed
        if listed and (new := [name for name in ordered if name not in listed]):
            self._findings.warn(_("These lines are new to the plant: {lines}.", lines=listing(new)), *ordered[new[0]])
        if listed or (all_name_one and not any(source.across for source in orders)):
            return listed | ordered | self._named(self._of("routes", "order_steps"))
        others = [source for source in self._sources if source.role not in (*CALENDARS, "tools")]
        return ordered | self._named(others) | self._named(self._of(*CALENDARS, "tools"))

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

    def _drop_other_lines(self, source: Records) -> None:
        """What is wrong in such rows does not matter. Products keep theirs, which say where an order may go."""
        columns = source.table.columns
        is_alone = self.wanted and source.role not in ("products", "lines", "tools") and "step" not in source.columns
        if (
            "line" not in columns
            or source.table.role in BY_LINE
            or not (is_alone or source.is_kept or not self._has_list)
        ):
            return
        planned = {self.wanted} if is_alone else self._known

        def others(field: str) -> set[Cell]:
            cells = {cell_at(row, columns[field]) for _number, row in source.rows}
            return {cell for cell in cells if (named := self.split(as_text(cell))) and planned.isdisjoint(named)}

        second = "other_line" if "other_line" in columns else "line"
        elsewhere, nor_second, before = others("line"), others(second) | {None}, len(source.rows)
        source.rows = [
            (number, row)
            for number, row in source.rows
            if cell_at(row, columns["line"]) not in elsewhere or cell_at(row, columns[second]) not in nor_second
        ]
        if source.role == "orders":
            self.left_out += before - len(source.rows)
        elif len(source.rows) < before and not (self.wanted or source.is_kept):
            note = _(
                "{count} rows are for lines that no order names, and are not used.", count=before - len(source.rows)
            )
            self._findings.warn(note, source.table.label)


def _has_fixed_line(source: Records) -> bool:
    fixed = source.table.mapping.fields.get("line")
    return bool(fixed and fixed.value and not re.search(_LIST_MARKS, str(fixed.value))) or bool(fixed and source.across)
