"""The searches that pages start. Each runs as a job, and leaves its result in the workspace."""

from collections.abc import Callable, Sequence
from typing import Any

from bspet_core.errors import PlannerError
from bspet_core.language import N_, _
from bspet_core.model.book import OrderBook
from bspet_core.model.costing import Costing
from bspet_core.model.plan import Plan
from bspet_core.planning import available_cores, solve
from bspet_core.pool import Batch
from bspet_core.sequencer import due_date_plan
from bspet_core.solver import paper
from bspet_core.solver.hybrid import evolution
from bspet_core.solver.methods import PROOF_SECONDS
from bspet_core.solver.search import DEFAULT_GENERATIONS, Improvement, Progress, any_of
from bspet_core.study.experiment import Treatment, run_experiment

from .compiler import Compiler
from .jobs import Job, JobQueue
from .workspace import Workspace

EFFORTS = {"quick": N_("Quick"), "normal": N_("Normal"), "thorough": N_("Thorough")}


def preset(method: str, effort: str, orders: int) -> dict[str, Any]:
    """Settings for `solve`. The time allowed grows with the book; a small one stops sooner, on its stall."""
    if method in ("mip", "exact"):
        return {"time_limit": PROOF_SECONDS}
    if method == "due-date":
        return {}
    generations, stall, seconds = {
        "quick": (50, 15, 2),
        "normal": (DEFAULT_GENERATIONS, evolution.DEFAULT_STALL, 10),
        "thorough": (2000, 500, 60),
    }[effort]
    if method == "paper":
        generations, stall = DEFAULT_GENERATIONS, paper.DEFAULT_STALL
    return {
        "population": 100,
        "generations": generations,
        "mutation": 0.6,
        "stall": stall,
        "time_limit": float(round(seconds * max(1, orders / 800))),
        "seed": 0,
    }


def choice_name(method: str, effort: str, setting: str, default: float) -> str:
    """Where a workspace keeps the planner's own value for one of a preset's settings."""
    return f"{method}-{effort}-{setting}-{default}"


def chosen_settings(workspace: Workspace, method: str, orders: int) -> dict[str, Any]:
    """What the Optimise page shows for this method."""
    effort = workspace.choices.get("effort", "normal") if method == "hybrid" else "normal"
    return {
        setting: workspace.choices.get(choice_name(method, effort, setting, default), default)
        for setting, default in preset(method, effort, orders).items()
    }


def _share_done(progress: Progress, settings: dict[str, Any]) -> float:
    return max(
        progress.generation / settings.get("generations", 1e18), progress.seconds / settings.get("time_limit", 1e18)
    )


class Searches:
    def __init__(self) -> None:
        self.queue, self.compiler = JobQueue(available_cores()), Compiler()

    def start(
        self,
        workspace: Workspace,
        title: str,
        work: Callable[[Job], None],
        book: OrderBook | None,
        method: str = "hybrid",
    ) -> None:
        if workspace.is_busy:
            raise PlannerError(_("A search of yours is still running. Wait for it, or stop it."))
        lines = len(book.all_lines) if book else 1
        job = Job(title, lambda job: work(job) if self.compiler.wait(job, method, lines) else None)
        self.queue.submit(job)
        workspace.results.job = job

    def optimise(
        self,
        workspace: Workspace,
        costing: Costing,
        method: str = "hybrid",
        settings: dict[str, Any] | None = None,
        *,
        warm_start: Plan | None = None,
        with_paper: bool = False,
    ) -> None:
        """With no `settings`, those on the Optimise page. Opening another book ends the search and drops its plan."""
        settings = chosen_settings(workspace, method, len(costing.orders)) if settings is None else settings
        histories: dict[str, list[Progress]] = {}
        paths: dict[str, list[Improvement]] = {}
        books_opened = workspace.books_opened

        def is_superseded() -> bool:
            return workspace.books_opened != books_opened

        def work(job: Job) -> None:
            stop = any_of(job.is_stopped, is_superseded)

            def record(progress: Progress) -> None:
                histories.setdefault(method, []).append(progress)
                job.progress = _share_done(progress, settings)

            workspace.results.due_date_cost = due_date_plan(costing).total_cost
            if with_paper and self.compiler.wait(job, "paper"):
                shared: dict[str, Any] = settings | {"stall": None, "generations": None}
                solve(
                    costing.book,
                    method="paper",
                    **shared,
                    stop=stop,
                    on_progress=histories.setdefault("paper", []).append,
                    on_improvement=paths.setdefault("paper", []).append,
                )
            plan = solve(
                costing.book,
                method=method,
                **settings,
                threads=job.threads,
                warm_start=warm_start,
                stop=stop,
                on_progress=record,
                on_improvement=paths.setdefault(method, []).append,
            )
            with workspace.lock:
                if not is_superseded():
                    workspace.set_plan(plan)

        self.start(workspace, N_("Optimising"), work, costing.book, method)
        workspace.results.histories, workspace.results.paths, workspace.choices["method"] = histories, paths, method

    def solve_aside(self, workspace: Workspace, name: str, book: OrderBook, warm_start: Plan | None) -> None:
        """Optimise at the effort on the Optimise page, into `workspace.aside[name]`. The current plan stays."""
        settings = chosen_settings(workspace, "hybrid", len(book.orders))

        def work(job: Job) -> None:
            workspace.aside[name] = solve(
                book,
                **settings,
                threads=job.threads,
                warm_start=warm_start,
                stop=job.is_stopped,
                on_progress=lambda progress: setattr(job, "progress", _share_done(progress, settings)),
            )

        self.start(workspace, N_("Optimising"), work, book)

    def experiment(
        self, workspace: Workspace, time_limit: float, replications: int, treatments: Sequence[Treatment]
    ) -> None:
        def work(job: Job) -> None:
            batch = Batch(None, job.threads, job.is_stopped, job.count_off)
            workspace.results.observations = run_experiment(time_limit, replications, 0, batch, treatments)

        self.start(workspace, N_("Running the experiment"), work, None)
