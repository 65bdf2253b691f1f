"""Bytes to grids. A file's content decides how it is read, never its extension."""

import io
import re
import zipfile
from pathlib import Path

from ...errors import InputError, Problem
from ...language import _
from ..grid import Grid
from .decoding import decode
from .delimited import read_delimited
from .ods import read_flat_ods, read_ods
from .refusals import damaged
from .web_page import read_web_archive, read_web_page
from .xls import read_xls
from .xlsx import read_xlsx
from .xml_2003 import read_xml_2003
from .xml_stream import Package

MOST_MEGABYTES = 50
MOST_UNPACKED_MEGABYTES = 400

_MARKUP = re.compile(
    r"\s*<(\?xml|!|(html|head|meta|link|script|base|span|form|body|style|table|div|title|h\d|p|br|font|center|(ss:)?workbook)\b)"
)


def read_path(path: Path) -> list[Grid]:
    return read_bytes(path.name, read_content(path))


def read_content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MOST_MEGABYTES * 2**20 + 1)
    except FileNotFoundError:
        raise InputError([Problem(_("There is no such file."), str(path))]) from None
    except OSError as error:
        raise InputError(
            [Problem(_("The file cannot be opened ({reason}).", reason=error.strerror), str(path))]
        ) from None


def read_bytes(name: str, content: bytes) -> list[Grid]:
    try:
        grids = _by_content(name, content)
        if not any(grid.rows for grid in grids):
            raise InputError(_("The file is empty."))
    except InputError as error:
        raise InputError([Problem(str(error), name)]) from None
    for grid in grids:
        grid.file = name
    return grids


def _by_content(name: str, content: bytes) -> list[Grid]:
    if len(content) > MOST_MEGABYTES * 2**20:
        raise InputError(_("The file is over {limit} MB. Export only the open orders.", limit=MOST_MEGABYTES))
    if content.startswith(b"%PDF"):
        raise InputError(_("The file is a PDF, not a spreadsheet. Export the orders as Excel or CSV."))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls(content)
    try:
        if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return _read_archive(content)
        return _read_text(Path(name).stem, content)
    except InputError:
        raise
    except Exception as error:  # damage surfaces as almost any error of zipfile, zlib or expat
        raise damaged() from error


def _read_archive(content: bytes) -> list[Grid]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never unpacks more than a member declares, so this sum is a true cap.
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_MEGABYTES * 2**20:
            raise InputError(
                _("The file unpacks to over {limit} MB. Export only the open orders.", limit=MOST_UNPACKED_MEGABYTES)
            )
        package = Package(archive)
        return read_ods(package) if "content.xml" in package or "encrypted-package" in package else read_xlsx(package)


def _read_text(name: str, content: bytes) -> list[Grid]:
    text = decode(content)
    head = text[:10_000].lower()
    if head.lstrip().startswith("mime-version"):
        return read_web_archive(name, content)
    if not _MARKUP.match(head):
        return [read_delimited(name, text)]
    if "<html" not in head and re.search(r"<(\w+:)?workbook\b", head):
        return read_xml_2003(text)
    if "<office:document" in head:
        return read_flat_ods(text)
    if head.lstrip().startswith("<?xml") and not re.search("<(html|table)", head):
        raise InputError(_("The file is XML, but not a spreadsheet. Export the orders as Excel or CSV."))
    return read_web_page(name, text)
