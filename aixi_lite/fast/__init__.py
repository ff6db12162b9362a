"""The compiled engine: the same predictions and the same search as the reference, in Numba."""

from aixi_lite.fast.ctw import CTW
from aixi_lite.fast.model import ActionConditionalCTW

__all__ = ["CTW", "ActionConditionalCTW"]
