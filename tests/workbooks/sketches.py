"""Small books written as text, and what reading makes of them."""

import re
from datetime import datetime, time

from bspet_core.workbooks.reading.findings import Question
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.reading.sources import load_grids
from tests.files import delimited, xlsx

START = datetime(2027, 3, 1, 6)  # a Monday
TIMED = "Order|Product|Due|Processing time; A|White|2027-03-02|2; B|Blue|2027-03-03|2"
COUNTED = "Order|Product|Quantity|Due; A|White|100|2027-03-02; B|Blue|100|2027-03-03"


def rows_of(sketch):
    """Rows are parted by `;` and cells by `|`."""
    return [[cell.strip() or None for cell in row.split("|")] for row in sketch.split(";")]


def _typed(text):
    if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", text or ""):
        return float(text)
    if re.fullmatch(r"[0-2]\d:\d\d", text or ""):
        return time.fromisoformat(text)
    return datetime.fromisoformat(text) if re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", text or "") else text


def files_of(sheets, form):
    """A text file for each sheet, or one workbook with real numbers and dates."""
    sheets = {"Orders": sheets} if isinstance(sheets, str) else sheets
    if form == "csv":
        return [delimited(rows_of(sketch), name=f"{name}.csv") for name, sketch in sheets.items()]
    return [xlsx({name: [list(map(_typed, row)) for row in rows_of(sketch)] for name, sketch in sheets.items()})]


def read(sheets, form="csv", /, *, kept=(), **options):
    return read_grids([*load_grids(files_of(sheets, form)), *kept], ReadOptions(**{"start": START} | options))


def sure(sheets, form="csv", /, **options):
    """The costing of a book that reads with no question and no doubt."""
    reading = read(sheets, form, **options)
    assert [str(finding) for finding in (*reading.problems, *reading.doubts)] == []
    return reading.costing


def hours(costing):
    """Each order's hours: a number on a single line, else by line."""
    by_line = [
        {line.name: round(float(line.hours[at]), 6) for line in costing.lines if line.allowed[at]}
        for at in range(len(costing.orders))
    ]
    return by_line if len(costing.lines) > 1 else [entry.popitem()[1] for entry in by_line]


def names(costing):
    return [order.name for order in costing.orders]


def changeover(costing, source, target, line=0):
    """Its hours, or None if it is forbidden."""
    setups = costing.lines[line].setups
    pair = setups.products.index(source), setups.products.index(target)
    return None if setups.forbidden[pair] else round(float(setups.hours[pair]), 6)


def flags(findings):
    """The answer that each question or doubt takes first."""
    return [f"{finding.subject}={finding.choices[0]}" for finding in findings]


def questions(reading):
    return [problem for problem in reading.problems if isinstance(problem, Question)]


def cells(reading):
    return [f"{problem.sheet}!{problem.cell}" for problem in reading.problems]
