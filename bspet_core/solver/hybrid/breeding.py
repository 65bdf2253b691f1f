"""Making children: recombine a run of the plan, mutate it, and search it locally."""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, kernel
from ..instance import Floats, Indices, Instance
from ..randomness import Stream, below, uniform
from .descent import Survey, descend, new_survey
from .mutation import MOST_REMOVED, mutate
from .window import Window, copy, fill, new_window

LONGEST_RUN = 100  # orders taken from the father
CLEAN_CUT_SHARE = 0.5
CLEAN_CUT_REACH = 20
MOST_EFFORT = 2_000_000  # for one descent: about 0.1 s


class Bench(NamedTuple):
    """One thread's working memory."""

    window: Window
    survey: Survey
    marks: Indices  # by order
    crossing: Indices  # by cut
    removed: Indices


class Brood(NamedTuple):
    """A generation's children, one a row, with what is drawn for each beforehand."""

    sequences: Indices
    costs: Floats
    parents: Indices  # mother and father, as rows of the population
    streams: Stream
    mutation: float


def new_bench(instance: Instance) -> Bench:
    window = new_window(len(instance.orders))
    by_order, by_cut = np.zeros(len(instance.orders), np.int32), np.zeros(len(window.sequence) + 1, np.int32)
    return Bench(window, new_survey(instance, window), by_order, by_cut, np.zeros(MOST_REMOVED, np.int32))


@kernel
def polish(instance: Instance, bench: Bench, stretch: Indices) -> float:
    """Search locally around every order of the open window's `stretch`, in place. Returns the whole plan's cost."""
    fill(instance, bench.window, stretch)
    for index in stretch:
        bench.window.unsettled[index] = True
    return _settle(instance, bench, stretch)


@kernel
def breed(instance: Instance, bench: Bench, population: Indices, brood: Brood, first_row: int, last_row: int) -> int:
    """Make the children of these rows, or as many as MOST_EFFORT allows. Returns the row reached."""
    count, effort = population.shape[1], 0
    for row in range(first_row, last_row):
        if effort > MOST_EFFORT:
            return row
        child, stream = brood.sequences[row], brood.streams[row]
        mother, father = population[brood.parents[row, 0]], population[brood.parents[row, 1]]
        length = 1 + below(stream, min(count, LONGEST_RUN))
        start = below(stream, count + length - 1) - length + 1
        first, last = max(start, 0), min(start + length, count)
        if uniform(stream) < CLEAN_CUT_SHARE:
            first, last = _clean_cuts(bench, mother, father, first, last)
        _transplant(bench.marks, mother, father, first, last, child)
        _unsettle_new_links(bench, mother, father, child)
        fill(instance, bench.window, child)
        if uniform(stream) < brood.mutation:
            mutate(instance, bench.window, first + below(stream, last - first), bench.removed, stream)
        brood.costs[row] = _settle(instance, bench, child)
        effort += bench.window.state[0].effort
    return last_row


@helper
def _settle(instance: Instance, bench: Bench, stretch: Indices) -> float:
    descend(instance, bench.window, bench.survey, MOST_EFFORT)
    copy(bench.window.sequence[: len(stretch)], stretch)
    return bench.window.state[0].cost


@helper
def _clean_cuts(bench: Bench, mother: Indices, father: Indices, first: int, last: int) -> tuple[int, int]:
    """Widen the run to nearby cuts by which the parents have made most nearly the same orders."""
    marks, crossing = bench.marks, bench.crossing
    for index in mother:
        marks[index] = 0
    for position in range(len(mother)):
        crossing[position + 1] = crossing[position]
        for index in (mother[position], father[position]):
            marks[index] += 1
            crossing[position + 1] += 1 if marks[index] == 1 else -1
    for cut in range(first, max(first - CLEAN_CUT_REACH, 0) - 1, -1):
        first = cut if crossing[cut] < crossing[first] else first
    for cut in range(last, min(last + CLEAN_CUT_REACH, len(mother)) + 1):
        last = cut if crossing[cut] < crossing[last] else last
    return first, last


@helper
def _transplant(marks: Indices, mother: Indices, father: Indices, first: int, last: int, child: Indices) -> None:
    """The father's run [first, last) stays whole and in place; the other orders keep the mother's sequence."""
    for position in range(len(father)):
        marks[father[position]] = first <= position < last
    copy(father[first:last], child[first:])
    slot = 0
    for index in mother:
        if not marks[index]:
            slot = last if slot == first else slot
            child[slot] = index
            slot += 1


@helper
def _unsettle_new_links(bench: Bench, mother: Indices, father: Indices, child: Indices) -> None:
    """Both parents were searched already, so only orders with a neighbour that neither gave them need another look."""
    marks, unsettled = bench.marks, bench.window.unsettled
    for position in range(len(mother)):
        marks[mother[position]] = position
        unsettled[mother[position]] = False
    unsettled[child[0]] = child[0] != mother[0]
    for position in range(1, len(child)):
        previous, index = child[position - 1], child[position]
        if marks[index] != marks[previous] + 1 and (previous != father[position - 1] or index != father[position]):
            unsettled[previous] = unsettled[index] = True
