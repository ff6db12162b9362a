"""One look for every figure, in colours that colour-blind readers can tell apart."""

import matplotlib
from matplotlib.rcsetup import cycler

# Okabe and Ito's palette, with its yellow darkened to show on white.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, OLIVE, BLACK, GREY = "#E69F00", "#56B4E9", "#A39A00", "#222222", "#777777"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, OLIVE, BLACK, GREY)


def use_style() -> None:
    """Give all later matplotlib figures the book's look. "C0", "C1", ... name its colours."""
    matplotlib.rcParams.update(
        {
            "figure.figsize": (7, 3.8),
            "figure.dpi": 110,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 10,
            "axes.prop_cycle": cycler(color=COLOURS),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.edgecolor": GREY,
            "axes.titlelocation": "left",
            "axes.titlesize": 11,
            "axes.grid": True,
            "axes.axisbelow": True,
            "grid.color": "#E8E8E8",
            "lines.linewidth": 1.8,
            "lines.markersize": 5,
            "legend.frameon": False,
            "legend.fontsize": 9,
            "image.cmap": "cividis",
        }
    )
