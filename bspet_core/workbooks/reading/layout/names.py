"""Which sheet, setting or line a name stands for."""

import re

from ..cells.measures import UNIT_WORDS
from ..cells.words import BRACKETS, header_key, plain, words
from . import spellings
from .vocabulary import without_units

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
