"""Local search over lots: move and swap orders, tails of lots and runs of lots until none of that pays."""

from ..compiling import helper, inlined
from ..instance import Records
from .dealing import deal_again
from .memory import Record
from .moves import LONGEST_PART, move_within, rounding
from .regrouping import regroup
from .relinking import relink
from .symmetry import sort_twins
from .timing_duals import survey
from .transfers import MOST_LOTS, move_between, trade_tails

LONGEST_RUN = 60  # orders in a moved run of lots
# Where orders are held or released, a long run has nowhere else to go. Over MOST_LOTS lots, each must be one order.
LONGEST_TIMED_RUN = 12
LOOKS_PER_DEAL = 4  # that take about as long


@helper
def descend(windows: Records, known: float, most_looks: int, several: bool | None) -> int:
    """Make improving moves around unsettled orders, until there are none. Returns the number of orders looked at.

    It ends early at the `known` cost of a plan that was searched before. `several` is None for a book of one line,
    which spares it the compiling of moves between lines.
    """
    looks, busy, has_changed = 0, True, True
    while busy:
        busy = False
        for line in range(len(windows)):
            window, position = windows[line], 0
            while position < window.size and looks < most_looks:
                if has_changed and abs(_settled_cost(windows) - known) < rounding(known):
                    return looks
                has_changed = False
                if window.unsettled[window.sequence[position]]:
                    window.unsettled[window.sequence[position]] = False
                    has_changed = _improve(windows, line, position, several)
                    looks, busy = looks + 1, busy or has_changed
                else:
                    position += 1
        if several is not None:  # noqa: SIM102 - the compiler drops only a branch that tests nothing else
            if not busy and looks < most_looks:
                pairs = deal_again(windows)
                looks, busy, has_changed = looks + LOOKS_PER_DEAL * pairs, pairs > 0, True
    return looks


@inlined
def _settled_cost(windows: Records) -> float:
    """Sort the twins of the lines that have changed, and regroup and survey them."""
    cost = 0.0
    for line in range(len(windows)):
        if not windows[line].is_timed:
            if windows[line].has_twins:
                sort_twins(windows[line])
            survey(windows[line])
            regroup(windows[line])
            survey(windows[line])
        cost += windows[line].cost
    return cost


@inlined
def _improve(windows: Records, line: int, first: int, several: bool | None) -> bool:
    """Make the best move of the shortest segment from `first` that has an improving one."""
    window = windows[line]
    rows, lots = window.rows, 0
    opens_lot = rows[first].previous != rows[first].state
    if window.relinks and opens_lot and relink(window, first):
        return True
    for last in range(first + 1, window.size + 1):
        length, closes_lot = last - first, rows[last].previous != rows[last].state
        is_tail = closes_lot and not opens_lot and length <= LONGEST_PART
        is_pair = length == 2 and not window.has_lots and len(windows) > 1
        is_run = opens_lot and closes_lot
        if is_run and lots >= MOST_LOTS:
            is_run = (length == lots + 1 or not window.slides) and _closes_well(window, first, last)
        if length == 1 or is_tail or is_pair or is_run:
            if move_within(window, first, last, lots == 0 and (length == 1 or closes_lot)):
                return True
            if several is not None:  # noqa: SIM102 - the compiler drops only a branch that tests nothing else
                if lots < MOST_LOTS and move_between(windows, line, first, last):
                    return True
        lots += closes_lot
        longest = LONGEST_TIMED_RUN if window.slides else LONGEST_RUN
        if (lots > MOST_LOTS and length >= longest) if opens_lot else (closes_lot or length >= LONGEST_PART):
            break
    if several is not None:
        return (opens_lot or not window.has_lots) and trade_tails(windows, line, first)
    return False


@inlined
def _closes_well(window: Record, first: int, last: int) -> bool:
    """Whether the setup that bridges the run's gap is lighter than the one into it (Lin and Kernighan's rule)."""
    head = window.rows[first]
    into, bridge = window.setups[head.previous, head.state], window.setups[head.previous, window.rows[last].state]
    return bridge.cost + head.pressure * bridge.hours < into.cost + head.pressure * into.hours
