"""The child process of `xls`: an .xls file on standard input, its cells as JSON on standard output."""

import contextlib
import json
import sys
from typing import Any

import xlrd

MOST_MEMORY = 2**30


def _stored(cell: Any) -> object:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return [cell.value, cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return {"error": xlrd.error_text_from_code.get(cell.value, "#N/A")}
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value or None


def main() -> None:
    if sys.platform != "win32":
        import resource  # noqa: PLC0415 - Windows has no such module

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    content = sys.stdin.buffer.read()
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=sys.stderr)
    formats = [getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list]
    sheets = [
        {
            "name": sheet.name,
            "hidden": bool(sheet.visibility),
            "rows": [[_stored(cell) for cell in row] for row in sheet.get_rows()],
            "hidden_rows": [row + 1 for row, facts in sheet.rowinfo_map.items() if facts.hidden],
            "merged": [(left, top + 1, bottom) for top, bottom, left, _right in sheet.merged_cells],
        }
        for sheet in book.sheets()
    ]
    json.dump({"date1904": book.datemode, "formats": [*formats, ""], "sheets": sheets}, sys.stdout)


if __name__ == "__main__":
    main()
