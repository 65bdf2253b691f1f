"""BSPET Planner's dashboard: `streamlit run app.py`."""

from bspet_ui.shell import navigate

navigate()
