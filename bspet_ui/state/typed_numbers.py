"""Numbers in an editable grid, held as text. Streamlit's number cells would read a pasted 1,5 as 15."""

import math
from collections.abc import Collection
from typing import NamedTuple

import pandas as pd
from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol

from bspet_core.workbooks.reading.numbers import number_readings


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


def as_texts(frame: pd.DataFrame, columns: Collection[str], mark: str) -> pd.DataFrame:
    shown = frame.copy()
    for column in columns:
        shown[column] = pd.Series([_text(value, mark) for value in frame[column]], frame.index, "string")
    return shown


def as_numbers(edited: pd.DataFrame, original: pd.DataFrame, columns: Collection[str], mark: str) -> Typed:
    """A cell that was not retyped keeps its original value, to the last digit."""
    frame, doubtful = edited.copy(), []
    for column in columns:
        values: list[float | str] = []
        texts = [cell if isinstance(cell, str) else "" for cell in edited[column]]
        for typed, value in zip(texts, original[column].reindex(edited.index), strict=True):
            if typed == (_text(value, mark) or ""):
                values.append(value)
                continue
            readings = number_readings(typed)
            doubtful += [typed] * (len(set(readings.values())) > 1)
            either = next(iter(readings.values()), typed.strip() or math.nan)
            values.append(readings.get("comma" if mark == "," else "point", either))
        frame[column] = pd.Series(values, edited.index, object if str in map(type, values) else float)
    return Typed(frame, list(dict.fromkeys(doubtful)))


def _text(value: float | str, mark: str) -> str | None:
    if isinstance(value, str):
        return value
    return None if pd.isna(value) else f"{value:.12g}".replace(".", mark)
