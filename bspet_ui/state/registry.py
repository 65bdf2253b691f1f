"""The workspaces of one server: found, saved, and freed when their planners have left."""

import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from bspet_core.errors import PlannerError
from bspet_core.language import speaking
from bspet_core.storage.work import Work, WorkStore

from .autosave import Autosave
from .jobs import JobQueue
from .workspace import Workspace

ABANDONED_SECONDS = 60  # with no browser attached, after which a search is stopped
FORGOTTEN_SECONDS = 12 * 3600  # after which the workspace is only on disk
MOST_UNATTENDED = 32  # beyond these, the longest unattended are freed sooner
SAVE_SECONDS = 0.25  # between looks for changes
EXPIRY_SECONDS = 3600


class Registry:
    def __init__(self, queue: JobQueue, is_connected: Callable[[str], bool], store: WorkStore | None = None) -> None:
        self._queue, self._is_connected = queue, is_connected
        self._autosave = Autosave(store or WorkStore())
        self._workspaces: dict[str, Workspace] = {}
        self._lock = threading.Lock()
        self._saving = threading.Lock()  # or a save under way would bring discarded work back

    def __len__(self) -> int:
        return len(self._workspaces)

    def attach(self, wanted: str | None, session: str, language: str, browser: str = "") -> Workspace:
        """The workspace with this id, from memory or disk, else a new one that belongs to `browser`.

        Ids are only ever made here, so that none can be guessed.
        """
        found = self._workspaces.get(wanted or "") or self._reopened_or_new(wanted, language, browser)
        with self._lock:
            workspace = self._workspaces.setdefault(found.id, found)  # two tabs may have reopened it at once
            workspace.connection.sessions.add(session)
            workspace.connection.last_seen = time.monotonic()
        return workspace

    def _reopened_or_new(self, wanted: str | None, language: str, browser: str) -> Workspace:
        new = Workspace(secrets.token_urlsafe(16), language, browser=browser)
        try:
            with speaking(language):
                return (self._autosave.open(wanted) if wanted else None) or new
        except PlannerError as error:
            new.connection.open_fault = str(error)
            return new

    def work_of(self, browser: str) -> list[Work]:
        return self._autosave.store.of_browser(browser)

    def discard(self, work_id: str, browser: str) -> None:
        """Delete a browser's own work. A tab that still shows it starts afresh."""
        with self._lock:
            workspace = self._workspaces.get(work_id)
            if workspace and workspace.connection.browser == browser:
                del self._workspaces[work_id]
                if workspace.job:
                    self._queue.cancel(workspace.job)
        with self._saving:
            self._autosave.store.discard(work_id, browser)

    def save(self) -> None:
        with self._saving:
            with self._lock:
                workspaces = list(self._workspaces.values())
            self._autosave.save(workspaces, time.monotonic())

    def tidy(self, now: float) -> None:
        with self._lock:
            for workspace in self._workspaces.values():
                # A session that has dropped may reconnect, and then attaches itself again.
                workspace.connection.sessions = set(filter(self._is_connected, workspace.connection.sessions))
                if workspace.connection.sessions:
                    workspace.connection.last_seen = now
            left = [
                workspace
                for workspace in self._workspaces.values()
                if now - workspace.connection.last_seen > ABANDONED_SECONDS
            ]
            for rank, workspace in enumerate(
                sorted(left, key=lambda workspace: (workspace.desk is None, -workspace.connection.last_seen))
            ):
                if workspace.job:
                    self._queue.cancel(workspace.job)
                if rank >= MOST_UNATTENDED or now - workspace.connection.last_seen > FORGOTTEN_SECONDS:
                    del self._workspaces[workspace.id]

    def keep(self) -> None:
        """Save, tidy and expire, for as long as the server runs."""
        expired_at = 0.0
        while True:
            self.save()
            self.tidy(time.monotonic())
            if time.time() - expired_at > EXPIRY_SECONDS:
                expired_at = time.time()
                with suppress(PlannerError):  # the next save tells the planner
                    self._autosave.store.expire(expired_at)
            time.sleep(SAVE_SECONDS)
