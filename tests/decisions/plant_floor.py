"""A simulated plant that works from the printed plan and keeps its own records. It shares no code with the planner."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta

MONDAY, DAY, HOUR = datetime(2027, 3, 1, 11), timedelta(days=1), timedelta(hours=1)
RATES = {
    "L1": {"red": 50.0, "blue": 40.0, "green": 70.0},
    "L2": {"blue": 30.0, "green": 45.0, "black": 60.0},
    "Mixer": {"red": 65.0, "blue": 55.0},
}
OPEN = {"L1": (6, 22, 5), "L2": (8, 16, 6), "Mixer": (0, 24, 7)}  # from, to, and days a week
PRODUCTS, MAX_BATCH, STOCK = ("red", "blue", "green", "black"), {"blue": 180.0, "black": 250.0}, 400.0
FORECAST, FORECAST_END = 4000.0, MONDAY + 29 * DAY  # of green
WAIT = 7 * HOUR  # after Mix. Blue is then filled with a nozzle, of which the plant has one
SLIVER = 0.2  # units: the printed plan has whole seconds


@dataclass
class Row:
    ordered: float
    due: datetime
    promise: datetime | None = None
    shipped: float = 0.0
    days_closed: int = 0

    @property
    def open(self):
        return self.ordered - self.shipped


@dataclass
class Job:
    """The rows of one order number and product. Its customer is its alone, which is how the floor knows it."""

    number: str
    customer: str
    product: str
    rows: list[Row] = field(default_factory=list)
    mixed: float = 0.0  # and not yet filled
    finished: float = 0.0  # and not yet shipped
    is_cancelled: bool = False

    @property
    def open_rows(self):
        return [] if self.is_cancelled else sorted((row for row in self.rows if row.open), key=lambda row: row.due)

    @property
    def open(self):
        return sum(row.open for row in self.open_rows)


class Floor:
    """`export` is `full`, with Delivered and Status, or `open` quantities alone, or those and `no numbers`."""

    def __init__(self, random, *, steps=False, export="full"):
        self.random, self.steps, self.style, self.now = random, steps, export, MONDAY
        self.jobs, self.stops, self.seen, self.garbled = {}, [], Counter(), None
        self.goods = Counter(black=STOCK)  # finished, and in the warehouse
        self.runs = {}  # the units made so far of each step of a batch that is part-way
        self.rested = {}  # by batch, when its Wait is over
        for _order in range(6):
            self.sell()

    def plant(self):
        """Its sheets, as lists of rows."""
        lines = [line for line in RATES if self.steps or line != "Mixer"]
        routed = ("red", "blue") if self.steps else ()
        days = {5: "Mon-Fri", 6: "Mon-Sat", 7: "Mon-Sun"}
        sheets = {
            "Products": [
                {"Product": product, "Max batch": MAX_BATCH.get(product), "Holding cost": 0, "Tardiness cost": 0.1}
                for product in PRODUCTS
            ],
            "Rates": [
                {"Product": product} | {line: RATES[line].get(product) for line in lines} for product in PRODUCTS
            ],
            "Lines": [{"Line": line, "Efficiency": 1} for line in lines],
            "Changeovers": [{"From": "*", "To": "*", "Time": 0.75, "Cost": 1}],
            "Shifts": [
                {"Line": line, "Day": days[week], "From": f"{opens}:00", "To": f"{closes % 24}:00"}
                for line, (opens, closes, week) in OPEN.items()
                if line in lines
            ],
            "Stock": [{"Product": "black", "Quantity": STOCK}],
            "Routes": [
                {"Product": product, "Step": "Mix" if line == "Mixer" else "Fill", "Line": line}
                | ({"Wait": WAIT / HOUR} if line == "Mixer" else {"Tool": "Nozzle" if product == "blue" else None})
                for product in routed
                for line in reversed(lines)
                if product in RATES[line]
            ],
        }
        return {name: rows for name, rows in sheets.items() if rows}

    def export(self):
        """Today's sheets. A closed row stays for a day or two, and one job's dates may be unreadable."""
        rows = []
        for job in self.jobs.values():
            for row in job.rows:
                cells = {"Order": job.number, "Product": job.product, "Customer": job.customer, "Quantity": row.open}
                cells["Due"] = "TBC" if job is self.garbled else row.due
                is_open = row in job.open_rows
                if self.style == "full" and row.days_closed < 3:
                    cells |= {"Quantity": row.ordered, "Delivered": row.shipped, "Latest end": row.promise}
                    rows.append(cells | {"Status": "Cancelled" if job.is_cancelled else "Open"})
                elif is_open:
                    rows.append({key: cells[key] for key in cells if key != "Order" or self.style != "no numbers"})
        forecast = [{"Product": "green", "Quantity": FORECAST, "Due": FORECAST_END}]
        return {"Orders": self.random.sample(rows, len(rows)), "Forecast": forecast}

    def wanted(self, product):
        """What is open, and what the forecast adds to all that was ordered."""
        jobs = [job for job in self.jobs.values() if job.product == product and not job.is_cancelled]
        unsold = FORECAST - sum(row.ordered for job in jobs for row in job.rows) if product == "green" else 0.0
        return sum(job.open for job in jobs) + max(0.0, unsold)

    def sell(self):
        """An order of one or two products."""
        number = f"SO{len(self.jobs)}"
        for product in self.random.sample(PRODUCTS, self.random.choice((1, 1, 2))):
            customer, due = f"C{len(self.jobs)}", self.now + self.random.randint(10, 110) * HOUR + HOUR / 2
            promise = due + 2 * DAY if self.style == "full" and self.random.random() < 0.25 else None
            self.jobs[customer] = Job(number, customer, product, [Row(10.0 * self.random.randint(5, 50), due, promise)])

    def break_down(self):
        """Some stops run on past tomorrow's replan."""
        start, line = self.now + self.random.randint(0, 23) * HOUR, self.random.choice(("", "L1", "L2", "Mixer"))
        self.stops.append((start, start + self.random.randint(2, 30) * HOUR, line * (self.steps or line != "Mixer")))
        return self.stops[-1]

    def work(self, printed, until, known_stops):
        """Each row of the plan in turn, no earlier than printed, and once its line, its mix and its nozzle are free."""
        free, nozzle, runs, unmixed = dict.fromkeys(RATES, self.now), self.now, {}, set()
        for row in sorted(printed, key=lambda row: row["start"]):
            line, product, key = row["line"], row["product"], (row["order"], row["step"])
            setup, hours = (
                self._spend(line, row[first], 1e9, row[last], known_stops)[1]
                for first, last in (("setup_start", "start"), ("start", "end"))
            )
            assert -SLIVER < row["quantity"] - hours * RATES[line][product] < 1, row  # one unit may be under way
            needs_nozzle = key[1] == "Fill" and product == "blue"
            begins = max(free[line], row["setup_start"], nozzle if needs_nozzle else self.now)
            begins = self._spend(line, begins, setup, until, self.stops)[0]
            begins = max(begins, self.rested.get(key[0], begins)) if key[1] == "Fill" else begins
            free[line], worked = self._spend(line, begins, hours, until, self.stops)
            nozzle = free[line] if needs_nozzle else nozzle
            is_done, units = worked > hours - 1e-3, worked * RATES[line][product]
            if key[1] == "Mix":
                self.rested[key[0]] = free[line] + WAIT if is_done else until + DAY
                unmixed |= set() if is_done else {key[0]}
            total = self.runs.get(key, 0.0) + units
            assert total < MAX_BATCH.get(product, 1e9) + SLIVER, row
            runs |= {key: total} if total and not is_done else {}
            self._book_in(row, units)
        self.now, self.runs = until, runs
        self.rested = {batch: over for batch, over in self.rested.items() if over > until and batch not in unmixed}

    def _book_in(self, row, units):
        job = self.jobs.get(row["customer"], Job("", "", row["product"]))
        assert not job.is_cancelled
        if row["step"] == "Mix":
            job.mixed += units
            return
        if row["step"]:
            job.mixed -= units
            assert job.mixed > -SLIVER, row
        job.finished += units
        self.goods[job.product] += units

    def _spend(self, line, now, hours, until, stops):
        """When that much work is done, or `until`, and how much of it was. Shifts and stops are whole hours."""
        opens, closes, days = OPEN[line]
        spent = 0.0
        while hours - spent > 1e-9 and now < until:
            is_stopped = any(where in ("", line) and start <= now < end for start, end, where in stops)
            stretch = (min(now.replace(minute=0, second=0, microsecond=0) + HOUR, until) - now) / HOUR
            if opens <= now.hour < closes and now.weekday() < days and not is_stopped:
                stretch = min(stretch, hours - spent)
                spent += stretch
            now += stretch * HOUR
        return now, spent

    def trade(self, set_aside):
        """A day in the sales office. `set_aside` is the stock that the plan gives to each customer."""
        jobs = [job for job in self.jobs.values() if job.open]
        for job in self.jobs.values():
            for row in job.rows:
                row.days_closed += (row not in job.open_rows) * self.random.randint(1, 2)
        self.garbled = self.random.choice(jobs) if self.style == "full" and self.random.random() < 0.3 else None
        self.seen["garbled"] += self.garbled is not None
        for job in (job for job in jobs if job is not self.garbled):
            has_shipped = self._ship(job, set_aside.get(job.customer, 0.0))
            if job.open and (self.style == "full" or not has_shipped):
                self._amend(job, set_aside.get(job.customer, 0.0))
        for _order in range(self.random.randint(1, 3)):
            self.sell()

    def _ship(self, job, stock):
        """All of it, its first row, or a few units."""
        first, luck = job.open_rows[0], self.random.random()
        if job.finished + stock > job.open - SLIVER:
            loads = [(row, row.open) for row in job.open_rows] if luck < 0.5 else []
            self.seen["made and not shipped"] += not loads
        elif not stock and job.finished > first.open + 1 and luck < 0.7:
            loads = [(first, first.open)]
        else:
            loads = [(first, 10.0)] if not stock and min(job.finished, first.open) > 20 and luck < 0.4 else []
            self.seen["part shipped"] += len(loads)
        for row, units in loads:
            row.shipped += units
            job.finished = max(0.0, job.finished - units)
            self.goods[job.product] -= units
        return bool(loads)

    def _amend(self, job, stock):
        """With open quantities alone, a cut in an order that is begun or in stock would look like a delivery."""
        row, luck = job.open_rows[0], self.random.random()
        is_plain = self.style == "full" or not (job.finished or job.mixed or stock)
        is_whole = len(job.rows) == 1
        if luck < 0.05 and is_plain and not any(row.shipped for row in job.rows):
            job.is_cancelled, kind = True, "cancelled"
        elif luck < 0.15 and is_plain and is_whole and row.open > 40:
            row.ordered, kind = row.ordered - 40, "cut"
            job.finished = min(job.finished, row.open)
        elif luck < 0.25:
            row.ordered, kind = row.ordered + 90, "raised"
        elif luck < 0.35 and is_whole and row.open > 60 and self.style != "no numbers":
            row.ordered, kind = row.ordered - 50, "split"
            job.rows.append(Row(50.0, row.due + 2 * DAY))
        elif luck < 0.4 and is_whole and self.style != "no numbers":
            row.due, row.promise, kind = row.due + self.random.choice((-1, 2)) * DAY, None, "moved"
        else:
            return
        self.seen[kind] += 1
