"""Saving each workspace as it changes, away from the planner's clicks, and opening it again."""

import logging
import time
from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from bspet_core.errors import PlannerError
from bspet_core.language import _, speaking
from bspet_core.storage.database import opening
from bspet_core.storage.documents import Document
from bspet_core.storage.work import Work, WorkStore

from .workspace import Workspace
from .workspace_documents import outline_of, work_from

RETRY_SECONDS = 5


@dataclass
class _Attempt:
    saved: Document | None = None
    retry_at: float = 0.0


class Autosave:
    def __init__(self, store: WorkStore) -> None:
        self.store = store
        self._attempts: WeakKeyDictionary[Workspace, _Attempt] = WeakKeyDictionary()

    def save(self, workspaces: Iterable[Workspace], now: float) -> None:
        """Those that have changed. A failure is left in `save_fault`, and tried again later."""
        for workspace in workspaces:
            attempt = self._attempts.setdefault(workspace, _Attempt())
            if now >= attempt.retry_at:
                with speaking(workspace.language):
                    fault = self._try(workspace, attempt)
                workspace.connection.save_fault, attempt.retry_at = fault, now + RETRY_SECONDS if fault else 0.0

    def _try(self, workspace: Workspace, attempt: _Attempt) -> str:
        try:
            outline, parts = outline_of(workspace.work)
            if outline != attempt.saved and (parts or outline["choices"]):
                self.store.save(_summary(workspace), outline, parts)
                attempt.saved = outline
        except PlannerError as error:
            return str(error)
        except Exception:  # one workspace must not end the saving of all
            if not workspace.connection.save_fault:
                logging.getLogger(__name__).exception("Work could not be saved")
            return _("The server’s log has the details.")
        return ""

    def open(self, work_id: str) -> Workspace | None:
        """Raises PlannerError if it is there and cannot be read."""
        if not (found := self.store.open(work_id)):
            return None
        work, outline, parts = found
        workspace = Workspace(work.id, browser=work.browser)
        with opening(self.store.path), speaking(outline.get("language")):
            workspace.work = work_from(outline, parts)
        return workspace


def _summary(workspace: Workspace) -> Work:
    stage = workspace.stage
    book = stage.desk.name if stage.desk else None
    return Work(workspace.id, workspace.connection.browser, time.time(), book, stage.planned_orders)
