"""Reads CSV, tab-separated text and rows pasted from Excel."""

import csv
import io
import re
from collections import Counter
from typing import NamedTuple

from ...errors import InputError
from ...language import _
from ..grid import LAST_COLUMN, Grid, too_large

_DELIMITERS = "\t;|,"  # a comma is last, since it also stands in numbers
_QUOTED = re.compile(r'(?<![^\t;|,\r\n =])"(?:[^"]++|"")*+"(?![^\t;|,\r\n ])')


class _Layout(NamedTuple):
    """`rows` is how many of the first rows the delimiter splits into `width` cells."""

    delimiter: str
    width: int
    rows: int


def read_delimited(name: str, text: str) -> Grid:
    grid, layout = Grid(name), _layout(text)
    lines = _Lines(text, layout)
    try:
        for number, row in enumerate(csv.reader(lines, delimiter=layout.delimiter, skipinitialspace=True), 1):
            if lines.exhausted:  # the reader asks past the end only for a quotation mark that never closes
                raise csv.Error
            if len(row) > LAST_COLUMN:
                raise too_large(name)
            # ="007" is how exports keep Excel from dropping leading zeros.
            grid.add_row(number, [cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell for cell in row])
            lines.begins_row = True
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            _(
                "A quotation mark after row {row} is never closed, or a cell is far too long.",
                row=max(grid.rows, default=0),
            )
        ) from None
    return grid


def _layout(text: str) -> _Layout:
    """The delimiter that splits most rows alike, unless another splits more of them, and into more cells."""
    lines = re.split("\r\n|[\r\n]", _QUOTED.sub("", text[:100_000]))[:200]

    def split_by(delimiter: str) -> _Layout:
        widths = Counter(line.count(delimiter) + 1 for line in lines if delimiter in line)
        return _Layout(delimiter, *(widths.most_common(1) or [(1, 0)])[0])

    if declared := re.match(r'"?sep=(.)"?[\r\n]', text):
        del lines[0]
        return split_by(declared[1])
    layouts = [split_by(delimiter) for delimiter in _DELIMITERS]
    most = max(layout.rows for layout in layouts)
    for layout in layouts:
        is_beaten = any(other.rows > layout.rows and other.width > layout.width for other in layouts)
        if 2 * layout.rows > most and not is_beaten:
            return layout
    return layouts[0]


class _Lines:
    """The lines of the text, with quotation marks escaped where they are only text, such as ditto marks."""

    def __init__(self, text: str, layout: _Layout) -> None:
        self._file, self._layout = io.StringIO(text, newline=""), layout
        self._ahead, self._quotes_ahead = self._file.readline(), text.count('"')
        edge = f"[^{re.escape(layout.delimiter)}\r\n]"
        self._ditto = re.compile(f'(?<!{edge})"(?!{edge})')
        self.exhausted, self.begins_row = False, True

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        line, self._ahead = self._ahead, self._file.readline()
        if not line:
            self.exhausted = True
            raise StopIteration
        quotes, begins_row, self.begins_row = line.count('"'), self.begins_row, False
        self._quotes_ahead -= quotes
        return self._mended(line, quotes) if quotes and begins_row else line

    def _mended(self, line: str, quotes: int) -> str:
        delimiter, width, _rows = self._layout
        mended = self._ditto.sub('""""', line)
        if quotes % 2 == 0:  # two ditto marks, or one cell that holds a delimiter
            return mended if mended != line and self._width(mended) == width != self._width(line) else line
        if mended == line and delimiter in "\t|":  # a true cell of several lines hardly holds a whole row's tabs
            cells = line.rstrip("\r\n").split(delimiter)
            mended = delimiter.join('"' + cell.replace('"', '""') + '"' for cell in cells) + "\n"
        row_follows = not self._quotes_ahead or self._ahead.count(delimiter) + 1 >= width > 1
        return mended if row_follows and self._width(mended) <= width else line

    def _width(self, line: str) -> int:
        return len(next(csv.reader([line], delimiter=self._layout.delimiter, skipinitialspace=True)))
