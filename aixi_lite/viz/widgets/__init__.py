"""Widgets that open up the agent: live in JupyterLab, and on a built page with no kernel."""

try:
    import anywidget  # noqa: F401
except ImportError as error:
    raise ImportError(
        "the widgets need anywidget, which comes with the `widgets` extra: "
        'in its repository, pip install ".[widgets]"'
    ) from error

from aixi_lite.viz.widgets.bit_inspector import BitInspector
from aixi_lite.viz.widgets.curve_explorer import CurveExplorer
from aixi_lite.viz.widgets.episode_player import EpisodePlayer
from aixi_lite.viz.widgets.kt_explorer import KTExplorer
from aixi_lite.viz.widgets.mixture_explorer import MixtureExplorer
from aixi_lite.viz.widgets.playground import Playground
from aixi_lite.viz.widgets.search_viewer import SearchViewer
from aixi_lite.viz.widgets.suffix_tree_gallery import SuffixTreeGallery
from aixi_lite.viz.widgets.tree_inspector import TreeInspector

__all__ = [
    "BitInspector",
    "CurveExplorer",
    "EpisodePlayer",
    "KTExplorer",
    "MixtureExplorer",
    "Playground",
    "SearchViewer",
    "SuffixTreeGallery",
    "TreeInspector",
]
