"""Putting tasks into a plan without rearranging its others.

`insertion` gives the places that fit on each line. Where lines are linked, each place is then tried by timing the
whole plant, with several turns among the tasks that need the same tool, crew or operators. A function that places
gives None if it finds no place.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import NamedTuple, TypeVar

import numpy as np

from ..model.calendar import SAME_TIME, Hours
from ..model.costing import NO_TOOL, Costing
from ..model.plan import Plan
from ..model.run import Run
from ..solver.instance import Indices
from ..solver.problem import Draft
from .arrangement import APART, Arrangement
from .draft_timer import Clash
from .insertion import Openings

MOST_PRICED = 400  # places on a line that is timed by itself, the latest first
EFFORT = 30_000  # tasks in all the plans that are priced to place one step on a network
FEWEST_PRICED = 3
HEAP_SPEED = 5  # how much quicker a line is priced by itself at hourly rates
MOST_AT_FULL_EFFORT = 20  # new batches; any more share their effort
TRIED_FOR_EACH_PRICED = 4  # a timing without a price is that much quicker
MOST_TURNS = 8  # at one place
SAME_PRODUCT_REACH = 8  # how much farther a place is worth trying if it saves a changeover

ANY_CLASH = Clash(2**31, np.inf)

Item = TypeVar("Item")
Lines = Iterable[int] | None


class Place(NamedTuple):
    """Before position `cut` of line number `line`. `free` and `end` are real hours.

    free: the soonest that its changeover could begin.
    end: the soonest that it could end.
    """

    line: int
    cut: int
    free: float
    end: float


def place_cheapest(
    arranged: Arrangement, tasks: Sequence[int], lines: Lines = None, effort: int | None = None
) -> Arrangement | None:
    """Where they cost least by the book's goal. The batches of one step stay together if they can.

    Several steps each take their cheapest place, from the last to the first. That is done twice: once from where each
    ends soonest, which is likely to fit, and once with the earlier steps left out, which is often cheaper.

    `effort` replaces EFFORT, and then limits the places on any line to the likeliest. With less, the second is skipped.
    """
    lines, stages = _chosen(arranged, lines), _stages(arranged.costing, tasks)
    if len(stages) == 1:
        together = _together(arranged, tasks, lines, effort)
        return together or (place_soonest(arranged, tasks, lines) if len(tasks) > 1 or arranged.on_network else None)
    effort = (EFFORT if effort is None else effort) // len(stages)
    forward = place_soonest(arranged, tasks, lines)
    backward: Arrangement | None = arranged if effort >= EFFORT // len(stages) else None
    for stage in reversed(stages):
        forward = forward and _cheaper(forward, _together(forward.without(stage), stage, lines, effort))
        backward = backward and _together(backward, stage, lines, effort)
    return _cheaper(forward, backward)


def _cheaper(first: Arrangement | None, second: Arrangement | None) -> Arrangement | None:
    """Of two arrangements of the same tasks on linked lines."""
    return second if not first or (second and second.price(0).beats(first.price(0))) else first


def place_anywhere(arranged: Arrangement, tasks: Sequence[int], lines: Lines = None) -> Arrangement | None:
    """Quicker than `place_cheapest`, where it only matters whether they fit."""
    lines = _chosen(arranged, lines)
    for number, openings in () if arranged.is_linked else _openings(arranged, tasks, lines):
        if len(openings.cuts):
            return arranged.inserting(number, int(openings.cuts[-1]), tasks, 0.0)
    if arranged.is_linked:
        is_run = len(tasks) > 1 and len(_stages(arranged.costing, tasks)) == 1
        return place_soonest(arranged, tasks, lines) or (_together(arranged, tasks, lines, 0) if is_run else None)
    return place_soonest(arranged, tasks, lines) if len(tasks) > 1 else None


def place_soonest(arranged: Arrangement, tasks: Sequence[int], lines: Lines = None) -> Arrangement | None:
    """One by one where each ends soonest, behind those already placed. Of equal places, the last delays fewest."""
    lines = _chosen(arranged, lines)
    for index in tasks:
        best, best_end = None, np.inf
        places = _places(arranged, [index], lines, behind=tasks)
        places.sort(key=lambda place: (place.end, place.line, -place.cut))
        for place in _spread(places, TRIED_FOR_EACH_PRICED * _most_priced(arranged, EFFORT)):
            if place.end >= best_end - SAME_TIME:
                break
            if placed := next(_tried(arranged, [index], place), None):
                axis = placed.limits[place.line].line.clock.axis
                end = axis.real(placed.soonest.ends[index], ending=True) if placed.is_linked else place.end
                best, best_end = (placed, end) if end < best_end else (best, best_end)
        if not best:
            return None
        arranged = best
    return arranged if arranged.keeps_limits else None


def place_nearest(arranged: Arrangement, index: int, start: float, lines: Lines = None) -> Arrangement | None:
    """At the place that is nearest to this start in real hours, or to the first after its previous step."""
    places = _places(arranged, [index], _chosen(arranged, lines))
    if places and (before := arranged.neighbouring_steps(index)[0]) is not None:
        line = arranged.limits[arranged.line_of[before]].line
        start = max(start, line.clock.axis.real(arranged.soonest.ends[before], ending=True) + line.wait[before])
    nearest = _by_distance(arranged, [index], places, start, reach=1)
    tried = (
        placed
        for place in _spread(nearest, TRIED_FOR_EACH_PRICED * _most_priced(arranged, EFFORT))
        for placed in _tried(arranged, [index], place, start)
    )
    return next(tried, None)


def fitted_in(costing: Costing, draft: Draft, seed: int = 0) -> Plan:
    """The plan that has the draft's sequences, frozen tasks included, with every other task put in.

    Batches go in one by one: pinned and promised ones first, and then by due time. Each goes where it costs least and
    breaks no rule that the others keep, or else where it breaks least.
    """
    nothing = Plan(costing, np.empty(0, np.int32), np.empty(0), Run("manual", seed))
    arranged = replace(Arrangement.of(nothing), sequences=draft.sequences, turns=_turns_of(costing, draft))
    turns = arranged.soonest.starts if draft.turns is None else arranged.turns
    arranged = replace(Arrangement.of(arranged.soonest_plan()), turns=np.nan_to_num(turns))
    waiting = np.flatnonzero(arranged.line_of < 0).tolist()
    batches = [list(steps) for _batch, steps in groupby(waiting, lambda index: costing.tasks[index].batch)]
    for steps in sorted(batches, key=lambda steps: _urgency(costing, steps)):
        effort = min(EFFORT, MOST_AT_FULL_EFFORT * EFFORT // len(batches))
        if not (placed := place_cheapest(arranged, steps, effort=effort)):
            lenient = replace(arranged.overruling("latest_end", "pinned_start", "changeover"), clash=ANY_CLASH)
            placed = place_cheapest(lenient, steps, effort=effort) or _appended(lenient, steps)
            placed = replace(Arrangement.of(placed.soonest_plan()), turns=placed.turns)  # what is broken stays so
        arranged = placed
    return arranged.plan()


def _turns_of(costing: Costing, draft: Draft) -> Hours:
    turns = np.zeros(len(costing.tasks))
    for sequence in draft.sequences:
        given = np.arange(len(sequence)) / max(len(sequence), 1) if draft.turns is None else draft.turns[sequence]
        turns[sequence] = np.fmax.accumulate(np.append(-1e6, given))[1:]
    return turns


def _urgency(costing: Costing, steps: list[int]) -> tuple[object, ...]:
    order, is_pinned = costing.tasks[steps[0]].order, any(costing.tasks[index].is_held for index in steps)
    return not is_pinned, order.latest_end is None, order.due


def _appended(arranged: Arrangement, tasks: Sequence[int]) -> Arrangement:
    for index in tasks:
        number = arranged.costing.lines_for(index)[0]
        arranged = arranged.inserting(number, len(arranged.sequences[number]), [index], arranged.turns.max() + APART)
    return arranged


def _chosen(arranged: Arrangement, lines: Lines) -> list[int]:
    return list(arranged.watched if lines is None else lines)


def _stages(costing: Costing, tasks: Sequence[int]) -> list[list[int]]:
    """The tasks of one order by step, in running order."""
    stages: dict[int, list[int]] = {}
    for index in tasks:
        stages.setdefault(index - costing.route_of(index).stop, []).append(index)
    return [stages[steps_left] for steps_left in sorted(stages)]


def _most_priced(arranged: Arrangement, effort: int) -> int:
    timed_together = len(arranged.turns) / (1 if arranged.is_linked else len(arranged.sequences))
    effort *= 1 if arranged.on_network else HEAP_SPEED
    return max(FEWEST_PRICED, int(effort / max(timed_together, 50)))


def _together(arranged: Arrangement, run: Sequence[int], lines: list[int], effort: int | None) -> Arrangement | None:
    """The tasks one after another, at the cheapest place."""
    counted = slice(0 if arranged.limits[0].overruled else 2, None)  # places that fit break the same rules
    before: dict[int, Hours] = {}

    def rise(option: tuple[int, Arrangement]) -> list[float]:
        number, placed = option
        if number not in before:
            before[number] = np.zeros(4) if arranged.is_linked else np.array(arranged.price(number))
        return [round(part, 6) for part in (placed.price(number) - before[number]).tolist()[counted]]

    if effort is None and not arranged.on_network:
        options = _latest(arranged, run, lines)
    else:
        options = _likeliest(arranged, run, lines, EFFORT if effort is None else effort)
    return min(options, key=rise, default=(0, None))[1]


def _latest(arranged: Arrangement, run: Sequence[int], lines: list[int]) -> Iterator[tuple[int, Arrangement]]:
    for number, openings in _openings(arranged, run, lines):
        for cut in openings.cuts[::-1][:MOST_PRICED].tolist():
            yield number, arranged.inserting(number, cut, run, 0.0)


def _likeliest(
    arranged: Arrangement, run: Sequence[int], lines: list[int], effort: int
) -> Iterator[tuple[int, Arrangement]]:
    """As many ways to insert the run as `effort` allows, nearest to the time at which it is needed first."""
    if not (places := _places(arranged, run, lines)):
        return iter(())
    line, after = arranged.limits[places[0].line].line, arranged.neighbouring_steps(run[0])[1]
    axis, last = line.clock.axis, run[-1]
    needed = min(line.due[last] - arranged.costing.book.safety_time, line.latest[last])
    needed = needed if after is None else axis.working(arranged.turns[after] - line.wait[run[0]])
    start = float(axis.real(max(needed - line.hours[list(run)].sum(), line.ready[run[0]])))
    most = _most_priced(arranged, effort)
    options = (
        (place.line, placed)
        for place in _spread(
            _by_distance(arranged, run, places, start, SAME_PRODUCT_REACH), TRIED_FOR_EACH_PRICED * most
        )
        for placed in islice(_tried(arranged, run, place, start), max(1, most // len(places)))
        if not (placed.is_linked and any(map(placed.is_forbidden, placed.watched)))
    )
    return islice(options, most)


def _by_distance(
    arranged: Arrangement, run: Sequence[int], places: list[Place], start: float, reach: int
) -> list[Place]:
    """By the tasks that lie between the place and `start`. One beside the same product is `reach` times nearer."""
    distances = {}
    for number in {place.line for place in places}:
        sequence, state = arranged.sequences[number], arranged.limits[number].line.state
        alike = state[sequence] == state[run[0]]
        between = np.abs(np.arange(len(sequence) + 1) - np.count_nonzero(arranged.turns[sequence] < start) + 0.25)
        distances[number] = (between / np.where(np.append(alike, False) | np.append(False, alike), reach, 1)).tolist()
    return sorted(places, key=lambda place: distances[place.line][place.cut])


def _openings(arranged: Arrangement, run: Sequence[int], lines: list[int]) -> Iterator[tuple[int, Openings]]:
    """A line that fails since a task left it is the only one to try, since nothing else would mend it."""
    indices = np.array(run, np.int32)
    lines = [number for number in lines if arranged.limits[number].line.allowed[indices].all()]
    if arranged.is_linked:  # another line may yet be mended by another step
        lines = list(filter(arranged.is_forbidden, lines)) or lines
    else:
        lines = [number for number in lines if arranged.failing in ([], [number])]
    for number in lines:
        yield number, arranged.limits_for(number, run).openings(arranged.sequences[number], indices)


def _places(arranged: Arrangement, run: Sequence[int], lines: list[int], behind: Sequence[int] = ()) -> list[Place]:
    places: list[Place] = []
    for number, openings in _openings(arranged, run, lines):
        passed = np.flatnonzero(np.isin(arranged.sequences[number], behind)).max(initial=-1)
        cuts, axis = openings.cuts[openings.cuts > passed], arranged.limits[number].line.clock.axis
        free = axis.real((openings.soonest_start - openings.setup_hours)[cuts])
        ends = axis.real(openings.soonest_end[cuts], ending=True)
        places += (Place(number, *facts) for facts in zip(cuts.tolist(), free.tolist(), ends.tolist(), strict=True))
    return places


def _tried(
    arranged: Arrangement, run: Sequence[int], place: Place, start: float | None = None
) -> Iterator[Arrangement]:
    """The run at that place, with each turn at which it can run: the first first, or the nearest to `start`."""
    for turn in _turns(arranged, run, place, start):
        placed = arranged.inserting(place.line, place.cut, run, turn)
        if not placed.is_linked or placed.can_run:
            yield placed


def _turns(arranged: Arrangement, run: Sequence[int], place: Place, start: float | None) -> list[float]:
    """Between its neighbours on its line and in its route, one turn after each task that needs the same resource."""
    sequence, turns = arranged.sequences[place.line], arranged.turns
    before, after = arranged.neighbouring_steps(run[0])
    leaders = [*sequence[: place.cut][-1:], *([] if before is None else [before])]
    followers = [*sequence[place.cut :][:1], *([] if after is None else [after])]
    first = turns[leaders].max(initial=-1.0) + APART
    last = max(first, turns[followers].min(initial=np.inf) - 2 * APART)
    if not arranged.costing.shares_resources:
        return [first if start is None else min(max(start, first), last)]
    rivals, frees = _rivals(arranged, run, place.line)
    # Those that are done before it could begin go first at no loss to it.
    done = int(np.maximum.accumulate(frees).searchsorted(place.free + SAME_TIME))
    first = min(max(first, turns[rivals[done - 1]] + APART) if done else first, last)
    later = turns[rivals] + APART
    options = [first, *later[(later > first) & (later <= last)].tolist()]
    if start is None:
        return _spread(options, MOST_TURNS)
    wanted = min(max(start, first), last)
    others = [turn for turn, until in zip(options, [*options[1:], np.inf], strict=True) if not turn <= wanted < until]
    return [wanted, *_spread(sorted(others, key=lambda turn: abs(turn - wanted)), MOST_TURNS - 1)]


def _rivals(arranged: Arrangement, run: Sequence[int], number: int) -> tuple[Indices, Hours]:
    """By turn, other lines' tasks that need what the run needs, and the soonest that each is done with it."""
    costing, own = arranged.costing, arranged.limits[number].line
    tasks, frees = [], []
    tool, needs_operators = own.tool[run[0]], bool(own.operators[run[0]])
    for other, sequence in enumerate(arranged.sequences):
        line = arranged.limits[other].line
        to_the_end = ((line.tool[sequence] == tool) & (tool != NO_TOOL)) | (
            line.operators[sequence] * needs_operators > 0
        )
        changes_over = (line.setups.hours[line.links(sequence)] > 0) & bool(costing.book.crews)
        ends = line.clock.axis.real(arranged.soonest.ends[sequence], ending=True)
        is_rival = (to_the_end | changes_over) & (other != number)
        tasks.append(sequence[is_rival])
        frees.append(np.where(to_the_end, ends, arranged.soonest.starts[sequence])[is_rival])
    by_turn = np.argsort(arranged.turns[np.concatenate(tasks)], kind="stable")
    return np.concatenate(tasks)[by_turn], np.concatenate(frees)[by_turn]


def _spread(items: list[Item], most: int) -> list[Item]:
    """At most so many: the first ones, and then ever fewer of the rest up to the last."""
    if len(items) <= most:
        return items
    positions = np.unique(np.geomspace(most // 2 + 1, len(items), most - most // 2).round().astype(int)) - 1
    return [*items[: most // 2], *(items[position] for position in positions)]


class OrderTasks(NamedTuple):
    """What a plan makes of one order: `every` task, those of `late` batches, and those `free` of a pin or a freeze."""

    every: list[int]
    late: list[int]
    free: list[int]

    @classmethod
    def of(cls, plan: Plan, name: str) -> "OrderTasks":
        """`name` is the order's, or that of any of its tasks. An order that the plan does not make has none."""
        costing, late = plan.costing, list[int]()
        every = costing.tasks_of.get(
            costing.tasks[costing.index[name]].order.name if name in costing.index else name, []
        )
        for index in every:
            number, position = plan.places[costing.tasks[index].name]
            if plan.schedules[number].lateness[position] > 0:
                late += costing.route_of(index)
        return cls(every, late, [index for index in every if not costing.tasks[index].is_held])

    def moved(self, arranged: Arrangement, lines: Lines = None, *, priced: bool = True) -> Arrangement | None:
        """With the late batches moved to where they keep the limits; failing that all batches, or the last step."""
        late = [index for index in self.late if index in self.free]
        runs = [late, self.free, [index for index in late if arranged.costing.is_last[index]]]
        for run in filter(None, dict.fromkeys(map(tuple, runs))):
            if placed := (place_cheapest if priced else place_anywhere)(arranged.without(run), run, lines):
                return placed
        return None
