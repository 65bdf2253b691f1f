"""A table that can be shown on a page, written to Excel, or read again."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from typing import NamedTuple

from ...model.calendar import DAY, Moment
from ..grid import Cell, Grid


class Money(float):
    """An amount, which Excel shows with two decimals and the book's currency."""


class Share(float):
    """From 0 to 1, which Excel shows as a percentage."""


class Given(float):
    """A number that the user gave, which is never shown rounded."""


class Series(NamedTuple):
    """A line of a chart: one column of a sheet, over some of its rows, both from 0."""

    name: str
    column: int
    rows: range


class LineChart(NamedTuple):
    """Lines against the column `across`, which Excel draws beside the table. `measure` names the upright axis."""

    across: int
    measure: str
    series: list[Series]


@dataclass
class Sheet:
    title: str
    headers: list[str]
    rows: list[list[Cell]]
    marked: set[int] = field(default_factory=set)  # rows to draw attention to, from 0
    rounded: bool = False  # whether numbers are results, shown to two decimals, or input, shown in full
    ruled: set[int] = field(default_factory=set)  # rows that open a group, and get a line above them
    hidden: tuple[str, ...] = ()  # headers of columns that Excel keeps for formulas, and does not show
    chart: LineChart | None = None

    def grid(self) -> Grid:
        return Grid.of(self.title, [[*self.headers], *self.rows])

    def without_empty_columns(self, keep: int = 0) -> "Sheet":
        """Drop the columns after the first `keep` in which no row has anything."""
        used = [
            at for at in range(len(self.headers)) if at < keep or any(row[at] not in (None, "") for row in self.rows)
        ]
        headers, rows = [self.headers[at] for at in used], [[row[at] for at in used] for row in self.rows]
        return replace(self, headers=headers, rows=rows)


def deadline_cell(moment: Moment) -> Moment | date:
    """Midnight is written as the day that it ends, which is how a date alone is read."""
    return (moment - DAY).date() if isinstance(moment, datetime) and moment.time() == time(0) else moment
