"""Where a dragged task or lot lands, and how its batch's other steps follow it."""

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile

import numpy as np

from ..model.calendar import SAME_TIME, Hours
from ..model.costing import Costing
from ..model.eligibility import Flags
from ..model.plan import Plan
from ..model.resources import resources_of
from ..model.schedule import Schedule
from ..solver.instance import Indices
from .arrangement import Arrangement
from .insertion import LineLimits, soonest_ends, work_done
from .placing import place_nearest, place_soonest

MOST_LANDINGS = 40  # that are tried on linked lines, the nearest first
PLANNER_OVERRULES = ("latest_end", "changeover")


def dropped(plan: Plan, costing: Costing, run: list[int], number: int, hour: float) -> Arrangement | None:
    """The plan with `run` pinned as near as can be to that working hour of that line; None if other pins leave no time.

    `costing` is the plan's with the run held on the line.
    """
    whole = Arrangement.of(plan, costing)
    earlier, later = _free_steps(costing, run)
    bare = whole.without([*run, *earlier, *later]).overruling(*PLANNER_OVERRULES)
    bare = bare.with_line_facts(number, pinned=_changed(costing.lines[number].pinned, run, np.nan))
    if not (hurried := place_soonest(bare, earlier) if earlier else bare):
        return None
    # Hurrying the earlier steps delays others, which may be in the way. So first only their arrival is counted.
    arrivals = hurried.limits_for(number, run).line.release[run]
    attempts = [bare.with_line_facts(number, release=_changed(bare.limits[number].line.release, run, arrivals))]
    for arranged in attempts + [hurried] * bool(earlier):
        for landed in islice(_landings(plan, arranged, run, number, hour), MOST_LANDINGS):
            found = _followed(landed, whole, earlier, later) if not landed.is_linked or landed.can_run else None
            if found:
                return found.overruling()
    return None


def _changed(values: Hours, run: Sequence[int], new: float | Hours) -> Hours:
    values = values.copy()
    values[list(run)] = new
    return values


def _free_steps(costing: Costing, run: list[int]) -> tuple[list[int], list[int]]:
    """The steps before and after the run's, up to the first that is held."""
    earlier, later = list[int](), list[int]()

    def is_free(index: int) -> bool:
        return not costing.tasks[index].is_held

    for index in run:
        route = costing.route_of(index)
        earlier += reversed(list(takewhile(is_free, reversed(range(route.start, index)))))
        later += takewhile(is_free, range(index + 1, route.stop))
    return earlier, later


def _landings(plan: Plan, arranged: Arrangement, run: list[int], number: int, hour: float) -> Iterator[Arrangement]:
    """The run pinned at each place where it may fit, nearest to `hour` first."""
    limits, others = arranged.limits_for(number, run), arranged.sequences[number]
    line, idle = limits.line, _idle_before(plan.schedules[number], arranged)
    starts, fits = _starts(limits, others, run, idle, hour)
    landings = {(cut, float(starts[cut])) for cut in np.flatnonzero(fits).tolist() or [len(others)]}
    setup, hours = line.setups.hours[:, line.state[run[0]]], float(line.hours[run].sum())
    for clear in _clear_of_held_work(plan, number, np.unique(setup)[[0, -1]].tolist(), hours):
        starts, fits = _starts(limits, others, run, idle, clear)
        cut = int(np.where(fits, np.abs(starts - clear), np.inf).argmin())
        landings.add((cut, float(starts[cut])))
    ranked = sorted(landings, key=lambda landing: (abs(landing[1] - hour), -landing[0]))
    for cut, start in ranked[: MOST_LANDINGS - 1] + ranked[MOST_LANDINGS - 1 :][-1:]:
        landed = arranged.inserting(number, cut, run, line.clock.axis.real(start))
        first = limits.between(_changed(line.ready, run, np.maximum(line.ready[run], start)), line.latest).line
        pins = soonest_ends(first, landed.sequences[number])[cut : cut + len(run)] - line.hours[run]
        landed.turns[run] = line.clock.axis.real(pins)
        yield landed.with_line_facts(number, pinned=_changed(arranged.limits[number].line.pinned, run, pins))


def _idle_before(schedule: Schedule, arranged: Arrangement) -> Hours:
    """For each task now on the line, all the idle time that came before it, from the start of the plan."""
    idle = dict(zip(schedule.names, schedule.ends - work_done(schedule.line, schedule.sequence), strict=True))
    names = (arranged.costing.tasks[index].name for index in arranged.sequences[schedule.number].tolist())
    return np.maximum.accumulate([schedule.line.available_from, *(idle.get(name, 0.0) for name in names)])


def _starts(limits: LineLimits, others: Indices, run: list[int], idle: Hours, hour: float) -> tuple[Hours, Flags]:
    """For each place among `others`, the start that is nearest to `hour`, and whether the run fits there."""
    line, tasks = limits.line, np.array(run, np.int32)
    openings = limits.openings(others, tasks)
    # The others close up where the run has left. Between two of them it may start anywhere in their idle time.
    first = np.append(0.0, work_done(line, others)) + idle + openings.setup_hours
    snapped = np.clip(hour, first, first + np.append(np.diff(idle), np.inf))
    # A lot starts late enough for none of its tasks to wait for its release, which would break it in two.
    offsets = work_done(line, tasks) - line.hours[run]
    unbroken = (line.release[run] - offsets + offsets[0]).max()
    starts = np.maximum(np.minimum(snapped, openings.latest_start), np.maximum(openings.soonest_start, unbroken))
    return starts, openings.fits & (unbroken <= openings.latest_start + SAME_TIME)


def _clear_of_held_work(plan: Plan, number: int, setups: list[float], hours: float) -> list[float]:
    """Starts on that line that just miss each use of a resource by frozen or pinned work, and one after all uses."""
    axis, tasks, clear = plan.costing.lines[number].clock.axis, plan.costing.tasks, set[float]()
    uses = [use for resource in resources_of(plan.schedules) for use in resource.uses if use.line != number]
    for use in uses:
        if any(tasks[index].is_held for index in use.tasks):
            clear |= {axis.working(use.start) - hours, *(axis.working(use.end) + setup for setup in setups)}
    return [*clear, axis.working(max(use.end for use in uses)) + setups[-1]] if uses else []


def _followed(landed: Arrangement, before: Arrangement, earlier: list[int], later: list[int]) -> Arrangement | None:
    """With these steps as near as can be to their places `before`. They break rules or change line only at need."""
    for index in [*reversed(earlier), *later]:
        rest, own = landed.without([index]), [int(before.line_of[index])]
        choices = [((), own), (PLANNER_OVERRULES[:1], own), (PLANNER_OVERRULES, own), (PLANNER_OVERRULES, None)]
        tried = (place_nearest(rest.overruling(*rules), index, before.turns[index], lines) for rules, lines in choices)
        if not (placed := next(filter(None, tried), None)):
            return None
        landed = placed
    return landed
