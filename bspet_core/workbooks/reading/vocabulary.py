"""Which field a header stands for, and which sheet, setting or line a name does."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from enum import IntEnum
from functools import cache, lru_cache
from itertools import permutations
from typing import NamedTuple

from ..schema import Kind, fields_in
from . import spellings
from .cells.grammar import is_unit
from .cells.measures import COUNTED, LONG_PERIODS, PER, PERIODS, SHORTHAND, UNIT_WORDS
from .cells.words import BRACKETS, FILLERS, header_key, plain, unhumped, words

EITHER_ORDER_OR_PRODUCT = {"referencia", "reference", "ref"}
OPEN_QUANTITY_RANK = 1
_BEGINNINGS, _ENDS = {"start", "begin", "from", "inicio", "desde"}, {"end", "to", "until", "fin", "fim", "hasta"}
_SOMETHING_AN_HOUR = re.compile(
    r"(?!.*(cost|cust|pre[cz]|price|wage|salar|[$€£])).+(/|\b(per|por) )(h|hr|hour|hora|min\w*)\)?"
)
_EXPECTED = ("order", "product", "quantity", "due", "processing_time", "customer")  # even from three letters
_CODED = ("order", "product", "customer")  # may come with "no" or "code"


class Sureness(IntEnum):
    SURE = 0
    NEAR = 1  # an abbreviation of a sure spelling, or a slip
    LOOSE = 2  # a spelling that may mean something else


SURE, NEAR, LOOSE = Sureness


class Match(NamedTuple):
    """Of equally sure matches, the one of lower `rank` is the better."""

    field: str
    rank: int
    sureness: Sureness = SURE


def _tiers(role: str, field: str, sureness: Sureness) -> list[list[str]]:
    if sureness is LOOSE:
        listed = [spellings.LOOSE.get(field, "")]
    else:
        listed = [spellings.FIELDS.get(field, ""), spellings.BY_ROLE.get(role, {}).get(field, "")]
    return [tier.split(",") for tiers in listed if tiers for tier in tiers.split(">")]


@cache
def _headers(role: str, sureness: Sureness) -> dict[str, Match]:
    known: dict[str, Match] = {}
    for field in fields_in(role):
        tiers = _tiers(role, field, sureness)
        for tier, listed in enumerate(tiers):
            for key in map(header_key, listed):
                known.setdefault(key, Match(field, 3 * tier + 1, sureness))
                # "Line no" numbers the rows of an order, where "Machine no" names a line.
                is_line = field == "line" and (tier or role == "lines" or sureness is LOOSE)
                if field in ("order", "product", "tool") or is_line:
                    # A code identifies a product more surely than a bare "Item", and a name less so.
                    coded = Match(field, 3 * tier + (2 if tier == 0 or is_line else 0), sureness)
                    known |= {name: coded for word in spellings.CODE_WORDS for name in (word + key, key + word)}
                    known |= dict.fromkeys((key + "name", "nombre" + key), Match(field, 3 * len(tiers), sureness))
    if role in ("products", "stock") and sureness is SURE:
        known |= dict.fromkeys(EITHER_ORDER_OR_PRODUCT, Match("product", 8))
    if role == "lines" and sureness is LOOSE:
        known |= dict.fromkeys(
            ("name", "nombre", "nome", "code", "codigo", "id", "site", "plant", "planta"), Match("line", 9, sureness)
        )
    return known


@lru_cache(maxsize=4096)
def match_header(role: str, header: str, sureness: Sureness = SURE) -> Match | None:
    """The field that `header` names in a sheet of this role, by one of its spellings."""
    known = _headers(role, sureness)
    if found := known.get(header_key(header)):
        return None if found.field == "weight" and _names_a_mass(header) else found
    if role == "changeovers" and sureness is SURE and (found := _end_of_a_pair(header)):
        return found
    for name in without_units(header):  # setup_time_min, Holding cost per unit
        if (found := known.get(header_key(name))) and _takes_unit(role, found.field, header):
            return found
    if sureness is not LOOSE:
        return None
    return _only_a_unit(role, header) or _qualified(role, header) or _end_of_a_span(role, header)


def _end_of_a_span(role: str, header: str) -> Match | None:
    """Inicio paro, end_ts"""
    parts = words(unhumped(header[:200])) if role in ("downtime", "overtime") else []
    ends = {"from" if part in _BEGINNINGS else "to" for part in parts if part in _BEGINNINGS | _ENDS}
    return Match(ends.pop(), 9, LOOSE) if len(ends) == 1 else None


def _qualified(role: str, header: str) -> Match | None:
    """Daily rate, Std hours per unit. A unit rate is a price."""
    first, _space, rest = header.partition(" ")
    if header_key(first) not in spellings.QUALIFIERS.split() or not rest or header_key(header) == "unitrate":
        return None
    found = match_header(role, rest) or match_header(role, rest, LOOSE)
    return (
        found._replace(sureness=LOOSE) if found and found.field in ("rate", "processing_time", "efficiency") else None
    )


def _end_of_a_pair(header: str) -> Match | None:
    """from_colour, Producto destino"""
    parts, known = words(BRACKETS.sub(" ", header[:200])), _headers("changeovers", SURE)
    if len(parts) < 2:
        return None
    for found in (known.get(part) for part in (parts[0], parts[-1]) if part not in ("a", "de")):
        if found and found.field in ("from", "to") and found.rank < 7:
            return found._replace(rank=found.rank + 1)
    return {"de": Match("from", 2), "a": Match("to", 2)}.get(parts[0])


def _only_a_unit(role: str, header: str) -> Match | None:
    """kg/h, Minutes per piece"""
    parts = words(header)
    if role in ("products", "lines") and _SOMETHING_AN_HOUR.fullmatch(plain(header[:80])):  # Golpes por minuto
        return Match("rate", 3 if is_unit(header) else 9, LOOSE)
    if not is_unit(header) or not {*PERIODS, *SHORTHAND}.intersection(parts):
        return None
    if len(parts) == 1 and PERIODS.get(parts[0]) in ("days", "shifts", *LONG_PERIODS):  # Week says when, not how long
        return None
    is_time = parts[0] in PERIODS and (role == "orders" or len(parts) == 1)
    field = "processing_time" if is_time else "rate"
    return Match(field, 3, LOOSE) if field in fields_in(role) else None


def _names_a_mass(header: str) -> bool:
    return any(COUNTED[word].dimension == "mass" for word in words(header) if word in COUNTED)


def without_units(header: str) -> list[str]:
    """The header less ever more of a unit at its end. After "per", any word belongs to the unit."""
    parts = re.findall(r"[^\W_]+|/", plain(BRACKETS.sub(" ", header[:200])))
    divider = next((at for at, part in enumerate(parts) if part in ("/", "per", "por")), len(parts) + 1)
    names = []
    for length in range(len(parts) - 1, 0, -1):
        word = parts[length]
        if not (word in UNIT_WORDS or re.fullmatch(r"\d+[a-z]{0,3}", word) or length >= divider - 1):
            break
        if not (word.isdigit() and length == len(parts) - 1):  # Rate 2026 has no unit
            names.append(" ".join(parts[:length]))
    return names


def _takes_unit(role: str, field: str, header: str) -> bool:
    kind, said = fields_in(role)[field].kind, set(words(header))
    if kind is Kind.QUANTITY:  # not "Qty per pallet", nor "Units per hour"
        return not (said & {*PERIODS, "per", "por"} or "/" in header)
    if kind in (Kind.OPENING, Kind.DEADLINE):
        return bool(said & set(PERIODS)) and not said & (PER - {"a"})
    return kind in (Kind.DURATION, Kind.SPEED, Kind.COST_RATE)


@cache
def _spelt_out(role: str) -> list[tuple[list[str], Match]]:
    """Each spelling's words, and what an abbreviation of it is worth. Weight is left out: shortened, it is a mass."""
    listed = []
    for field in (field for field in fields_in(role) if field != "weight"):
        for spelt, worth, behind in ((SURE, NEAR, 0), (LOOSE, LOOSE, 30)):
            for tier, of_tier in enumerate(_tiers(role, field, spelt)):
                match = Match(field, 3 * tier + 1 + behind, worth)
                listed += [(_without_fillers(words(spelling)), match) for spelling in of_tier]
    return listed


def _without_fillers(parts: list[str]) -> list[str]:
    return [part for part in parts if part not in FILLERS] or parts


@lru_cache(maxsize=4096)
def near_header(role: str, header: str) -> Match | None:
    """The one field of whose spellings `header` is an abbreviation (`Deliv. Date`) or a slip (`Quantty`)."""
    spaced = unhumped(header[:80])
    for name in (BRACKETS.sub(" ", spaced), *without_units(spaced)):
        parts = [spellings.ABBREVIATIONS.get(part, part) for part in words(name)]
        forms = [parts, _without_fillers(parts)]  # "Del. date" has no filler
        uncoded = [part for part in parts if part not in spellings.CODE_WORDS]
        initials = {part[0] for part in parts}
        shortened = [
            (len("".join(spelling)) - len("".join(parts)), match)
            for spelling, match in _spelt_out(role)
            if spelling[0][0] in initials
            and _shortens_any(
                forms + [uncoded] * (match.field in _CODED or (match.field == "line" and match.rank > 1)), spelling
            )
        ]
        shortened = [entry for entry in shortened if entry[1].sureness is NEAR] or shortened
        found = [match for _missing, match in shortened]
        if len({match.field for match in found}) > 1 and len(parts) == 1:  # Ordr is nearer to Order than to Ordered
            found = [match for missing, match in shortened if missing <= 1 and len(parts[0]) > 3]
        if len({match.field for match in found}) == 1:
            is_stub = len(parts) == 1 and len(parts[0]) < 4 and min(found).field not in _EXPECTED
            return min(found)._replace(sureness=LOOSE) if is_stub else min(found)
    return None


def _shortens_any(forms: list[list[str]], spelling: list[str]) -> bool:
    return any(len(form) == len(spelling) and _shortens(form, spelling) for form in forms)


def _shortens(parts: list[str], spelling: list[str]) -> bool:
    if not 0 < len(parts) < 5 or max(map(len, parts)) < 3:
        return False
    return any(all(map(_stands_for, order, spelling)) for order in permutations(parts))


@lru_cache(maxsize=65536)
def _stands_for(short: str, word: str) -> bool:
    if short[0] != word[0]:
        return False
    is_skeleton = len(short) > 1 and not set(short[1:]) & set("aeiou") and re.match(".*".join(short[:12]), word)
    if word.startswith(short) or is_skeleton:
        return True
    if len(word) < 6 or abs(len(short) - len(word)) > 1 or not short.isalpha():
        return False
    from rapidfuzz.distance import OSA  # noqa: PLC0415 - most files need no guess

    return OSA.distance(short, word) <= 1


def any_match(role: str, header: str) -> Match | None:
    return match_header(role, header) or match_header(role, header, LOOSE) or near_header(role, header)


def hints_at(field: str, header: str) -> bool:
    parts = words(unhumped(header))
    stems = spellings.HINTS.get(field, "").split()
    return any(
        part == stem or (len(stem) > 2 and part.startswith(stem)) or (len(stem) > 3 and stem in header_key(header))
        for stem in stems
        for part in parts
    )


def likeness(role: str, field: str, header: str) -> float:
    """From 0 to 1: how much the header looks like one of the field's spellings, or like their initials."""
    from rapidfuzz import fuzz  # noqa: PLC0415 - most files need no guess

    key = header_key(header)
    listed = [spelling for spelling, match in _spelt_out(role) if match.field == field]
    if len(key) > 1 and any(key == "".join(word[0] for word in spelling) for spelling in listed):
        return 1.0
    return max((fuzz.ratio(key, "".join(spelling)) for spelling in listed), default=0.0) / 100


def nearest_first(text: str, choices: Iterable[str]) -> list[str]:
    return sorted(choices, key=lambda choice: -SequenceMatcher(None, header_key(text), header_key(choice)).ratio())


NO_ONE_LINE = {text.strip() for text in spellings.NO_ONE_LINE.split(",")}
_LINE_WORDS = "line|linea|linha|machine|maquina|maq|press|prensa"
_LINE_NAME = re.compile(rf"\b(?:(?:{_LINE_WORDS})(?:\W*\d+\w?|\W+[a-z])|(?:l|m|ln|mc|wc)-?\d{{1,3}}[a-z]?)\b")


def _by_key(names: dict[str, str]) -> dict[str, str]:
    return {header_key(spelling): name for name, listed in names.items() for spelling in listed.split(",")}


SHEET_NAMES = _by_key(spellings.SHEETS)
SETTING_NAMES = _by_key(spellings.SETTINGS)
REPORT_NAMES = _by_key(spellings.REPORTS)
CHOICE_NAMES = {setting: _by_key(choices) for setting, choices in spellings.CHOICES.items()}
FORECAST_HEADERS = set(_by_key({"": spellings.BY_ROLE["forecast"]["quantity"]}))
_ALL_SHEET_NAMES = SHEET_NAMES | _by_key(spellings.LOOSE_SHEETS)


def role_by_name(name: str) -> str | None:
    parts = words(name)
    while parts and header_key(" ".join(parts)) not in SHEET_NAMES and parts[-1] in UNIT_WORDS:
        parts.pop()
    return SHEET_NAMES.get(header_key(name)) or SHEET_NAMES.get(header_key(" ".join(parts)))


def is_role_name(name: str) -> bool:
    """Whether it is a role's name and no more, but for numbers such as a date."""
    return header_key(re.sub(r"\d+", " ", name)) in _ALL_SHEET_NAMES


def role_in_name(name: str) -> str | None:
    """The role whose name is the longest beginning or end of this one."""
    parts = words(BRACKETS.sub(" ", name[:100]))
    for length in range(len(parts), 0, -1):
        for piece in (parts[:length], parts[-length:]):
            if role := _ALL_SHEET_NAMES.get(header_key(" ".join(piece))):
                return role
    return None


def setting_by_name(name: str) -> str | None:
    keys = map(header_key, (name, *without_units(name)))
    return next((SETTING_NAMES[key] for key in keys if key in SETTING_NAMES), None)


def line_in_name(text: str) -> str:
    """The part of a sheet's name or a header that looks like a line's name: `L1`, `Línea 2`."""
    spaced = text.replace("_", " ")
    found = _LINE_NAME.search(bare := plain(spaced))
    return spaced[found.start() : found.end()] if found and len(bare) == len(spaced) else ""


def line_in_corner(text: str) -> str:
    """`Line: Filler 2`"""
    word, colon, name = text.partition(":")
    return name.strip() if colon and re.fullmatch(_LINE_WORDS, plain(word).strip()) else ""
