"""Random numbers for kernels: the wyrand generator, whose whole state is one counter."""

from typing import Any

from aixi_lite.fast.compiler import helper, i64, u64
from aixi_lite.fast.instructions import high_product

STRIDE, _MASK = u64(0xA0761D6478BD642F), u64(0xE7037ED1A0B428DB)


@helper
def scramble(word: Any) -> Any:
    """A word that looks random, and is always the same for the same input."""
    return high_product(word, word ^ _MASK) ^ word * (word ^ _MASK)


@helper
def below(counter: Any, limit: int) -> tuple[Any, int]:
    """The next counter, and a whole number from 0 to `limit` − 1."""
    counter += STRIDE
    return counter, i64(high_product(scramble(counter), u64(limit)))


@helper
def uniform(counter: Any) -> tuple[Any, float]:
    """The next counter, and a number from 0 up to 1."""
    counter, whole = below(counter, 2**53)
    return counter, whole * 2.0**-53
