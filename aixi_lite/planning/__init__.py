"""Choosing an action with any environment model: exactly, or by sampling."""

from aixi_lite.planning.expectimax import expectimax
from aixi_lite.planning.plan import Plan
from aixi_lite.planning.rho_uct import RhoUCT, rho_uct

__all__ = ["Plan", "RhoUCT", "expectimax", "rho_uct"]
