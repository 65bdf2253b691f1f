"""The book's tables, a few to a tab. What only several lines need appears once there are several."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from bspet_core.charts.gantt.stages import stages_of
from bspet_core.charts.plant import MOST_IN_HEAT_MAP, changeover_map, load_chart
from bspet_core.colours import product_colours
from bspet_core.language import _
from bspet_core.model.costing import Costing
from bspet_core.model.demand import shown_cover
from bspet_core.workbooks.schema import SQUARES
from bspet_core.workbooks.writing.book_sheets import role_of
from bspet_core.workbooks.writing.sheet import Sheet

from ..state.changeover_edits import usual_changeover, with_usual_changeover
from ..state.desk import Desk
from ..state.features import FEATURES
from ..state.frames import make_frame, title_of
from ..state.merging import with_rows
from ..state.name_lists import line_names
from ..state.workspace import Workspace
from .editors import sheet_editor
from .edits import book_field, on_edit, optional_number
from .lines import lines_tab
from .problems import USUAL_FIELD, missing_changeovers, usual_changeover_labels
from .routes import routes_tab
from .settings import limit_fields, settings_tab
from .widgets import Option, chart, choose, safe, table

Tab = tuple[str, Callable[[Workspace, Desk], None]]


def tabs(desk: Desk) -> dict[str, Tab]:
    """Those of the features that this book has no use for are left out."""
    every: dict[str, Tab] = {
        "orders": (_("Orders"), _orders),
        "products": (_("Products"), _products),
        "lines": (_("Lines"), lines_tab),
        "routes": (_("Routes"), routes_tab),
        "tools": (_("Tools"), _tools),
        "changeovers": (_("Changeovers"), _changeovers),
        "calendar": (_("Calendar"), _calendar),
        "stock": (_("Stock"), _stock),
        "forecast": (_("Forecast"), _forecast),
        "settings": (_("Settings"), settings_tab),
    }
    unused = {feature.table for name, feature in FEATURES.items() if name not in desk.features}
    return {name: tab for name, tab in every.items() if name not in unused}


def _orders(workspace: Workspace, desk: Desk) -> None:
    advice = _(
        "Only Due is required; a date alone means the end of that day. Give a Processing time, or a Quantity and the "
        "product's Rate. “All columns” has promises, pins and what is already made."
    )
    sheet_editor(desk, "orders", advice)
    if held := len(desk.frames["placements"]):
        with st.expander(_("Held where you put them on the board: {count}", count=held)):
            sheet_editor(desk, "placements", _("Delete a row to let that order go."))
    if begun := len(desk.frames["work_in_progress"]):
        with st.expander(_("Batches in progress: {count}", count=begun)):
            advice = _("Replan keeps this list. Step is the first that the batch has not finished.")
            sheet_editor(desk, "work_in_progress", advice)
    if costing := desk.costing:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                _(
                    "Where the work due rises above capacity, some lateness cannot be avoided. Changeovers take "
                    "further time."
                )
            )
            groups = workspace.memo("line-groups", costing, lambda: _line_groups(costing))
            lines = _line_choice("load-lines", groups)
        chart(workspace.memo("load", (costing, lines), lambda: load_chart(costing, lines)), "load")


def _line_groups(costing: Costing) -> dict[tuple[int, ...], str]:
    """Each stage, or the whole plant if it has none, and then each line. A mixer's hours are of no use to a filler."""
    stages = {stage.lines: stage.name or _("All lines") for stage in stages_of(costing)}
    return stages | {(number,): line.name for number, line in enumerate(costing.lines) if (number,) not in stages}


def _line_choice(name: str, options: dict[Option, str]) -> Option:
    first = next(iter(options))
    return (
        first if len(options) == 1 else choose(name, _("Line"), options, first, label_visibility="collapsed", width=220)
    )


def _products(_workspace: Workspace, desk: Desk) -> None:
    advice = _(
        "Rate is units an hour. Holding and tardiness costs are per unit and working hour. A Family lets several "
        "products share their changeovers."
    )
    sheet_editor(desk, "products", advice)
    if desk.costing:
        colours = product_colours(desk.costing.book)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names = {name: name for name in colours}
            product = choose("coloured", _("Colour on the charts"), names, next(iter(names)), width=260)
            _colour(desk, product, colours[product])


def _colour(desk: Desk, product: str, drawn: str) -> None:
    def put(current: Desk, colour: str | None) -> None:
        frame = with_rows("products", current.frames["products"], make_frame("products", [{"product": product}]))
        frame.loc[frame["product"] == product, "colour"] = colour and colour.lower()
        current.change(current.frames | {"products": frame})

    book_field(st.color_picker, f"colour-{product}", _("Colour"), drawn, put, label_visibility="collapsed")
    frame = desk.frames["products"]
    if frame["colour"][frame["product"] == product].notna().any():
        st.button(_("Automatic colour"), on_click=on_edit(lambda current: put(current, None)))


def _tools(_workspace: Workspace, desk: Desk) -> None:
    tools, people = st.columns([3, 2])
    with tools:
        advice = _(
            "List the moulds, dies and other tools, and then pick each product's Tool under Products. A tool stays on "
            "its line from the changeover to the end of its run."
        )
        sheet_editor(desk, "tools", advice)
    with people:
        limit_fields(desk)


def _changeovers(workspace: Workspace, desk: Desk) -> None:
    _usual_changeover(desk)
    if squares := {key: title_of(key) for key in desk.frames if role_of(key) in SQUARES}:
        square = choose("square", _("Table"), squares, next(iter(squares)), label_visibility="collapsed", width=320)
        sheet_editor(desk, square, _("From-products down the first column, to-products along the top."))
    advice = _(
        "Add a row for each changeover that differs from the usual. The most specific row counts. A Time of “no” "
        "forbids that changeover."
    )
    rules, result = st.columns(2)
    with rules:
        sheet_editor(desk, "changeovers", _by_line(desk, advice))
    with result:
        missing_changeovers(desk, "edits", asks_usual=False)
    if (costing := desk.costing) and costing.tasks:
        with result:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                kinds = {False: _("Hours"), True: _("Cost")}
                costs = choose("heat-map", _("What the rules give"), kinds, False, buttons=True)
                line = _line_choice("heat-map-line", dict(enumerate(each.name for each in costing.lines)))
            figure = workspace.memo(
                "heat-map", (costing, costs, line), lambda: changeover_map(costing, costs=costs, line=line)
            )
            chart(figure, "heat-map")
            if len(costing.products) > MOST_IN_HEAT_MAP:
                st.caption(_("The first {count} products are shown.", count=MOST_IN_HEAT_MAP))


def _usual_changeover(desk: Desk) -> None:
    def put(field: str, current: Desk, value: float | None) -> None:
        current.change(with_usual_changeover(current.frames, field, value))

    with st.container(horizontal=True):
        for field, label in usual_changeover_labels().items():
            value = usual_changeover(desk.frames, field)
            shown = value if isinstance(value, float) and value >= 0 else None
            book_field(optional_number, f"usual-{field}", label, shown, partial(put, field), **USUAL_FIELD)


def _by_line(desk: Desk, advice: str) -> str:
    return f"{advice} {_('A row with no Line is for every line.')}" if line_names(desk.frames) else advice


def _calendar(_workspace: Workspace, desk: Desk) -> None:
    if desk.dated:
        st.caption(_by_line(desk, _("Earliness and lateness count working hours.")))
    else:
        st.info(_("The due times are numbers of hours, so Start, Shifts, Downtime and Holidays are not used."))
    advice = {
        "shifts": _(
            "For example Mon-Fri, 06:00, 14:00. Enter a break as two rows. A shift whose To is not after From runs "
            "past midnight. With no shifts, the line runs round the clock."
        ),
        "downtime": _("Maintenance and other stops. A date alone is that whole day."),
        "overtime": _("Extra working time on a given date, even a holiday."),
    }
    weekly, dated = st.columns([3, 4])
    for role, text in advice.items():
        with weekly if role == "shifts" else dated:
            st.markdown(f"**{title_of(role)}**")
            sheet_editor(desk, role, text)


def _stock(_workspace: Workspace, desk: Desk) -> None:
    stock, cover = st.columns([2, 3])
    with stock:
        advice = _("Finished goods. They cover a product's orders, earliest due first, and only the rest is made.")
        sheet_editor(desk, "stock", advice)
    if (costing := desk.costing) and (costing.from_stock or costing.finished):
        with cover:
            st.caption(safe(_("What need not be made")))
            table(_cover_sheet(costing))


def _cover_sheet(costing: Costing) -> Sheet:
    covered = [*costing.from_stock, *((order, 0.0) for order in costing.finished)]
    return Sheet(
        "",
        [_("Order"), _("Product"), _("Quantity"), _("Made"), _("From stock"), _("Left to make")],
        [[order.name, order.product, order.quantity, *shown_cover(order, taken)] for order, taken in covered],
    )


def _forecast(_workspace: Workspace, desk: Desk) -> None:
    advice = _(
        "Expected demand for the period that ends at Due. What firm orders do not already cover is planned as a "
        "forecast order."
    )
    sheet_editor(desk, "forecast", advice)
