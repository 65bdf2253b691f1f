"""A frame as the text of an editable grid, and back. Streamlit's number cells would read a pasted 1,5 as 15."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd
from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol

from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.reading.cells.numbers import number_readings


class Typed(NamedTuple):
    """Text that is no number stays in `frame` as text. `doubtful` texts would be other numbers under the other mark."""

    frame: pd.DataFrame
    doubtful: list[str]


def decimal_mark(locale: str | None) -> str:
    """The mark used where the browser says that the planner is: a comma in Colombia, a point in Mexico."""
    try:
        return "," if get_decimal_symbol(Locale.parse(locale or "en", sep="-")) == "," else "."
    except (UnknownLocaleError, ValueError):
        return "."


def as_texts(frame: pd.DataFrame, mark: str) -> pd.DataFrame:
    columns = {name: pd.Series([_text(cell, mark) for cell in frame[name]], frame.index, "string") for name in frame}
    return pd.DataFrame(columns, frame.index)


def as_numbers(edited: pd.DataFrame, original: pd.DataFrame, numeric: Collection[str], mark: str) -> Typed:
    """A cell that was not retyped keeps its original value, to the last digit."""
    columns, doubtful = {}, []
    for name in edited.columns:
        cells: list[Cell] = []
        for typed, value in zip(edited[name], original[name].reindex(edited.index), strict=True):
            if not isinstance(typed, str) or not typed.strip():
                cells.append(None)
            elif typed == _text(value, mark):
                cells.append(value)
            else:
                readings = number_readings(typed) if name in numeric else {}
                doubtful += [typed] * (len(set(readings.values())) > 1)
                either = next(iter(readings.values()), typed.strip())
                cells.append(readings.get("comma" if mark == "," else "point", either))
        columns[name] = pd.Series(cells, edited.index, object)
    return Typed(pd.DataFrame(columns, edited.index, dtype=object), list(dict.fromkeys(doubtful)))


def _text(cell: float | str | None, mark: str) -> str | None:
    if isinstance(cell, str):
        return cell
    if cell is None or pd.isna(cell):
        return None
    text = f"{cell:.12g}"
    is_endless = len(text) > 12 and abs(cell) < 1000  # as 31 minutes is in hours
    return (f"{cell:.6g}" if is_endless else text).replace(".", mark)
