"""BSPET Planner: lot sizing and sequencing for a plant's production lines.

`__all__` is the public API. Everything in the submodules is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .daily import replan
    from .errors import InputError, PlannerError
    from .model.book import OrderBook
    from .model.plan import Plan
    from .planning import solve
    from .study.generator import generate_book
    from .study.tuning import tune
    from .workbooks.reading.sources import read_order_book
    from .workbooks.writing.export import write_plan

__all__ = [
    "InputError",
    "OrderBook",
    "Plan",
    "PlannerError",
    "generate_book",
    "read_order_book",
    "replan",
    "solve",
    "tune",
    "write_plan",
]

# Loaded on first use, so that `bspet check` and `bspet --help` do not wait for the compiler.
_HOMES = {
    "InputError": "errors",
    "OrderBook": "model.book",
    "Plan": "model.plan",
    "PlannerError": "errors",
    "generate_book": "study.generator",
    "read_order_book": "workbooks.reading.sources",
    "replan": "daily",
    "solve": "planning",
    "tune": "study.tuning",
    "write_plan": "workbooks.writing.export",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
