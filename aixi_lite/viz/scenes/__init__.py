"""Pictures of the domains. Each is described once, as shapes, for matplotlib and for widgets."""

from aixi_lite.viz.scenes.painter import draw_domain

__all__ = ["draw_domain"]
