"""Comparing names and headers as people do."""

import re
import unicodedata
from datetime import datetime, time
from functools import lru_cache

from ...grid import Cell

BRACKETS = re.compile(r"\(([^)]*)\)|\[([^\]]*)\]")
FILLERS = {"de", "del", "da", "do", "of", "the", "la", "el"}
TOTAL = re.compile(r"\W*(grand |gran |sub-? ?)?(totals?|totales|totais|sum|suma|soma|summe|gesamt|totale|razem)\b")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def plain(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter)
    ).casefold()


def unhumped(text: str) -> str:
    """`Due Date` from `DueDate`, and `changeover` from `C/O`, whose stroke is no "per"."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?i)\bc/o\b", "changeover", text))


def word_set(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """What is left of a header without case, accents, spacing, punctuation, small words and anything in brackets."""
    parts = words(BRACKETS.sub(" ", text[:200]))
    return "".join([part for part in parts if part not in FILLERS] or parts)


def as_text(cell: Cell) -> str:
    """A cell as a name or code: `1800001.0` is `1800001`, and `007` stays."""
    if cell is None or (type(cell) is str and cell.isascii() and cell.isalnum()):
        return cell or ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d}" if cell.time() == time(0) else f"{cell:%Y-%m-%d %H:%M}"
    text = str(cell)
    text = " ".join((text if text.isascii() else unicodedata.normalize("NFC", text).translate(_INVISIBLE)).split())
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and TOTAL.fullmatch(plain(cell).strip(": ")) is not None
