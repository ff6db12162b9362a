"""Prediction suffix trees, all their models up to a depth, and the code length Γ.

A model is written as its leaves, each a context with the latest bit first. The paper's example is
`("1", "01", "00")`, and the tree that is only a root is `("",)`.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from math import inf, log

from aixi_lite import checks
from aixi_lite.prediction.kt import KT
from aixi_lite.prediction.predictor import Predictor

MAX_ENUMERATED_DEPTH = 5  # 458,330 models; depth 6 has 210 billion


def all_models(depth: int) -> list[tuple[str, ...]]:
    """C_D: every model of depth at most `depth`."""
    if checks.integer("the depth to enumerate", depth, 0, MAX_ENUMERATED_DEPTH) == 0:
        return [("",)]
    smaller = all_models(depth - 1)
    under = {bit: [tuple(bit + leaf for leaf in model) for model in smaller] for bit in "10"}
    return [("",)] + [left + right for left in under["1"] for right in under["0"]]


def code_length(model: Iterable[str], depth: int) -> int:
    """Γ_D(M): the model's nodes, less its leaves at depth D. Its prior weight is 2^-Γ."""
    leaves = _leaves(model)
    depth = checks.integer("depth", depth, max(map(len, leaves)), checks.MAX_DEPTH)
    nodes = 2 * len(leaves) - 1
    return nodes - sum(len(leaf) == depth for leaf in leaves)


class PST(Predictor):
    """A prediction suffix tree (Definition 5).

    `PST(["1", "01", "00"])` learns each leaf's θ with a KT estimator.
    `PST({"1": 0.1, "01": 0.3, "00": 0.5})` has them fixed.
    """

    def __init__(self, model: Iterable[str] | Mapping[str, float]) -> None:
        self.leaves = {leaf: KT() for leaf in _leaves(model)}
        given = model.items() if isinstance(model, Mapping) else ()
        self.theta = {leaf: checks.number("theta", theta, 0, 1) for leaf, theta in given}
        super().__init__(max(map(len, self.leaves)))

    @property
    def leaf(self) -> str:
        """M(h): the one leaf that matches the present context."""
        context = "".join(map(str, self.context))
        return next(context[:d] for d in range(self.depth + 1) if context[:d] in self.leaves)

    @property
    def log_prob(self) -> float:
        """ln Pr(bits | M): the leaves' probabilities multiply."""
        if not self.theta:
            return sum(kt.log_prob for kt in self.leaves.values())
        return sum(
            count * (log(chance) if chance else -inf)
            for leaf, theta in self.theta.items()
            for count, chance in zip(self.leaves[leaf].counts, (1 - theta, theta), strict=True)
            if count
        )

    def predict(self, bit: int) -> float:
        """P(next bit = `bit`), from the matching leaf alone."""
        if not self.theta:
            return self.leaves[self.leaf].predict(bit)
        return float(self.theta[self.leaf] if checks.bit(bit) else 1 - self.theta[self.leaf])

    def _count(self, bit: int, change: int) -> None:
        self.leaves[self.leaf].counts[bit] += change


def _leaves(model: Iterable[str]) -> Sequence[str]:
    """The model's leaves, if every context matches exactly one of them."""
    leaves = list(model) if isinstance(model, Iterable) and not isinstance(model, str) else None
    if not leaves or not all(isinstance(leaf, str) and not leaf.strip("01") for leaf in leaves):
        raise TypeError("a model is a list of leaves spelt in 0s and 1s, such as ['1', '01', '00']")
    for short, long in pairwise(sorted(leaves)):
        if long.startswith(short):
            raise ValueError(f"the leaves {short!r} and {long!r} match the same context")
    depth = checks.integer("depth", max(map(len, leaves)), 0, checks.MAX_DEPTH)
    if sum(2 ** (depth - len(leaf)) for leaf in leaves) != 2**depth:
        raise ValueError("the model lacks a leaf: some context matches none")
    return leaves
