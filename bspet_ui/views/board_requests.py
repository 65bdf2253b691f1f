"""Carrying out what the planner asks for on the board."""

from datetime import date
from typing import Any, NamedTuple

from bspet_core import phrases
from bspet_core.charts.gantt import Timeline
from bspet_core.decisions import edits
from bspet_core.decisions.placing import newly_late
from bspet_core.errors import PlannerError
from bspet_core.language import _, listing
from bspet_core.model.plan import Plan
from bspet_core.workbooks.writing.run_sheet import day_pages_html

from .. import session
from ..state.workspace import Workspace
from .order_panel import OrderPanel

PICKED = "board-order"  # among the workspace's choices


class Answer(NamedTuple):
    """`news` is shown for as long as the plan's serial is `plan`. `pages` are to be printed."""

    request: str = ""
    plan: int = -1
    news: str = ""
    is_error: bool = False
    pages: str = ""
    started_search: bool = False


def can_edit(workspace: Workspace) -> bool:
    """An edit would undo newer changes to the book, and a search that is running would undo the edit."""
    return not workspace.is_out_of_date and not workspace.is_busy


def panel_of(workspace: Workspace, plan: Plan) -> OrderPanel | None:
    name = workspace.choices.get(PICKED)
    return workspace.memo("panel", (plan, name), lambda: OrderPanel(plan, name)) if name in plan.places else None


def answer(workspace: Workspace, plan: Plan, request: dict[str, Any]) -> Answer:
    """`request` is as gantt/board.js sends it."""
    workspace.choices[PICKED] = request["order"]
    action, news, pages = request["action"], "", ""
    try:
        if action == "print":
            day = date.fromisoformat(request["day"]) if request["day"] else None
            pages = day_pages_html(plan, day, workspace.desk.name if workspace.desk else "")
        elif action == "optimise":
            if workspace.costing and not workspace.is_busy:
                session.searches().optimise(workspace, workspace.costing, warm_start=plan)
        elif action != "pick":
            news = _change(workspace, plan, request)
    except PlannerError as error:
        return Answer(request["id"], workspace.plan_serial, str(error), is_error=True)
    return Answer(request["id"], workspace.plan_serial, news, pages=pages, started_search=action == "optimise")


def news_of(workspace: Workspace, last: Answer) -> str:
    """What came of the last request. A search gives its plan some time after it was answered."""
    if workspace.plan_serial == last.plan:
        return last.news
    if last.started_search and workspace.plan_serial == last.plan + 1 and workspace.plan and workspace.plan_before:
        return f"{_('Optimised.')} {_outcome(workspace.plan_before, workspace.plan)}"
    return ""


def _change(workspace: Workspace, plan: Plan, request: dict[str, Any]) -> str:
    """Says what was done, and what came of it."""
    action = request["action"]
    if not can_edit(workspace) or (action not in ("undo", "redo") and request["plan"] != workspace.plan_serial):
        raise PlannerError(_("The plan changed in the meantime, so nothing was done. Try again."))
    if action == "undo":
        workspace.undo()
        done = _("Undone.")
    elif action == "redo":
        workspace.redo()
        done = _("Redone.")
    else:
        changed, done = _edit(workspace, plan, request)
        if changed is not plan:
            workspace.adopt(changed)
    return f"{done} {_outcome(plan, workspace.plan or plan)}"


def _edit(workspace: Workspace, plan: Plan, request: dict[str, Any]) -> tuple[Plan, str]:
    name = request["order"]
    step = plan.step(name)
    lot = [other.order.name for other in plan.steps if (other.line, other.lot) == (step.line, step.lot)]
    names = lot if request["lot"] else [name]
    orders, moment = listing(names, 3), Timeline(plan.book).moment
    match request["action"]:
        case "move":
            moved = edits.move(plan, names, request["line"], moment(request["x"]))
            first = moved.step(names[0])
            place = ", ".join(filter(None, [first.line, phrases.when(first.start)]))
            return moved, _("Moved and pinned: {orders}, to {place}.", orders=orders, place=place)
        case "pin":
            return edits.pin(plan, names), _("Pinned: {orders}.", orders=orders)
        case "unpin":
            return edits.unpin(plan, names), _("Unpinned: {orders}.", orders=orders)
        case "freeze":
            return edits.freeze_through(plan, names[-1]), _("Frozen up to {order}.", order=names[-1])
        case "unfreeze":
            return edits.unfreeze(plan), _("Nothing is frozen now.")
        case "promise" if request["x"] is None:
            return edits.promise(plan, name, None), _("{order} is no longer promised.", order=step.order.whole_name)
        case "promise":
            latest_end = moment(request["x"])
            when = phrases.when(latest_end, ending=True)
            done = _("{order} is promised for {when}.", order=step.order.whole_name, when=when)
            return edits.promise(plan, name, latest_end), done
    panel = panel_of(workspace, plan)
    assert panel
    if not panel.is_complete:  # a change of language has dropped it
        panel.complete()
    assert panel.remedies
    return panel.remedies[request["remedy"]].plan, _("{order} is now on time.", order=step.order.whole_name)


def _outcome(before: Plan, after: Plan) -> str:
    late, change = newly_late(before, after), round(after.total_cost - before.total_cost, 2)
    if not (late or change) and before.figures.late_orders == after.figures.late_orders:
        return _("The cost and the late orders are the same.")
    text = _(
        "Cost {change}; late orders {before} → {after}.",
        change=phrases.money(change, after.book.currency, signed=True),
        before=before.figures.late_orders,
        after=after.figures.late_orders,
    )
    if late:
        text += " " + _("Newly late: {orders}.", orders=listing(late, 3))
    return text
