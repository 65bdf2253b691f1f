"""What the planner has picked or typed in widgets. It is saved with the work, so half-filled forms come back."""

from collections import UserDict
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, overload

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


class Choices(UserDict[Any, Any]):
    """Values by name. Indexed by a `Choice`, it gives a value of that choice's type, or else its default."""

    @overload
    def __getitem__(self, key: Choice[Value]) -> Value: ...
    @overload
    def __getitem__(self, key: str) -> Any: ...
    def __getitem__(self, key: Choice[Any] | str) -> Any:
        if isinstance(key, str):
            return self.data[key]
        value = self.data.get(key.name)
        return value if key.accepts(value) else key.default

    @overload
    def __setitem__(self, key: Choice[Value], value: Value) -> None: ...
    @overload
    def __setitem__(self, key: str, value: Any) -> None: ...
    def __setitem__(self, key: Choice[Any] | str, value: Any) -> None:
        self.data[key if isinstance(key, str) else key.name] = value

    def forget(self, prefix: str) -> None:
        """Put back the defaults of the choices whose names begin so."""
        for name in list(self.data):
            if name.startswith(prefix):
                self.data.pop(name, None)
