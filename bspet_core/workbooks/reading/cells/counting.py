"""One unit of quantity for each product: that of its first order. All its other figures are converted to it."""

from collections.abc import Callable

from .measures import COUNTED, GENERIC, OUTER_PACKS, Counted

Clash = Callable[[Counted, Counted, bool], None]
"""Told of a figure's unit and the orders', which cannot be converted, and of whether they may well be the same."""


class Counting:
    def __init__(self) -> None:
        self.units: dict[str, Counted] = {}

    def note_order(self, product: str, counted: Counted | None) -> None:
        if counted:
            self.units.setdefault(product, counted)

    def factor(self, product: str, counted: Counted | None, clash: Clash) -> float:
        """How many of the product's units one `counted` is. A figure with no unit is in the product's."""
        own = self.units.get(product)
        if counted is None:
            if own and own.times != 1:
                clash(Counted(GENERIC), own, True)
            return 1.0
        if own is None:
            if counted.dimension != "count":  # so that Stock (t) agrees with Rate (kg/h)
                self.units[product] = counted._replace(times=1.0)
            return counted.times
        if counted.dimension == own.dimension and (own.dimension != "count" or _count_alike(counted, own)):
            return counted.size * counted.times / (own.size * own.times)
        if counted.noun != GENERIC:
            clash(counted, own, _may_be_alike(counted, own))
        return counted.times / (own.times if counted.dimension == own.dimension else 1.0)


def _may_be_alike(counted: Counted, own: Counted) -> bool:
    is_unknown = counted.noun not in COUNTED or own.noun not in COUNTED
    return is_unknown or own.noun == GENERIC or (counted.dimension == own.dimension and own.noun == "piece")


def _count_alike(one: Counted, other: Counted) -> bool:
    """Units and pieces may be bottles or cans, but hardly pallets."""
    nouns = {one.noun, other.noun}
    return len(nouns) == 1 or one.noun == GENERIC or bool(nouns & {GENERIC, "piece"} and not nouns & set(OUTER_PACKS))
