"""Saving, listing, opening and deleting."""

import json
import zlib
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ..language import _, listing, speaking
from ..model.book import OrderBook
from ..model.plan import Plan
from ..workbooks.grid import Grid
from ..workbooks.reading.options import ReadOptions
from ..workbooks.writing.book_sheets import book_sheets
from .database import StoreError, damaged, default_path, transaction
from .documents import Document, book_document, book_from, plan_document, plan_from

_KEPT_ANSWERS = ("columns", "units", "sheets", "date_order", "decimal", "line")


class SavedPlan(NamedTuple):
    id: int
    name: str
    saved_at: datetime
    orders: int
    total_cost: float
    late_orders: int
    changeovers: int


class Plant(NamedTuple):
    """What stays the same from day to day: `data` is a book without its orders, and `answers` how files are read."""

    data: OrderBook
    answers: ReadOptions

    @classmethod
    def of(cls, book: OrderBook, answers: ReadOptions) -> "Plant":
        return cls(replace(book, orders=(), forecasts=(), start=None, current_product="", warnings=()), answers)

    def grids(self) -> list[Grid]:
        with speaking("en"):
            sheets = [sheet for sheet in book_sheets(self.data).values() if sheet.rows]
        return [replace(sheet.grid(), file="plant", fallback=True) for sheet in sheets]


@dataclass(frozen=True)
class Store:
    path: Path = field(default_factory=default_path)

    def save_plan(self, name: str, plan: Plan) -> int:
        """Always adds a plan, so that no save can overwrite another. Returns its id."""
        figures = (len(plan.sequence), plan.total_cost, plan.figures.late_orders, plan.figures.changeovers)
        return self._write(
            "INSERT INTO plans VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            _named(name),
            _now(),
            *figures,
            _packed(plan_document(plan)),
        )

    def plans(self) -> list[SavedPlan]:
        """Newest first."""
        rows = self._read(
            "SELECT id, name, saved_at, orders, total_cost, late_orders, changeovers FROM plans ORDER BY id DESC"
        )
        return [SavedPlan(row[0], row[1], datetime.fromisoformat(row[2]), *row[3:]) for row in rows]

    def open_plan(self, plan_id: int) -> Plan:
        if not (rows := self._read("SELECT content FROM plans WHERE id = ?", plan_id)):
            raise StoreError(_("That plan has been deleted."))
        return plan_from(self._unpacked(rows[0][0]))

    def delete_plan(self, plan_id: int) -> None:
        self._write("DELETE FROM plans WHERE id = ?", plan_id)

    def save_plant(self, name: str, book: OrderBook, answers: ReadOptions) -> None:
        """Replaces a plant of the same name."""
        document = {
            "data": book_document(Plant.of(book, answers).data),
            "answers": {option: getattr(answers, option) for option in _KEPT_ANSWERS},
        }
        self._write("INSERT OR REPLACE INTO plants VALUES (?, ?, ?)", _named(name), _now(), _packed(document))

    def plants(self) -> list[str]:
        """Most recently saved first."""
        return [name for (name,) in self._read("SELECT name FROM plants ORDER BY saved_at DESC, rowid DESC")]

    def open_plant(self, name: str) -> Plant:
        if not (rows := self._read("SELECT content FROM plants WHERE name = ?", name)):
            raise StoreError(
                _(
                    "There is no plant “{name}”. The saved plants are: {plants}.",
                    name=name,
                    plants=listing(self.plants()) or "-",
                )
            )
        document = self._unpacked(rows[0][0])
        return Plant(book_from(document["data"]), ReadOptions(**document["answers"], remembered=True))

    def delete_plant(self, name: str) -> None:
        self._write("DELETE FROM plants WHERE name = ?", name)

    def _read(self, statement: str, *values: object) -> list[Any]:
        with transaction(self.path, writing=False) as connection:
            return connection.execute(statement, values).fetchall()

    def _write(self, statement: str, *values: object) -> int:
        with transaction(self.path, writing=True) as connection:
            return connection.execute(statement, values).lastrowid or 0

    def _unpacked(self, content: bytes) -> Document:
        try:
            document: Document = json.loads(
                zlib.decompress(content)
            )  # zlib's checksum catches damage that SQLite misses
        except (zlib.error, ValueError, TypeError) as error:
            raise StoreError(damaged(self.path)) from error
        return document


def _packed(document: Document) -> bytes:
    return zlib.compress(json.dumps(document).encode())


def _now() -> str:
    return datetime.now().isoformat(timespec="seconds")


def _named(name: str) -> str:
    if not name.strip():
        raise StoreError(_("Give it a name first."))
    return name.strip()
