"""Closed pipes, outputs that cannot be written, and Ctrl-C."""

import errno
import io
import json
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import openpyxl
import pytest

from bspet_core.cli import app, main
from bspet_core.files import write_whole
from tests.files import SAMPLES

SMALL = str(SAMPLES / "paper_15.xlsx")
BREAKS_A_RULE = "Order,Due,Processing time,Latest end\nA,9,4,5\nB,9,4,6\n"
WRITERS = [
    ["solve", SMALL, "--generations", "2", "--out"],
    ["sweep", SMALL, "--method", "due-date", "--out"],
    ["tune", SMALL, "--generations", "2", "--seeds", "1", "--out"],
]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes, signals, links or modes")


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, _text):
        raise OSError(self.number, os.strerror(self.number))


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL], ids=["posix", "windows"])
@pytest.mark.parametrize("command", WRITERS, ids=lambda command: command[0])
def test_a_closed_pipe_loses_no_file(command, number, monkeypatch):
    monkeypatch.setattr(sys, "stdout", Failing(number))
    monkeypatch.setattr(sys, "stderr", Failing(number))
    assert main([*command, "out.xlsx"]) == 0
    assert openpyxl.load_workbook("out.xlsx").sheetnames


@posix_only
def test_a_real_closed_pipe_keeps_the_exit_status():
    Path("book.csv").write_text(BREAKS_A_RULE)
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "bspet_core", "solve", "book.csv", "--method", "due-date", "--out", "plan.xlsx"]
    ran = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True, check=False)
    os.close(writer)
    assert (ran.returncode, Path("plan.xlsx").exists(), "Error" in ran.stderr) == (3, True, False)


def test_a_result_that_cannot_be_printed_is_an_error(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdout", Failing(errno.ENOSPC))
    assert main([*WRITERS[0], "plan.xlsx"]) == 2
    assert "could not be printed" in capsys.readouterr().err
    assert Path("plan.xlsx").exists()


def refuse(monkeypatch, method, name=None):
    """As Windows does for a file that Excel has open, or any system for a folder that is denied."""
    allowed = getattr(Path, method)

    def refused(path, *arguments, **options):
        if name in (None, path.name):
            raise PermissionError(errno.EACCES, "Permission denied")
        return allowed(path, *arguments, **options)

    monkeypatch.setattr(Path, method, refused)


@pytest.mark.parametrize("fault", ["open in Excel", "read-only", "denied", "too long", "folder"])
@pytest.mark.parametrize(
    "command",
    [*WRITERS, ["solve", SMALL, "--write-lp"], ["experiment", "--out"], ["template"]],
    ids=lambda command: command[0],
)
def test_an_output_that_cannot_be_written_is_refused_before_any_work(command, fault, capsys, monkeypatch):
    Path("out.xlsx").touch()
    if fault == "read-only":
        Path("out.xlsx").chmod(0o444)
    elif fault == "open in Excel":
        refuse(monkeypatch, "open", "out.xlsx")
    elif fault == "denied":
        refuse(monkeypatch, "touch")
    name = {"too long": "x" * 300 + ".xlsx", "folder": "."}.get(fault, "out.xlsx")
    status, printed = main([*command, name]), capsys.readouterr()
    assert (status, printed.out, len(printed.err.splitlines())) == (2, "", 1)
    assert printed.err.startswith(name)
    assert [(path.name, path.stat().st_size) for path in Path().iterdir()] == [("out.xlsx", 0)]


def test_two_outputs_cannot_share_a_name():
    assert main(["solve", SMALL, "--out", "same", "--write-lp", "./same"]) == 2


def test_an_export_that_fails_after_the_search_still_prints_the_plan(capsys, monkeypatch):
    refuse(monkeypatch, "replace")
    assert main([*WRITERS[0], "plan.xlsx", "--json"]) == 2
    assert len(json.loads(capsys.readouterr().out)["orders"]) == 15
    assert list(Path().iterdir()) == []


@posix_only
def test_a_link_is_followed_and_a_file_keeps_its_mode():
    Path("shared").mkdir()
    target, link = Path("shared/plan.xlsx"), Path("link.xlsx")
    link.symlink_to(target)
    write_whole(link, b"first")
    target.chmod(0o640)
    write_whole(link, b"second")
    assert (link.is_symlink(), target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (True, b"second", 0o640)


@posix_only
def test_what_is_not_a_file_is_never_replaced():
    os.mkfifo("pipe")
    Path("loop").symlink_to("loop")
    assert [main(["template", name]) for name in ("pipe", "loop")] == [2, 2]
    assert (Path("pipe").is_fifo(), Path("loop").is_symlink()) == (True, True)


@posix_only
@pytest.mark.parametrize(
    ("program", "arguments", "loading"),
    [
        ("bspet_core", ["solve", SMALL], "numpy"),
        ("bspet_core", ["solve", SMALL], "numba"),
        ("bspet_ui", [], "streamlit"),
    ],
)
def test_ctrl_c_during_start_up_gives_no_traceback(program, arguments, loading):
    script = f"""
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(lambda event, details: event == "import" and details[0] == {loading!r} and signal.raise_signal(2))
runpy.run_module({program!r}, run_name="__main__")
"""
    ran = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=False, timeout=120
    )
    assert (ran.returncode, ran.stdout) == (130, "")
    assert ran.stderr.strip() in ("", "Interrupted.")


def test_on_windows_ctrl_c_waits_for_the_dashboard_to_end(monkeypatch):
    def serve_until_ctrl_c(*_command, **_options):
        signal.raise_signal(signal.SIGINT)
        return 7

    monkeypatch.setattr(app, "sys", Mock(platform="win32", executable=sys.executable))
    monkeypatch.setattr(app.subprocess, "call", serve_until_ctrl_c)
    monkeypatch.setattr(os, "_exit", left := Mock())
    assert main(["app"]) == 7
    left.assert_not_called()


def test_ctrl_c_does_not_cut_an_export_short(monkeypatch):
    monkeypatch.setattr(os, "_exit", left := Mock())
    monkeypatch.setattr(os, "fsync", lambda _file: signal.raise_signal(signal.SIGINT))
    assert main([*WRITERS[0], "plan.xlsx"]) == 0
    left.assert_not_called()
    assert [path.name for path in Path().iterdir()] == ["plan.xlsx"]


@posix_only
def test_another_ctrl_c_does_not_cut_the_dashboards_last_save_short():
    script = """
import atexit, runpy, signal
from streamlit.web import cli
signal.signal(signal.SIGINT, signal.default_int_handler)
cli.main = lambda *arguments, **options: atexit.register(lambda: (signal.raise_signal(2), print("saved")))
runpy.run_module("bspet_ui", run_name="__main__")
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "saved\n", "")
