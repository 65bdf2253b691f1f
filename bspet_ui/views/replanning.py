"""Tomorrow's replan: confirm what is done, add new orders, and optimise from the old sequence."""

from dataclasses import replace
from datetime import datetime

import pandas as pd
import streamlit as st

from bspet_core.decisions.replan import Progress, carry_forward, expected_progress
from bspet_core.errors import InputError
from bspet_core.language import _, current_language, listing
from bspet_core.model.book import Order
from bspet_core.model.calendar import DAY, Moment
from bspet_core.model.costing import cost_book
from bspet_core.model.plan import Plan
from bspet_core.storage.store import Plant
from bspet_core.workbooks.grid import Grid
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.reading.sources import load_grids
from bspet_core.workbooks.reading.values import LARGEST_NUMBER

from .. import session
from ..state.desk import Desk
from ..state.frames import frame_grid, make_frame
from ..state.workspace import Workspace, Yesterday
from .editors import grid, number_column, role_grid
from .widgets import bullet_list, safe, showing_errors, uploader


def new_start(workspace: Workspace, plan: Plan) -> Moment:
    key = f"new-start-{workspace.plan_serial}"
    if not (start := plan.book.start):
        return st.number_input(
            _("Hours that have passed"),
            0.0,
            1e6,
            min(24.0, float(round(plan.ends[-1] / 4))),
            format="%g",
            key=key,
            width=260,
        )
    moment: datetime | None = st.datetime_input(
        _("New start"),
        start + DAY,
        start.replace(second=0),
        start + 3650 * DAY,
        key=key,
        format="YYYY-MM-DD",
        width=260,
    )
    return max(moment or start, start)


def confirm_progress(workspace: Workspace, plan: Plan, start: Moment) -> Progress | None:
    """None while something that is no quantity stands in the grid."""
    expected, key = expected_progress(plan, start), f"{workspace.plan_serial}-{start}-{current_language()}"
    st.caption(_("If the line followed the plan, this is where it stands. Correct what is left to make; 0 means done."))
    rows = [(step.order, expected.remaining[step.order.name]) for step in plan.steps]
    frame = pd.DataFrame(
        {
            _("Order"): [order.name for order, _left in rows],
            _("Product"): [order.product for order, _left in rows],
            _("Expected"): [
                _("Done") if not left else _("In progress") if left < order.quantity else _("Not started")
                for order, left in rows
            ],
            _("Quantity"): [order.quantity for order, _left in rows],
            _("Left to make"): [_readable(left, order.quantity) for order, left in rows],
        }
    )
    edited = grid(
        frame,
        frame.columns[-2:],
        hide_index=True,
        disabled=list(frame.columns[:-1]),
        column_config={header: number_column() for header in frame.columns[-2:]},
        key=f"progress-{key}",
        height=min(280, 38 + 35 * len(rows)),
    )
    products = {"": _("Not set")} | {name: name for name in (*plan.costing.products, expected.mounted) if name}
    mounted = st.selectbox(
        _("Current product"),
        products,
        list(products).index(expected.mounted),
        products.__getitem__,
        f"mounted-{key}",
        width=260,
    )
    remaining = dict(zip(plan.names, edited[_("Left to make")], strict=True))
    if wrong := [name for name, left in remaining.items() if isinstance(left, str) or not 0 <= left < LARGEST_NUMBER]:
        st.error(safe(_("What is left to make must be a number, 0 or more. Correct {orders}.", orders=listing(wrong))))
        return None
    return Progress(remaining, mounted)


def _readable(left: float, quantity: float) -> float:
    """Two decimals for the order in progress, unless that would make it look done or not started."""
    return round(left, 2) if left < quantity and 0 < round(left, 2) < quantity else left


def new_orders(workspace: Workspace, plan: Plan, start: Moment) -> list[Order] | None:
    """Typed or uploaded, and read against the plan's own plant data. None while they have problems."""
    dated, key = plan.book.dated, f"new-orders-{workspace.plan_serial}"
    typed = role_grid(
        "orders",
        make_frame("orders", [], dated=dated),
        dated=dated,
        num_rows="dynamic",
        hide_index=True,
        key=key,
        column_order=["order", "product", "quantity", "due", "processing_time", "customer", "release"],
    )
    files = uploader(_("Or upload them. Orders that the plan already has are passed over."), f"{key}-files")
    answers = replace(
        workspace.desk.options if workspace.desk else ReadOptions(), fixes={}, skip_bad_rows=False, remembered=True
    )
    with showing_errors():
        for file in files:
            file.seek(0)
        orders = _read(plan, start, load_grids(files), answers) if files else []
        if known := [order.name for order in orders if order.name in plan.costing.index]:
            st.info(bullet_list([_("Already in the plan, and passed over: {orders}.", orders=listing(known))]))
        orders = [order for order in orders if order.name not in plan.costing.index]
        if len(typed := typed.dropna(how="all")):
            orders += _read(
                plan,
                start,
                [frame_grid("orders", typed.set_axis(range(2, len(typed) + 2)), dated=dated)],
                ReadOptions(),
            )
        return orders
    return None


def _read(plan: Plan, start: Moment, grids: list[Grid], answers: ReadOptions) -> list[Order]:
    answers = replace(answers, start=start if isinstance(start, datetime) else None)
    book = read_grids(grids + Plant.of(plan.book, answers).grids(), answers).book()
    if book.dated != plan.book.dated:
        raise InputError(_("The new orders and the plan must both have dates, or both have numbers of hours."))
    if book.warnings:
        st.warning(bullet_list(book.warnings))
    return list(book.orders)


def replan(
    workspace: Workspace, plan: Plan, start: Moment, progress: Progress, orders: list[Order], freeze_hours: float
) -> None:
    with showing_errors():
        costing = cost_book(carry_forward(plan, start, progress, freeze_hours, orders))
        session.searches().optimise(workspace, costing, warm_start=plan)
        assert workspace.desk is not None
        workspace.previous_desk, workspace.desk = (
            workspace.desk,
            Desk.holding(workspace.desk.name, costing, workspace.desk.options),
        )
        workspace.yesterday = Yesterday(plan, 0.0 if isinstance(start, datetime) else start)
        session.go_to("optimise")
