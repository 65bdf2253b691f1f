"""New orders that are orders of the plan under another name, as a rush order is once it has a number."""

from dataclasses import replace

import streamlit as st

from bspet_core.decisions.replanning.news import NEW, News
from bspet_core.decisions.replanning.review import Entry, Review
from bspet_core.decisions.replanning.wording import summary
from bspet_core.language import _
from bspet_core.model.book import Order

from ..widgets import choose, choose_several, safe
from . import FORM

MOST_QUESTIONS = 20  # the rest get a remark
UNANSWERED, ANOTHER = "", " "  # no order has these names


def paired(review: Review, news: News) -> tuple[News, bool]:
    """`news` with the planner's pairs, and whether every question has its answer. `review` is without any pairs."""
    alike: dict[str, tuple[Entry, list[Order]]] = {}
    for entry, old in review.twins(news):
        if old.by_hand and (entry.row in alike or len(alike) < MOST_QUESTIONS):
            alike.setdefault(entry.row, (entry, []))[1].append(old)
    answers: dict[str, str] = {}
    for entry, olds in alike.values():
        free = [old for old in olds if old.name not in answers.values()]
        answers[entry.row] = _ask(entry, free, news) if free else ANOTHER
    answers |= _by_hand(review, news, {row: name for row, name in answers.items() if name.strip()})
    different = frozenset((row, old.name) for row, (_entry, olds) in alike.items() for old in olds)
    same = {row: name for row, name in answers.items() if name.strip()}
    return replace(news, same=same, different=different), UNANSWERED not in answers.values()


def _ask(entry: Entry, olds: list[Order], news: News) -> str:
    options = {UNANSWERED: _("Choose, to see the new plans")}
    options |= {old.name: _("Yes, it is {order}", order=_label(old, news)) for old in olds}
    options[ANOTHER] = _("No, it is another order")
    with st.container(border=True):
        question = _("Is the new order {order} one that was typed in here?", order=_label(entry.order, news))
        return choose(f"{FORM}twin-{entry.row}", safe(question), options, UNANSWERED)


def _by_hand(review: Review, news: News, taken: dict[str, str]) -> dict[str, str]:
    rows = {entry.row: _label(entry.order, news) for entry in review.of_kind(NEW) if entry.row not in taken}
    olds = {entry.order.name: _label(entry.order, news) for entry in review.unlisted}
    olds, pairs = {name: label for name, label in olds.items() if name not in taken.values()}, {}
    if rows and olds:
        with st.expander(_("Pair a new order with one of the plan")):
            label = _("New orders that the plan has under another name")
            for row in choose_several(f"{FORM}paired", label, rows, placeholder=_("Choose orders")):
                label = safe(_("{order} is the plan's order", order=row))
                if name := choose(f"{FORM}pair-{row}", label, {UNANSWERED: "–"} | olds, UNANSWERED):
                    pairs[row] = name
                    del olds[name]
    return pairs


def _label(order: Order, news: News) -> str:
    return f"{order.name} ({order.product} · {summary(order, news.elapsed)})"
