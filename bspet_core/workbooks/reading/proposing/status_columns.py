"""Which columns say that an order is closed, a stop cancelled or stock blocked. Their values may give them away."""

from ....language import _, listing
from ..applying.statuses import LEAVES_OUT, is_closed, is_status, leaves_out, surely_closes
from ..cells.marks import yes_or_no
from ..cells.profiles import is_flag, mostly, share
from ..cells.words import as_text, header_key, plain
from ..vocabulary import Sureness, hints_at
from .draft import Draft


def take_status_columns(table: Draft) -> None:
    """Of several, the one that closes the most orders is the status. An order's and its line's both count."""
    if "status" not in table.settled:
        table.settled.add("status")
        _take_status(table)
    for name, closes in (("status", is_closed), ("closed", is_flag)):
        others = [at for match, at in table.offered(name) if match.sureness is Sureness.SURE]
        closing = [at for at in others if any(map(closes, set(table.texts(at))))]
        if closing and name in table.columns and table.is_open("second_status") and table.told(name) is None:
            table.columns["second_status"] = closing[0]


def _take_status(table: Draft) -> None:
    rivals = [at for _match, at in table.offered("status") if table.values(at)]
    named = [at for at in (table.columns.get("status"), *rivals) if at is not None]
    cells = {at: table.values(at) for at in table.unused() if at not in named}
    unnamed = [
        at
        for at in cells
        if mostly(is_status, cells[at]) or (hints_at("status", table.headers[at]) and any(map(is_status, cells[at])))
    ]
    closing = {at: sum(map(is_closed, table.texts(at))) for at in named + unnamed}
    closing |= {at: table.texts(at).count("C") for at in named if set(table.values(at)) == {"O", "C"}}
    best = max(named, key=lambda at: (closing[at], share(is_status, table.values(at))), default=None)
    if best is not None and (closing[best] or not any(closing.values())):
        table.columns["status"] = best
        texts = set(map(as_text, table.values(best)))  # State and Estado are also parts of a country
        are_regions = len(texts) > 3 or (texts and all(len(text) == 2 and text.isupper() for text in texts))
        if are_regions and header_key(table.headers[best]) in ("estado", "state") and not any(map(is_status, texts)):
            table.doubt_use("status", best, is_used=False)
    elif any(closing.values()) and best is not None:
        table.doubt_which("status", best, max(unnamed, key=closing.__getitem__))
    elif any(closing.values()):
        at = max(unnamed, key=closing.__getitem__)
        # An order is not done because its payment or its artwork is.
        is_own = hints_at("status", table.headers[at]) or (
            all(map(is_status, cells[at])) and any(map(surely_closes, cells[at]))
        )
        table.doubt_use(
            "status", at, is_used=is_own and len(set(cells[at])) > 1 and not hints_at("other_status", table.headers[at])
        )


def take_leaving_out(table: Draft, field: str) -> None:
    """Under a header that does not say so, the reading is a doubt. So is a stop's status that is not known."""
    for at in table.unused():
        header, cells = table.headers[at], set(table.texts(at)) - {""}
        is_named, is_worded = hints_at("status", header), any(LEAVES_OUT[field].match(plain(cell)) for cell in cells)
        standing = [cell for cell in cells if not leaves_out(field, header, cell)]
        if field == "blocked":
            if is_worded or (
                len(standing) < len(cells) and LEAVES_OUT[field].match(plain(header)) and all(map(is_flag, cells))
            ):
                table.doubt_use(field, at, is_used=is_named or not is_worded)
        elif is_named or LEAVES_OUT[field].match(plain(header)):
            table.columns |= {field: at} if len(standing) < len(cells) else {}
            if is_named and (unknown := sorted(cell for cell in standing if not (is_status(cell) or is_flag(cell)))):
                cause = _("Rows count whose status is not known: {statuses}. Write Cancelled in any that should not.")
                table.doubt(field, cause.format(statuses=listing(unknown)), at)
        elif is_worded:
            table.doubt_use(field, at, is_used=mostly(is_status, table.values(at)))
        elif hints_at("capable", header) and False in map(yes_or_no, cells):  # Active, Approved
            table.doubt_use(field, at, is_used=True)
        if not table.is_open(field):
            return
