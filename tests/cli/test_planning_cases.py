"""Small books that release fa5cde4 planned wrongly, each with its right result. Each plan.xlsx is its export."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from bspet_core import read_order_book
from bspet_core.cli import main

CASES = Path(__file__).parent.parent / "planning_cases"
TUESDAY = ("--start", "2027-03-02T08:00", "--still-open", "made")


@pytest.fixture
def bspet(request, capsys, monkeypatch):
    """Runs a command in the folder that the test is named after, without a search."""
    monkeypatch.chdir(CASES / request.node.originalname.removeprefix("test_"))

    def run(command, *arguments, status=0):
        method = () if "--method" in arguments else ("--method", "due-date")
        assert main([command, *map(str, arguments), *method, "--json"]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if printed.out else printed.err

    return run


def to_make(result):
    return {row["order"]: row["quantity"] for row in result["orders"]}


def places(result):
    return [(row["order"], row["line"], row["end"]) for row in result["orders"]]


def from_stock(result):
    return {row["order"]: row["quantity"] for row in result["from_stock"]}


def warns(result, *words):
    return any(all(word in text for word in words) for text in result["warnings"])


def texts(path):
    return {str(cell) for sheet in load_workbook(path) for row in sheet.values for cell in row}


def test_batches_merge(bspet):
    today = bspet("replan", "plan.xlsx", "--start", "2027-03-01T14:00")
    assert (to_make(today), today["broken"]) == ({"A#1": 40, "A#2": 40}, [])
    assert places(today) == [("A#1", "L1", "2027-03-01T18:00:00"), ("A#2", "L2", "2027-03-01T18:00:00")]


def test_promise_loses_stock(bspet, tmp_path):
    today = bspet("replan", "plan.xlsx", "export.xlsx", "--start", "2027-03-02T10:00", "--out", tmp_path / "q.xlsx")
    assert (from_stock(today), to_make(today), today["late_orders"]) == ({"A": 100}, {"N": 100, "C": 20}, 1)
    assert from_stock(bspet("solve", tmp_path / "q.xlsx")) == {"A": 100}


def test_wip_on_stopped_line(bspet):
    stop = ("--stopped", "2027-03-01T08:30/2027-03-12T18:00=L1")
    today = bspet("replan", "plan.xlsx", "--start", "2027-03-01T09:00", *stop)
    assert (to_make(today), places(today)) == ({"A": 95}, [("A", "L2", "2027-03-02T08:30:00")])


def test_repeated_hour(bspet, tmp_path):
    today = bspet("replan", "plan.xlsx", "--start", "2027-10-31T02:00", "--keep-sequence", "--out", tmp_path / "q.xlsx")
    assert to_make(today) == {"A": 10, "B": 10}
    assert any("the second 02:30" in text for text in texts(tmp_path / "q.xlsx"))


def test_expired_forecast(bspet):
    plan = bspet("solve", "book.xlsx")
    assert (to_make(plan), plan["late_orders"]) == ({"A": 50}, 0)
    assert warns(plan, "F-Red-20270131", "have ended")


def test_forecast_delivered(bspet, tmp_path):
    files = ("orders.csv", "forecast.csv", "products.csv")
    plan = bspet("solve", *files, "--start", "2027-03-10T00:00", "--out", tmp_path / "p.xlsx")
    assert to_make(plan) == to_make(bspet("solve", tmp_path / "p.xlsx")) == {"A1": 100, "F-Teal-20270331": 50}


def test_night_break_holiday(bspet):
    files, start = ("orders.csv", "settings.csv", "shifts.csv"), "2027-03-24T22:00"
    assert places(bspet("solve", *files, "--start", start)) == [("A1", "", "2027-03-25T06:00:00")]
    assert read_order_book(list(files), start=start).calendar.day_hours == 7.5


def test_holidays_gb(bspet):
    plan = bspet("solve", "orders.csv", "settings.csv", "shifts.csv", "--start", "2027-03-29T00:00")
    assert places(plan) == [("A1", "", "2027-03-29T12:00:00")]
    assert warns(plan, "regions have more", "GB-ENG")


def test_rise_and_ship(bspet):
    today = bspet("replan", "plan.xlsx", "export.csv", *TUESDAY)
    assert (to_make(today), today["changes"]["changed"]) == ({"A": 100, "B": 10}, ["A"])


def test_cancelled_takes_stock(bspet):
    today = bspet("replan", "plan.xlsx", "export.csv", *TUESDAY)
    assert (to_make(today), from_stock(today)) == ({"B": 10}, {"N": 100})


def test_cancel_half_made(bspet):
    likely = bspet("replan", "plan.xlsx", "export.csv", *TUESDAY)
    assert to_make(likely) == {"N": 200}
    assert warns(likely, "--gone shipped", "--gone stock")
    assert "--gone stock" in bspet("replan", "plan.xlsx", "export.csv", *TUESDAY, "--strict", status=2)
    told = bspet("replan", "plan.xlsx", "export.csv", *TUESDAY, "--gone", "stock", "--strict")
    assert (to_make(told), from_stock(told)) == ({"N": 100}, {"N": 100})


def test_skipped_row(bspet, tmp_path):
    first = bspet("replan", "plan.xlsx", "export.csv", *TUESDAY, "--skip-bad-rows", "--out", tmp_path / "q.xlsx")
    assert (to_make(first)["A"], first["changes"]["gone"]) == (100, [])
    later = ("--start", "2027-03-02T09:00", "--out", tmp_path / "r.xlsx")
    second = bspet("replan", tmp_path / "q.xlsx", "next_export.csv", *later)
    assert (to_make(second)["A"], second["changes"]["new"]) == (90, [])
    assert read_order_book(tmp_path / "r.xlsx").orders[0].latest_end is not None


def test_forecast_returns(bspet, tmp_path):
    files = ("orders.csv", "forecast.csv")
    first = bspet("replan", "plan.xlsx", *files, "--start", "2027-03-02T08:00", "--out", tmp_path / "q.xlsx")
    second = bspet("replan", tmp_path / "q.xlsx", *files, "--start", "2027-03-02T09:00")
    assert to_make(first) == to_make(second) == {"B": 10, "F-Red-20270331": 120}


def test_late_stop(bspet, tmp_path):
    bspet("replan", "plan.xlsx", "--start", "2027-03-02T08:00", "--out", tmp_path / "q.xlsx")
    stop = ("--stopped", "2027-03-01T10:00/2027-03-01T15:00")
    assert warns(bspet("replan", tmp_path / "q.xlsx", "--start", "2027-03-03T08:00", *stop), "a stop before", "--made")


def test_all_shipped(bspet, tmp_path):
    empty = bspet("replan", "plan.xlsx", "export.csv", *TUESDAY, "--method", "hybrid", "--out", tmp_path / "q.xlsx")
    assert (empty["orders"], empty["changes"]["gone"]) == ([], ["A"])
    for rows, expected in (("", {}), ("N,Blue,20,2027-03-09", {"N": 20})):
        (tmp_path / "next.csv").write_text(f"Order,Product,Quantity,Due\n{rows}")
        today = bspet("replan", tmp_path / "q.xlsx", tmp_path / "next.csv", "--start", "2027-03-03T08:00")
        assert to_make(today) == expected
    assert "no orders" in bspet("solve", "export.csv", status=2)


def test_line_total(bspet, tmp_path):
    plan = bspet("solve", "orders.csv", "--start", "2027-03-01T08:00", "--out", tmp_path / "p.xlsx")
    assert places(bspet("solve", tmp_path / "p.xlsx")) == places(plan)


def test_line_markup(bspet, tmp_path):
    bspet("solve", "orders.csv", "--start", "2027-03-01T08:00", "--out", tmp_path / "p.xlsx")
    assert "<r>x</r>" in texts(tmp_path / "p.xlsx")
