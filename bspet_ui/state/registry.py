"""The workspaces of one server, and the ending of those that their planners have left."""

import secrets
import threading
import time
from collections.abc import Callable

from .jobs import JobQueue
from .workspace import Workspace

ABANDONED_SECONDS = 60  # with no browser attached, after which a search is stopped
FORGOTTEN_SECONDS = 12 * 3600  # after which the workspace is freed
MOST_UNATTENDED = 32  # beyond these, the longest unattended are freed sooner


class Registry:
    def __init__(self, queue: JobQueue, is_connected: Callable[[str], bool]) -> None:
        self._queue, self._is_connected = queue, is_connected
        self._workspaces: dict[str, Workspace] = {}
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._workspaces)

    def attach(self, wanted: str | None, session: str, language: str) -> Workspace:
        """The workspace with this id, else a new one. Ids are only ever made here, so that none can be guessed."""
        with self._lock:
            workspace = self._workspaces.get(wanted or "") or Workspace(secrets.token_urlsafe(16), language)
            self._workspaces[workspace.id] = workspace
            workspace.sessions.add(session)
            workspace.last_seen = time.monotonic()
        return workspace

    def tidy(self, now: float) -> None:
        with self._lock:
            for workspace in self._workspaces.values():
                # A session that has dropped may reconnect, and then attaches itself again.
                workspace.sessions = set(filter(self._is_connected, workspace.sessions))
                if workspace.sessions:
                    workspace.last_seen = now
            left = [
                workspace for workspace in self._workspaces.values() if now - workspace.last_seen > ABANDONED_SECONDS
            ]
            for rank, workspace in enumerate(
                sorted(left, key=lambda workspace: (workspace.desk is None, -workspace.last_seen))
            ):
                if workspace.job:
                    self._queue.cancel(workspace.job)
                if rank >= MOST_UNATTENDED or now - workspace.last_seen > FORGOTTEN_SECONDS:
                    del self._workspaces[workspace.id]

    def keep_tidy(self) -> None:
        while True:
            time.sleep(5)
            self.tidy(time.monotonic())
