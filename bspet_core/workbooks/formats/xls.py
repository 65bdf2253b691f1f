"""Reads Excel 97-2003 files. xlrd can loop for ever on a damaged one, so it runs in a child process."""

import json
import subprocess
import sys
from pathlib import Path

from ...errors import InputError
from ...language import _
from ..grid import EPOCH_1900, EPOCH_1904, BrokenCell, Cell, Grid
from .number_formats import interpreter

SECONDS_ALLOWED = 60


def read_xls(content: bytes) -> list[Grid]:
    protected = InputError(_("The file is protected by a password. Save a copy without one."))
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise protected
    command = [sys.executable, "-P", str(Path(__file__).with_name("xls_child.py"))]
    try:
        child = subprocess.run(command, input=content, capture_output=True, timeout=SECONDS_ALLOWED, check=True)
    except subprocess.SubprocessError as error:
        if b"encrypted" in (getattr(error, "stderr", None) or b""):
            raise protected from None
        raise InputError(_("The file is damaged or cut short. Save or download it again.")) from error
    workbook = json.loads(child.stdout)
    epoch = EPOCH_1904 if workbook["date1904"] else EPOCH_1900
    styles = [interpreter(code, epoch) for code in workbook["formats"]]

    def cell(stored: str | bool | list[float] | dict[str, str] | None) -> Cell:
        if isinstance(stored, list):
            return styles[min(int(stored[1]), len(styles) - 1)](float(stored[0]))
        return BrokenCell(stored["error"]) if isinstance(stored, dict) else stored

    grids = []
    for sheet in workbook["sheets"]:
        grid = Grid.of(sheet["name"], (map(cell, row) for row in sheet["rows"]))
        grid.epoch, grid.hidden = epoch, sheet["hidden"]
        grid.spread(sheet["merged"])
        grids.append(grid)
    return grids
