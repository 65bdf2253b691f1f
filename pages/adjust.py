"""An old address. It leads to the board with an order's panel open, where it is moved, pinned or frozen."""

from bspet_ui.session import go_to
from bspet_ui.shell import enter
from bspet_ui.views.board_requests import PICKED

workspace = enter()
if (plan := workspace.plan) and workspace.choices[PICKED] not in plan.places:
    workspace.choices[PICKED] = next(iter(plan.names), None)
go_to("schedule")
