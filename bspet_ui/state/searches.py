"""The searches that pages start. Each runs as a job, and leaves its result in the workspace."""

import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from bspet_core.errors import InputError, PlannerError
from bspet_core.language import N_, _, number
from bspet_core.model.book import OrderBook
from bspet_core.model.costing import Costing, cost_book
from bspet_core.model.plan import Plan
from bspet_core.model.run import Run
from bspet_core.planning import available_cores, solve
from bspet_core.pool import Batch
from bspet_core.sequencer import Sequencer
from bspet_core.solver.search import Progress, Stop, any_of
from bspet_core.study.experiment import Treatment, run_experiment
from bspet_core.study.trials import Setting, Study
from bspet_core.study.tuning import run_tuning

from . import present
from .choices import Choices
from .compiler import Compiler, Kernels
from .jobs import Job, JobQueue
from .run_settings import EFFORT, METHOD, TOOL, WITH_PUBLISHED, RunSettings
from .runs import Live, Offer
from .workspace import Workspace

# The published algorithm is drawn beside the hybrid only where it takes about a second.
PUBLISHED_SECONDS = 2.0
MOST_PUBLISHED_GENES = 25_000_000  # orders × population × generations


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
        _check_is_free(workspace)

        def once_compiled(job: Job) -> None:
            if self.compiler.wait(job, Kernels.of(method, cost_book(book) if book else None)):
                work(job)

        job = Job(title, once_compiled)
        self.queue.submit(job)
        workspace.results.job = job

    def optimise(self, workspace: Workspace, method: str = "hybrid", *, from_plan: bool = False) -> None:
        """Plan the open book from now, with the settings on the Optimise page, which then shows this method.

        The result becomes the plan unless the one in use is better. Opening another book ends the search and drops it.
        """
        _check_is_free(workspace)
        workspace.choices[METHOD], workspace.choices[TOOL] = method, "run"
        orders = len((workspace.costing or present.present(workspace).costing).tasks)
        try:
            settings = RunSettings(workspace.choices, method, orders).values()
        except InputError as error:
            raise PlannerError(_("A setting on the Optimise page is wrong. {problem}", problem=error)) from None
        costing, in_use = present.catch_up(workspace)
        warm_start = in_use if from_plan else None
        with_published = method == "hybrid" and workspace.choices[WITH_PUBLISHED] and _is_quick(costing, settings)
        log, is_superseded = workspace.results.runs, _book_watch(workspace)

        def work(job: Job) -> None:
            stop, published = any_of(job.is_stopped, is_superseded), None
            if with_published and self._can_compare(job, costing):
                published = _published_run(costing, settings, stop)

            def show(run: Run) -> None:
                _report(job, run)
                log.live = Live(run, published)

            try:
                watched: dict[str, Any] = {"threads": job.threads, "stop": stop, "on_record": show}
                plan = solve(costing.book, method=method, warm_start=warm_start, **settings, **watched)
                with workspace.lock:
                    if not is_superseded():
                        _take(workspace, plan, published)
            finally:
                log.live = None

        log.offer = None
        self.start(workspace, N_("Optimising"), work, costing.book, method)

    def _can_compare(self, job: Job, costing: Costing) -> bool:
        """Whether the published algorithm is compiled. It is waited for only on plain lines, where that is quick."""
        needed = Kernels.of("paper", costing)
        return self.compiler.has(needed) if needed[0].on_network else self.compiler.wait(job, needed)

    def solve_aside(self, workspace: Workspace, name: str, book: OrderBook, warm_start: Plan | None) -> None:
        """Optimise with the Optimise page's settings, into `results.aside[name]`. The current plan stays."""
        try:
            settings = RunSettings(workspace.choices, "hybrid", len(book.orders)).values()
        except InputError:  # a slip left on another page must not hold up this one
            untyped = Choices()
            untyped[EFFORT] = workspace.choices[EFFORT]
            settings = RunSettings(untyped, "hybrid", len(book.orders)).values()

        def work(job: Job) -> None:
            watched: dict[str, Any] = {"stop": job.is_stopped, "on_record": lambda run: _report(job, run)}
            plan = solve(book, warm_start=warm_start, threads=job.threads, **settings, **watched)
            with workspace.lock:
                workspace.results.aside[name] = plan

        self.start(workspace, N_("Optimising"), work, book)

    def tune(self, workspace: Workspace, method: str, grid: Sequence[Setting], seeds: int, **rules: Any) -> None:
        """Try each setting on the open book. `rules` are the stall and the time limit. The current plan stays."""
        book, log = present.present(workspace).costing.book, workspace.results.runs
        is_superseded = _book_watch(workspace)

        def show(study: Study) -> None:
            log.live_study = study

        def work(job: Job) -> None:
            batch = Batch(None, job.threads, any_of(job.is_stopped, is_superseded), job.count_off)
            try:
                study = run_tuning(book, grid, batch, method=method, seeds=seeds, on_study=show, **rules)
                with workspace.lock:
                    if study.trials and not is_superseded():
                        log.studies.add(study, was_stopped=not study.is_complete)
            finally:
                log.live_study = None

        self.start(workspace, N_("Trying each setting"), work, book, method)

    def experiment(
        self, workspace: Workspace, time_limit: float, replications: int, treatments: Sequence[Treatment]
    ) -> None:
        def work(job: Job) -> None:
            batch = Batch(None, job.threads, job.is_stopped, job.count_off)
            if observations := run_experiment(time_limit, replications, 0, batch, treatments):
                with workspace.lock:
                    workspace.results.runs.experiments.add(
                        observations, was_stopped=len(observations) < len(treatments)
                    )

        self.start(workspace, N_("Running the experiment"), work, None)


def _check_is_free(workspace: Workspace) -> None:
    if workspace.is_busy:
        raise PlannerError(_("A search of yours is still running. Wait for it, or stop it."))


def _book_watch(workspace: Workspace) -> Stop:
    """True once another book has been opened."""
    books_opened = workspace.books_opened
    return lambda: workspace.books_opened != books_opened


def _report(job: Job, run: Run) -> None:
    """How far the run has come towards whichever limit is nearer."""
    shares = [run.search_seconds / run.parameters.get("time_limit", float("inf"))]
    if generations := run.parameters.get("generations"):
        shares.append(run.generations_run / generations)
        job.step = _("generation {done} of {total}", done=number(run.generations_run), total=number(generations))
    job.progress = max(shares)


def _is_quick(costing: Costing, settings: dict[str, Any]) -> bool:
    return bool(len(costing.tasks) * settings["population"] * settings["generations"] <= MOST_PUBLISHED_GENES)


def _published_run(costing: Costing, settings: dict[str, Any], stop: Stop) -> Run | None:
    """With the hybrid's settings. None if it was cut short, since its curve would then do it an injustice."""
    is_too_slow, began = threading.Event(), time.thread_time()

    def check_pace(done: Progress) -> None:
        worked = time.thread_time() - began  # not by the clock: it starts just as the page is redrawn, which slows it
        expected = worked * (settings["generations"] + 1) / (done.generation + 1)
        # Later generations are up to twice as quick as the first ones.
        if worked > PUBLISHED_SECONDS or (worked > PUBLISHED_SECONDS / 4 and expected > 2 * PUBLISHED_SECONDS):
            is_too_slow.set()

    limited: dict[str, Any] = settings | {"time_limit": 2 * PUBLISHED_SECONDS, "stop": any_of(stop, is_too_slow.is_set)}
    run = solve(costing.book, method="paper", on_progress=check_pace, **limited).run
    return run if run.history and run.ended not in ("time", "stopped") else None


def _take(workspace: Workspace, plan: Plan, published: Run | None) -> None:
    """Make a run's plan current, or only offer it where the plan in use is better or has moved on meanwhile."""
    log, in_use = workspace.results.runs, workspace.plan
    result = log.add(plan, published)
    if in_use and not workspace.is_out_of_date and _stays(workspace, in_use, plan):
        log.offer = Offer(result, in_use)
    else:
        workspace.set_plan(plan)


def _has_begun(workspace: Workspace, plan: Plan) -> bool:
    """Also of a plan that has just been moved on to now."""
    start = plan.book.start
    return bool(start and present.follows_clock(workspace) and start <= present.earliest_start(plan.book))


def _stays(workspace: Workspace, in_use: Plan, plan: Plan) -> bool:
    if in_use.book != plan.book or _beats(in_use, plan):
        return True
    # The lines have this sequence on paper, so only a gain is worth changing it.
    return _has_begun(workspace, in_use) and plan.running != in_use.running and not _beats(plan, in_use)


def _beats(plan: Plan, other: Plan) -> bool:
    """By the search's own measure: rules kept, then the goal, then the cost that it aims at."""
    sequencer = Sequencer(other.costing)
    price, others = (sequencer.price(sequencer.draft_from(each)) for each in (plan, other))
    if not other.book.safety_time:  # a plan from an export or a what-if may not have its sequence's cheapest timing
        price, others = price._replace(cost=plan.total_cost), others._replace(cost=other.total_cost)
    return price.beats(others)
