"""A run's figures, chart and caption, all from its own record, and the book's earlier runs."""

from collections.abc import Mapping

import streamlit as st

from bspet_core.charts.convergence import HEIGHT, convergence_chart
from bspet_core.language import _, number, short_number
from bspet_core.model.capacity import gives_costs
from bspet_core.model.plan import Plan
from bspet_core.model.run import ENDINGS, METHOD_NAMES, Run
from bspet_core.phrases import duration, money
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.writing.sheet import Money, Sheet

from .. import session
from ..state import present
from ..state.choices import Choice
from ..state.run_settings import FIELDS, as_text
from ..state.runs import Result
from ..state.workspace import Workspace
from . import plans
from .live_chart import live_chart
from .widgets import chart, choose, choose_several, safe, showing_errors, table

AXIS = Choice("optimise-axis", "generations")
STILL_GAINING = 0.75  # share of the search after which a gain suggests that more were to come
LEAST_GAIN = 0.005  # share of the cost
AT_THE_START = 0.02  # share of the search within which the best plan counts as found at once
ENOUGH_GENERATIONS = 10  # with no gain, to say that other parameters will change little


def live(workspace: Workspace) -> None:
    now, latest = workspace.results.runs.live, None
    if now and now.run.history:
        latest = convergence_chart(now.run, published=now.published, by_seconds=workspace.choices[AXIS] == "seconds")
    live_chart(latest, "convergence", HEIGHT)


def finished(workspace: Workspace) -> None:
    """The run that is on offer, or else the one that made the plan in use."""
    log, plan = workspace.results.runs, None if workspace.is_out_of_date else workspace.plan
    if not plan:
        if workspace.plan and not workspace.plan_is_left_over:
            st.info(_("The book has changed since the plan was made. Press Optimise to bring it up to date."))
        _earlier_runs(workspace, None)
        return
    offered = log.offered(plan)
    result = offered or log.result_of(plan)
    if offered:
        _offer(workspace, offered, plan)
    with st.container(horizontal=True, vertical_alignment="center"):
        if not offered:
            _schedule_button()
        st.markdown(_title(result, is_in_use=not offered), width="stretch")
    plans.figures(workspace, result.plan)
    picture, switches = st.container(gap="xxsmall"), st.container(horizontal=True, vertical_alignment="center")
    with switches:
        _switches(result.plan.run)
    plans.cost_note(result.plan)
    plans.warnings(result.plan)
    overlaid = _earlier_runs(workspace, result)
    with picture:
        _chart(workspace, result, overlaid)
        if sentences := _story(result.plan.run):
            st.markdown(f":small[{safe(' '.join(sentences))}]")


def _schedule_button() -> None:
    if st.button(_("See the schedule"), type="primary", icon=":material/view_timeline:"):
        session.go_to("schedule")


def _name(result: Result) -> str:
    return _("Run {number}", number=result.number)


def _title(result: Result, *, is_in_use: bool) -> str:
    run = result.plan.run
    heading = [_name(result)] if result.number else []
    heading.append(_("The plan in use") if is_in_use else _("Not in use"))
    used = run.settings | ({"seed": run.seed} if run.seed and run.is_genetic else {})
    settings = [f"{_(field.label)} {as_text(used[name])}" for name, field in FIELDS.items() if name in used]
    title = f"**{safe(' · '.join(heading))}:** {safe(_(METHOD_NAMES[run.method]))}"
    return title + (f" &nbsp; :small[{safe(' · '.join(settings))}]" if settings else "")


def _offer(workspace: Workspace, offered: Result, in_use: Plan) -> None:
    fits, currency = offered.plan.book == in_use.book, in_use.book.currency
    costs = {"kept": money(in_use.total_cost, currency), "new": money(offered.plan.total_cost, currency)}
    if not fits:
        text = _("The plan was changed during this run, so the run has not replaced it.")
    elif not gives_costs(in_use.book):
        text = _("The plan in use is better, so it stays.")
    elif costs["kept"] == costs["new"]:
        text = _("This run's plan is no better, so the plan in use stays: both cost {kept}.", kept=costs["kept"])
    elif in_use.total_cost < offered.plan.total_cost:
        text = _("The plan in use is better, so it stays: it costs {kept}, and this run's {new}.", **costs)
    else:
        text = _(
            "The plan in use costs {kept}, and this run's {new}. It stays, because it keeps the rules, the goal or the "
            "safety time better.",
            **costs,
        )
    st.info(safe(text), icon=":material/verified:")
    with st.container(horizontal=True):
        _schedule_button()
        if st.button(_("Show the plan in use")):
            workspace.results.runs.offer = None
            st.rerun()
        if fits and st.button(_("Use this run's plan instead")):
            _use(workspace, offered)


def _use(workspace: Workspace, result: Result) -> None:
    with showing_errors():
        present.adopt(workspace, result.plan)
        st.rerun()


def _switches(run: Run) -> None:
    if run.is_genetic and run.history:
        axes = {"generations": _("By generation"), "seconds": _("By seconds")}
        choose(AXIS.name, _("Chart"), axes, AXIS.default, buttons=True, label_visibility="collapsed")
        st.space("stretch")
    plans.baseline_switch()


def _chart(workspace: Workspace, result: Result, overlaid: Mapping[str, Run]) -> None:
    run = result.plan.run
    if not (run.history and (run.is_genetic or len(run.history) > 1)):
        return
    is_comparable = not run.safety_time and not _had_other_costs(run)
    wants_listed = workspace.choices[plans.BASELINE] == "as-listed" and is_comparable
    figure = convergence_chart(
        run,
        published=result.published,
        earlier=overlaid,
        listed_cost=plans.baseline(workspace, result.plan).total_cost if wants_listed else None,
        by_seconds=workspace.choices[AXIS] == "seconds",
    )
    chart(figure, "convergence")


def _had_other_costs(run: Run) -> bool:
    return bool(run.parameters.keys() & {"tardiness_ratio", "setup_ratio"})


def _story(run: Run) -> list[str]:
    """Why the run stopped, when it found its plan, and what its chart's costs count."""
    if not run.ended:
        return []
    sentences = [_(ENDINGS[run.ended])]
    if not run.history:
        return sentences
    if run.is_genetic:
        generations, seconds = number(run.generations_run), short_number(max(run.search_seconds, 0.01))
        sentences += [
            _("Generations run: {count}, in {seconds} s.", count=generations, seconds=seconds),
            *_finding(run),
        ]
    if run.safety_time:
        sentences.append(
            _(
                "The chart counts costs against due times {time} earlier, the safety time. The figures use the true "
                "ones.",
                time=duration(run.safety_time),
            )
        )
    if _had_other_costs(run):
        sentences.append(_("The chart counts the costs that were tried in What if. The figures use the true ones."))
    return sentences


def _finding(run: Run) -> list[str]:
    if run.kept_its_start:
        return [_("It began from an earlier plan, and found nothing better.")]
    sentences = []
    if run.start_cost is not None:
        sentences.append(_("It began from an earlier plan, at a cost of {cost}.", cost=money(run.start_cost)))
    found = number(run.found_generation)
    has_tried = run.ended != "stopped" and run.generations_run >= ENOUGH_GENERATIONS
    if has_tried and run.found_generation <= AT_THE_START * run.generations_run:
        sentences.append(
            _(
                "The best plan came at the start, in generation {number}, so other parameters will change little.",
                number=found,
            )
        )
    else:
        sentences.append(_("The best plan came in generation {number}.", number=found))
    if run.ended in ("time", "generations") and _was_still_gaining(run):
        sentences.append(_("It was still gaining, so more effort may find a better one."))
    return sentences


def _was_still_gaining(run: Run) -> bool:
    """The hybrid on a network polishes its plan as it ends, so a late gain counts only if it is of some size."""
    earlier = (point.best_cost for point in run.history if point.generation <= STILL_GAINING * run.generations_run)
    return run.history[-1].best_cost < (1 - LEAST_GAIN) * min(earlier, default=0.0)


def _earlier_runs(workspace: Workspace, shown: Result | None) -> dict[str, Run]:
    """Their table. Returns those to be drawn over the chart of the run that is `shown`."""
    results = workspace.results.runs.results[::-1]
    others = {result.number: result for result in results if not (shown and result.number == shown.number)}
    if not others:
        return {}
    costing = workspace.costing
    fitting: set[int] = workspace.memo(
        "fitting runs",
        (results, costing),
        lambda: {result.number for result in results if costing and result.plan.book == costing.book},
    )
    st.markdown(f"**{_('Runs of this book')}**")
    table(_runs_sheet(workspace, results, fitting))
    drawn: list[int] = []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        curves = {number: _name(result) for number, result in others.items() if result.plan.run.history}
        if curves and shown and shown.plan.run.history:
            label = _("Draw on the chart too")
            drawn = choose_several("optimise-overlaid", label, curves, placeholder=_("Choose runs"), width=420)
        if usable := {number: _name(result) for number, result in others.items() if number in fitting}:
            chosen = choose("optimise-earlier", _("Go back to"), usable, next(iter(usable)), width=160)
            if st.button(_("Use its plan")):
                _use(workspace, others[chosen])
    return {_name(others[number]): others[number].plan.run for number in drawn}


def _runs_sheet(workspace: Workspace, results: tuple[Result, ...], fitting: set[int]) -> Sheet:
    """Generations are those that were run."""
    headers = [_("Run"), _("Method"), _("Population"), _("Generations"), _("Mutation"), _("Seed")]
    has_costs = all(gives_costs(result.plan.book) for result in results)
    headers += [
        _("Total cost") if has_costs else _("Score (less is better)"),
        _("Late orders"),
        _("Seconds"),
        _("Note"),
    ]
    rows: list[list[Cell]] = []
    for result in results:
        plan, run = result.plan, result.plan.run
        notes = {
            _("in use"): workspace.plan is not None and workspace.plan.run is run,
            _("before the book changed"): result.number not in fitting,
            _("began from a plan"): run.began_from_plan,
            _("breaks rules"): bool(plan.broken),
        }
        rows.append(
            [
                result.number,
                _(METHOD_NAMES[run.method]),
                run.parameters.get("population"),
                run.generations_run if run.is_genetic else None,
                run.parameters.get("mutation"),
                run.seed if run.is_genetic else None,
                Money(plan.total_cost),
                plan.figures.late_orders,
                run.search_seconds,
                ", ".join(note for note, holds in notes.items() if holds),
            ]
        )
    return Sheet(_("Runs"), headers, rows, rounded=True)
