"""The Gantt chart as plain data. `bspet_ui/views/gantt/` draws it in the browser, and decides nothing."""

from .scene import Scene, scene_of
from .timeline import Timeline

__all__ = ["Scene", "Timeline", "scene_of"]
