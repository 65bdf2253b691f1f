"""Reads OpenDocument spreadsheets, with their merged cells and error values."""

import re
from datetime import datetime

from ..grid import LAST_COLUMN, BrokenCell, Cell, Grid, too_large
from .number_formats import as_shown, from_iso
from .refusals import protected
from .xml_stream import Attributes, Package, stream_text

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_FLOATING = ("draw:", "office:annotation", "table:tracked-changes")  # they hold text and cells that are not the sheet's
_ERROR = re.compile(r"#[¡¿]?[A-Z]\S*[!?A-Z]|Err:\d+")


def read_ods(package: Package) -> list[Grid]:
    if any(tag == "encryption-data" for tag, _facts in package.elements("META-INF/manifest.xml")):
        raise protected()
    content = _Content()
    package.stream("content.xml", content)
    return content.grids


def read_flat_ods(text: str) -> list[Grid]:
    content = _Content()
    stream_text(text.lstrip(), content)
    return content.grids


class _Content:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.merged: list[tuple[int, int, int]] = []
        self.row: list[Cell] = []
        self.cell: Attributes = {}
        self.paragraphs: list[str] = []
        self.hidden_styles: set[str] = set()
        self.style = ""
        self.number = self.column = self.repeats = self.floating_depth = 0
        self.in_paragraph = self.is_row_hidden = False

    def opened(self, tag: str, facts: Attributes) -> None:
        if self.floating_depth or tag.startswith(_FLOATING):
            self.floating_depth += 1
        elif tag in _CELLS:
            self.cell, self.paragraphs = facts, []
        elif tag == "text:p":
            self.paragraphs.append("")
            self.in_paragraph = True
        elif tag in _SPACES:
            self.text(_SPACES[tag])
        elif tag == "table:table-row":
            self.row, self.column, self.repeats = [], 0, int(facts.get("table:number-rows-repeated", 1))
            self.is_row_hidden = facts.get("table:visibility", "visible") != "visible"
        elif tag == "table:table":
            hidden = facts.get("table:style-name") in self.hidden_styles
            self.grids.append(Grid.after(self.grids, facts.get("table:name", ""), hidden=hidden))
            self.number, self.merged = 1, []
        elif tag == "style:style":
            self.style = facts.get("style:name", "")
        elif tag == "style:table-properties" and facts.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.in_paragraph and not self.floating_depth:
            self.paragraphs[-1] += text

    def closed(self, tag: str) -> None:
        if self.floating_depth:
            self.floating_depth -= 1
        elif tag in _CELLS:
            repeats = int(self.cell.get("table:number-columns-repeated", 1))
            if (value := self._value()) is not None:
                if self.column + repeats > LAST_COLUMN:
                    raise too_large(self.grids[-1].name)
                self.row += [None] * (self.column - len(self.row)) + [value] * repeats
                if (span := int(self.cell.get("table:number-rows-spanned", 1))) > 1:
                    self.merged.append((self.column, self.number, self.number + span - 1))
            self.column += repeats
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag == "table:table-row":
            for number in range(self.number, self.number + self.repeats) if self.row else ():
                self.grids[-1].add_row(number, self.row, hidden=self.is_row_hidden)
            self.number += self.repeats
        elif tag == "table:table":
            self.grids[-1].spread(self.merged)

    def _value(self) -> Cell:
        shown, kind = "\n".join(self.paragraphs), self.cell.get("office:value-type")
        if self.cell.get("calcext:value-type") == "error" or (kind != "string" and _ERROR.fullmatch(shown)):
            return BrokenCell(shown)
        if kind in ("float", "currency", "percentage"):
            number = float(self.cell["office:value"])
            return (as_shown(number, shown) if kind == "float" else None) or number
        if kind == "date":
            return datetime.fromisoformat(self.cell["office:date-value"])
        if kind == "boolean":
            return self.cell["office:boolean-value"] == "true"
        if kind == "time":
            return from_iso(self.cell["office:time-value"])
        if "table:formula" in self.cell and kind is None and not self.paragraphs:
            return BrokenCell()
        text = self.cell.get("office:string-value") or shown
        return text if text.strip() else None
