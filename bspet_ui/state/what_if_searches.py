"""The searches of What if. Each runs as a job, and leaves its result among the plan's explorations."""

from collections.abc import Sequence

from bspet_core.decisions.whatif import Scenario, Supposition, try_each, what_if
from bspet_core.language import N_
from bspet_core.model.plan import Plan
from bspet_core.pool import Batch

from .jobs import Job
from .searches import Searches
from .workspace import Workspace


def _glance_seconds(plan: Plan) -> float:
    """Time for a re-optimisation that the planner sits and waits for."""
    return max(0.4, len(plan.sequence) / 300)


def suppose(searches: Searches, workspace: Workspace, plan: Plan, supposed: Supposition) -> None:
    explorations = workspace.work.explorations

    def work(job: Job) -> None:
        explorations.shown["sliders"] = what_if(
            plan.book,
            supposed,
            time_limit=_glance_seconds(plan),
            threads=job.threads,
            warm_start=plan,
            stop=job.is_stopped,
        )

    searches.start(workspace, N_("Trying it"), work, plan.book)


def suppose_each(
    searches: Searches, workspace: Workspace, plan: Plan, suppositions: Sequence[Supposition], results: list[Scenario]
) -> None:
    """Their scenarios replace what `results` holds."""

    def work(job: Job) -> None:
        batch = Batch(None, job.threads, job.is_stopped, job.count_off)
        results[:] = try_each(plan.book, suppositions, batch, time_limit=_glance_seconds(plan), warm_start=plan)

    searches.start(workspace, N_("Trying each"), work, plan.book)
