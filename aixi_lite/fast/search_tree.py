"""ρUCT's search tree in two arrays, and Algorithm 3 on them. Rewards are scaled to 0..1."""

import math
from typing import Any

import numpy as np

from aixi_lite.fast.compiler import Array, helper, i64, u64
from aixi_lite.fast.randomness import STRIDE, below
from aixi_lite.planning.plan import TIE

# Decision nodes; 0 is the root, so as a link it means none. Those under one chance node form a
# binary tree of `siblings`, steered by the bits of their percepts' hashes.
DECISION = np.dtype(
    [("percept", "u8"), ("siblings", "u4", 2), ("visits", "u4"), ("chances", "u4")], align=True
)
# Chance nodes: a block of one for each action, made at a decision node's second visit.
CHANCE = np.dtype(
    [("total", "f8"), ("mean", "f8"), ("spread", "f8"), ("visits", "u4"), ("child", "u4")],
    align=True,
)
_ROOT_LOGS = np.array([math.sqrt(math.log(max(visits, 1))) for visits in range(4096)])


@helper
def open_node(node: Any, chances: Array, free: int, actions: int) -> None:
    """Give a decision node its block of chance nodes."""
    node.chances = free
    for index in range(u64(free), u64(free + actions)):
        chances[index].total = chances[index].visits = chances[index].child = 0


@helper
def select_action(
    node: Any, chances: Array, actions: int, untried: int, c: float, counter: Any
) -> tuple[Any, int]:
    """Algorithm 3. `c` is C times the remaining horizon, which spares dividing the means by it."""
    first, visits = u64(node.chances), i64(node.visits)
    if untried > 0:
        counter, skip = below(counter, untried)
        action = 0
        for index in range(u64(actions)):
            skip -= chances[first + index].visits == 0
            action += skip >= 0
        return counter, action
    if visits < len(_ROOT_LOGS):
        c *= _ROOT_LOGS[u64(visits)]
    else:
        c *= math.sqrt(math.log(visits))
    # A random share of the rounding allowance breaks ties, with no branch to mispredict.
    best, action = -1.0, 0
    for index in range(u64(actions)):
        counter, noise = below(counter, 1 << 16)
        chance = chances[first + index]
        score = chance.mean + c * chance.spread + noise * (TIE / (1 << 16))
        action = i64(index) if score > best else action
        best = max(best, score)
    return counter, action


@helper
def find_child(nodes: Array, chance: Any, percept: Any, free: int) -> Any:
    """The decision node for this percept. If it is new, return 0 and add it as record `free`.

    `free` is 0 when the tree is full.
    """
    index, route = u64(chance.child), percept * STRIDE
    if index == 0:
        chance.child = free
    while index:
        node = nodes[index]
        if node.percept == percept:
            return index
        turn, route = route >> u64(63), route << u64(1)
        index = u64(node.siblings[turn])
        if index == 0:
            node.siblings[turn] = free
    if free:
        node = nodes[u64(free)]
        node.percept, node.visits = percept, 1
        node.siblings[0] = node.siblings[1] = node.chances = 0
    return u64(0)


@helper
def record(chance: Any, reward: float) -> None:
    """Take one more return into a chance node."""
    chance.visits += 1
    chance.total += reward
    share = 1.0 / chance.visits
    chance.mean, chance.spread = chance.total * share, math.sqrt(share)
