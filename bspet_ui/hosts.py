"""Which host names the server answers to, and keeping it from asking the outside world for its own address."""

from collections.abc import Sequence
from urllib.parse import urlsplit

from streamlit import config, net_util
from streamlit.web.server.starlette import starlette_websocket

LOCAL_NAMES = ("localhost", "*.localhost", "127.0.0.1", "::1")
ANY_NAME = "*"


def allowed_hosts(names: Sequence[str], *, served: bool) -> list[str]:
    """A server that is given no name cannot know its proxy's, so it takes any, less what `refuse_direct_names` does."""
    return [ANY_NAME] if served and not names else [*LOCAL_NAMES, *names]


def stop_address_look_ups() -> None:
    """Streamlit asks a web service for this machine's address when a page from elsewhere tries to connect."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def is_direct_under_foreign_name(origin: str | None, port: int) -> bool:
    """A plain http page on the server's own port came through no proxy: its name was pointed at this machine."""
    try:
        page = urlsplit(origin or "")
        is_direct, name = page.scheme == "http" and (page.port or 80) == port, (page.hostname or "").rstrip(".")
    except ValueError:
        return True
    return is_direct and name not in LOCAL_NAMES and not name.endswith(".localhost")


def refuse_direct_names() -> None:
    """Streamlit has no setting for this, so its own check is wrapped, where it still has one of this name."""
    if not (is_allowed := getattr(starlette_websocket, "_is_origin_allowed", None)):
        return

    def is_allowed_and_not_direct(origin: str | None, host: str | None) -> bool:
        return is_allowed(origin, host) and not is_direct_under_foreign_name(origin, config.get_option("server.port"))

    starlette_websocket._is_origin_allowed = is_allowed_and_not_direct
