"""Small books whose plans can be worked out by hand."""

from datetime import timedelta

from bspet_core import generate_book
from bspet_core.workbooks.writing.export import book_workbook

from ..files import named, xlsx

HEADERS = ["Order", "Product", "Due", "Processing time", "Holding cost", "Tardiness cost"]
EXACT_HOURS = [["Lateness", "hours"], ["Safety time", 0]]  # in place of what the dashboard gives a new dated book


def alternating():
    """A, B, C, D are each exactly on time, at three changeovers of 10. Saving one costs 16 or more."""
    orders = [[name, "xy"[at % 2], 4 * at + 4, 4, 1, 5] for at, name in enumerate("ABCD")]
    return xlsx({"Orders": [HEADERS, *orders], "Changeovers": [["From", "To", "Time", "Cost"], ["*", "*", 0, 10]]})


def three_lines(start, hours=2):
    """A and then B are on time on L1, or on L2 at 5 an hour. Only L3 makes C. The lines never stop."""
    first, second = (start + timedelta(hours=count * hours) for count in (1, 2))
    orders = [["A", "x", first, hours, 1, 9], ["B", "x", second, hours, 1, 9], ["C", "y", first, hours, 1, 9]]
    return xlsx(
        {
            "Orders": [HEADERS, *orders],
            "Products": [["Product", "Line"], ["x", "L1, L2"], ["y", "L3"]],
            "Lines": [["Line", "Running cost"], ["L1", 0], ["L2", 5], ["L3", 0]],
            "Settings": [["Setting", "Value"], ["Start", start], *EXACT_HOURS],
        }
    )


def generated(orders, seed=0):
    return named(book_workbook(generate_book(orders, seed=seed)), f"book{orders}.xlsx")
