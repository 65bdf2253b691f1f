"""`bspet replan` and `replan`, through real files."""

import json
from dataclasses import replace
from random import Random

import pandas as pd
import pytest

from bspet_core import PlannerError, read_order_book, replan, solve, write_plan
from bspet_core.cli import main
from bspet_core.daily import read_plan

from ..decisions.plant_floor import MONDAY, Floor
from ..decisions.test_replanning_days import first_book
from ..files import SAMPLES

RELEASED = SAMPLES.parent / "tests" / "released"
TUESDAY = "2027-03-02T06:00"
ROWS = ["A,x,160,2027-03-01 22:00", "B,y,100,2027-03-02 09:00", "C,y,50,2027-03-02 14:00", "D,x,20,2027-03-03"]


def csv(path, rows, header="Order,Product,Quantity,Due"):
    path.write_text("\n".join([header, *rows]))
    return path


@pytest.fixture
def monday(tmp_path):
    """Ten an hour, round the clock: A until 22:00, then a changeover of an hour, and B until 09:00 on Tuesday."""
    sheets = {
        "Orders": pd.read_csv(csv(tmp_path / "monday.csv", ROWS)),
        "Products": pd.DataFrame({"Product": ["x", "y"], "Rate": 10, "Holding cost": 0, "Tardiness cost": 1}),
        "Changeovers": pd.DataFrame({"From": ["*"], "To": "*", "Time": 1, "Cost": 5}),
    }
    write_plan(solve(read_order_book(sheets, start="2027-03-01T06:00"), method="due-date"), tmp_path / "monday.xlsx")
    return tmp_path / "monday.xlsx"


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main(["replan", *map(str, arguments), "--json"]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if printed.out else printed.err

    return run


def two_lines():
    return first_book(Floor(Random(1)))


def to_make(result):
    return [(row["order"], pytest.approx(row["quantity"])) for row in result["orders"]]


def test_a_bare_export_is_read_with_the_plans_own_plant(run, monday, tmp_path):
    fresh = csv(tmp_path / "fresh.csv", [ROWS[1], "D,x,40,2027-03-03", "N,y,10,2027-03-02 10:00"])
    result = run(monday, fresh, "--start", TUESDAY, "--generations", 2)
    assert result["changes"] == {"new": ["N"], "changed": ["D"], "gone": ["A", "C"], "still_open": ["B"]}
    assert to_make(result) == [("B", 30), ("N", 10), ("D", 40)]
    assert (result["orders"][-1]["end"], result["setup_cost"]) == ("2027-03-02T15:00:00", 5)
    assert any("--still-open made" in text and "--still-open make" in text for text in result["warnings"])
    assert "--still-open make" in run(monday, fresh, "--start", TUESDAY, "--strict", status=2)
    again = run(monday, fresh, "--start", TUESDAY, "--strict", "--still-open", "make", "--keep-sequence")
    assert ("B", 100) in to_make(again)


def test_plant_data_in_the_export_wins(monday):
    faster = {"Orders": pd.DataFrame({"Order": ["N"], "Product": "y", "Quantity": 40, "Due": "2027-03-09"})}
    faster["Products"] = pd.DataFrame({"Product": ["y"], "Rate": 20})
    plan = replan(monday, faster, start=TUESDAY, add=True, keep_sequence=True)
    assert {step.name: step.hours for step in plan.steps} == pytest.approx({"B": 1.5, "C": 2.5, "D": 2, "N": 2})


def test_delivered_is_a_fall_in_what_is_open(run, monday, tmp_path):
    rows = ["A,x,160,160,2027-03-01 22:00", "B,y,100,50,2027-03-02 09:00"]
    fresh = csv(tmp_path / "fresh.csv", rows, "Order,Product,Quantity,Delivered,Due")
    assert to_make(run(monday, fresh, "--start", TUESDAY, "--keep-sequence")) == [("B", 30)]


def test_an_export_with_no_numbers_is_not_matched_by_row(run, tmp_path):
    header, rows = "Product,Processing time,Due", ["x,4,2027-03-01 10:00", "y,4,2027-03-03 10:00"]
    first = read_order_book(csv(tmp_path / "a.csv", rows, header), start="2027-03-01T06:00")
    write_plan(solve(first, method="due-date"), tmp_path / "plan.xlsx")
    fresh = csv(tmp_path / "b.csv", ["z,1,2027-03-04 10:00", rows[1]], header)
    result = run(tmp_path / "plan.xlsx", fresh, "--start", TUESDAY, "--keep-sequence")
    assert [row["product"] for row in result["orders"]] == ["y", "z"]
    assert result["changes"] == {"new": ["Row 2/2"], "changed": [], "gone": ["Row 2"], "still_open": []}


@pytest.mark.parametrize(
    "stop", ["2027-03-01T23:00/2027-03-02T04:00", "2027-03-01 23:00/04:00", "01/03/2027 23:00/02/03/2027 04:00"]
)
def test_a_breakdown_is_not_production(run, monday, stop):
    result = run(monday, "--start", TUESDAY, "--stopped", stop, "--date-order", "dmy", "--keep-sequence")
    assert to_make(result) == [("B", 80), ("C", 50), ("D", 20)]


def test_made_and_a_stop_to_come_outlast_the_export(run, monday, tmp_path):
    stop, out = "2027-03-02T07:00/2027-03-02", tmp_path / "tuesday.xlsx"
    tuesday = run(monday, "--start", TUESDAY, "--made", "B=20", "--made", "C", "--stopped", stop, "--out", out)
    assert (to_make(tuesday), tuesday["orders"][0]["end"]) == ([("B", 80), ("D", 20)], "2027-03-03T07:00:00")
    assert to_make(run(out, "--start", "2027-03-03T02:00")) == [("B", 50), ("D", 20)]


def test_a_promise_that_a_stop_breaks_exits_3(run, monday, tmp_path):
    fresh = csv(tmp_path / "fresh.csv", [ROWS[2] + ",2027-03-02 14:00"], "Order,Product,Quantity,Due,Latest end")
    result = run(monday, fresh, "--add", "--start", TUESDAY, "--stopped", f"{TUESDAY}/07:00", status=3)
    assert result["broken"] == [{"rule": "latest_end", "order": "C"}]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--start", "2027-02-01"], "before the start"),
        (["--start", "soon"], "soon"),
        (["--start", TUESDAY, "--made", "Z"], "no such order"),
        (["--start", TUESDAY, "--made", "B=lots"], "--made takes"),
        (["--start", TUESDAY, "--made", "B=nan"], "must be a number"),
        (["--start", TUESDAY, "--stopped", "today"], "--stopped takes"),
        (["--start", TUESDAY, "--stopped", f"{TUESDAY}/07:00=L9"], "no line"),
        (["--start", TUESDAY, "--freeze", "-1"], "freeze"),
        (["--start", "2190-01-01"], "too far"),
    ],
)
def test_bad_usage_is_named(run, monday, arguments, cause):
    assert cause in run(monday, *arguments, status=2)


def test_a_book_is_not_a_plan_and_the_plan_is_never_written_over(run, monday):
    assert "not an exported plan" in run(SAMPLES / "paint_plant.xlsx", "--start", TUESDAY, status=2)
    with pytest.raises(PlannerError):
        write_plan(replan(monday, start=TUESDAY, keep_sequence=True), monday)


def test_a_book_in_hours_through_files(run, tmp_path):
    book = read_order_book(csv(tmp_path / "a.csv", ["A,4,4", "B,4,8"], "Order,Processing time,Due"))
    write_plan(solve(book, method="due-date"), tmp_path / "a.xlsx")
    first = run(tmp_path / "a.xlsx", "--start", 3, "--stopped", "2/5", "--out", tmp_path / "b.xlsx")
    assert [(row["start"], row["end"], row["due"]) for row in first["orders"]] == [(2, 4, 1), (4, 8, 5)]
    second = run(tmp_path / "b.xlsx", "--start", 3)
    assert [(row["order"], row["end"]) for row in second["orders"]] == [("A", 1), ("B", 5)]
    assert "hours" in run(tmp_path / "a.xlsx", "--start", TUESDAY, status=2)


def test_an_export_opens_with_its_own_lines_sequences_and_times(tmp_path):
    book = two_lines()
    book = replace(book, products=tuple(replace(product, holding=0.01) for product in book.products))
    cheapest = solve(book, method="due-date")
    padded = solve(book, method="due-date", safety_time=3).priced_by(cheapest.costing)
    write_plan(padded, tmp_path / "plan.xlsx", language="es")
    opened = read_plan(tmp_path / "plan.xlsx")
    assert [(step.line, step.end) for step in opened.steps] == [(step.line, step.end) for step in padded.steps]
    assert opened.names == padded.names
    assert opened.total_cost == pytest.approx(padded.total_cost, rel=1e-5)
    assert opened.total_cost != pytest.approx(cheapest.total_cost)


def test_one_line_of_several_is_replanned_alone():
    plan = solve(two_lines(), method="due-date")
    line = plan.book.lines[1].name
    alone = replan(plan, start=plan.schedules[1].steps[1].end, line=line.lower(), keep_sequence=True)
    assert {step.line for step in alone.steps} == {line}
    assert not {*plan.schedules[1].names[:2]} & {*alone.names}


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.xlsx")), ids=lambda path: path.name)
def test_an_export_of_the_release_is_carried_forward(path):
    plan = read_plan(path)
    schedule = pd.read_excel(path, sheet_name=1)
    assert (
        plan.names == schedule.iloc[:, [*schedule.columns].index("Order" if "Order" in schedule else "Pedido")].tolist()
    )
    today = replan(path, start=plan.steps[0].end, keep_sequence=True)
    assert [step.task.product for step in today.steps] == [step.task.product for step in plan.steps[1:]]


def test_a_misspelt_option_is_never_passed_over(monday):
    with pytest.raises(TypeError, match="stoped"):
        replan(monday, start=TUESDAY, keep_sequence=True, stoped=[(TUESDAY, "07:00")])


def test_a_stop_names_its_line_in_any_case():
    plan = solve(two_lines(), method="due-date")
    today = replan(plan, start="2027-03-01 13:00", stopped=[("2027-03-01 11:00", "12:00", "l 2")], keep_sequence=True)
    assert [len(line.downtime) for line in today.book.lines] == [0, 1]


def test_a_changeover_that_has_begun_outlasts_the_export(run, monday, tmp_path):
    run(monday, "--start", "2027-03-01T22:15", "--out", tmp_path / "night.xlsx")
    first = run(tmp_path / "night.xlsx", "--start", "2027-03-01T22:30")["orders"][0]
    assert (first["order"], first["setup_start"], first["end"]) == ("B", "2027-03-01T23:00:00", "2027-03-02T09:00:00")


def test_python_takes_what_a_script_would_write_or_says_why_not(monday):
    def today(*sources, **options):
        return replan(monday, *sources, start=TUESDAY, keep_sequence=True, **options)

    assert today(made=["B", "C"], freeze=None).names == ["D"]
    assert today(made=pd.Series({"B": 90})).steps[0].task.quantity == 10
    assert today(seed=7).run.seed == 7
    for wrong in ({"made": {"B": "5"}}, {"freeze": "8"}, {"stopped": (MONDAY, MONDAY)}):
        with pytest.raises(PlannerError):
            today(**wrong)
    with pytest.raises(PlannerError, match="not a book"):
        today(read_order_book(monday))
    with pytest.raises(PlannerError, match="L1, L2"):
        replan(solve(two_lines(), method="due-date"), start=MONDAY, line=2)
