"""The columns beside the products' names in a table of products by dates, or by lines."""

from ...schema import BY_DATE
from ..cells.profiles import is_word, mostly
from ..options import ReadOptions, chosen
from .table import Table
from .unit_columns import measured_by
from .vocabulary import match_header

_MOST_KINDS_OF_ROW = 4


def take_side_columns(table: Table, options: ReadOptions) -> None:
    """They give each row's unit, line or customer, or say what kind of row it is: demand, stock, production."""
    answers = options.for_grid(table.grid).columns
    for at, header in enumerate(table.headers):
        if at in table.across or at in table.columns.values() or not table.values(at):
            continue
        match = match_header("orders", header)
        if measured_by(header, table.values(at)):
            table.columns.setdefault("unit", at)
        elif table.role not in BY_DATE:
            continue
        elif match and match.field in ("line", "customer", "status"):
            if chosen(answers, "orders", match.field) != "":
                table.columns.setdefault(match.field, at)
        elif not match and _tells_rows_apart(table, at):
            table.columns.setdefault("status", at)


def _tells_rows_apart(table: Table, at: int) -> bool:
    """Whether each product has one row for each of the column's few values."""
    products, kinds = table.texts(table.columns["from"]), table.texts(at)
    pairs = {pair for pair in zip(products, kinds, strict=True) if all(pair)}
    count = len({kind for _product, kind in pairs})
    is_full = len(pairs) == count * len({product for product, _kind in pairs})
    return 1 < count <= _MOST_KINDS_OF_ROW and is_full and mostly(is_word, table.values(at))
