"""The paper's experiment, and its generator of books."""

import streamlit as st

from bspet_core.charts.search import main_effect_chart
from bspet_core.language import _
from bspet_core.model.book import MOST_ORDERS
from bspet_core.model.costing import cost_book
from bspet_core.planning import available_cores
from bspet_core.study.experiment import LEVELS, TREATMENTS, experiment_warnings
from bspet_core.study.generator import generate_book
from bspet_core.workbooks.writing.result_sheets import experiment_sheets, experiment_workbook, factor_names

from .. import session
from ..state.desk import Desk
from ..state.workspace import Workspace
from .running import pick_from
from .widgets import chart, download, remembered, safe, showing_errors, table


def controls(workspace: Workspace) -> None:
    st.caption(
        _(
            "The evidence for the method: 27 generated books, each solved by both genetic algorithms (paper and "
            "hybrid) and by the paper's exact model (mip) within a time limit. %GAP is how much more a plan costs "
            "than the model's; below zero, it is cheaper."
        )
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = remembered(
            st.number_input, "mip-seconds", _("Seconds for the exact model, a book"), 60, min_value=1, max_value=7200
        )
        replications = remembered(
            st.number_input, "replications", _("Runs of each algorithm, a book"), 5, min_value=1, max_value=30
        )
        sizes = st.segmented_control(_("Orders"), LEVELS["A"], selection_mode="multi", default=LEVELS["A"], key="sizes")
        treatments = [treatment for treatment in TREATMENTS if treatment.A in sizes]
        pressed = st.button(_("Run the experiment"), type="primary", disabled=workspace.is_busy or not treatments)
    st.caption(
        _(
            "This takes about {minutes} min.",
            minutes=1 + round(len(treatments) * (seconds + replications) / available_cores() / 60),
        )
    )
    if pressed:
        with showing_errors():
            session.searches().experiment(workspace, seconds, replications, treatments)
            st.rerun()


def results(workspace: Workspace) -> None:
    experiments = workspace.results.runs.experiments
    if not experiments.findings:
        return
    observations = experiments.findings[pick_from(experiments, _("Experiment"), experiments.usual)]
    sheets = experiment_sheets(observations)
    for warning in experiment_warnings(observations):
        st.warning(safe(warning))
    download(_("Export the results"), lambda: experiment_workbook(observations), _("experiment") + ".xlsx")
    for name in ("sizes", "best", "effects", "anova", "treatments"):
        st.subheader(sheets[name].title, anchor=False)
        if name == "effects":
            for column, (factor, title) in zip(st.columns(3), factor_names().items(), strict=True):
                with column:
                    chart(main_effect_chart(observations, factor, title), f"effect-{factor}")
        elif sheets[name].rows:
            table(sheets[name])
        else:
            st.caption(_("Too few books were finished for this."))
        if name == "anova":
            st.caption(_("A factor with p below 0.05 probably affects the gap."))


def generator(workspace: Workspace) -> None:
    st.caption(_("A synthetic book, drawn as in the paper's experiment."))

    def whole(name: str, label: str, default: int, least: int, most: int) -> int:
        return remembered(st.number_input, f"generator-{name}", label, default, min_value=least, max_value=most)

    def ratio(name: str, label: str, default: float) -> float:
        limits = {"min_value": 0.0, "max_value": 1e4}
        return remembered(st.number_input, f"generator-{name}", label, default, format="%g", **limits)

    with st.container(horizontal=True):
        orders = whole("orders", _("Orders"), 30, 1, MOST_ORDERS)
        products = whole("products", _("Products"), 5, 1, 100)
        tardiness = ratio("tardiness", _("Cost of lateness (TC/h)"), 5.0)
        setup = ratio("setup", _("Cost of changeovers (SC/h)"), 20.0)
        seed = whole("seed", _("Seed"), 0, 0, 10**9)
    with st.container(horizontal=True, width=420):
        hours = whole("shortest", _("Shortest setup (h)"), 2, 0, 10), whole("longest", _("Longest setup (h)"), 4, 0, 10)
    if st.button(_("Generate and open"), type="primary"):
        with showing_errors():
            book = generate_book(
                orders, tardiness_ratio=tardiness, setup_ratio=setup, setup_hours=hours, products=products, seed=seed
            )
            workspace.open_desk(Desk.holding(_("Synthetic book"), cost_book(book)))
            session.go_to("orders")
