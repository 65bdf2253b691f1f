"""A plant's lines, grouped by the step that they mostly make: the mixers, then the fillers."""

from collections import Counter, defaultdict
from statistics import mean
from typing import NamedTuple

import numpy as np

from ...language import _, listing
from ...model.costing import Costing
from ...model.eligibility import Eligibility, Flags
from ...model.routes import Routes

LEAST_FIT = 2 / 3  # the share of all work that must be its line's main step; a job shop has less, and so no stages


class Stage(NamedTuple):
    """`lines` index `costing.lines`."""

    name: str
    lines: tuple[int, ...]


def free_lines(costing: Costing) -> Flags:
    """By line and task, where it could go if nothing held it."""
    return Eligibility(costing.book, [task.unplaced() for task in costing.tasks]).allowed


def stages_of(costing: Costing, allowed: Flags | None = None) -> list[Stage]:
    """In the sequence in which orders pass through them. A plant with no stages is one, with no name."""
    whole_plant = [Stage("", tuple(range(len(costing.lines))))]
    if not costing.has_steps:
        return whole_plant
    made_on = _steps_by_line(costing, free_lines(costing) if allowed is None else allowed)
    by_step: dict[str, list[int]] = defaultdict(list)
    for number, counts in enumerate(made_on):
        by_step[max(counts, key=counts.__getitem__, default="")].append(number)
    fitting = sum(max(counts.values(), default=0) for counts in made_on)
    if len(by_step) < 2 or fitting < LEAST_FIT * sum(counts.total() for counts in made_on):
        return whole_plant
    places, stages = _places_in_routes(costing), []
    for step in sorted(by_step, key=lambda step: places.get(step, np.inf)):
        made = sum((made_on[number] for number in by_step[step]), Counter[str]())
        names = [step_title(name) for name, _count in made.most_common() if name]
        stages.append(Stage(listing(names, 3) if step else _("Other lines"), tuple(by_step[step])))
    return stages


def step_title(step: str) -> str:
    """A bare number would not be taken for a step."""
    return _("Step {number}", number=step) if step.isdigit() else step


def _steps_by_line(costing: Costing, allowed: Flags) -> list[Counter[str]]:
    """How many tasks of each step a line could make. Routes count too, so a line with no work keeps its stage."""
    steps = np.array([task.step for task in costing.tasks], object)
    made_on = [Counter(steps[tasks].tolist()) for tasks in allowed]
    for way in costing.book.routes:
        for line in set(way.lines) & costing.line_index.keys():
            made_on[costing.line_index[line]][way.step] += 1
    return made_on


def _places_in_routes(costing: Costing) -> dict[str, float]:
    """Each named step's mean position."""
    routes, places = Routes(costing.book), defaultdict(list)
    for task in costing.tasks:
        if task.is_last and task.step:
            for place, name in enumerate(routes.of(task.order).names):
                places[name].append(place)
    return {name: mean(own) for name, own in places.items()}
