"""A dashboard that can be killed, and started again on the same port and data folder."""

import time
from contextlib import ExitStack
from urllib.parse import urlsplit

from .driver import Planner, serving

QUIET_SECONDS = 1.5  # several times as long as the server takes to notice a change


class Server:
    def __init__(self, browser, home):
        self.browser, self.home, self.planners = browser, home, []
        self.address, self._running = "", ExitStack()

    def start(self):
        self.address, _process = self._running.enter_context(serving(self.home, port=urlsplit(self.address).port or 0))

    def arrive(self, path="", **options):
        """A browser of its own, whose `arrive()` later goes back to the bare address with its cookies."""
        self.planners.append(planner := Planner(self.browser, self.address, **options))
        return planner.arrive(path)

    def kill(self):
        """SIGKILL, once the last click has reached the disk: work is saved just after it is answered."""
        written, since = None, time.monotonic()
        while time.monotonic() - since < QUIET_SECONDS:
            time.sleep(0.1)
            if (latest := self._written()) != written or (self.home / "work.sqlite-journal").exists():
                written, since = latest, time.monotonic()
        self.end()

    def end(self):
        self._running.close()

    def log(self):
        return (self.home / "server.log").read_text()

    def _written(self):
        work = self.home / "work.sqlite"
        return work.stat().st_mtime_ns if work.exists() else None
