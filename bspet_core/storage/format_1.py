"""Format 1's documents in format 2. It had one line, tables as lists, and no record of its holidays."""

import numpy as np

from ..model.changeovers import SetupTable
from .records import Document, stored


def upgraded_plan(document: Document) -> Document:
    return {
        "book": _upgraded_book(document["book"]),
        "years": [0, 0],
        "lines": [{"orders": document["sequence"], "ends": document["ends"]}],
        "run": document["run"],
    }


def upgraded_plant(document: Document) -> Document:
    book = _upgraded_book(document["data"])
    of_the_day = ("orders", "forecasts", "start", "current_product", "warnings")
    return {"plant": {name: book[name] for name in book if name not in of_the_day}, "answers": document["answers"]}


def _upgraded_book(book: Document) -> Document:
    return book | {name: _upgraded_table(book[name]) for name in ("setup_times", "setup_costs")}


def _upgraded_table(table: Document) -> Document:
    document: Document = stored(SetupTable(tuple(table["names"]), np.array(table["values"], float)))
    return document
