"""What a planner's searches have left behind: runs, tuning studies and experiments."""

from dataclasses import dataclass, field

from bspet_core.model.plan import Plan


@dataclass
class RunLog:
    runs: list[Plan] = field(default_factory=list)

    def forget_book(self) -> None:
        """Drop what belongs to the open book, as another is opened."""
        self.runs = []
