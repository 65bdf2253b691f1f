"""Small plants that between them use every field of the model, so that storing them shows that none is lost."""

from datetime import datetime, time

from bspet_core.model.book import BegunBatch, Forecast, LeftOut, Order, OrderBook, OrderStep, Placement, Stock
from bspet_core.model.calendar import Calendar, Downtime, Overtime, Shift
from bspet_core.model.changeovers import FORBIDDEN, SetupTable
from bspet_core.model.plant import Line, Product, RouteStep, Tool


def may(day, hour=0):
    return datetime(2027, 5, day, hour)


def whole_book():
    slow = Line(
        "Línea 2",
        rate=5,
        efficiency=0.85,
        current_product="blue",
        available_from=may(3, 10),
        running_cost=1.5,
        rates={"red": 8},
        unable=frozenset({"white"}),
        setup_times=SetupTable.of([("red", "blue", 2.0)]),
        setup_costs=SetupTable.of([("red", "blue", 30.0)]),
        allowed_changeovers=SetupTable.of([("blue", "red", 1.0)]),
        shifts=(Shift(5, time(22), time(6)),),
        downtime=(Downtime(may(4, 8), may(4, 9), "Belt"),),
        overtime=(Overtime(may(4, 16), may(4, 18)),),
    )
    orders = (
        Order("1", "red", may(4), 40, customer="=Acme", release=may(3, 9), holding=1, tardiness=9, weight=2, made=5),
        Order("2", "blue", may(5), 30, hours=3, frozen=1, lines=("L1",), setup_hours=0.25, by_hand=True),
        Order("3", "white", may(7), 100, latest_end=may(12)),
        Order("4", "blue", may(11), 20, lines=("L1",), pinned_start=may(11, 9)),
        Order("5", "red", may(6), 25),
    )
    return OrderBook(
        orders,
        products=(
            Product("red", "dark", rate=10, holding=0.1, tardiness=1, colour="#aa0000"),
            Product("blue", "dark", rate=12, holding=0.1, tardiness=1),
            Product("white", rate=20, holding=0.1, tardiness=1, lines=("L1",), max_batch=60),
        ),
        setup_times=SetupTable.of([("*", "*", 0.5), ("red", "white", FORBIDDEN)]),
        setup_costs=SetupTable.of([("*", "*", 10.0)]),
        forecasts=(Forecast("blue", 45, may(15), frozen=1, line="Línea 2"),),
        calendar=Calendar(
            shifts=tuple(Shift(day, time(8), time(16)) for day in range(5)),
            downtime=(Downtime(may(5, 12), may(5, 13), "Audit"),),
            holidays="ES",
            time_zone="Europe/Madrid",
            overtime=(Overtime(may(8, 8), may(8, 12)),),
        ),
        start=may(3, 8),
        current_product="red",
        currency="EUR",
        tardiness_ratio=8,
        setup_ratio=15,
        warnings=("A note from reading.",),
        lines=(Line("L1"), slow, Line("Spare", unable=frozenset({"red", "blue", "white"}))),
        allowed_changeovers=SetupTable.of([("white", "red", 0.0)]),
        stock=(Stock("red", 10),),
        placements=(Placement("5", "Línea 2", pinned_start=may(6, 9)), Placement("3#1", "L1", frozen=2)),
        safety_time=1.5,
        variation=0.2,
        goal="on-time",
        order_columns=frozenset({"order", "due"}),
    )


def routed_book():
    own_steps = (
        OrderStep("Mix", ("Mixer",), hours=2, setup_hours=0.25, wait=1, operators=2, made=10, frozen=1),
        OrderStep("Fill", ("Filler 2",), hours=1.5, tool="Nozzle", pinned_start=may(4, 9)),
    )
    orders = (
        Order("1", "red", may(5), 100, holding=1, tardiness=9, waiting=0.25, note="Truck at 10:00"),
        Order("2", "blue", may(5), 30, next_step="20", tool="Nozzle", operators=1),
        Order("3", "blue", may(6), 40, steps=own_steps),
    )
    return OrderBook(
        orders,
        products=(
            Product("red", "paint", rate=30, holding=0.1, tardiness=1, max_batch=50, waiting=0.02),
            Product("blue", "paint", rate=30, holding=0.1, tardiness=1, tool="Nozzle", operators=1),
        ),
        routes=(
            RouteStep("paint", "10", ("Mixer",), rate=100, hours=1, family="base", wait=4, operators=1),
            RouteStep("paint", "20", ("Filler 1",), rate=25, setup_hours=0.75, tool="Nozzle"),
            RouteStep("paint", "20", ("Filler 2",), rate=20),
        ),
        lines=(Line("Mixer"), Line("Filler 1", operators=2), Line("Filler 2")),
        setup_times=SetupTable.of([("*", "*", 0.5)]),
        setup_costs=SetupTable.of([("*", "*", 10.0)]),
        calendar=Calendar(shifts=tuple(Shift(day, time(8), time(16)) for day in range(5))),
        start=may(3, 8),
        placements=(Placement("1#2", "Filler 1", pinned_start=may(4, 13), step="20"),),
        begun=(BegunBatch("1", "1#1", 50, "20", ready_from=may(3, 11)), BegunBatch("1", "1#2", 50, "10", made=20)),
        tools=(Tool("Nozzle", 2),),
        crews=1,
        operators=4,
        lateness="days",
        timing="early",
        days_ahead=5,
    )


def replanned_book():
    by_hand = {"latest_end": may(6), "promised_by_hand": True, "pinned_start": may(4, 9), "pinned_by_hand": True}
    return OrderBook(
        (Order("1", "red", may(5), 100, delivered=20, reserved=10), Order("2", "blue", may(5), 30, **by_hand)),
        products=(Product("red", rate=30), Product("blue", rate=30)),
        forecasts=(Forecast("red", 200, may(31)),),
        stock=(Stock("red", 10),),
        start=may(3, 8),
        current_product="blue",
        begun=(BegunBatch("1", "1", 90, setup_hours=0.25),),
        left_out=(LeftOut("delivered", "0", "red", may(2), 30, ("L1",)),),
        may_be_empty=True,
    )
