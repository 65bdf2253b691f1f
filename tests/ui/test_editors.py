"""What the editors offer, how they word a slip, and edits from two tabs, with no browser."""

from dataclasses import replace

import pytest

from bspet_core.errors import PlannerError
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.study.generator import generate_book
from bspet_ui.state.changeover_edits import usual_changeover, with_usual_changeover
from bspet_ui.state.desk import Desk
from bspet_ui.state.frames import make_frame, records
from bspet_ui.state.grid_edits import GridEdits
from bspet_ui.state.line_edits import add_line, rename_line
from bspet_ui.state.name_lists import NameList, name_lists
from tests.files import march, xlsx

from .test_desk import ORDERS, PLANT, desk_of, hours, restored, retype

NO_RATES = [["Product", "Quantity", "Due"], ["a", 10, march(9)], ["b", 10, march(9)]]


def problems(desk):
    return [str(problem) for problem in desk.reading.problems]


def tab(desk, table):
    return GridEdits(desk, table, ["quantity", "rate", "L1", "L2"], ".")


def column(desk, table, name):
    return desk.frames[table][name].tolist()


def test_a_row_is_judged_only_once_it_is_whole_and_a_right_value_clears_its_error():
    desk = desk_of(PLANT)
    retype(desk, "shifts", 1, day="Sat", **{"from": "early"})
    assert problems(desk) == ["Shifts, row 3 (“Sat”): It still needs To."]
    assert (desk.reading.problems[0].unfinished, desk.costing, len(desk.book.orders)) == (True, None, 2)
    retype(desk, "shifts", 1, to="12:00")
    assert problems(desk) == ["Shifts, row 3 (“Sat”), column From: “early” is not a time of day, such as 06:00."]
    retype(desk, "shifts", 1, **{"from": "8:00"})
    assert len(desk.costing.book.calendar.shifts) == 1


@pytest.mark.parametrize(
    ("table", "cells"),
    [
        ("changeovers", {"from": "y", "to": "x"}),
        ("orders", {"product": "x", "quantity": "many"}),
        ("orders", {"due": "2027-03-09", "quantity": "many"}),
        ("downtime", {"from": "2027-03-03 10:00"}),
        ("stock", {"product": "x"}),
    ],
)
def test_an_unfinished_row_is_not_called_wrong_and_is_never_planned_without(table, cells):
    desk = desk_of(PLANT)
    retype(desk, table, len(desk.frames[table]), **cells)
    assert (desk.costing, {problem.unfinished for problem in desk.reading.problems}) == (None, {True})


def test_a_table_with_no_row_numbers_is_pointed_at_by_names():
    desk = desk_of(PLANT)
    retype(desk, "rates", 1, L2="fast")
    assert problems(desk)[0].startswith("Rates, row “y”, column L2: “fast”")


def test_a_warning_goes_when_its_cause_does_and_one_about_the_files_stays():
    desk = desk_of({"Orders": [*ORDERS, ["C", "x", 0, 5, 1]], "Stock": [["Product", "Quantity"], ["z", 5]]})
    assert len(desk.costing.book.warnings) == 2
    retype(desk, "stock", 0, product="x")
    (warning,) = desk.costing.book.warnings
    assert "nothing left to make" in warning


@pytest.mark.parametrize("is_edited", [False, True])
@pytest.mark.parametrize("wrong", ["fast", -5.0, 0.0])
def test_a_wrong_rate_is_not_kept_in_the_way_of_the_right_one(wrong, is_edited):
    desk = desk_of(NO_RATES)
    if is_edited:
        retype(desk, "orders", 0, customer="Acme")
    for rate in (wrong, 5.0):
        faults = desk.complete({"products": make_frame("products", [{"product": name, "rate": rate} for name in "ab"])})
        assert bool(faults) == (rate in ("fast", -5.0))
    assert hours(desk) == [[2, 2]]


def test_lines_are_added_before_any_rate_is_known():
    desk = desk_of(NO_RATES)
    desk.change(add_line(desk.frames))
    desk = restored(desk)
    assert [problem.product for problem in desk.reading.problems] == ["a", "b"]
    desk.edit("lines", desk.frames["lines"].assign(rate=[10.0, 5.0]).astype(object))
    assert hours(desk) == [[1, 1], [2, 2]]


def test_rules_pick_their_names_from_lists():
    desk = desk_of(PLANT | {"Products": [["Product", "Family"], ["x", "Light"]]})
    assert name_lists(desk.frames, "changeovers") == {
        "from": NameList(("*", "Light", "x", "y", "(start)")),
        "to": NameList(("*", "Light", "x", "y")),
        "line": NameList(("L1", "L2")),
    }
    assert name_lists(desk.frames, "orders")["line"] == NameList(("L1", "L2"), several=True)
    assert "product" not in name_lists(desk.frames, "orders")


@pytest.mark.parametrize("layout", ["none", "list", "square"])
def test_the_usual_changeover_is_the_rule_for_any_pair(layout):
    book = generate_book(60, products=20)
    rules = {"none": [], "list": [("*", "*", 9.0)], "square": [*book.setup_times.entries(), ("*", "*", 9.0)]}[layout]
    book = replace(book, setup_times=SetupTable.of(rules), setup_costs=SetupTable())
    desk = Desk.holding("book", cost_book(book))
    assert usual_changeover(desk.frames, "time") == (9 if rules else None)
    desk.change(with_usual_changeover(desk.frames, "time", 0.5))
    assert set(desk.costing.book.setup_times.entries()) == {*rules[:-1], ("*", "*", 0.5)}
    desk.change(with_usual_changeover(desk.frames, "time", None))
    assert set(desk.costing.book.setup_times.entries()) == set(rules[:-1])


def test_two_tabs_edit_different_cells_of_one_row():
    desk = desk_of(PLANT)
    first, second = tab(desk, "shifts"), tab(desk, "shifts")
    assert first.take(desk, {"edited_rows": {0: {"from": "07:00"}}}) == ""
    assert "another tab" in second.take(desk, {"edited_rows": {0: {"to": "15:00"}}})
    assert records(desk.frames["shifts"]) == [{"day": "Mon-Fri", "from": "07:00", "to": "15:00", "line": "L1"}]
    assert not first.shows(desk)
    assert not second.shows(desk)


def test_a_stale_tab_finds_its_row_after_another_was_deleted_and_both_add_one():
    desk = desk_of(ORDERS)
    first, second = tab(desk, "orders"), tab(desk, "orders")
    first.take(desk, {"deleted_rows": [0], "added_rows": [{"order": "C"}]})
    tab(desk, "orders")  # which numbers the rows again
    second.take(desk, {"edited_rows": {1: {"quantity": "7"}}, "added_rows": [{"order": "D", "line": []}]})
    assert column(desk, "orders", "order") == ["B", "C", "D"]
    assert column(desk, "orders", "quantity") == [7, None, None]


def test_a_stale_tab_is_told_that_its_row_or_its_line_has_gone():
    desk = desk_of(PLANT)
    first, second, rates = tab(desk, "orders"), tab(desk, "orders"), tab(desk, "rates")
    first.take(desk, {"deleted_rows": [0]})
    assert "not kept" in second.take(desk, {"edited_rows": {0: {"quantity": "7"}}})
    desk.change(rename_line(desk.frames, "L1", "Filler"))
    assert "not kept" in rates.take(desk, {"edited_rows": {1: {"L1": "7"}}})
    assert hours(desk) == [[2], [5]]


def test_an_editor_lives_on_through_its_own_edits_but_not_a_refused_one():
    desk = desk_of(PLANT)
    orders, lines = tab(desk, "orders"), tab(desk, "lines")
    orders.take(desk, {"added_rows": [{"product": "x"}]})
    orders.take(desk, {"added_rows": [{"product": "x", "line": ["L2", "L1"]}]})
    assert (orders.shows(desk), column(desk, "orders", "line")[2]) == (True, "L2, L1")
    with pytest.raises(PlannerError, match="name of its own"):
        lines.take(desk, {"edited_rows": {0: {"line": "l2"}}})
    assert (lines.shows(desk), column(desk, "lines", "line")) == (False, ["L1", "L2"])


def test_a_missing_changeover_is_given_in_one_field(dashboard):
    orders = [["Product", "Due", "Processing time"], ["x", 5, 1], ["y", 9, 1]]
    dashboard.visit("orders").upload(xlsx({"Orders": orders, "Changeovers": [["From", "To", "Time"], ["x", "y", 1]]}))
    dashboard.set("number_input", "Usual changeover time (h)", 2.5).press("Add to the book")
    assert dashboard.workspace.costing.lines[0].setups.hours[:2].tolist() == [[0, 1], [2.5, 0]]


def test_a_setting_for_a_book_that_another_tab_has_replaced_goes_nowhere(dashboard):
    dashboard.load("paper_15", method=None).visit("orders").set("button_group", "Sheet", "settings")
    dashboard.load("paper_30", method=None).set("text_input", "Currency", "EUR")
    assert "Another book had been opened" in dashboard.text
    assert dashboard.workspace.costing.book.currency == ""


def test_steps_and_tools_stay_out_of_sight_until_they_are_asked_for(dashboard):
    def tabs():
        return set(dashboard.widget("button_group", "Sheet").options)

    dashboard.load("paper_15", method=None).visit("orders").set("button_group", "Sheet", "lines")
    plain = tabs()
    dashboard.set("checkbox", "Orders pass through several steps, such as mixing and then filling", True)
    assert tabs() - plain == {"Routes"}
    dashboard.set("checkbox", "Lines share moulds or other tools, operators, or changeover crews", True)
    dashboard.restart().visit("orders").set("button_group", "Sheet", "routes").set("button_group", "Sheet", "tools")
    dashboard.set("number_input", "Changeover crews", 1).set("number_input", "Operators", 4.0)
    book = dashboard.workspace.costing.book
    assert (tabs() - plain, book.crews, book.operators) == ({"Routes", "Tools"}, 1, 4)
    assert not dashboard.widget("number_input", "Changeover crews").proto.HasField("default")  # or it cannot be emptied
    assert dashboard.set("number_input", "Changeover crews", None).workspace.costing.book.crews is None


@pytest.mark.parametrize(("sample", "own_tab"), [("make_and_pack", "routes"), ("press_shop", "tools")])
def test_every_tab_of_a_plant_with_steps_or_tools(dashboard, sample, own_tab):
    dashboard.load(sample, method=None).visit("orders")
    loads = dashboard.widget("selectbox", "Line").options
    assert loads[:2] == (["Mix", "Fill"] if own_tab == "routes" else ["All lines", "Press 1"])
    for name in ("products", "lines", "changeovers", "settings", own_tab):
        dashboard.set("button_group", "Sheet", name)
    assert len({"Routes", "Tools"} & set(dashboard.widget("button_group", "Sheet").options)) == 1
    if own_tab == "routes":
        ways = dict(dashboard.app.dataframe[-1].value.to_numpy())
        assert ways["Lotion 250 ml"] == "Mix (Mixer 2) → Wait 12 h → Fill (Filler 1, Filler 2)"


def test_a_route_is_typed_in_around_a_bare_order_list():
    desk = desk_of(NO_RATES)
    desk.change(add_line(desk.frames))
    retype(desk, "routes", 0, product="*", step="Mix", line="Line 1", processing_time=3.0)
    retype(desk, "routes", 1, product="*", step="Fill", line="Line 2")
    (problem,) = desk.reading.problems
    assert (problem.sheet, problem.unfinished) == ("Routes, row 3 (“Any product”), column Rate", True)
    retype(desk, "routes", 1, rate=5.0)
    assert hours(desk) == [[3, None, 3, None], [None, 2, None, 2]]


def test_an_emptied_column_of_rates_is_a_line_that_makes_nothing():
    desk = desk_of(PLANT)
    desk.edit("rates", desk.table("rates").assign(L2=None))
    assert hours(desk) == [[2, 2], [None, None]]


def test_a_column_that_is_wrong_throughout_is_one_error_above_its_cells(dashboard):
    rows = [[f"O{number}", 9, "soon" if number < 40 else 1] for number in range(100)]
    dashboard.visit("orders").upload(xlsx([["Order", "Due", "Processing time"], *rows]))
    assert (len(dashboard.app.error), "--column" in dashboard.text) == (2, False)
    assert "Cells that cannot be read: 40." in dashboard.text


def test_a_region_is_picked_beside_its_country(dashboard):
    dashboard.load("paint_plant", method=None).visit("orders").set("button_group", "Sheet", "settings")
    assert [dashboard.widget("selectbox", label).value for label in ("Holidays", "Region")] == ["GB", "GB-ENG"]
    dashboard.set("selectbox", "Holidays", "ES").set("selectbox", "Region", "ES-CT")
    assert dashboard.workspace.costing.book.calendar.holidays == "ES-CT"
