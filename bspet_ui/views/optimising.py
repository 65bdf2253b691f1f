"""The Optimise page's controls: the method, its settings, and the button that runs them."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from bspet_core.errors import InputError
from bspet_core.language import _, listing
from bspet_core.model.book import OrderBook
from bspet_core.model.costing import Costing
from bspet_core.model.run import METHOD_NAMES
from bspet_core.planning import PROOFS, why_not
from bspet_core.sequencer import Sequencer
from bspet_core.solver.methods import METHODS
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.schema import SETTINGS

from .. import session
from ..state.desk import Desk
from ..state.run_settings import (
    EFFORT,
    EFFORTS,
    FIELDS,
    METHOD,
    STOPPING_RULES,
    WITH_PUBLISHED,
    RunSettings,
    field_choice,
)
from ..state.workspace import Workspace
from .edits import book_field, optional_number
from .totals import summary_of
from .widgets import bullet_list, choose, remembered, safe, showing_errors


def controls(workspace: Workspace, costing: Costing) -> None:
    advice = {
        "paper": _("The algorithm as published in 2016, for comparison. Its plans cost more."),
        "mip": _("The paper's exact model. It takes up to 200 orders, but seldom finishes from 15 up."),
        "exact": _("Proves that no cheaper plan exists, for books of up to about 25 orders."),
        "due-date": _("Earliest due time first, as a planner would without this tool."),
        "as-listed": _("The orders in the sequence of their rows, to price a plan of your own."),
    }
    if workspace.desk and (doubts := summary_of(workspace.desk).warnings):
        st.warning(bullet_list(doubts))
    aims, row = (st.container(horizontal=True, vertical_alignment="bottom") for _row in range(2))
    with aims:
        names = {name: _(METHOD_NAMES[name]) for name in METHODS}
        usual = _("The hybrid is the best choice for daily planning. The others are for comparison.")
        method = choose(METHOD.name, _("Method"), names, METHOD.default, help=usual, width=240)
        _aims(costing.book, is_locked=workspace.is_busy)
    with row:
        if method == "hybrid":
            efforts = {name: _(title) for name, title in EFFORTS.items()}
            choose(EFFORT.name, _("Effort"), efforts, EFFORT.default, buttons=True)
        settings = RunSettings(workspace.choices, method, len(costing.tasks))
        fields(settings, [name for name in settings.usual if name != "seed"])
    with aims:
        from_plan = _more_settings(workspace, settings)
    if method in advice or settings.unusual:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            if method in advice:
                st.caption(advice[method], width="content")
            _own_values(settings)
    obstacles = [*slips(settings), *filter(None, [_refusal(workspace, costing, method)])]
    if obstacles:
        st.error(bullet_list(obstacles))
    is_blocked = workspace.is_busy or bool(obstacles)
    # A slip that is typed just before the click arrives with it.
    if row.button(_("Optimise"), type="primary", icon=":material/play_arrow:", disabled=is_blocked) and not obstacles:
        with showing_errors():
            session.searches().optimise(workspace, method, from_plan=from_plan)
            st.rerun()


def published_button(workspace: Workspace, costing: Costing) -> None:
    advice = _("Sets the method and its settings as in the paper of 2016, in place of yours, and runs it.")
    if st.button(_("Run the published algorithm"), help=advice, disabled=workspace.is_busy):
        RunSettings(workspace.choices, "paper", len(costing.tasks)).reset()
        with showing_errors():
            session.searches().optimise(workspace, "paper")
            st.rerun()


def fields(settings: RunSettings, names: Iterable[str]) -> None:
    """Text fields: a number field would refuse a slip in the browser, and let the run go ahead on the old value."""
    settings.fill()
    for name in names:
        field, is_optional = FIELDS[name], name in STOPPING_RULES and "generations" in settings.usual
        options = {"help": _(field.advice), "placeholder": _("none") if is_optional else None, "live": "400ms"}
        width = 128 if name == "time_limit" else 108
        remembered(st.text_input, field_choice(name).name, _(field.label), "", width=width, **options)


def slips(settings: RunSettings, names: Iterable[str] | None = None) -> list[str]:
    try:
        settings.values(names)
    except InputError as error:
        return [str(problem) for problem in error.problems]
    return []


def _refusal(workspace: Workspace, costing: Costing, method: str) -> str:
    """Why the method cannot plan this book; empty if it can."""
    if method not in PROOFS:
        return ""
    return workspace.memo(f"refusal-{method}", costing, lambda: why_not(method, Sequencer(costing)))


def _aims(book: OrderBook, *, is_locked: bool) -> None:
    """These belong to the book, so that a move by hand, an export and tomorrow's replan keep them."""

    def setting(widget: Callable[..., Any], name: str, **options: Any) -> None:
        def put(desk: Desk, value: Cell) -> None:
            desk.change_settings(**{name: value})

        book_field(
            widget, f"optimise-{name}", _(SETTINGS[name]), getattr(book, name), put, disabled=is_locked, **options
        )

    def switch(label: str, value: str, labels: dict[str, str], **options: Any) -> Any:
        return st.segmented_control(
            label, labels, default=value, format_func=labels.__getitem__, required=True, **options
        )

    setting(switch, "goal", labels={"cost": _("Least cost"), "on-time": _("Fewest late orders")})
    setting(switch, "timing", labels={"early": _("As early as possible"), "just-in-time": _("Just in time")})
    if book.timing == "early" or book.days_ahead is not None:
        advice = _("No order ends more than this many calendar days before it is due.")
        limits = {"min_value": 0.0, "step": 1.0, "format": "%g"}
        setting(optional_number, "days_ahead", help=advice, placeholder=_("No limit"), width=135, **limits)


def _more_settings(workspace: Workspace, settings: RunSettings) -> bool:
    """Says whether to start from the current plan."""
    if "seed" not in settings.usual:
        return False
    with st.popover(_("More settings"), type="tertiary"):
        fields(settings, ["seed"])
        if settings.method != "hybrid":
            return False
        label, advice = _("Draw the published algorithm too"), _("Only where that adds about a second.")
        remembered(st.checkbox, WITH_PUBLISHED.name, label, WITH_PUBLISHED.default, help=advice)
        label = _("Start from the current plan")
        return remembered(st.checkbox, "optimise-from-plan", label, False, disabled=workspace.plan is None)


def _own_values(settings: RunSettings) -> None:
    if names := settings.unusual:
        fields_named = listing(_(FIELDS[name].label) for name in names)
        st.caption(safe(_("Your own values are kept: {fields}.", fields=fields_named)), width="content")
        st.button(_("Use the usual values"), type="tertiary", icon=":material/undo:", on_click=settings.reset)
