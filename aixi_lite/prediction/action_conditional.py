"""Environment models made of bit predictors: action bits are conditioned on, percept bits learnt."""

from collections.abc import Iterable, Mapping, Sequence
from math import prod
from random import Random

from aixi_lite import checks
from aixi_lite.prediction.ctw import CTW
from aixi_lite.prediction.model import Model
from aixi_lite.prediction.predictor import Predictor
from aixi_lite.prediction.pst import PST
from aixi_lite.spec import Spec, from_bits, to_bits

MAX_LISTED_BITS = 16


class ActionConditional(Model):
    """Predicts a percept bit by bit, with one tree for all its bits or one tree for each."""

    def __init__(self, spec: Spec, trees: Sequence[Predictor]) -> None:
        self.spec = spec
        self.trees = trees

    @property
    def log_prob(self) -> float:
        """ln ρ(x_1:t | a_1:t) of the history so far."""
        return sum(tree.log_prob for tree in self.trees)

    def update(self, action: int, percept: int) -> None:
        """Condition on the action's bits, then learn the percept's."""
        bits = self._percept_bits(percept)
        self._condition(action)
        for position, bit in enumerate(bits):
            self._learn(position, bit)

    def revert(self) -> None:
        """Undo the latest `update`."""
        self._undo(self.spec.action_bits + self.spec.percept_bits)

    def commit(self) -> None:
        """Make the history so far permanent, and free what `revert` would need."""
        for tree in self.trees:
            tree.commit()

    def probability(self, action: int, percept: int) -> float:
        """ρ(x | ha) by the chain rule: each bit is learnt before the next is predicted."""
        bits, chances = self._percept_bits(percept), []
        self._condition(action)
        for position, bit in enumerate(bits):
            chances.append(self._tree(position).predict(bit))
            self._learn(position, bit)
        self.revert()
        return prod(chances)

    def sample(self, action: int, rng: Random) -> int:
        """Draw a percept one bit at a time."""
        bits = []
        self._condition(action)
        for position in range(self.spec.percept_bits):
            bits.append(int(rng.random() < self._tree(position).predict(1)))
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
                chance = so_far * self._tree(position).predict(bit)
                if chance > 0 and chance >= at_least:
                    self._learn(position, bit)
                    explore(position + 1, 2 * prefix + bit, chance)
                    self._undo(1)

        self._condition(action)
        explore(0, 0, 1.0)
        self._undo(self.spec.action_bits)
        return found

    def _percept_bits(self, percept: int) -> list[int]:
        return to_bits(self.spec.check_percept(percept), self.spec.percept_bits)

    def _tree(self, position: int) -> Predictor:
        return self.trees[position % len(self.trees)]

    def _condition(self, action: int) -> None:
        for bit in to_bits(self.spec.check_action(action), self.spec.action_bits):
            for tree in self.trees:
                tree.condition(bit)

    def _learn(self, position: int, bit: int) -> None:
        for tree in self.trees:
            if tree is self._tree(position):
                tree.update(bit)
            else:
                tree.condition(bit)

    def _undo(self, bits: int) -> None:
        for tree in self.trees:
            for _ in range(bits):
                tree.revert()


class ActionConditionalPST(ActionConditional):
    """One suffix tree as an environment model; `model` is as for `PST`."""

    def __init__(self, spec: Spec, model: Iterable[str] | Mapping[str, float]) -> None:
        super().__init__(spec, [PST(model)])


class ActionConditionalCTW(ActionConditional):
    """The paper's single context tree, or with `factored` the journal's FAC-CTW."""

    trees: Sequence[CTW]

    def __init__(self, spec: Spec, depth: int, factored: bool = False) -> None:
        super().__init__(spec, [CTW(d) for d in tree_depths(spec, depth, factored)])


def tree_depths(spec: Spec, depth: int, factored: bool) -> list[int]:
    """Factored, percept bit i has a tree of depth D + i, so all see the same D earlier bits."""
    trees = spec.percept_bits if factored else 1
    depth = checks.integer("depth", depth, 0, checks.MAX_DEPTH - (trees - 1))
    return [depth + position for position in range(trees)]
