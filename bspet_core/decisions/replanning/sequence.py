"""The old sequence with the new orders fitted in."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...model.costing import Costing
from ...model.plan import Plan
from ...model.run import Run
from ...sequencer import Sequencer
from ...solver.instance import Indices
from ...solver.problem import Draft

MOST_PRICINGS = 10_000  # a book that needs more tries each order only in its likeliest places
FEWEST_PLACES = 6  # tried on each line, all the same
MOST_CHOICES = 20_000  # new orders times their lines; beyond that the book is as good as new, and goes by due time

Rise = tuple[float, ...]


def keep_sequence(
    costing: Costing, running: Mapping[str, Sequence[str]], seed: int = 0, turns: Mapping[str, float] | None = None
) -> Plan:
    """Orders keep their lines and sequence. Each other one goes where it breaks no rule and costs least.

    `seed` is only for the plan's chances of being on time.
    """
    sequencer = Sequencer(costing)
    only_line = 0 if len(costing.lines) == 1 else None  # which may have been named since
    known = {name: costing.line_index.get(line, only_line) for line, names in running.items() for name in names}
    sequences, waiting = [], list[int]()
    by_due = sequencer.sequences_from(running)
    for number, sequence in enumerate(by_due):
        stays = np.array([known.get(costing.tasks[index].name) == number for index in sequence.tolist()], bool)
        sequences.append(sequence[stays])
        waiting += sequence[~stays].tolist()
    if sequencer.on_network:
        starts = np.array([(turns or {}).get(task.name, np.nan) for task in costing.tasks])
        for sequence in sequencer.with_frozen(Draft(by_due)).sequences:  # a new task takes the turn of the one before
            before = np.fmax.accumulate(np.append(0.0, starts[sequence]))[1:]
            starts[sequence] = np.where(np.isnan(starts[sequence]), before, starts[sequence])
        return sequencer.plan(by_due, Run("manual", int(seed)), starts if turns else None)
    choices = sum(len(costing.lines_for(index)) for index in waiting)
    if choices > MOST_CHOICES:
        return sequencer.plan(by_due, Run("manual", int(seed)))
    places = max(FEWEST_PLACES, MOST_PRICINGS // max(choices, 1))
    for index in sorted(waiting, key=lambda index: _urgency(costing, index)):
        options = (
            (*_best_place(sequencer, number, sequences[number], index, places), number)
            for number in costing.lines_for(index)
        )
        _rise, place, number = min(options, key=lambda option: option[0])
        sequences[number] = np.insert(sequences[number], place, index)
    return sequencer.plan(tuple(sequences), Run("manual", int(seed)))


def _urgency(costing: Costing, index: int) -> tuple[object, ...]:
    """Orders with rules choose first."""
    order = costing.tasks[index]
    return order.pinned_start is None, order.latest_end is None, order.due, index


def _best_place(sequencer: Sequencer, number: int, sequence: Indices, index: int, most: int) -> tuple[Rise, int]:
    """The least rise in the line's price, and the last place that gives it."""
    price = sequencer.pricer.price
    before = price(number, sequence) if len(sequence) else None

    def rise_at(place: int) -> tuple[Rise, int]:
        after = price(number, np.insert(sequence, place, index))
        rise = np.subtract(after, before) if before else np.array(after)
        return tuple(rise.round(6).tolist()), -place

    likeliest = _likeliest_places(sequencer, number, sequence, index)
    rise, place = min(map(rise_at, likeliest[:most]))
    if any(broken > 0 for broken in rise[:2]):  # rules are worth a longer look
        rise, place = min([(rise, place), *map(rise_at, [*likeliest[most : 20 * most], 0, len(sequence)])])
    return rise, -place


def _likeliest_places(sequencer: Sequencer, number: int, sequence: Indices, index: int) -> list[int]:
    """Nearest to its own time first. A place beside its own product saves a changeover, so it may lie farther off."""
    if not len(sequence):
        return [0]
    line, product = sequencer.problem.lines[number], sequencer.problem.product
    start = max(min(line.due[index], line.latest[index]) - line.hours[index], line.release[index])
    own_place = np.searchsorted(sequencer.pricer.end_times(number, sequence), start)
    alike = product[sequence] == product[index]
    beside_its_own = np.append(alike, False) | np.append(False, alike)
    distance = np.abs(np.arange(len(sequence) + 1) - own_place + 0.25) / np.where(beside_its_own, 8, 1)
    places: list[int] = np.argsort(distance).tolist()
    return places
