"""Reads Excel's XML Spreadsheet 2003, which many ERP systems save under the name .xls."""

from ..grid import EPOCH_1900, EPOCH_1904, BrokenCell, Cell, Grid, place
from .number_formats import Interpreter, from_iso, interpreter
from .xml_stream import Attributes, is_true, local, local_facts, stream_text

_NAMED_FORMATS = {
    **dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), "yyyy"),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "h:mm"),
    **dict.fromkeys(("General Number", "Standard", "Fixed", "Percent", "Scientific", "Currency", "Euro Currency"), ""),
    **dict.fromkeys(("Yes/No", "True/False", "On/Off"), ""),
}


def read_xml_2003(text: str) -> list[Grid]:
    workbook = _Workbook()
    stream_text(text.lstrip(), workbook)
    return workbook.grids


class _Workbook:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.epoch, self.plain = EPOCH_1900, interpreter("", EPOCH_1900)
        self.styles: dict[str | None, Interpreter] = {}
        self.column_styles: list[tuple[range, str | None]] = []
        self.merged: list[tuple[int, int, int]] = []
        self.row: list[Cell] = []
        self.pieces: list[str] = []
        self.facts: dict[str, Attributes] = {}  # of the latest element of each kind
        self.number = self.column = 0
        self.listening, self.skipped = False, ""

    def opened(self, tag: str, facts: Attributes) -> None:
        if self.skipped:
            return
        tag = local(tag)
        self.facts[tag] = facts = local_facts(facts)
        if tag == "Cell":
            self.column, self.pieces, self.facts["Data"] = int(facts.get("Index", self.column + 1)), [], {}
        elif tag in ("Data", "Visible"):
            self.listening, self.pieces = True, []
        elif tag == "Row":
            self.number, self.column, self.row = int(facts.get("Index", self.number + 1)), 0, []
        elif tag in ("Comment", "SupBook"):  # a note, or the cells of another workbook
            self.skipped = tag
        else:
            self._set_up(tag, facts)

    def _set_up(self, tag: str, facts: Attributes) -> None:
        if tag == "Worksheet":
            self.grids.append(Grid.after(self.grids, facts.get("Name", ""), epoch=self.epoch))
            self.number, self.column, self.merged, self.column_styles = 0, 0, [], []
        elif tag == "Column":
            first = int(facts.get("Index", self.column + 1))
            self.column = first + int(facts.get("Span", 0))
            if facts.get("StyleID") in self.styles and len(self.column_styles) < 300:
                self.column_styles.append((range(first, self.column + 1), facts["StyleID"]))
        elif tag == "Style" and facts.get("Parent") in self.styles:
            self.styles[facts["ID"]] = self.styles[facts["Parent"]]
        elif tag == "NumberFormat" and "Style" in self.facts:
            code = facts.get("Format", "")
            self.styles[self.facts["Style"]["ID"]] = interpreter(_NAMED_FORMATS.get(code, code), self.epoch)
        elif tag == "Date1904":
            self.epoch = EPOCH_1904

    def text(self, text: str) -> None:
        if self.listening:
            self.pieces.append(text)

    def closed(self, tag: str) -> None:
        tag = local(tag)
        if self.skipped:
            self.skipped = "" if tag == self.skipped else self.skipped
        elif tag == "Data":
            self.listening = False
        elif tag == "Cell":
            cell = self.facts["Cell"]
            place(self.row, self.column - 1, self._value("".join(self.pieces)), self.grids[-1].name)
            if "MergeDown" in cell:
                self.merged.append((self.column - 1, self.number, self.number + int(cell["MergeDown"])))
            self.column += int(cell.get("MergeAcross", 0))
        elif tag == "Row":
            self.grids[-1].add_row(self.number, self.row, hidden=is_true(self.facts["Row"].get("Hidden")))
            self.number += int(self.facts["Row"].get("Span", 0))
        elif tag == "Visible":
            self.listening, self.grids[-1].hidden = False, "Hidden" in "".join(self.pieces)
        elif tag == "Worksheet":
            self.grids[-1].spread(self.merged)

    def _value(self, text: str) -> Cell:
        kind = self.facts["Data"].get("Type")
        if not text.strip():
            return BrokenCell() if "Formula" in self.facts["Cell"] and kind != "String" else None
        match kind:
            case "Number":
                return self._number(text)
            case "DateTime":
                return from_iso(text.strip())
            case "Boolean":
                return is_true(text)
            case "Error":
                return BrokenCell(text)
        return text

    def _number(self, text: str) -> Cell:
        try:
            number = float(text)
        except ValueError:  # written by hand, with the local decimal mark
            return text
        style = self.facts["Cell"].get("StyleID") or self.facts["Row"].get("StyleID")
        style = style or next((name for columns, name in self.column_styles if self.column in columns), None)
        return self.styles.get(style, self.plain)(number)
