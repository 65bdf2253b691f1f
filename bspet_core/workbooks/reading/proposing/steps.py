"""The layouts of steps and tools, and sheets that hold two tables."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ....language import _, listing
from ....model.changeovers import ANY
from ...schema import IGNORED, ROLES
from ..cells.measures import BATCHES
from ..cells.profiles import are_known, figures, is_date, is_word, mostly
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
    rows = {
        row
        for row in zip(*(table.texts(column) for column in (at, *within) if column is not None), strict=True)
        if all(row)
    }
    return len(rows) > len({row[1:] for row in rows})


def as_routes(sheet: Sheet) -> Draft | None:
    """A list with several steps for a product. A sheet that is said to be routes may have a column for each step."""
    fields = sheet.fields("routes", loosely=True)
    if not sheet.told and (
        not fields & {"step", "sequence"} or sheet.fields("orders", loosely=True) & {"due", "order"}
    ):
        return None
    table = sheet.as_list("routes")
    idea = table.first_idea()
    step, is_named = idea.get("step", idea.get("sequence")), sheet.hinted == "routes"
    if (
        sheet.told
        and step is None
        and "line" not in idea
        and (wide := by_line(table, set(), insist=True, is_told=True))
    ):
        return wide.widen("routes", wide.side, wide.across)
    if sheet.told or step is None or "product" not in idea:
        return table if sheet.told else None
    says_step = hints_at("step", table.headers[step])
    is_work = "line" in idea or (
        says_step and (idea.keys() & {"rate", "processing_time", "sequence"} or len(idea) == len(table.headers))
    )
    has_choice = "capable" in table.first_idea("products") and not says_step
    if not is_work or has_choice or not (is_named or _has_several(table, step, idea["product"])):
        return None
    if not is_named and (sheet.named or not says_step):
        cause = _("Are a product's rows its steps, by “{header}”, or lines to choose from? They are read as: {role}.")
        roles = ("routes", "products") if "step" in idea or says_step else ("products", "routes")
        sheet.doubt(cause.format(header=table.names[step], role=_(ROLES[roles[0]].title)), *roles)
        return table if roles[0] == "routes" else None
    return table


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


def add_second_tables(tables: list[Draft]) -> None:
    """A sheet may also say where its products go, when its lines stop, what their stages are, or count its tools."""
    for table in [table for table in tables if not (table.sheet.told or table.sheet.seeds or table.mapping.across)]:
        for role, is_likely in _second_roles(table):
            second, both = table.sheet.table(role, table.header_row), f"{table.role},{role}"
            values = {"role": _(ROLES[table.role].title), "other": _(ROLES[role].title)}
            tables += [second] * is_likely
            if role == "tools" or table.role == "tools":
                continue
            if is_likely:
                table.sheet.doubt(_("This sheet is read as {role}, and also as {other}.", **values), both, table.role)
            else:
                table.sheet.doubt(
                    _("This sheet is read as {role}. It may also be: {other}.", **values), table.role, both
                )
            break


def _second_roles(table: Draft) -> Iterable[tuple[str, bool]]:
    """Each with whether it is likely."""
    if table.role in ("stock", "tools"):
        idea, listed = table.first_idea("products"), table.others("lines")
        lines = {text.casefold() for other in listed for text in other.texts(other.first_idea().get("line", 0))}
        if (table.role == "tools" and "product" in idea and "tool" in idea) or (
            "product" in idea
            and "line" in idea
            and are_known(
                (part.strip() for cell in table.values(idea["line"]) for part in as_text(cell).split(",")), lines
            )
        ):
            yield "products", True
    elif table.role == "products" and "tool" in table.first_idea() and not table.others("tools"):
        count = table.first_idea("tools").get("count")
        if count is not None and hints_at("count", table.headers[count]):
            yield "tools", True
    elif table.role == "lines":
        own = table.first_idea()
        start, stage = table.first_idea("downtime").get("from"), table.first_idea("routes").get("step")
        if (
            start not in (None, *own.values())
            and hints_at("stop", table.headers[start or 0])
            and mostly(is_date, table.values(start or 0))
        ):
            yield "downtime", True
        orders = [other.first_idea() for other in table.others("orders")]
        is_routed = table.others("routes") or all("line" in idea and "route" not in idea for idea in orders)
        if stage is not None and not is_routed and len(names := set(map(as_text, table.values(stage)))) > 1:
            yield "routes", stages_in(names) > 1 or hints_at("step", table.headers[stage])


def take_step_columns(table: Draft) -> None:
    """The less sure headers about steps and tools count only where the rest of the book gives them a meaning."""
    beside = [other for other in table.others() if other.sheet is table.sheet]
    offered = {
        name: next((at for _match, at in table.offered(name)), None) for name in table.fields if table.is_open(name)
    }
    if table.role == "routes" and not table.across:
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
