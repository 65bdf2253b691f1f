"""A dashboard that can be killed, and started again on the same port and data folder."""

import os
import socket
import subprocess
import sys
import time

from .driver import Planner

QUIET_SECONDS = 1.5  # several times as long as the server takes to notice a change


class Server:
    def __init__(self, browser, home):
        self.browser, self.home, self.planners, self._process = browser, home, [], None
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]

    def start(self):
        command = [sys.executable, "-m", "bspet_core", "app", "--no-browser", "--port", str(self.port)]
        with (self.home / "server.log").open("a") as log:
            environment = os.environ | {"BSPET_HOME": str(self.home)}
            self._process = subprocess.Popen(command, cwd=self.home, env=environment, stdout=log, stderr=log)
        while not self._listens():
            assert self._process.poll() is None, self.log()
            time.sleep(0.1)

    def arrive(self, path="", **options):
        """A browser of its own, whose `arrive()` later goes back to the bare address with its cookies."""
        self.planners.append(planner := Planner(self.browser, f"http://localhost:{self.port}", **options))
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
        self._process.kill()
        self._process.wait()

    def log(self):
        return (self.home / "server.log").read_text()

    def _written(self):
        work = self.home / "work.sqlite"
        return work.stat().st_mtime_ns if work.exists() else None

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
