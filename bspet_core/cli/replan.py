"""`bspet replan`"""

from argparse import Namespace
from collections.abc import Collection
from dataclasses import replace

from ..daily import read_news, read_plan, todays_book
from ..decisions.replanning.carrying import Carried
from ..decisions.replanning.wording import TITLES
from ..errors import InputError
from ..language import _, listing
from ..model.plan import Plan
from . import inputs
from .console import note
from .solve import check_arguments, search, show, with_aims


def run(args: Namespace) -> int:
    check_arguments(args)
    answers, yesterday = inputs.options_of(args), read_plan(args.plan)
    if args.plant:
        from ..storage.store import Store  # noqa: PLC0415 - most runs need no database

        answers = answers.over(Store().open_plant(args.plant).answers)
    news = read_news(yesterday, args.files, answers, args.start, [_stop(text) for text in args.stopped])
    names = {order.name for book in (yesterday.book, news.export) if book for order in book.orders}
    made = dict(_made(text, names) for text in args.made)
    news = replace(news, add=args.add, made=made, still_open=args.still_open, freeze=args.freeze)
    news = replace(news, gone=args.gone, same=dict(_same(text, names) for text in args.same))
    today = todays_book(yesterday, news, answers)
    plan = today.kept(with_aims(args, today.book), args.seed)
    if not args.keep_sequence:
        plan = search(args, plan.book, plan)
    if not args.json:
        _tell_changes(today, plan)
    return show(args, today.stamped(plan))


def _stop(text: str) -> list[str]:
    """FROM/TO[=LINE]. Dates may have slashes of their own: FROM has two, or none."""
    span, _equals, line = text.partition("=")
    parts = span.split("/")
    if len(parts) not in (2, 4, 6):
        raise InputError(_("--stopped takes FROM/TO or FROM/TO=LINE, not “{text}”.", text=text))
    cut = 1 if len(parts) == 2 else 3
    return ["/".join(parts[:cut]), "/".join(parts[cut:]), line.strip()]


def _made(text: str, names: Collection[str]) -> tuple[str, float | None]:
    name, equals, quantity = text.rpartition("=")
    if text in names or not equals:
        return text.strip(), None
    try:
        return name.strip(), float(quantity)
    except ValueError:
        raise InputError(
            _("--made takes ORDER or ORDER=QUANTITY, such as A-1=1250.5, not “{text}”.", text=text)
        ) from None


def _same(text: str, names: Collection[str]) -> tuple[str, str]:
    """NEW=OLD. Either name may have an = of its own."""
    pairs = [(text[:at].strip(), text[at + 1 :].strip()) for at, letter in enumerate(text) if letter == "="]
    if not pairs:
        raise InputError(_("--same takes NEW=OLD, such as SO-7=Rush 1, not “{text}”.", text=text))
    return next((pair for pair in pairs if pair[0] in names), pairs[0])


def _tell_changes(today: Carried, plan: Plan) -> None:
    for kind, names in today.changes.items():
        if names:
            note(f"{_(TITLES[kind])} ({len(names)}): {listing(names, 200)}")
    note(f"{_('Orders moved')}: {len(today.moved_in(plan))}")
