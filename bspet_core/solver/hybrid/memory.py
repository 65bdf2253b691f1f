"""The records that the kernels work in.

Their sizes are fixed, so that a whole line's data is passed as one pointer. Pages that are never touched cost nothing.
"""

import mmap
from typing import Any

import numpy as np

from ..instance import SETUP, Records

Record = Any  # one element of an array of records, whose fields kernels read as attributes

LONGEST = 400  # orders in a stretch
STRETCH_LINES = 10  # in a stretch
OUTSIDE = 100  # breakpoints that stand for all that lies before a window, or after it
SHORTLIST = 4  # moves of one segment that are priced exactly
LONGEST_RING = 7  # cuts that are relinked at once
DEALS = 128  # ways to share orders between two lines that are followed at once
NEAREST = 8  # successors of a state that relinking tries
# An order adds two breakpoints, and each may copy the whole list.
NODES_PER_USE = LONGEST * (2 * OUTSIDE + 2 * LONGEST + 8)


def _record(*fields: tuple[Any, ...], floats: str = "", whole: str = "") -> np.dtype[Any]:
    numbers = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in whole.split()]
    return np.dtype([*numbers, *fields], align=True)


# An order as one line sees it. `state` is -1 if it may not go there. `fine` is what being late at all costs, and
# `is_late` is what the suffixes assume. For `kind` and `rank`, see `symmetry`.
ORDER = _record(
    floats="hours due release latest holding tardiness running fine", whole="state product is_late kind rank"
)
NODE = _record(floats="at weight", whole="next")
# A suffix that could start after `soonest` and by `latest` has just the late orders that it assumes, for `fines`.
CHAIN = _record(floats="cost work wall soonest latest fines", whole="head free state")
CANDIDATE = _record(floats="estimate", whole="a b c d")
# When two lines are free, and the deal in the row before; DEALS is added to that if the other line took the order.
DEAL = _record(floats="cost one other", whole="parent")

# One position of a timed window: its order, and the link into it. A last row stands for what follows the window.
ROW = _record(
    ("state", "i4"),
    ("previous", "i4"),  # state
    ("lot_end", "i4"),  # the next position with another state
    ("block", "i4"),  # the block's first position
    ("ready", "f8"),  # when the previous order ends
    ("start", "f8"),
    ("idle", "f8"),
    ("link", "f8"),  # setup cost
    ("pressure", "f8"),
    ("spent", "f8"),  # on the timing of the orders before
    ("slack", "f8"),  # due time less end time
    ("holding", "f8"),
    ("tardiness", "f8"),
    ("give", "f8"),  # how readily the block slides, for each order moved
    ("fixed", "f8"),  # setup and running cost of the orders before
    ("leeway", "f8"),  # how much sooner the previous order could end
    ("room", "f8"),  # latest end less end time
    ("fine", "f8"),
)

# One line's part of a stretch. Orders and states are numbered within the stretch.
WINDOW = _record(
    ("size", "i8"),
    ("cost", "f8"),  # NaN when out of date
    ("is_timed", "?"),  # whether `rows` are up to date
    ("slides", "?"),  # False where there is no holding cost and no release, so that the line never waits
    ("has_lots", "?"),  # False where all its orders have one state
    ("has_rules", "?"),  # any latest end or fine
    ("has_fines", "?"),
    ("has_twins", "?"),
    ("relinks", "?"),
    ("overrun", "f8"),  # the penalty for an hour past a latest end
    ("least_fine", "f8"),
    ("origin", "f8"),  # the line's hour t is origin + pace·t on the plant's common clock
    ("pace", "f8"),
    ("prefixes_built", "i8"),
    ("suffixes_built", "i8"),
    ("changed_from", "i8"),  # about the positions that have changed since it was regrouped
    ("changed_until", "i8"),
    ("listed", "i8"),
    ("shortlist", CANDIDATE, (SHORTLIST + 1,)),  # most promising first
    ("sequence", "i8", (LONGEST,)),
    ("unsettled", "u1", (LONGEST,)),  # by order: whether moves around it are worth trying
    ("spare", "i8", (LONGEST,)),
    ("ends", "f8", (LONGEST,)),  # by position, while it is regrouped
    ("places", "i8", (LONGEST,)),  # scratch
    ("ring", _record(floats="gain", whole="cut tried"), (LONGEST_RING,)),
    ("pieces", _record(whole="first last"), (LONGEST_RING,)),  # what lies between the ring's cuts, in its new order
    ("orders", ORDER, (LONGEST,)),
    ("rows", ROW, (LONGEST + 1,)),
    ("prefixes", CHAIN, (LONGEST + 1,)),  # [k]: everything up to the window's first k orders
    ("suffixes", CHAIN, (LONGEST + 1,)),  # [k]: everything from its last k orders
    ("setups", SETUP, (LONGEST + 1, LONGEST + 1)),  # the state after the orders' own is what lies outside
    ("burdens", "f8", (LONGEST + 1, LONGEST)),
    ("nearest", "i8", (LONGEST + 1, NEAREST)),
    ("dealt_at", "f8", (STRETCH_LINES,)),  # by line: what the two cost when they were last dealt
    ("deals", DEAL, (LONGEST + 1, DEALS)),
    ("nodes", NODE, (3 * NODES_PER_USE,)),  # for prefixes, suffixes and trials
)

# A chromosome. Line k runs sequence[bounds[k]:bounds[k + 1]].
PLAN = _record(
    ("cost", "f8"),
    ("bounds", "i8", (STRETCH_LINES + 1,)),
    ("sequence", "i2", (LONGEST,)),
    ("times", "f4", (LONGEST,)),  # by position, on the common clock
    ("links", "i2", (LONGEST,)),  # by order: the one before it, or -1 - line
    ("lines", "i2", (LONGEST,)),  # by order
)

# What a thread notes while it makes one child.
NOTES = _record(
    ("count", "i8"),  # of orders in the stretch
    ("waiting", "i8"),  # how many of `removed` are to be put back
    ("removed", "i8", (LONGEST,)),
    ("groups", "i4", (LONGEST,)),
    ("times", "f8", (LONGEST,)),  # by order, on the common clock
    ("marks", "i8", (LONGEST,)),  # by order
    ("crossing", "i8", (LONGEST + 1,)),  # by cut
    ("runs", "i8", (STRETCH_LINES, 2)),  # what each line takes from the father
)


def new_windows(count: int) -> Records:
    """Zeroed. NumPy would ask Linux for huge pages, of which a window touches only a little each."""
    try:
        return np.frombuffer(mmap.mmap(-1, count * WINDOW.itemsize, access=mmap.ACCESS_COPY), WINDOW)
    except OSError as error:
        raise MemoryError from error
