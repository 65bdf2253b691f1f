"""A mapping as TOML, for scripts, and as the same keys in JSON, for plants and work in progress."""

import json
import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from datetime import date, time
from os import PathLike
from pathlib import Path
from typing import Any, cast

from ...errors import InputError, Problem, not_one_of
from ...language import _
from ..formats import read_content
from ..formats.decoding import decode
from ..schema import IGNORED, ROLES, Kind, fields_in
from .cells.grammar import check_unit
from .formulas import Formula
from .mapping import Across, BookMapping, FieldMapping, TableMapping

_KEYS = {"tables": "table", "excepted": "except"}  # where the file's word differs from the attribute's
_ROLES = {"held_orders": "placements"}
_SCALAR = (str, int, float, date, time)
# What each key holds: a type, one of some words, a list or a table of something, or a record.
_SHAPES: dict[type, dict[str, Any]] = {
    FieldMapping: {"column": str, "value": _SCALAR, "formula": str, "unit": str, "values": {str: _SCALAR}},
    Across: {
        "headers": [str],
        "cells": str,
        "columns": [str],
        "except": [str],
        "unit": str,
        "header_unit": str,
        "names": {str: str},
    },
    TableMapping: {"sheet": str, "role": [*ROLES, *_ROLES, IGNORED], "header": int, "units_row": ["above", "below"]}
    | dict.fromkeys(("keep", "drop"), {str: [_SCALAR]})  # noqa: RUF024 - never changed
    | dict.fromkeys(("distinct", "two_header_rows", "headings", "open_quantity"), bool)
    | {"unused": [str], "across": Across, "fields": {str: FieldMapping}},
    BookMapping: {"table": [TableMapping], "date_order": ["dmy", "mdy"], "decimal": ["comma", "point"]}
    | {"statuses": {str: ["plan", "skip"]}, "names": {str: str}},
}
_REQUIRED: dict[type, tuple[str, ...]] = {TableMapping: ("sheet", "role"), Across: ("headers", "cells")}


def read_mapping(path: str | PathLike[str]) -> BookMapping:
    """Raises InputError, which names the key at fault."""
    name, content = Path(path).name, read_content(Path(path))
    try:
        mapping = mapping_from(tomllib.loads(decode(content)))
        for number, table in enumerate(mapping.tables, 1):
            _check_table(table, f"table[{number}]")
        if not mapping.tables:
            raise _fault("table", _("This key is missing."))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError([Problem(_("The file is not valid TOML: {reason}.", reason=error), name)]) from None
    except InputError as error:
        raise InputError(Problem(problem.cause, name, problem.cell) for problem in error.problems) from None
    return mapping


def mapping_from(document: dict[str, Any]) -> BookMapping:
    mapping: BookMapping = _read(document, BookMapping, "")
    return mapping


def _read(value: Any, shape: Any, key: str) -> Any:
    if isinstance(shape, list) and len(shape) > 1:
        _check_word(value, shape, key)
        return _ROLES.get(value, value)
    if isinstance(shape, list):
        items = value if isinstance(value, list) else [value]
        return tuple(_read(item, shape[0], f"{key}[{number}]") for number, item in enumerate(items, 1))
    if shape is FieldMapping and isinstance(value, str):
        return FieldMapping(value)
    wanted: Any = dict if isinstance(shape, dict) or shape in _SHAPES else shape
    if not isinstance(value, wanted) or (shape is int and (isinstance(value, bool) or value < 0)):
        kinds = {dict: _("a table of keys"), int: _("a row's number"), bool: _("true or false")}
        raise _fault(key, _("This must be {kind}.", kind=kinds.get(wanted, _("text in quotes"))))
    if wanted is not dict:
        return value.isoformat() if isinstance(value, date | time) else value
    if isinstance(shape, dict):
        return {name: _read(item, shape[str], f"{key}.{name}") for name, item in value.items()}
    keys, attributes = _SHAPES[shape], {word: attribute for attribute, word in _KEYS.items()}
    for name in value:
        _check_word(name, keys, f"{key}.{name}")
    for name in (name for name in _REQUIRED.get(shape, ()) if not value.get(name)):
        raise _fault(f"{key}.{name}", _("This key is missing."))
    return shape(**{str(attributes.get(name, name)): _read(value[name], keys[name], f"{key}.{name}") for name in value})


def _check_table(table: TableMapping, key: str) -> None:
    known = fields_in(table.role)
    for name, source in table.fields.items():
        _check_word(name, known, place := f"{key}.fields.{name}")
        if [bool(source.column), source.value is not None, bool(source.formula)].count(True) != 1:
            raise _fault(place, _("Give exactly one of column, value and formula."))
        with _at(f"{place}.formula"):
            Formula(source.formula or "0")
        with _at(f"{place}.unit"):
            check_unit(source.unit, Kind.DURATION if table.role == "settings" else known[name].kind)
    if across := table.across:
        for word, name in [*(("headers", name) for name in across.headers), ("cells", across.cells)]:
            others = {*table.fields, *(across.headers if word == "cells" else ())}
            _check_word(name, [field for field in known if field not in others], f"{key}.across.{word}")
        with _at(f"{key}.across.unit"):
            check_unit(across.unit, known[across.cells].kind)
        with _at(f"{key}.across.header_unit"):
            check_unit(across.header_unit, known[across.headers[0]].kind)


def _check_word(word: object, choices: Collection[str], key: str) -> None:
    if not isinstance(word, str) or word not in choices:
        raise _fault(key, not_one_of(_("This"), choices, word).cause)


def _fault(key: str, cause: str) -> InputError:
    return InputError([Problem(cause, "", key.lstrip("."))])


@contextmanager
def _at(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _fault(key, str(error)) from None


def mapping_document(value: Any) -> Any:
    """A mapping, or a part of one, with only the keys that are not at their default."""
    if is_dataclass(value):
        given = {spec.name: getattr(value, spec.name) for spec in fields(value)}
        blank = vars(cast(Any, type(value))(*[""] * len(_REQUIRED.get(type(value), ()))))
        keys = {_KEYS.get(name, name): mapping_document(item) for name, item in given.items() if item != blank[name]}
        return keys["column"] if keys.keys() == {"column"} else keys
    if isinstance(value, dict):
        return {name: mapping_document(item) for name, item in value.items()}
    return [mapping_document(item) for item in value] if isinstance(value, tuple) else value


def mapping_toml(mapping: BookMapping) -> str:
    """Without the sheets and columns that are not read, which a mapping file need not name."""
    document = mapping_document(mapping)
    tables = [table for table in document.pop("table", []) if table["role"] != IGNORED]
    lines = _pairs(document)
    for table in tables:
        table.pop("unused", None)
        sources = table.pop("fields", {})
        lines += ["", "[[table]]", *_pairs(table), "[table.fields]", *_pairs(sources)]
    return "\n".join(lines).lstrip() + "\n"


def _pairs(table: dict[str, Any]) -> list[str]:
    return [f"{key if re.fullmatch('[a-z_]+', key) else _toml(key)} = {_toml(value)}" for key, value in table.items()]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
