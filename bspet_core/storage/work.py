"""Work in progress, in a database of its own: it is written often, and it expires."""

import hashlib
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from sqlite3 import Connection
from typing import NamedTuple

from .database import Migrations, data_folder, opening, packed, transaction, unpacked
from .records import Document

MIGRATIONS: Migrations = [
    [
        """CREATE TABLE work (
            id TEXT PRIMARY KEY, browser TEXT NOT NULL, saved_at REAL NOT NULL, book TEXT, planned_orders INTEGER,
            outline BLOB NOT NULL
        )""",
        "CREATE TABLE parts (work TEXT NOT NULL, name TEXT NOT NULL, content BLOB NOT NULL, PRIMARY KEY (work, name))",
        "CREATE TRIGGER whole AFTER DELETE ON work BEGIN DELETE FROM parts WHERE work = old.id; END",
    ],
    ["CREATE TABLE browsers (browser TEXT PRIMARY KEY, plant TEXT NOT NULL)"],
]
DAY = 24 * 3600
KEPT_DAYS = 30
KEPT_DAYS_WITHOUT_BOOK = 1
MOST_OF_A_BROWSER = 20


class Work(NamedTuple):
    """`saved_at` is in Unix time. `book` is None until one is opened, and `planned_orders` until there is a plan."""

    id: str
    browser: str
    saved_at: float
    book: str | None
    planned_orders: int | None


def browser_key(token: str) -> str:
    """What is stored of a browser's token, so that the file does not give the token away."""
    return hashlib.sha256(token.encode()).hexdigest()


@dataclass(frozen=True)
class WorkStore:
    """A piece of work is a small outline, and large parts that never change under one name."""

    path: Path = field(default_factory=lambda: data_folder() / "work.sqlite")

    def save(self, work: Work, outline: Document, parts: Mapping[str, Callable[[], Document]]) -> None:
        """All or nothing. Only the parts that are not stored yet are asked for their documents."""
        self._create()
        with self._transaction(writing=True) as connection:
            present = {name for (name,) in connection.execute("SELECT name FROM parts WHERE work = ?", [work.id])}
            for name in present - parts.keys():
                connection.execute("DELETE FROM parts WHERE work = ? AND name = ?", [work.id, name])
            for name in parts.keys() - present:
                connection.execute("INSERT INTO parts VALUES (?, ?, ?)", [work.id, name, packed(parts[name]())])
            # Replacing a row does not fire the trigger that deletes its parts.
            connection.execute("INSERT OR REPLACE INTO work VALUES (?, ?, ?, ?, ?, ?)", [*work, packed(outline)])

    def open(self, work_id: str) -> tuple[Work, Document, dict[str, Document]] | None:
        """The work with its outline and parts, unless it is unknown or has expired."""
        with self._transaction(writing=False) as connection:
            query = "SELECT * FROM work WHERE id = ? AND saved_at >= ?"
            row = connection.execute(query, [work_id, time.time() - KEPT_DAYS * DAY]).fetchone()
            parts = connection.execute("SELECT name, content FROM parts WHERE work = ?", [work_id]).fetchall()
        if row is None:
            return None
        with opening(self.path):
            return Work(*row[:-1]), unpacked(row[-1]), {name: unpacked(content) for name, content in parts}

    def of_browser(self, browser: str) -> list[Work]:
        """Its work that has a book, newest first."""
        with self._transaction(writing=False) as connection:
            rows = connection.execute(
                f"SELECT {', '.join(Work._fields)} FROM work WHERE browser = ? AND book IS NOT NULL AND saved_at >= ? "
                "ORDER BY saved_at DESC",
                [browser, time.time() - KEPT_DAYS * DAY],
            )
            return [Work(*row) for row in rows]

    def discard(self, work_id: str, browser: str) -> bool:
        """False if that browser has no such work."""
        with self._transaction(writing=True) as connection:
            return connection.execute("DELETE FROM work WHERE id = ? AND browser = ?", [work_id, browser]).rowcount > 0

    def plant_of(self, browser: str) -> str:
        """The name of the plant that was last chosen or kept in this browser; empty for none."""
        with self._transaction(writing=False) as connection:
            row = connection.execute("SELECT plant FROM browsers WHERE browser = ?", [browser]).fetchone()
        return str(row[0]) if row else ""

    def set_plant(self, browser: str, plant: str) -> None:
        self._create()
        with self._transaction(writing=True) as connection:
            connection.execute("INSERT OR REPLACE INTO browsers VALUES (?, ?)", [browser, plant])

    def expire(self, now: float) -> None:
        if not self.path.exists():
            return
        with self._transaction(writing=True) as connection:
            connection.execute(
                "DELETE FROM work WHERE saved_at < ? OR (book IS NULL AND saved_at < ?)",
                [now - KEPT_DAYS * DAY, now - KEPT_DAYS_WITHOUT_BOOK * DAY],
            )
            connection.execute(
                """DELETE FROM work WHERE id IN (SELECT id FROM (
                    SELECT id, row_number() OVER (PARTITION BY browser ORDER BY book IS NULL, saved_at DESC) AS place
                    FROM work
                ) WHERE place > ?)""",
                [MOST_OF_A_BROWSER],
            )

    def _create(self) -> None:
        """Readable by its owner only."""
        with suppress(OSError):  # the transaction says what is wrong
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.path.touch(0o600)

    def _transaction(self, *, writing: bool) -> AbstractContextManager[Connection]:
        return transaction(self.path, writing=writing, migrations=MIGRATIONS)
