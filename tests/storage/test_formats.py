"""What is stored opens whole, and with the times that it was saved with."""

import json
import shutil
import sqlite3
import zoneinfo
from collections import defaultdict
from contextlib import closing
from dataclasses import MISSING, fields, is_dataclass, replace
from datetime import date, datetime, time
from importlib import resources
from pathlib import Path

import pytest

from bspet_core import generate_book, solve
from bspet_core.model import calendar
from bspet_core.model.book import Order, OrderBook, Stock
from bspet_core.model.calendar import Calendar, Shift
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.run import Run
from bspet_core.storage import database
from bspet_core.storage.documents import plan_document
from bspet_core.storage.store import Store
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_ui.state.workspace import Workspace

from .books import may, replanned_book, routed_book, whole_book

RELEASED = Path(__file__).parent.parent / "released"


def reopened(plan):
    return Store().open_plan(Store().save_plan("plan", plan))


def unused_fields(book):
    """Those that every record of their kind leaves at its default."""
    used, waiting = defaultdict(bool), [book]
    while waiting:
        record = waiting.pop()
        if isinstance(record, tuple):
            waiting += record
        elif is_dataclass(record) and not isinstance(record, SetupTable):
            for field in fields(record):
                default = field.default if field.default_factory is MISSING else field.default_factory()
                used[type(record).__name__, field.name] |= getattr(record, field.name) != default
                waiting.append(getattr(record, field.name))
    return {name for (_kind, name), is_used in used.items() if not is_used}


def test_the_books_use_every_field_of_the_model():
    unused = unused_fields((whole_book(), routed_book(), replanned_book()))
    assert unused == {"forecast", "batch_of", "sources", "known_holidays", "known_zone", "splits_nights"}


def test_every_field_of_the_model_is_saved_with_a_plan_and_a_plant():
    book = whole_book()
    run = Run("hybrid", 3, 0.5, {"mutation": 0.6}, bound=1.5, ended="time", changes={"new": ["5"]})
    plan = replace(solve(book, method="due-date"), run=run)
    opened = reopened(plan)
    assert (opened.book, opened.book.order_columns, opened.run) == (book, book.order_columns, run)
    assert (opened.steps, opened.to_dict()) == (plan.steps, plan.to_dict())
    assert [len(names) > 0 for names in opened.running.values()] == [True, True, False]
    (entry,) = Store().plans()
    assert (entry.lines, entry.orders, entry.broken_rules) == (3, 6, len(plan.broken))
    json.dumps(plan_document(plan), allow_nan=False)
    Store().save_plant("plant", book, ReadOptions({"due": "When"}, start="2027-05-03"))
    assert Store().open_plant("plant") == (book.plant, ReadOptions({"due": "When"}, remembered=True))


@pytest.mark.parametrize(
    "book",
    [generate_book(6), OrderBook((Order("1", "a", may(9), 5, hours=1),), start=may(3), stock=(Stock("a", 5),))],
    ids=["numeric", "all from stock"],
)
def test_plain_and_empty_plans_open_alike(book):
    plan = solve(book, method="due-date")
    assert reopened(plan).to_dict() == plan.to_dict()


def three_days(**facts):
    """24 hours of work, from Monday to Wednesday, that end exactly when they are due."""
    shifts = tuple(Shift(day, time(8), time(16)) for day in range(5))
    order = Order("1", "a", may(5, 16), hours=24, holding=1, tardiness=30)
    return solve(OrderBook((order,), calendar=Calendar(shifts, **facts), start=may(3, 8)), method="due-date")


def learn_holiday(monkeypatch, holiday):
    known = calendar.national_holidays
    monkeypatch.setattr(calendar, "national_holidays", lambda code, years: known(code, years) | {holiday})


def test_a_holiday_that_is_learnt_later_moves_nothing_until_the_book_is_planned_again(monkeypatch):
    Store().save_plan("plan", three_days(holidays="ES"))
    assert not any("revised" in warning for warning in Store().open_plan(1).warnings)
    learn_holiday(monkeypatch, date(2027, 5, 4))
    for plan in (Store().open_plan(1), reopened(Store().open_plan(1))):
        assert (plan.total_cost, plan.step("1").end) == (0, may(5, 16))
        assert sum("revised since this plan was saved (Tue 4 May 2027)" in warning for warning in plan.warnings) == 1
    (workspace := Workspace("id")).open_plan("plan", plan)
    assert workspace.is_out_of_date
    workspace.set_plan(solve(workspace.costing.book, method="due-date"))
    assert (workspace.plan.total_cost, workspace.plan.step("1").end, workspace.is_out_of_date) == (
        240,
        may(6, 16),
        False,
    )


@pytest.fixture
def revise_madrid(tmp_path):
    def revise(rules):
        (tmp_path / "Europe").mkdir()
        (tmp_path / "Europe" / "Madrid").write_bytes(resources.files("tzdata.zoneinfo").joinpath(rules).read_bytes())
        zoneinfo.reset_tzpath([str(tmp_path)])
        zoneinfo.ZoneInfo.clear_cache()

    yield revise
    zoneinfo.reset_tzpath()
    zoneinfo.ZoneInfo.clear_cache()


@pytest.mark.parametrize(("rules", "is_told"), [("Africa/Lagos", True), ("Europe/Paris", False)])
def test_a_time_zone_that_is_revised_later_moves_nothing(revise_madrid, rules, is_told):
    # The clocks go forward in the night, so 23 hours of work end at midnight. Paris differs only in its past.
    start, due = datetime(2027, 3, 28), datetime(2027, 3, 29)
    order = Order("1", "a", due, hours=23, holding=1, tardiness=1)
    book = OrderBook((order,), calendar=Calendar(time_zone="Europe/Madrid"), start=start)
    Store().save_plan("plan", solve(book, method="due-date"))
    revise_madrid(rules)
    plan = Store().open_plan(1)
    assert (plan.step("1").start, plan.step("1").end, plan.total_cost) == (start, due, 0)
    assert any("time zone" in warning for warning in plan.warnings) == is_told


@pytest.fixture
def format_1(tmp_path):
    return Store(Path(shutil.copy(RELEASED / "v1.sqlite", tmp_path)))


def contents(path):
    with closing(sqlite3.connect(path)) as connection:
        return [connection.execute(f"SELECT content FROM {table}").fetchone() for table in ("plans", "plants")]


def test_format_1_is_migrated_with_its_content_and_figures_as_they_were(format_1):
    before, (entry,) = contents(format_1.path), format_1.plans()
    plan = format_1.open_plan(entry.id)
    assert (plan.total_cost, plan.figures.late_orders) == (pytest.approx(entry.total_cost, 1e-12), entry.late_orders)
    assert (entry.lines, entry.orders, plan.figures.changeovers) == (1, len(plan.names), entry.changeovers)
    assert not any("no longer matches" in warning for warning in plan.warnings)
    assert format_1.open_plant("Paint").plant == plan.book.plant
    assert format_1.open_plan(format_1.save_plan("again", plan)).to_dict() == plan.to_dict()
    assert contents(format_1.path) == before


def test_format_1_opens_where_it_cannot_be_migrated(format_1, monkeypatch):
    connect, before = sqlite3.connect, format_1.path.read_bytes()

    def read_only(target, **options):
        return connect(target if target == ":memory:" else f"{target.as_uri()}?mode=ro", uri=True, **options)

    monkeypatch.setattr(sqlite3, "connect", read_only)
    (entry,) = format_1.plans()
    assert format_1.open_plan(entry.id).total_cost == pytest.approx(entry.total_cost)
    assert format_1.path.read_bytes() == before


def test_a_format_1_plan_whose_holidays_have_changed_says_so(format_1, monkeypatch):
    (entry,) = format_1.plans()
    with closing(sqlite3.connect(format_1.path, isolation_level=None)) as connection:
        document = database.unpacked(contents(format_1.path)[0][0])
        document["book"]["calendar"]["holidays"] = "ES"
        connection.execute("UPDATE plans SET content = ?", [database.packed(document)])
    second_day = datetime.fromisoformat(document["book"]["start"]).date() + calendar.DAY
    monkeypatch.setattr(calendar, "national_holidays", lambda code, years: {second_day})
    plan = format_1.open_plan(entry.id)
    assert plan.total_cost > entry.total_cost
    assert any(f"no longer matches what was saved: its cost was {entry.total_cost:,.2f}" in w for w in plan.warnings)
