"""A sheet may also say where its products go, when its lines stop, what their stages are, or count its tools."""

from ....language import _
from ...schema import ROLES
from ..cells.profiles import are_known, is_date, mostly
from ..cells.words import as_text
from ..vocabulary import hints_at
from .draft import Draft
from .steps import stages_in


def add_second_tables(tables: list[Draft]) -> None:
    for table in [table for table in tables if not (table.sheet.told or table.sheet.seeds or table.mapping.across)]:
        role, is_likely = _SECOND_ROLES[table.role](table) if table.role in _SECOND_ROLES else ("", False)
        tables += [table.sheet.table(role, table.header_row)] if is_likely else []
        if not role or "tools" in (role, table.role):
            continue
        both, values = f"{table.role},{role}", {"role": _(ROLES[table.role].title), "other": _(ROLES[role].title)}
        if is_likely:
            table.sheet.doubt(_("This sheet is read as {role}, and also as {other}.", **values), both, table.role)
        else:
            table.sheet.doubt(_("This sheet is read as {role}. It may also be: {other}.", **values), table.role, both)


def _beside_stock(table: Draft) -> tuple[str, bool]:
    at, listed = table.first_idea("products").get("line"), table.others("lines")
    lines = {text.casefold() for other in listed for text in other.texts(other.first_idea().get("line", 0))}
    named = [] if at is None else [part.strip() for cell in table.values(at) for part in as_text(cell).split(",")]
    return ("products", True) if are_known(named, lines) else ("", False)


def _beside_tools(table: Draft) -> tuple[str, bool]:
    return ("products", True) if {"product", "tool"} <= table.first_idea("products").keys() else ("", False)


def _beside_products(table: Draft) -> tuple[str, bool]:
    count = table.first_idea("tools").get("count") if "tool" in table.first_idea() else None
    is_counted = count is not None and hints_at("count", table.headers[count]) and not table.others("tools")
    return ("tools", True) if is_counted else ("", False)


def _beside_lines(table: Draft) -> tuple[str, bool]:
    start, stage = table.first_idea("downtime").get("from"), table.first_idea("routes").get("step")
    if start is not None and hints_at("stop", table.headers[start]) and mostly(is_date, table.values(start)):
        return "downtime", True
    orders = [other.first_idea() for other in table.others("orders")]
    is_routed = table.others("routes", "order_steps") or all("line" in idea and "route" not in idea for idea in orders)
    if stage is None or is_routed or len(names := set(map(as_text, table.values(stage)))) < 2:
        return "", False
    return "routes", stages_in(names) > 1 or hints_at("step", table.headers[stage])


_SECOND_ROLES = {"stock": _beside_stock, "tools": _beside_tools, "products": _beside_products, "lines": _beside_lines}
