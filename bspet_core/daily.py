"""The daily round: `replan`, from yesterday's plan and today's files to today's plan."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from inspect import signature
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from .decisions.exported import exported_plan
from .decisions.replanning.carrying import Carried, carry
from .decisions.replanning.news import News, Stop, check_start
from .decisions.replanning.review import review
from .errors import InputError, Problem, not_one_of
from .language import _, speaking
from .model.book import OrderBook
from .model.calendar import DAY, Moment
from .model.one_line import only_line
from .model.plan import Plan
from .planning import check_settings, solve, with_settings
from .workbooks.reading.building.settings import typed_moment
from .workbooks.reading.exports import running_order
from .workbooks.reading.options import ReadOptions
from .workbooks.reading.pipeline import read_grids
from .workbooks.reading.sources import Source, check_options, load_grids, read_order_book
from .workbooks.writing.book_sheets import plant_grids

_AIMS = ("tardiness_ratio", "setup_ratio", "goal", "safety_time", "variation", "lateness", "timing", "days_ahead")
_TIME_OF_DAY = re.compile(r"\s*\d{1,2}:\d\d(:\d\d)?\s*")


def replan(
    plan: Plan | str | PathLike[str],
    *sources: "Source | Sequence[Source]",
    start: str | datetime | float,
    add: bool = False,
    made: Mapping[str, float | None] | Iterable[str] | None = None,
    still_open: str | None = None,
    stopped: Iterable[Sequence[Any]] = (),
    freeze: float = 0.0,
    keep_sequence: bool = False,
    gone: str | None = None,
    same: Mapping[str, str] | None = None,
    **options: Any,
) -> Plan:
    """Carry `plan`, or the export of one, forward to `start`, and plan what is left from there.

    sources: today's whole list of open orders, as for `read_order_book`. The plan supplies the plant data that it
        lacks. With none, the lines are taken to have followed the plan, less any stops.
    start: the new start. In a book in hours, the hours since the old one.
    add: the sources hold only additions.
    made: by order, all that is finished of it, counting what has shipped since the plan. None is the whole order,
        as is each name in a plain list. `7#2` is one batch, and `7@Mix` one step, whose earlier ones are then done too.
    still_open: `made` or `make`, for orders that should be made or begun and are still listed. None takes `made`
        with a warning, or raises if `strict`.
    stopped: `(from, to)` for every line, or `(from, to, line)`, past or future, written like `start`.
    freeze: working hours from `start`. What the plan starts within them keeps its line and sequence.
    keep_sequence: fit new orders in and reorder nothing. Otherwise the search starts from that plan.
    gone: `shipped` or `stock`, for what was made of an order that is gone before it was finished. None takes `shipped`
        with a warning, or raises if `strict`.
    same: by an order of the sources, the plan's order that it is, such as a rush order that has been given a number.
    options: those of `read_order_book`, which apply to the sources, and those of `solve`.

    The result's `to_dict()["changes"]` names the new, changed, gone and still open orders. Raises PlannerError for
    anything that the caller can put right.
    """
    language = options.pop("language", None)
    reading = {name: options.pop(name) for name in options.keys() & signature(read_order_book).parameters.keys()}
    signature(solve).bind_partial(**options)  # a misspelt option must not pass for want of a search
    mapping = reading.pop("mapping", None)
    answers = ReadOptions(**{name: value for name, value in reading.items() if value is not None})
    if answers.line is not None:
        answers = replace(answers, line=str(answers.line))
    aims = {name: options.pop(name, None) for name in _AIMS}
    with speaking(language):
        check_options(answers)
        answers = answers.with_mapping(mapping)
        check_settings(seed=options.get("seed"))
        plan = plan if isinstance(plan, Plan) else read_plan(plan)
        news = read_news(plan, sources, answers, start, stopped)
        news = replace(news, add=add, made=_quantities(made), still_open=still_open, freeze=freeze or 0.0, gone=gone)
        news = replace(news, same={str(row): str(order) for row, order in (same or {}).items()})
        today = todays_book(plan, news, answers)
        kept = today.kept(with_settings(today.book, **aims), options.get("seed", 0))
        options.setdefault("warm_start", kept)
        return today.stamped(kept if keep_sequence else solve(kept.book, **options))


def read_plan(path: str | PathLike[str]) -> Plan:
    """The plan in an export, with its own lines, sequences and times."""
    grids = load_grids([path])
    reading = read_grids(grids, ReadOptions())
    if not running_order(grids) and (reading.costing is None or reading.costing.tasks):
        raise InputError([Problem(_("This is not an exported plan: it has no Schedule sheet."), Path(path).name)])
    if reading.costing is None:
        raise InputError(reading.problems)
    costing = replace(reading.costing, book=replace(reading.costing.book, sources=_paths([path])))
    return exported_plan(costing, reading.running, reading.ends)


def read_news(
    plan: Plan, sources: Sequence[Any], answers: ReadOptions, start: Any, stopped: Iterable[Sequence[Any]]
) -> News:
    """The start, the stops and the export, as the planner wrote them."""
    moment = _moment(start, plan.book, answers, _("Start"))
    check_start(plan, moment)
    stops = tuple(_stop(stop, plan.book, answers) for stop in stopped)
    flat = [item for source in sources for item in (source if isinstance(source, list | tuple) else [source])]
    if any(isinstance(source, OrderBook) for source in flat):
        raise InputError(
            _("Give today's files or DataFrames, not a book: they are read together with the plan's plant.")
        )
    if not flat:
        return News(moment, stops=stops)
    # A plan of several lines is carried whole, and one of its lines is picked out afterwards.
    line = None if len(plan.book.lines) > 1 else answers.line
    answers = replace(answers, start=moment if isinstance(moment, datetime) else None, line=line, may_be_empty=True)
    export = read_grids(load_grids(flat) + plant_grids(plan.book), answers).book()
    return News(moment, replace(export, sources=_paths(flat)), stops=stops)


def todays_book(plan: Plan, news: News, answers: ReadOptions) -> Carried:
    today = carry(review(plan, news), news)
    if today.doubts and answers.strict:
        raise InputError([Problem(doubt) for doubt in today.doubts])
    if not answers.line or len(today.book.lines) < 2:
        return today
    name = _line_named(answers.line, today.book)
    if name not in (names := [line.name for line in today.book.lines]):
        raise InputError([not_one_of("line", names, name)])
    work = {task: step for task, step in today.work.items() if step.line == name}
    return replace(today, book=only_line(today.book, name), work=work)


def _line_named(written: str, book: OrderBook) -> str:
    """The book's own spelling, in whatever case and spacing it was written."""
    names = {"".join(line.name.casefold().split()): line.name for line in book.lines}
    is_exact = any(line.name == written for line in book.lines)
    return written if is_exact else names.get("".join(written.casefold().split()), written)


def _quantities(made: Any) -> dict[str, float | None]:
    """From a mapping or a pandas Series of quantities, or from names alone."""
    if hasattr(made, "items"):
        return {str(name): quantity for name, quantity in made.items()}
    names = () if made is None else [made] if isinstance(made, str) else made
    return dict.fromkeys(map(str, names))


def _paths(sources: Iterable[object]) -> tuple[str, ...]:
    return tuple(str(Path(source).resolve()) for source in sources if isinstance(source, str | PathLike))


def _stop(written: Sequence[Any], book: OrderBook, answers: ReadOptions) -> Stop:
    """Its end may be a time of day alone, which is the first such time after its beginning, or a day to include."""
    if not isinstance(written, list | tuple) or len(written) not in (2, 3):
        raise InputError(_("A stop is its beginning, its end and perhaps a line, not “{text}”.", text=written))
    start, end = _moment(written[0], book, answers, _("Stopped from")), written[1]
    line = _line_named(str(written[2] or "") if len(written) == 3 else "", book)
    if isinstance(start, datetime) and isinstance(end, str) and _TIME_OF_DAY.fullmatch(end):
        end = typed_moment(f"{start:%Y-%m-%d} {end.strip()}", answers, _("Stopped until"))
        return Stop(start, end if end > start else end + DAY, line)
    is_whole_day = not _TIME_OF_DAY.search(str(end))  # 00:00 that is written out is the midnight that begins the day
    return Stop(start, _moment(end, book, answers, _("Stopped until"), ending=is_whole_day), line)


def _moment(written: Any, book: OrderBook, answers: ReadOptions, label: str, *, ending: bool = False) -> Moment:
    if book.dated:
        return typed_moment(written, answers, label, ending=ending, zone=book.calendar.time_zone)
    if isinstance(written, Real):
        return float(written)
    if re.fullmatch(r"\s*-?\d+([.,]\d+)?\s*", str(written)):
        return float(written.replace(",", "."))
    cause = _("The plan's times are hours, so this must be the hours since its start, not “{text}”.", text=written)
    raise InputError([Problem(cause, label)])
