"""What a book adds up to, where a wrong unit or a wrong column shows at once."""

import streamlit as st

from bspet_core.language import _, number
from bspet_core.phrases import duration, when
from bspet_core.workbooks.reading.summary import Summary, summarise
from bspet_core.workbooks.writing.sheet import Sheet

from .. import session
from ..state.desk import Desk
from .widgets import bullet_list, table


def summary_of(desk: Desk) -> Summary:
    costing = desk.costing
    assert costing is not None
    return session.current().memo("summary", costing, lambda: summarise(costing))


def load(work: float, available: float) -> str:
    return f"{number(100 * work / available)}%" if available > 0 else _("All overdue") if work else "0%"


def totals(desk: Desk) -> None:
    summary = summary_of(desk)
    st.markdown(f"**{_('What it adds up to')}**")
    facts, loads = st.columns(2)
    facts.markdown(bullet_list(_facts(summary)))
    with loads:
        table(_loads(summary))
    if summary.warnings:
        st.warning(bullet_list(summary.warnings))
    notes(desk)


def notes(desk: Desk) -> None:
    """What was left out, and what was assumed."""
    if texts := desk.notes:
        st.info(bullet_list(texts))


def _facts(summary: Summary) -> list[str]:
    facts = [
        _(
            "Orders to make: {orders}. Products: {products}.",
            orders=number(summary.orders),
            products=number(summary.products),
        )
    ]
    if summary.shortest and summary.longest and summary.first_due is not None and summary.last_due is not None:
        (short, least), (long, most) = summary.shortest, summary.longest
        first, last = (when(due, ending=True, year=True) for due in (summary.first_due, summary.last_due))
        facts += [
            _("Shortest order: {time} ({order})", time=duration(least), order=short),
            _("Longest order: {time} ({order})", time=duration(most), order=long),
            _("First due: {when}", when=first),
            _("Last due: {when}", when=last),
        ]
    return facts


def _loads(summary: Summary) -> Sheet:
    headers = [_("Line"), _("Work"), _("Available"), _("Load")]
    rows = [
        [line.line, duration(line.work), duration(line.available), load(line.work, line.available)]
        for line in summary.lines
    ]
    first = 0 if any(line.line for line in summary.lines) else 1
    return Sheet("", headers[first:], [list(row[first:]) for row in rows])
