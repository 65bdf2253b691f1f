"""What a replan has taken for granted, said aloud."""

from collections.abc import Iterator, Mapping, Sequence

from ...errors import InputError, Problem
from ...language import _, listing, short_number
from ...model.book import Order
from ...model.demand import ROUNDING
from .ledger import Account
from .matching import has_number
from .news import News
from .review import Review

MOST_NAMED = 200


def check_made(review: Review, news: News) -> None:
    """Raise InputError for each order that is said to be made, and is unknown or not that large."""
    sizes = {step.order.name: step.order.quantity for step in review.work}
    for entry in review.entries:
        sides = [order for order in (entry.old, entry.new) if order]
        sizes |= {order.name: max(side.quantity for side in sides) for order in sides}
    problems = []
    for name, quantity in news.made.items():
        if name not in sizes:
            problems.append(Problem(_("“{order}” is said to be made, but there is no such order.", order=name)))
        elif quantity is not None and quantity > sizes[name] * (1 + 1e-6):
            text = _(
                "{made} of “{order}” is said to be made, but the order is for {quantity}.",
                made=short_number(quantity),
                order=name,
                quantity=short_number(sizes[name]),
            )
            problems.append(Problem(text))
    if problems:
        raise InputError(problems)


def still_open_doubt(accounts: Sequence[Account]) -> str:
    if not (names := [account.entry.order.name for account in accounts if account.is_in_doubt]):
        return ""
    return _(
        "These orders should be made or begun by now, and are still in the export: {orders}. They are taken as made "
        "as far as the plan got, and not yet shipped (--still-open made). If they were not made, they must be planned "
        "again (--still-open make).",
        orders=listing(names, MOST_NAMED),
    )


def set_up_otherwise(line: str, said: str, left: str) -> str:
    text = _("The current product is given as “{said}”, though the plan left it at “{left}”.", said=said, left=left)
    return _("Line {line}: {text}", line=line, text=text) if line else text


def warnings(review: Review, accounts: Sequence[Account], moved: Mapping[str, float], news: News) -> Iterator[str]:
    gone = [account.entry for account in accounts if account.entry.is_gone and not account.order]
    if unmade := [entry.order.name for entry in gone if not entry.should_be_ready]:
        yield _(
            "These orders were not finished and are no longer in the export, so they are not planned: {orders}.",
            orders=listing(unmade, MOST_NAMED),
        )
    if again := [account.entry.order.name for account in accounts if _is_made_again(account, news)]:
        yield _(
            "These orders should be made or begun by now, but the export has nothing under Made for them, so they are "
            "planned whole: {orders}. If that column is not kept up, delete it.",
            orders=listing(again, MOST_NAMED),
        )
    yield from _twins(review, accounts, news)
    yield from _about_stock(review, accounts, moved)


def _is_made_again(account: Account, news: News) -> bool:
    """The export's Made wins with no question, though it may be only a template's column that nobody fills in."""
    entry, order = account.entry, account.order
    if not (entry.made_is_given and entry.old and order) or order.made or order.name in news.made:
        return False
    return entry.should_be_made - max(0.0, entry.old.quantity - order.quantity) > ROUNDING * order.quantity


def _twins(review: Review, accounts: Sequence[Account], news: News) -> Iterator[str]:
    """A new order may be an old one in another guise, where no number can tell."""

    def likeness(order: Order) -> tuple[str, float]:
        return order.product, order.quantity

    suspects = {}
    for entry in review.entries:
        if not (review.export and entry.old and not entry.new) or news.is_past(entry.old.due):
            continue
        is_nameless = not (review.has_column("order") and has_number(review.book, entry.old))
        has_something_to_lose = entry.should_be_made or entry.old.latest_end is not None or news.add
        if entry.old.by_hand or (is_nameless and has_something_to_lose):
            suspects[likeness(entry.old)] = entry.old
    for account in accounts:
        new = None if account.entry.old else account.order
        if new and (old := suspects.get(likeness(new))) and old.customer in ("", new.customer):
            yield _(
                "The new order “{new}” has the product and quantity of “{old}”. Check that they are two orders.",
                new=new.name,
                old=old.name,
            )


def _about_stock(review: Review, accounts: Sequence[Account], moved: Mapping[str, float]) -> Iterator[str]:
    if not (review.export and review.export.stock):
        if used := [f"{product} ({short_number(-change)})" for product, change in moved.items() if change < 0]:
            yield _("This stock is taken as shipped: {products}.", products=listing(used, MOST_NAMED))
        return
    counted = {entry.product for entry in review.export.stock if entry.quantity}
    orders = [account.order for account in accounts if account.order]
    if both := [order.name for order in orders if order.made and order.product in counted]:
        yield _(
            "The export's stock must not include what is made for these orders, or it counts twice: {orders}.",
            orders=listing(both, MOST_NAMED),
        )
    unchanged = set(review.export.stock) & set(review.plan.book.stock)
    if stale := sorted(entry.product for entry in unchanged if moved.get(entry.product)):
        yield _(
            "The export's stock of {products} is as it was, though some should have been made or shipped. Check that "
            "it is today's.",
            products=listing(stale),
        )
