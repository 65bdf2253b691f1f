"""A working day, and a clock to set within it."""

from datetime import datetime

from .files import xlsx

TODAY = datetime(2026, 12, 10, 9, 40)  # for every test that does not set the clock
COLUMNS = ["Order", "Product", "Quantity", "Due"]


def thursday(hour=0, minute=0):
    return datetime(2027, 3, 4, hour, minute)


def friday(hour=0, minute=0):
    return datetime(2027, 3, 5, hour, minute)


ORDERS = {
    "A": ["A", "x", 40, thursday(10)],
    "B": ["B", "y", 40, thursday(14)],
    "C": ["C", "x", 60, thursday(20)],
    "D": ["D", "y", 80, friday(12)],
    "E": ["E", "x", 40, friday(16)],
}


def working_day(*more_orders, **settings):
    """Ten an hour, 06:00 to 22:00 on weekdays. From Thursday 06:00, A to E each end just as they are due."""
    settings = {"Start": thursday(6), "Safety time": 0} | settings
    return xlsx(
        {
            "Orders": [COLUMNS, *ORDERS.values(), *more_orders],
            "Products": [["Product", "Rate", "Holding cost", "Tardiness cost"], ["x", 10, 0.1, 1], ["y", 10, 0.1, 1]],
            "Shifts": [["Day", "From", "To"], ["Mon-Fri", "06:00", "22:00"]],
            "Settings": [["Setting", "Value"], *map(list, settings.items())],
        }
    )


class Clock:
    """Sets the time for this process, and for any server that is started after it."""

    def __init__(self, monkeypatch, folder):
        self._file = folder / "now.txt"
        self.set(thursday(5, 50))
        monkeypatch.setenv("BSPET_NOW", str(self._file))

    def set(self, moment):
        self._file.write_text(moment.isoformat())
