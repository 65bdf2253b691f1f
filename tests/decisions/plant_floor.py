"""A simulated plant that works from the printed plan. It shares no arithmetic with the planner."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from bspet_core.decisions.replanning.news import Stop
from bspet_core.model.book import OrderBook, Stock
from bspet_core.model.calendar import Calendar, Shift
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.plant import Line, Product

MONDAY, DAY, HOUR = datetime(2027, 3, 1, 11), timedelta(days=1), timedelta(hours=1)
RATES = {"L1": {"red": 50.0, "blue": 40.0, "green": 70.0}, "L2": {"blue": 30.0, "green": 45.0, "black": 60.0}}
OPEN = {"L1": (6, 22, 5), "L2": (8, 16, 6)}  # from, to, and days a week
PRODUCTS, CHANGEOVER, STOCK = ("red", "blue", "green", "black"), 0.75, 400.0
SLIVER = 0.2  # units: the printed plan has whole seconds

PLANT = OrderBook(
    (),
    tuple(Product(name, max_batch=180.0 if name == "blue" else None) for name in PRODUCTS),
    SetupTable.of([("*", "*", CHANGEOVER)]),
    calendar=Calendar(),
    start=MONDAY,
    stock=(Stock("black", STOCK),),
    lines=tuple(
        Line(name, rates=RATES[name], shifts=tuple(Shift(day, time(opens), time(closes)) for day in range(days)))
        for name, (opens, closes, days) in OPEN.items()
    ),
)


@dataclass
class Sale:
    """One row of the plant's own records. Its customer is its alone, which is how the floor knows it."""

    number: str
    customer: str
    product: str
    ordered: float
    due: datetime
    made: float = 0.0
    shipped: float = 0.0
    is_cancelled: bool = False

    @property
    def is_open(self):
        return not self.is_cancelled and self.shipped < self.ordered


class Floor:
    def __init__(self, random):
        self.random, self.now, self.sales, self.stock = random, MONDAY, {}, STOCK
        self.mounted, self.stops, self.seen = dict.fromkeys(RATES, ""), [], Counter()
        self.changed_at = dict.fromkeys(RATES, MONDAY)
        for _sale in range(6):
            self.sell()

    def sell(self):
        """An order of one or two rows."""
        number = f"SO{len(self.sales)}"
        for product in self.random.sample(PRODUCTS, self.random.choice((1, 1, 2))):
            customer, due = f"C{len(self.sales)}", self.now + self.random.randint(10, 110) * HOUR
            self.sales[customer] = Sale(number, customer, product, 10.0 * self.random.randint(5, 50), due)

    @property
    def open_sales(self):
        return [sale for sale in self.sales.values() if sale.is_open]

    def break_down(self):
        """Some stops run on past tomorrow's replan."""
        start = self.now + self.random.randint(0, 23) * HOUR
        self.stops.append(Stop(start, start + self.random.randint(2, 30) * HOUR, self.random.choice(("", *RATES))))
        return self.stops[-1]

    def work(self, plan, until):
        for line in RATES:
            now = max(self.now, self.changed_at[line])
            for step in (step for step in plan.steps if step.line == line):
                product, now = step.order.product, max(now, step.setup_start)
                if self.mounted[line] not in ("", product):
                    if not self._spend(line, now, CHANGEOVER, until)[1]:
                        break
                    now = self._spend(line, now, CHANGEOVER, datetime.max)[0]  # once begun, it is finished
                    self.mounted[line], self.changed_at[line] = product, now
                now, hours = self._spend(line, now, step.order.quantity / RATES[line][product], until)
                if hours:
                    sale = self.sales[step.order.customer]
                    assert not sale.is_cancelled
                    sale.made, self.mounted[line] = sale.made + hours * RATES[line][product], product
        self.now = until

    def _spend(self, line, now, hours, until):
        """When that much work is done, or `until`, and how much of it was. Shifts and stops are whole hours."""
        opens, closes, days = OPEN[line]
        left = hours
        while left > 1e-9 and now < until:
            is_stopped = any(stop.line in ("", line) and stop.start <= now < stop.end for stop in self.stops)
            stretch = (now.replace(minute=0, second=0, microsecond=0) + HOUR - now) / HOUR
            if opens <= now.hour < closes and now.weekday() < days and not is_stopped:
                stretch = min(stretch, left)
                left -= stretch
            now += stretch * HOUR
        return now, hours - left

    def ship(self, plan, chance):
        """Whole orders, with the stock that the plan set aside for them, and now and then a part of one."""
        set_aside = {order.customer: quantity for order, quantity in plan.costing.from_stock}
        for sale in self.open_sales:
            lacking = sale.ordered - sale.made
            if lacking > set_aside.get(sale.customer, 0.0) + SLIVER:
                if sale.made - sale.shipped > 20 and self.random.random() < 0.3:
                    sale.shipped += 10.0
                    self.seen["part shipped"] += 1
            elif self.random.random() < chance:
                self.stock -= lacking
                sale.shipped = sale.ordered
            else:
                self.seen["made and not shipped"] += 1

    def trade(self, *, dates_move):
        """A cut in an order that is begun, or covered by stock, would look like a delivery, so there is none."""
        for sale in self.open_sales:
            luck, is_untouched = self.random.random(), not sale.made and sale.product != "black"
            if luck < 0.06 and is_untouched:
                sale.is_cancelled = True
                self.seen["cancelled"] += 1
            elif luck < 0.12 and is_untouched:
                sale.ordered = max(10.0, sale.ordered - 40)
            elif luck < 0.2 and sale.shipped == 0:
                sale.ordered += 90
                self.seen["grown"] += 1
            elif luck < 0.3 and (dates_move or is_untouched):
                sale.due += self.random.choice((-2, 3)) * DAY
        for _sale in range(self.random.randint(1, 3)):
            self.sell()

    def export(self):
        """Order, product, open quantity, due and customer, in any sequence."""
        sales = self.random.sample(self.open_sales, len(self.open_sales))
        return [[sale.number, sale.product, sale.ordered - sale.shipped, sale.due, sale.customer] for sale in sales]
