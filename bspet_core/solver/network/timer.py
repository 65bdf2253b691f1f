"""The one function that times and prices the sequences of a network."""

from collections.abc import Iterator
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from ..instance import Floats, Indices, Records
from ..problem import Draft, Price, Sequences
from .flow import cheapest_times, new_flows
from .ordering import dispatch, lay_out
from .passes import price_parts, score, take_keys_from_times, time_in_passes
from .records import CLOCK_CHANGE, NODE, NONE, RULES, SAME_TIME, SETUP, SPAN, WAY, Layout, Network, new_sharing
from .shifting import shift_singly, wishes_without_sharing

MOST_VISITS = 200_000_000  # of one flow, which is a few seconds
MOST_RETIMED, MOST_RESHARED = 8000, 4000  # tasks in all the trials of other days of lateness, and of other turns
LONGEST_DELAY = 4  # tasks that are made a day later in one trial
MOST_YIELDS = 20  # times that tasks are put behind pinned ones
AHEAD_WEIGHT = 1e-3  # an hour beyond Days ahead, in hours past a latest end


class Timed(NamedTuple):
    """A plan with its times, and its price by the search's aims. `cost` is its true cost."""

    layout: Layout
    price: Price
    cost: float

    @property
    def starts(self) -> Floats:
        """By task, in real hours."""
        starts: Floats = self.layout.nodes["key"][: len(self.layout.listed)]
        return starts

    @property
    def ends(self) -> Floats:
        """By task, in its line's working hours."""
        ends: Floats = self.layout.nodes["end"][: len(self.layout.listed)]
        return ends


class Timer:
    """`blank` has the nodes of a plan that is not laid out yet. Each thread needs a timer of its own."""

    def __init__(self, network: Network, blank: Records) -> None:
        self.network, self.blank, self.rules = network, blank, network.rules[0]
        self.count, self._lines = int(self.rules["tasks"]), int(self.rules["lines"])
        self.sharing = new_sharing(network)
        self.flows = new_flows(network, self.sharing)

    @cached_property
    def least_cost(self) -> float:
        """About what no plan can avoid: each task's least running cost, and its lateness if it ran first."""
        ways = self.network.ways[: -self._lines]
        late = np.maximum(ways["ready"] + ways["hours"] - ways["due"], 0.0)
        return float(
            np.minimum.reduceat(ways["running"] + ways["tardiness"] * late, self.blank["first_way"][: self.count]).sum()
        )

    @cached_property
    def least_unit(self) -> float:
        """The scale of what is left to gain in a plan that costs next to nothing."""
        ways = self.network.ways[: -self._lines]
        rates = ways["holding"] + ways["tardiness"] * (ways["aim"] < ways["due"])
        return float(1e-3 * rates.mean() + 0.01 * np.median(ways["pull"])) * float(ways["hours"].mean()) or 1e-9

    def twin(self) -> "Timer":
        return Timer(self.network, self.blank)

    def timed(self, draft: Draft) -> Timed:
        """The cheapest timing that passes latest ends least, and keeps on time what the goal can; the earliest such.

        With pauses or whole days it is the best of several, in which no single task can be shifted to lower the cost.
        """
        layout = self._yielding(draft)
        best = self._settled(layout)
        if self.rules["has_resources"]:
            best = self._with_best_turns(best)
        if self.rules["period"] and self.network.ways["holding"].any():
            best = self._with_best_days(best, draft.turns)
        take_keys_from_times(self.network, best.layout)
        return best

    def settled(self, draft: Draft) -> Timed:
        """As `timed`, but quicker: it shares resources in one way only, and makes nothing a day late on purpose."""
        return self._settled(self._yielding(draft))

    def soonest(self, draft: Draft) -> Timed:
        """With every task as early as its sequences allow."""
        layout = self._yielding(draft)
        layout.nodes["target"] = -np.inf
        seized = time_in_passes(self.network, layout, self.sharing)
        layout.nodes["end"] = layout.nodes["early"]
        take_keys_from_times(self.network, layout)
        return self.priced(layout, seized)

    def at_ends(self, draft: Draft, ends: Floats, rounding: float) -> Timed:
        """With these ends, or as soon after them as can be. They may each be off by `rounding`."""
        layout = self.laid_out(draft)
        nodes = layout.nodes[: self.count]
        ways = self.network.ways[nodes["way"]]
        for exact in (ways["due"], ways["latest"]):
            ends = np.where(np.abs(ends - exact) <= rounding, exact, ends)
        # Each task may start from its end less the rounding, and moves back to it as far as the next ones allow.
        nodes["floor"], nodes["target"] = ends - rounding, ends
        nodes["is_frozen"] = False
        seized = self._timed_to_targets(layout)
        nodes["is_frozen"] = self.blank["is_frozen"][: self.count]
        self._close_gaps(layout, rounding)
        take_keys_from_times(self.network, layout)
        return self.priced(layout, seized)

    def _close_gaps(self, layout: Layout, rounding: float) -> None:
        """Idle time that is only rounding would split a block."""
        nodes, hours = layout.nodes, self.network.ways["hours"][layout.nodes["way"]]
        for task in layout.listed.tolist():
            node = nodes[task]
            soonest = max(nodes["end"][node["before"]] + node["setup"] + hours[task], node["early"])
            if node["is_first"] and node["end"] - soonest <= 2 * rounding and soonest > node["floor"]:
                node["end"] = soonest

    def latest_ends(self, draft: Draft, limits: Floats) -> Floats:
        """How late each task may end, so that neither it nor one that waits for it passes its rules or its limit."""
        return self._latest_ends(self._yielding(draft), limits)

    def _latest_ends(self, layout: Layout, limits: Floats | float) -> Floats:
        loose = layout.copy()
        loose.nodes["target"][: self.count], loose.nodes["floor"] = limits, -np.inf
        loose.nodes["period_cost"] = loose.nodes["late_weight"] = 0.0
        time_in_passes(self.network, loose, self.sharing)
        ends: Floats = loose.nodes["end"][: self.count]
        return ends

    def dispatched(self, tasks: Indices) -> Draft:
        """Each task in turn on the line where it could end first. `tasks` are all of them, the frozen ones first."""
        nodes, turns = self.blank.copy(), np.empty(self.count)
        memory = np.empty(self._lines, np.int32), np.empty(self.network.tools[-1], np.int32)
        dispatch(self.network, nodes, tasks, turns, *memory)
        return Draft(self._by_line(tasks, nodes), turns)

    def draft_of(self, layout: Layout) -> Draft:
        return Draft(self._by_line(layout.listed, layout.nodes), layout.nodes["key"][: self.count].copy())

    def _by_line(self, tasks: Indices, nodes: Records) -> Sequences:
        lines = self.network.ways["line"][nodes["way"][tasks]]
        counts = np.bincount(lines, minlength=self._lines)
        return tuple(np.split(tasks[np.argsort(lines, kind="stable")], np.cumsum(counts)[:-1]))

    def laid_out(self, draft: Draft) -> Layout:
        """Linked and listed, but not timed."""
        if draft.turns is None and self.rules["has_resources"]:
            return self.laid_out(Draft(draft.sequences, self._turns_without_sharing(draft.sequences)))
        layout = Layout(self.blank.copy(), np.empty(self.count, np.int32), np.zeros(self.count, np.int32))
        queued = np.concatenate(draft.sequences).astype(np.int32)
        lines = np.repeat(np.arange(self._lines), [len(sequence) for sequence in draft.sequences])
        layout.nodes["way"][queued] = self.network.way_on[queued, lines]
        assert len(queued) == self.count and (layout.nodes["way"] != NONE).all()
        layout.nodes["floor"] = self.network.ways["floor"][layout.nodes["way"]]
        turns = np.zeros(self.count) if draft.turns is None else np.array(draft.turns, float)
        if draft.turns is None:
            turns[queued] = np.concatenate([np.arange(len(line)) / max(len(line), 1) for line in draft.sequences])
        fronts, out = np.empty((2, self._lines), np.int32), np.empty(len(self.network.tools), np.int32)
        lay_out(self.network, layout, queued, turns, fronts, out)
        return layout

    def first_come(self, draft: Draft) -> Draft:
        """With crews and operators going to the task that could start first. Each tool keeps its order."""
        return Draft(draft.sequences, self._without("crews", "operators").soonest(draft).starts.copy())

    def _without(self, *names: str) -> "Timer":
        rules = self.network.rules.copy()
        for name in names:
            rules[name] = 0
        return Timer(self.network._replace(rules=rules), self.blank)

    def _turns_without_sharing(self, sequences: Sequences) -> Floats:
        alone = self._without("has_resources")
        time_in_passes(alone.network, (layout := alone.laid_out(Draft(sequences))), alone.sharing)
        take_keys_from_times(alone.network, layout)
        turns: Floats = layout.nodes["key"][: self.count]
        return turns

    def _yielding(self, draft: Draft) -> Layout:
        """Laid out so that resources give way to pins and work in progress, and Days ahead to latest ends."""
        layout = self.laid_out(draft)
        if self.rules["has_resources"] and self.blank["is_fixed"].any():
            layout = self._with_fewest_clashes(layout)
        if np.isfinite(floor := layout.nodes["floor"][: self.count]).any():
            np.minimum(floor, self._latest_ends(layout, np.inf), out=floor)
        return layout

    def _with_fewest_clashes(self, layout: Layout) -> Layout:
        """Tasks that can wait go behind those that cannot, unless that only delays a pin or a promise instead."""
        tried = []
        for _attempt in range(MOST_YIELDS):
            tried.append(self.priced(layout, time_in_passes(self.network, layout, self.sharing)))
            if not (clashes := list(self._avoidable_clashes(layout))):
                break
            sequences, turns = self.draft_of(layout)
            assert turns is not None
            for source, target in clashes:
                turns[source] = max(turns[source], turns[target] + SAME_TIME)
            layout = self.laid_out(Draft(sequences, turns))
        return reduce(_better, tried).layout

    def _avoidable_clashes(self, layout: Layout) -> Iterator[tuple[int, int]]:
        """Each task that could wait, with one that cannot and whose resource it holds. A tool's whole run waits."""
        nodes, arcs, tools = layout.nodes, self.sharing.arcs, self.network.ways["tool"][layout.nodes["way"]]
        for target in np.flatnonzero(nodes["clash"]).tolist():
            index = nodes["arc_in"][target]
            while index != NONE:
                source = arcs["source"][index]
                while (
                    not nodes["is_fixed"][source] and NONE != tools[source] == tools[before := nodes["before"][source]]
                ):
                    source = before
                if not nodes["is_fixed"][source]:
                    yield source, target
                index = arcs["next_in"][index]

    def _settled(self, layout: Layout) -> Timed:
        """Its best times with each task in the day of lateness that its target gives it."""
        network, sharing = self.network, self.sharing
        seized = time_in_passes(network, layout, sharing)
        is_exact, _visits = cheapest_times(network, layout, sharing, self.flows, MOST_VISITS)
        if is_exact:
            layout.nodes["end"][: self.count] = self.flows.points["time"]
            return self.priced(layout, seized)
        plain, aimed = layout, layout.copy()
        shift_singly(network, plain, sharing.arcs)
        nodes = aimed.nodes[: self.count]
        nodes["target"] = np.where(nodes["is_last"], self.flows.points["time"], np.nan)
        seized_then = self._timed_to_targets(aimed)
        shift_singly(network, aimed, sharing.arcs)
        return _better(self.priced(aimed, seized_then), self.priced(plain, seized))

    def _timed_to_targets(self, layout: Layout) -> int:
        """In two passes, in which a late task does not go on to the end of its day. Returns the tools seized."""
        costs, layout.nodes["period_cost"] = layout.nodes["period_cost"].copy(), 0.0
        seized = time_in_passes(self.network, layout, self.sharing)
        layout.nodes["period_cost"] = costs
        return seized

    def priced(self, layout: Layout, seized: int) -> Timed:
        """At its present times. `seized` tools count like forbidden changeovers."""
        score(self.network, layout)
        forbidden, past, late_weight, aimed, true = price_parts(self.network, layout)
        floors, given = self.network.ways["floor"][layout.nodes["way"]], layout.nodes["floor"]
        ahead = floors[floors > given] - given[floors > given]
        return Timed(layout, Price(forbidden + seized, past + AHEAD_WEIGHT * ahead.sum(), late_weight, aimed), true)

    def _with_best_turns(self, best: Timed) -> Timed:
        """The times may show a better way to share, and a task that a resource holds up may do better out of turn."""
        trials = iter(range(1 + MOST_RESHARED // self.count))
        while found := _first_better(best, trials, self._other_turns(best)):
            best = found
        return best

    def _other_turns(self, best: Timed) -> Iterator[Timed]:
        take_keys_from_times(self.network, best.layout)
        yield self._settled(best.layout.copy())
        wishes = np.empty((self.count, 2))
        wishes_without_sharing(self.network, best.layout, self.sharing.arcs, wishes)
        (gains, starts), sequences = wishes.T, self.draft_of(best.layout).sequences
        for task in np.argsort(-gains)[: np.count_nonzero(gains > 1e-6)].tolist():
            for share in (1.0, 0.5):
                turns = best.starts.copy()
                turns[task] += share * (starts[task] - turns[task])
                yield self.settled(Draft(sequences, turns))

    def _with_best_days(self, best: Timed, turns: Floats | None) -> Timed:
        """A task may be worth a day's lateness to those that it holds early. Tries that, and then taking it back."""
        trials = iter(range(MOST_RETIMED // self.count))
        if turns is not None:
            (layout := best.layout.copy()).nodes["target"] = np.nan
            self._aim_at_turns(layout, turns)
            best = _better(best, self._settled(layout)) if np.isfinite(layout.nodes["target"]).any() else best
        while found := _first_better(best, trials, self._other_days(best)):
            best = found
        return best

    def _aim_at_turns(self, layout: Layout, turns: Floats) -> None:
        timed = self.laid_out(Draft(self.draft_of(layout).sequences, turns))
        nodes, ends = layout.nodes[: self.count], timed.nodes["end"][: self.count]
        is_late = ends > np.maximum(self.network.ways["due"][nodes["way"]], nodes["early"]) + 1e-3
        nodes["target"] = np.where(is_late & nodes["is_last"], ends - 1e-3, np.nan)

    def _other_days(self, best: Timed) -> Iterator[Timed]:
        """`best` with one task a day later, and then those that take its place as the obstacle; or a day sooner."""
        start = self._aimed_as_timed(best)
        for delay in self._worth_delaying(self._settled(start.copy())):
            layout, delays = start.copy(), [delay]
            for _step in range(LONGEST_DELAY):
                task, target = delays[0]
                layout.nodes["target"][task] = target
                yield (trial := self._settled(layout))
                layout = self._aimed_as_timed(trial)
                if not (delays := self._worth_delaying(trial)):
                    break
        for task in np.flatnonzero(np.isfinite(start.nodes["target"])).tolist():
            (layout := start.copy()).nodes["target"][task] = np.nan
            yield self._settled(layout)

    def _aimed_as_timed(self, timed: Timed) -> Layout:
        layout = timed.layout.copy()
        nodes, due = layout.nodes, self.network.ways["due"][timed.layout.nodes["way"]]
        on_purpose = nodes["is_last"] & (nodes["end"] > np.maximum(due, nodes["early"]) + SAME_TIME)
        nodes["target"] = np.where(on_purpose, nodes["end"], np.nan)
        return layout

    def _worth_delaying(self, last_settled: Timed) -> list[tuple[int, float]]:
        """The tasks that are pushed so hard that a day's delay could pay, likeliest first, with an end then."""
        points, nodes = self.flows.points, last_settled.layout.nodes[: self.count]
        gains = points["force"] * self.rules["period"] - nodes["period_cost"]
        free = (nodes["period_cost"] > 0) & (points["wall"] < self.network.ways["latest"][nodes["way"]])
        tasks = np.flatnonzero((gains > 0) & free & np.isfinite(points["wall"]))
        return [(task, points["wall"][task] + 1e-3) for task in tasks[np.argsort(-gains[tasks])].tolist()]


def tiny_timer() -> Timer:
    """Of one task on one line, with every kernel of the timing compiled."""
    ways, nodes, rules = np.zeros(2, WAY), np.zeros(2, NODE), np.zeros(1, RULES)
    ways["tool"], ways["latest"], ways["hours"], ways["holding"] = NONE, np.inf, 1.0, 1.0
    nodes["way"], nodes["last_way"], nodes["is_frozen"], nodes["key"] = (0, 1), (1, 0), (False, True), (0, -1)
    nodes["is_first"] = nodes["is_last"] = rules["tasks"] = rules["lines"] = 1
    ways["due"] = ways["aim"] = -1.0
    rules["mean_hours"] = 1.0
    ways["tardiness"] = nodes["task"][1] = 1
    tables = np.zeros(1, SETUP), np.zeros(1, SPAN), np.zeros(0, CLOCK_CHANGE), np.zeros(1, np.int32)
    timer = Timer(Network(ways, np.zeros((1, 1), np.int32), *tables, rules), nodes)
    layout = timer.timed(timer.dispatched(np.zeros(1, np.int32))).layout
    shift_singly(timer.network, layout, timer.sharing.arcs)
    wishes_without_sharing(timer.network, layout, timer.sharing.arcs, np.empty((1, 2)))
    return timer


def _first_better(best: Timed, trials: Iterator[int], others: Iterator[Timed]) -> Timed | None:
    """Each of `others` that is looked at uses up one of `trials`."""
    return next((other for _trial, other in zip(trials, others, strict=False) if other.price.beats(best.price)), None)


def _better(first: Timed, second: Timed) -> Timed:
    return second if second.price.beats(first.price) else first
