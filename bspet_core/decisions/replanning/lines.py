"""Each line at the new start: what it is set up for, and when it is free."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple

from ...model.book import OrderBook
from ...model.calendar import Moment, WorkingClock
from ...model.plant import Line
from . import books, remarks
from .news import News
from .progress import Work
from .review import Review

UNDER_HALF_A_SECOND = 0.499 / 3600


class Standing(NamedTuple):
    """`changing` is the task into which the line is changing over from `product`."""

    product: str
    is_running: bool = False
    changing: Work | None = None


class SetUp(NamedTuple):
    """`changeovers` has, by task of the old plan, the hours left of a changeover that holds a crew or a tool."""

    book: OrderBook
    changeovers: dict[str, float]


def set_up(book: OrderBook, review: Review, work: Sequence[Work], news: News) -> SetUp:
    """With each line's current product, and its Available from. A changeover that has begun is finished first."""
    began = {line.name: line.setups.mounted for line in review.plan.costing.lines}
    left = {name: _standing(began[name], list(steps)) for name, steps in groupby(work, lambda step: step.line)}
    spelled, lines, warnings, changeovers = books.spellings(review.export), [], book.warnings, {}
    for line in book.all_lines:
        was = next(iter(began)) if len(began) == len(book.all_lines) == 1 else line.name
        standing = left.get(was) or Standing(began.get(was, ""))
        said = line.current_product or (review.export or book).current_product
        planned = standing.changing.task.product if standing.changing else standing.product
        # A workbook that is used day after day goes on naming the product that the plan began with.
        is_news = said.casefold() not in ("", began.get(was, "").casefold(), planned.casefold())
        if is_news and not standing.is_running:
            if planned:
                warnings += (remarks.set_up_otherwise(line.name, said, planned),)
            standing = Standing(said)
        if was in news.mounted:
            standing = Standing(news.mounted[was])
        product, hours = standing.product, 0.0
        if (next_up := standing.changing) and product and _holds_a_resource(next_up, review, work):
            changeovers[next_up.task.name] = max(next_up.begins, 0.0)
        elif next_up:
            product, hours = next_up.task.product, max(next_up.begins, 0.0)
        product = spelled.get(product.casefold(), product)
        lines.append(replace(line, current_product=product, available_from=_free_from(book, line, hours, news)))
    if len(lines) == 1 and not lines[0].name:
        bare = replace(lines[0], current_product="")
        kept = () if bare == Line() else (bare,)
        book = replace(book, lines=kept, current_product=lines[0].current_product)
    else:
        book = replace(book, lines=tuple(lines), current_product="")
    return SetUp(replace(book, warnings=warnings), changeovers)


def _standing(began: str, steps: Sequence[Work]) -> Standing:
    """On its work in progress, else on its changeover or its last order. No changeover follows an unfinished order."""
    if running := [step for step in steps if step.is_in_progress]:
        return Standing(min(running, key=lambda step: step.nearness).task.product, is_running=True)
    standing, is_clear = Standing(began), True
    for step in steps:
        if step.share:
            standing = Standing(step.task.product)
        elif step.is_changing and is_clear:
            standing = standing._replace(changing=step)
        is_clear = step.share == 1
    return standing


def _holds_a_resource(step: Work, review: Review, work: Sequence[Work]) -> bool:
    """The rest of such a changeover stays in the plan, where other lines wait for it. Its task must be ready to run."""
    costing, task = review.plan.costing, step.task
    holds = costing.shares_resources and (costing.book.crews is not None or any(way.tool for way in task.ways))
    return holds and all(
        other.share == 1 for other in work if other.task.batch is task.batch and other.turn < step.turn
    )


def _free_from(book: OrderBook, line: Line, changing: float, news: News) -> Moment | None:
    free: Any = news.start if line.available_from is None or news.is_past(line.available_from) else line.available_from
    if book.start is None:
        free += changing
    elif changing > UNDER_HALF_A_SECOND:
        clock = WorkingClock(line.calendar(book.calendar), free, free, free, changing)
        free = clock.moment(changing - UNDER_HALF_A_SECOND, ending=True)  # rounded down, so as to break no pin
    return None if news.is_past(free) else free


def stopped_until(book: OrderBook, news: News) -> dict[str, Any]:
    """By line, when it runs again if it is stopped as its next shift opens. Otherwise the new start."""
    until: dict[str, Any] = {}
    for line in book.all_lines:
        calendar, start = line.calendar(book.calendar), news.start
        ends: list[Any] = [start, line.available_from or start]
        if isinstance(start, datetime) and any(down.end > start for down in calendar.downtime):
            opens: Any = WorkingClock(replace(calendar, downtime=()), start, start, start, 0.0).moment(0.0)
            ends += [down.end for down in calendar.downtime if down.start <= opens < down.end]
        until[line.name] = max(ends)
    return until
