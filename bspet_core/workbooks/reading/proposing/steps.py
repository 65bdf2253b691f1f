"""The layouts of steps and tools."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ....language import _, listing
from ....model.changeovers import ANY
from ...schema import IGNORED, ROLES
from ..cells.measures import BATCHES
from ..cells.profiles import are_known, figures, is_word, mostly
from ..cells.words import as_text, header_key, words
from ..mapping import Across
from ..spellings import STAGES
from ..vocabulary import Sureness, hints_at, line_in_name, match_header
from .draft import Draft, Sheet
from .matrix_tables import by_line

_STAGE = re.compile(rf"{'|'.join(STAGES.split())}|\w{{3}}(?=\w*(ing|ung|cion|agem)$)")


def stages_in(names: Iterable[str]) -> int:
    """How many different kinds of work these names stand for: Cutting and Welding, but not Filler 1 and Filler 2."""
    found = (_STAGE.match(word) for name in names if not line_in_name(name) for word in words(name)[:1])
    return len({stage[0] for stage in found if stage})


def _has_several(table: Draft, at: int, *within: int | None) -> bool:
    """Whether the column differs between rows that agree in the columns `within`."""
    columns = [table.texts(column) for column in (at, *within) if column is not None]
    rows = set(filter(all, zip(*columns, strict=True)))
    return len(rows) > len({row[1:] for row in rows})


def as_routes(sheet: Sheet) -> Draft | None:
    """A list with several steps for a product. A sheet that is said to be routes may have a column for each step."""
    has_steps = sheet.fields("routes", loosely=True) & {"step", "sequence"}
    if not sheet.told and (not has_steps or sheet.fields("orders", loosely=True) & {"due", "order"}):
        return None
    table = sheet.as_list("routes")
    idea = table.first_idea()
    step, is_named = idea.get("step", idea.get("sequence")), sheet.hinted == "routes"
    if sheet.told:
        wide = by_line(table, set(), insist=True, is_told=True) if step is None and "line" not in idea else None
        return wide.widen("routes", wide.side, wide.across) if wide else table
    if step is None or "product" not in idea or not (is_named or _has_several(table, step, idea["product"])):
        return None
    says_step = hints_at("step", table.headers[step])
    is_work = idea.keys() & {"line", "rate", "processing_time", "sequence"} or len(idea) == len(table.headers)
    if not (is_work if says_step else "line" in idea and "capable" not in table.first_idea("products")):
        return None
    if not is_named and (sheet.named or not says_step):
        cause = _("Are a product's rows its steps, by “{header}”, or lines to choose from? They are read as: {role}.")
        roles = ("routes", "products") if "step" in idea or says_step else ("products", "routes")
        sheet.doubt(cause.format(header=table.names[step], role=_(ROLES[roles[0]].title)), *roles)
        return table if roles[0] == "routes" else None
    return table


def as_order_steps(sheet: Sheet) -> Draft | None:
    """Operations with no due times, of orders that another sheet lists. It is read if those have no times."""
    fields = sheet.fields("orders", loosely=True)
    has_steps = {"order", "line"} <= fields and fields & {"step", "sequence"}
    if sheet.named or sheet.hinted == "placements" or "due" in fields or not has_steps:
        return None
    orders = [other.fields("orders", loosely=True) for other in sheet.neighbours]
    if not (orders := [known for known in orders if {"order", "due"} <= known]):
        return None
    values = {"role": _(ROLES["order_steps"].title)}
    if "processing_time" in orders[0] or "processing_time" not in fields:
        sheet.doubt(_("This sheet is not read. It may be: {role}.", **values), IGNORED, "order_steps")
        return sheet.table(IGNORED, 0)
    return sheet.as_list("order_steps")


def lines_or_steps(table: Draft, lines: set[str]) -> bool:
    """Ask about rates under the names of stages. Returns whether they are such."""
    names, sheet = list(table.across.values()), table.sheet
    is_canonical = header_key(table.grid.name) in ("rates", "velocidades")
    if sheet.told or table.is_turned or stages_in(names) < 2 or (is_canonical and are_known(names, lines)):
        return False
    cause = _("Are {headers} lines to choose from, or steps that each order passes in turn?", headers=listing(names, 5))
    if is_canonical:
        sheet.doubt(cause, "rates", "routes")
    else:
        sheet.ask(cause, "routes", "rates", IGNORED)
    return True


def take_step_columns(table: Draft) -> None:
    """The less sure headers about steps and tools count only where the rest of the book gives them a meaning."""
    beside = [other for other in table.others() if other.sheet is table.sheet]
    offered = {
        name: next((at for _match, at in table.offered(name)), None) for name in table.fields if table.is_open(name)
    }
    if table.role in ("routes", "order_steps") and not table.across:
        _take_for_routes(table, offered, beside)
    elif table.role == "orders":
        _take_for_orders(table, offered)
    elif table.role == "products" and any(other.role == "tools" for other in beside) and table.sheet.hinted == "tools":
        table.columns = {name: at for name, at in table.columns.items() if name in ("product", "tool")}
    for other in (other for other in beside if table.role in ("downtime", "routes") and "line" in other.columns):
        table.columns |= {"line": other.columns["line"]} if table.is_open("line") else {}
    key = table.columns.get({"downtime": "from", "tools": "tool"}.get(table.role, ""))
    if key is not None and any(other.role in ("lines", "products") for other in beside) and not table.sheet.seeds:
        table.set(drop={table.names[key]: ("",)})
    if (at := offered.get("tool")) is not None and table.is_open("tool"):
        has_choice = len({name for other in table.sheet.tables for name in other.called("line")}) > 1
        table.columns["tool"] = at
        if has_choice and not table.others("tools"):
            table.doubt_use("tool", at, is_used=True)
    for name in ("step", "sequence", "next_step", "route", "wait"):
        table.candidates.pop(name, None)


def _take_for_routes(table: Draft, offered: dict[str, int | None], beside: list[Draft]) -> None:
    if any(other.role == "lines" for other in beside):  # which hold their own figures
        table.columns = {name: at for name, at in table.columns.items() if name in ("step", "sequence", "line", "wait")}
        table.settled |= table.fields.keys() - {"product", "step", "sequence", "line"}
    for name, at in offered.items():
        table.columns |= {name: at} if at is not None and table.is_open(name) and at not in table.used else {}
    if table.is_open("step") and "sequence" in table.columns:
        table.columns["step"] = table.columns.pop("sequence")
    products = set[str]().union(*(other.called("product") for other in table.others()))
    names_products = any(are_known(table.values(at), products) for at in table.unused())
    if table.is_open("product") and "step" in table.columns and "line" in table.first_idea() and not names_products:
        table.fix("product", ANY)  # machines by stage


def _take_for_orders(table: Draft, offered: dict[str, int | None]) -> None:
    order, product, line = (table.columns.get(name, offered.get(name)) for name in ("order", "product", "line"))
    found = {name: at for name in ("step", "sequence") if (at := offered.get(name)) is not None}
    found = {name: at for name, at in found.items() if order is not None and _has_several(table, at, order, product)}
    says_step = any(hints_at("step", table.headers[at]) for at in found.values()) or "step" in table.columns
    line = line if line is not None and mostly(is_word, table.values(line)) else None  # else it may count positions
    moves = found and ((line is not None and _has_several(table, line, order, product)) or "step" in found)
    if found and (says_step or moves) and ("step" in table.columns or table.is_open("step")):
        table.columns |= found if "step" in {*found, *table.columns} else {"step": found["sequence"]}
        if not says_step:
            table.doubt_use("step", table.columns["step"], is_used=True)
    stages = {
        at: table.headers[at]
        for at in table.unused()
        if stages_in([table.headers[at]]) and mostly(figures, table.values(at))
    }
    stages = {at: name for at, name in stages.items() if not hints_at("no_line", name)}
    has_times = {"processing_time", "rate", "step", "line"} & {*table.given, *table.settled} or table.offered(
        "processing_time"
    )
    if (
        order is not None
        and stages_in(stages.values()) > 1
        and not (has_times or table.others("products", "rates", "routes", "lines"))
    ):
        table.across = {at: re.sub(r"\s*[(\[].*", "", name) for at, name in stages.items()}
        table.set(across=Across(("step", "line"), "processing_time"))
    known = {
        name for other in table.others("routes", "lines") for field in ("step", "line") for name in other.called(field)
    }
    if (at := offered.get("route")) is not None:
        parts = {part.strip() for cell in table.values(at) for part in re.split("[-–>→,;|+/]", as_text(cell))}
        if are_known(parts, known) and not are_known(
            table.values(at), known - {name for other in table.others("routes") for name in other.called("step")}
        ):
            table.columns["route"] = at
        elif stages_in(parts) > 1:
            table.doubt_use("route", at, is_used=False)
    has_steps = table.given & {"step", "route"} or table.others("routes")
    if "step" in table.given and (at := offered.get("made")) is not None:  # a step's completed quantity
        table.columns["made"] = at
    for name in ("next_step", "wait"):
        table.columns |= {name: at} if has_steps and (at := offered.get(name)) is not None else {}
        if not (has_steps or name in table.settled):
            table.columns.pop(name, None)


def take_batch_time(table: Draft) -> None:
    """A time for each batch is the same whatever the batch's size, which only a route can say."""
    at = table.columns.get("rate")
    if (
        at is None
        or not BATCHES.intersection(words(table.headers[at])) - {"run", "cycle", "ciclo"}
        or "rate" in table.settled
    ):
        return
    sizes = table.offered("max_batch")
    if sizes and table.is_open("base_quantity"):
        table.doubt_use("base_quantity", sizes[0].at, is_used=True)
    elif (
        "max_batch" in table.columns
        and table.is_open("base_quantity")
        and match_header("products", table.headers[at], Sureness.LOOSE)
    ):
        route = Draft(
            table.sheet, table.grid, replace(table.mapping, role="routes", header=table.header_row, fields={})
        )
        route.columns = {name: column for name, column in table.columns.items() if name in ("product", "line")}
        route.columns["processing_time"] = table.columns.pop("rate")
        route.fix("step", "1")
        route.settled, table.settled = set(route.fields), table.settled | {"rate"}
        table.sheet.tables.append(route)
