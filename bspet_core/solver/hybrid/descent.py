"""Local search over lots: move and swap orders, parts of lots and runs of lots until none of that pays."""

from ..compiling import helper, inlined
from ..instance import Records
from .moves import LONGEST_PART, move_within
from .survey import survey
from .transfers import MOST_LOTS as MOST_LOTS_BETWEEN
from .transfers import move_between

MOST_LOTS = 3  # in a moved run of lots
LONGEST_RUN = 8  # orders up to which a run may hold more lots than that


@helper
def descend(windows: Records, most_looks: int, several: bool | None) -> int:
    """Make improving moves around unsettled orders, until there are none. Returns the number of orders looked at.

    `several` is None for a book of one line, which spares it the compiling of moves between lines.
    """
    looks, busy = 0, True
    while busy:
        busy = False
        for line in range(len(windows)):
            window, position = windows[line], 0
            while position < window.size and looks < most_looks:
                if window.unsettled[window.sequence[position]]:
                    window.unsettled[window.sequence[position]] = False
                    busy |= _improve(windows, line, position, several)
                    looks += 1
                else:
                    position += 1
    return looks


@inlined
def _improve(windows: Records, line: int, first: int, several: bool | None) -> bool:
    """Make the best move of the shortest segment from `first` that has an improving one."""
    window = windows[line]
    survey(window)
    rows, lots = window.rows, 0
    opens_lot = rows[first].previous != rows[first].state
    for last in range(first + 1, window.size + 1):
        length, closes_lot = last - first, rows[last].previous != rows[last].state
        is_part = lots == 0 and opens_lot != closes_lot and length <= LONGEST_PART
        is_pair = length == 2 and not window.has_lots and len(windows) > 1
        if length == 1 or is_part or is_pair or (opens_lot and closes_lot):
            if move_within(window, first, last, lots == 0 and (length == 1 or closes_lot)):
                return True
            if several is not None:  # noqa: SIM102 - the compiler drops only a branch that tests nothing else
                if lots < MOST_LOTS_BETWEEN and move_between(windows, line, first, last):
                    return True
        lots += closes_lot
        if (lots >= MOST_LOTS and length >= LONGEST_RUN) if opens_lot else (closes_lot or length >= LONGEST_PART):
            break
    return False
