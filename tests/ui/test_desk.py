"""Files, answers and edits on the desk, with no browser."""

import json
from dataclasses import replace
from datetime import time, timedelta

import pytest

from bspet_core.errors import PlannerError
from bspet_core.language import speaking
from bspet_core.model.book import Placement
from bspet_core.model.costing import cost_book
from bspet_core.storage.database import NewerFormatError
from bspet_core.storage.store import SavedPlant
from bspet_core.study.generator import generate_book
from bspet_core.workbooks.formats import read_path
from bspet_core.workbooks.grid import BrokenCell, Grid, Measure
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.sources import load_grids
from bspet_core.workbooks.writing.export import book_workbook
from bspet_ui.state.desk import Desk
from bspet_ui.state.frames import CORNER, frame_of, make_frame, records
from bspet_ui.state.line_edits import add_line, every_rate, remove_line, rename_line
from tests.files import SAMPLES, march, named, xlsx
from tests.storage.books import routed_book

ORDERS = [["Order", "Product", "Quantity", "Due", "Duration"], ["A", "x", 10, 50, 60], ["B", "y", 20, 90, 120]]
PLANT = {
    "Orders": [
        ["Order", "Product", "Quantity", "Due", "Line"],
        ["A", "x", 10, march(9), "L1, L2"],
        ["B", "y", 20, march(9)],
    ],
    "Lines": [["Line", "Efficiency"], ["L1", 0.5], ["L2"]],
    "Rates": [["Product", "L1", "L2"], ["x", 10, 5], ["y", 20, 4]],
    "Shifts": [["Day", "From", "To", "Line"], ["Mon-Fri", "6:00", "14:00", "L1"]],
    "Changeovers": [["From", "To", "Time", "Line"], ["*", "*", 1], ["x", "y", "no", "L1"]],
    "Settings": [["Setting", "Value"], ["Start", march(2)]],
}


def desk_of(sheets):
    return Desk("book", load_grids([xlsx(sheets)]))


def retype(desk, key, row, **cells):
    rows = records(desk.frames[key])
    rows[row : row + 1] = [(rows[row] if row < len(rows) else {}) | cells]
    desk.edit(key, frame_of(desk.frames[key].columns, rows))


def restored(desk):
    return Desk.from_document(json.loads(json.dumps(desk.to_document())))


def hours(desk):
    return [[None if time != time else time for time in line.hours.tolist()] for line in desk.costing.lines]


def test_every_kind_of_cell_survives_being_stored():
    cells = [
        "a",
        1,
        1.5,
        True,
        march(2, 3),
        march(2).date(),
        time(6),
        timedelta(1, 2),
        BrokenCell("#N/A"),
        Measure(9, "min"),
    ]
    grid = replace(Grid.of("a", [[None, *cells]], "file"), hidden=True, hidden_rows=2)
    (back,) = restored(Desk("book", [grid])).grids
    assert (back, list(map(type, back.rows[1])), back.rows[1][-1].unit) == (grid, list(map(type, grid.rows[1])), "min")


def test_an_edit_that_does_not_read_is_stored_and_can_be_mended():
    desk = desk_of(ORDERS)
    revision = desk.revision
    retype(desk, "orders", 0, processing_time="soon")
    back = restored(desk)
    assert desk.revision != revision
    (problem,) = back.reading.problems
    assert str(problem).startswith("Orders, row 2 (“A”), column Processing time (h): “soon”")
    retype(back, "orders", 0, processing_time=3.0)
    assert hours(back) == [[3, 120]]


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", ["three_lines", "plant", "squares"])
def test_editing_loses_nothing(name, language):
    book = (Desk("", read_path(SAMPLES / "three_lines.xlsx")) if name == "three_lines" else desk_of(PLANT)).costing.book
    if name == "squares":
        dense = generate_book(90, products=20)
        book = replace(dense, lines=(replace(book.lines[1], name="Hall (2)", rates={}, setup_times=dense.setup_times),))
    first, *others = book.orders
    line = book.lines[cost_book(book).lines_for(0)[0]].name
    book = replace(book, orders=(replace(first, by_hand=True), *others), placements=(Placement(first.name, line, 9),))
    with speaking(language):
        desk = restored(Desk.holding("book", cost_book(book)))
        for key, frame in desk.frames.items():
            desk.edit(key, frame.copy())
        assert desk.reading.problems == ()
    assert restored(desk).costing.book == book


@pytest.mark.parametrize("language", ["en", "es"])
def test_editing_loses_no_step_or_tool(language):
    book = routed_book()
    with speaking(language):
        desk = Desk.holding("book", cost_book(book))
        desk.change(desk.frames)
        assert (desk.reading.problems, desk.features) == ((), {"steps", "tools"})
    assert restored(desk).costing.book == book


def test_a_typed_order_is_marked_and_listed_ones_are_not():
    desk = desk_of(ORDERS)
    columns = desk.costing.book.order_columns
    retype(desk, "orders", 0, quantity=11.0)
    retype(desk, "orders", 2, product="x", due=9.0, processing_time=1.0)
    retype(desk, "orders", 2, quantity=2.0)
    assert [(order.name, order.by_hand) for order in desk.costing.orders] == [
        ("A", False),
        ("B", False),
        ("Row 4", True),
    ]
    assert desk.costing.book.order_columns == columns


def test_a_pin_typed_into_an_order_replaces_its_hold_from_the_board():
    book = replace(desk_of(ORDERS).costing.book, placements=(Placement("A", "", 1), Placement("B", "", 2)))
    desk = Desk.holding("book", cost_book(book))
    retype(desk, "orders", 1, pinned_start=70.0)
    assert [(order.frozen, order.pinned_start) for order in desk.costing.orders] == [(1, None), (None, 70)]


def test_a_new_answer_keeps_the_edits():
    desk = desk_of([*ORDERS, ["C", "y", 5, 90, 30]])
    retype(desk, "orders", 0, customer="Acme")
    retype(desk, "orders", 2, order="D", processing_time=7.0)
    desk.change_settings(goal="on-time")
    desk.answer(desk.options.answering("columns", "due", "No such column"))
    assert (desk.costing, desk.is_importing) == (None, True)
    desk = restored(desk)
    desk.answer(desk.options.answering("columns", "due", "Due").answering("units", "processing_time", "min"))
    orders = [(order.name, order.customer, order.hours) for order in desk.costing.orders]
    assert (orders, desk.costing.book.goal) == ([("A", "Acme", 1), ("B", "", 2), ("D", "", 7)], "on-time")


def test_an_edited_order_that_an_answer_leaves_out_is_counted():
    desk = desk_of([[*row, status] for row, status in zip(ORDERS, ["Status", "Open", "Released"], strict=True)])
    retype(desk, "orders", 1, customer="Acme")
    desk.answer(desk.options.answering("statuses", "Released", "skip"))
    assert ([order.name for order in desk.costing.orders], desk.lost_edits) == (["A"], 1)


def test_the_files_stay_when_a_plan_changes_the_book():
    desk = desk_of(ORDERS)
    pinned = desk.following(cost_book(replace(desk.costing.book, placements=(Placement("B", "", 1),))))
    pinned.answer(pinned.options.answering("units", "processing_time", "min"))
    assert [(order.hours, order.frozen) for order in pinned.costing.orders] == [(1, None), (2, 1)]
    assert hours(desk) == [[60, 120]]


def test_missing_rates_are_filled_in_by_line():
    desk = desk_of({"Orders": PLANT["Orders"], "Lines": [["Line", "Efficiency"], ["L1", 1], ["L2", 1]]})
    assert [problem.product for problem in desk.reading.problems] == ["x", "y"]
    rates = frame_of([CORNER, "L1", "L2"], [{CORNER: "x", "L1": 5.0, "L2": "no"}])
    desk.complete({"products": make_frame("products", [{"product": "y", "rate": 20.0}]), "rates": rates})
    assert hours(desk) == [[2, 1], [None, 1]]


def test_one_line_becomes_two_and_keeps_what_was_its_own():
    orders = [["Order", "Product", "Quantity", "Due", "Frozen"], ["A", "x", 10, 9, 1], ["B", "y", 20, 9]]
    products, settings = [["Product", "Rate"], ["x", 10], ["y", 10]], [["Setting", "Value"], ["Current product", "y"]]
    desk = desk_of({"Orders": orders, "Products": products, "Settings": settings})
    desk.change(add_line(desk.frames))
    retype(desk, "rates", 1, **{"Line 2": 40.0})
    assert hours(desk) == [[1, 2], [None, 0.5]]
    assert [line.setups.mounted for line in desk.costing.lines] == ["y", ""]


def test_a_rate_on_a_new_line_opens_it_to_a_product_that_was_kept_to_another():
    desk = desk_of({"Orders": ORDERS, "Products": [["Product", "Line"], ["x", "L1"], ["y", "L1"]]})
    desk.change(add_line(desk.frames))
    assert hours(desk) == [[60, 120], [None, None]]
    desk.edit("rates", every_rate(desk.frames).assign(**{"Line 2": ["yes", "no"]}))
    assert hours(desk) == [[60, 120], [60, None]]


def test_a_line_is_renamed_everywhere():
    desk = desk_of(PLANT)
    before = desk.costing.book
    desk.change(rename_line(desk.frames, "L1", "Filler"))
    assert desk.costing.book.lines == (replace(before.lines[0], name="Filler"), before.lines[1])
    assert desk.costing.book.orders[0].lines == ("Filler", "L2")
    with pytest.raises(PlannerError, match="name of its own"):
        rename_line(desk.frames, "L2", "filler")


def test_a_line_takes_its_own_tables_with_it():
    desk = desk_of(PLANT)
    before = desk.costing.book
    desk.change(remove_line(desk.frames, "L1"))
    assert (desk.costing.book.lines, desk.costing.book.calendar) == (before.lines[1:], before.calendar)
    assert hours(desk) == [[2, 5]]


def test_an_order_list_is_completed_before_and_after_an_edit():
    desk = desk_of([["Product", "Quantity", "Due"], ["a", 10, "2027-01-20"], ["b", 10, "2027-01-20"]])
    assert [problem.product for problem in desk.reading.problems] == ["a", "b"]
    desk.complete({"products": make_frame("products", [{"product": name, "rate": 5.0} for name in "ab"])})
    retype(desk, "changeovers", 0, **{"from": "a", "to": "b", "time": 1.0})
    assert [(problem.source, problem.target) for problem in desk.reading.problems] == [("b", "a")]
    desk.complete({"changeovers": make_frame("changeovers", [{"from": "*", "to": "*", "time": 2.0}])})
    assert (hours(desk), desk.costing.lines[0].setups.hours[:2].tolist()) == ([[2, 2]], [[0, 1], [2, 0]])


def test_a_desk_stored_in_format_1_gains_the_later_tables_and_knows_its_plants():
    kept = desk_of(PLANT).costing.book
    lines = (replace(kept.lines[0], setup_times=generate_book(90, products=20).setup_times), kept.lines[1])
    desk = Desk("book", load_grids([xlsx(ORDERS)]), SavedPlant(replace(kept.plant, lines=lines), ReadOptions()))
    retype(desk, "orders", 0, customer="Acme")
    document = json.loads(json.dumps(desk.to_document()))
    for later in ("format", "book_format", "features", "takes_advice"):
        del document[later]
    for grid in document["grids"]:
        del grid["canonical"]
    del document["frames"]["routes"]
    document["frames"]["orders"] = desk.frames["orders"].drop(columns=["step", "tool"]).to_dict("split")
    back = Desk.from_document(document)
    assert (back.grids, back.costing.book) == (desk.grids, desk.costing.book)
    assert "L1" in [grid.canonical.line for grid in back.grids if grid.fallback]
    assert all(back.frames[key].equals(frame) for key, frame in desk.frames.items())


def test_a_desk_from_a_later_version_is_refused():
    with pytest.raises(NewerFormatError):
        Desk.from_document(desk_of(ORDERS).to_document() | {"format": 99})


def test_the_rows_of_an_orders_steps_share_its_facts():
    header = ["Order", "Product", "Quantity", "Due", "Step", "Line", "Processing time"]
    desk = desk_of([header, ["A", "x", 10, 50, "Mix", "L1", 1], ["A", "x", 10, 50, "Fill", "L2", 2]])
    retype(desk, "orders", 0, due=40.0)
    retype(desk, "orders", 1, quantity=20.0, processing_time=4.0)
    retype(desk, "orders", 2, order="A", step="Pack", line="L2", processing_time=3.0)
    (order,) = desk.book.orders
    assert (order.due, order.quantity, order.by_hand) == (40, 20, False)
    assert [(step.step, step.hours) for step in order.steps] == [("Mix", 1), ("Fill", 4), ("Pack", 3)]


def test_a_removed_line_takes_its_alternatives_but_no_step_with_it():
    routes = [
        ["Product", "Step", "Line", "Rate"],
        ["*", "Mix", "L1", 5],
        ["*", "Fill", "L1", 5],
        ["*", "Fill", "L2", 9],
    ]
    frames = remove_line(desk_of(PLANT | {"Routes": routes}).frames, "L1")
    assert [(row["step"], row["line"]) for row in records(frames["routes"])] == [("Mix", None), ("Fill", "L2")]


def test_what_has_shipped_outlasts_an_edit_and_a_download():
    header = ["Order", "Product", "Quantity", "Delivered", "Made", "Due", "Processing time"]
    orders = [header, ["A", "x", 100, 30, 50, march(9), 2], ["B", "x", 40, 40, None, march(5), 1]]
    plant = {"Products": [["Product", "Rate"], ["x", 10]], "Settings": [["Setting", "Value"], ["Start", march(2)]]}
    desk = desk_of({"Orders": orders, "Forecast": [["Product", "Quantity", "Due"], ["x", 200, march(20)]]} | plant)
    retype(desk, "orders", 0, latest_end="2026-03-12")
    retype(desk, "orders", 0, customer="Acme")
    downloaded = Desk("again", load_grids([named(book_workbook(desk.costing.book), "book.xlsx")]))
    for costing in (restored(desk).costing, downloaded.costing):
        (order,) = costing.book.orders
        assert (order.quantity, order.delivered, order.made, order.promised_by_hand) == (70, 30, 20, True)
        assert [task.quantity for task in costing.tasks] == [50, 200 - 100 - 40]


def test_a_plan_with_no_orders_left_can_still_have_its_plant_edited():
    desk = Desk.holding("book", cost_book(replace(desk_of(PLANT).costing.book, orders=(), may_be_empty=True)))
    desk.change_settings(currency="EUR")
    assert restored(desk).costing.book.currency == "EUR"
