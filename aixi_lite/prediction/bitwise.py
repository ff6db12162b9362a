"""Environment models that predict a percept one bit at a time."""

from abc import abstractmethod
from math import prod
from random import Random

from aixi_lite import checks
from aixi_lite.prediction.model import Model
from aixi_lite.spec import from_bits, to_bits

MAX_LISTED_BITS = 16


class BitwiseModel(Model):
    """Turns four operations on bits into a `Model`. `position` counts a percept's bits from 0."""

    @abstractmethod
    def _condition(self, action: int) -> None: ...

    @abstractmethod
    def _predict(self, position: int, bit: int) -> float: ...

    @abstractmethod
    def _learn(self, position: int, bit: int) -> None: ...

    @abstractmethod
    def _undo(self, bits: int) -> None: ...

    def update(self, action: int, percept: int) -> None:
        """Condition on the action's bits, then learn the percept's."""
        bits = self._percept_bits(percept)
        self._condition(action)
        for position, bit in enumerate(bits):
            self._learn(position, bit)

    def revert(self) -> None:
        """Undo the latest `update`."""
        self._undo(self.spec.action_bits + self.spec.percept_bits)

    def probability(self, action: int, percept: int) -> float:
        """ρ(x | ha) by the chain rule: each bit is learnt before the next is predicted."""
        bits, chances = self._percept_bits(percept), []
        self._condition(action)
        for position, bit in enumerate(bits):
            chances.append(self._predict(position, bit))
            self._learn(position, bit)
        self.revert()
        return prod(chances)

    def sample(self, action: int, rng: Random) -> int:
        """Draw a percept one bit at a time."""
        bits = []
        self._condition(action)
        for position in range(self.spec.percept_bits):
            bits.append(int(rng.random() < self._predict(position, 1)))
            self._learn(position, bits[-1])
        self.revert()
        return from_bits(bits)

    def predict(self, action: int, at_least: float = 0.0) -> dict[int, float]:
        """ρ(x | ha) for every bit pattern x, or for those with probability `at_least` or more."""
        if checks.number("at_least", at_least, 0, 1) * 2**MAX_LISTED_BITS < 1:
            checks.integer("the percept bits to list", self.spec.percept_bits, 1, MAX_LISTED_BITS)
        found = {}

        def explore(position: int, prefix: int, so_far: float) -> None:
            if position == self.spec.percept_bits:
                found[prefix] = so_far
                return
            for bit in (0, 1):
                chance = so_far * self._predict(position, bit)
                if chance > 0 and chance >= at_least:
                    self._learn(position, bit)
                    explore(position + 1, 2 * prefix + bit, chance)
                    self._undo(1)

        self._condition(action)
        explore(0, 0, 1.0)
        self._undo(self.spec.action_bits)
        return found

    def _action_bits(self, action: int) -> list[int]:
        return to_bits(self.spec.check_action(action), self.spec.action_bits)

    def _percept_bits(self, percept: int) -> list[int]:
        return to_bits(self.spec.check_percept(percept), self.spec.percept_bits)
