"""Carrying out what the planner asks for on the board."""

from datetime import date
from typing import Any, NamedTuple

from bspet_core import phrases
from bspet_core.charts.gantt import Timeline
from bspet_core.charts.gantt.bars import route_of
from bspet_core.decisions import edits
from bspet_core.decisions.comparing import newly_late, retimed
from bspet_core.errors import PlannerError
from bspet_core.language import _, listing
from bspet_core.model.calendar import Moment
from bspet_core.model.capacity import gives_costs
from bspet_core.model.plan import Plan
from bspet_core.workbooks.writing.run_sheet import day_pages_html

from .. import session
from ..state import present
from ..state.choices import Choice
from ..state.workspace import Workspace
from . import clock
from .order_panel import OrderPanel, terms_of

PICKED: Choice[str | None] = Choice("board-order", None, str)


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
    """Its remedies are for the plan as of now, so a running plan's panel is made afresh as the clock moves."""
    if (name := workspace.choices[PICKED]) is None or name not in plan.places:
        return None
    moment = present.is_running(workspace) and present.earliest_start(plan.book)
    return workspace.memo("panel", (plan, name, moment), lambda: OrderPanel(plan, name))


def complete(workspace: Workspace, panel: OrderPanel) -> None:
    if workspace.is_out_of_date:
        panel.complete(panel.plan, panel.last.name)
    else:
        now = present.present(workspace)
        panel.complete(now.plan or panel.plan, now.name_of(panel.last.name))


def answer(workspace: Workspace, plan: Plan, request: dict[str, Any]) -> Answer:
    """`request` is as gantt/board.js sends it."""
    workspace.choices[PICKED] = request["order"]
    action, news, pages = request["action"], "", ""
    try:
        if action == "print":
            day = date.fromisoformat(request["day"]) if request["day"] else None
            pages = day_pages_html(plan, day, workspace.stage.plan_book_name, out_of_date=workspace.is_out_of_date)
        elif action == "optimise":
            if workspace.costing and not workspace.is_busy:
                session.searches().optimise(workspace, from_plan=True)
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


def _change(workspace: Workspace, shown: Plan, request: dict[str, Any]) -> str:
    """Says what was done, and what came of it."""
    action = request["action"]
    if not can_edit(workspace) or (action not in ("undo", "redo") and request["plan"] != workspace.plan_serial):
        raise PlannerError(_("The plan changed in the meantime, so nothing was done. Try again."))
    if action in ("undo", "redo"):
        step, done = (present.undo, _("Undone.")) if action == "undo" else (present.redo, _("Redone."))
        step(workspace)
        after = workspace.plan or shown
        # Plans from different starts have different work left, so their costs do not compare.
        return f"{done} {_outcome(shown, after) if after.book.start == shown.book.start else _starts(after)}"
    now = present.present(workspace)
    before = now.plan or shown
    changed, done = _edit(workspace, shown, now, request)
    sentences = [done, _outcome(before, changed)]
    if changed is not before:
        present.adopt(workspace, changed)
        workspace.choices[PICKED] = now.name_of(request["order"])
        sentences += [_moved_on(shown, now)] if before is not shown else []
    if action == "remedy" or (action == "promise" and request["x"] is not None):
        sentences.append(clock.caveat(workspace))
    return " ".join(filter(None, sentences))


def _edit(workspace: Workspace, shown: Plan, now: present.Present, request: dict[str, Any]) -> tuple[Plan, str]:
    """The request speaks of the plan that is `shown`, and is carried out on the plan as of `now`."""
    action, plan, step = request["action"], now.plan or shown, shown.step(request["order"])
    order, moment, begun = step.task.order.name, Timeline(shown.book).moment, present.under_way(workspace, plan)
    if action == "promise":
        latest_end = None if request["x"] is None else moment(request["x"])
        return _promise(plan, now.name_of(step.name) or order, order, latest_end)
    if action == "unfreeze":
        done = _("Only the work in progress is frozen now.") if begun else _("Nothing is frozen now.")
        return edits.unfreeze(plan, keep=begun), done
    if action == "remedy":
        return _remedied(workspace, shown, request["terms"]), _("{order} is now on time.", order=order)

    lot = [other for other in shown.steps if (other.line, other.lot) == (step.line, step.lot)]
    left = filter(None, (now.name_of(each.name) for each in (lot if request["lot"] else [step])))
    if not (names := [name for name in left if action == "freeze" or name not in begun]):
        raise PlannerError(_("{order} is made or begun by now, so it stays as it is.", order=phrases.label(step.task)))
    labels = phrases.labels(plan, names)
    orders = listing(labels, 3)
    match action:
        case "move":
            moved = edits.move(plan, names, request["line"], moment(request["x"]))
            first = moved.step(names[0])
            place = ", ".join(filter(None, [first.line, phrases.when(first.start)]))
            done = _("Moved and pinned: {orders}, to {place}.", orders=orders, place=place)
            return moved, f"{done} {_taken_along(plan, moved, names)}".rstrip()
        case "pin":
            return edits.pin(plan, names), _("Pinned: {orders}.", orders=orders)
        case "unpin":
            return edits.unpin(plan, names), _("Unpinned: {orders}.", orders=orders)
    return edits.freeze_through(plan, names[-1]), _("Frozen up to {order}.", order=labels[-1])


def _taken_along(before: Plan, after: Plan, names: list[str]) -> str:
    """Which other steps of the moved orders have other times now."""
    route = dict.fromkeys(step.name for name in names for step in route_of(before, before.step(name)))
    shifted = retimed(before, after) - set(names) if len(route) > len(names) else set()
    others = phrases.labels(after, (name for name in route if name in shifted))
    return _("Moved with it: {orders}.", orders=listing(others, 3)) if others else ""


def _promise(plan: Plan, name: str, order: str, latest_end: Moment | None) -> tuple[Plan, str]:
    if latest_end is None:
        return edits.promise(plan, name, None), _("{order} is no longer promised.", order=order)
    done = _("{order} is promised for {when}.", order=order, when=phrases.when(latest_end, ending=True))
    return edits.promise(plan, name, latest_end), done


def _remedied(workspace: Workspace, shown: Plan, terms: str) -> Plan:
    """The remedy that the planner chose, if it is still to be had on those terms."""
    panel = panel_of(workspace, shown)
    assert panel
    if not panel.is_complete:  # the clock has moved, or the language changed
        complete(workspace, panel)
    for remedy in panel.remedies or ():
        if terms_of(remedy) == terms:
            return remedy.plan
    raise PlannerError(_("The lines have moved on since this was worked out, so nothing was changed. Try again."))


def _starts(plan: Plan) -> str:
    return _("The plan now starts {when}.", when=phrases.when(plan.book.start or 0.0))


def _moved_on(shown: Plan, now: present.Present) -> str:
    made = phrases.labels(shown, (name for name in shown.names if now.name_of(name) is None))
    gone = _("Made by then, and no longer on the board: {orders}.", orders=listing(made, 3)) if made else ""
    return f"{_starts(now.plan or shown)} {gone}".rstrip()


def _outcome(before: Plan, after: Plan) -> str:
    """A plant that gives no costs is told its changeover hours instead."""
    late, counts = newly_late(before, after), {"before": before.figures.late_orders, "after": after.figures.late_orders}
    change = round(after.total_cost - before.total_cost, 2)
    if not gives_costs(after.book):
        old, new = (phrases.duration(plan.figures.setup_hours) for plan in (before, after))
        text = _("Late orders {before} → {after}; changeovers {old} → {new}.", old=old, new=new, **counts)
    elif late or change or counts["before"] != counts["after"]:
        cost = phrases.money(change, after.book.currency, signed=True)
        text = _("Cost {change}; late orders {before} → {after}.", change=cost, **counts)
    else:
        text = _("The cost and the late orders are the same.")
    return f"{text} {_('Newly late: {orders}.', orders=listing(late, 3))}" if late else text
