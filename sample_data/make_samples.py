"""Writes the synthetic sample workbooks, or those named: `python sample_data/make_samples.py [NAME...]`.

No real plant or customer is in them.
"""

import sys
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np

from bspet_core import generate_book
from bspet_core.language import speaking
from bspet_core.model.book import Forecast, Order, OrderBook, Product, Stock
from bspet_core.model.calendar import Calendar, Downtime, Overtime, Shift
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.plant import Line, RouteStep, Tool
from bspet_core.workbooks.writing.book_rows import setting_rows
from bspet_core.workbooks.writing.book_sheets import book_sheets, fields_of, list_sheet
from bspet_core.workbooks.writing.export import sheets_workbook

FOLDER = Path(__file__).parent


def day_end(start: datetime, day: int) -> datetime:
    return datetime.combine(start.date(), time(0)) + timedelta(day + 1)


def weekday_shifts(*openings: int) -> tuple[Shift, ...]:
    return tuple(Shift(day, time(opens), time((opens + 8) % 24)) for opens in openings for day in range(5))


def draw_orders(
    products: list[Product], count: int, start: datetime, days: list[int], labels: tuple[str, str], seed: int
) -> list[Order]:
    """Orders of one to five hours, due at the end of one of `days`. Earlier products sell more."""
    draw = np.random.default_rng(seed)
    shares = 1 / np.arange(2, len(products) + 2)
    orders = []
    for number, day in enumerate(sorted(draw.choice(days, count).tolist())):
        product = products[draw.choice(len(products), p=shares / shares.sum())]
        quantity = 50.0 * round((product.rate or 0) * draw.uniform(1, 5) / 50)
        due = day_end(start, day)
        orders.append(
            Order(
                f"{labels[0]}{1001 + number}",
                product.name,
                due,
                quantity,
                customer=f"{labels[1]} {draw.integers(1, 15):02}",
            )
        )
    return orders


def rules(hours: dict[tuple[str, str], float], cost_per_hour: float) -> tuple[SetupTable, SetupTable]:
    return (
        SetupTable.of((*pair, taken) for pair, taken in hours.items()),
        SetupTable.of((*pair, taken * cost_per_hour) for pair, taken in hours.items()),
    )


def paint_plant() -> OrderBook:
    """Two shifts, a short Friday, a bank holiday, and a first week with more orders than hours."""
    start = datetime(2027, 4, 26, 6)
    colours = [
        ("White matt", "Light", 500),
        ("White gloss", "Light", 450),
        ("Magnolia", "Light", 450),
        ("Slate grey", "Dark", 400),
        ("Sky blue", "Colour", 400),
        ("Sage green", "Colour", 350),
        ("Black", "Dark", 400),
        ("Brick red", "Colour", 300),
    ]
    products = [Product(name, family, float(rate), 0.001, 0.02) for name, family, rate in colours]
    orders = draw_orders(
        products,
        60,
        start,
        [0, 1, 1, 1, 1, 2, 3, 4, 8, 9, 10, 11, 14, 15, 16, 17, 18, 21, 23, 25],
        ("SO-", "Customer"),
        seed=2,
    )
    orders[0] = replace(orders[0], frozen=1)
    orders[12] = replace(orders[12], weight=3.0)
    orders[20] = replace(orders[20], release=orders[20].due - timedelta(hours=3))  # type: ignore[operator]
    washes = {
        ("*", "*"): 1.0,
        ("Light", "Light"): 0.25,
        ("Light", "*"): 0.5,
        ("Colour", "Light"): 1.5,
        ("Dark", "Light"): 2.0,
        ("Black", "Light"): 2.5,
    }
    shifts = [Shift(day, time(6), time(14)) for day in range(5)] + [
        Shift(day, time(14, 30), time(22)) for day in range(4)
    ]
    maintenance = Downtime(datetime(2027, 5, 12, 6), datetime(2027, 5, 12, 10), "Mixer maintenance")
    forecasts = (
        Forecast("White matt", 30000.0, datetime(2027, 5, 22)),
        Forecast("Magnolia", 24000.0, datetime(2027, 5, 22)),
    )
    calendar = Calendar(tuple(shifts), (maintenance,), "GB-ENG", "Europe/London")
    return OrderBook(
        tuple(orders), tuple(products), *rules(washes, 90.0), forecasts, calendar, start, orders[0].product, "GBP"
    )


def sauce_plant() -> OrderBook:
    """A day shift with a lunch break, Saturday mornings, and a Colombian holiday."""
    start = datetime(2027, 5, 3, 7)
    sauces = [
        ("Salsa de tomate", "Rojas", 600), ("Mayonesa", "Con huevo", 500), ("Salsa rosada", "Con huevo", 500),
        ("Salsa BBQ", "Rojas", 450), ("Ají picante", "Picantes", 350), ("Mostaza", "Amarillas", 450),
    ]  # fmt: skip
    products = [Product(name, family, float(rate), 3.0, 45.0) for name, family, rate in sauces]
    orders = draw_orders(
        products, 40, start, [1, 2, 3, 4, 8, 9, 11, 14, 15, 16, 18, 21, 23, 25], ("OP-", "Cliente"), seed=7
    )
    washes = {
        ("*", "*"): 0.75,
        ("Rojas", "Rojas"): 0.25,
        ("Con huevo", "Con huevo"): 0.5,
        ("Con huevo", "*"): 1.5,
        ("Picantes", "*"): 2.0,
    }
    shifts = [Shift(day, time(7), time(12)) for day in range(6)] + [Shift(day, time(13), time(17)) for day in range(5)]
    inventory = Downtime(datetime(2027, 5, 22), datetime(2027, 5, 23), "Inventario")
    forecasts = (Forecast("Salsa de tomate", 28000.0, datetime(2027, 6, 1)),)
    calendar = Calendar(tuple(shifts), (inventory,), "CO", "America/Bogota")
    return OrderBook(
        tuple(orders), tuple(products), *rules(washes, 180_000.0), forecasts, calendar, start, "Mayonesa", "COP"
    )


JUICES = {  # family, colour, and cases an hour on each line that can make it
    "Orange": ("Citrus", "#f5a03c", (320, 220, None)),
    "Apple": ("Clear", "#b5d46a", (340, 240, 140)),
    "Lemonade": ("Citrus", "#f3e46b", (320, 220, 140)),
    "Grape": ("Dark", "#8e6bbf", (300, 200, None)),
    "Mango": ("Pulpy", "#d9b382", (None, 180, 130)),
    "Guava": ("Pulpy", "#f2a7b8", (None, 170, 130)),
    "Blueberry": ("Dark", "#5c86c9", (None, 200, 140)),
    "Coconut": ("Allergen", "#7fd1c7", (None, None, 120)),
}
SHOPS = ("Northgate Stores", "Harbour Foods", "Valley Wholesale", "City Hotels", "Metro Market", "School Meals")


def juice_orders(start: datetime, seed: int) -> list[Order]:
    """Orders of five to eight hours on their fastest line, long enough to carry their numbers in a week's chart."""
    draw, names = np.random.default_rng(seed), list(JUICES)
    shares = 1 / np.arange(3, len(names) + 3)
    orders_by_day = {0: 2, 1: 6, 2: 7, 3: 6, 4: 5, 7: 4, 8: 5, 9: 5, 10: 4, 11: 5, 14: 4, 15: 4, 16: 5, 17: 4, 18: 4}
    days = [day for day, count in orders_by_day.items() for _order in range(count)]
    orders = []
    for number, day in enumerate(days, 4101):
        product = names[draw.choice(len(names), p=shares / shares.sum())]
        quantity = 50.0 * round(max(filter(None, JUICES[product][2])) * draw.uniform(5, 8) / 50)
        due = day_end(start, day)
        orders.append(Order(str(number), product, due, quantity, customer=SHOPS[draw.integers(len(SHOPS))]))
    return orders


def juice_plant() -> OrderBook:
    """A fast line that is slow to change over, an all-rounder, and a small one on days that alone makes coconut."""
    start = datetime(2027, 6, 7, 6)
    two_shifts = weekday_shifts(6, 14)
    washes = {("*", "*"): 0.75, ("Citrus", "Citrus"): 0.25, ("Dark", "*"): 1.25, ("Allergen", "*"): 2.0}
    long_times, long_costs = rules({pair: 2 * hours for pair, hours in washes.items()}, 120.0)
    rates = [{name: float(facts[2][at] or 0) for name, facts in JUICES.items() if facts[2][at]} for at in range(3)]
    lines = (
        Line(
            "Line 1",
            current_product="Orange",
            running_cost=30.0,
            rates=rates[0],
            unable=frozenset(JUICES) - set(rates[0]),
            setup_times=long_times,
            setup_costs=long_costs,
            shifts=two_shifts,
            downtime=(Downtime(datetime(2027, 6, 9, 6), datetime(2027, 6, 9, 12), "Filler service"),),
        ),
        Line(
            "Line 2",
            current_product="Mango",
            running_cost=24.0,
            rates=rates[1],
            unable=frozenset(JUICES) - set(rates[1]),
            shifts=two_shifts,
            overtime=(Overtime(datetime(2027, 6, 12, 6), datetime(2027, 6, 12, 14)),),
        ),
        Line(
            "Line 3",
            current_product="Blueberry",
            running_cost=18.0,
            rates=rates[2],
            unable=frozenset(JUICES) - set(rates[2]),
            shifts=tuple(Shift(day, time(8), time(16)) for day in range(5)),
        ),
    )
    orders = juice_orders(start, seed=3)
    for promised in (3, 30):
        orders[promised] = replace(orders[promised], latest_end=orders[promised].due)
    return OrderBook(
        tuple(orders),
        tuple(Product(name, family, None, 0.002, 0.015, colour=colour) for name, (family, colour, _) in JUICES.items()),
        *rules(washes, 120.0),
        calendar=Calendar(time_zone="Europe/Dublin"),
        start=start,
        currency="EUR",
        lines=lines,
        stock=(Stock("Orange", 2500.0), Stock("Apple", 600.0)),
    )


BASES = {"Shampoo": 4.0, "Body wash": 4.0, "Conditioner": 8.0, "Lotion": 12.0}  # hours to settle and pass the lab
PACKS = {  # litres, and packs an hour on each filler that takes it
    "250 ml": (0.25, {"Filler 1": 2400.0, "Filler 2": 1800.0}),
    "500 ml": (0.5, {"Filler 1": 1600.0, "Filler 2": 1200.0}),
    "1 l": (1.0, {"Filler 2": 800.0}),
}
TOILETRIES = {  # by base and pack, the best seller first
    ("Shampoo", "250 ml"): "#5c86c9",
    ("Body wash", "500 ml"): "#6dbf8b",
    ("Conditioner", "250 ml"): "#f5a03c",
    ("Shampoo", "500 ml"): "#a3c1f0",
    ("Lotion", "250 ml"): "#f2a7b8",
    ("Body wash", "1 l"): "#b5d46a",
    ("Conditioner", "500 ml"): "#f3d36b",
    ("Shampoo", "1 l"): "#8e6bbf",
}


def toiletries_route(base: str, pack: str) -> list[RouteStep]:
    """A mix takes 2 h, and then as long as the mixer needs to pump it out. Only Mixer 2 can heat a cream."""
    product, (litres, fillers) = f"{base} {pack}", PACKS[pack]
    mixers = ("Mixer 2",) if base == "Lotion" else ("Mixer 1", "Mixer 2")
    mix = RouteStep(product, "Mix", mixers, 1500 / litres, 2.0, family=base, wait=BASES[base])
    return [mix, *(RouteStep(product, "Fill", (line,), rate, family=pack) for line, rate in fillers.items())]


def make_and_pack_plant() -> OrderBook:
    """Two mixers that are washed between bases, and two fillers that are reset between packs, on two shifts."""
    start, draw, items = datetime(2027, 9, 6, 6), np.random.default_rng(5), list(TOILETRIES)
    shares = 1 / np.arange(4, len(items) + 4)
    orders_by_day = {0: 3, 1: 6, 2: 8, 3: 7, 4: 5, 7: 3, 8: 4, 9: 4, 10: 4, 11: 4}
    orders = []
    for number, day in enumerate((day for day, count in orders_by_day.items() for _order in range(count)), 7201):
        base, pack = items[draw.choice(len(items), p=shares / shares.sum())]
        quantity = 200.0 * round(max(PACKS[pack][1].values()) * draw.uniform(3.5, 6) / 200)
        order = Order(str(number), f"{base} {pack}", day_end(start, day), quantity, customer=SHOPS[draw.integers(4)])
        orders.append(replace(order, next_step="Fill") if number < 7204 else order)  # mixed on Friday
    orders[9] = replace(orders[9], note="Shop promotion: use the new label")
    same_again = {(name, name): 0.25 for name in (*BASES, *PACKS)}
    washes, resets = rules({("*", "*"): 1.5, ("Lotion", "*"): 2.5}, 80.0), rules({("*", "*"): 1.25}, 110.0)
    mounted = {
        "Mixer 1": "Shampoo 250 ml",
        "Mixer 2": "Conditioner 250 ml",
        "Filler 1": "Shampoo 250 ml",
        "Filler 2": "Body wash 500 ml",
    }
    lines = []
    for name, product in mounted.items():
        times, costs = washes if name.startswith("Mixer") else resets
        lines.append(Line(name, current_product=product, setup_times=times, setup_costs=costs))
    return OrderBook(
        tuple(orders),
        tuple(
            Product(f"{base} {pack}", "", None, PACKS[pack][0] / 1250, PACKS[pack][0] / 80, colour=colour)
            for (base, pack), colour in TOILETRIES.items()
        ),
        *rules(same_again, 80.0),
        calendar=Calendar(weekday_shifts(6, 14), time_zone="Europe/Dublin"),
        start=start,
        currency="EUR",
        lines=tuple(lines),
        routes=tuple(step for base, pack in TOILETRIES for step in toiletries_route(base, pack)),
    )


SMALL_PRESSES, LARGE_PRESSES = ("Press 1", "Press 2"), ("Press 3", "Press 4")
MOULDS = {  # the part, parts an hour, the presses that it fits, and the orders for each of its colours
    "M1": ("Crate", 90.0, LARGE_PRESSES, {"blue": 7, "red": 4, "grey": 3}),
    "M2": ("Bucket", 150.0, ("Press 2", *LARGE_PRESSES), {"white": 5, "black": 3}),
    "M3": ("Bin", 60.0, LARGE_PRESSES, {"green": 4}),
    "M4": ("Lid", 400.0, SMALL_PRESSES, {"white": 6, "red": 4}),
    "M5": ("Tray", 200.0, (*SMALL_PRESSES, "Press 3"), {"black": 6}),
    "M6": ("Handle", 600.0, SMALL_PRESSES, {"grey": 6}),
}
BUYERS = ("Valley Growers", "Harbour Fisheries", "City Paints", "Northgate Hardware", "Metro Dairies")


def press_shop() -> OrderBook:
    """Four presses, one crew, and one of each mould. It is harvest time, and crates are wanted faster than M1 runs."""
    start, draw = datetime(2027, 9, 6, 6), np.random.default_rng(11)
    mounted = {"Press 1": "Lid white", "Press 2": "Tray black", "Press 3": "Bucket white", "Press 4": "Crate blue"}
    rates: dict[str, dict[str, float]] = {press: {} for press in mounted}
    products, wanted = [], []
    for mould, (part, rate, presses, colours) in MOULDS.items():
        days = [1, 2, 2, 3, 3, 4, 4, 8, 10] if part == "Crate" else [1, 2, 3, 4, 7, 8, 9, 10, 11]
        for colour, count in colours.items():
            name = f"{part} {colour}"
            products.append(Product(name, part, None, round(0.12 / rate, 4), round(2 / rate, 4), tool=mould))
            wanted += [(int(day), name, rate) for day in draw.choice(days, count)]
            for press in presses:
                rates[press][name] = rate
    orders = []
    for number, (day, name, rate) in enumerate(sorted(wanted), 5301):
        quantity = 50.0 * round(rate * draw.uniform(6, 11) / 50)
        customer = BUYERS[draw.integers(len(BUYERS))]
        orders.append(Order(str(number), name, day_end(start, day), quantity, customer=customer))
    changes = {("*", "*"): 2.0} | {(part, part): 0.5 for part, *_facts in MOULDS.values()}  # a mould, or only a colour
    return OrderBook(
        tuple(orders),
        tuple(products),
        *rules(changes, 70.0),
        calendar=Calendar(weekday_shifts(6, 14), time_zone="Europe/Dublin"),
        start=start,
        currency="EUR",
        lines=tuple(
            Line(
                press,
                current_product=product,
                rates=rates[press],
                unable=frozenset(each.name for each in products) - set(rates[press]),
            )
            for press, product in mounted.items()
        ),
        tools=tuple(Tool(mould) for mould in MOULDS),
        crews=1,
    )


def samples() -> dict[str, tuple[OrderBook, str]]:
    """Each book, with the language of its workbook."""
    papers = {f"paper_{orders}": (generate_book(orders, seed=orders), "en") for orders in (15, 30, 60)}
    plants = {"paint_plant": (paint_plant(), "en"), "planta_salsas": (sauce_plant(), "es")}
    plants |= {"make_and_pack": (make_and_pack_plant(), "en"), "press_shop": (press_shop(), "en")}
    return {"three_lines": (juice_plant(), "en"), **plants, **papers}


def sample_workbook(book: OrderBook) -> bytes:
    """It leaves open the settings that the dashboard advises, as a planner's first file does."""
    settings = list_sheet("settings", fields_of("settings"), setting_rows(book, explicit=False))
    return sheets_workbook(list((book_sheets(book) | {"settings": settings}).values()))


if __name__ == "__main__":
    for name, (book, language) in samples().items():
        if name not in (sys.argv[1:] or [name]):
            continue
        with speaking(language):
            (FOLDER / f"{name}.xlsx").write_bytes(sample_workbook(book))
