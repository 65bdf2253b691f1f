"""Writing order files in each format, from plain rows."""

import csv
import io
import zipfile
from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import xlwt
from odf import opendocument, table, text

from bspet_core import InputError, read_order_book

SAMPLES = Path(__file__).parent.parent / "sample_data"


def named(content, name):
    file = io.BytesIO(content)
    file.name = name
    return file


def xlsx(sheets, tweak=None, name="book.xlsx"):
    """`sheets` maps names to rows; plain rows are the Orders sheet."""
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in (sheets if isinstance(sheets, dict) else {"Orders": sheets}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if tweak:
        tweak(book)
    book.save(buffer)
    return named(buffer.getvalue(), name)


def xls(sheets):
    book, buffer, dated = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell, *([dated] if isinstance(cell, date | time) else []))
    book.save(buffer)
    return named(buffer.getvalue(), "book.xls")


def ods(sheets):
    book, buffer = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for title, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=title))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                line.addElement(_ods_cell(cell))
    book.save(buffer)
    return named(buffer.getvalue(), "book.ods")


def _ods_cell(cell):
    if isinstance(cell, date):
        return table.TableCell(valuetype="date", datevalue=cell.isoformat())
    if isinstance(cell, int | float):
        return table.TableCell(valuetype="float", value=cell)
    if isinstance(cell, dict):
        attributes, cell = cell, cell.pop("text")
    else:
        attributes = {}
    element = table.TableCell(valuetype="string", **attributes)
    element.addElement(text.P(text="" if cell is None else str(cell)))
    return element


def delimited(rows, delimiter=",", encoding="utf-8", name="export.csv"):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(rows)
    return named(buffer.getvalue().encode(encoding), name)


def repacked(file, part, change):
    """The workbook with one XML part rewritten."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return named(buffer.getvalue(), file.name)


def problems(*files, **options):
    try:
        read_order_book(*files, **options)
    except InputError as error:
        return list(error.problems)
    return []


def march(day, hour=0, minute=0):
    """2 March 2026 is a Monday."""
    return datetime(2026, 3, day, hour, minute)
