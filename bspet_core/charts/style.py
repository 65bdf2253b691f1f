"""What the charts share."""

import html
import re
from datetime import datetime
from typing import Any

import plotly.graph_objects as go
from babel.dates import get_day_names, get_month_names

from ..language import _, current_language
from ..model.calendar import DAY
from ..model.costing import Costing

ACCENT, SECOND, GREY = "#2F7ED8", "#E08A00", "#868E99"
OTHERS = ("#2E9E6B", "#B455C8", "#D64550", "#17A2B8", "#8C6D46", "#7A8B1E")  # for further curves, on light or dark
NEAR_DAYS = 180  # from the start, within which a date needs no year
DOTS = {"shape": ".", "size": 6, "solidity": 0.35, "fgcolor": "#14202E", "fillmode": "overlay"}  # marks a forecast


def escaped(text: object, most: int = 60) -> str:
    """Plotly renders HTML in labels and hovers; this keeps the planner's text as text."""
    shown = re.sub(r"[\x00-\x1f]", "\ufffd", str(text))
    return html.escape(shown if len(shown) <= most else shown[: most - 1] + "…", quote=False)


def needs_years(costing: Costing) -> bool:
    """Whether the book's dates lie so far from its start that a day and month could mislead."""
    if not (start := costing.book.start):
        return False
    weeks_of_work = costing.hours.sum() / sum(line.calendar.weekly_hours for line in costing.lines)
    dues = {task.due for task in costing.tasks if isinstance(task.due, datetime)}
    return bool(7 * weeks_of_work > NEAR_DAYS) or any(abs(due - start) > NEAR_DAYS * DAY for due in dues)


_NAMES: dict[str, dict[str, list[str]]] = {}


def calendar_names() -> dict[str, list[str]]:
    """Days, from Sunday, and months in the current language, as Plotly and JavaScript count them."""
    language = current_language()
    if language not in _NAMES:
        days, months = get_day_names("abbreviated", locale=language), get_month_names("abbreviated", locale=language)
        _NAMES[language] = {
            "shortDays": [days[(day - 1) % 7] for day in range(7)],
            "shortMonths": [months[month] for month in range(1, 13)],
        }
    return _NAMES[language]


def time_axis(dated: bool) -> dict[str, Any]:
    if not dated:
        return {"title": _("Hours from the start")}
    day_ms = 86_400_000
    stops = [
        ([None, day_ms - 1], "%H:%M\n%a %-d %b"),
        ([day_ms, 20 * day_ms], "%a %-d %b"),
        ([20 * day_ms, None], "%b %Y"),
    ]
    return {
        "type": "date",
        "hoverformat": "%a %-d %b %H:%M",
        "tickformatstops": [{"dtickrange": steps, "value": form} for steps, form in stops],
    }


def figure(traces: list[Any], height: int = 300, **layout: Any) -> go.Figure:
    defaults = {
        "height": height,
        "margin": {"l": 10, "r": 30, "t": 10, "b": 10},
        "modebar": {"orientation": "v"},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "separators": ",." if current_language() == "es" else ".,",
    }
    return go.Figure(traces, defaults | layout)


def chart_config() -> dict[str, Any]:
    """The tool bar and dates in the current language, with nothing fetched from elsewhere."""
    words = {
        "Zoom": _("Zoom"),
        "Pan": _("Pan"),
        "Zoom in": _("Zoom in"),
        "Zoom out": _("Zoom out"),
        "Reset axes": _("Show all"),
        "Download plot as a PNG": _("Download as a picture"),
        "Double-click to zoom back out": _("Double-click to zoom back out"),
    }
    locale = {"dictionary": words, "format": calendar_names()}
    buttons = [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]]
    return {
        "locale": current_language(),
        "locales": {current_language(): locale},
        "displaylogo": False,
        "modeBarButtons": buttons,
    }
