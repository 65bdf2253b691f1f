"""Background searches, and the bounded queue through which planners share the cores."""

import contextvars
import logging
import threading
import time
from collections.abc import Callable

from bspet_core.errors import PlannerError
from bspet_core.language import _

MOST_WAITING = 16


class Job:
    """`work` gets the job itself, for its `threads` and stop rule, and to report its `progress` and `step`."""

    def __init__(self, title: str, work: Callable[["Job"], None]) -> None:
        self.title = title
        self.threads = 1
        self.progress = 0.0  # from 0 to 1
        self.step = ""  # the same in words, such as "generation 37 of 200"
        self.preparing = False
        self.error = ""
        self.started_at: float | None = None
        self.finished = threading.Event()
        self._work: Callable[[Job], None] | None = work
        self._stop = threading.Event()
        self._context = contextvars.copy_context()  # the planner's language

    def stop(self) -> None:
        self._stop.set()

    def is_stopped(self) -> bool:
        return self._stop.is_set()

    def count_off(self, done: int, total: int) -> None:
        self.progress, self.step = done / total, _("{done} of {total}", done=done, total=total)

    def run(self) -> None:
        self._context.run(self._attempt)

    def finish(self) -> None:
        self._work = None  # it holds the book
        self.finished.set()

    def _attempt(self) -> None:
        try:
            if self._work:
                self._work(self)
        except PlannerError as error:
            self.error = str(error)
        except MemoryError:
            self.error = _("There is not enough memory. Use a smaller book or population, or fewer threads.")
        except Exception:
            logging.getLogger(__name__).exception("A search failed")
            self.error = _(
                "The search failed unexpectedly. Your book and plan are unchanged; the server's log has the details."
            )


class JobQueue:
    """At most one running job a core, first come first served. A job that starts alone gets every core."""

    def __init__(self, cores: int, most_waiting: int = MOST_WAITING) -> None:
        self.cores, self.most_waiting = cores, most_waiting
        self._waiting: list[Job] = []
        self._running: set[Job] = set()
        self._lock = threading.Lock()

    def submit(self, job: Job) -> None:
        with self._lock:
            if len(self._waiting) >= self.most_waiting:
                raise PlannerError(
                    _(
                        "The server is busy: {count} searches are waiting. Try again in a minute.",
                        count=len(self._waiting),
                    )
                )
            self._waiting.append(job)
            self._start_what_fits()

    def cancel(self, job: Job) -> None:
        """A running job ends with its best so far; a waiting one just leaves."""
        job.stop()
        with self._lock:
            if job in self._waiting:
                self._waiting.remove(job)
                job.finish()

    def place_of(self, job: Job) -> tuple[int, int]:
        """The job's place among those waiting (0 if it is not), and how many are running."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0, len(self._running)

    def _start_what_fits(self) -> None:
        while self._waiting and len(self._running) < self.cores:
            job = self._waiting.pop(0)
            self._running.add(job)
            job.threads, job.started_at = (
                max(1, self.cores // (len(self._running) + len(self._waiting))),
                time.monotonic(),
            )
            threading.Thread(target=self._run, args=(job,), name="search", daemon=True).start()

    def _run(self, job: Job) -> None:
        try:
            job.run()
        finally:
            with self._lock:
                self._running.discard(job)
                self._start_what_fits()
            job.finish()
