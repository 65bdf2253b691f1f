"""One pass over XML, safe against entity expansion."""

import io
from collections.abc import Callable
from typing import IO, Protocol
from urllib.parse import unquote
from xml.parsers import expat
from zipfile import ZipFile

from ...errors import InputError
from ...language import _

Attributes = dict[str, str]


class Listener(Protocol):
    """Tags keep their prefix, as written."""

    def opened(self, tag: str, facts: Attributes, /) -> None: ...
    def closed(self, tag: str, /) -> None: ...
    def text(self, text: str, /) -> None: ...


class Package:
    """The parts of a zipped workbook. As in Excel, neither case nor the kind of slash tells their names apart."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.parts = {self._key(member.filename): member for member in archive.infolist()}

    @staticmethod
    def _key(part: str) -> str:
        return unquote(part).replace("\\", "/").lstrip("/").lower()

    def __contains__(self, part: str) -> bool:
        return self._key(part) in self.parts

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self.parts[self._key(part)])

    def stream(self, part: str, listener: Listener) -> None:
        with self.open(part) as file:
            _parse(file, listener.opened, listener.closed, listener.text)

    def elements(self, part: str) -> list[tuple[str, Attributes]]:
        """Every element of a small part, without prefixes. A part that is missing has none."""
        found: list[tuple[str, Attributes]] = []

        def opened(tag: str, facts: Attributes) -> None:
            found.append((local(tag), local_facts(facts)))
            if len(found) > 2_000_000:
                raise ValueError(f"{part} has too many elements")

        if part in self:
            with self.open(part) as file:
                _parse(file, opened)
        return found


def stream_text(text: str, listener: Listener) -> None:
    _parse(io.StringIO(text), listener.opened, listener.closed, listener.text)


def _parse(
    file: IO[bytes] | IO[str],
    opened: Callable[[str, Attributes], None],
    closed: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_declarations
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, text
    while chunk := file.read(2**22):
        parser.Parse(chunk, False)
    parser.Parse(b"", True)


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def local_facts(facts: Attributes) -> Attributes:
    return {local(name): value for name, value in facts.items()}


def is_true(flag: str | None) -> bool:
    return flag in ("1", "true")


def _refuse_declarations(*_details: object) -> None:
    # Entities can only be declared in a DOCTYPE, and no spreadsheet program writes one.
    raise InputError(_("The file holds XML entity declarations, which no spreadsheet needs. Save it again from Excel."))
