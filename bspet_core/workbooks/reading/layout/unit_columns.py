"""Columns that give each row's unit."""

from collections.abc import Callable

from ...grid import Cell
from ...schema import ROLES, Kind
from ..cells.grammar import is_unit
from ..cells.measures import CODES, COUNTED, GENERIC, PERIODS
from ..cells.profiles import is_word, mostly
from ..cells.words import as_text, header_key, word_set, words
from .table import Table
from .vocabulary import hints_at

_UNIT_HEADERS = word_set(
    "unit units uom um umb unidad unidades unidade unid und ud un medida measure einheit unite per por"
)


def take_unit_columns(table: Table, unused: list[int], is_open: Callable[[str], bool]) -> None:
    """Each belongs to the nearest figure on its left that such units measure."""
    for at in unused:
        kinds = measured_by(table.headers[at], table.values(at))
        is_for_setups = hints_at("setup_time", table.headers[at])
        nearest = [
            (figure > at, abs(at - figure), name)
            for name, figure in _figures_of(table, kinds).items()
            if is_open(name) and (name == "setup_unit" or not is_for_setups)
        ]
        if nearest:
            table.columns[min(nearest)[-1]] = at


def _figures_of(table: Table, kinds: tuple[Kind, ...]) -> dict[str, int]:
    """The column of each figure of these kinds, under the field that would give its unit."""
    fields, figures = ROLES[table.role].fields, {}
    for name, spec in fields.items():
        at = table.columns.get(spec.completes)
        if at is None or not name.endswith("_unit"):
            continue
        says_what_it_counts = Kind.DURATION not in kinds and _names_things(table.full_header(at))
        if fields[spec.completes].kind in kinds and not says_what_it_counts:
            figures[name] = at
    return figures


def measured_by(header: str, cells: list[Cell]) -> tuple[Kind, ...]:
    """The kinds of figure that a column's cells are units of, if they are units."""
    if not mostly(is_word, cells) and header_key(header) not in ("per", "por"):  # Per may say 8 h
        return ()
    texts = {as_text(cell) for cell in cells}
    if _UNIT_HEADERS.intersection(words(header)):  # elsewhere STD is more likely "standard"
        cells = [CODES.get(as_text(cell), cell) for cell in cells]
    is_timed = mostly(lambda cell: is_unit(as_text(cell)) and PERIODS.keys() & words(as_text(cell)), cells)
    is_named = bool(_UNIT_HEADERS & {header_key(header), *words(header)}) and any(map(is_unit, texts))
    # Sizes S, M and L would pass for units too.
    is_evident = all(map(is_unit, texts)) and (not header or (is_timed and max(map(len, texts)) > 2))
    if not (is_named or is_evident):
        return ()
    return (Kind.DURATION, Kind.SPEED) if is_timed else (Kind.QUANTITY, Kind.SPEED)


def _names_things(header: str) -> bool:
    return any(word in COUNTED and COUNTED[word].noun != GENERIC for word in words(header))
