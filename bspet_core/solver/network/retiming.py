"""Timing a whole plan inside a search, where `Timer` would be too slow."""

from ..compiling import helper
from .copying import copy_record
from .flow import Flows, aim_as_flows_say, cheapest_times
from .passes import score, take_keys_from_times, time_in_passes
from .records import Layout, Network, Sharing

VISITS_PER_TASK = 300  # that the flow may take


@helper
def retimed(network: Network, layout: Layout, sharing: Sharing) -> tuple[float, int]:
    """In two passes. Returns the score, and the tools that had to be seized."""
    seized = time_in_passes(network, layout, sharing)
    take_keys_from_times(network, layout)
    return score(network, layout) + seized * network.rules[0].forbidden_penalty, seized


@helper
def retimed_exactly(
    network: Network, layout: Layout, trial: Layout, sharing: Sharing, flows: Flows, value: float, seized: int
) -> tuple[float, int, int]:
    """After `retimed`: with the targets that the flow gives, unless those are worse. Also returns the flow's visits."""
    copy_layout(layout, trial)
    visits = cheapest_times(network, trial, sharing, flows, VISITS_PER_TASK * len(layout.listed))[1]
    aim_as_flows_say(network, trial, flows)
    found, now_seized = retimed(network, trial, sharing)
    if found > value:
        return value, seized, visits
    copy_layout(trial, layout)
    return found, now_seized, visits


@helper
def copy_layout(source: Layout, target: Layout) -> None:
    for task in range(len(source.nodes)):
        copy_record(target.nodes[task], source.nodes[task])
    for task in range(len(source.listed)):
        target.listed[task], target.late[task] = source.listed[task], source.late[task]
