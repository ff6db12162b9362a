"""Figures. The widgets are in `aixi_lite.viz.widgets`, which needs the `widgets` extra."""

from aixi_lite.viz.style import use_style

__all__ = ["use_style"]
