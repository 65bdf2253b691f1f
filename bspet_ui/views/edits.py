"""Taking an edit into the open book as soon as it arrives, whatever another tab has done to the page since."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from bspet_core.errors import PlannerError
from bspet_core.language import _, current_language

from .. import session
from ..state.choices import Choice
from ..state.desk import Desk
from .widgets import safe

VIEW = Choice("book-view", "orders")  # the book's tab on show


def on_edit(change: Callable[[Desk], str | None]) -> Callable[[], None]:
    """A widget's callback, which runs even if the widget is not drawn again. `change` may return a notice."""
    drawn = session.current()
    book, tab = drawn.books_opened, drawn.choices[VIEW]

    def callback() -> None:
        workspace = session.current()
        with workspace.lock:
            if workspace.desk is None or workspace.books_opened != book:
                notice: str | None = _("Another book had been opened in another tab, so that edit was not kept.")
            else:
                workspace.choices[VIEW] = tab
                try:
                    notice = change(workspace.desk)
                except PlannerError as error:
                    notice = str(error)
        if notice:
            st.session_state["edit-notice"] = notice

    return callback


def show_edit_notice() -> None:
    if notice := st.session_state.pop("edit-notice", None):
        st.toast(safe(notice), icon=":material/info:", duration="infinite")


def book_field(
    widget: Callable[..., Any], name: str, label: str, value: object, put: Callable[[Desk, Any], None], **options: Any
) -> None:
    """A widget that shows one value of the book. `put` writes a new one there."""
    key = f"field-{name}-{value!r}-{current_language()}"
    is_new, take = key not in st.session_state, on_edit(lambda desk: put(desk, st.session_state[key]))
    # After a restart, the browser sends what was typed meanwhile, but no callback is there to run.
    if widget(label, value=value, key=key, on_change=take, **options) != value and is_new:
        take()
        st.rerun()


def optional_number(label: str, value: float | None, key: str, **options: Any) -> float | None:
    """A number for `book_field` that can be emptied again. Streamlit allows that only of one that began empty."""
    st.session_state.setdefault(key, value)
    number: float | None = st.number_input(label, value=None, key=key, **options)
    return number
