"""Reproduce the paper's experiment."""

import streamlit as st

from bspet_core.language import _
from bspet_ui.shell import enter
from bspet_ui.views import experiment, running
from bspet_ui.views.widgets import choose

workspace = enter("Experiment")
tools = {"experiment": _("The paper's experiment"), "generator": _("Generate a book")}
if (
    choose("experiment", _("Experiment"), tools, "experiment", buttons=True, label_visibility="collapsed")
    == "generator"
):
    experiment.generator(workspace)
else:
    experiment.controls(workspace)
    with st.container():
        running.watch(workspace)
    experiment.results(workspace)
