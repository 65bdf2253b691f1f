"""The units of planning. An order is made in batches, each batch passes through steps, and each of those is a task."""

from dataclasses import dataclass, replace

from .book import BegunBatch, Order, Placement
from .calendar import Moment
from .routes import Ways


@dataclass(frozen=True, slots=True)
class Batch:
    """All or part of an order, which goes through its route as one.

    name: the order's own if it is made in one, else such as `7#2`.
    order: as the book has it, or a forecast's order.
    quantity: units that it has yet to finish.
    share: its share of the order's cost rates. An order ships whole, so its batches' shares add up to 1.
    begun: its record, if it is work in progress.
    """

    name: str
    order: Order
    quantity: float
    share: float = 1.0
    begun: BegunBatch | None = None

    @property
    def is_part(self) -> bool:
        return self.name != self.order.name


@dataclass(frozen=True, slots=True)
class Task:
    """One step of one batch, made whole on one line.

    name: its batch's name, and for a named step such as `7#2@Mix`. No two tasks of a book share one.
    ways: the alternative ways to make it.
    quantity: units that have yet to pass this step.
    head_start: the share of the first of them that is done, which shortens the time and leaves the quantity whole.
    share_left: the share of its batch that they are, which scales a time that is the same for any size of batch.
    hours: its processing time if the order gives one, which overrides any rate.
    lines: the lines that the order names for it, or the one that it is held on.
    release: the earliest start of processing, apart from waiting for the step before.
    frozen, pinned_start: as in `Order`, once the planner's placements are applied.
    is_first, is_last: whether it is the first step that its batch has left, and the last.
    is_begun: whether some of it is already made.
    """

    name: str
    batch: Batch
    ways: Ways
    quantity: float
    share_left: float = 1.0
    hours: float | None = None
    lines: tuple[str, ...] = ()
    release: Moment | None = None
    frozen: int | None = None
    pinned_start: Moment | None = None
    is_first: bool = True
    is_last: bool = True
    is_begun: bool = False
    head_start: float = 0.0

    @property
    def order(self) -> Order:
        return self.batch.order

    @property
    def step(self) -> str:
        """The step's name, which is empty for an order with no route."""
        return self.ways[0].step

    @property
    def product(self) -> str:
        return self.batch.order.product

    @property
    def due(self) -> Moment:
        return self.batch.order.due

    @property
    def latest_end(self) -> Moment | None:
        """The order's promise, which binds only its last step."""
        return self.batch.order.latest_end if self.is_last else None

    @property
    def is_held(self) -> bool:
        return bool(self.frozen) or self.pinned_start is not None

    def placement(self, line: str = "", frozen: int | None = None, pinned_start: Moment | None = None) -> Placement:
        """The record that holds this task so. With no arguments it lets the task go."""
        return Placement(self.batch.name, line, frozen, pinned_start, self.step)

    def unplaced(self) -> "Task":
        """With its order's own choice of lines, whatever line it is held on."""
        own = next((step.lines for step in self.order.steps if step.step == self.step), ())
        return replace(self, lines=own or self.order.lines)

    def as_order(self) -> Order:
        """Its order with this task's name, quantity and holds: the one record that released programs know."""
        order, batch = self.batch.order, self.batch
        facts = {name: getattr(self, name) for name in ("name", "quantity", "release", "frozen", "pinned_start")}
        if not self.step:
            facts |= {"hours": self.hours, "lines": self.lines}
        if all(getattr(order, name) == value for name, value in facts.items()):
            return order
        rates = {name: rate * batch.share for name in ("holding", "tardiness") if (rate := getattr(order, name))}
        return replace(order, **facts, **rates, made=0.0, batch_of=order.name if self.name != order.name else "")


def task_name(batch: str, step: str) -> str:
    return f"{batch}@{step}" if step else batch
