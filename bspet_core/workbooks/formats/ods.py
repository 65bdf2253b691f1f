"""Reads OpenDocument spreadsheets, with their merged cells and error values."""

import re
from datetime import datetime, timedelta
from zipfile import ZipFile

from ...errors import InputError
from ...language import _
from ..grid import LAST_COLUMN, BrokenCell, Cell, Grid, too_large
from .xml_stream import Attributes, stream

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def read_ods(archive: ZipFile) -> list[Grid]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise InputError(_("The file is protected by a password. Save a copy without one."))
    content = _Content()
    stream(archive, "content.xml", content.opened, content.closed, content.text)
    return content.grids


class _Content:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.merged: list[tuple[int, int, int]] = []
        self.row: list[Cell] = []
        self.cell: Attributes = {}
        self.paragraphs: list[str] = []
        self.number = self.column = self.repeats = 0
        self.in_note = self.in_paragraph = False

    def opened(self, tag: str, facts: Attributes) -> None:
        if tag in _CELLS:
            self.cell, self.paragraphs = facts, []
        elif tag == "text:p" and not self.in_note:
            self.paragraphs.append("")
            self.in_paragraph = True
        elif tag in _SPACES:
            self.text(_SPACES[tag])
        elif tag == "office:annotation":
            self.in_note = True
        elif tag == "table:table-row":
            self.row, self.column, self.repeats = [], 0, int(facts.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            so_far = self.grids[-1].cell_count if self.grids else 0
            self.grids.append(Grid(facts.get("table:name", ""), cell_count=so_far))
            self.number, self.merged = 1, []

    def text(self, text: str) -> None:
        if self.in_paragraph:
            self.paragraphs[-1] += text

    def closed(self, tag: str) -> None:
        if tag in _CELLS:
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
        elif tag == "office:annotation":
            self.in_note = False
        elif tag == "table:table-row":
            for number in range(self.number, self.number + self.repeats) if self.row else ():
                self.grids[-1].add_row(number, self.row)
            self.number += self.repeats
        elif tag == "table:table":
            self.grids[-1].spread(self.merged)

    def _value(self) -> Cell:
        shown, kind = "\n".join(self.paragraphs), self.cell.get("office:value-type")
        if self.cell.get("calcext:value-type") == "error":
            return BrokenCell(shown)
        if kind in ("float", "currency", "percentage"):
            return shown if re.fullmatch(r"0\d+", shown) else float(self.cell["office:value"])
        if kind == "date":
            return datetime.fromisoformat(self.cell["office:date-value"])
        if kind == "boolean":
            return self.cell["office:boolean-value"] == "true"
        if kind == "time" and (parts := _DURATION.fullmatch(self.cell["office:time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
            return timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if parts[1] else 1)
        if "table:formula" in self.cell and kind is None and not self.paragraphs:
            return BrokenCell()
        text = self.cell.get("office:string-value") or shown
        return text if text.strip() else None
