"""The database file: where it is, its schema's versions, and what to say when it fails."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from ..errors import PlannerError
from ..language import _

# Entry k takes the schema from version k to k + 1. Released entries never change.
MIGRATIONS: list[list[str]] = [
    [
        """CREATE TABLE plans (
            id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, saved_at TEXT NOT NULL, orders INTEGER NOT NULL,
            total_cost REAL NOT NULL, late_orders INTEGER NOT NULL, changeovers INTEGER NOT NULL, content BLOB NOT NULL
        )""",
        "CREATE TABLE plants (name TEXT PRIMARY KEY, saved_at TEXT NOT NULL, content BLOB NOT NULL)",
    ],
]
BUSY_SECONDS = 15


class StoreError(PlannerError):
    pass


def default_path() -> Path:
    return Path(os.environ.get("BSPET_HOME") or platformdirs.user_data_dir("bspet", appauthor=False)) / "bspet.sqlite"


@contextmanager
def transaction(path: Path, *, writing: bool) -> Iterator[sqlite3.Connection]:
    """One atomic transaction on an up-to-date schema. Reading creates no file."""
    try:
        if writing:
            path.parent.mkdir(parents=True, exist_ok=True)
        target = path if writing or path.exists() else ":memory:"
        with closing(sqlite3.connect(target, timeout=BUSY_SECONDS, isolation_level=None)) as connection:
            connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            _migrate(connection, path)
            yield connection
            connection.execute("COMMIT")  # closing without it rolls everything back
    except (sqlite3.Error, OSError) as error:
        raise StoreError(_advice(error, path)) from error


def _migrate(connection: sqlite3.Connection, path: Path) -> None:
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > len(MIGRATIONS):
        raise StoreError(
            _(
                "{path} was written by a newer version of BSPET Planner, and is left untouched. Upgrade to open it.",
                path=path,
            )
        )
    for reached, statements in enumerate(MIGRATIONS[version:], version + 1):
        for statement in statements:
            connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {reached}")


def _advice(error: Exception, path: Path) -> str:
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return _("{path} is busy. Try again in a moment.", path=path)
    if name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        return _(
            "The disk that holds {path} is full or failing. Earlier saves are intact. Free some space and save again, "
            "or export the plan.",
            path=path,
        )
    if isinstance(error, OSError) or name.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")):
        return _(
            "{path} cannot be written. Earlier saves are intact. Make its folder writable, or set BSPET_HOME to one "
            "that is.",
            path=path,
        )
    return damaged(path)


def damaged(path: Path) -> str:
    return _(
        "{path} is damaged, and is left untouched. Restore it from a backup, or move it aside to start afresh.",
        path=path,
    )
