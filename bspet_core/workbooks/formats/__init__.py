"""Bytes to grids. A file's content decides how it is read, never its extension."""

import io
import zipfile
from pathlib import Path

from ...errors import InputError, Problem
from ...language import _
from ..grid import Grid
from .delimited import read_delimited
from .ods import read_ods
from .xls import read_xls
from .xlsx import read_xlsx

MOST_MEGABYTES = 50
MOST_UNPACKED_MEGABYTES = 400


def read_path(path: Path) -> list[Grid]:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_MEGABYTES * 2**20 + 1)
    except FileNotFoundError:
        raise InputError([Problem(_("There is no such file."), str(path))]) from None
    except OSError as error:
        raise InputError(
            [Problem(_("The file cannot be opened ({reason}).", reason=error.strerror), str(path))]
        ) from None
    return read_bytes(path.name, content)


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
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _read_archive(content)
    return [read_delimited(Path(name).stem, content)]


def _read_archive(content: bytes) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never unpacks more than a member declares, so this sum is a true cap.
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_MEGABYTES * 2**20:
                raise InputError(
                    _(
                        "The file unpacks to over {limit} MB. Export only the open orders.",
                        limit=MOST_UNPACKED_MEGABYTES,
                    )
                )
            names = archive.namelist()
            if "content.xml" in names or "encrypted-package" in names:
                return read_ods(archive)
            if any(name.endswith("workbook.xml") for name in names):
                return read_xlsx(archive)
            raise InputError(_("The file is not a spreadsheet that can be read. Save it as .xlsx or .csv."))
    except InputError:
        raise
    except Exception as error:  # damage surfaces as almost any error of zipfile, zlib or expat
        raise InputError(_("The file is damaged or cut short. Save or download it again.")) from error
