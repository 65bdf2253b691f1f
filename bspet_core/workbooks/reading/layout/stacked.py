"""Headers written over two rows, such as Due above date, or Quantity above Ordered and Open."""

from itertools import islice, zip_longest

from ...grid import Cell, Grid
from ..cells.grammar import is_unit
from ..cells.profiles import is_word
from ..cells.words import as_text, words
from .vocabulary import any_match

_DEPTH = 12
_WIDEST = 60
_TELLING = {"orders": {"due"}, "products": {"product", "rate"}}


def join_stacked_headers(grid: Grid) -> None:
    """The lower row takes the words of both, if together they name more fields. The upper one goes."""
    rows = list(islice(grid.rows.items(), _DEPTH))
    for (number, upper), (below, lower), (_number, first) in zip(rows, rows[1:], rows[2:], strict=False):
        if below != number + 1 or not (_is_worded(upper) and _is_worded(lower)) or _is_worded(first):
            continue
        if all(is_unit(as_text(cell)) for cell in lower if cell is not None):  # a row of units
            return
        for role, telling in _TELLING.items():
            joined = _joined(role, upper, lower)
            fields, of_upper, of_lower = (_fields(role, row) for row in (joined, upper, lower))
            # Alone, the upper row would leave the lower as an order with a word for its date.
            beats_upper = len(fields) > len(of_upper) or (role == "orders" and _completes(upper, lower, joined))
            if telling <= fields and len(fields) > len(of_lower) and beats_upper:
                grid.rows[below] = joined
                del grid.rows[number]
                return


def _is_worded(row: list[Cell]) -> bool:
    """Not a rule of dashes, nor a label with its value."""
    filled = [cell for cell in row if cell is not None]
    if not (1 < len(filled) <= _WIDEST and all(map(is_word, filled))):
        return False
    texts = list(map(as_text, filled))
    return any(map(words, texts)) and not texts[0].endswith(":")


def _fields(role: str, row: list[Cell]) -> set[str]:
    return {match.field for cell in row if cell is not None and (match := any_match(role, as_text(cell)))}


def _completes(upper: list[Cell], lower: list[Cell], joined: list[Cell]) -> bool:
    """Whether no field is lost, and some header is known with the word beneath it."""
    stacked = [whole for top, bottom, whole in zip(upper, lower, joined, strict=False) if top and bottom]
    return _fields("orders", upper) <= _fields("orders", joined) and bool(_fields("orders", stacked))


def _joined(role: str, upper: list[Cell], lower: list[Cell]) -> list[Cell]:
    joined: list[Cell] = []
    spanning = ""  # a merged cell is written in its first column only
    for cells in zip_longest(upper, lower):
        top, bottom = map(as_text, cells)
        spanning = top or spanning
        if not (bottom and spanning) or top == bottom:
            joined.append(top or bottom or None)
        elif top and is_unit(bottom) and not any_match(role, f"{top} {bottom}"):
            joined.append(f"{top} ({bottom.strip('()')})")
        else:
            both = (f"{spanning} {bottom}", f"{bottom} {spanning}")
            known = (text for text in (*both, bottom) if any_match(role, text))
            joined.append(next(known, both[0] if top else bottom))
    return joined
