"""A line's working time as plain numbers, for converting many times at once.

Three scales are in use, all in hours from the plan's start: a line's working hours, real hours, and wall hours, which
differ from real ones after the clocks have changed.
"""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Hours = NDArray[np.float64]

SAME_TIME = 1e-7  # hours
MANY = 1000


class Axis(NamedTuple):
    """The spans in which a line works. The first reaches back, and the last goes on, for ever.

    opens: each span's opening, in real hours.
    worked: the working hours at each opening, and a last entry that is infinite.
    changes_at: when the clocks change, in real hours.
    changed_by: wall hours less real hours before each change, and after the last.
    """

    opens: Hours
    worked: Hours
    changes_at: Hours = np.empty(0)
    changed_by: Hours = np.zeros(1)

    def real(self, hours: Any, *, ending: bool = False) -> Any:
        """On the edge of a pause, work that is `ending` has the closing time, and other work the next opening."""
        span = _last_before(self.worked, hours + (-SAME_TIME if ending else SAME_TIME), "left")
        return self.opens[span] + hours - self.worked[span]

    def working(self, real: Any) -> Any:
        span = _last_before(self.opens, real, "right")
        return np.minimum(self.worked[span] + real - self.opens[span], self.worked[span + 1])

    def wall(self, real: Any) -> Any:
        return real + self.changed_by[self.changes_at.searchsorted(real, "right") if len(self.changes_at) else 0]


def _last_before(edges: Hours, values: Any, side: Literal["left", "right"]) -> Any:
    """The index of the last edge before each value, or 0. A simulation's many values mostly share one."""
    if np.size(values) > MANY and np.isfinite(values.sum()):
        first, last = edges.searchsorted((values.min(), values.max()), side)
        if last - first <= 2:
            passed = (values > edge if side == "left" else values >= edge for edge in edges[first:last])
            return np.maximum(sum(passed, first - 1), 0)
    return np.maximum(edges.searchsorted(values, side) - 1, 0)


NO_PAUSES = Axis(np.zeros(1), np.array([0.0, np.inf]))
