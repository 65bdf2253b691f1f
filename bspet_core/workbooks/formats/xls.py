"""Reads Excel 97-2003 files. xlrd can loop for ever on a damaged one, so it runs in a child process."""

import json
import subprocess
import sys
from pathlib import Path

from ..grid import EPOCH_1900, EPOCH_1904, BrokenCell, Cell, Grid
from .number_formats import interpreter
from .refusals import damaged, protected

SECONDS_ALLOWED = 60


def read_xls(content: bytes) -> list[Grid]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise protected()
    command = [sys.executable, "-P", str(Path(__file__).with_name("xls_child.py"))]
    try:
        child = subprocess.run(command, input=content, capture_output=True, timeout=SECONDS_ALLOWED, check=True)
    except subprocess.SubprocessError as error:
        if b"encrypted" in (getattr(error, "stderr", None) or b""):
            raise protected() from None
        raise damaged() from error
    workbook = json.loads(child.stdout)
    epoch = EPOCH_1904 if workbook["date1904"] else EPOCH_1900
    styles = [interpreter(code, epoch) for code in workbook["formats"]]

    def cell(stored: str | bool | list[float] | dict[str, str] | None) -> Cell:
        if isinstance(stored, list):
            return styles[min(int(stored[1]), len(styles) - 1)](float(stored[0]))
        return BrokenCell(stored["error"]) if isinstance(stored, dict) else stored

    grids: list[Grid] = []
    for sheet in workbook["sheets"]:
        grid = Grid.after(grids, sheet["name"], epoch=epoch, hidden=sheet["hidden"])
        hidden_rows = set(sheet["hidden_rows"])
        for number, row in enumerate(sheet["rows"], 1):
            grid.add_row(number, list(map(cell, row)), hidden=number in hidden_rows)
        grid.spread(sheet["merged"])
        grids.append(grid)
    return grids
