"""Small things that every page needs."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from functools import partial
from typing import Any, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from bspet_core.charts.style import chart_config
from bspet_core.errors import PlannerError
from bspet_core.language import _, current_language, short_number, speaking
from bspet_core.workbooks.writing.sheet import Money, Share, Sheet

from .. import session
from ..state.frames import typed_text

Option = TypeVar("Option")

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_LISTED = 30


def safe(text: object) -> str:
    """Alerts, labels and captions render Markdown; this keeps the planner's text as text."""
    # Emoji codes, arrows and bare addresses are recognised even when escaped, so a word joiner breaks them up.
    unlinked = re.sub(
        r"(?<=:)(?=[a-z_+/-]+:|//)|(?<=www)(?=\.)|(?<=\w)(?=@)|(?<=-)(?=[->])|(?<=[<>])(?=[-=])", "\u2060", str(text)
    )
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", unlinked).replace("\n", "  \n")


def bullet_list(texts: Sequence[object]) -> str:
    more = [_("… and {count} more.", count=len(texts) - MOST_LISTED)] if len(texts) > MOST_LISTED else []
    return safe(texts[0]) if len(texts) == 1 else "\n".join(f"- {safe(text)}" for text in [*texts[:MOST_LISTED], *more])


@contextmanager
def showing_errors() -> Iterator[None]:
    """Show what the planner can put right as a message, and carry on with the page."""
    try:
        yield
    except PlannerError as error:
        st.error(bullet_list(str(error).splitlines()))


def announce(text: str, icon: str) -> None:
    """A toast for the next page that is drawn. `st.toast` itself is lost in a rerun or a change of page."""
    st.session_state["announced"] = (text, icon)


def show_announcement() -> None:
    if announced := st.session_state.pop("announced", None):
        st.toast(safe(announced[0]), icon=f":material/{announced[1]}:", duration="long")


def signed(change: float) -> str | None:
    """A metric's delta; None where nothing changed."""
    return f"{'+' if change > 0 else '-'}{short_number(abs(change))}" if abs(change) > 0.005 else None


def link(page: str, label: str, icon: str = "arrow_forward") -> None:
    st.page_link(session.page_file(page), label=label, icon=f":material/{icon}:", query_params=session.address())


def chart(figure: go.Figure, key: str, **options: Any) -> Any:
    return st.plotly_chart(figure, key=key, config=chart_config(), **options)


def remembered(widget: Callable[..., Option], name: str, label: str, default: Option, **options: Any) -> Option:
    """A widget that shows `choices[name]`, and so outlasts a change of page or language, a refresh and a restart.

    Set or delete that choice to change or reset it. It cannot stand in `st.form`, which holds back what is typed,
    or in a fragment or dialog, whose runs are taken for the ticks of a timer.
    """
    value = session.current().choices.data.get(name, default)
    if not _fits(value, default, options.get("min_value"), options.get("max_value")):
        value = default
    return _noted(name, widget(label, value=value, **_tied(name, value, options)))


def choose(
    name: str, label: str, options: Mapping[Option, str], default: Option, *, buttons: bool = False, **more: Any
) -> Option:
    """As `remembered`, for one of several options, given with their labels."""
    keys, value = list(options), session.current().choices.data.get(name, default)
    value = value if value in keys else default
    shared: dict[str, Any] = _tied(name, value, more) | {"format_func": options.__getitem__}
    if buttons:
        value = st.segmented_control(label, keys, default=value, required=True, **shared)
    else:
        value = st.selectbox(label, keys, keys.index(value) if value in keys else None, **shared)
    chosen: Option = _noted(name, value)
    return chosen


def choose_several(
    name: str,
    label: str,
    options: Mapping[Option, str],
    default: Sequence[Option] = (),
    *,
    buttons: bool = False,
    **more: Any,
) -> list[Option]:
    """As `choose`, for any number of the options."""
    values = [value for value in session.current().choices.data.get(name, default) if value in options]
    shared: dict[str, Any] = _tied(name, values, more) | {"default": values, "format_func": options.__getitem__}
    widget: Any = partial(st.pills, selection_mode="multi") if buttons else st.multiselect
    chosen: list[Option] = _noted(name, widget(label, list(options), **shared))
    return chosen


def forget(prefix: str) -> None:
    """Put back the defaults of the remembered widgets whose names begin so, as when their form has been used."""
    session.current().choices.forget(prefix)


def _fits(value: Any, default: Any, least: Any, most: Any) -> bool:
    """A value that was typed for another book may be out of range, or a date where a number is wanted."""
    if value is None:
        return True
    if default is not None and isinstance(value, int | float) != isinstance(default, int | float):
        return False
    try:
        return (least is None or least <= value) and (most is None or value <= most)
    except TypeError:
        return False


def _noted(name: str, value: Option) -> Option:
    """The browser has the last word: it sends what was typed while the server was down, with no callback."""
    session.current().choices.data[name] = value
    return value


def _tied(name: str, value: object, options: dict[str, Any]) -> dict[str, Any]:
    """A widget's options, with the key and callback that keep it and the choice the same."""
    key, options = f"{name}-{current_language()}", dict(options)
    callback, arguments = options.pop("on_change", None), options.pop("args", ())
    if key in st.session_state and st.session_state[key] != value:
        st.session_state[key] = value

    def keep() -> None:
        if (context := get_script_run_ctx()) and context.fragment_ids_this_run:
            # A timer's tick, not the planner: a slow browser still sends the value that the page has since replaced.
            st.session_state[key] = value
            return
        # Not left to the page: a click on a link or a language cuts its run short before it reaches the widget.
        session.current().choices.data[name] = st.session_state[key]
        if callback:
            callback(*arguments)

    return options | {"key": key, "on_change": keep}


def table(sheet: Sheet, **options: Any) -> None:
    """A grid never renders Markdown, so it is the place for the planner's text."""
    frame, columns = pd.DataFrame(sheet.rows, columns=sheet.headers), {}
    for at, header in enumerate(sheet.headers):
        cells, shown_as, step = [row[at] for row in sheet.rows], "localized", None
        kinds = {type(cell) for cell in cells if cell not in (None, "")}
        if any(issubclass(kind, date) for kind in kinds):
            frame[header] = [
                typed_text(cell.replace(second=0) if isinstance(cell, datetime) else cell) for cell in cells
            ]
        elif kinds == {Share}:
            frame[header], shown_as, step = _numbers(cells), "percent", 0.01
        elif kinds == {Money}:
            frame[header], step = _numbers(cells).round(2), 0.01  # the step sets the decimals
        elif any(issubclass(kind, float) for kind in kinds):
            frame[header] = _numbers(cells).round(3 if header == "p" else 2)
        if pd.api.types.is_numeric_dtype(frame[header]):
            columns[header] = st.column_config.NumberColumn(format=shown_as, step=step)
    st.dataframe(frame, hide_index=True, column_config=columns, placeholder="", **options)


def _numbers(cells: Sequence[object]) -> pd.Series:
    return pd.Series([None if cell == "" else cell for cell in cells], dtype=float)


def download(label: str, content: Callable[[], bytes | str], name: str, *, primary: bool = False) -> None:
    """The file is made only on the click, outside the session, so the language is taken along."""
    language = current_language()

    def make() -> bytes | str:
        with speaking(language):
            return content()

    file_name = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name)
    mime = XLSX if name.endswith(".xlsx") else "text/plain"
    st.download_button(
        label,
        make,
        file_name,
        mime,
        on_click="ignore",
        type="primary" if primary else "secondary",
        icon=":material/download:",
    )


def uploader(label: str, key: str, **options: Any) -> list[Any]:
    """Streamlit's own words on the uploader are English only, so they are replaced."""
    hint = _("or drop files here: Excel, ODS or CSV, up to 50 MB each")
    st.html(
        f"""<style>
        [data-testid=stFileUploaderDropzoneInstructions] span {{display: none}}
        [data-testid=stFileUploaderDropzoneInstructions]::after {{content: "{hint}"; font-size: 0.875rem; opacity: 0.7}}
        [data-testid=stFileUploaderDropzone] button p {{font-size: 0}}
        [data-testid=stFileUploaderDropzone] button p::after {{content: "{_("Choose files")}"; font-size: 1rem}}
        </style>"""
    )
    return st.file_uploader(label, accept_multiple_files=True, key=key, **options)
