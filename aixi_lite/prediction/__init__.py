"""Prediction in plain Python, from one biased coin up to action-conditional CTW."""

from aixi_lite.prediction.action_conditional import ActionConditionalCTW, ActionConditionalPST
from aixi_lite.prediction.ctw import CTW
from aixi_lite.prediction.kt import KT, log_kt
from aixi_lite.prediction.mixture import Mixture
from aixi_lite.prediction.model import Model
from aixi_lite.prediction.prior import Prior
from aixi_lite.prediction.pst import PST, all_models, code_length

__all__ = [
    "CTW",
    "KT",
    "PST",
    "ActionConditionalCTW",
    "ActionConditionalPST",
    "Mixture",
    "Model",
    "Prior",
    "all_models",
    "code_length",
    "log_kt",
]
