"""The import screen: the planner's own rows, how they are read, and what they add up to."""

import streamlit as st

from ..state.desk import Desk
from .mapping import how_it_was_read
from .problems import settle


def import_screen(desk: Desk, key: str) -> None:
    """Answers go into `desk`, whose `costing` is None until all is settled. `key` tells one screen from another."""
    with st.container(key=f"import-{key}"):
        if desk.costing is None:
            settle(desk)
        if desk.reading.sheets and not desk.is_edited:
            how_it_was_read(desk)
