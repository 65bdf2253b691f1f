"""The database files: where they are, their schemas' versions, and what to say when they fail."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from ..errors import PlannerError
from ..language import _
from .records import Document

Migrations = list[list[str]]

# Entry k takes the schema from version k to k + 1. Released entries never change.
MIGRATIONS: Migrations = [
    [
        """CREATE TABLE plans (
            id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, saved_at TEXT NOT NULL, orders INTEGER NOT NULL,
            total_cost REAL NOT NULL, late_orders INTEGER NOT NULL, changeovers INTEGER NOT NULL, content BLOB NOT NULL
        )""",
        "CREATE TABLE plants (name TEXT PRIMARY KEY, saved_at TEXT NOT NULL, content BLOB NOT NULL)",
    ],
    [
        # Content stays in the format that it was written in, and is upgraded each time that it is opened.
        "ALTER TABLE plans ADD COLUMN format INTEGER NOT NULL DEFAULT 1",
        "ALTER TABLE plans ADD COLUMN lines INTEGER NOT NULL DEFAULT 1",
        "ALTER TABLE plans ADD COLUMN broken_rules INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE plants ADD COLUMN format INTEGER NOT NULL DEFAULT 1",
    ],
]
BUSY_SECONDS = 15


class StoreError(PlannerError):
    pass


class NewerFormatError(ValueError):
    """Content that a later version wrote. `opening` turns it into advice."""


def data_folder() -> Path:
    return Path(os.environ.get("BSPET_HOME") or platformdirs.user_data_dir("bspet", appauthor=False))


def default_path() -> Path:
    return data_folder() / "bspet.sqlite"


def packed(document: Document) -> bytes:
    return zlib.compress(json.dumps(document).encode())


def unpacked(content: bytes) -> Document:
    document: Document = json.loads(zlib.decompress(content))  # zlib's checksum catches damage that SQLite misses
    return document


@contextmanager
def opening(path: Path) -> Iterator[None]:
    """Content that does not unpack, or is not what its format says, is damage."""
    try:
        yield
    except NewerFormatError as error:
        raise StoreError(_newer(path)) from error
    except (zlib.error, ValueError, TypeError, LookupError) as error:
        raise StoreError(damaged(path)) from error


@contextmanager
def transaction(path: Path, *, writing: bool, migrations: Migrations | None = None) -> Iterator[sqlite3.Connection]:
    """One atomic transaction on an up-to-date schema. Reading creates no file."""
    migrations = migrations or MIGRATIONS
    try:
        if writing:
            path.parent.mkdir(parents=True, exist_ok=True)
        target = path if writing or path.exists() else ":memory:"
        with (
            closing(sqlite3.connect(target, timeout=BUSY_SECONDS, isolation_level=None)) as file,
            closing(file if writing else _readable(file, path, migrations)) as connection,
        ):
            connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            _migrate(connection, path, migrations)
            yield connection
            connection.execute("COMMIT")  # closing without it rolls everything back
    except (sqlite3.Error, OSError) as error:
        raise StoreError(_advice(error, path)) from error


def _readable(connection: sqlite3.Connection, path: Path, migrations: Migrations) -> sqlite3.Connection:
    """The database migrated, or where that cannot be written, a copy of it in memory."""
    if _version(connection) < len(migrations):
        try:
            connection.execute("BEGIN IMMEDIATE")
            _migrate(connection, path, migrations)
            connection.execute("COMMIT")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise
            connection.rollback()
            connection.backup(copy := sqlite3.connect(":memory:", isolation_level=None))
            return copy
    return connection


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _migrate(connection: sqlite3.Connection, path: Path, migrations: Migrations) -> None:
    if (version := _version(connection)) > len(migrations):
        raise StoreError(_newer(path))
    for reached, statements in enumerate(migrations[version:], version + 1):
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


def _newer(path: Path) -> str:
    return _(
        "{path} was written by a newer version of BSPET Planner, and is left untouched. Upgrade to open it.", path=path
    )


def damaged(path: Path) -> str:
    return _(
        "{path} is damaged, and is left untouched. Restore it from a backup, or move it aside to start afresh.",
        path=path,
    )
