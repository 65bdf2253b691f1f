"""The ledger: for each order, what is ordered, what has shipped, and what is made of it, by batch and step."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from math import inf
from typing import NamedTuple

from ...errors import InputError, Problem
from ...language import _, short_number
from ...model.book import CANCELLED, DELIVERED, Order
from ...model.demand import ROUNDING, demand_of
from ...model.tasks import task_name
from .amendments import RULES
from .news import CHANGED, GONE, NEW, PROMISE, SHIPPED, STILL_OPEN, News
from .review import Entry, Review
from .tallies import BatchTally, Tally, batch_tallies, tidy


@dataclass(frozen=True)
class Account:
    """An entry once it is settled.

    order: as today's book has it, or None.
    tally: what is believed to be made of it, counting what has shipped since the plan's start.
    shipped: units that have gone to the customer since then, of which `stock_used` came from stock.
    spare: finished units that have not shipped, and that no order wants. They become stock.
    batches: the unfinished batches that go on being made for it.
    is_in_doubt: whether another answer to "still open" would change what is left to make.
    """

    entry: Entry
    order: Order | None
    tally: Tally
    shipped: float = 0.0
    stock_used: float = 0.0
    spare: float = 0.0
    batches: tuple[BatchTally, ...] = ()
    is_in_doubt: bool = False


class Ledger(NamedTuple):
    """`others` are as in `Review`, with the planner's corrections."""

    accounts: list[Account]
    others: dict[str, Tally]


def settle(review: Review, news: News) -> Ledger:
    """Raises InputError if something is said to be made that is unknown, or not that large."""
    told, accounts = _Told(news.made), dict[int, Account]()
    for rows in _rows_by_number(review):
        pools = [_settled(entries, review, news, told) for entries in _pools(rows, review, news)]
        if any(
            account.spare < 0 for pool in pools for account in pool
        ):  # one row has shipped what was made for another
            pools = [sorted(chain(*pools), key=lambda account: account.entry.order.due)]
        accounts |= {id(account.entry): account for pool in pools for account in _shared_out(pool)}
    others = {name: told.applied(tally, [name], _most(tally)) for name, tally in review.others.items()}
    told.check()
    return Ledger([accounts[id(entry)] for entry in review.entries], others)


def _accepted(entry: Entry, news: News) -> Order | None:
    """Today's order, before anything is counted."""
    name, old, new = entry.order.name, entry.old, entry.new
    if old is None:
        return None if (NEW, name) in news.refused else new
    if new is None:
        return None if entry.is_gone and (GONE, name) not in news.refused else old
    promises = vars(old if (PROMISE, name) in news.refused else new)
    order = replace(old, by_hand=False) if (CHANGED, name) in news.refused else new
    return replace(order, **{field: promises[field] for rule in RULES.items() for field in rule})


def _rows_by_number(review: Review) -> Iterable[list[Entry]]:
    """What is made belongs to an order's number and product, unless the export says how much is made of each row."""
    rows: dict[object, list[Entry]] = defaultdict(list)
    for entry in sorted(review.entries, key=lambda entry: entry.order.due):
        is_same_product = entry.old is None or entry.old.product == entry.order.product
        shares = entry.number and is_same_product and not review.has_column("made")
        rows[(entry.number, entry.order.product) if shares else id(entry)].append(entry)
    return rows.values()


def _pools(rows: Sequence[Entry], review: Review, news: News) -> list[list[Entry]]:
    """Each row alone, except those between which the quantity has moved, as when one is split."""
    has_delivered = review.has_column("delivered")
    closed = [
        entry for entry in rows if entry.is_gone and (entry.left_out or (entry.should_be_ready and has_delivered))
    ]
    rest = [entry for entry in rows if not any(entry is other for other in closed)]
    changes = [0.0, *(_ordered(_accepted(entry, news)) - _ordered(entry.old) for entry in rest)]
    if min(changes) < -ROUNDING and max(changes) > ROUNDING:
        return [rest, *([entry] for entry in closed)]
    return [[entry] for entry in rows]


def _settled(entries: Sequence[Entry], review: Review, news: News, told: "_Told") -> list[Account]:
    orders = [_accepted(entry, news) for entry in entries]
    settling = zip(entries, orders, _shipments(entries, orders, review), strict=True)
    return [_account(entry, order, shipped, review, news, told) for entry, order, shipped in settling]


def _ordered(order: Order | None) -> float:
    return order.quantity + order.delivered if order else 0.0


def _shipments(entries: Sequence[Entry], orders: Sequence[Order | None], review: Review) -> list[float | None]:
    """The rise in Delivered or, with no such column, the fall in what is open. None for an order that is just gone."""
    if len(entries) == 1 and orders[0] is None:
        return [None]
    olds, rows = [entry.old for entry in entries if entry.old], [order for order in orders if order]
    ready = [entry.expected.made + entry.from_stock for entry in entries]
    shipped = fall = sum(order.quantity for order in olds) - sum(order.quantity for order in rows)
    if review.has_column("delivered"):
        before = sum(order.delivered for order in olds)
        rise = sum(order.delivered for order in rows) - before
        # An older plan has no record of deliveries, so more than could have shipped since then had shipped before.
        shipped = rise if before or rise <= sum(ready) + ROUNDING else min(rise, fall)
    shares: list[float | None] = []
    last_old = max((at for at, entry in enumerate(entries) if entry.old), default=-1)
    for at, units in enumerate(ready):  # the earliest due rows ship first
        shares.append(max(0.0, shipped if at == last_old else min(shipped, units)))
        shipped -= shares[-1] or 0.0
    return shares


def _account(
    entry: Entry, order: Order | None, shipped: float | None, review: Review, news: News, told: "_Told"
) -> Account:
    """All that is finished and has not shipped is `spare` as yet. That is negative if more has been delivered."""
    old, names = entry.old, [side.name for side in (entry.old, entry.new) if side]
    wanted = order.quantity + (shipped or 0.0) if order else entry.order.quantity
    if old is None or (order and order.product != old.product):  # what was made of another product is of no use to it
        tally = told.applied(_afresh(entry.order, review, told), names, wanted)
        spare = tally.made if order else 0.0
        return Account(entry, order, entry.expected if old else tally, spare=spare, batches=tally.batches)

    def believing(tally: Tally, *, counts_export: bool = True) -> Account:
        if entry.made_is_given and counts_export and order and order.made == entry.order.made:
            left = shipped or 0.0
            tally = tally.as_counted(order, left if order.made else min(left, entry.expected.made))
        tally = tally.as_counted(entry.edited) if entry.edited else tally
        tally = told.applied(tally, names, wanted, max(wanted, old.quantity))
        return _after_shipping(entry, order, tally, shipped, review, news)

    if (STILL_OPEN, entry.order.name) in news.refused:
        return believing(entry.known, counts_export=False)
    followed = believing(entry.expected)
    if STILL_OPEN not in entry.kinds:
        return followed
    not_followed = believing(entry.known)
    if news.still_open == "make":
        return not_followed
    is_told = bool(entry.edited) or told.speaks_of(names, entry.expected)
    return replace(followed, is_in_doubt=not is_told and followed.tally.counts != not_followed.tally.counts)


def _afresh(order: Order, review: Review, told: "_Told") -> Tally:
    """Of an order that the plan did not have. Its batches matter only if the planner speaks of them."""
    if not any(name.startswith((f"{order.name}@", f"{order.name}#")) for name in told.made):
        return Tally(order.made)
    alone = replace(review.book, orders=(order,), forecasts=(), stock=(), begun=())
    return Tally.of(order.made, batch_tallies(alone, demand_of(alone).tasks, {}).get(order.name, ()))


def _after_shipping(
    entry: Entry, order: Order | None, tally: Tally, shipped: float | None, review: Review, news: News
) -> Account:
    """What has shipped comes off Made first, and then off the order's stock."""
    assert entry.old
    # What leaves an order that was neither ready nor due was cut, and its stock is still there.
    is_sure = bool(entry.should_be_ready or news.is_past(entry.old.due) or entry.left_out)
    if shipped is None:
        shipped = _shipped_when_gone(entry, tally.made + entry.from_stock * is_sure, review, news)
    is_sure = is_sure or review.has_column("delivered")
    used = min(entry.from_stock, max(0.0, shipped - tally.made)) * is_sure
    if (surely_made := min(shipped - used, entry.expected.made)) > tally.made + ROUNDING:
        tally = tally.with_made(surely_made)
    spare = tally.made + used - shipped
    spare = spare if spare > 0 or (spare < -ROUNDING * shipped and review.has_column("delivered")) else 0.0
    if (
        order
        and not entry.new
        and news.is_past(order.due)
        and spare + entry.from_stock >= (1 - ROUNDING) * order.quantity
    ):
        # It is ready and due, and no export says that it has shipped. Its stock is its own from now on.
        used = max(0.0, order.quantity - spare)
        return Account(entry, order, tally, 0.0, used, spare + used, tally.batches)
    return Account(entry, order, tally, min(shipped, tally.made + used), used, spare, tally.batches)


def _shipped_when_gone(entry: Entry, ready: float, review: Review, news: News) -> float:
    row = entry.left_out
    if row and row.reason == DELIVERED and review.has_column("delivered"):
        return max(0.0, row.delivered - entry.order.delivered)
    is_stock = SHIPPED in entry.kinds and (news.gone == "stock" or (SHIPPED, entry.order.name) in news.refused)
    return 0.0 if is_stock or (row and row.reason == CANCELLED) else ready


def _shared_out(accounts: Sequence[Account]) -> Iterator[Account]:
    """The earliest due rows take what is finished first, and then the batches that are furthest on."""
    spare = max(0.0, sum(account.spare for account in accounts))
    unfinished = (batch for account in accounts for batch in account.batches if batch.left or not batch.size)
    queue = deque(sorted(unfinished, key=lambda batch: (-batch.reached, not batch.passed[0], batch.begins)))
    for account in accounts:
        order, taken = account.order, []
        if order:
            made = order.quantity if spare >= (1 - ROUNDING) * order.quantity else spare
            spare, wanted = max(0.0, spare - made), order.quantity - made
            while queue and (wanted > ROUNDING * order.quantity or not order.quantity):
                batch = queue.popleft()
                if len(accounts) > 1 and batch.left > wanted * (1 + ROUNDING):
                    batch, rest = batch.split(wanted)
                    queue.appendleft(rest)
                taken.append(batch)
                wanted -= batch.left
            order = _counted(account, order, tidy(made) if made > ROUNDING * order.quantity else 0.0, taken)
        left_over = spare if account is accounts[-1] and spare > ROUNDING * account.entry.order.quantity else 0.0
        yield replace(account, order=order, spare=left_over, batches=tuple(taken))


def _counted(account: Account, order: Order, made: float, batches: Sequence[BatchTally]) -> Order:
    """The order with its Made, and that of its own steps, what it has had delivered, and the stock kept for it."""
    entry, tally = account.entry, Tally.of(made, batches)
    steps = order.steps
    if entry.old and tally.steps == tuple(step.step for step in steps):
        counts = (tidy(min(tally.passed(at), order.quantity)) for at in range(len(steps)))
        steps = tuple(replace(step, made=count) for step, count in zip(steps, counts, strict=True))
    elif steps:
        steps = (*(replace(step, made=max(step.made, made)) for step in steps[:-1]), replace(steps[-1], made=made))
    is_unrecorded = entry.old is not None and order.delivered == entry.old.delivered
    keeps_stock = order.latest_end is not None and entry.old is not None and entry.old.product == order.product
    return replace(
        order,
        made=made,
        steps=steps,
        delivered=tidy(order.delivered + account.shipped * is_unrecorded),
        reserved=tidy(max(0.0, entry.from_stock - account.stock_used)) if keeps_stock else 0.0,
    )


def _most(tally: Tally) -> float:
    return tally.other + sum(batch.size for batch in tally.batches)


class _Told:
    """What the planner says is made, by the name of an order or a batch, perhaps with a step."""

    def __init__(self, made: Mapping[str, float | None]) -> None:
        self.made, self._sizes = made, dict[str, float]()

    def _subjects(self, names: Sequence[str], tally: Tally) -> Iterator[tuple[str, BatchTally | None, int]]:
        """Each name that is told of this order, with its batch and step. Later ones overrule earlier ones."""
        for at, step in enumerate(tally.steps if self.made else ()):
            owners = [*((batch.name, batch) for batch in tally.batches if batch.name not in names)]
            for owner, batch in (*owners, *((name, None) for name in dict.fromkeys(names))):
                spellings = {task_name(owner, step), *([owner] if at == len(tally.steps) - 1 else [])}
                yield from ((name, batch, at) for name in sorted(spellings, reverse=True) if name in self.made)

    def speaks_of(self, names: Sequence[str], tally: Tally) -> bool:
        return any(self._subjects(names, tally))

    def applied(self, tally: Tally, names: Sequence[str], whole: float, most: float = 0.0) -> Tally:
        """`whole` is what it means that the order is made, and `most` the most that may be said, if that is more."""
        for name, batch, step in list(self._subjects(names, tally)):
            units = self.made[name]
            self._sizes[name] = max(batch.size if batch else max(whole, most), self._sizes.get(name, 0.0))
            if batch:
                tally = tally.with_batch(batch.name, step, inf if units is None else units)
            else:
                tally = tally.with_passed(
                    step, units if units is not None else whole if name in names else _most(tally)
                )
        return tally

    def check(self) -> None:
        problems = []
        for name, units in self.made.items():
            if name not in self._sizes:
                cause = _("“{order}” is said to be made, but the plan has no such order or step to make.", order=name)
                problems.append(Problem(cause))
            elif units is not None and units > self._sizes[name] * (1 + 1e-6):
                figures = {"made": short_number(units), "quantity": short_number(self._sizes[name])}
                cause = _("{made} of “{order}” is said to be made, but the order is for {quantity}.")
                problems.append(Problem(cause.format(order=name, **figures)))
        if problems:
            raise InputError(problems)
