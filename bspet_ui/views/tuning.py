"""The tuning study's screen: a grid of parameters, each mix run with several seeds, and adopting one."""

from typing import Any

import streamlit as st

from bspet_core.charts.convergence import HEIGHT
from bspet_core.charts.search import MOST_CURVES, tuning_chart
from bspet_core.errors import InputError
from bspet_core.language import N_, _, number
from bspet_core.model.costing import Costing
from bspet_core.model.run import GENETIC_METHODS, METHOD_NAMES, NO_STALL
from bspet_core.study.trials import Setting, Study
from bspet_core.study.tuning import check_study, grid_of
from bspet_core.workbooks.writing.export import sheets_workbook
from bspet_core.workbooks.writing.tuning_sheets import tuning_sheets

from .. import session
from ..state.choices import Choice
from ..state.run_settings import FIELDS, METHOD, STOPPING_RULES, TOOL, Field, RunSettings, as_text
from ..state.workspace import Workspace
from .live_chart import live_chart
from .optimising import fields, slips
from .running import pick_from
from .widgets import (
    announce,
    bullet_list,
    chart,
    choose,
    choose_several,
    download,
    remembered,
    safe,
    showing_errors,
    table,
)

SEEDS = Field(N_("Seeds"), N_("How many times each setting is run, to tell a real difference from luck."), 1, 100)
# For each parameter, the values on offer and those that are tried at first. Others can be typed.
AXES: dict[str, tuple[list[float], list[float]]] = {
    "population": ([20, 50, 100, 200, 500], [100]),
    "generations": ([50, 100, 200, 500, 1000], [200]),
    "mutation": ([0, 0.1, 0.3, 0.6, 0.9, 1], [0.3, 0.6, 0.9]),
}


def controls(workspace: Workspace, costing: Costing) -> None:
    st.caption(
        _("Runs every mix of these values several times, to show which suits this book. Your plan stays as it is.")
    )
    with st.container(horizontal=True):
        texts = {name: _axis(workspace, name) for name in AXES}
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        usual = workspace.choices[METHOD] if workspace.choices[METHOD] in GENETIC_METHODS else METHOD.default
        names = {name: _(METHOD_NAMES[name]) for name in GENETIC_METHODS}
        method = choose(f"tune-method-{usual}", _("Method"), names, usual, width=250)
        typed = remembered(
            st.text_input, "tune-seeds", _(SEEDS.label), "5", help=_(SEEDS.advice), live="400ms", width=112
        )
        settings = RunSettings(workspace.choices, method, len(costing.tasks))
        fields(settings, STOPPING_RULES)
    obstacles = slips(settings, STOPPING_RULES)
    try:
        grid = grid_of(*(_values(name, texts[name]) for name in AXES))
        seeds, rules = int(SEEDS.value(typed)), {} if obstacles else settings.values(STOPPING_RULES)
        check_study(grid, method=method, seeds=seeds, **rules)
    except InputError as error:
        obstacles += map(str, error.problems)
    is_blocked = workspace.is_busy or bool(obstacles)
    pressed = row.button(_("Run the study"), type="primary", icon=":material/play_arrow:", disabled=is_blocked)
    if obstacles:
        st.error(bullet_list(obstacles))
        return
    row.caption(_("Runs in all: {count}.", count=number(len(grid) * seeds)), width="content")
    if pressed:
        with showing_errors():
            session.searches().tune(workspace, method, grid, seeds, **rules)
            st.rerun()


def _axis(workspace: Workspace, name: str) -> list[str]:
    offered, tried = AXES[name]
    choice = Choice(f"tune-{name}", [f"{value:g}" for value in tried])
    options = {f"{value:g}": as_text(value) for value in offered}
    options |= {text: text for text in workspace.choices[choice] if text not in options}
    looks: dict[str, Any] = {
        "help": _(FIELDS[name].advice),
        "placeholder": _("Choose or type values"),
        "select_all": False,
    }
    return choose_several(choice.name, _(FIELDS[name].label), options, choice.default, accept_new_options=True, **looks)


def _values(name: str, texts: list[str]) -> list[float]:
    if not texts:
        raise InputError(_("{name} needs at least one value.", name=_(FIELDS[name].label)))
    return sorted(map(FIELDS[name].value, texts))


def live(workspace: Workspace) -> None:
    study = workspace.results.runs.live_study
    live_chart(tuning_chart(study) if study and study.trials else None, "tuning", HEIGHT)


def results(workspace: Workspace, costing: Costing) -> None:
    studies = workspace.results.runs.studies
    if not studies.findings:
        return
    shown = pick_from(studies, _("Study"), max(studies.findings))
    study = studies.findings[shown]
    st.info(f"**{safe(_(METHOD_NAMES[study.method]))}.** {safe(study.verdict())}", icon=":material/insights:")
    if warnings := study.warnings():
        st.caption(safe(" ".join(warnings)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _adoption(workspace, costing, study, f"tune-setting-{shown}-{workspace.books_opened}-{workspace.language}")
        download(
            _("Export the study"), lambda: sheets_workbook([*tuning_sheets(study).values()]), _("tuning") + ".xlsx"
        )
    table(tuning_sheets(study)["settings"])
    chart(tuning_chart(study), "tuning")
    notes = [_("Each line is the best cost, averaged over the seeds. Its band runs from the lowest to the highest.")]
    if len(study.trials) > MOST_CURVES:
        notes.append(_("Only the best {count} settings are drawn.", count=MOST_CURVES))
    st.caption(" ".join(notes))


def _adoption(workspace: Workspace, costing: Costing, study: Study, key: str) -> None:
    labels = {place: trial.setting.label() for place, trial in enumerate(study.trials)}
    best = next(place for place, trial in enumerate(study.trials) if trial is study.best)
    labels[best] = _("{setting} (best)", setting=labels[best])
    chosen = st.selectbox(_("Setting to adopt"), list(labels), best, labels.__getitem__, key=key, width=440)
    if st.button(_("Adopt this setting"), type="primary", icon=":material/check:"):
        _adopt(workspace, costing, study, study.trials[chosen].setting)
        st.rerun()


def _adopt(workspace: Workspace, costing: Costing, study: Study, setting: Setting) -> None:
    """Optimise then runs exactly what was studied, stopping rules included."""
    workspace.choices[METHOD], workspace.choices[TOOL] = study.method, "run"
    settings = RunSettings(workspace.choices, study.method, len(costing.tasks))
    studied = setting._asdict() | {
        "time_limit": study.time_limit,
        "stall": None if study.stall == NO_STALL else study.stall,
    }
    settings.enter(**{name: value for name, value in studied.items() if as_text(value) != settings.text(name)})
    announce(_("Adopted: {setting}. Press Optimise to plan with it.", setting=setting.label()), "check")
