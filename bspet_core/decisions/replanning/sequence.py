"""The old sequence with the new orders fitted in."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...model.costing import Costing
from ...model.plan import Plan
from ...model.run import Run
from ...sequencer import Sequencer
from ...solver.problem import Draft
from ..placing import fitted_in

MOST_CHOICES = 20_000  # new tasks times their lines; beyond that the book is as good as new, and goes by due time


def keep_sequence(
    costing: Costing, running: Mapping[str, Sequence[str]], seed: int = 0, turns: Mapping[str, float] | None = None
) -> Plan:
    """Tasks keep their lines and sequence. Each other one goes where it breaks no rule and costs least.

    `turns` are their old starts, in real hours, which say who has a tool or a crew first. `seed` is only for the plan's
    chances of being on time.
    """
    sequencer, run = Sequencer(costing), Run("manual", int(seed))
    only_line = 0 if len(costing.lines) == 1 else None  # which may have been named since
    known = {name: costing.line_index.get(line, only_line) for line, names in running.items() for name in names}
    by_due = sequencer.sequences_from(running)
    staying = tuple(
        sequence[np.array([known.get(costing.tasks[index].name) == number for index in sequence.tolist()], bool)]
        for number, sequence in enumerate(by_due)
    )
    waiting = np.setdiff1d(np.concatenate(by_due), np.concatenate(staying)).tolist()
    starts = np.array([turns.get(task.name, 0.0) for task in costing.tasks]) if turns else None
    if not waiting:
        return sequencer.plan(staying, run, starts)
    if sum(len(costing.lines_for(index)) for index in waiting) > MOST_CHOICES:
        return sequencer.plan(by_due, run)
    return fitted_in(costing, sequencer.with_frozen(Draft(staying, starts)), run.seed)
