"""One pass over an XML part of a workbook, safe against entity expansion."""

from collections.abc import Callable
from xml.parsers import expat
from zipfile import ZipFile

from ...errors import InputError
from ...language import _

Attributes = dict[str, str]


def stream(
    archive: ZipFile,
    part: str,
    opened: Callable[[str, Attributes], None],
    closed: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers for each element. Tags keep their prefix, as written."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_declarations
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, text
    with archive.open(part) as file:
        while chunk := file.read(2**22):
            parser.Parse(chunk, False)
    parser.Parse(b"", True)


def elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    """Every element of a small part, without prefixes."""
    found: list[tuple[str, Attributes]] = []

    def opened(tag: str, attributes: Attributes) -> None:
        found.append((local(tag), {local(key): value for key, value in attributes.items()}))
        if len(found) > 2_000_000:
            raise ValueError(f"{part} has too many elements")

    stream(archive, part, opened)
    return found


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _refuse_declarations(*_details: object) -> None:
    # Entities can only be declared in a DOCTYPE, and no spreadsheet program writes one.
    raise InputError(_("The file holds XML entity declarations, which no spreadsheet needs. Save it again from Excel."))
