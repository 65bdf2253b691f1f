"""Saved work as the outline and parts that `WorkStore` keeps, and back.

Every key is written out here, so renaming a field changes nothing that is stored. To change a key or its meaning, raise
FORMAT and add a step to `_upgraded`. Desks and plans are parts, with formats of their own.
"""

import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from weakref import WeakKeyDictionary

from bspet_core.decisions.whatif import ExtraShift, Outage, Scenario, Supposition
from bspet_core.model.plan import Plan
from bspet_core.model.plant import Tool
from bspet_core.storage import store
from bspet_core.storage.database import NewerFormatError
from bspet_core.storage.documents import Document, plan_document

from .choices import Choices
from .desk import Desk
from .explorations import Explorations, Trial
from .saved_work import SavedWork, Stage
from .workspace_values import stored_value, value_from

FORMAT = 2
KEPT_UNDO = 3  # each step is costed again when the work is reopened

Parts = dict[str, Callable[[], Document]]

_RUN = secrets.token_hex(8)  # desks' revisions start again with each server
_plan_names: WeakKeyDictionary[Plan, str] = WeakKeyDictionary()


def outline_of(work: SavedWork) -> tuple[Document, Parts]:
    """Cheap: the outline only names the desks and plans, and changes whenever one of them does."""
    parts: Parts = {}

    def desk_name(desk: Desk | None) -> str | None:
        if desk is None:
            return None
        parts[name := f"desk-{_RUN}-{desk.revision}"] = desk.to_document
        return name

    def plan_name(plan: Plan) -> str:
        parts[name := _plan_names.setdefault(plan, f"plan-{secrets.token_hex(8)}")] = partial(plan_document, plan)
        return name

    def stage_outline(stage: Stage) -> Document:
        return {
            "book": desk_name(stage.desk),
            "plan": plan_name(stage.plan) if stage.plan else None,
            "plan made for": stage.plan_made_for,
            "from now": stage.follows_clock,
        }

    def trial_outline(trial: Trial) -> Document:
        scenarios = [
            {"change": _stored_supposition(each.supposed), "cost": each.scenario_cost, "plan": plan_name(each.plan)}
            for each in trial.scenarios
        ]
        plans = {"base": plan_name(trial.base), "control": plan_name(trial.control)}
        return plans | {"scenarios": scenarios, "picked": trial.picked}

    outline = {
        "format": FORMAT,
        "plan format": store.FORMAT,
        "language": work.language,
        "open": stage_outline(work.stage),
        "undo": [stage_outline(stage) for stage in work.done[-KEPT_UNDO:]],
        "earlier books": [stage_outline(stage) for stage in work.earlier],
        "before the clock": stage_outline(work.before_clock) if work.before_clock else None,
        "export": desk_name(work.fresh),
        "choices": _stored_choices(work.choices),
        "what if": {tool: trial_outline(trial) for tool, trial in work.explorations.trials.copy().items()},
    }
    return outline, parts


def work_from(outline: Document, parts: dict[str, Document]) -> SavedWork:
    """Of this format or an earlier one."""
    outline = _upgraded(outline, parts)

    @cache  # stages that shared a desk or a plan share it again
    def desk(name: str | None) -> Desk | None:
        return Desk.from_document(parts[name]) if name else None

    @cache
    def plan(name: str) -> Plan:
        return store.plan_in_format(outline["plan format"], parts[name])

    def stage(entry: Document) -> Stage:
        own_plan = plan(entry["plan"]) if entry["plan"] else None
        return Stage(desk(entry["book"]), own_plan, entry["plan made for"], entry["from now"])

    def trial(entry: Document) -> Trial:
        scenarios = (
            Scenario(_supposition_from(each["change"]), each["cost"], plan(each["plan"])) for each in entry["scenarios"]
        )
        return Trial(plan(entry["base"]), plan(entry["control"]), tuple(scenarios), entry["picked"])

    return SavedWork(
        language=outline["language"],
        stage=stage(outline["open"]),
        done=tuple(map(stage, outline["undo"])),
        earlier=tuple(map(stage, outline["earlier books"])),
        before_clock=stage(outline["before the clock"]) if outline["before the clock"] else None,
        fresh=desk(outline["export"]),
        choices=Choices({name: value_from(value) for name, value in outline["choices"].items()}),
        explorations=Explorations({tool: trial(entry) for tool, entry in outline["what if"].items()}),
    )


def _upgraded(outline: Document, parts: dict[str, Document]) -> Document:
    written_in = outline.get("format", 1)
    if written_in > FORMAT:
        raise NewerFormatError
    return _from_format_1(outline, parts) if written_in == 1 else outline


def _from_format_1(outline: Document, parts: dict[str, Document]) -> Document:
    """It had no number, and one earlier book. A stage was the names of a desk and a plan."""
    replaced = outline["replaced"]

    def stage(names: list[str | None]) -> Document:
        book, plan = names
        is_left_over = plan and replaced and plan == replaced[1] and book != replaced[0]
        made_for = parts[replaced[0]]["name"] if is_left_over else None
        return {"book": book, "plan": plan, "plan made for": made_for, "from now": None}

    return {
        "plan format": 2,
        "language": outline["language"],
        "open": stage(outline["stage"]),
        "undo": [stage(names) for names in outline["done"]],
        "earlier books": [stage(replaced)] if replaced else [],
        "before the clock": None,
        "export": outline["fresh"],
        "choices": outline["choices"] | _typed_settings_of_format_1(outline["choices"]),
        "what if": {},
    }


def _typed_settings_of_format_1(choices: Document) -> Document:
    """The search's settings were numbers named `METHOD-EFFORT-SETTING-DEFAULT`. Those on show and changed are kept."""
    method = choices.get("method", "hybrid")
    prefix = f"{method}-{choices.get('effort', 'normal') if method == 'hybrid' else 'normal'}-"
    fields = [
        (*name.removeprefix(prefix).split("-", 1), value) for name, value in choices.items() if name.startswith(prefix)
    ]
    return {
        f"optimise-field-{setting}": f"{value:.15g}"
        for setting, default, value in fields
        if value is not None and value != float(default)
    }


def _stored_choices(choices: Choices) -> Document:
    """A choice that is not a plain value is left out, and comes back as its default."""
    document = {}
    for name, value in choices.data.copy().items():
        with suppress(TypeError):
            document[name] = stored_value(value)
    return document


def _stored_supposition(supposed: Supposition) -> Document:
    """A shift is its line, weekdays, opening, closing and last day. An outage is its line, beginning and end.

    A tool is its name and count. Days ahead is text, since JSON has no infinity.
    """
    return {
        "TC/h": supposed.tardiness_ratio,
        "SC/h": supposed.setup_ratio,
        "goal": supposed.goal,
        "safety time": supposed.safety_time,
        "shift": stored_value(list(supposed.extra_shift or ())),
        "outage": stored_value(list(supposed.outage or ())),
        "tool": supposed.tool and [supposed.tool.name, supposed.tool.count],
        "crews": supposed.crews,
        "operators": supposed.operators,
        "timing": supposed.timing,
        "days ahead": None if supposed.days_ahead is None else str(supposed.days_ahead),
    }


def _supposition_from(document: Document) -> Supposition:
    shift, outage = value_from(document["shift"]), value_from(document["outage"])
    return Supposition(
        tardiness_ratio=document["TC/h"],
        setup_ratio=document["SC/h"],
        goal=document["goal"],
        safety_time=document["safety time"],
        extra_shift=ExtraShift(*shift) if shift else None,
        outage=Outage(*outage) if outage else None,
        tool=Tool(*tool) if (tool := document.get("tool")) else None,
        crews=document.get("crews"),
        operators=document.get("operators"),
        timing=document.get("timing"),
        days_ahead=float(days) if (days := document.get("days ahead")) else None,
    )
