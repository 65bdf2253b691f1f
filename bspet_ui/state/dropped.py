"""Files that are dropped on Orders while a plan is open. They may be today's export, and not another book."""

from bspet_core.decisions.replanning.matching import match
from bspet_core.model.book import OrderBook
from bspet_core.workbooks.grid import Cell, Grid
from bspet_core.workbooks.reading.exports import running_order

from .choices import Choice
from .desk import Desk
from .fresh import drop_export
from .workspace import Workspace

UNCONFIRMED = Choice("replan-unconfirmed", False)  # the export came through Orders, which still asks about it


def take_as_export(workspace: Workspace, name: str, grids: list[Grid]) -> bool:
    """If the files share orders with the open plan, make them today's export until the planner says otherwise.

    An exported plan is never one: it is a whole book with its own plan.
    """
    if not (planned := workspace.planned_stage) or running_order(grids):
        return False
    trial = Workspace(workspace.id, desk=planned.desk)  # so that other files change nothing
    trial.fresh = workspace.fresh
    drop_export(trial, name, grids)
    if not shared_orders(trial):
        return False
    workspace.bring_back(planned)  # if a wrong file has replaced it
    workspace.fresh = trial.fresh
    workspace.choices[UNCONFIRMED] = True
    return True


def shared_orders(workspace: Workspace) -> int:
    """How many of the open book's orders today's export lists."""
    export, costing = workspace.fresh, workspace.costing
    if not (export and costing):
        return 0
    return workspace.memo("shared orders", (export.revision, costing), lambda: _count(costing.book, export))


def _count(book: OrderBook, export: Desk) -> int:
    if export.costing is None:
        return _count_in_rows(book, export.uploaded)
    if export.costing.book.dated != book.dated:
        return 0
    pairs = match(book, export.costing.book, {order.name: 0.0 for order in book.orders}, add=False)
    # Unrelated books often number their orders alike.
    return sum(old is not None and old.product.casefold() == new.product.casefold() for old, new in pairs)


def _count_in_rows(book: OrderBook, grids: list[Grid]) -> int:
    """For files that do not read yet: the orders whose number and product stand together in some row."""
    products = {_text(order.name): _text(order.product) for order in book.orders}
    has_one_product, found = len(set(products.values())) == 1, set[str]()
    for grid in grids:
        for row in grid.rows.values():
            cells = set(map(_text, row))
            found |= {name for name in cells if name in products and (has_one_product or products[name] in cells)}
    return len(found)


def _text(cell: Cell) -> str:
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip().casefold()
