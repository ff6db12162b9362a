"""A table that takes a search past the top of a tree in one step.

The posterior soon rules out stopping near the root, so walks begin with a long run of chains whose
`stop` is 0. For each tree and each pattern of the latest few bits, the table remembers where that
run ends, or holds the root until it has been walked. It changes no result, only the time taken.
"""

from typing import Any

import numpy as np

from aixi_lite.fast.compiler import Array, helper, i64, u64
from aixi_lite.fast.instructions import prefetch, trailing_zeros


def new_table(trees: int, depth: int) -> Array:
    """One row a tree. Wider rows than these measured no faster: they fall out of the cache."""
    slots = 2 ** min(depth + 1, 20 if trees == 1 else 16)
    return np.repeat(np.arange(trees, dtype=np.uint32)[:, None], slots, axis=1)


@helper
def first_chain(chains: Array, row: Array, index: Any, word: Any) -> Any:
    """From the chain that the table gave, go on past those that cannot stop, and remember where."""
    while chains[index].stop == 0:
        chain = chains[index]
        # The context leaves the chain, or the turn below it needs more bits than a slot holds.
        if trailing_zeros(word ^ chain.context | u64(len(row) >> 1)) < chain.bottom:
            break
        index = u64(chain.children[word >> u64(chain.bottom) & u64(1)])
        row[word & u64(len(row) - 1)] = index
    return index


@helper
def look_ahead(chains: Array, row: Array, word: Any) -> tuple[Any, Any]:
    """The next bit's shortcuts if this one is 0 and if it is 1, with their chains on the way."""
    mask = u64(len(row) - 1)
    prefetch(row, word << u64(4) & mask)
    slot = word << u64(1) & mask
    after_zero, after_one = u64(row[slot]), u64(row[slot + u64(1)])
    prefetch(chains, after_zero)
    prefetch(chains, after_one)
    return after_zero, after_one


@helper
def forget(table: Array, tree: int, chain: Any) -> None:
    """Drop the shortcuts that may lead past a chain."""
    row = table[tree]
    if i64(chain.top) < trailing_zeros(u64(len(row))):
        step = 1 << i64(chain.top)
        for slot in range(i64(chain.context & u64(step - 1)), len(row), step):
            row[slot] = tree
