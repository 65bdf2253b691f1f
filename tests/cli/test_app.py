"""How `bspet app` starts the dashboard, and whom it lets in. No server runs, and no address is looked up."""

import os
import socket
import subprocess
import sys
from unittest.mock import Mock

import pytest
from streamlit import config, net_util
from streamlit.web import cli
from streamlit.web.server.starlette import starlette_websocket

from bspet_core import PlannerError
from bspet_core.cli import app, main
from bspet_ui import __main__ as dashboard

OWN_MACHINE, PROXIED = ["--port", "8501"], ["--no-browser", "--port", "8501"]
NAMED = [*PROXIED, "--host-name", "https://Planner.example.com/", "--host-name", "planner.example.org"]


@pytest.fixture
def launch(monkeypatch):
    """The command and environment that `bspet app` would hand over to."""

    def launch(*flags):
        with monkeypatch.context() as patched:
            patched.setattr(app.os, "execve", started := Mock(return_value=0))
            patched.setattr(app.subprocess, "call", lambda command, env: started(command[0], command, env))
            assert main(["app", *flags]) == 0
        return started.call_args.args[1:]

    return launch


@pytest.fixture
def look_up(monkeypatch):
    """Stands in for Streamlit's two look-ups. In case they move, no socket connects either."""
    look_up = Mock(return_value=None)
    for name in ("get_external_ip", "get_internal_ip", "_make_blocking_http_get"):
        monkeypatch.setattr(net_util, name, look_up)
    monkeypatch.setattr(socket.socket, "connect", look_up)
    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return look_up


@pytest.fixture
def gate(launch, look_up, monkeypatch):
    """Streamlit's check of a connection's Origin and Host, under the settings that these flags lead to."""
    monkeypatch.setattr(starlette_websocket, "_is_origin_allowed", starlette_websocket._is_origin_allowed)
    monkeypatch.setattr(cli, "main", streamlit := Mock())
    default = config.get_option

    def gate(flags):
        command, _environment = launch(*flags)
        dashboard.main(command[command.index("bspet_ui") + 1 :])
        parsed = cli.main_run.make_context("run", streamlit.call_args.args[0][1:]).params
        settings = {"server.allowedHosts": parsed["server_allowedHosts"], "server.port": parsed["server_port"]}
        monkeypatch.setattr(config, "get_option", lambda name: settings.get(name, default(name)))
        return starlette_websocket._is_origin_allowed

    return gate


@pytest.mark.parametrize(
    ("page", "on_own_machine", "behind_a_proxy", "with_its_name"),
    [
        ("http://localhost:8501", True, True, True),
        ("http://127.0.0.1:8501", True, True, True),
        ("http://[::1]:8501", True, True, True),
        ("https://planner.example.com", False, True, True),
        ("https://planner.example.org:8501", False, True, True),
        ("https://other.example.net", False, True, False),
        ("http://rebound.example.net:8501", False, False, False),
        ("http://localhost.example.net:8501", False, False, False),
    ],
)
@pytest.mark.parametrize("flags", [OWN_MACHINE, PROXIED, NAMED], ids=["own machine", "proxied", "named"])
def test_which_host_names_are_accepted(gate, flags, page, on_own_machine, behind_a_proxy, with_its_name):
    expected = [on_own_machine, behind_a_proxy, with_its_name][[OWN_MACHINE, PROXIED, NAMED].index(flags)]
    assert gate(flags)(page, page.partition("//")[2]) == expected


@pytest.mark.parametrize("flags", [OWN_MACHINE, PROXIED, NAMED])
def test_a_page_from_elsewhere_is_refused_with_no_look_up(gate, look_up, flags):
    assert not gate(flags)("https://elsewhere.example.net", "localhost:8501")
    look_up.assert_not_called()


def test_left_alone_streamlit_would_look_its_address_up(look_up):
    """If this fails, Streamlit has moved its look-up, and the test above shows nothing."""
    assert not starlette_websocket._is_origin_allowed("https://elsewhere.example.net", "localhost:8501")
    assert look_up.call_count == 2


def test_a_host_name_that_is_none_is_refused(capsys, monkeypatch):
    monkeypatch.setattr(app.os, "execve", started := Mock())
    monkeypatch.setattr(app.subprocess, "call", started)
    assert main(["app", "--host-name", "our planner"]) == 2
    assert "“our planner” is not a host name" in capsys.readouterr().err
    started.assert_not_called()


def test_neither_the_dashboard_nor_its_children_import_from_the_working_folder(launch, tmp_path, monkeypatch):
    for name in ("random", "bspet_ui", "streamlit"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the planner’s own file was run')", encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", os.environ.get("PYTHONPATH", "") + os.pathsep)
    command, environment = launch()
    for arguments in ([*command, "--help"], [sys.executable, "-c", "import random, bspet_ui"]):
        ran = subprocess.run(arguments, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
        assert (ran.returncode, ran.stderr) == (0, "")


def test_nor_does_python_m_bspet_core(tmp_path):
    (tmp_path / "argparse.py").write_text("raise SystemExit('the planner’s own file was run')", encoding="utf-8")
    command = [sys.executable, "-m", "bspet_core", "app", "--help"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize("change", ["renamed", "no longer called", "moved", "look-up renamed"])
def test_a_streamlit_that_cannot_be_guarded_is_not_started(change, look_up, monkeypatch):
    monkeypatch.setattr(cli, "main", streamlit := Mock())
    if change == "renamed":
        monkeypatch.delattr(starlette_websocket, "_is_origin_allowed")
    elif change == "no longer called":
        monkeypatch.setattr(starlette_websocket, "create_websocket_handler", lambda runtime: None)
    elif change == "moved":
        monkeypatch.setitem(sys.modules, starlette_websocket.__name__, None)
    else:
        monkeypatch.delattr(net_util, "get_external_ip")
    with pytest.raises(PlannerError, match="cannot guard"):
        dashboard.main(["--no-browser"])
    streamlit.assert_not_called()
