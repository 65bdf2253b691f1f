"""A workspace as the outline and parts that `WorkStore` keeps, and back."""

import secrets
from collections.abc import Callable
from datetime import date, datetime, time
from functools import cache, partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from bspet_core.model.plan import Plan
from bspet_core.storage.documents import Document, plan_document, plan_from

from .choices import Choices
from .desk import Desk
from .saved_work import SavedWork, Stage
from .workspace import Workspace

KEPT_UNDO = 3  # each step is costed again when the work is reopened

Parts = dict[str, Callable[[], Document]]

_RUN = secrets.token_hex(8)  # desks' revisions start again with each server
_plan_names: WeakKeyDictionary[Plan, str] = WeakKeyDictionary()
_MOMENTS: dict[str, Any] = {
    "datetime": datetime,
    "date": date,
    "time": time,
}  # a datetime is a date too, so it is first
_COLLECTIONS: dict[str, Any] = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}


def outline_of(workspace: Workspace) -> tuple[Document, Parts]:
    """Cheap: the outline only names the desks and plans, and changes whenever one of them does."""
    parts: Parts = {}

    def desk_name(desk: Desk | None) -> str | None:
        if desk is None:
            return None
        parts[name := f"desk-{_RUN}-{desk.revision}"] = desk.to_document
        return name

    def plan_name(plan: Plan | None) -> str | None:
        if plan is None:
            return None
        parts[name := _plan_names.setdefault(plan, f"plan-{secrets.token_hex(8)}")] = partial(plan_document, plan)
        return name

    def names(stage: Stage) -> list[Any]:
        return [desk_name(stage.desk), plan_name(stage.plan), stage.plan_made_for, stage.follows_clock]

    work = workspace.work
    outline = {
        "language": work.language,
        "stage": names(work.stage),
        "earlier": [names(stage) for stage in work.earlier],
        "done": [names(stage) for stage in work.done[-KEPT_UNDO:]],
        "fresh": desk_name(work.fresh),
        "choices": _stored_choices(work.choices.data.copy()),
    }
    return outline, parts


def workspace_from(work_id: str, outline: Document, parts: dict[str, Document]) -> Workspace:
    @cache  # stages that shared a desk or a plan share it again
    def desk(name: str | None) -> Desk | None:
        return Desk.from_document(parts[name]) if name else None

    @cache
    def plan(name: str | None) -> Plan | None:
        return plan_from(parts[name]) if name else None

    def stage(names: list[Any]) -> Stage:
        return Stage(desk(names[0]), plan(names[1]), *names[2:])

    workspace = Workspace(work_id)
    workspace.work = SavedWork(
        outline["language"],
        stage(outline["stage"]),
        done=tuple(map(stage, outline["done"])),
        earlier=tuple(map(stage, outline.get("earlier") or filter(None, [outline.get("replaced")]))),
        fresh=desk(outline["fresh"]),
        choices=Choices({name: _choice(value) for name, value in outline["choices"].items()}),
    )
    return workspace


def _stored_choices(choices: dict[str, Any]) -> Document:
    """A choice that is not a plain value is left out, and comes back as its default."""
    document = {}
    for name, value in choices.items():
        try:
            document[name] = _stored(value)
        except TypeError:
            continue
    return document


def _stored(value: Any) -> Any:
    """What JSON has no type for becomes a list: the type's name, and its content."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, dict):
        return ["dict", [[_stored(key), _stored(item)] for key, item in value.copy().items()]]
    for name, kind in _MOMENTS.items():
        if isinstance(value, kind) and value == value:  # pandas' missing date is not itself
            return [name, value.isoformat()]
    for name, kind in _COLLECTIONS.items():
        if type(value) is kind:
            return [name, [_stored(item) for item in list(value)]]
    raise TypeError(type(value))


def _choice(stored: Any) -> Any:
    if not isinstance(stored, list):
        return stored
    name, content = stored
    if name == "dict":
        return {_choice(key): _choice(item) for key, item in content}
    return _MOMENTS[name].fromisoformat(content) if name in _MOMENTS else _COLLECTIONS[name](map(_choice, content))
