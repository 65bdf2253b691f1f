"""Reopen, compare, export and delete saved plans."""

from bspet_ui.shell import enter
from bspet_ui.views import saved
from bspet_ui.views.widgets import showing_errors

workspace = enter("Saved plans")
if workspace.plan:
    saved.save_form(workspace, workspace.plan)
with showing_errors():
    saved.saved_plans(workspace)
    saved.saved_plants()
