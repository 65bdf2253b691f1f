"""What the planner has picked or typed in widgets. It is saved with the work, so half-filled forms come back."""

from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Choice(Generic[Value]):
    """A choice that code reads or sets outside its widget. Declare each once, as a constant.

    `name` is its key in stored work, so it must not change. `kind` is needed only where the default is None.
    """

    name: str
    default: Value
    kind: type | None = None

    def accepts(self, value: object) -> bool:
        return isinstance(value, self.kind or type(self.default))


@dataclass
class Choices:
    """Indexed by a `Choice`, it gives a value of that choice's type, or else its default."""

    data: dict[str, Any] = field(default_factory=dict)  # by name; only widgets and storage use it directly

    def __getitem__(self, choice: Choice[Value]) -> Value:
        value: Value = self.data.get(choice.name, choice.default)
        return value if choice.accepts(value) else choice.default

    def __setitem__(self, choice: Choice[Value], value: Value) -> None:
        self.data[choice.name] = value

    def forget(self, prefix: str) -> None:
        """Put back the defaults of the choices whose names begin so."""
        for name in list(self.data):
            if name.startswith(prefix):
                self.data.pop(name, None)
