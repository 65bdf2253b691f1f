"""The searches of What if. Each repeats the current plan's own run with something changed, and with nothing changed."""

from collections.abc import Sequence
from typing import Any

from bspet_core.decisions.whatif import Supposition, try_each, what_if
from bspet_core.language import N_
from bspet_core.model.costing import cost_book
from bspet_core.model.plan import Plan
from bspet_core.model.run import Run
from bspet_core.planning import why_not
from bspet_core.pool import Batch
from bspet_core.sequencer import Sequencer
from bspet_core.solver.methods import METHODS

from .explorations import Trial
from .jobs import Job
from .searches import Searches
from .workspace import Workspace

SLIDERS = "sliders"  # the tool that tries one change
SEARCH_SETTINGS = ("population", "generations", "mutation", "stall", "time_limit")


def settings_for(run: Run, base: Plan, supposed: Supposition) -> dict[str, Any]:
    """The arguments of `solve` that repeat `run`.

    A short hybrid search stands in where the plan came from no method, or its method cannot plan the changed book.
    """
    is_repeatable = run.method in METHODS and (
        run.method == "hybrid" or not why_not(run.method, Sequencer(cost_book(supposed.changed(base.book))))
    )
    if not is_repeatable:
        return {"method": "hybrid", "time_limit": _glance_seconds(base)}
    own = {name: run.parameters[name] for name in SEARCH_SETTINGS if name in run.parameters}
    return {"method": run.method, "seed": run.seed, **own}


def suppose(searches: Searches, workspace: Workspace, base: Plan, supposed: Supposition) -> None:
    """Try one change. `base` is the current plan as of now."""
    explorations, run = workspace.work.explorations, (workspace.plan or base).run
    with workspace.lock:
        explorations.asked, earlier = (base, supposed), explorations.trials.pop(SLIDERS, None)
    settings = settings_for(run, base, supposed)

    def work(job: Job) -> None:
        options = settings | {"threads": job.threads, "warm_start": base, "stop": job.is_stopped}
        if earlier and earlier.base is base and _can_stand_for(earlier.control.run, settings):
            control = earlier.control
        else:
            control = what_if(base.book, Supposition(), **options).plan
        if job.is_stopped():
            return
        job.progress = 0.5
        trial = Trial(base, control, (what_if(base.book, supposed, **options),), picked=0)
        with workspace.lock:
            explorations.trials[SLIDERS] = trial

    searches.start(workspace, N_("Trying it"), work, base.book, settings["method"])
    explorations.job = workspace.job


def suppose_each(
    searches: Searches, workspace: Workspace, base: Plan, suppositions: Sequence[Supposition], tool: str
) -> None:
    """Try many changes, which share out the run's time limit."""
    explorations = workspace.work.explorations
    settings = settings_for((workspace.plan or base).run, base, suppositions[0])
    glance, limit = _glance_seconds(base), settings.get("time_limit")
    settings["time_limit"] = min(limit, max(glance, limit / len(suppositions))) if limit else glance

    def work(job: Job) -> None:
        control = what_if(base.book, Supposition(), **settings, threads=1, warm_start=base, stop=job.is_stopped).plan
        batch = Batch(None, job.threads, job.is_stopped, job.count_off)
        if scenarios := try_each(base.book, suppositions, batch, **settings, warm_start=base):
            with workspace.lock:
                explorations.trials[tool] = Trial(base, control, tuple(scenarios))

    searches.start(workspace, N_("Trying each"), work, base.book, settings["method"])


def _can_stand_for(control: Run, settings: dict[str, Any]) -> bool:
    return control.method == settings["method"] and control.ended != "stopped"


def _glance_seconds(plan: Plan) -> float:
    """Time for a search that the planner sits and waits for."""
    return max(0.4, len(plan.sequence) / 300)
