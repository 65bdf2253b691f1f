"""The values of choices and suppositions as JSON. What JSON has no type for is a list: a tag, and the content."""

from datetime import date, datetime, time
from typing import Any

import numpy as np

_MOMENTS: dict[str, Any] = {"datetime": datetime, "date": date, "time": time}  # a datetime is a date too, so is first
_COLLECTIONS: dict[str, Any] = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}


def stored_value(value: Any) -> Any:
    """Raises TypeError for anything but plain values, dates, and collections of those."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, dict):
        return ["dict", [[stored_value(key), stored_value(item)] for key, item in value.copy().items()]]
    for tag, kind in _MOMENTS.items():
        if isinstance(value, kind) and value == value:  # pandas' missing date is not itself
            return [tag, value.isoformat()]
    for tag, kind in _COLLECTIONS.items():
        if type(value) is kind:
            return [tag, [stored_value(item) for item in list(value)]]
    raise TypeError(type(value))


def value_from(stored: Any) -> Any:
    if not isinstance(stored, list):
        return stored
    tag, content = stored
    if tag == "dict":
        return {value_from(key): value_from(item) for key, item in content}
    return _MOMENTS[tag].fromisoformat(content) if tag in _MOMENTS else _COLLECTIONS[tag](map(value_from, content))
