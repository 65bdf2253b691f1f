"""The local search of a child: random moves, of which a dearer one is kept with a chance that falls with its cost."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import helper, kernel
from ..randomness import uniform
from .flow import Flows
from .moves import Scope, new_scope, note_landmarks, propose
from .records import Layout, Network, Sharing
from .retiming import copy_layout, retimed, retimed_exactly
from .timer import Timer
from .updating import Journal, keep, new_journal, relink, retime, undo

VISITS_PER_CALL = 2_000_000  # about 60 ms between two looks at Stop


class Effort(NamedTuple):
    """`uphill` counts the dearer moves that were kept."""

    score: float
    tried: int
    uphill: int


class Workspace(NamedTuple):
    """One thread's working memory. `trial` is a second plan, in which a change is tried."""

    trial: Layout
    sharing: Sharing
    flows: Flows
    journal: Journal
    scope: Scope


def new_workspace(timer: Timer) -> Workspace:
    trial = Layout(timer.blank.copy(), np.empty(timer.count, np.int32), np.empty(timer.count, np.int32))
    return Workspace(trial, timer.sharing, timer.flows, new_journal(len(timer.blank)), new_scope(timer.network))


@kernel
def anneal(
    network: Network, layout: Layout, memory: Workspace, temperature: float, moves: int
) -> tuple[float, int, int]:
    """Try so many moves, or as many as fit between two looks at Stop. Returns an `Effort`."""
    tally, tried, uphill = memory.journal.tally[0], 0, 0
    tally.visits, flow_visits = 0, 0
    while True:
        value, seized = retimed(network, layout, memory.sharing)
        tally.visits += len(layout.listed)
        if network.rules[0].has_idle_costs and flow_visits <= memory.scope.knobs[15] * tally.visits:
            value, seized, made = retimed_exactly(
                network, layout, memory.trial, memory.sharing, memory.flows, value, seized
            )
            flow_visits += made + 4 * len(layout.listed)
        if tried >= moves or tally.visits > VISITS_PER_CALL:
            return value, tried, uphill
        made, rose = _walk(network, layout, memory, value, seized, temperature, moves - tried)
        tried, uphill = tried + made, uphill + rose


@helper
def _walk(
    network: Network, layout: Layout, memory: Workspace, value: float, seized: int, temperature: float, moves: int
) -> tuple[int, int]:
    """Try moves until the plan is due to be timed afresh. Returns how many were tried, and kept although dearer."""
    trial, sharing, journal, scope = memory.trial, memory.sharing, memory.journal, memory.scope
    note_landmarks(network, layout, scope)
    tally, tried, kept, uphill = journal.tally[0], 0, 0, 0
    most_kept = scope.knobs[16] * (scope.ranks[1] - scope.ranks[0])
    while tried < moves and kept < most_kept and tally.visits <= VISITS_PER_CALL:
        tried += 1
        if not propose(network, layout, journal, scope):
            undo(layout, journal)
            continue
        allowed = -temperature * math.log(1 - uniform(scope.stream)) + seized * network.rules[0].forbidden_penalty
        if relink(network, layout, journal) > allowed + scope.knobs[13] + scope.knobs[14] * _at_stake(layout, journal):
            undo(layout, journal)
            continue
        rise = retime(network, layout, journal)
        if rise > allowed:
            undo(layout, journal)
            continue
        if network.rules[0].has_resources:
            copy_layout(layout, trial)
            for place in range(tally.touched):
                trial.nodes[journal.tasks[place]].is_touched = False
            undo(layout, journal)
            found, now_seized = retimed(network, trial, sharing)
            tally.visits += len(layout.listed)
            rise = found - value
            if rise > allowed - seized * network.rules[0].forbidden_penalty:
                continue
            copy_layout(trial, layout)
            seized = now_seized
        else:
            keep(network, layout, journal)
        value += rise
        kept += abs(rise) > 1e-9
        uphill += rise > 0.05 * temperature
    return tried, uphill


@helper
def _at_stake(layout: Layout, journal: Journal) -> float:
    """What the tasks at the move cost now, apart from their changeovers."""
    total = 0.0
    for place in range(journal.tally[0].touched):
        total += journal.saved[place].cost - journal.saved[place].link
    return total
