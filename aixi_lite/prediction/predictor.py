"""What suffix trees and context trees share: a record of the bits so far, with undo."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from aixi_lite import checks


class Predictor(ABC):
    """Predicts each bit from the `depth` bits before it. The context starts as zeros."""

    def __init__(self, depth: int) -> None:
        self.depth = checks.integer("depth", depth, 0, checks.MAX_DEPTH)
        self._bits = [0] * self.depth
        self._was_learnt: list[bool] = []  # one entry for each bit that `revert` can undo

    @property
    def context(self) -> list[int]:
        """The last `depth` bits, the latest first."""
        return self._bits[: -self.depth - 1 : -1]

    @property
    @abstractmethod
    def log_prob(self) -> float:
        """The natural log of the probability of all the bits learnt."""

    @abstractmethod
    def predict(self, bit: int) -> float:
        """P(next bit = `bit`)."""

    @abstractmethod
    def _count(self, bit: int, change: int) -> None:
        """Add `change` to the count of `bit` in the present context."""

    def update(self, bit: int) -> None:
        """Learn a bit, which then joins the context."""
        bit = checks.bit(bit)
        self._count(bit, +1)
        self._bits.append(bit)
        self._was_learnt.append(True)

    def extend(self, bits: Iterable[int]) -> None:
        """Learn each of `bits` in turn."""
        for bit in checks.bits(bits):
            self.update(bit)

    def condition(self, bit: int) -> None:
        """Let a bit join the context without learning it."""
        self._bits.append(checks.bit(bit))
        self._was_learnt.append(False)

    def revert(self) -> None:
        """Undo the latest `update` or `condition` exactly."""
        if not self._was_learnt:
            raise ValueError("there is nothing to revert")
        bit = self._bits.pop()
        if self._was_learnt.pop():
            self._count(bit, -1)

    def commit(self) -> None:
        """Make the bits so far permanent, and free what `revert` would need."""
        del self._bits[: len(self._bits) - self.depth]
        self._was_learnt.clear()
