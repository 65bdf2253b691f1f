"""The names from which a cell is picked, so that a slip of the keys cannot invent a product or a line."""

from collections.abc import Iterable
from typing import NamedTuple

from bspet_core.language import _
from bspet_core.model.changeovers import ANY, START
from bspet_core.workbooks.schema import ROLES
from bspet_core.workbooks.writing.book_sheets import role_of

from .frames import Frames, typed_text

_SEVERAL_LINES = ("orders", "products", "routes")  # the tables whose Line may be a list


class NameList(NamedTuple):
    names: tuple[str, ...]
    several: bool = False


def line_names(frames: Frames) -> list[str]:
    return [str(name) for name in frames["lines"]["line"] if name]


def product_names(frames: Frames) -> list[str]:
    return _names_in(frames, "product", "products", "orders", "forecast")


def name_label(name: object) -> str:
    return {ANY: _("Any product"), START: _(START)}.get(str(name), str(name))


def listed_lines(cell: str, lines: Iterable[str]) -> list[str]:
    """The lines in a cell. A line's whole name is not a list."""
    if cell.casefold() in map(str.casefold, lines):
        return [cell]
    return [name.strip() for name in cell.split(";" if ";" in cell else ",")]


def name_lists(frames: Frames, table: str) -> dict[str, NameList]:
    """By column. A column in which new names are given, such as Product in Orders, has none."""
    products = product_names(frames)
    in_rules = [ANY, *_names_in(frames, "family", "products", "routes"), *products]
    lists = {
        "changeovers": {"from": [*in_rules, START], "to": in_rules},
        "routes": {"product": [ANY, *_names_in(frames, "family", "products"), *products]},
        "orders": {"next_step": _names_in(frames, "step", "routes", "orders")},
        "lines": {"current_product": products},
        "forecast": {"product": products},
        "stock": {"product": products},
    }.get(table, {})
    if table != "lines":
        lists["line"] = line_names(frames)
    if table != "tools":
        lists["tool"] = _names_in(frames, "tool", "tools", "products", "routes", "orders")
    fields = ROLES[role_of(table)].fields
    return {field: _with_own(frames, table, field, names) for field, names in lists.items() if field in fields}


def _with_own(frames: Frames, table: str, field: str, names: list[str]) -> NameList:
    """What the column already holds stays on its list, or the editor could not show it."""
    own, several = _names_in(frames, field, table), field == "line" and table in _SEVERAL_LINES
    if several:
        own = [name for cell in own for name in listed_lines(cell, names)]
    return NameList(tuple(dict.fromkeys([*names, *own])), several)


def _names_in(frames: Frames, field: str, *tables: str) -> list[str]:
    cells = dict.fromkeys(cell for table in tables if field in frames.get(table, ()) for cell in frames[table][field])
    return [name for name in map(typed_text, cells) if name]
