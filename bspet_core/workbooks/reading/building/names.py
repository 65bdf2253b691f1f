"""One spelling for each product, line and tool, and a doubt about a name that may be a slip for another."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ....language import _
from ..applying.records import Place, Records
from ..cells.words import plain
from ..findings import Doubt, Findings

PRODUCT_FIELDS = ("product", "family", "current_product")
_MASTER_LISTS = ("products", "routes", "lines", "tools")


class Names:
    """Gives each spelling of a name (`Añil `, `anil`) the form in which it was first met, or the one `meant`."""

    def __init__(self, columns: Sequence[dict[str, Place]] = (), meant: dict[str, str] | None = None) -> None:
        self._meant = {written.casefold(): name for written, name in (meant or {}).items()}
        self._first: dict[str, str] = {}
        self._known: dict[str, str] = {}
        self._accents_matter: set[str] = set()  # where one column has both
        for column in columns:
            spellings: dict[str, str] = {}
            for text in map(str.casefold, column):
                if spellings.setdefault(plain(text), text) != text:
                    self._accents_matter.add(plain(text))

    def __call__(self, text: str) -> str:
        if text not in self._known:
            name = self._meant.get(text.casefold(), text)
            key = name.casefold() if plain(name) in self._accents_matter else plain(name)
            self._known[text] = self._first.setdefault(key, name)
        return self._known[text]

    def is_answered(self, name: str) -> bool:
        return name.casefold() in self._meant


class NameColumn(NamedTuple):
    source: Records
    places: dict[str, Place]  # by name


def name_columns(sources: Sequence[Records], *fields: str) -> list[NameColumn]:
    """With "product", the two ends of a changeover too."""
    ends = ("from", "to") if "product" in fields else ()
    named = ((source, name) for source in sources for name in (*fields, *ends * (source.role == "changeovers")))
    return [NameColumn(source, source.written(name)) for source, name in named if name in source.columns]


def doubt_slips(kind: str, columns: list[NameColumn], needed: set[str], names: Names, findings: Findings) -> None:
    """Of each name that is nearly one of those `needed` today. `kind` is product, line or tool."""
    homes: dict[str, set[int]] = defaultdict(set)
    for at, column in enumerate(columns):
        for name in column.places:
            homes[name].add(at)
    masters = {at for at, column in enumerate(columns) if column.source.role in _MASTER_LISTS}
    for pair, is_plain_slip in _near_pairs(list(homes), kind):
        meant, slip = sorted(pair, key=lambda name: (name not in needed, not homes[name] & masters, -len(homes[name])))
        shared, is_code = homes[meant] & homes[slip], kind == "product" and slip.isupper()
        are_two = shared and (is_code or not is_plain_slip or (shared & masters and kind != "tool"))
        if kind == "tool":
            are_two = are_two or any(columns[at].source.role == "tools" for at in shared)
        elif kind == "line" and slip in needed:
            are_two = are_two or not masters or homes[slip] & masters
        places = [columns[at].places[slip] for at in sorted(homes[slip]) if not columns[at].source.is_kept]
        if meant in needed and places and not are_two and not names.is_answered(slip):
            cause = _("“{slip}” is read as a name of its own. It may be a slip for “{meant}”.", slip=slip, meant=meant)
            findings.doubt(Doubt(cause, *places[0], "names", slip, (slip, meant)))


def _near_pairs(names: list[str], kind: str) -> Iterator[tuple[tuple[str, str], bool]]:
    """Names one keystroke apart, and whether that is plainly a slip. A number or a size is no slip."""
    by_code: dict[tuple[str, ...], list[tuple[str, str]]] = defaultdict(list)
    for name in names:
        parts = re.findall(r"\d+|[^\W\d_]+", plain(name[:80]))
        code = tuple(part.lstrip("0") for part in parts if part.isdigit() or len(part) < 3)
        if parts:
            by_code[code].append((name, "".join(part for part in parts if part.isalpha() and len(part) > 2)))
        if kind != "product" and (doubled := re.fullmatch(r"(.*\D)(\d)\2", name)):  # L22 with no L21 or L23
            stem, number = doubled[1], 11 * int(doubled[2])
            if stem + doubled[2] in names and not {f"{stem}{number - 1}", f"{stem}{number + 1}"} & set(names):
                yield (stem + doubled[2], name), True
    for alike in (alike for alike in by_code.values() if len(alike) > 1):
        by_rest = defaultdict(list)
        for name, letters in alike:
            for rest in dict.fromkeys([letters, *(letters[:at] + letters[at + 1 :] for at in range(1, len(letters)))]):
                by_rest[rest].append((name, letters))
        for (one, ours), (other, theirs) in (pair for near in by_rest.values() for pair in combinations(near[:20], 2)):
            differences = [at for at, (first, second) in enumerate(zip(ours, theirs, strict=False)) if first != second]
            is_swap = sorted(ours) == sorted(theirs) and differences[-1:] in ([], [at + 1 for at in differences[:1]])
            is_plain_slip = is_swap or re.sub(r"(.)\1+", r"\1", ours) == re.sub(r"(.)\1+", r"\1", theirs)
            is_one_letter = len(ours) != len(theirs) or len(differences) == 1
            if plain(one) != plain(other) and (is_plain_slip or (is_one_letter and max(len(ours), len(theirs)) > 4)):
                yield (one, other), is_plain_slip
