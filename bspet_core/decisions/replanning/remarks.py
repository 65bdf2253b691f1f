"""What a replan has taken for granted, said aloud."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...language import _, listing, short_number
from ...model.book import SKIPPED
from ...model.demand import ROUNDING
from ...phrases import when
from .ledger import Account
from .news import SHIPPED, News, known_stops
from .review import Review

MOST_NAMED = 200


def doubts(accounts: Sequence[Account], news: News) -> Iterator[str]:
    if news.still_open is None and (names := _names(account for account in accounts if account.is_in_doubt)):
        yield _(
            "These orders should be made or begun by now, and are still in the export: {orders}. They are taken as "
            "made as far as the plan got, and not yet shipped (--still-open made). If they were not made, they must be "
            "planned again (--still-open make).",
            orders=names,
        )
    half_made = (account for account in accounts if account.shipped and not account.order)
    if news.gone is None and (names := _names(account for account in half_made if _is_half_made(account))):
        yield _(
            "These orders were partly made, and are no longer in the export: {orders}. What was made is taken as "
            "shipped (--gone shipped). If they were cancelled, it is stock (--gone stock).",
            orders=names,
        )


def _is_half_made(account: Account) -> bool:
    is_ready = account.tally.made + account.entry.from_stock >= (1 - ROUNDING) * account.entry.order.quantity
    return SHIPPED in account.entry.kinds and not is_ready


def _names(accounts: Iterable[Account]) -> str:
    names = [account.entry.order.name for account in accounts]
    return listing(names, MOST_NAMED) if names else ""


def set_up_otherwise(line: str, said: str, left: str) -> str:
    text = _("The current product is given as “{said}”, though the plan left it at “{left}”.", said=said, left=left)
    return _("Line {line}: {text}", line=line, text=text) if line else text


def warnings(review: Review, accounts: Sequence[Account], moved: Mapping[str, float], news: News) -> Iterator[str]:
    yield from _about_promises(accounts)
    gone = [account for account in accounts if account.entry.is_gone and not account.order]
    if names := _names(account for account in gone if not account.entry.should_be_ready):
        yield _(
            "These orders were not finished and are no longer in the export, so they are not planned: {orders}.",
            orders=names,
        )
    if names := _names(account for account in accounts if _is_made_again(account, news)):
        yield _(
            "These orders should be made or begun by now, but the export has nothing under Made for them, so they are "
            "planned whole: {orders}. If that column is not kept up, delete it.",
            orders=names,
        )
    rows = ((account, account.entry.left_out) for account in accounts)
    if names := _names(account for account, row in rows if row and row.reason == SKIPPED):
        yield _("The rows of these orders were skipped, so they stay as the plan had them: {orders}.", orders=names)
    if names := _names(account for account in accounts if account.spare):
        yield _("More was made for these orders than they now want, and it becomes stock: {orders}.", orders=names)
    for entry, old in review.twins(news):
        if (entry.row, old.name) not in news.different:
            yield _(
                "The new order “{new}” has the product and quantity of “{old}”. Check that they are two orders. If "
                "they are one, say so (--same {new}={old}).",
                new=entry.row,
                old=old.name,
            )
    began = review.plan.book.start or 0.0
    known = known_stops(review.plan.book)
    if any(stop.start < began and stop not in known for stop in news.stops):  # type: ignore[operator]
        yield _(
            "The plan in hand starts {when}, and a stop before then does not change what it takes as made. Correct "
            "the orders that were held up (--made).",
            when=when(began),
        )
    yield from _about_stock(review, accounts, moved)


def _about_promises(accounts: Sequence[Account]) -> Iterator[str]:
    """No promise ends unannounced, unless its order was ready."""
    promised = [(account, account.entry.old) for account in accounts if account.entry.old]
    if names := _names(
        account
        for account, old in promised
        if old.latest_end is not None
        and (account.order.latest_end != old.latest_end if account.order else not account.entry.should_be_ready)
    ):
        yield _("The export changes or ends the promise of these orders: {orders}.", orders=names)
    repinned = (account for account, old in promised if "pinned_start" in account.entry.differences)
    if names := _names(account for account in repinned if _is_repinned(account)):
        yield _("The export changes or removes the pinned start of these orders: {orders}.", orders=names)


def _is_repinned(account: Account) -> bool:
    return account.order is not None and account.order.pinned_start == account.entry.order.pinned_start


def _is_made_again(account: Account, news: News) -> bool:
    """The export's Made wins with no question, though it may be only a template's column that nobody fills in."""
    entry, order = account.entry, account.order
    if not (entry.made_is_given and entry.old and order) or order.made or order.name in news.made:
        return False
    return entry.expected.made - account.shipped > ROUNDING * order.quantity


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
