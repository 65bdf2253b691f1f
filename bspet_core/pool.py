"""Independent solves, on local threads or on a Dask cluster, through `concurrent.futures`."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from .errors import PlannerError
from .language import _, current_language, speaking
from .planning import available_cores
from .solver.search import Stop

Task = TypeVar("Task")
Result = TypeVar("Result")

POLL_SECONDS = 0.1
CLOSING = threading.Event()  # stops every batch: Python would otherwise finish them all before it exits


@dataclass(frozen=True)
class Batch:
    """Where a set of solves runs, and who watches it. `on_progress` takes the tasks done and their total."""

    dask: str | None = None
    threads: int | None = None
    stop: Stop = lambda: False
    on_progress: Callable[[int, int], None] = lambda done, total: None


def run_all(
    work: Callable[[Task, Stop | None], Result],
    tasks: Sequence[Task],
    batch: Batch,
    on_result: Callable[[Result], None] = lambda result: None,
) -> list[Result]:
    """The results in the tasks' order. After Stop, only those that had finished. `on_result` gets each as it comes."""
    cancelled = threading.Event()
    results: dict[int, Result] = {}
    with _executor(batch) as executor:
        # An event cannot travel to a cluster, whose running tasks end by their own limits.
        pending = {
            executor.submit(
                _in_language, current_language(), work, task, None if batch.dask else cancelled.is_set
            ): index
            for index, task in enumerate(tasks)
        }
        try:
            batch.on_progress(0, len(tasks))
            while pending and not (batch.stop() or CLOSING.is_set()):
                for future in wait(pending, POLL_SECONDS, FIRST_COMPLETED).done:
                    results[pending.pop(future)] = future.result()
                    on_result(future.result())
                    batch.on_progress(len(results), len(tasks))
        finally:
            for future in pending:
                future.cancel()
            cancelled.set()
    return [results[index] for index in sorted(results)]


def _in_language(language: str, work: Callable[[Task, Stop | None], Result], task: Task, stop: Stop | None) -> Result:
    """Neither a pool's thread nor a cluster's worker inherits the caller's language."""
    with speaking(language):
        return work(task, stop)


@contextmanager
def _executor(batch: Batch) -> Iterator[Executor]:
    if not batch.dask:
        with ThreadPoolExecutor(batch.threads or available_cores()) as threads:
            yield threads
        return
    try:
        from distributed import Client, KilledWorker  # noqa: PLC0415 - an optional extra
    except ImportError:
        raise PlannerError(_("Dask is not installed. Install this package with its “dask” extra.")) from None
    try:
        with Client(batch.dask, timeout=10, set_as_default=False) as client:
            yield client.get_executor(pure=False)
    except PlannerError:
        raise  # a task's own complaint, which may be a ValueError too
    except (OSError, ValueError, KilledWorker, CancelledError) as error:
        raise PlannerError(
            _("The Dask cluster at {address} cannot be used: {reason}", address=batch.dask, reason=error)
        ) from error
