"""The book that a planner is working on, which may not be fit to plan yet."""

import copy
import itertools
from dataclasses import replace
from datetime import datetime

import pandas as pd

from bspet_core.language import _, current_language, in_every_language
from bspet_core.model.book import OrderBook
from bspet_core.model.costing import Costing, cost_book
from bspet_core.storage.documents import Document, book_document, book_from
from bspet_core.storage.store import SavedPlant
from bspet_core.workbooks.grid import Cell, Grid
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import Reading, read_grids
from bspet_core.workbooks.schema import SETTINGS

from .desk_documents import frames_document, frames_from, grid_document, grid_from
from .frames import Frames, book_frames, frame_grid, make_frame, records, renumbered
from .line_edits import with_rates
from .merging import carry_edits, with_rows
from .order_edits import with_orders

_serials = itertools.count()
_CONSEQUENCES = {"orders": with_orders, "rates": with_rates}
_COMPLETIONS = "+"  # the file of the grids that hold what was missing, and was filled in


class Desk:
    """The planner's files with their answers, and on top of those whatever has been changed since.

    The change is either a whole book that a plan brought along, or frames from the editors. When an answer changes,
    the files are read again and the edits are carried over.
    """

    def __init__(self, name: str, grids: list[Grid], plant: SavedPlant | None = None, plant_name: str = "") -> None:
        self.name, self.plant_name = name, plant_name
        self.grids = grids + (plant.grids() if plant else [])
        self.options = plant.answers if plant else ReadOptions()
        self.is_edited, self.dated = False, True
        self.lost_edits = 0  # rows that were edited, and that the latest answer left out
        self.serial = next(_serials)  # changes when widgets that show the desk must start afresh
        self.revision = self.serial  # changes with all that `to_document` holds; no two desks share one
        self._start: datetime | None = None  # one left to its default must not move on with the clock
        self._held: OrderBook | None = None
        self._frames: Frames | None = None
        self._unedited: Frames | None = None  # what the files gave before an answer that is still being settled
        self._warnings: tuple[str, ...] = ()  # of the book that was edited, as are
        self._order_columns: frozenset[str] | None = None
        self._imported: Reading | None = None
        self._reading: Reading | None = None
        self._language = current_language()

    @classmethod
    def holding(cls, name: str, costing: Costing, options: ReadOptions | None = None) -> "Desk":
        """A desk with no files behind it."""
        desk = cls(name, [])
        desk.options = options or ReadOptions()
        return desk.following(costing)

    def following(self, costing: Costing) -> "Desk":
        """A desk with this one's files and answers, that holds the book as a plan has changed it."""
        desk = copy.copy(self)
        desk._forget_other_language()
        desk._begin_editing(costing.book)
        desk._held, desk._frames, desk._unedited, desk.lost_edits = costing.book, None, None, 0
        desk._changed(afresh=True)
        desk._reading = Reading.of(costing)
        return desk

    @property
    def imported(self) -> Reading:
        """How the files read, before any edit."""
        self._forget_other_language()
        if self._imported is None:
            self._imported = read_grids(self.grids, replace(self.options, start=self.options.start or self._start))
            if (costing := self._imported.costing) and costing.book.start != self._start:
                self._start, self.revision = costing.book.start, next(_serials)
        return self._imported

    @property
    def reading(self) -> Reading:
        self._forget_other_language()
        if self._reading is None:
            self._reading = self.imported if self.is_importing else self._read_edits()
        return self._reading

    @property
    def costing(self) -> Costing | None:
        return self.reading.costing

    @property
    def notes(self) -> list[str]:
        """The book's warnings, less the doubts, which the import screen asks."""
        doubts = set(map(str, self.imported.doubts)) if self.grids else set()
        return [warning for warning in self.reading.warnings if warning not in doubts]

    @property
    def uploaded(self) -> list[Grid]:
        return [grid for grid in self.grids if not grid.fallback]

    @property
    def own_grids(self) -> list[Grid]:
        """All but the plant's."""
        return [grid for grid in self.grids if not grid.fallback or grid.file == _COMPLETIONS]

    @property
    def is_importing(self) -> bool:
        """Whether the book is just what the files give. Its problems are then settled on the import screen."""
        return not self.is_edited or self._unedited is not None

    @property
    def has_frames(self) -> bool:
        return not self.is_importing or self.costing is not None

    @property
    def frames(self) -> Frames:
        if self._frames is None:
            book = self._held or self.imported.book()
            self._frames, self.dated = book_frames(book), book.dated
        return self._frames

    def answer(self, options: ReadOptions) -> None:
        self._import(self.grids, options)

    def belong_to(self, plant_name: str) -> None:
        """The desk has been kept as this plant."""
        self.plant_name, self.revision = plant_name, next(_serials)

    def add_files(self, grids: list[Grid]) -> None:
        self._import(self.grids + grids, self.options)

    def complete(self, rows: Frames) -> None:
        """Add the rates or changeovers that were missing."""
        if self.is_importing:
            added = [frame_grid(key, frame, dated=True) for key, frame in rows.items()]
            self.add_files([replace(grid, file=_COMPLETIONS, fallback=True) for grid in added])
        else:
            self.change(self.frames | {key: with_rows(key, self.frames.get(key), frame) for key, frame in rows.items()})

    def edit(self, key: str, frame: pd.DataFrame) -> None:
        """Take what an editor now shows. The editor lives on."""
        edited = _CONSEQUENCES[key](self.frames, frame) if key in _CONSEQUENCES else {key: frame}
        self._take(self.frames | edited, afresh=False)

    def change(self, frames: Frames) -> None:
        """Replace all the tables from outside their editors, which start afresh."""
        self._take(frames, afresh=True)

    def renumber(self, key: str) -> None:
        """Close the gaps that deleted rows left, so that problems name the rows as a new editor numbers them."""
        if key in self.frames and not (frame := renumbered(self.frames[key])).index.equals(self.frames[key].index):
            self._take(self.frames | {key: frame}, afresh=False)

    def change_settings(self, **values: Cell) -> None:
        """Names are those of SETTINGS. None puts a setting back to its default."""
        labels = {label for name in values for label in in_every_language(SETTINGS[name])}
        rows = [row for row in records(self.frames["settings"]) if row["setting"] not in labels]
        rows += [{"setting": _(SETTINGS[name]), "value": value} for name, value in values.items()]
        given = [row for row in rows if row["value"] not in (None, "")]
        self.change(self.frames | {"settings": make_frame("settings", given)})

    def to_document(self) -> Document:
        """Ready for JSON, whether or not the book reads yet."""
        return {
            "name": self.name,
            "plant_name": self.plant_name,
            "grids": [grid_document(grid) for grid in self.grids],
            "options": self.options.to_document(),
            "start": self._start and self._start.isoformat(),
            "dated": self.dated,
            "warnings": list(self._warnings),
            "order_columns": None if self._order_columns is None else sorted(self._order_columns),
            "book": self._held and book_document(self._held),
            "frames": frames_document(self._frames) if self.is_edited and not self._held else None,
            "unedited": frames_document(self._unedited),
        }

    @classmethod
    def from_document(cls, document: Document) -> "Desk":
        desk = cls(document["name"], [grid_from(grid) for grid in document["grids"]], None, document["plant_name"])
        desk.options, desk.dated = ReadOptions.from_document(document["options"]), document["dated"]
        desk._start = document["start"] and datetime.fromisoformat(document["start"])
        desk._warnings = tuple(document["warnings"])
        desk._order_columns = None if document["order_columns"] is None else frozenset(document["order_columns"])
        desk._held = document["book"] and book_from(document["book"])
        desk._frames, desk._unedited = frames_from(document["frames"]), frames_from(document["unedited"])
        desk.is_edited = bool(desk._held or desk._frames)
        return desk

    def _import(self, grids: list[Grid], options: ReadOptions) -> None:
        if not self.is_edited:
            self._frames = self._start = None
        elif self._unedited is None:
            self._frames, self._held = self.frames, None
            self._unedited = book_frames(self.imported.costing.book) if self.imported.costing else {}
        self.grids, self.options, self._imported = grids, options, None
        if self._unedited is not None and (costing := self.imported.costing):
            frames, self.lost_edits = carry_edits(self._unedited, self.frames, book_frames(costing.book))
            self._frames, self._unedited = {key: renumbered(frame) for key, frame in frames.items()}, None
            self._begin_editing(costing.book)
        self._changed(afresh=True)

    def _take(self, frames: Frames, *, afresh: bool) -> None:
        if not self.is_edited:
            self._begin_editing(self.imported.book())
        self._frames, self._held, self.lost_edits = frames, None, 0
        self._changed(afresh=afresh)

    def _begin_editing(self, book: OrderBook) -> None:
        """Remember what frames have no place for."""
        self.is_edited, self.dated = True, book.dated
        self._warnings, self._order_columns = book.warnings, book.order_columns

    def _changed(self, *, afresh: bool) -> None:
        self._reading, self.revision = None, next(_serials)
        if afresh:
            self.serial = self.revision

    def _forget_other_language(self) -> None:
        if self._language != current_language():
            self._imported, self._reading, self._language = None, None, current_language()

    def _read_edits(self) -> Reading:
        if self._held:
            return Reading.of(cost_book(self._held))
        grids = [frame_grid(key, frame, dated=self.dated) for key, frame in self.frames.items()]
        reading = read_grids(grids, ReadOptions(date_order=self.options.date_order))
        if reading.costing is None:
            return reading
        warnings = tuple(dict.fromkeys(self._warnings + reading.costing.book.warnings))
        book = replace(reading.costing.book, warnings=warnings, order_columns=self._order_columns)
        return Reading.of(replace(reading.costing, book=book))
