"""Which column of a list holds which field, by its header and its values."""

from ....language import _
from ..applying.statuses import says_closed
from ..cells.grammar import is_unit
from ..cells.profiles import figures, is_clock, is_date, is_duration, is_flag, is_word, mostly, suits
from ..cells.units import UNIT_CHOICES
from ..cells.words import as_text, header_key, word_set
from ..spellings import CODE_WORDS
from ..vocabulary import OPEN_QUANTITY_RANK, Match, Sureness, any_match, hints_at, match_header
from .draft import Candidate, Draft
from .units import measured_by

# Taking the wrong one of two such columns would change the plan, so the planner is asked.
_WORTH_ASKING = word_set("product quantity due processing_time rate time cost release")
# Their names mean other things too, so the values must suit.
_OFTEN_OTHERWISE = word_set(
    """setup_time setup_cost made open capable allowed duration efficiency running_cost latest_end pinned_start
    max_batch available_from"""
)
# A less sure header is enough for these. For the rest it depends on the other tables, or raises a doubt.
_HARMLESS = word_set("order product customer due reason day from to time cost family status current_product colour")
_HARMLESS |= {"component", "operators", "count"}
# Among orders, Rate is often a price; among products, stock may be stale, and efficiency or scrap be in the rate.
_NEVER_SURE = {("orders", "rate"), ("orders", "base_quantity"), ("products", "stock"), ("products", "efficiency")}
_WITH_TIMES_OF_DAY = {"orders": ("due",), "downtime": ("from", "to"), "overtime": ("from", "to")}


def match_columns(table: Draft) -> None:
    """Fill the table's candidates, and take those that are sure enough."""
    wide = {at for other in table.others() if other.sheet is table.sheet for at in other.across}
    for at in (at for at in table.unused(shared=True) if at not in wide):
        match = any_match(table.list_role, table.headers[at])
        match = match and _by_values(table, match, at)
        if match and (match.field not in table.settled or table.sheet.seeds) and _suits(table, match, at):
            is_never_sure = (table.role, match.field) in _NEVER_SURE
            table.candidates[match.field].append(
                Candidate(match._replace(sureness=Sureness.LOOSE) if is_never_sure else match, at)
            )
    for source in table.mapping.fields.values():  # a column of a formula may be a field of its own too
        for at in (at for at in map(table.find, source.columns) if source.formula and at is not None):
            field = getattr(any_match(table.list_role, table.headers[at]), "field", "")
            table.columns |= {field: at} if field in ("quantity", "operators") and table.is_open(field) else {}
    for candidates in table.candidates.values():
        candidates.sort(key=lambda candidate: (candidate.match.sureness, candidate.match.rank))
    _take_times_of_day(table)
    for name in [name for name in table.candidates if table.is_open(name) and name != "note"]:
        _take_best(table, name)
    # Where each order was said to be a product of its own, its number is still its number.
    if table.is_open("order") and (at := table.columns.get("product", -1)) >= 0:
        match = match_header(table.role, table.headers[at])
        table.columns |= {"order": at} if match and match.field == "order" else {}


def _by_values(table: Draft, match: Match, at: int) -> Match | None:
    """Some headers mean one thing over words, and another over figures."""
    key, values = header_key(table.headers[at]), table.values(at)
    if match.field in ("made", "delivered") and mostly(lambda cell: is_flag(cell) and not figures(cell), values):
        return Match("closed", match.rank, Sureness.NEAR) if "closed" in table.fields else None  # yes for all of it
    if match.field == "day" and key in ("days", "dias") and "duration" in table.fields and mostly(figures, values):
        return Match("duration", match.rank)
    counts_rows = key in CODE_WORDS and mostly(
        lambda cell: as_text(cell).isdecimal() and len(as_text(cell)) < 4, values
    )
    return None if match.field == "order" and counts_rows else match


def _suits(table: Draft, match: Match, at: int) -> bool:
    """Under a sure header, a value that does not suit is a fault to be named, and no reason to look elsewhere."""
    kind, values = table.fields[match.field].kind, table.values(at)
    if kind in UNIT_CHOICES and measured_by("", values) and not mostly(is_duration, values):  # it names units
        return False
    if match.field == "closed" and match.sureness is not Sureness.LOOSE:  # Finished may be matt or gloss
        return mostly(lambda cell: is_flag(cell) or is_date(cell), values)
    if match.field == "closed":
        return any(map(says_closed, values))
    if match.field == "base_quantity":
        is_of_price = table.role == "orders" and header_key(table.headers[at]) in ("per", "por", "perqty")
        return not is_of_price and mostly(lambda cell: figures(cell) and not is_unit(as_text(cell)), values)
    if match.field in ("operators", "wait"):  # which may be people's names, or a reason
        return all(map(is_duration, values)) or (match.sureness is Sureness.SURE and mostly(is_duration, values))
    if match.sureness is not Sureness.SURE:
        return suits(kind, values)
    is_label = match.rank == 1 and match.field != "open"  # the first tier of spellings is the labels
    if match.field not in _OFTEN_OTHERWISE or (is_label and table.role != "orders"):
        return True
    return suits(kind, values) or not values or (is_label and not mostly(is_word, values))


def _take_times_of_day(table: Draft) -> None:
    """A date and its time of day may stand in two columns."""
    wholes, candidates = _WITH_TIMES_OF_DAY.get(table.role, ()), table.candidates
    days = [at for at in table.unused() if "from" in wholes and header_key(table.headers[at]) in ("day", "dia")]
    for at in (at for at in days if mostly(is_date, table.values(at))):
        candidates["from"].append(Candidate(Match("from", 99), at))
        candidates["day"] = []
    columns = [*(at for name in wholes for _match, at in candidates[name]), *table.columns.values()]
    if not wholes or not any(mostly(is_date, table.values(at)) for at in columns):
        return
    unknown = [at for at in table.unused() if not any_match(table.role, table.headers[at])]
    for name in wholes:
        named = [at for _match, at in candidates[name]] + [
            at for at in unknown if name == "due" and hints_at(name, table.headers[at])
        ]
        clocks = [at for at in named if mostly(is_clock, table.values(at))]
        candidates[name] = [candidate for candidate in candidates[name] if candidate.at not in clocks]
        table.columns |= {f"{name}_time": clocks[0]} if clocks and table.is_open(f"{name}_time") else {}
    if "from" in wholes:  # beside a stop's date, any other times of day are when it begins and ends
        clocks = [at for at in unknown if mostly(lambda cell: is_clock(cell) and not figures(cell), table.values(at))]
        table.columns |= zip(filter(table.is_open, ("from_time", "to_time")), clocks, strict=False)


def _take_best(table: Draft, name: str) -> None:
    offered, is_required = table.offered(name), table.fields[name].required
    if name == "quantity":  # an open quantity wins, however it is shortened
        offered.sort(key=lambda candidate: not is_open_quantity(candidate.match))
    if not offered:
        return
    best = offered[0].match
    is_sure = best.sureness is Sureness.SURE or is_required
    if is_sure or name in _HARMLESS or (best.sureness is Sureness.NEAR and name in ("quantity", "line")):
        table.columns[name] = offered[0].at
    rivals = [at for match, at in offered if match == best]
    if name in _WORTH_ASKING and is_sure and len(rivals) > 1 and len({tuple(table.texts(at)) for at in rivals}) > 1:
        table.ask(name, _("Several columns could be {field}. Which one is it?", field=table.title(name)), rivals)


def is_open_quantity(match: Match | None) -> bool:
    return match is not None and match[:2] == ("quantity", OPEN_QUANTITY_RANK) and match.sureness < Sureness.LOOSE
