"""An old address. It leads to the board's list of late orders, with the load against capacity beneath."""

from bspet_ui.session import go_to
from bspet_ui.shell import enter
from bspet_ui.views import board_requests, plans

enter().choices.update({board_requests.PICKED: None, plans.DETAILS: "load"})
go_to("schedule")
