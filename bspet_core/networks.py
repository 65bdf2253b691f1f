"""A costing as the solver's network, in which steps, shared resources and whole days are timed together."""

from collections.abc import Sequence

import numpy as np

from .model.axis import Axis, Hours
from .model.costing import Costing, LineCosting
from .model.setups import Setups
from .solver.instance import Records
from .solver.network.records import CLOCK_CHANGE, NODE, NONE, RULES, SETUP, SHORTEST, SPAN, WAY, Network
from .solver.network.timer import Timer

EARLY_PULL = 1e-6  # of the mean tardiness rate: so slight that it only parts plans that cost the same
DUE_PULL = 0.01  # by which the earliest due order's pull exceeds the latest's
FROZEN_PULL = 100.0  # of the steepest rate
FINEST_HOURS = 0.01  # the overrun that outweighs any move's gain, as a share of a task's mean hours
FINEST_WEIGHT = 0.01  # the same for late weight, as a share of the heaviest order's
CLASH_WEIGHT, PIN_WEIGHT = 30.0, 1000.0


def needs_network(costing: Costing) -> bool:
    """False if each line can be timed by itself at hourly rates, as in the published problem."""
    book = costing.book
    counts_true_lateness = book.goal == "on-time" and book.safety_time > 0
    has_timing_rules = book.lateness != "hours" or book.timing == "early" or book.days_ahead is not None
    return bool(costing.tasks) and (costing.is_linked or has_timing_rules or counts_true_lateness)


def timer_for(costing: Costing) -> Timer:
    count, lines = len(costing.tasks), costing.lines
    allowed = np.array([line.allowed for line in lines]).T
    way_on = np.where(allowed, np.cumsum(allowed).reshape(allowed.shape) - 1, NONE).astype(np.int32)
    ways = np.zeros(int(allowed.sum()) + len(lines), WAY)
    setups, offsets = _setups([line.setups for line in lines])
    spans, ranges = _spans([line.clock.axis for line in lines])
    tools = _tool_counts(costing)
    limits_operators = _limits_operators(costing)
    for number, line in enumerate(lines):
        here, width = np.flatnonzero(line.allowed), len(line.setups.states)
        own = np.append(_ways(costing, line, here), np.array([_HEAD], WAY))
        own["line"], own["first_span"], own["last_span"] = number, *ranges[number]
        own["row"] = offsets[number] + width * np.append(line.state[here], width)
        own["tool"][:-1] = np.where(np.append(tools, 0)[line.tool[here]] > 0, line.tool[here], NONE)
        own["operators"] *= limits_operators & (own["hours"] > SHORTEST)
        ways[np.append(way_on[here, number], len(ways) - len(lines) + number)] = own
    changes = np.zeros(len((axis := max((line.clock.axis for line in lines), key=_changes)).changes_at), CLOCK_CHANGE)
    changes["at"], changes["by"] = axis.changes_at, axis.changed_by[1:]
    nodes = _nodes(costing, allowed.sum(1))
    rules = _rules(costing, ways, setups, nodes["late_weight"][:count], has_tools=bool(tools.any()))
    copies = np.append(0, np.cumsum(tools)).astype(np.int32)
    return Timer(Network(ways, np.ascontiguousarray(way_on), setups, spans, changes, copies, rules), nodes)


def _changes(axis: Axis) -> int:
    return len(axis.changes_at)


_HEAD = np.zeros((), WAY)
_HEAD["tool"], _HEAD["floor"], _HEAD["column"] = NONE, -np.inf, NONE


def _ways(costing: Costing, line: LineCosting, here: Records) -> Records:
    ways, book = np.zeros(len(here), WAY), costing.book
    for name in ("due", "holding", "tardiness", "waiting", "wait", "operators"):
        ways[name] = getattr(line, name)[here]
    ways["hours"], ways["column"] = np.maximum(line.hours[here], SHORTEST), line.state[here]
    ways["ready"], ways["floor"] = np.maximum(line.ready[here], line.available_from), line.earliest[here]
    ways["latest"] = np.fmin(line.latest[here], line.pinned[here] + ways["hours"])
    ways["aim"], ways["running"] = ways["due"] - book.safety_time, line.facts.running_cost * line.hours[here]
    is_last, gains_by_waiting = costing.is_last[here], bool(line.holding.any() or line.waiting.any())
    ways["wish"] = np.where(ways["holding"] > 0, ways["aim"], np.where(~is_last & gains_by_waiting, np.inf, -np.inf))
    if book.timing == "early":
        ways["pull"] = _early_pull(costing, line.due)[here] * np.maximum(ways["hours"], 1e-3) * is_last
    if costing.is_linked:  # others could otherwise hold up frozen work
        steepest = max(costing.holding.max(), costing.tardiness.max(), 1.0)
        ways["pull"][np.isin(here, line.frozen)] = FROZEN_PULL * steepest
    return ways


def _early_pull(costing: Costing, due: Hours) -> Hours:
    """For each hour of processing. Equal pulls would make any sequence without idle time as good as any other."""
    _dues, rank = np.unique(due, return_inverse=True)
    rate = float(costing.tardiness[costing.is_last].mean()) or 1.0
    pull: Hours = EARLY_PULL * rate / (costing.hours.mean() or 1.0) * (1 + DUE_PULL * (1 - rank / (rank.max() + 1)))
    return pull


def _setups(lines: Sequence[Setups]) -> tuple[Records, list[int]]:
    """All the matrices in one array, and where each line's begins. Lines that are alike share one."""
    distinct = list(dict.fromkeys(lines))
    starts = np.cumsum([0, *(line.hours.size for line in distinct)])
    setups = np.zeros(starts[-1] + 1, SETUP)
    for line, start in zip(distinct, starts, strict=False):
        part = setups[start : start + line.hours.size]
        part["hours"], part["cost"], part["is_forbidden"] = (
            line.hours.ravel(),
            line.costs.ravel(),
            line.forbidden.ravel(),
        )
    return setups, [int(starts[distinct.index(line)]) for line in lines]


def _spans(axes: Sequence[Axis]) -> tuple[Records, list[tuple[int, int]]]:
    """All the calendars in one array, and each line's range in it."""
    ranges, parts, size = dict[int, tuple[int, int]](), [], 0
    for axis in axes:
        if id(axis) not in ranges:
            part = np.zeros(len(axis.opens), SPAN)
            part["opens"], part["worked"], part["closes"] = axis.opens, axis.worked[:-1], axis.worked[1:]
            ranges[id(axis)], size = (size, size + len(part)), size + len(part)
            parts.append(part)
    return np.concatenate(parts, dtype=SPAN), [ranges[id(axis)] for axis in axes]


def _tool_counts(costing: Costing) -> Records:
    """Zero for a tool of which there is one for every line that could use it."""
    counts, users = np.array(list(costing.tools.values()), int), np.zeros(len(costing.tools), int)
    for line in costing.lines if costing.tools else ():
        used = np.unique(line.tool[line.allowed])
        users[used[used >= 0]] += 1
    return np.where(counts < users, counts, 0)


def _limits_operators(costing: Costing) -> bool:
    most = sum(line.operators[line.allowed].max(initial=0.0) for line in costing.lines)
    return costing.book.operators is not None and most > costing.book.operators


def _nodes(costing: Costing, choices: Records) -> Records:
    tasks, count = costing.tasks, len(costing.tasks)
    nodes = np.zeros(count + len(costing.lines), NODE)
    nodes["target"], nodes["floor"] = np.nan, -np.inf
    for link in ("way", "before", "after", "arc_in", "arc_out", "rank"):
        nodes[link] = NONE
    nodes["task"] = np.arange(len(nodes))
    own, heads = nodes[:count], nodes[count:]
    own["last_way"] = np.cumsum(choices)
    own["first_way"], own["is_first"], own["is_last"] = own["last_way"] - choices, costing.is_first, costing.is_last
    own["is_frozen"] = [bool(task.frozen) for task in tasks]
    own["is_pinned"] = [task.pinned_start is not None for task in tasks]
    own["is_fixed"] = own["is_pinned"] | [task.is_begun and task.frozen == 1 for task in tasks]
    for code, indices in enumerate(costing.tasks_of.values()):
        own["order"][indices] = code
    if costing.book.goal == "on-time":
        own["late_weight"] = [task.order.weight * task.is_last for task in tasks]
    if periods := costing.lines[0].periods:
        own["period_cost"], own["due_wall"] = periods.cost, periods.due
    heads["way"], heads["key"] = choices.sum() + np.arange(len(heads)), -1e6
    heads["early"] = heads["end"] = [line.available_from for line in costing.lines]
    heads["is_frozen"] = heads["is_first"] = heads["is_last"] = True
    return nodes


def _rules(costing: Costing, ways: Records, setups: Records, late_weights: Hours, *, has_tools: bool) -> Records:
    book, rules = costing.book, np.zeros(1, RULES)
    periods, changing = costing.lines[0].periods, sum(bool(line.setups.hours.any()) for line in costing.lines)
    rules["tasks"], rules["lines"], rules["period"] = (
        len(costing.tasks),
        len(costing.lines),
        periods.hours if periods else 0,
    )
    rules["crews"] = book.crews if book.crews and book.crews < changing else 0
    rules["operators"] = book.operators if _limits_operators(costing) else 0
    rules["has_pauses"], rules["has_setups"] = book.dated, setups["hours"].any() or setups["cost"].any()
    rules["has_resources"] = has_resources = has_tools or rules["crews"].any() or rules["operators"].any()
    weekly = np.mean([line.calendar.weekly_hours for line in costing.lines]) if book.dated else 168.0
    rules["mean_hours"] = (costing.hours.mean() or 1.0) * 168 / weekly
    rules["has_steps"] = not costing.is_first.all()
    rules["has_idle_costs"] = ways["holding"].any() or ways["waiting"].any()
    rules["clash_weight"], rules["pin_weight"] = CLASH_WEIGHT, PIN_WEIGHT if has_resources else 1.0

    # Each penalty outweighs what a move can gain in all that ranks below it.
    longest, mean_hours = ways["hours"].max() + setups["hours"].max(), costing.hours.mean() or 1.0
    horizon = np.abs(ways["due"]).max() + longest * len(costing.tasks) / len(costing.lines)
    rates = np.maximum(costing.holding, costing.tardiness)
    gain = (longest + rules["period"][0]) * np.sort(rates)[-400:].sum() + horizon * rates.max()
    gain = gain + 4 * (setups["cost"].max() + ways["running"].max()) + longest * ways["pull"].sum() or 1.0
    if len(weights := np.unique(np.append(late_weights, 0))) > 1:
        rules["late_penalty"] = gain / max(np.diff(weights).min(), FINEST_WEIGHT * weights[-1])
        gain += rules["late_penalty"][0] * weights[-1]
    rules["past_penalty"] = gain / (FINEST_HOURS * mean_hours)
    has_deadlines = np.isfinite(ways["latest"][: -len(costing.lines)]).any()
    rules["forbidden_penalty"] = 2 * (gain + has_deadlines * rules["past_penalty"][0] * (horizon + longest))
    return rules
