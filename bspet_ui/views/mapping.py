"""How the files were read, with each choice changeable in place."""

from collections.abc import Mapping

import streamlit as st

from bspet_core.language import _, current_language, in_every_language
from bspet_core.workbooks.reading.report import ColumnReport, TableReport
from bspet_core.workbooks.reading.units import PERIODS, UNIT_CHOICES
from bspet_core.workbooks.schema import IGNORED, ROLES

from ..state.desk import Desk
from .widgets import choose, safe


def answer_names() -> dict[str, str]:
    """The reader's options, in the planner's words."""
    return {role: _(spec.title) for role, spec in ROLES.items()} | {
        IGNORED: _("Not used"),
        "dmy": _("Day first (31/12)"),
        "mdy": _("Month first (12/31)"),
        "comma": _("Comma (1.250,5)"),
        "point": _("Point (1,250.5)"),
        "h": _("hours"),
        "min": _("minutes"),
        "s": _("seconds"),
        "days": _("working days"),
        "h per unit": _("hours per unit"),
        "min per unit": _("minutes per unit"),
        "s per unit": _("seconds per unit"),
        "per hour": _("per hour"),
        "per minute": _("per minute"),
        "per second": _("per second"),
        "per day": _("per working day"),
        "per unit per hour": _("per unit and hour"),
        "per unit per day": _("per unit and day"),
    }


def in_brief(desk: Desk) -> None:
    """The orders' columns that were recognised under other names, where a wrong guess is seen at once."""
    names, fields = answer_names(), ROLES["orders"].fields
    found = [
        f"{_(fields[column.field].label)} ← “{column.header}”"
        + "".join(f", {names[way].lower()}" for way in (column.date_order, column.decimal) if way)
        for table in desk.reading.tables
        if table.role == "orders" and not desk.is_edited
        for column in table.columns
        if column.date_order
        or column.decimal
        or column.header.removesuffix(" (h)") not in in_every_language(fields[column.field].label)
    ]
    if found:
        columns = " · ".join(dict.fromkeys(found))
        st.caption(safe(_("Read as: {columns}. Change any of it under “How it was read”.", columns=columns)))


def how_it_was_read(desk: Desk) -> None:
    reading, names = desk.reading, answer_names()
    tables = {table.sheet: table for table in reading.tables}
    roles = {sheet: tables[sheet].role if sheet in tables else IGNORED for sheet in reading.sheets}
    st.dataframe(
        [
            {
                _("Sheet"): table.sheet,
                _("Read as"): names[table.role],
                _("Rows"): table.rows,
                _("Columns"): ", ".join(column.header for column in table.columns),
            }
            for table in reading.tables
        ],
        hide_index=True,
    )
    with st.container(horizontal=True):
        sheets = sorted(reading.sheets, key=lambda sheet: (roles[sheet] != "orders", sheet not in tables))
        sheet = choose("sheet", _("Sheet"), {sheet: sheet for sheet in sheets}, sheets[0])
        _option(desk, _("Read as"), "sheets", sheet, {role: names[role] for role in (*ROLES, IGNORED)}, roles[sheet])
        for option, label, choices in (
            ("date_order", _("Dates written as text"), ("dmy", "mdy")),
            ("decimal", _("Decimal mark"), ("comma", "point")),
        ):
            _option(
                desk,
                label,
                option,
                "",
                {None: _("As the values show")} | {choice: names[choice] for choice in choices},
                getattr(desk.options, option),
            )
        if len(reading.lines) > 1:
            _option(
                desk,
                _("Line"),
                "line",
                "",
                {None: _("Choose an answer")} | {line: line for line in reading.lines},
                desk.options.line,
            )
    if sheet in tables:
        _columns(desk, tables[sheet])


def _columns(desk: Desk, table: TableReport) -> None:
    names, fields = answer_names(), ROLES[table.role].fields
    found = {column.field: column for column in table.columns}
    for field in sorted(fields, key=lambda field: field not in found) if fields else [""]:
        column = found.get(field, ColumnReport(field, "", "", ()))
        name, source, unit, examples = st.columns([2, 3, 2, 5], vertical_alignment="center")
        subject = f"{table.role}.{field}".rstrip(".")
        name.text(title := _(fields[field].label) if field else names[table.role])
        if field and table.headers:
            with source:
                headers = {"": _("Not in this sheet")} | {header: header for header in table.headers}
                _option(
                    desk,
                    title,
                    "columns",
                    subject,
                    headers,
                    column.header,
                    label_visibility="collapsed",
                )
        if column.unit:
            with unit:
                choices = UNIT_CHOICES[fields[field].kind] if field else PERIODS
                _option(
                    desk,
                    _("Unit of {column}", column=title),
                    "units",
                    subject,
                    {choice: names[choice] for choice in choices},
                    column.unit,
                    label_visibility="collapsed",
                )
        conventions = [names[convention] for convention in (column.date_order, column.decimal) if convention]
        examples.text("  ·  ".join([*(sample[:40] for sample in column.samples), *conventions]))


def _option(
    desk: Desk,
    label: str,
    option: str,
    subject: str,
    choices: Mapping[str | None, str] | Mapping[str, str],
    now: str | None,
    **look: object,
) -> None:
    keys = list(choices)
    shown = now if now in keys else keys[0]
    index = st.selectbox(
        label,
        range(len(keys)),
        keys.index(shown),
        list(choices.values()).__getitem__,
        f"{option}-{subject}-{desk.serial}-{current_language()}",
        **look,
    )  # type: ignore[call-overload]
    if keys[index] != shown:
        desk.answer(desk.options.answering(option, subject, keys[index]))
        st.rerun()
