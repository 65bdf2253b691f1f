"""The model's records as JSON and back, led by their type annotations, so that a new field is stored unasked.

A later field needs a default, so that what was stored before it still opens.
"""

import base64
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime, time
from functools import cache
from types import UnionType
from typing import Any, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import numpy as np

from ..model.changeovers import SetupTable

Document = dict[str, Any]
Record = TypeVar("Record")

_FLOATS = "<f8"  # a table is its bytes: exact, quick at 2,000 products, and with room for blank and forbidden


def stored(value: Any) -> Any:
    """A record, or any value in one, ready for JSON."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, tuple | list | frozenset):
        return [stored(item) for item in (sorted(value) if isinstance(value, frozenset) else value)]
    return _stored_whole(value)


def _stored_whole(value: Any) -> Any:
    if isinstance(value, SetupTable):
        return {"names": list(value.names), "values": stored(value.values.astype(_FLOATS).tobytes())}
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, Mapping):
        return {str(key): stored(item) for key, item in value.items()}
    if isinstance(value, np.generic):
        return value.item()
    return {name: stored(getattr(value, name)) for name in _field_types(value.__class__)}


def restored(kind: type[Record], document: Document) -> Record:
    record: Record = _reader(cast(Any, kind))(document)
    return record


@cache
def _field_types(kind: Any) -> dict[str, Any]:
    types = get_type_hints(kind)
    return {field.name: types[field.name] for field in fields(kind)}


def _table(document: Document) -> SetupTable:
    names, values = tuple(document["names"]), np.frombuffer(base64.b64decode(document["values"]), _FLOATS)
    return SetupTable(names, values.astype(float).reshape(len(names), len(names)))


def _as_it_is(value: Any) -> Any:
    return value


_READERS: dict[Any, Callable[[Any], Any]] = {
    SetupTable: _table,
    bytes: base64.b64decode,
    datetime: datetime.fromisoformat,
    date: date.fromisoformat,
    time: time.fromisoformat,
}


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    """The function that undoes `stored` for a value of this type."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        # In the model's unions only the last kind that is not a number needs reading: `float | datetime | None`.
        read = _reader([argument for argument in arguments if argument is not type(None)][-1])
        return lambda value: value if value is None or isinstance(value, int | float) else read(value)
    if origin in (tuple, list, frozenset):
        read = _reader(arguments[0])
        return lambda values: origin(map(read, values))
    if origin in (dict, Mapping):
        key_type, read = arguments[0], _reader(arguments[1])
        return lambda values: {key_type(key): read(value) for key, value in values.items()}
    if kind not in _READERS and is_dataclass(kind):
        make: Any = kind
        readers = {name: _reader(field_type) for name, field_type in _field_types(make).items()}
        return lambda document: make(**{name: readers[name](value) for name, value in document.items()})
    return _READERS.get(kind, _as_it_is)
