"""The book that a planner is working on, which may not be fit to plan yet."""

import copy
import itertools
import time
from dataclasses import replace
from datetime import datetime

import pandas as pd

from bspet_core.errors import Problem
from bspet_core.language import _, current_language, in_every_language
from bspet_core.model.book import OrderBook
from bspet_core.model.costing import Costing, cost_book
from bspet_core.storage.documents import Document, book_document, book_from
from bspet_core.storage.store import FORMAT as BOOK_FORMAT
from bspet_core.storage.store import SavedPlant
from bspet_core.workbooks.grid import Cell, Grid
from bspet_core.workbooks.reading.findings import BadCell, Question
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import Reading, read_grids
from bspet_core.workbooks.schema import SETTINGS

from .advised_settings import advised_settings, with_settings
from .desk_documents import FORMAT, frames_document, frames_from, grid_document, grid_from, upgraded
from .features import features_in
from .frames import Frames, book_frames, frame_grid, make_frame, records, renumbered
from .line_edits import every_rate, with_lines, with_rates
from .merging import carry_edits, with_rows
from .order_edits import with_orders
from .table_problems import RowProblem, built_book, lasting_warnings, read_frames

_serials = itertools.count(time.time_ns() // 1000)  # unlike an earlier server's, whose widgets a tab may still hold
_CONSEQUENCES = {"orders": with_orders, "lines": with_lines, "rates": with_rates}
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
        self.asked_for: frozenset[str] = frozenset()  # of FEATURES
        self._takes_advice = True  # not work that was begun before the dashboard had settings to advise
        self._advised: dict[str, Cell] = {}
        self._start: datetime | None = None  # one left to its default must not move on with the clock
        self._held: OrderBook | None = None
        self._frames: Frames | None = None
        self._unedited: Frames | None = None  # what the files gave before an answer that is still being settled
        self._warnings: tuple[str, ...] = ()  # of the book that was edited, as are
        self._order_columns: frozenset[str] | None = None
        self._may_be_empty = False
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
            reading = read_grids(self.grids, replace(self.options, start=self.options.start or self._start))
            self._advised = advised_settings(reading) if self._takes_advice else {}
            self._imported = with_settings(reading, self._advised)
            if (book := built_book(self._imported)) and book.start != self._start:
                self._start, self.revision = book.start, next(_serials)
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
    def book(self) -> OrderBook | None:
        """There is one even while a rate, a changeover or a row waits to be filled in."""
        return built_book(self.reading)

    @property
    def advised(self) -> list[str]:
        """The settings that the dashboard gave the book, and that the planner has not changed."""
        if not (self.grids and self.imported and (book := self.book)):
            return []
        return [name for name, value in self._advised.items() if getattr(book, name) == value]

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
        return not self.is_importing or self.book is not None

    @property
    def frames(self) -> Frames:
        if self._frames is None:
            book = self._unedited_book()
            self._frames, self.dated = book_frames(book), book.dated
        return self._frames

    @property
    def features(self) -> frozenset[str]:
        """The FEATURES that the editors show."""
        return self.asked_for | features_in(self.frames)

    def table(self, key: str) -> pd.DataFrame:
        """As its editor shows it."""
        return every_rate(self.frames) if key == "rates" else self.frames[key]

    def show_feature(self, name: str, *, shown: bool) -> None:
        self.asked_for = self.asked_for | {name} if shown else self.asked_for - {name}
        self.revision = next(_serials)

    def answer(self, options: ReadOptions) -> None:
        self._import(self.grids, options)

    def belong_to(self, plant_name: str) -> None:
        """The desk has been kept as this plant."""
        self.plant_name, self.revision = plant_name, next(_serials)

    def add_files(self, grids: list[Grid]) -> None:
        self._import(self.grids + grids, self.options)

    def complete(self, rows: Frames) -> list[Problem]:
        """Add the rates or changeovers that were missing. If a cell is wrong, returns why, and adds none."""
        trial = copy.copy(self)
        if self.is_importing:
            added = [frame_grid(key, frame, dated=True) for key, frame in rows.items()]
            trial.add_files([replace(grid, file=_COMPLETIONS, fallback=True) for grid in added])
        else:
            trial.change(self.frames | {key: with_rows(key, self.frames.get(key), new) for key, new in rows.items()})
        known = {problem.cause for problem in self.reading.problems}
        faults = [problem for problem in trial.reading.problems if isinstance(problem, BadCell | Question | RowProblem)]
        if faults := [fault for fault in faults if fault.cause not in known]:
            return list(faults)
        vars(self).update(vars(trial))
        return []

    def edit(self, key: str, frame: pd.DataFrame) -> None:
        """Take what an editor now shows. Raises PlannerError if that cannot be, as with two lines of one name."""
        frames = _CONSEQUENCES[key](self.frames, frame) if key in _CONSEQUENCES else self.frames | {key: frame}
        self._take(frames, afresh=False)
        self.asked_for = self.features  # a tab must not vanish when its last row is deleted

    def change(self, frames: Frames) -> None:
        """Replace all the tables, from outside their editors."""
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
            "format": FORMAT,
            "name": self.name,
            "plant_name": self.plant_name,
            "grids": [grid_document(grid) for grid in self.grids],
            "options": self.options.to_document(),
            "start": self._start and self._start.isoformat(),
            "dated": self.dated,
            "features": sorted(self.asked_for),
            "takes_advice": self._takes_advice,
            "may_be_empty": self._may_be_empty,
            "warnings": list(self._warnings),
            "order_columns": None if self._order_columns is None else sorted(self._order_columns),
            "book": self._held and book_document(self._held),
            "book_format": BOOK_FORMAT,
            "frames": frames_document(self._frames) if self.is_edited and not self._held else None,
            "unedited": frames_document(self._unedited),
        }

    @classmethod
    def from_document(cls, document: Document) -> "Desk":
        document = upgraded(document)
        desk = cls(document["name"], [grid_from(grid) for grid in document["grids"]], None, document["plant_name"])
        desk.options, desk.dated = ReadOptions.from_document(document["options"]), document["dated"]
        desk.asked_for, desk._takes_advice = frozenset(document["features"]), document["takes_advice"]
        desk._start = document["start"] and datetime.fromisoformat(document["start"])
        desk._warnings, desk._may_be_empty = tuple(document["warnings"]), document["may_be_empty"]
        desk._order_columns = None if document["order_columns"] is None else frozenset(document["order_columns"])
        desk._held = document["book"] and book_from(document["book"])
        desk._frames, desk._unedited = frames_from(document["frames"]), frames_from(document["unedited"])
        desk.is_edited = bool(desk._held or desk._frames)
        return desk

    def _unedited_book(self) -> OrderBook:
        return self._held or built_book(self.imported) or self.imported.book()

    def _import(self, grids: list[Grid], options: ReadOptions) -> None:
        if not self.is_edited:
            self._frames = self._start = None
        elif self._unedited is None:
            self._frames, self._held = self.frames, None
            self._unedited = book_frames(book) if (book := built_book(self.imported)) else {}
        self.grids, self.options, self._imported = grids, options, None
        if self._unedited is not None and (book := built_book(self.imported)):
            frames, self.lost_edits = carry_edits(self._unedited, self.frames, fresh := book_frames(book))
            self._frames, self._unedited = {key: renumbered(frame) for key, frame in frames.items()}, None
            self._begin_editing(book, fresh)
        self._changed(afresh=True)

    def _take(self, frames: Frames, *, afresh: bool) -> None:
        if self._held or not self.is_edited:
            self._begin_editing(self._unedited_book(), self.frames)
        self._frames, self._held, self.lost_edits = frames, None, 0
        self._changed(afresh=afresh)

    def _begin_editing(self, book: OrderBook, frames: Frames | None = None) -> None:
        """Remember what the book's `frames` have no place for."""
        self.is_edited, self.dated = True, book.dated
        self._warnings, self._order_columns = book.warnings, book.order_columns
        self._may_be_empty = book.may_be_empty
        if frames and book.warnings:
            self._warnings = lasting_warnings(book.warnings, read_frames(frames, dated=book.dated))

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
        reading = read_frames(
            self.frames, dated=self.dated, date_order=self.options.date_order, may_be_empty=self._may_be_empty
        )
        if reading.costing is None:
            return reading
        warnings = tuple(dict.fromkeys(self._warnings + reading.costing.book.warnings))
        book = replace(reading.costing.book, warnings=warnings, order_columns=self._order_columns)
        return Reading.of(replace(reading.costing, book=book))
