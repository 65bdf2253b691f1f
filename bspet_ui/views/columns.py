"""Which columns an editor shows, and what their headers explain."""

from bspet_core.language import _
from bspet_core.workbooks.schema import MOMENTS, ROLES
from bspet_core.workbooks.writing.book_sheets import role_of

from ..state.desk import Desk
from ..state.features import FEATURES
from ..state.name_lists import line_names
from ..state.order_edits import UNSEEN
from ..state.table_problems import RowProblem

# Shown once they hold something, or when the planner asks for all columns.
_FURTHER = {
    "orders": {
        *("release", "latest_end", "pinned_start", "made", "frozen", "weight", "setup_time", "note"),
        *("holding_cost", "tardiness_cost", "waiting_cost", "step", "next_step", "wait", "tool", "operators"),
    },
    "products": {"max_batch", "line", "colour", "waiting_cost"},
}
_RARE = {
    "orders": {"delivered"},
    "changeovers": {"allowed"},
    "forecast": {"frozen"},
}  # shown only once they hold something


def has_further_columns(table: str) -> bool:
    return table in _FURTHER


def shown_columns(desk: Desk, table: str, *, show_all: bool) -> list[str]:
    """A column that holds something, or that a problem points at, is always among them."""
    frame = desk.table(table)
    if not ROLES[role_of(table)].fields:
        return list(frame.columns)
    optional = _RARE.get(table, set()) | (set() if show_all else _FURTHER.get(table, set()))
    optional |= {field for name, feature in FEATURES.items() if name not in desk.features for field in feature.fields}
    if table != "lines" and not line_names(desk.frames):
        optional.add("line")
    optional -= {each.field for each in desk.reading.problems if isinstance(each, RowProblem) and each.table == table}
    return [
        name for name in frame.columns if name not in UNSEEN and (name not in optional or frame[name].notna().any())
    ]


def column_help(role: str, name: str, *, is_number: bool) -> str | None:
    if name not in ROLES[role].fields:
        return None
    advice = {
        "release": _("When its material is there. It starts no earlier."),
        "latest_end": _("A promise: no plan ends it later, whatever that costs."),
        "pinned_start": _("It starts exactly then, on its one line."),
        "made": _("The quantity that is finished, though perhaps not shipped."),
        "delivered": _("What has shipped. Quantity and Made include it."),
        "frozen": _("1, 2, 3 run first on their line, in that order."),
        "weight": _("Multiplies its tardiness cost."),
        "note": _("Any text. It is printed on the run sheet, and changes no plan."),
        "max_batch": _("A larger order is made in equal batches."),
        "efficiency": _("Such as 85%. Empty is 100%."),
        "running_cost": _("Per hour of processing."),
        "line": _("Empty for any line."),
        "next_step": _("The step that the order has reached. The earlier ones are done."),
        "wait": _("Hours that must pass before the next step, nights and weekends included."),
        "waiting_cost": _("For each further hour between two steps. Empty is half the holding cost."),
        "tool": _("One of those under Tools."),
        "operators": _("How many people it needs while it runs."),
        "count": _("How many the plant has. Empty is 1."),
        "orders.step": _("For an order with steps of its own: give it a row for each. They replace its route."),
        "routes.line": _("The lines that can make this step."),
        "routes.step": _("A name or a number. Names run as first listed, and numbers from the lowest."),
        "routes.processing_time": _("For each order or batch, whatever its size. It is added to Quantity ÷ Rate."),
        "routes.family": _("What decides the changeover at this step, such as the base or the pack."),
        "lines.line": "",
        "tools.tool": "",
    }
    text = advice.get(f"{role}.{name}", advice.get(name, ""))
    if ROLES[role].fields[name].kind in MOMENTS and not is_number:
        text += " " + _("Such as 2026-03-02 or 2026-03-02 14:00")
    return text.strip() or None
