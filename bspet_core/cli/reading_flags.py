"""The flags that say how files are read. `inputs` acts on them, and is imported only when a command runs."""

import argparse
from pathlib import Path
from typing import Any


def add_reading(parser: argparse.ArgumentParser, *, replanning: bool = False) -> None:
    files = "*" if replanning else "+"
    parser.add_argument("files", nargs=files, type=Path, metavar="FILE", help="xlsx, xlsm, xls, ods, csv, tsv or txt")
    group = parser.add_argument_group("reading")
    pairs: dict[str, Any] = {"type": _pair, "action": "append", "default": []}
    group.add_argument("--start", required=replanning, metavar="WHEN", help="such as 2026-03-02T06:00")
    group.add_argument("--line", metavar="NAME", help="plan this line alone")
    group.add_argument("--mapping", type=Path, metavar="FILE.toml", help="exactly how the files are read")
    group.add_argument("--column", **pairs, metavar="FIELD=HEADER", help="such as due=Fecha; FIELD= for no column")
    group.add_argument("--unit", **pairs, metavar="FIELD=UNIT", help="such as processing_time=min")
    group.add_argument("--sheet", **pairs, metavar="SHEET=ROLE", help="such as Hoja2=setup_costs, or Old=ignore")
    group.add_argument("--status", **pairs, metavar="VALUE=plan|skip", help="such as Hold=skip")
    group.add_argument("--name", **pairs, metavar="WRITTEN=MEANT", help="a product, line or tool, such as Whiet=White")
    group.add_argument("--date-order", choices=("dmy", "mdy"))
    group.add_argument("--decimal", choices=("comma", "point"))
    group.add_argument("--skip-bad-rows", action="store_true", help="leave out, and list, rows with bad cells")
    group.add_argument("--strict", action="store_true", help="stop at a doubt, rather than take the likely reading")
    group.add_argument("--plant", metavar="NAME", help="add a saved plant's data and answers")


def add_checking(parser: argparse.ArgumentParser) -> None:
    add_reading(parser)
    parser.add_argument("--save-plant", metavar="NAME", help="keep the plant's data and its mapping")
    parser.add_argument("--save-mapping", type=Path, metavar="FILE.toml", help="write how the files were read")


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no '='")
    return key.strip(), value.strip()
