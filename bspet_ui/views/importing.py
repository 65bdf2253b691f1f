"""The import screen: what must be answered, the planner's own rows with their meanings, and what they add up to."""

from dataclasses import replace

import streamlit as st

from bspet_core.language import _
from bspet_core.workbooks.reading.findings import answer_labels
from bspet_core.workbooks.reading.options import PLAN, SKIP, ReadOptions, role_labels
from bspet_core.workbooks.reading.report import TableReport
from bspet_core.workbooks.schema import IGNORED, WORK

from ..state.desk import Desk
from .mapping_editor import mapping_editor
from .own_rows import own_rows
from .problems import settle
from .questions import answer_box, answered, ask, open_questions
from .totals import summary_of, totals
from .widgets import choose, safe

MOST_SHEET_BUTTONS = 6


def import_screen(desk: Desk, key: str) -> None:
    """Answers go into `desk`, whose `costing` is None until all is settled. `key` tells one screen from another."""
    if desk.lost_edits:
        st.warning(_("Rows that you had edited, and that this reading leaves out: {count}.", count=desk.lost_edits))
    elif desk.is_edited:
        st.caption(_("These are the files as they came. If you change an answer, your edits are carried over."))
    ask(desk, key)
    if desk.is_importing:
        settle(desk, key)
    if tables := _tables(desk):
        with st.container(horizontal=True, vertical_alignment="center"):
            table = _chosen_table(tables, key)
            _role(desk, table, key)
            _conventions(desk, key)
            if desk.costing and not open_questions(desk):
                _verdict(desk)
        own_rows(desk, table, key)
        if table.statuses:
            _status_filter(desk, table, key)
        mapping_editor(desk, table, key)
    if desk.costing:
        totals(desk)


def _verdict(desk: Desk) -> None:
    verdict = f":green[:material/check_circle: {_('Nothing to answer.')}]"
    if count := len(summary_of(desk).warnings):
        verdict += f" :orange[{_('To check below: {count}.', count=count)}]"
    st.markdown(verdict, width="content")


def _tables(desk: Desk) -> dict[str, TableReport]:
    """The orders first, and unused sheets last."""
    tables = sorted([*desk.imported.tables, *desk.imported.unread], key=lambda table: table.role not in WORK)
    asked = {question.sheet for question in open_questions(desk)}
    named: dict[str, TableReport] = {}
    for table in sorted(tables, key=lambda table: table.sheet not in asked):  # a sheet may give several
        named[f"{table.sheet} · {role_labels()[table.role]}" if table.sheet in named else table.sheet] = table
    return named


def _chosen_table(tables: dict[str, TableReport], key: str) -> TableReport:
    first = next(iter(tables))
    if len(tables) == 1:
        return tables[first]
    buttons = len(tables) <= MOST_SHEET_BUTTONS and sum(map(len, tables)) < 36
    sheets = {sheet: safe(sheet) if buttons else sheet for sheet in sorted(tables, key=lambda sheet: sheet != first)}
    look = {"label_visibility": "collapsed"} | ({} if buttons else {"width": 210})
    return tables[choose(f"import-{key}-sheet", _("Sheet"), sheets, first, buttons=buttons, **look)]


def _role(desk: Desk, table: TableReport, key: str) -> None:
    roles = {
        role: label if role == IGNORED else _("Read as: {role}", role=label) for role, label in role_labels().items()
    }
    answer_box(
        desk,
        f"{key}-role-{table.sheet}-{table.role}",
        _("Read as"),
        roles,
        table.role,
        table.with_role,
        label_visibility="collapsed",
        width=230,
    )


def _conventions(desk: Desk, key: str) -> None:
    """What holds for all the files, and seldom needs a word."""
    options, labels = desk.options, answer_labels()
    by_values = {"": _("As the values show")}
    boxes = {
        "date_order": (_("Dates written as text"), by_values | {way: labels[way] for way in ("dmy", "mdy")}),
        "decimal": (_("Decimal mark"), by_values | {way: labels[way] for way in ("comma", "point")}),
    }
    if len(desk.imported.lines) > 1 or options.line:
        boxes["line"] = (_("Lines to plan"), {"": _("All lines")} | {line: line for line in desk.imported.lines})
    with st.popover(_("More options"), icon=":material/tune:"):
        for option, (label, choices) in boxes.items():

            def answering(given: ReadOptions, choice: str, option: str = option) -> ReadOptions:
                return given.answering(option, "", choice or None)

            answer_box(desk, f"{key}-{option}", label, choices, getattr(options, option) or "", answering)
        if options.skip_bad_rows:
            bring_back = answered(desk, lambda given: replace(given, skip_bad_rows=False))
            st.button(_("Bring back the skipped rows"), f"{key}-unskip", on_click=bring_back)
        st.button(
            _("Forget all answers"),
            f"{key}-forget",
            on_click=answered(desk, lambda given: ReadOptions(start=given.start)),
            help=_("Reads the files afresh, and asks again."),
        )


def _status_filter(desk: Desk, table: TableReport, key: str) -> None:
    widget = f"{key}-statuses-{table.sheet}-{desk.serial}"
    labels = {status.value: safe(f"{status.value or _('(empty)')} · {status.rows}") for status in table.statuses}

    def answering(options: ReadOptions) -> ReadOptions:
        for value in labels:
            options = options.answering("statuses", value, PLAN if value in st.session_state[widget] else SKIP)
        return options

    st.pills(
        _("Plan the orders with these statuses"),
        list(labels),
        selection_mode="multi",
        default=[status.value for status in table.statuses if status.planned],
        format_func=labels.__getitem__,
        key=widget,
        on_change=answered(desk, answering),
    )
