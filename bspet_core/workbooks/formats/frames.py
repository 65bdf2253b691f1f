"""Reads pandas DataFrames."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..grid import Cell, Grid


def read_frame(name: str, frame: pd.DataFrame) -> Grid:
    """A named or text index counts as the first column, as in a square table of setups."""
    labelled = any(frame.index.names) or frame.index.dtype.kind != "i" or set(frame.index) == set(frame.columns)
    if labelled and len(frame):
        frame = frame.reset_index(allow_duplicates=True)
    return Grid.of(name, [list(map(_cell, frame.columns)), *frame_rows(frame)])


def frame_rows(frame: pd.DataFrame) -> Iterator[list[Cell]]:
    return (list(map(_cell, row)) for row in frame.itertuples(index=False, name=None))


def _cell(value: Any) -> Cell:
    if isinstance(value, list | tuple | set):  # such as the lines that an order may use
        return ", ".join(map(str, sorted(value, key=str) if isinstance(value, set) else value)) or None
    if not pd.api.types.is_scalar(value):
        return str(value)
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime(warn=False)
    if isinstance(value, pd.Timedelta):
        return value.to_pytimedelta()
    value = value.item() if isinstance(value, np.generic) else value
    return value if isinstance(value, Cell) else str(value)
