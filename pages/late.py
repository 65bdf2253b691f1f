"""An old address. It leads to the board's list of late orders, with the load against capacity beneath."""

from bspet_ui.session import go_to
from bspet_ui.shell import enter
from bspet_ui.state.choices import Choice
from bspet_ui.views import board_requests, plans

choices = enter().choices
choices[board_requests.PICKED], choices[Choice(plans.DETAILS, "")] = None, "load"
go_to("schedule")
