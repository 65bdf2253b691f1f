"""Reads .xlsx and .xlsm.

openpyxl's streaming mode reports neither merged ranges nor formulas without a saved value, and its full mode hangs on a
stray far cell. One pass over the XML gives both, under the grid's caps.
"""

import posixpath
import re
from collections.abc import Callable
from datetime import datetime
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string, range_boundaries

from ..grid import EPOCH_1900, EPOCH_1904, LAST_COLUMN, MOST_CELLS, BrokenCell, Cell, Grid, too_large
from .number_formats import interpreter
from .xml_stream import Attributes, elements, local, stream

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_REGIONAL_DATE_FORMATS = {*range(27, 32), *range(34, 37), *range(50, 59)}


def read_xlsx(archive: ZipFile) -> list[Grid]:
    folder, name = posixpath.split(next(part for part in archive.namelist() if part.endswith("workbook.xml")))
    parts: dict[str, str] = {}  # by relationship id, and by kind
    for _tag, link in elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"))[1:]:
        target = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
        parts[link["Id"]] = parts[link["Type"].rpartition("/")[2]] = target
    workbook = elements(archive, posixpath.join(folder, name))
    epoch = EPOCH_1904 if any(facts.get("date1904") in ("1", "true") for _tag, facts in workbook) else EPOCH_1900
    styles = [interpreter(code, epoch) for code in _format_codes(archive, parts.get("styles"))]
    strings = _Strings()
    if parts.get("sharedStrings") in archive.namelist():
        stream(archive, parts["sharedStrings"], strings.opened, strings.closed, strings.text)
    grids: list[Grid] = []
    for tag, facts in workbook:
        if tag == "sheet" and facts.get("id"):
            grid = Grid(facts["name"], epoch=epoch, hidden=facts.get("state", "visible") != "visible")
            grid.cell_count = grids[-1].cell_count if grids else 0  # the cap is on the whole file
            sheet = _Sheet(grid, strings.shared, styles)
            stream(archive, parts[facts["id"]], sheet.opened, sheet.closed, sheet.text)
            grid.spread(sheet.merged)
            grids.append(grid)
    return grids


def _format_codes(archive: ZipFile, part: str | None) -> list[str]:
    """The number format of each cell style."""
    known = dict(BUILTIN_FORMATS) | dict.fromkeys(_REGIONAL_DATE_FORMATS, "yyyy")
    codes, section = [], ""
    for tag, facts in elements(archive, part) if part else ():
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            known[int(facts["numFmtId"])] = facts["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            codes.append(known.get(int(facts.get("numFmtId", 0)), ""))
    return codes or [""]


class _Strings:
    """Gathers the text of values and of rich-text runs, leaving out phonetic hints."""

    def __init__(self) -> None:
        self.shared: list[str] = []
        self.pieces: list[str] = []
        self.listening = self.phonetic = False

    def opened(self, tag: str, _facts: Attributes) -> None:
        tag = local(tag)
        self.phonetic |= tag == "rPh"
        self.listening = tag in ("t", "v") and not self.phonetic

    def text(self, text: str) -> None:
        if self.listening:
            self.pieces.append(text)

    def closed(self, tag: str) -> None:
        tag, self.listening = local(tag), False
        self.phonetic &= tag != "rPh"
        if tag == "si":
            self.shared.append(self.take())
            if len(self.shared) > MOST_CELLS:
                raise ValueError("too many strings")

    def take(self) -> str:
        text = "".join(self.pieces)
        self.pieces.clear()
        if "_x" not in text:
            return text
        unescaped = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
        return unescaped.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


class _Sheet(_Strings):
    def __init__(self, grid: Grid, shared: list[str], styles: list[Callable[[float], Cell]]) -> None:
        super().__init__()
        self.grid, self.shared, self.styles = grid, shared, styles
        self.merged: list[tuple[int, int, int]] = []
        self.row: list[Cell] = []
        self.cell: Attributes = {}
        self.number = self.column = 0
        self.has_formula = self.hidden = False

    def opened(self, tag: str, facts: Attributes) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self.cell, self.has_formula = facts, False
            self.column = column_index_from_string(facts["r"].rstrip("0123456789")) if "r" in facts else self.column + 1
        elif tag == "v":
            self.listening = True
        elif tag == "row":
            self.number, self.column, self.row = int(facts.get("r", self.number + 1)), 0, []
            self.hidden = facts.get("hidden") in ("1", "true")
        elif tag == "f":
            self.has_formula = True
        elif tag == "mergeCell":
            column, first, _last_column, last = range_boundaries(facts["ref"])
            if column and first and last:
                self.merged.append((column - 1, first, last))
        else:
            super().opened(tag, facts)

    def closed(self, tag: str) -> None:
        self.listening = False
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            if (value := self._value(self.take())) is not None:
                if self.column > LAST_COLUMN:
                    raise too_large(self.grid.name)
                self.row.extend([None] * (self.column - len(self.row)))
                self.row[self.column - 1] = value
        elif tag == "row" and self.row:
            self.grid.add_row(self.number, self.row)
            self.grid.hidden_rows += self.hidden
        elif tag == "rPh":
            self.phonetic = False

    def _value(self, text: str) -> Cell:
        kind = self.cell.get("t", "n")
        if not text:
            return BrokenCell() if self.has_formula and kind != "str" else None
        match kind:
            case "n":
                style = int(self.cell.get("s", 0))
                return self.styles[style if style < len(self.styles) else 0](float(text))
            case "s":
                return self.shared[int(text)]
            case "e":
                return BrokenCell(text)
            case "b":
                return text == "1"
            case "d" if text[4:5] == "-":
                return datetime.fromisoformat(text)
        return text
