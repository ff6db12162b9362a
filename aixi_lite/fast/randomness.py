"""Random numbers for kernels: SplitMix64, whose whole state is one counter."""

from typing import Any

from aixi_lite.fast.compiler import helper, i64, u64

GOLDEN = u64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = u64(0xBF58476D1CE4E5B9), u64(0x94D049BB133111EB)


@helper
def scramble(word: Any) -> Any:
    """A word that looks random, and is always the same for the same input."""
    word = (word ^ word >> u64(30)) * _FIRST
    word = (word ^ word >> u64(27)) * _SECOND
    return word ^ word >> u64(31)


@helper
def uniform(counter: Any) -> tuple[Any, float]:
    """The next counter, and a number from 0 up to 1."""
    counter += GOLDEN
    return counter, i64(scramble(counter) >> u64(11)) * 2.0**-53


@helper
def below(counter: Any, limit: int) -> tuple[Any, int]:
    """The next counter, and a whole number from 0 up to `limit`."""
    counter += GOLDEN
    return counter, i64((scramble(counter) >> u64(16)) * u64(limit) >> u64(48))
