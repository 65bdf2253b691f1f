"""What only some plants have. The editors show a feature once the book uses it, or the planner asks for it."""

from typing import NamedTuple

from bspet_core.language import N_
from bspet_core.workbooks.schema import ROLES

from .frames import Frames, setting_cell


class Feature(NamedTuple):
    """`table` is its own. `fields` are its columns in other tables."""

    label: str
    table: str
    fields: tuple[str, ...]
    settings: tuple[str, ...] = ()


FEATURES = {
    "steps": Feature(
        N_("Orders pass through several steps, such as mixing and then filling"),
        "routes",
        ("step", "next_step", "wait", "waiting_cost"),
    ),
    "tools": Feature(
        N_("Lines share moulds or other tools, operators, or changeover crews"),
        "tools",
        ("tool", "operators"),
        ("crews", "operators"),
    ),
}


def features_in(frames: Frames) -> set[str]:
    return {name for name, feature in FEATURES.items() if _is_used(feature, frames)}


def _is_used(feature: Feature, frames: Frames) -> bool:
    lists = [frame for key, frame in frames.items() if key in ROLES and ROLES[key].fields]
    return (
        any(frames[feature.table].notna().any())
        or any(frame[field].notna().any() for frame in lists for field in feature.fields if field in frame)
        or any(setting_cell(frames, name) is not None for name in feature.settings)
    )
