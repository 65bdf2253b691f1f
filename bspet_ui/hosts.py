"""Which host names the server answers to, and keeping it from asking the outside world for its own address."""

from collections.abc import Sequence
from importlib import import_module
from types import CodeType
from typing import Any
from urllib.parse import urlsplit

import streamlit
from streamlit import config

from bspet_core.errors import PlannerError
from bspet_core.language import _

LOCAL_NAMES = ("localhost", "*.localhost", "127.0.0.1", "::1")
ANY_NAME = "*"
ORIGIN_CHECK = "_is_origin_allowed"


def allowed_hosts(names: Sequence[str], *, served: bool) -> list[str]:
    """A server that is given no name cannot know its proxy's, so it takes any, less what `refuse_direct_names` does."""
    return [ANY_NAME] if served and not names else [*LOCAL_NAMES, *names]


def stop_address_look_ups() -> None:
    """Streamlit asks a web service for this machine's address when a page from elsewhere tries to connect."""
    network = _internals("streamlit.net_util", "get_external_ip", "get_internal_ip")
    network.get_external_ip = network.get_internal_ip = lambda: None


def is_direct_under_foreign_name(origin: str | None, port: int) -> bool:
    """A plain http page on the server's own port came through no proxy: its name was pointed at this machine."""
    try:
        page = urlsplit(origin or "")
        is_direct, name = page.scheme == "http" and (page.port or 80) == port, (page.hostname or "").rstrip(".")
    except ValueError:
        return True
    return is_direct and name not in LOCAL_NAMES and not name.endswith(".localhost")


def refuse_direct_names() -> None:
    """Streamlit has no setting for this, so its own check is wrapped."""
    sockets = _internals("streamlit.web.server.starlette.starlette_websocket", ORIGIN_CHECK, "create_websocket_handler")
    if ORIGIN_CHECK not in _names_in(sockets.create_websocket_handler.__code__):
        raise _unguarded()  # it is still there, but no connection passes through it
    is_allowed = getattr(sockets, ORIGIN_CHECK)

    def is_allowed_and_not_direct(origin: str | None, host: str | None) -> bool:
        return is_allowed(origin, host) and not is_direct_under_foreign_name(origin, config.get_option("server.port"))

    setattr(sockets, ORIGIN_CHECK, is_allowed_and_not_direct)


def _internals(module_name: str, *functions: str) -> Any:
    """A module of Streamlit's that is about to be patched. If it has changed, the server must not run unguarded."""
    try:
        module = import_module(module_name)
    except ImportError:
        raise _unguarded() from None
    if not all(callable(getattr(module, name, None)) for name in functions):
        raise _unguarded()
    return module


def _names_in(code: CodeType) -> set[str]:
    """The global names that a function uses, or the functions within it do."""
    return set(code.co_names).union(*(_names_in(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _unguarded() -> PlannerError:
    return PlannerError(
        _(
            "The dashboard does not start, because it cannot guard its connections with Streamlit {version}. Install "
            "the version that requirements.txt names.",
            version=streamlit.__version__,
        )
    )
