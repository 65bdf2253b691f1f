"""Reading a sheet in other ways: its header and roles, rows kept or dropped, formulas, words as values, wide tables."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

import streamlit as st

from bspet_core.language import N_, _, current_language, listing
from bspet_core.phrases import when
from bspet_core.workbooks.reading.cells.words import as_text
from bspet_core.workbooks.reading.findings import formula_label
from bspet_core.workbooks.reading.mapping import Across
from bspet_core.workbooks.reading.options import ReadOptions, role_labels
from bspet_core.workbooks.reading.report import TableReport
from bspet_core.workbooks.schema import CROSSES, IGNORED, Kind, fields_in
from bspet_core.workbooks.writing.sheet import Sheet

from ..state.desk import Desk
from .questions import answer_box, answered
from .widgets import choose, remembered, safe
from .widgets import table as show_table

MOST_WORDS = 300  # of a column, to keep or drop rows by
MOST_VALUES = 24
WIDTH = 230


def mapping_editor(desk: Desk, table: TableReport, key: str) -> None:
    if table.role == IGNORED or not remembered(
        st.toggle, f"import-{key}-editor", _("Adjust how this sheet is read"), False
    ):
        return
    editor = _Editor(desk, table, f"{key}-{table.sheet}-{table.role}")
    parts = {
        N_("Header and roles"): editor.header_and_roles,
        N_("Keep or drop rows"): editor.rows,
        N_("Formulas and fixed values"): editor.formulas,
        N_("Words as values"): editor.words,
        N_("Columns into rows"): editor.across,
    }
    with st.container(border=True):
        titles = {title: _(title) for title in parts}
        parts[
            choose(
                f"import-{key}-part", _("Adjust"), titles, next(iter(parts)), buttons=True, label_visibility="collapsed"
            )
        ]()
        editor.preview()


class _Editor:
    """Its widgets start afresh whenever the files are read again, and so show how they are read now."""

    def __init__(self, desk: Desk, table: TableReport, key: str) -> None:
        self._desk, self._table, self._key, self._mapping = desk, table, key, table.mapping
        self._columns = [column.name for column in table.every_column]
        self._fields = {name: _(spec.label) for name, spec in fields_in(table.role).items()}

    def _name(self, name: str) -> str:
        return f"{self._key}-{name}-{self._desk.serial}-{current_language()}"

    def _pick(self, label: str, name: str, choices: dict[str, str] | list[str], now: str | None = None) -> Any:
        labels = choices if isinstance(choices, dict) else dict(zip(choices, choices, strict=True))
        at = list(labels).index(now) if now in labels else None
        return st.selectbox(label, list(labels), at, labels.__getitem__, self._name(name), placeholder="…", width=WIDTH)

    def _pick_several(
        self, label: str, name: str, labels: dict[str, str], now: Any = (), width: int = WIDTH
    ) -> list[str]:
        now = [value for value in now if value in labels]
        return st.multiselect(
            label, list(labels), now, labels.__getitem__, self._name(name), placeholder="…", width=width
        )

    def _at_once(self, widget: Callable[..., Any], label: str, name: str, **look: Any) -> None:
        """A widget for the mapping's key of that name."""
        key = self._name(name)
        change = answered(self._desk, lambda options: self._table.with_keys(options, **{name: st.session_state[key]}))
        widget(label, key=key, on_change=change, **look)

    def _button(
        self, label: str, name: str, change: Callable[[ReadOptions], ReadOptions], *, ready: object = True
    ) -> None:
        # Not a callback: a text that was typed just before the click arrives with it.
        if st.button(
            label, self._name(name), disabled=not ready, type="tertiary" if name.startswith("undo") else "primary"
        ):
            self._desk.answer(change(self._desk.options))
            st.rerun()

    def _in_force(self, text: str, name: str, undo: Callable[[ReadOptions], ReadOptions], field: str = "") -> None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/check: {safe(text)}", width="content")
            unit, units = self._table.units(field)
            if units:
                answer_box(
                    self._desk,
                    f"{self._key}-unit-{field}",
                    _("Unit of {column}", column=self._fields[field]),
                    units,
                    unit,
                    lambda options, unit: self._table.with_unit(options, field, unit),
                    label_visibility="collapsed",
                    accept_new_options=True,
                    width=180,
                )
            self._button(_("Remove"), f"undo-{name}", undo)

    def header_and_roles(self) -> None:
        table = self._table
        others = {role: label for role, label in role_labels().items() if role not in (table.role, IGNORED)}
        with st.container(horizontal=True):
            advice = _("The row that has the columns' names, or 0 if there is none.")
            self._at_once(
                st.number_input,
                _("Header row"),
                "header",
                min_value=0,
                max_value=100_000,
                value=table.header_row,
                help=advice,
                width=150,
            )
            answer_box(
                self._desk,
                f"{self._key}-also",
                _("Also read this sheet as"),
                others,
                None,
                lambda options, role: table.with_role(options, role, too=True),
                placeholder="…",
                width=WIDTH,
            )

    def rows(self) -> None:
        table, mapping = self._table, self._mapping
        filters = {"keep": mapping.keep, "drop": mapping.drop}
        sentences = {
            "keep": _("Only rows whose “{column}” is {values}"),
            "drop": _("No rows whose “{column}” is {values}"),
        }

        def filtering(column: str, way: str = "", values: tuple[str, ...] = ()) -> Callable[[ReadOptions], ReadOptions]:
            keys = {name: {other: own[other] for other in own if other != column} for name, own in filters.items()}
            keys |= {way: keys[way] | {column: values}} if way else {}
            return lambda options: table.with_keys(options, **keys)

        for way, column in ((way, column) for way, own in filters.items() for column in own):
            shown = listing(as_text(value) or _("(empty)") for value in filters[way][column])
            self._in_force(sentences[way].format(column=column, values=shown), f"{way}-{column}", filtering(column))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            column = self._pick(_("By the column"), "filter", self._columns)
            counts = list(table.words(column).items())[:MOST_WORDS] if column else []
            labels = {word: f"{word or _('(empty)')} · {count}" for word, count in counts}
            values = tuple(self._pick_several(_("With these values"), f"values-{column}", labels, width=330))
            self._button(_("Keep only these"), "keep", filtering(column, "keep", values), ready=values)
            self._button(_("Drop these"), "drop", filtering(column, "drop", values), ready=values)
        self._at_once(
            st.checkbox, _("Rows that agree in every column used are one row"), "distinct", value=mapping.distinct
        )

    def formulas(self) -> None:
        table = self._table
        for name, source in ((name, source) for name, source in self._mapping.fields.items() if not source.column):
            text = f"{self._fields[name]} = {formula_label(source.formula) or as_text(source.value)}"
            self._in_force(text, name, self._without(name), name)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            field = self._pick(_("Field"), "field", self._open_fields())
            ways = {"formula": _("A formula"), "value": _("One value for all rows"), "column": _("A column")}
            if field and fields_in(table.role)[field].kind in (Kind.TEXT, Kind.FLAG, Kind.COLOUR, Kind.CLOCK):
                del ways["formula"]
            way = self._pick(_("Comes from"), f"way-{len(ways)}", ways, next(iter(ways)))
            if way == "value":
                answer = "=" + st.text_input(_("Value"), key=self._name("value"), width=WIDTH).strip()
            elif way == "column":
                answer = self._pick(_("Column"), "source", self._columns) or ""
        if way == "formula":
            answer = self._formula()
        is_ready = field and (answer or way == "value")
        self._button(
            _("Use this"),
            "compute",
            lambda options: table.with_source(options, field, answer.rstrip("=")),
            ready=is_ready,
        )

    def _open_fields(self) -> dict[str, str]:
        across = self._mapping.across
        return {
            name: label
            for name, label in self._fields.items()
            if not across or name not in (across.cells, *across.headers)
        }

    def _without(self, field: str) -> Callable[[ReadOptions], ReadOptions]:
        return lambda options: self._table.without_field(options, field)

    def _formula(self) -> str:
        """Built by picking columns: a product over a product, times a number, with others added and taken off."""
        columns = {f"{{{name}}}": name for name in self._columns if not {"{", "}"} & set(name)}
        with st.container(horizontal=True):
            above = self._pick_several(_("Multiply"), "above", columns, width=400)
            below = self._pick_several(_("Divide by"), "below", columns, width=400)
            factor = st.number_input(_("Times"), 0.0, 1e9, 1.0, format="%g", key=self._name("factor"), width=100)
            added = self._pick_several(_("Then add"), "added", columns, width=400)
            taken = self._pick_several(_("Then take off"), "taken", columns, width=400)
        factors = above + [f"{factor:.10f}".rstrip("0").rstrip(".")] * (factor != 1 or (bool(below) and not above))
        divisor = f" / ({' * '.join(below)})" if len(below) > 1 else f" / {below[0]}" if below else ""
        terms = [" * ".join(factors) + divisor] * bool(above or below) + added
        formula = " - ".join([" + ".join(terms), *taken]) if terms else ""
        st.caption(safe(f"= {formula_label(formula) or '…'}"))
        return formula

    def words(self) -> None:
        table = self._table
        for name, source in ((name, source) for name, source in self._mapping.fields.items() if source.values):
            pairs = listing(f"{word or _('(empty)')} → {as_text(value)}" for word, value in source.values.items())
            self._in_force(f"{self._fields[name]}: {pairs}", f"words-{name}", self._without(name))
        with st.container(horizontal=True):
            column = self._pick(_("The words of"), "words", self._columns)
            field = self._pick(_("Give the field"), "valued", self._open_fields())
        if not (column and field):
            return
        earlier, words = self._mapping.fields.get(field), list(table.words(column))
        known = earlier.values if earlier and earlier.column == column else {}
        with st.container(horizontal=True):
            values = {
                word: st.text_input(
                    safe(word or _("(empty)")),
                    as_text(known.get(word)),
                    key=self._name(f"word-{column}-{field}-{word}"),
                    width=130,
                ).strip()
                for word in words[:MOST_VALUES]
            }
        st.caption(_("A word that is given no value is read as it stands."))
        given = {word: value for word, value in values.items() if value}
        self._button(_("Use these values"), "values", lambda options: table.with_values(options, field, column, given))

    def across(self) -> None:
        table, across = self._table, self._mapping.across
        if across and table.role not in CROSSES:
            text = _("Each cell of {columns} is a row", columns=listing(table.turned, 5))
            self._in_force(text, "across", lambda options: table.with_keys(options, across=None), across.cells)
        st.caption(_("For a column for each date, line or step: each of their filled cells becomes a row."))
        names = {name: name for name in dict.fromkeys((*self._columns, *table.turned[:MOST_WORDS]))}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            columns = self._pick_several(_("Columns"), "columns", names, table.turned, width=330)
            headers = self._pick_several(
                _("Their headers are"), "headers", self._fields, across.headers if across else ()
            )
            cells = self._pick(_("Their cells are"), "cells", self._fields, across.cells if across else None)
            turned = replace(
                across or Across((), ""), headers=tuple(headers), cells=cells, columns=tuple(columns), excepted=()
            )
            is_ready = columns and headers and cells and cells not in headers and len(table.turned) <= MOST_WORDS
            self._button(
                _("Turn them"), "turn", lambda options: table.with_keys(options, across=turned), ready=is_ready
            )

    def preview(self) -> None:
        if not (records := self._table.records()):
            return
        specs = fields_in(self._table.role)
        fields = [name for name in specs if any(record.get(name) is not None for record in records)]
        headers = [self._fields[name] + " (h)" * (specs[name].kind is Kind.DURATION) for name in fields]

        def shown(value: Any, kind: Kind) -> str:
            if isinstance(value, datetime):
                return when(value, ending=kind is Kind.DEADLINE, year=True)
            if isinstance(value, bool):
                return _("yes") if value else _("no")
            return f"{value:.6g}" if isinstance(value, float) else as_text(value)

        st.caption(_("The first rows, as they are read"))
        show_table(
            Sheet(
                "", headers, [[shown(record.get(name), specs[name].kind) for name in fields] for record in records[:5]]
            )
        )
