"""A Gantt chart's horizontal axis, and the bars that lie along it."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import numpy as np

from ..model.costing import Costing
from .style import needs_years, time_axis, when

MOST_TICKS = 9
BAR = 0.56  # of a row

Span = tuple[Any, Any]
Trace = dict[str, Any]


def path_x(x: Any) -> str:
    """A place on the axis as a shape's path spells it. One path draws far faster than a mark each."""
    return str(x).replace(" ", "_") if isinstance(x, datetime) else f"{x:.6f}"


class Timeline:
    """Working hours `since` to `until`, shown as dates unless the book has none or its pauses are hidden."""

    def __init__(self, costing: Costing, since: float, until: float, *, hide_pauses: bool) -> None:
        self.clock, self.dated, self.since, self.until = costing.clock, costing.book.dated, since, until
        self.on_dates, self.years = self.dated and not hide_pauses, needs_years(costing)

    def x(self, hours: float, *, ending: bool = False) -> Any:
        return self.clock.moment(hours, ending=ending) if self.on_dates else float(hours)

    def pieces(self, since: float, until: float) -> list[Span]:
        """Work that pauses is drawn in pieces."""
        pieces = self.clock.pieces(since, until) if self.on_dates else []
        return pieces or [(self.x(since), self.x(until))]

    def whole(self, since: float, until: float) -> list[Span]:
        start = self.x(since)
        return [(start, max(start, self.x(until, ending=True)))]

    def axis(self) -> dict[str, Any]:
        first, last = self.x(self.since), self.x(max(self.until, self.since + 0.01), ending=True)
        width = last - first
        axis = {"range": [first - width * 0.01, last + width * 0.02], "showgrid": True, "zeroline": False}
        if self.on_dates or not self.dated:
            return axis | time_axis(self.on_dates)
        starts = [self.clock.hours(since) for since, _until in self.clock.pieces(self.since, self.until)]
        ticks = starts[:: 1 + len(starts) // MOST_TICKS] if len(starts) > 2 else np.linspace(self.since, self.until, 5)
        labels = ["<br>".join(when(self.clock.moment(tick), year=self.years).rsplit(" ", 1)) for tick in ticks]
        return axis | {"tickvals": list(ticks), "ticktext": labels}

    def bars(self, spans: list[Span], rows: Iterable[float], **look: Any) -> Trace:
        lengths = [(until - since).total_seconds() * 1000 if self.on_dates else until - since for since, until in spans]
        bases = [since.isoformat() if isinstance(since, datetime) else since for since, _until in spans]
        shape = {"type": "bar", "orientation": "h", "width": BAR, "showlegend": bool(spans)}
        return shape | {"base": bases, "x": lengths, "y": list(rows)} | look
