"""Small books whose plans can be worked out by hand."""

from bspet_core import generate_book
from bspet_core.workbooks.writing.export import book_workbook

from ..files import named, xlsx

HEADERS = ["Order", "Product", "Due", "Processing time", "Holding cost", "Tardiness cost"]


def alternating():
    """A, B, C, D are each exactly on time, at three changeovers of 10. Saving one costs 16 or more."""
    orders = [[name, "xy"[at % 2], 4 * at + 4, 4, 1, 5] for at, name in enumerate("ABCD")]
    return xlsx({"Orders": [HEADERS, *orders], "Changeovers": [["From", "To", "Time", "Cost"], ["*", "*", 0, 10]]})


def generated(orders, seed=0):
    return named(book_workbook(generate_book(orders, seed=seed)), f"book{orders}.xlsx")
