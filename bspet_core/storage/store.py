"""Saving, listing, opening and deleting."""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ..clock import now
from ..language import _, listing
from ..model.book import OrderBook
from ..model.plan import Plan
from ..model.plant import Plant
from ..phrases import money
from ..workbooks.grid import Grid
from ..workbooks.reading.options import ReadOptions
from ..workbooks.writing.book_sheets import plant_grids
from . import format_1, format_2
from .database import NewerFormatError, StoreError, default_path, opening, packed, transaction, unpacked
from .documents import Document, plan_document, plan_from
from .records import restored, stored

FORMAT = 3


class SavedPlan(NamedTuple):
    id: int
    name: str
    saved_at: datetime
    orders: int
    total_cost: float
    late_orders: int
    changeovers: int
    lines: int
    broken_rules: int


class SavedPlant(NamedTuple):
    """A plant, and the answers by which its files are read."""

    plant: Plant
    answers: ReadOptions

    @classmethod
    def of(cls, book: OrderBook, answers: ReadOptions) -> "SavedPlant":
        return cls(book.plant, answers)

    def grids(self) -> list[Grid]:
        return plant_grids(OrderBook.of(self.plant))


@dataclass(frozen=True)
class Store:
    path: Path = field(default_factory=default_path)

    def save_plan(self, name: str, plan: Plan) -> int:
        """Always adds a plan, so that no save can overwrite another. Returns its id."""
        return self._insert(
            "INSERT INTO plans",
            name=_named(name),
            orders=len(plan.costing.tasks_of),
            total_cost=plan.total_cost,
            late_orders=plan.figures.late_orders,
            changeovers=plan.figures.changeovers,
            lines=len(plan.schedules),
            broken_rules=len(plan.broken),
            content=packed(plan_document(plan)),
        )

    def plans(self) -> list[SavedPlan]:
        """Newest first."""
        rows = self._read(f"SELECT {', '.join(SavedPlan._fields)} FROM plans ORDER BY id DESC")
        with opening(self.path):
            return [SavedPlan(row[0], row[1], datetime.fromisoformat(row[2]), *row[3:]) for row in rows]

    def open_plan(self, plan_id: int) -> Plan:
        """If it no longer has the figures that it was saved with, its warnings say so."""
        if not (rows := self._read("SELECT format, content, total_cost, late_orders FROM plans WHERE id = ?", plan_id)):
            raise StoreError(_("That plan has been deleted."))
        written_in, content, cost, late_orders = rows[0]
        with opening(self.path):
            plan = plan_in_format(written_in, unpacked(content))
        if not (change := change_since(plan, cost, late_orders)):
            return plan
        return plan.priced_by(replace(plan.costing, warnings=(change, *plan.costing.warnings)))

    def delete_plan(self, plan_id: int) -> None:
        self._write("DELETE FROM plans WHERE id = ?", plan_id)

    def save_plant(self, name: str, book: OrderBook, answers: ReadOptions) -> None:
        """Replaces a plant of the same name."""
        document = {"plant": stored(book.plant), "answers": answers.for_plant().to_document()}
        self._insert("INSERT OR REPLACE INTO plants", name=_named(name), content=packed(document))

    def plants(self) -> list[str]:
        """Most recently saved first."""
        return [name for (name,) in self._read("SELECT name FROM plants ORDER BY saved_at DESC, rowid DESC")]

    def open_plant(self, name: str) -> SavedPlant:
        if not (rows := self._read("SELECT format, content FROM plants WHERE name = ?", name)):
            raise StoreError(
                _(
                    "There is no plant “{name}”. The saved plants are: {plants}.",
                    name=name,
                    plants=listing(self.plants()) or "-",
                )
            )
        written_in, content = rows[0]
        with opening(self.path):
            if written_in > FORMAT:
                raise NewerFormatError
            document = format_1.upgraded_plant(unpacked(content)) if written_in == 1 else unpacked(content)
            answers = ReadOptions.from_document(document["answers"]).for_plant()
            return SavedPlant(restored(Plant, document["plant"]), answers)

    def plant_checksum(self, name: str) -> bytes | None:
        """Changes when the plant does, and is quick to get however large that is. None if there is no such plant."""
        rows = self._read("SELECT substr(content, -4) FROM plants WHERE name = ?", name)  # zlib ends with one
        return rows[0][0] if rows else None

    def delete_plant(self, name: str) -> None:
        self._write("DELETE FROM plants WHERE name = ?", name)

    def _read(self, statement: str, *values: object) -> list[Any]:
        with transaction(self.path, writing=False) as connection:
            return connection.execute(statement, values).fetchall()

    def _write(self, statement: str, *values: object) -> int:
        with transaction(self.path, writing=True) as connection:
            return connection.execute(statement, values).lastrowid or 0

    def _insert(self, into: str, **columns: object) -> int:
        columns |= {"format": FORMAT, "saved_at": now().isoformat(timespec="seconds")}
        return self._write(f"{into} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})", *columns.values())


def plan_in_format(written_in: int, document: Document) -> Plan:
    """A saved plan, or one in work in progress, of any format up to FORMAT."""
    if written_in > FORMAT:
        raise NewerFormatError
    for upgraded in (format_1.upgraded_plan, format_2.upgraded_plan)[written_in - 1 :]:
        document = upgraded(document)
    return plan_from(document)


def change_since(plan: Plan, saved_cost: float, saved_late_orders: int) -> str:
    """What to say of a plan that opens with other figures than it was saved with; empty if they are the same."""
    same_cost = math.isclose(plan.total_cost, saved_cost, rel_tol=1e-9, abs_tol=1e-6)
    if same_cost and plan.figures.late_orders == saved_late_orders:
        return ""
    return _(
        "This plan no longer matches what was saved: its cost was {saved_cost} and is now {cost}, and its late orders "
        "were {saved_late} and are now {late}. An earlier version saved it without its public holidays and time zone, "
        "which may have been revised since. Check its dates before you use it.",
        saved_cost=money(saved_cost, plan.book.currency),
        cost=money(plan.total_cost, plan.book.currency),
        saved_late=saved_late_orders,
        late=plan.figures.late_orders,
    )


def _named(name: str) -> str:
    if not name.strip():
        raise StoreError(_("Give it a name first."))
    return name.strip()
