"""Each rule of a replan, on books that can be checked by hand."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import product

import numpy as np
import pytest

from bspet_core import InputError, solve
from bspet_core.decisions.exported import exported_plan
from bspet_core.decisions.replanning.carrying import carry
from bspet_core.decisions.replanning.news import News, Stop
from bspet_core.decisions.replanning.review import review
from bspet_core.decisions.replanning.sequence import keep_sequence
from bspet_core.model.book import Forecast, LeftOut, Order, OrderBook, Placement, Stock
from bspet_core.model.calendar import Calendar, Downtime, Shift
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line, Product, Tool
from bspet_core.sequencer import retime

PRODUCTS = tuple(Product(name, rate=10.0, holding=0.0, tardiness=0.1) for name in "xyz")
SETUPS = {"setup_times": SetupTable.of([("*", "*", 1.0)]), "setup_costs": SetupTable.of([("*", "*", 50.0)])}
TWO_LINES = (Line("L1"), Line("L2"))
COLUMNS = frozenset({"order", "product", "quantity", "due", "customer"})


def at(hours):
    return datetime(2027, 3, 1) + timedelta(hours=hours)


def order(name, quantity=100, due=100, product="x", **more):
    """Ten units take an hour. Holding is free, so everything runs as early as it can."""
    return Order(name, product, at(due), float(quantity), **more)


def planned(*orders, running=None, **more):
    book = OrderBook(orders, **{"products": PRODUCTS, "start": at(0)} | more)
    costing = cost_book(book)
    return retime(costing, running or [task.name for task in costing.tasks])


def export(*orders, also=(), without=(), **more):
    return OrderBook(orders, start=at(0), order_columns=COLUMNS - set(without) | set(also), **more)


def carried(plan, hours, fresh=None, book=None, **more):
    news = News(at(hours) if plan.book.dated else float(hours), fresh, **more)
    return carry(review(plan, news, book), news)


def kept(*arguments, **more):
    today = carried(*arguments, **more)
    return today.stamped(today.kept())


def to_make(plan):
    return [(step.name, pytest.approx(step.task.quantity)) for step in plan.steps]


def changes(plan):
    return {kind: names for kind, names in plan.run.changes.items() if names}


ABCD = planned(*map(order, "ABCD"))


def test_the_export_wins_and_each_kind_is_listed():
    fresh = export(order("A"), order("B", 400), order("D", due=30), order("N", 50))
    plan = kept(ABCD, 14, fresh)
    assert changes(plan) == {"new": ["N"], "changed": ["B", "D"], "gone": ["C"], "still_open": ["A", "B"]}
    assert to_make(plan) == [("B", 360), ("D", 100), ("N", 50)]
    assert (plan.step("D").task.due, plan.steps[0].start) == (at(30), at(14))
    assert [order.name for order in plan.costing.finished] == ["A"]
    assert any("no longer in the export" in text and "C" in text for text in plan.warnings)


def test_still_open_is_a_doubt_until_it_is_answered_and_is_not_asked_twice():
    fresh = export(*map(order, "ABCD"))
    assert "--still-open make" in carried(ABCD, 14, fresh).doubts[0]
    again = kept(ABCD, 14, fresh, still_open="make")
    assert to_make(again) == [(name, 100) for name in "ABCD"]
    made = carried(ABCD, 14, fresh, still_open="made")
    assert ([order.made for order in made.book.orders], made.doubts) == ([100, 40, 0, 0], ())
    assert changes(kept(kept(ABCD, 14, fresh), 14, fresh)) == {}


def test_each_change_can_be_refused():
    fresh = export(order("A"), order("B"), order("D", 400), order("N"))
    refused = frozenset({("still_open", "A"), ("gone", "C"), ("changed", "D"), ("new", "N")})
    assert to_make(kept(ABCD, 14, fresh, refused=refused)) == [("B", 60), ("A", 100), ("C", 100), ("D", 100)]


@pytest.mark.parametrize(("still_open", "left"), [("made", 30), ("make", 50)])
def test_a_fall_comes_off_made_first(still_open, left):
    plan = planned(order("A", made=50.0))
    assert to_make(kept(plan, 2, export(order("A", 70)), still_open=still_open)) == [("A", left)]


def test_a_delivery_of_all_that_was_made_leaves_no_doubt():
    today = carried(ABCD, 4, export(order("A", 60)))
    assert (today.doubts, today.book.orders[0].made, today.book.placements) == ((), 0, (Placement("A", "", 1),))


def test_promises_pins_and_made_stay_unless_the_export_has_their_columns():
    plan = planned(order("A", latest_end=at(50), made=10.0), order("B", pinned_start=at(20)))
    a, b = carried(plan, 0, export(order("A", 200), order("B"))).book.orders
    assert (a.latest_end, a.made, b.pinned_start) == (at(50), 10, at(20))
    told = export(order("A", made=30.0), order("B"), also=("latest_end", "pinned_start", "made"))
    today = carried(plan, 5, told)
    a, b = today.book.orders
    assert (a.latest_end, a.made, b.pinned_start, today.doubts) == (None, 30, None, ())


def test_a_processing_time_follows_a_quantity_that_changes():
    assert kept(planned(order("A", hours=4.0)), 0, export(order("A", 250))).steps[0].hours == 10


def test_what_was_made_of_another_product_does_not_count():
    plan = kept(ABCD, 4, export(order("A", product="y")))
    assert (to_make(plan), plan.run.changes["changed"]) == ([("A", 100)], ["A"])


def test_an_order_typed_in_stays_until_an_export_has_listed_it():
    plan = planned(order("A"), order("R", 30, by_hand=True))
    assert kept(plan, 0, export(order("A"))).names == ["A", "R"]
    listed = kept(plan, 0, export(order("A"), order("R", 30)))
    assert changes(kept(listed, 0, export(order("A")))) == {"gone": ["R"]}


def test_a_rush_order_that_comes_back_with_a_number_keeps_its_promise():
    plan = kept(planned(order("R", 30, latest_end=at(9), by_hand=True)), 0, export(order("SO-7", 30)))
    assert (to_make(plan), plan.book.orders[0].latest_end) == ([("SO-7", 30)], at(9))
    twice = kept(planned(order("R", 30, by_hand=True)), 0, export(order("SO-7", 30, due=50)))
    assert any("Check that they are two orders" in text for text in twice.warnings)


def test_additions_leave_the_rest_alone():
    plan = kept(ABCD, 14, export(order("N"), order("D", 20)), add=True)
    assert changes(plan) == {"new": ["N"], "changed": ["D"]}
    assert to_make(plan) == [("B", 60), ("C", 100), ("D", 20), ("N", 100)]


def test_with_no_numbers_rows_are_matched_by_their_facts():
    plan = planned(order("Row 2", due=10), order("Row 3", 70, 40, "y"), order("Row 4", 50, 60))
    fresh = export(order("Row 2", 55, 60), order("Row 3", 20, 90, "z"), order("Row 4", 70, 40, "y"), without=["order"])
    today = kept(plan, 10, fresh)
    assert changes(today) == {"new": ["Row 3/2"], "changed": ["Row 4"], "gone": ["Row 2"]}
    assert to_make(today) == [("Row 3", 70), ("Row 4", 55), ("Row 3/2", 20)]


def test_of_two_orders_that_look_alike_the_made_one_has_gone():
    today = kept(planned(order("Row 2"), order("Row 3")), 10, export(order("Row 2"), without=["order"]))
    assert (changes(today), to_make(today)) == ({"gone": ["Row 2"]}, [("Row 3", 100)])


def test_the_rows_of_one_number_are_told_apart_by_their_facts():
    plan = planned(order("7"), order("7/2", 70, product="y"), order("7/3", 50, 200, "y"))
    fresh = export(order("7", 50, 200, "y"), order("7/2", 20, product="z"), order("7/3", 70, product="y"))
    today = kept(plan, 10, fresh)
    assert changes(today) == {"new": ["7/4"], "gone": ["7"]}
    assert sorted(to_make(today)) == [("7/2", 70), ("7/3", 50), ("7/4", 20)]


def test_with_no_export_the_line_followed_the_plan_except_as_told():
    assert to_make(kept(ABCD, 14)) == [("B", 60), ("C", 100), ("D", 100)]
    assert to_make(kept(ABCD, 14, made={"B": 0, "C": None, "D": 25})) == [("D", 75), ("B", 100)]
    assert to_make(kept(ABCD, 14, refused=frozenset({("still_open", "A")})))[:2] == [("B", 60), ("A", 100)]
    for wrong in ({"Z": None}, {"A": 101}, {"A": -1}):
        with pytest.raises(InputError):
            carried(ABCD, 14, made=wrong)


def test_an_order_made_on_a_day_with_no_export_is_not_new_the_day_after():
    assert to_make(kept(kept(ABCD, 10), 10, export(order("A"), order("B")))) == [("B", 100)]
    plan = kept(planned(order("A"), order("B", 9000)), 10)
    assert changes(kept(plan, 800)) == {"gone": ["A"]}


def test_a_stop_is_not_production_and_becomes_downtime():
    plan = planned(*map(order, "ABCD"), lines=TWO_LINES, running={"L1": "AB", "L2": "CD"})
    stops = (Stop(at(2), at(7), "L1"), Stop(at(4), at(6), "L1"), Stop(at(13), at(15)))
    today = kept(plan, 12, stops=stops)
    assert to_make(today) == [("A", 30), ("B", 100), ("D", 80)]
    assert [step.end for step in today.steps] == [at(17), at(27), at(22)]
    assert to_make(kept(today, 16)) == [("A", 10), ("B", 100), ("D", 60)]


def test_idle_time_takes_up_a_stop():
    plan = planned(order("A", 20), order("B", release=at(10)))
    assert to_make(kept(plan, 12, stops=(Stop(at(1), at(6)),))) == [("B", 80)]


def test_a_stop_outside_the_shifts_loses_nothing():
    calendar = Calendar(tuple(Shift(day, time(8), time(16)) for day in range(5)))
    plan = planned(order("A", 200), calendar=calendar)
    assert to_make(kept(plan, 33, stops=(Stop(at(15), at(32)),))) == [("A", 120)]


def test_edits_since_the_plan_are_carried():
    orders = (order("A"), order("B", made=5.0), order("D", 30), order("T", by_hand=True))
    edited = replace(ABCD.book, orders=orders, calendar=Calendar(downtime=(Downtime(at(2), at(7)),)))
    assert to_make(kept(ABCD, 12, book=edited)) == [("A", 30), ("B", 95), ("D", 30), ("T", 100)]


def test_each_line_is_set_up_for_what_it_last_ran():
    orders = (order("A", 20), order("B", product="y"), order("C", 10, product="z"), order("D", 50, product="y"))
    plan = planned(*orders, lines=TWO_LINES, running={"L1": "AB", "L2": "CD"}, **SETUPS)

    def mounted(hours, **more):
        return [line.current_product for line in carried(plan, hours, **more).book.lines]

    assert (mounted(0), mounted(2.5), mounted(3)) == (["", ""], ["y", "y"], ["y", "y"])
    assert (mounted(2), mounted(2.5, made={"A": 0})) == (["x", "y"], ["", "y"])
    assert mounted(2.5, mounted={"L1": "z"}) == ["z", "y"]


def test_a_changeover_that_has_begun_is_finished_and_breaks_no_promise():
    plan = planned(order("A", 20), order("B", 10, product="y", latest_end=at(4)), **SETUPS)
    today = kept(plan, 2.75)
    assert (today.steps[0].start, today.setup_cost, today.broken) == (at(3), 0, ())
    assert kept(plan, 2.5, stops=(Stop(at(2.75), at(5)),)).steps[0].start == at(5.25)
    assert kept(HOURS, 4.25).steps[0].start == 0.75


def test_a_pin_that_was_missed_stays_though_part_of_the_order_was_made_before():
    plan = planned(order("A", made=10.0, pinned_start=at(2)))
    assert [breach.rule for breach in kept(plan, 4, stops=(Stop(at(0), at(4)),)).broken] == ["pinned_start"]


def test_work_in_progress_runs_first_on_its_own_line_and_freeze_holds_what_is_next():
    plan = planned(*map(order, "ABCDE"), lines=TWO_LINES, running={"L1": "A", "L2": "BCDE"})
    urgent = export(order("N", due=1, weight=99.0), also=["weight"])
    for freeze, frozen in ((0, "B"), (7, "B"), (7.5, "BC")):
        today = solve(carried(plan, 3, urgent, add=True, freeze=freeze).book, method="due-date")
        assert [[order.name for order in line.tasks if order.frozen] for line in today.schedules] == [["A"], [*frozen]]


def test_a_pin_is_let_go_once_begun_and_is_in_danger_after_a_stop():
    holds = (Placement("A", "L2", None, at(1)), Placement("B", "L2", None, at(11)))
    plan = planned(order("A"), order("B"), lines=TWO_LINES, placements=holds, running={"L2": "AB"})
    on_time = kept(plan, 5)
    assert (on_time.broken, on_time.step("B").start, on_time.step("B").line) == ((), at(11), "L2")
    delayed = kept(plan, 5, stops=(Stop(at(2), at(4), "L2"),))
    assert [(breach.rule, breach.order, breach.hours) for breach in delayed.broken] == [("pinned_start", "B", 2)]


def test_a_hold_on_a_line_that_the_export_rules_out_is_let_go_aloud():
    plan = planned(order("A"), lines=TWO_LINES, placements=(Placement("A", "L2", None, at(9)),))
    today = kept(plan, 0, export(order("A", lines=("L1",)), also=["line"]))
    assert today.step("A").line == "L1"
    assert any("where they were held" in text for text in today.warnings)


def test_a_pinned_order_that_gains_a_choice_of_lines_stays_pinned():
    plan = planned(order("A", lines=("L2",), pinned_start=at(9)), lines=TWO_LINES)
    step = kept(plan, 0, export(order("A"), also=["line"])).step("A")
    assert (step.line, step.start) == ("L2", at(9))


def test_batches_keep_their_places_and_pins_under_their_new_names():
    plan = planned(
        order("A", 300),
        order("B", 50, product="y"),
        products=(replace(PRODUCTS[0], max_batch=100.0), PRODUCTS[1]),
        placements=(Placement("A#3", "", None, at(40)),),
        running=["A#1", "A#2", "B", "A#3"],
    )
    today = kept(plan, 10)
    assert (to_make(today), today.step("A#2").start) == ([("A#1", 100), ("B", 50), ("A#2", 100)], at(40))
    assert to_make(kept(plan, 20)) == [("B", 50), ("A", 100)]
    assert to_make(kept(plan, 20, made={"A#1": 0})) == [("A#1", 100), ("B", 50), ("A#2", 100)]


def test_stock_that_has_shipped_is_not_used_again_but_a_cancelled_order_leaves_its_own():
    plan = planned(order("A", 50, 10), order("B"), stock=(Stock("x", 30.0),))
    assert to_make(kept(plan, 2, export(order("B")))) == [("B", 100)]
    assert to_make(kept(plan, 0, export(order("B")))) == [("B", 70)]
    assert to_make(kept(plan, 2, export(order("B"), stock=(Stock("x", 5.0),)))) == [("B", 95)]
    assert to_make(kept(plan, 12, export(order("N", due=5)), add=True)) == [("N", 100)]


def test_a_part_delivery_from_stock():
    plan = planned(order("A"), stock=(Stock("x", 30.0),))
    assert to_make(kept(plan, 0, export(order("A", 70, delivered=30.0), also=["delivered"]))) == [("A", 70)]


def test_a_forecast_is_made_once_whatever_becomes_of_its_firm_orders():
    plan = planned(order("A", 30, 3), order("B", 20, 50), forecasts=(Forecast("x", 150.0, at(100)),))

    def total(*arguments):
        return sum(step.task.quantity for step in kept(plan, *arguments).steps)

    assert total(3, export(order("B", 20, 50))) == 120  # A has shipped
    assert total(3, export(order("A", 30, 3))) == 120  # B is cancelled, and the forecast takes its place
    assert total(11, export(order("N", 80))) == pytest.approx(40)  # what was made for the forecast serves N
    assert total(3, export(order("B", 20, 50), forecasts=plan.book.forecasts)) == 120


def test_what_was_made_for_a_period_that_has_ended_does_not_cover_the_next():
    plan = planned(forecasts=(Forecast("x", 50.0, at(10)), Forecast("x", 200.0, at(99))))
    assert [step.task.quantity for step in kept(plan, 12).steps] == [130]


def test_holidays_are_looked_up_afresh():
    plan = planned(order("A"), calendar=Calendar(known_holidays={2027: frozenset({date(2027, 7, 1)})}))
    assert carried(plan, 1).book.calendar.known_holidays == {}


def in_hours(name, due, hours=2.0, product="x", **more):
    return Order(name, product, float(due), hours=hours, holding=1.0, tardiness=1.0, **more)


HOURS = planned(
    in_hours("A", 4, 4.0), in_hours("B", 9, 4.0, "y"), in_hours("C", 11, product="y"), in_hours("D", 30),
    start=None, **SETUPS,
)  # fmt: skip


def test_a_book_in_hours_counts_from_the_new_start():
    today = kept(HOURS, 6, freeze=4)
    assert [(step.name, step.task.due, step.hours, step.task.frozen, step.end) for step in today.steps] == [
        ("B", 3, 3, 1, 3),
        ("C", 5, 2, 2, 5),
        ("D", 24, 2, None, 24),
    ]
    stopped = kept(HOURS, 6, stops=(Stop(5.5, 8.0),))
    assert (stopped.steps[0].start, stopped.steps[0].end) == (2, 5.5)
    with pytest.raises(InputError, match="no calendar"):
        carried(HOURS, 6, stops=(Stop(7.0, 8.0),))


@pytest.mark.parametrize("zero", [0, 6])
def test_an_export_in_hours_may_count_from_either_start(zero):
    rows = (in_hours("C", 11 - zero, product="y"), in_hours("D", 30 - zero), in_hours("N", 40 - zero))
    today = kept(HOURS, 6, OrderBook(rows))
    assert (changes(today), today.step("N").task.due) == ({"new": ["N"], "gone": ["A", "B"]}, 34)
    assert any("old start" in text for text in today.warnings) == (zero == 0)


def test_a_forecast_in_hours_keeps_its_place_under_its_new_name():
    forecasts = (Forecast("x", 100.0, 10.0),)
    today = kept(planned(Order("A", "x", 3.0, 30.0), forecasts=forecasts, start=None), 5)
    assert [(order.name, order.quantity, order.frozen) for order in today.costing.tasks] == [("F-x-5", 50, 1)]


@pytest.mark.parametrize(
    "wrong", [{"hours": -1}, {"freeze": -1}, {"stops": (Stop(at(3), at(2)),)}, {"stops": (Stop(at(1), at(2), "L9"),)}]
)
def test_news_that_cannot_be_is_refused(wrong):
    with pytest.raises(InputError):
        carried(ABCD, **{"hours": 5} | wrong)


@pytest.mark.parametrize("seed", range(10))
def test_a_new_order_goes_where_trying_every_place_would_put_it(seed):
    random = np.random.default_rng(seed)
    dues, products = random.integers(3, 20, 7).tolist(), random.choice(list("xyz"), 7).tolist()
    orders = [in_hours(name, due, 3.0, kind) for name, due, kind in zip("ABCDEFN", dues, products, strict=True)]
    orders[1] = replace(orders[1], latest_end=7.0)
    costing = cost_book(OrderBook(tuple(orders), lines=TWO_LINES, **SETUPS))
    running = {"L1": list("ABC"), "L2": list("DEF")}
    tried = [
        retime(costing, running | {line: [*running[line][:place], "N", *running[line][place:]]})
        for line, place in product(running, range(4))
    ]
    plan = keep_sequence(costing, running)
    assert plan.broken == ()
    assert plan.total_cost == pytest.approx(min(each.total_cost for each in tried if not each.broken))
    assert [name for name in plan.names if name != "N"] == list("ABCDEF")


def test_an_exported_plan_keeps_times_that_are_not_the_cheapest():
    ends = {"A": at(12), "B": at(30), "C": at(35)}  # C cannot end so soon, and D has no time
    plan = exported_plan(ABCD.costing, {"": list("ABCD")}, ends)
    assert [step.end for step in plan.steps] == [at(12), at(30), at(40), at(50)]


DELIVERIES = ("delivered",)


@pytest.mark.parametrize(
    ("ordered", "delivered", "left", "made", "stock"),
    [(100, 30, 50, 20, 0), (200, 50, 150, 0, 0), (70, 0, 20, 50, 0), (30, 0, 0, 30, 20), (40, 10, 0, 30, 10)],
)
def test_with_delivered_a_change_in_quantity_is_an_amendment(ordered, delivered, left, made, stock):
    fresh = export(order("A", ordered - delivered, delivered=float(delivered)), also=DELIVERIES)
    today = kept(planned(order("A")), 5, fresh, still_open="made")
    for plan in (today, kept(today, 5, fresh)):  # the same export twice
        assert (sum(step.task.quantity for step in plan.steps), plan.book.orders[0].made) == (left, made)
        assert sum(entry.quantity for entry in plan.book.stock) == stock


def test_an_older_plan_does_not_take_earlier_deliveries_for_todays():
    assert to_make(kept(planned(order("A")), 5, export(order("A", delivered=200.0), also=DELIVERIES))) == [("A", 50)]


@pytest.mark.parametrize("also", [(), DELIVERIES])
def test_the_earliest_rows_of_a_split_order_take_what_is_made(also):
    fresh = export(order("7", 40, 200), order("7/2", 60, 50), also=also)
    today = kept(planned(order("7")), 7, fresh, still_open="made")
    assert sorted((order.due, order.made) for order in today.book.orders) == [(at(50), 60), (at(200), 10)]
    assert [step.task.quantity for step in today.steps] == [30]


def test_a_row_may_ship_what_was_made_for_another_of_its_number():
    plan = planned(order("7", due=50), order("7/2"), running=["7/2", "7"])
    fresh = export(order("7"), also=DELIVERIES, left_out=(LeftOut("delivered", "7", "x", at(50), 100.0),))
    assert to_make(kept(plan, 10, fresh)) == [("7/2", 100)]


def test_a_new_row_does_not_take_what_shipped_on_an_earlier_one():
    fresh = export(order("7", due=300), also=DELIVERIES, left_out=(LeftOut("delivered", "7", "x", at(100), 100.0),))
    today = kept(planned(order("7")), 10, fresh)
    assert (changes(today), to_make(today)) == ({"new": ["7/2"], "gone": ["7"]}, [("7/2", 100)])


@pytest.mark.parametrize(("reason", "stock"), [("cancelled", 70), ("closed", 0)])
def test_a_status_settles_what_became_of_an_order(reason, stock):
    plan = planned(order("A"), stock=(Stock("x", 30.0),))
    today = carried(plan, 4, export(left_out=(LeftOut(reason, "A"),)), add=True)
    assert (today.book.orders, today.doubts) == ((), ())
    assert sum(entry.quantity for entry in today.book.stock) == stock


def test_a_skipped_row_with_no_number_keeps_its_order():
    fresh = export(order("Row 2", product="y"), without=["order"], left_out=(LeftOut("skipped", "", "x"),))
    today = kept(planned(order("Row 2"), order("Row 3", product="y")), 4, fresh)
    assert (changes(today), to_make(today)) == ({}, [("Row 2", 60), ("Row 3", 100)])


def test_deliveries_from_long_ago_do_not_net_the_first_forecast():
    rows = tuple(LeftOut("delivered", "", "x", at(hours), 40.0) for hours in (-24 * 60, -24))
    assert to_make(planned(forecasts=(Forecast("x", 100.0, at(240)),), left_out=rows)) == [("F-x-20270310", 60)]


def test_a_blank_cell_keeps_only_what_was_set_in_the_dashboard_and_other_changes_are_named():
    orders = (
        order("A", latest_end=at(50), promised_by_hand=True),
        order("B", pinned_start=at(20), pinned_by_hand=True),
        order("C", latest_end=at(60)),
        order("D"),
    )
    plan = planned(*orders, placements=(Placement("D", "", None, at(70)),))
    fresh = export(order("A"), order("B"), order("C", 50), order("D"), also=("latest_end", "pinned_start"))
    today = kept(plan, 0, fresh)
    assert [order.latest_end for order in today.book.orders] == [at(50), None, None, None]
    assert (today.step("B").start, today.step("D").start) == (at(20), at(70))
    assert [text for text in today.warnings if "promise" in text] == [
        "The export changes or ends the promise of these orders: C."
    ]
    refused = carried(plan, 0, fresh, refused=frozenset({("promise", "C")})).book.orders[2]
    assert (refused.latest_end, refused.quantity) == (at(60), 50)
    assert kept(plan, 0, export(order("D", pinned_start=at(80)), also=["pinned_start"])).step("D").start == at(80)


def test_any_two_orders_can_be_paired():
    plan = planned(order("R", latest_end=at(14), customer="City Hotels", by_hand=True))
    fresh = export(order("SO-7", due=24, customer="City Hotels Ltd"))
    assert any("--same SO-7=R" in text for text in carried(plan, 4, fresh).remarks)
    today = kept(plan, 4, fresh, same={"SO-7": "R"})
    assert (to_make(today), today.book.orders[0].latest_end) == ([("SO-7", 60)], at(14))
    for wrong in ({"SO-8": "R"}, {"SO-7": "Q"}):
        with pytest.raises(InputError):
            carried(plan, 4, fresh, same=wrong)


def test_a_stop_is_shortened_or_removed_when_the_line_is_repaired():
    stop = Stop(at(2), at(50))
    stopped = kept(planned(order("A")), 3, stops=(stop,))
    assert kept(stopped, 5, repaired={stop: at(6)}).steps[0].end == at(14)
    assert kept(stopped, 5, repaired={stop: at(2)}).book.calendar.downtime == ()


def test_work_in_progress_may_leave_a_line_that_is_stopped_for_longer_than_another():
    plan = planned(order("A"), lines=TWO_LINES, running={"L1": "A"})

    def is_held(*stops, plan=plan):
        return bool(carried(plan, 3, stops=stops).book.placements)

    assert not is_held(Stop(at(2), at(90), "L1"))
    assert not is_held(Stop(at(3), at(90), "L1"), plan=kept(plan, 3))
    assert is_held(Stop(at(2), at(90)))
    assert is_held(Stop(at(1), at(2), "L1"))


def test_what_is_left_is_whole_and_ends_when_it_would_have():
    plan = planned(order("A"))
    for hours, made in ((2.78, 27), (2.79, 27), (2.81, 28)):
        plan = kept(plan, hours)
        assert (plan.book.orders[0].made, plan.steps[0].task.quantity, plan.steps[0].end) == (made, 100 - made, at(10))


def test_a_begun_batch_never_grows_past_its_limit():
    plan = planned(order("A"), products=(replace(PRODUCTS[0], max_batch=100.0),))
    assert to_make(kept(plan, 4, export(order("A", 140)))) == [("A", 60), ("A#1", 40)]


def test_a_note_and_the_plants_settings_outlast_an_export_that_lacks_them():
    settings = {"lateness": "days", "timing": "early", "days_ahead": 30.0, "crews": 2, "operators": 5.0}
    plan = planned(order("A", note="Truck at 10:00", tool="M7"), tools=(Tool("M7", 2),), **settings)
    book = carried(plan, 1, export(order("A", 120))).book
    assert (book.plant, book.orders[0].note, book.orders[0].tool) == (plan.book.plant, "Truck at 10:00", "M7")
    assert carried(plan, 1, export(order("A", note="Noon"), also=["note"])).book.orders[0].note == "Noon"


def test_a_further_row_keeps_its_number_once_the_first_has_gone():
    fresh = export(order("7"), order("7/2", 50, 200))
    today = kept(planned(order("7/2")), 0, fresh)
    assert (sorted(today.names), changes(kept(today, 0, fresh))) == (["7/2", "7/3"], {})


def test_with_lateness_in_days_a_new_order_that_must_be_late_makes_no_other_late():
    plan = planned(order("A", 30, 24), order("B", 40, 24), lateness="days")
    assert kept(plan, 0, export(order("N", 300, 24)), add=True).names == ["A", "B", "N"]
