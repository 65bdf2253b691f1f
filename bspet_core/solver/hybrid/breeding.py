"""Making children: recombine two plans, mutate the result, and search it locally."""

from typing import NamedTuple

import numpy as np

from ..compiling import inlined, kernel
from ..instance import Indices, Records
from ..randomness import Stream, below, uniform
from .crossover import cross
from .descent import descend
from .memory import Record
from .mutation import mutate
from .rebuilding import put_back
from .timing_duals import survey
from .window import clear

MOST_EFFORT = 800_000  # orders looked at, times the orders in the stretch: under 0.1 s
NO_PARENT = -1


class Brood(NamedTuple):
    """A generation's children, with what is drawn for each beforehand. One with NO_PARENT is only searched."""

    children: Records
    parents: Indices  # mother and father, as rows of the population
    streams: Stream
    mutation: float
    longest_run: int  # orders taken from the father
    is_steady: bool  # whether a better child takes its mother's place at once, for which one thread must make them all


@kernel
def breed(
    windows: Records, notebook: Records, population: Records, brood: Brood, first: int, last: int, several: bool | None
) -> int:
    """Make the children of the rows [first, last), or as many as MOST_EFFORT allows. Returns the row reached."""
    notes, looks = notebook[0], 0
    most_looks = MOST_EFFORT // (notes.count + 50)
    for row in range(first, last):
        if looks > most_looks // 4:
            return row
        child, stream = brood.children[row], brood.streams[row]
        known = -1.0
        if brood.parents[row, 0] == NO_PARENT:
            _fill(windows, child)
        else:
            mother, father = population[brood.parents[row, 0]], population[brood.parents[row, 1]]
            length = 1 + below(stream, min(notes.count, brood.longest_run))
            centre, known = cross(windows, notes, mother, father, length, stream, several), mother.cost
            put_back(windows, notes, uniform(stream) < 0.75, stream)
            if uniform(stream) < brood.mutation:
                mutate(windows, notes, centre, stream, several)
                put_back(windows, notes, len(windows) > 1 and uniform(stream) < 0.5, stream)
        looks += descend(windows, known, most_looks, several)
        _record(windows, child)
        if brood.is_steady and child.cost < known:
            population[brood.parents[row, 0]] = child
    return last


@inlined
def _fill(windows: Records, plan: Record) -> None:
    for line in range(len(windows)):
        window, first = windows[line], plan.bounds[line]
        clear(window, plan.bounds[len(windows)])
        window.size = plan.bounds[line + 1] - first
        for position in range(window.size):
            window.sequence[position] = plan.sequence[first + position]
            window.unsettled[window.sequence[position]] = True


@inlined
def _record(windows: Records, plan: Record) -> None:
    place, plan.cost = 0, 0.0
    for line in range(len(windows)):
        window, previous = windows[line], np.int64(-1 - line)
        survey(window)
        for position in range(window.size):
            index = window.sequence[position]
            plan.sequence[place], plan.links[index], plan.lines[index] = index, previous, line
            plan.times[place] = window.origin + window.pace * window.rows[position].start
            place, previous = place + 1, index
        plan.bounds[line + 1] = place
        plan.cost += window.cost
