"""A running plan at a later time: a replan with no export, and no questions."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from math import isclose
from typing import NamedTuple

from ...model.book import OrderBook
from ...model.plan import Plan
from ...model.tasks import task_name
from .carrying import carry
from .news import News
from .review import review


class Advanced(NamedTuple):
    """`names` has today's name of each task that is not finished, since batches are numbered afresh."""

    plan: Plan
    names: Mapping[str, str]


def advance(plan: Plan, moment: datetime, book: OrderBook | None = None) -> Advanced:
    """What is left of `plan` at `moment`, in the same sequence, if the lines have followed it.

    `book` is the plan's own with any edits made since. If they put its start later than `moment`, that start stays.
    """
    book, news = book or plan.book, News(moment)
    carried = carry(review(plan, news, book), news)
    today = replace(carried.book, start=max(moment, book.start or moment))
    return Advanced(carried.kept(today, plan.run.seed), {step.task.name: name for name, step in carried.work.items()})


def agree_until(one: Plan, other: Plan, moment: datetime) -> bool:
    """Whether both plans have made the same of every order by `moment`, so that either may take the other's place."""
    first, second = _made_by(one, moment), _made_by(other, moment)
    return all(isclose(first.get(name, 0.0), second.get(name, 0.0), rel_tol=1e-3) for name in {*first, *second})


def _made_by(plan: Plan, moment: datetime) -> dict[tuple[str, str], float]:
    """Each order's Made, its units that are part-way, and each product's stock, where a forecast's output goes."""
    news, made = News(max(moment, plan.book.start or moment)), defaultdict[tuple[str, str], float](float)
    book = carry(review(plan, news), news).book
    for batch in book.begun:
        made[task_name(batch.order, batch.step), "reached"] += batch.quantity if batch.step else 0.0
        made[task_name(batch.order, batch.step), "passed"] += batch.made
    stock = {(entry.product, "stock"): entry.quantity for entry in book.stock}
    return {**made, **stock, **{(order.name, "made"): order.made for order in book.orders}}
