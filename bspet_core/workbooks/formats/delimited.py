"""Reads CSV, tab-separated text and rows pasted from Excel."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from ...errors import InputError
from ...language import _
from ..grid import LAST_COLUMN, Grid, too_large

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_STRAY = re.compile("[\udc80-\udcff]")  # what a byte that is not UTF-8 decodes to


def read_delimited(name: str, content: bytes) -> Grid:
    text = _decode(content).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text or len(re.findall("[\x01-\x08\x0e-\x1f]", text[:2000])) > 20:
        raise InputError(_("The file is not a spreadsheet that can be read. Save it as .xlsx or .csv."))
    if re.match(r"\s*(<(\?xml|!doctype|html|table|meta|head)|mime-version)", text, re.IGNORECASE):
        raise InputError(_("The file is a web page or XML. Open it in Excel and save it as .xlsx."))
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    grid = Grid(name)
    lines = _Lines(text)
    try:
        for number, row in enumerate(
            csv.reader(lines, delimiter=declared[1] if declared else _delimiter(text), skipinitialspace=True), 1
        ):
            if lines.exhausted:  # the reader asks past the end only for a quotation mark that never closes
                raise csv.Error
            if len(row) > LAST_COLUMN:
                raise too_large(name)
            # ="007" is how exports keep Excel from dropping leading zeros.
            grid.add_row(number, [cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell for cell in row])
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


class _Lines:
    def __init__(self, text: str) -> None:
        self._lines, self.exhausted = io.StringIO(text, newline=""), False

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        line = self._lines.readline()
        if not line:
            self.exhausted = True
            raise StopIteration
        return line


def _decode(content: bytes) -> str:
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:200]
    if not marked and head.count(0) > len(head) / 3:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError:
        if marked:
            raise InputError(_("The file is damaged or cut short. Save or download it again.")) from None
    # Rows added by another program can leave a few cp1252 bytes in a file that is otherwise UTF-8.
    lenient = content.decode("utf-8", "surrogateescape")
    try:
        if _STRAY.subn("", lenient)[1] <= re.subn("[\x80-\ud7ff]", "", lenient)[1]:
            return _STRAY.sub(lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252"), lenient)
        return content.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError(_("The file is not a spreadsheet that can be read. Save it as .xlsx or .csv.")) from None


def _delimiter(text: str) -> str:
    """The one that splits the most rows alike. A comma is last, since it also stands in numbers."""

    def agreement(delimiter: str) -> int:
        rows = islice(csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=delimiter), 200)
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    scores = {delimiter: agreement(delimiter) for delimiter in "\t;|,"}
    return next(
        delimiter for delimiter, score in scores.items() if 2 * score > max(scores.values()) or not any(scores.values())
    )
