"""Reads .xlsx and .xlsm.

openpyxl's streaming mode reports neither merged ranges nor formulas without a saved value, and its full mode hangs on a
stray far cell. One pass over the XML gives both, under the grid's caps.
"""

import posixpath
import re

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string, range_boundaries

from ..grid import EPOCH_1900, EPOCH_1904, MOST_CELLS, BrokenCell, Cell, Grid, place
from .number_formats import Interpreter, from_iso, interpreter
from .refusals import no_spreadsheet
from .xml_stream import Attributes, Package, is_true, local

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
# Built-in formats whose codes depend on the region: East Asian up to 58, then Thai.
_REGIONAL_FORMATS = {
    **dict.fromkeys([*range(27, 32), *range(34, 37), *range(50, 59), *range(71, 75), 77, 81], "yyyy"),
    **dict.fromkeys([32, 33, 75, 76, 78, 79, 80], "h:mm"),
}


def read_xlsx(package: Package) -> list[Grid]:
    main = _links(package, "").get("officeDocument", "")
    if main not in package:
        main = next((part for part in package.parts if part.endswith("workbook.xml")), "")
    workbook = package.elements(main) if main.lower().endswith(".xml") else []
    if not workbook or workbook[0][0] != "workbook":
        raise no_spreadsheet()
    parts = _links(package, main)
    epoch = EPOCH_1904 if any(is_true(facts.get("date1904")) for _tag, facts in workbook) else EPOCH_1900
    styles = [interpreter(code, epoch) for code in _format_codes(package, parts.get("styles", ""))]
    awaits_calculation = any(is_true(facts.get("fullCalcOnLoad")) for _tag, facts in workbook)
    strings = _Strings()
    if parts.get("sharedStrings", "") in package:
        package.stream(parts["sharedStrings"], strings)
    grids: list[Grid] = []
    for tag, facts in workbook:
        if tag == "sheet" and facts.get("id"):
            grid = Grid.after(grids, facts["name"], epoch=epoch, hidden=facts.get("state", "visible") != "visible")
            sheet = _Sheet(grid, strings.shared, styles)
            package.stream(parts[facts["id"]], sheet)
            # Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
            for number, column in sheet.zero_results if awaits_calculation and not sheet.has_results else ():
                grid.rows[number][column] = BrokenCell()
            grid.spread(sheet.merged)
            grids.append(grid)
    return grids


def _links(package: Package, part: str) -> dict[str, str]:
    """The parts that this one refers to, by relationship id and by kind."""
    folder, name = posixpath.split(part)
    parts = {}
    for _tag, link in package.elements(posixpath.join(folder, "_rels", f"{name}.rels"))[1:]:
        target = posixpath.normpath(posixpath.join(folder, link["Target"].replace("\\", "/"))).lstrip("/")
        parts[link["Id"]] = parts[link["Type"].rpartition("/")[2]] = target
    return parts


def _format_codes(package: Package, part: str) -> list[str]:
    """The number format of each cell style."""
    known = dict(BUILTIN_FORMATS) | _REGIONAL_FORMATS
    codes, section = [], ""
    for tag, facts in package.elements(part):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            known[int(facts["numFmtId"])] = facts["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            codes.append(known.get(int(facts.get("numFmtId") or 0), ""))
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
    def __init__(self, grid: Grid, shared: list[str], styles: list[Interpreter]) -> None:
        super().__init__()
        self.grid, self.shared, self.styles = grid, shared, styles
        self.merged: list[tuple[int, int, int]] = []
        self.row: list[Cell] = []
        self.cell: Attributes = {}
        self.number = self.column = 0
        self.zero_results: list[tuple[int, int]] = []  # of formulas, as row and column
        self.has_formula = self.has_results = self.is_inline = self.hidden = False

    def opened(self, tag: str, facts: Attributes) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self.cell, self.has_formula, self.is_inline = facts, False, False
            letters = facts.get("r", "").rstrip("0123456789")
            self.column = column_index_from_string(letters) if letters else self.column + 1
        elif tag == "v":
            self.listening = not self.is_inline
        elif tag == "row":
            self.number, self.column, self.row = int(facts.get("r") or self.number + 1), 0, []
            self.hidden = is_true(facts.get("hidden")) or facts.get("ht") == "0"
        elif tag == "f":
            self.has_formula = True
        elif tag == "is":
            self.pieces.clear()  # some writers give the text as a value too
            self.is_inline = True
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
            place(self.row, self.column - 1, self._value(self.take()), self.grid.name)
        elif tag == "row" and self.row:
            self.grid.add_row(self.number, self.row, hidden=self.hidden)
        elif tag == "rPh":
            self.phonetic = False

    def _value(self, text: str) -> Cell:
        kind = self.cell.get("t") or "n"
        if not text:
            return BrokenCell() if self.has_formula and kind != "str" else None
        if self.has_formula and (kind, text) == ("n", "0"):
            self.zero_results.append((self.number, self.column - 1))
        elif self.has_formula:
            self.has_results = True
        match kind:
            case "n":
                style = int(self.cell.get("s") or 0)
                return self.styles[style if style < len(self.styles) else 0](float(text))
            case "s":
                return self.shared[int(text)]
            case "e":
                return BrokenCell(text)
            case "b":
                return is_true(text)
            case "d":
                return from_iso(text)
        return text
