"""The local search of a child: random moves, of which a dearer one is kept with a chance that falls with its cost."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined, kernel
from ..randomness import uniform
from .flow import Flows
from .moves import propose
from .places import Scope, new_scope, note_landmarks
from .records import Layout, Network, Sharing
from .retiming import copy_layout, retimed, retimed_exactly
from .timer import Timer
from .updating import Journal, Queues, keep, new_journal, relink, retime, undo

VISITS_PER_CALL = 700_000  # tasks timed between two looks at Stop, which is about 50 ms
VISITS_PER_MOVE = 8  # that making a move is worth
FLOW_SHARE = 0.2  # of the visits, that exact timing may take
# A move is given up once it looks too dear by so many tasks' cost: by its changeovers, and while it is timed.
FIRST_MARGIN, MARGIN = 2.0, 5.0
HOPE = 0.2  # share of their cost that a move is hoped to save its neighbours


class Heat(NamedTuple):
    """A move that costs `temperature` more is kept with a chance of 1 ÷ e. `unit` is about what a task costs."""

    temperature: float
    unit: float


class Workspace(NamedTuple):
    """One thread's working memory. `trial` is a second plan, in which a change is tried."""

    trial: Layout
    sharing: Sharing
    flows: Flows
    journal: Journal
    queues: Queues
    scope: Scope


def new_workspace(timer: Timer) -> Workspace:
    trial = Layout(timer.blank.copy(), np.empty(timer.count, np.int32), np.empty(timer.count, np.int32))
    return Workspace(trial, timer.sharing, timer.flows, *new_journal(len(timer.blank)), new_scope(timer.network))


@kernel
def anneal(network: Network, layout: Layout, memory: Workspace, heat: Heat, moves: int) -> tuple[float, int]:
    """Try so many moves, or as many as fit between two looks at Stop. Returns the score, and how many were tried."""
    tally, tried, flow_visits = memory.journal.tally[0], 0, 0
    tally.visits = 0
    while True:
        value, seized = retimed(network, layout, memory.sharing)
        tally.visits += len(layout.listed)
        if network.rules[0].has_idle_costs and flow_visits <= FLOW_SHARE * tally.visits:
            value, seized, made = retimed_exactly(
                network, layout, memory.trial, memory.sharing, memory.flows, value, seized
            )
            flow_visits += made + 4 * len(layout.listed)
        if tried >= moves or tally.visits > VISITS_PER_CALL:
            return value, tried
        tried += _walk(network, layout, memory, value, seized, heat, moves - tried)


@helper
def _walk(
    network: Network, layout: Layout, memory: Workspace, value: float, seized: int, heat: Heat, moves: int
) -> int:
    """Try moves until as many are kept as there are tasks, and the plan is due to be timed afresh."""
    journal, scope, rules = memory.journal, memory.scope, network.rules[0]
    note_landmarks(network, layout, scope)
    tally, tried, kept = journal.tally[0], 0, 0
    while tried < moves and kept <= scope.ranks[1] - scope.ranks[0] and tally.visits <= VISITS_PER_CALL:
        tried, tally.visits = tried + 1, tally.visits + VISITS_PER_MOVE
        allowed = -heat.temperature * math.log(1 - uniform(scope.stream))
        hoped = allowed + seized * rules.forbidden_penalty  # the estimate does not see seized tools
        rise = _estimate(network, layout, memory, hoped, heat.unit)
        if rise > hoped:
            undo(layout, journal)
            continue
        if rules.has_resources:
            found, now_seized = _with_sharing(network, layout, memory)
            rise = found - value
            if rise > allowed:
                continue
            copy_layout(memory.trial, layout)
            seized = now_seized
        else:
            keep(network, layout, journal)
        value += rise
        kept += abs(rise) > 1e-9
    return tried


@inlined
def _estimate(network: Network, layout: Layout, memory: Workspace, allowed: float, unit: float) -> float:
    """Make a move. Returns the rise in the score, but for shared resources, or infinity if it was given up."""
    if not propose(network, layout, memory.journal, memory.scope):
        return np.inf
    least = relink(network, layout, memory.journal, HOPE)
    if least > allowed + FIRST_MARGIN * unit:
        return np.inf
    return retime(network, layout, memory.journal, memory.queues, least, allowed, MARGIN * unit)


@helper
def _with_sharing(network: Network, layout: Layout, memory: Workspace) -> tuple[float, int]:
    """Undo the move, but time it in full as the trial. Returns its score, and the tools that it seizes."""
    copy_layout(layout, memory.trial)
    for place in range(memory.journal.tally[0].touched):
        memory.trial.nodes[memory.journal.saved[place].task].is_touched = False
    undo(layout, memory.journal)
    memory.journal.tally[0].visits += 3 * len(layout.listed)
    return retimed(network, memory.trial, memory.sharing)
