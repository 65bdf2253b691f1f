import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from bspet_core import read_order_book, solve
from bspet_core.storage import database
from bspet_core.storage.database import StoreError
from bspet_core.storage.store import Store
from bspet_core.workbooks.formats import read_path
from bspet_core.workbooks.reading.exports import running_order
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.reading.sources import load_grids
from tests.files import SAMPLES, delimited

RELEASED = Path(__file__).parent.parent / "released"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals, limits or permissions")


@pytest.fixture(scope="module")
def plan():
    return solve(read_order_book(SAMPLES / "paint_plant.xlsx"), method="due-date")


@pytest.fixture
def store(plan):
    (store := Store()).save_plan("first", plan)
    return store


def in_child(before_saving):
    """Another process, which opens plan 1, runs the code given, and saves a copy."""
    script = f"""
from bspet_core.storage.store import *
store = Store()
plan = store.open_plan(1)
{before_saving}
store.save_plan("second", plan)"""
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)


def test_a_saved_plan_opens_whole_and_can_be_deleted(store, plan):
    name = "x'); DROP TABLE plans; --"
    opened = store.open_plan(store.save_plan(name, plan))
    assert (opened.book, opened.to_dict()) == (plan.book, plan.to_dict())
    store.delete_plan(1)
    assert [(entry.name, entry.total_cost) for entry in store.plans()] == [(name, plan.total_cost)]
    with pytest.raises(StoreError, match="deleted"):
        store.open_plan(1)


def test_looking_creates_no_file():
    assert (Store().plans(), Store().plants(), Store().path.exists()) == ([], [], False)


def test_a_plant_completes_tomorrows_orders(store, plan):
    store.save_plant(
        "Paint",
        plan.book,
        ReadOptions({"due": "When", "products.rate": "Speed"}, {"rate": "per minute"}, date_order="dmy"),
    )
    plant = store.open_plant("Paint")
    grids = load_grids(
        [delimited([["Item", "Qty", "When"], ["black", 800, "03/06/2027"], ["Magnolia", 900, "04/06/2027"]])]
    )
    costing = read_grids(grids + plant.grids(), plant.answers).costing
    assert (costing.hours.tolist(), costing.lines[0].setups.hours[0, 1], costing.orders[0].due.month) == (
        [2, 2],
        2.5,
        6,
    )
    assert (costing.book.calendar, costing.book.warnings) == (plan.book.calendar, ())
    faster = load_grids([delimited([["Product", "Speed"], ["Black", 10]], name="products.csv")])
    assert read_grids(grids + faster + plant.grids(), plant.answers).costing.hours[0] == pytest.approx(800 / 600)


@pytest.mark.parametrize(
    "later_steps", [[], [["ALTER TABLE plans ADD COLUMN note TEXT"]]], ids=["as it is", "migrated"]
)
def test_what_version_1_stored_still_opens(tmp_path, monkeypatch, later_steps):
    monkeypatch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, *later_steps])
    store = Store(Path(shutil.copy(RELEASED / "v1.sqlite", tmp_path)))
    (entry,) = store.plans()
    plan = store.open_plan(entry.id)
    assert plan.total_cost == pytest.approx(entry.total_cost)
    assert store.open_plant("Paint").plant.calendar == plan.book.calendar
    for export in ("v1_plan_en.xlsx", "v1_plan_es.xlsx"):
        assert read_order_book(RELEASED / export) == plan.book
        assert running_order(read_path(RELEASED / export)) == plan.running
    with closing(sqlite3.connect(store.path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (len(database.MIGRATIONS),)


def test_a_failed_migration_changes_nothing(store, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, ["DELETE FROM plans", "NOT SQL"]])
        with pytest.raises(StoreError):
            store.plans()
    assert len(store.plans()) == 1


@posix_only
def test_being_killed_during_a_save_loses_nothing(store, plan):
    # With a one-page cache, SQLite has already written into the file when the commit is due.
    killed = in_child("""
import os, sqlite3
connect = sqlite3.connect
def doomed(*arguments, **options):
    connection = connect(*arguments, **options)
    connection.execute("PRAGMA cache_size = 1")
    connection.set_trace_callback(lambda statement: statement == "COMMIT" and os.kill(os.getpid(), 9))
    return connection
sqlite3.connect = doomed
plan = replace(plan, run=replace(plan.run, method=os.urandom(200_000).hex()))""")
    assert killed.returncode == -signal.SIGKILL
    assert store.path.with_name("bspet.sqlite-journal").exists()
    assert [entry.name for entry in store.plans()] == ["first"]
    assert store.open_plan(1).to_dict() == plan.to_dict()


@posix_only
def test_a_full_disk_loses_nothing(store):
    child = in_child("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))")
    assert "Free some space" in child.stderr
    assert [entry.name for entry in store.plans()] == ["first"]


@posix_only
def test_a_read_only_folder_can_still_be_read(store):
    store.path.chmod(0o444)
    store.path.parent.chmod(0o555)
    # Root ignores permissions, so the child gives that up, inside the folder since it cannot pass those above.
    unprivileged = "import os; os.chroot(store.path.parent); os.setuid(65534); store = Store(Path('/bspet.sqlite'))"
    child = in_child(f"{unprivileged if os.geteuid() == 0 else ''}\nprint(len(store.plans()))")
    store.path.parent.chmod(0o755)
    assert child.stdout == "1\n"
    assert "set BSPET_HOME" in child.stderr


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        (lambda content: b"junk" + content[4:], "Restore it"),
        (lambda content: content[:63] + b"\x63" + content[64:], "Upgrade"),
    ],
    ids=["damaged", "newer"],
)
def test_a_damaged_or_newer_database_is_left_untouched(store, plan, change, advice):
    store.path.write_bytes(content := change(store.path.read_bytes()))
    for action in (store.plans, lambda: store.save_plan("second", plan), lambda: store.delete_plan(1)):
        with pytest.raises(StoreError, match=advice):
            action()
    assert store.path.read_bytes() == content


def test_one_damaged_plan_does_not_hide_the_others(store, plan):
    store.save_plan("second", plan)
    with closing(sqlite3.connect(store.path, isolation_level=None)) as connection:
        connection.execute("UPDATE plans SET content = substr(content, 1, 99) WHERE id = 1")
    with pytest.raises(StoreError, match="damaged"):
        store.open_plan(1)
    assert store.open_plan(2).names == plan.names
