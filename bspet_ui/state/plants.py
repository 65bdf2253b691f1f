"""Where a book's plant data differ from those of the kept plant that it was loaded with."""

from dataclasses import replace
from datetime import datetime
from typing import TypeVar

from bspet_core.model.book import OrderBook
from bspet_core.model.calendar import Calendar
from bspet_core.model.plant import Line, Plant
from bspet_core.workbooks.writing.book_sheets import book_sheets
from bspet_core.workbooks.writing.sheet import Sheet

Dated = TypeVar("Dated", Calendar, Line)


def differing_sheets(book: OrderBook, kept: Plant) -> list[str]:
    """Their titles. The order of rows and columns does not count, nor do stops and overtime that are over."""
    ours, theirs = (
        {sheet.title: _content(sheet) for sheet in book_sheets(OrderBook.of(_since(plant, book.start))).values()}
        for plant in (book.plant, kept)
    )
    return [title for title in ours | theirs if ours.get(title, set()) != theirs.get(title, set())]


def _since(plant: Plant, start: datetime | None) -> Plant:
    if start is None:
        return plant
    lines = tuple(_still_to_come(line, start) for line in plant.lines)
    return replace(plant, calendar=_still_to_come(plant.calendar, start), lines=lines)


def _still_to_come(owner: Dated, start: datetime) -> Dated:
    return replace(
        owner,
        downtime=tuple(stop for stop in owner.downtime if stop.end > start),
        overtime=tuple(extra for extra in owner.overtime if extra.end > start),
    )


def _content(sheet: Sheet) -> set[frozenset[tuple[str, object]]]:
    """Each row's filled cells. Numbers are rounded, since minutes and days do not convert exactly."""
    return {
        frozenset(
            (header, float(f"{cell:.9g}") if isinstance(cell, float) else cell)
            for header, cell in zip(sheet.headers, row, strict=False)
            if cell not in (None, "")
        )
        for row in sheet.rows
    }
