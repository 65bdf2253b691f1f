import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import bspet_core
from bspet_core.cli import main
from tests.files import SAMPLES, march, xlsx

BSPET = [sys.executable, "-m", "bspet_core"]
SMALL = str(SAMPLES / "paper_15.xlsx")
THREE_LINES = str(SAMPLES / "three_lines.xlsx")


@pytest.fixture
def bspet(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main(arguments)
        except SystemExit as leaving:
            status = leaving.code
        return status, *capsys.readouterr()

    return run


def test_the_public_api():
    assert bspet_core.__all__ == [
        "InputError",
        "OrderBook",
        "Plan",
        "PlannerError",
        "generate_book",
        "read_order_book",
        "replan",
        "solve",
        "tune",
        "write_plan",
    ]
    assert all(getattr(bspet_core, name).__doc__ for name in bspet_core.__all__)


def test_solve_prints_the_contracts_object(bspet):
    sheets = {
        "Orders": [
            ["Order", "Product", "Due", "Processing time", "Holding cost", "Tardiness cost"],
            ["O1", "P1", 4, 3, 1, 30],
        ],
        "Setup times": [["", "P1"], ["(start)", 2]],
        "Setup costs": [["", "P1"], ["(start)", 40]],
    }
    Path("book.xlsx").write_bytes(xlsx(sheets).getvalue())
    status, out, _err = bspet("solve", "book.xlsx", "--json")
    step = {
        "order": "O1",
        "product": "P1",
        "quantity": 1,
        "forecast": False,
        "setup_start": 0,
        "start": 2,
        "end": 5,
        "due": 4,
    }
    expected = {
        "method": "hybrid",
        "status": "feasible",
        "seed": 0,
        "total_cost": 70,
        "holding_cost": 0,
        "tardiness_cost": 30,
        "setup_cost": 40,
        "warnings": [],
    }
    assert status == 0
    assert json.loads(out).items() >= expected.items()
    step |= {"early_hours": 0, "late_hours": 1, "lot": 1, "block": 1, "line": "", "step": "", "note": ""}
    assert json.loads(out)["orders"] == [step]


def test_questions_name_their_flags_and_a_plant_keeps_the_answers(bspet):
    Path("orders.csv").write_text("Cuándo;Duración\n03/04/2026;1.250\n", encoding="utf-8")
    status, out, err = bspet("check", "orders.csv", "--json")
    assert (status, json.loads(out)["ok"], "--column due=Cuándo" in err) == (2, False, True)
    status, _out, err = bspet("solve", "orders.csv", "--column", "due=Cuándo")
    assert (status, "--date-order" in err, "--decimal" in err) == (2, True, True)
    answers = ("--column", "due=Cuándo", "--date-order", "mdy", "--decimal", "point")
    assert "Ready to plan: 1 orders" in bspet("check", "orders.csv", *answers, "--save-plant", "Mine")[1]
    (step,) = json.loads(bspet("solve", "orders.csv", "--plant", "Mine", "--start", "2026-03-02T08:00", "--json")[1])[
        "orders"
    ]
    assert (step["start"], step["end"]) == (march(4, 22, 45).isoformat(), march(5).isoformat())


@pytest.mark.parametrize(
    "arguments",
    [
        ("solve", "missing.xlsx"),
        ("solve", "."),
        ("solve", SMALL, "--population", "0"),
        ("solve", SMALL, "--time-limit", "nan"),
        ("solve", SMALL, "--tardiness-ratio", "-1"),
        ("solve", SMALL, "--out", "nowhere/plan.xlsx"),
        ("solve", SMALL, "--out", SMALL),
        ("solve", SMALL, "--column", "due"),
        ("solve", SMALL, "--column", "colour=Due"),
        ("solve", SMALL, "--warm-start", SMALL),
        ("solve", SMALL, "--plant", "none"),
        ("solve", str(SAMPLES / "paint_plant.xlsx"), "--start", "soon"),
        ("sweep", SMALL, "--setup-ratio", "a,b"),
        ("tune", SMALL, "--population", "50,1.5"),
        ("tune", SMALL, "--mutation", "0.3,60"),
        ("tune", SMALL, "--seeds", "5000"),
        ("solve", SMALL, "--days-ahead", "-1"),
        ("experiment", "--replications", "0"),
        ("template", SMALL),
        ("app", "--port", "99999"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(bspet, arguments):
    status, out, err = bspet(*arguments)
    assert (status, out, bool(err)) == (2, "", True)


def test_an_export_can_be_a_warm_start(bspet):
    best = json.loads(bspet("solve", SMALL, "--method", "exact", "--json", "--out", "plan.xlsx")[1])
    assert openpyxl.load_workbook("plan.xlsx")["Summary"].oddHeader.right.text.startswith("paper_15 · issued")
    again = json.loads(bspet("solve", "plan.xlsx", "--warm-start", "plan.xlsx", "--time-limit", "0.001", "--json")[1])
    assert (best["status"], again["total_cost"]) == ("optimal", pytest.approx(best["total_cost"]))


def test_lateness_timing_and_days_ahead_become_the_books_settings(bspet):
    flags = "--lateness", "weeks", "--timing", "early", "--days-ahead", "3"
    assert bspet("solve", SMALL, "--method", "as-listed", *flags, "--out", "plan.xlsx")[0] == 0
    book = bspet_core.read_order_book("plan.xlsx")
    assert (book.lateness, book.timing, book.days_ahead) == ("weeks", "early", 3)


def test_solve_warns_of_unlikely_totals_as_check_does(bspet):
    Path("book.csv").write_text("Order,Due,Processing time\nA,9,480\nB,9,600\n")
    checked = json.loads(bspet("check", "book.csv", "--json")[1])["summary"]["warnings"]
    _status, out, err = bspet("solve", "book.csv", "--method", "due-date", "--json")
    assert checked
    assert all(warning in err and warning in json.loads(out)["warnings"] for warning in checked)


def test_sweep_agrees_with_solve(bspet):
    plans = json.loads(bspet("sweep", SMALL, "--tardiness-ratio", "2,10", "--setup-ratio", "50", "--json")[1])["plans"]
    alone = json.loads(bspet("solve", SMALL, "--tardiness-ratio", "10", "--setup-ratio", "50", "--json")[1])
    assert [plan["tardiness_ratio"] for plan in plans] == [2, 10]
    assert plans[1]["total_cost"] == alone["total_cost"]


def test_the_experiment_reports_and_exports(bspet):
    status, out, err = bspet(
        "experiment", "--orders", "15", "--time-limit", "0.3", "--replications", "1", "--json", "--out", "results.xlsx"
    )
    treatments = json.loads(out)["treatments"]
    assert (status, len(treatments), "9 of 9" in err) == (0, 9, True)
    assert all(seen["gap"]["hybrid"] < 1e-6 for seen in treatments if seen["mip"])
    assert openpyxl.load_workbook("results.xlsx")["Treatments"].max_row == 10
    for seen in treatments:
        costs = seen["costs"]["paper"]
        assert seen["mip_bound"] is None or seen["mip_bound"] <= seen["optimum"] <= seen["costs"]["hybrid"][0] + 1e-6
        assert seen["gap_to_optimum"]["paper"] == pytest.approx(100 * (costs[0] / seen["optimum"] - 1))
    assert "proved no optimum" in err


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_gives_the_best_plan_so_far():
    command = [*BSPET, "solve", str(SAMPLES / "paper_60.xlsx"), "--time-limit", "600", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Generation"))
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, len(json.loads(out)["orders"]), "Stopped early" in err) == (0, 60, True)


def test_an_unwritable_compile_cache_only_slows_the_start(tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"BSPET_CACHE": str(tmp_path / "file" / "cache")}
    run = subprocess.run(
        [*BSPET, "solve", SMALL, "--method", "due-date", "--json"],
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert "Set BSPET_CACHE" in run.stderr
    assert len(json.loads(run.stdout)["orders"]) == 15


def test_a_plan_that_breaks_a_rule_is_printed_exported_and_exits_3(bspet):
    Path("book.csv").write_text("Order,Due,Processing time,Latest end\nA,9,4,5\nB,9,4,6\n")
    status, out, err = bspet("solve", "book.csv", "--json", "--generations", "3", "--out", "plan.xlsx")
    result = json.loads(out)
    assert (status, result["status"], result["broken"]) == (3, "breaks rules", [{"rule": "latest_end", "order": "B"}])
    assert "B ends 2 h of working time later than promised. It collides with A." in err
    assert bspet("solve", "plan.xlsx", "--method", "due-date")[0] == 3
    assert bspet("sweep", "book.csv", "--method", "due-date")[0] == 3
    assert bspet("solve", "book.csv", "--method", "exact")[0] == 2


def test_several_lines_with_a_goal_a_safety_time_and_chances(bspet):
    aims = "--goal", "on-time", "--safety-time", "1", "--variation", "0.2"
    status, out, _err = bspet("solve", THREE_LINES, *aims, "--generations", "3", "--json", "--out", "plan.xlsx")
    first = json.loads(out)
    assert (status, {order["line"] for order in first["orders"]}) == (0, {"Line 1", "Line 2", "Line 3"})
    assert list(first["orders"][0])[-5:] == ["block", "line", "on_time_chance", "step", "note"]
    parts = ("holding_cost", "tardiness_cost", "setup_cost", "running_cost")
    assert first["total_cost"] == pytest.approx(sum(first[part] for part in parts))
    again = json.loads(bspet("solve", "plan.xlsx", "--warm-start", "plan.xlsx", "--generations", "1", "--json")[1])
    assert again["variation"] == 0.2
    assert "From stock" in bspet("solve", THREE_LINES, "--method", "due-date")[1]
    assert bspet("solve", THREE_LINES, "--variation", "15")[0] == 2
