"""The book that a planner is working on, which may not be fit to plan yet."""

import itertools
from dataclasses import replace

import pandas as pd

from bspet_core.language import current_language
from bspet_core.model.costing import Costing, cost_book
from bspet_core.storage.documents import Document, book_document, book_from
from bspet_core.storage.store import Plant
from bspet_core.workbooks.grid import Grid
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import Reading, read_grids

from .desk_documents import frame_document, frame_from, grid_document, grid_from, options_document, options_from
from .frames import Frames, book_frames, frame_grid, renumbered

_serials = itertools.count()


class Desk:
    """Until the first edit, the book is the uploaded grids with the planner's answers; after it, the edited frames."""

    def __init__(self, name: str, grids: list[Grid], plant: Plant | None = None, plant_name: str = "") -> None:
        self.name, self.plant_name = name, plant_name
        self.grids = grids + (plant.grids() if plant else [])
        self.options = plant.answers if plant else ReadOptions()
        self.is_edited = False
        self.dated = True
        self.serial = next(_serials)  # changes when widgets that show the desk must start afresh
        self.revision = self.serial  # changes with all that `to_document` holds; no two desks share one
        self._frames: Frames | None = None
        self._earlier_warnings: tuple[str, ...] = ()
        self._reading: Reading | None = None
        self._language = ""

    @classmethod
    def holding(cls, name: str, costing: Costing, options: ReadOptions | None = None) -> "Desk":
        desk = cls(name, [])
        desk.is_edited, desk.dated, desk.options = True, costing.book.dated, options or ReadOptions()
        desk._earlier_warnings, desk._language = costing.book.warnings, current_language()
        desk._reading = Reading((), (), (), (), costing.book.warnings + costing.warnings, costing, ())
        return desk

    @classmethod
    def from_document(cls, document: Document) -> "Desk":
        options = options_from(document["options"])
        if "book" in document:
            return cls.holding(document["name"], cost_book(book_from(document["book"])), options)
        desk = cls(document["name"], [grid_from(grid) for grid in document["grids"]], None, document["plant_name"])
        desk.options, desk.dated, desk._earlier_warnings = options, document["dated"], tuple(document["warnings"])
        if "frames" in document:
            desk.is_edited = True
            desk._frames = {role: frame_from(frame) for role, frame in document["frames"].items()}
        return desk

    def to_document(self) -> Document:
        """Ready for JSON, whether or not the book reads yet."""
        document = {
            "name": self.name,
            "plant_name": self.plant_name,
            "grids": [grid_document(grid) for grid in self.grids],
            "options": options_document(self.options),
            "dated": self.dated,
            "warnings": list(self._earlier_warnings),
        }
        if self.is_edited and self._frames is None:
            document["book"] = book_document((self._reading or self.reading).book())
        elif self.is_edited:
            document["frames"] = {role: frame_document(frame) for role, frame in self.frames.items()}
        return document

    @property
    def reading(self) -> Reading:
        if self._reading is None or self._language != current_language():
            self._reading, self._language = self._read(), current_language()
        return self._reading

    @property
    def costing(self) -> Costing | None:
        return self.reading.costing

    @property
    def uploaded(self) -> list[Grid]:
        return [grid for grid in self.grids if not grid.fallback]

    @property
    def has_frames(self) -> bool:
        return self.is_edited or self.costing is not None

    @property
    def frames(self) -> Frames:
        if self._frames is None:
            self._frames = book_frames((self._reading or self.reading).book())
        return self._frames

    def answer(self, options: ReadOptions) -> None:
        self.options = options
        self._start_afresh()

    def edit(self, role: str, frame: pd.DataFrame) -> None:
        self.frames[role] = frame
        if not self.is_edited:
            self.is_edited, self._earlier_warnings = True, self.reading.book().warnings
        self._reading, self.revision = None, next(_serials)

    def complete(self, role: str, rows: pd.DataFrame) -> None:
        """Add the rates or changeovers that were missing."""
        if self.is_edited:
            self.frames[role] = renumbered(pd.concat([self.frames[role], rows]))
        else:
            self.grids = [*self.grids, replace(frame_grid(role, rows, dated=self.dated), file="+", fallback=True)]
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._reading, self.serial = None, next(_serials)
        self.revision = self.serial
        if not self.is_edited:
            self._frames = None

    def _read(self) -> Reading:
        if self.is_edited:
            return self._read_edits()
        reading = read_grids(self.grids, self.options)
        if reading.costing:
            self.dated = reading.costing.book.dated
            # A start left to its default must not move on with the clock when the book is read again.
            self.options = replace(self.options, start=reading.costing.book.start)
        return reading

    def _read_edits(self) -> Reading:
        reading = read_grids(
            [frame_grid(role, frame, dated=self.dated) for role, frame in self.frames.items()], ReadOptions()
        )
        if reading.costing is None:
            return reading
        warnings = tuple(dict.fromkeys(self._earlier_warnings + reading.costing.book.warnings))
        costing = replace(reading.costing, book=replace(reading.costing.book, warnings=warnings))
        return replace(reading, costing=costing, warnings=warnings + costing.warnings)
