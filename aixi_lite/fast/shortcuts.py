"""A table that takes a search past the top of a tree in one step.

The posterior soon rules out stopping near the root, so walks begin with a long run of chains whose
`stop` is 0. For each tree and each pattern of the latest few bits, the table remembers where that
run ends, or holds 0 if it has yet to be walked. It changes no result, only the time taken.
"""

from typing import Any

import numpy as np

from aixi_lite.fast.compiler import Array, helper, i64, u64
from aixi_lite.fast.instructions import prefetch, trailing_zeros


def new_table(trees: int, depth: int) -> Array:
    """One row a tree. Wider rows than these measured no faster: they fall out of the cache."""
    return np.zeros((trees, 2 ** min(depth + 1, 20 if trees == 1 else 16)), np.uint32)


@helper
def first_chain(chains: Array, row: Array, tree: Any, word: Any) -> Any:
    """A chain on the context's path, with no chance of stopping above it."""
    slot = word & u64(len(row) - 1)
    index = max(u64(row[slot]), tree)
    while chains[index].stop == 0:
        chain = chains[index]
        # The context leaves the chain, or the turn below it needs more bits than a slot holds.
        if trailing_zeros(word ^ chain.context | u64(len(row) >> 1)) < chain.bottom:
            break
        index = u64(chain.children[word >> u64(chain.bottom) & u64(1)])
        row[slot] = index
    return index


@helper
def look_ahead(chains: Array, row: Array, word: Any) -> None:
    """Fetch what the next bit will need, however this one falls: large trees wait on memory."""
    mask = u64(len(row) - 1)
    prefetch(row, word << u64(4) & mask)
    prefetch(chains, u64(row[word << u64(1) & mask]))
    prefetch(chains, u64(row[(word << u64(1) | u64(1)) & mask]))


@helper
def forget(row: Array, chain: Any) -> None:
    """Drop the shortcuts that may lead past a chain."""
    if i64(chain.top) < trailing_zeros(u64(len(row))):
        step = 1 << i64(chain.top)
        for slot in range(i64(chain.context & u64(step - 1)), len(row), step):
            row[slot] = 0
