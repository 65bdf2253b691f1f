"""Each line at the new start: what it is set up for, and when it is free."""

from collections.abc import Sequence
from dataclasses import replace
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
    """`changing` is the working hours that are left of a changeover into `product`."""

    product: str
    is_running: bool = False
    changing: float = 0.0


def set_up(book: OrderBook, review: Review, work: Sequence[Work], news: News) -> OrderBook:
    """The book with each line's current product, and its Available from if that is still to come."""
    began = {line.name: line.setups.mounted for line in review.plan.costing.lines}
    left = {name: _standing(began[name], list(steps)) for name, steps in groupby(work, lambda step: step.line)}
    spelled, lines, warnings = books.spellings(review.export), [], book.warnings
    for line in book.all_lines:
        was = next(iter(began)) if len(began) == len(book.all_lines) == 1 else line.name
        standing = left.get(was) or Standing(began.get(was, ""))
        said = line.current_product or (review.export or book).current_product
        # A workbook that is used day after day goes on naming the product that the plan began with.
        is_news = said.casefold() not in ("", began.get(was, "").casefold(), standing.product.casefold())
        if is_news and not standing.is_running:
            if standing.product:
                warnings += (remarks.set_up_otherwise(line.name, said, standing.product),)
            standing = Standing(said)
        if was in news.mounted:
            standing = Standing(news.mounted[was])
        product = spelled.get(standing.product.casefold(), standing.product)
        lines.append(replace(line, current_product=product, available_from=_free_from(book, line, standing, news)))
    if len(lines) == 1 and not lines[0].name:
        bare = replace(lines[0], current_product="")
        kept = () if bare == Line() else (bare,)
        return replace(book, lines=kept, current_product=lines[0].current_product, warnings=warnings)
    return replace(book, lines=tuple(lines), current_product="", warnings=warnings)


def _standing(began: str, steps: Sequence[Work]) -> Standing:
    """On its work in progress, else on its changeover or its last order. No changeover follows an unfinished order."""
    if running := [step for step in steps if step.is_in_progress]:
        return Standing(min(running, key=lambda step: step.nearness).order.product, is_running=True)
    standing, is_clear = Standing(began), True
    for step in steps:
        if step.done:
            standing = Standing(step.order.product)
        elif step.is_changing and is_clear:
            standing = Standing(step.order.product, changing=max(step.begins, 0.0))
        is_clear = not step.is_open
    return standing


def _free_from(book: OrderBook, line: Line, standing: Standing, news: News) -> Moment | None:
    """A changeover that has begun is finished first."""
    free: Any = news.start if line.available_from is None or news.is_past(line.available_from) else line.available_from
    if book.start is None:
        free += standing.changing
    elif standing.changing > UNDER_HALF_A_SECOND:
        clock = WorkingClock(line.calendar(book.calendar), free, free, free, standing.changing)
        free = clock.moment(standing.changing - UNDER_HALF_A_SECOND, ending=True)  # rounded down, so as to break no pin
    return None if news.is_past(free) else free
