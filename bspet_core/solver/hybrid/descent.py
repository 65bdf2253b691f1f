"""Local search over lots: move and swap orders, parts of lots and runs of lots until none of that pays."""

from typing import NamedTuple

import numpy as np

from ..compiling import helper
from ..instance import Floats, Instance, Records
from ..timing import new_scratch
from .moves import Move, apply, price
from .screening import TIMED, estimate, put_in, reach, take_out, time_window
from .window import Window

LONGEST_PART = 8  # orders in a moved part of a lot
MOST_LOTS = 3  # in a moved run of lots
LONGEST_RUN = 8  # orders up to which a run may hold more lots than that
SHORTLIST = 4  # moves of one segment that are priced exactly

CANDIDATE = np.dtype([("a", "i4"), ("b", "i4"), ("c", "i4"), ("d", "i4"), ("estimate", "f8")])


class Survey(NamedTuple):
    """What the descent knows of the window between two moves."""

    timed: Records
    shortlist: Records  # most promising first
    heap: Floats
    slides: bool  # False where there is no holding cost and no release, so that the line never waits


def new_survey(instance: Instance, window: Window) -> Survey:
    slides = bool(instance.orders["holding"].any() or instance.orders["release"].any())
    timed, shortlist = np.zeros(len(window.sequence) + 1, TIMED), np.zeros(SHORTLIST + 1, CANDIDATE)
    return Survey(timed, shortlist, new_scratch(len(instance.orders)), slides)


@helper
def descend(instance: Instance, window: Window, survey: Survey, effort: int) -> None:
    """Apply improving moves around unsettled orders, until there are none or the window has spent `effort`."""
    state = window.state[0]
    time_window(instance, window, survey.timed, survey.heap)
    busy = True
    while busy:
        busy = False
        for position in range(state.size):
            while window.unsettled[window.sequence[position]] and state.effort < effort:
                window.unsettled[window.sequence[position]] = False
                move = _improving_move(instance, window, survey, position)
                if move.a < move.d:
                    apply(instance, window, move)
                    time_window(instance, window, survey.timed, survey.heap)
                    state.effort += state.size
                    busy = True


@helper
def _improving_move(instance: Instance, window: Window, survey: Survey, first: int) -> Move:
    """The best move of the shortest segment from `first` that has an improving one; else an empty move."""
    state, timed = window.state[0], survey.timed
    # Rounding must not pass for a gain, or the search could circle.
    best = Move(first, first, first, first, state.cost * (1 - 1e-10) - 1e-9)
    opens_lot, lots = first == 0 or timed[first].previous != timed[first].product, 0
    for last in range(first + 1, state.size + 1):
        length, closes_lot = last - first, last == state.size or timed[last].previous != timed[last].product
        is_part = lots == 0 and opens_lot != closes_lot and length <= LONGEST_PART
        if length == 1 or is_part or (opens_lot and closes_lot):
            listed = _list_moves(instance, survey, state.size, first, last, lots == 0 and (length == 1 or closes_lot))
            state.effort += state.size // 4
            for rank in range(listed):
                move = survey.shortlist[rank]
                if state.cost + move.estimate < best.cost:
                    cost = price(instance, window, move.a, move.b, move.c, move.d, best.cost)
                    if cost < best.cost:
                        best = Move(np.int64(move.a), np.int64(move.b), np.int64(move.c), np.int64(move.d), cost)  # type: ignore[arg-type]
            if best.a < best.d:
                break
        lots += closes_lot
        if (lots >= MOST_LOTS and length >= LONGEST_RUN) if opens_lot else (closes_lot or length >= LONGEST_PART):
            break
    return best


@helper
def _list_moves(instance: Instance, survey: Survey, size: int, first: int, last: int, swaps: bool) -> int:
    """Shortlist moves of the segment [first, last): to any cut, and in exchange for any order or rest of a lot."""
    timed, listed = survey.timed, 0
    gap = take_out(instance, timed, first, last)
    left, right = reach(timed, size, first, last, gap)
    for cut in range(left, first):
        change = estimate(
            timed, cut, cut, first, last, put_in(instance, timed, first, last, cut, cut), gap, survey.slides
        )
        if change < 0:
            listed = _enlist(survey.shortlist, listed, cut, cut, first, last, change)
    for cut in range(last + 1, right + 1):
        change = estimate(
            timed, first, last, cut, cut, gap, put_in(instance, timed, first, last, cut, cut), survey.slides
        )
        if change < 0:
            listed = _enlist(survey.shortlist, listed, first, last, cut, cut, change)
    lot_end = right
    for start in range(right - 1 if swaps else -1, left - 1, -1):
        if timed[start].product != timed[start + 1].product:
            lot_end = start + 1
        for whole in range(
            2
            if start + 1 < lot_end
            and (lot_end - start <= LONGEST_PART or timed[start].previous != timed[start].product)
            else 1
        ):
            end = lot_end if whole else start + 1
            if end < first or start > last:
                a, b, c, d = (first, last, start, end) if first < start else (start, end, first, last)
                early, late = put_in(instance, timed, c, d, a, b), put_in(instance, timed, a, b, c, d)
                change = estimate(timed, a, b, c, d, early, late, survey.slides)
                if change < 0:
                    listed = _enlist(survey.shortlist, listed, a, b, c, d, change)
    return listed


@helper
def _enlist(shortlist: Records, listed: int, a: int, b: int, c: int, d: int, change: float) -> int:
    rank = listed
    while rank > 0 and shortlist[rank - 1].estimate > change:
        shortlist[rank] = shortlist[rank - 1]
        rank -= 1
    move = shortlist[rank]
    move.a, move.b, move.c, move.d, move.estimate = a, b, c, d, change
    return min(listed + 1, SHORTLIST)
