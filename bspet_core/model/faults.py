"""Faults that only show once a book is whole. Each names the record to blame, so that a reader can name its cell."""

from dataclasses import dataclass

from ..errors import Problem


@dataclass(frozen=True)
class MissingRate(Problem):
    product: str = ""
    orders: tuple[str, ...] = ()


@dataclass(frozen=True)
class OrderProblem(Problem):
    """A fault in one order. `field` is the column of Orders to blame, and `step` its row if it lists its own steps."""

    order: str = ""
    field: str = ""
    step: str = ""


@dataclass(frozen=True)
class RouteProblem(Problem):
    """A fault in one step of a route. `product` is as Routes gives it, and `field` is the column to blame."""

    product: str = ""
    step: str = ""
    field: str = ""
