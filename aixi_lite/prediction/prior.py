"""The two numbers that make up CTW's prior. The paper sets both to ½."""

from dataclasses import dataclass

from aixi_lite import checks


@dataclass(frozen=True)
class Prior:
    """`leaf_prior` is the chance that a node is a leaf, and each leaf's θ is Beta(a, a) with
    a = `pseudo_count`. A smaller `leaf_prior` expects longer contexts; a smaller `pseudo_count`
    expects bits that are nearly certain.
    """

    leaf_prior: float = 0.5
    pseudo_count: float = 0.5

    def __post_init__(self) -> None:
        vars(self).update(
            leaf_prior=checks.number("leaf_prior", self.leaf_prior, 0.001, 0.999),
            pseudo_count=checks.number("pseudo_count", self.pseudo_count, 0.001, 100),
        )


PAPER_PRIOR = Prior()
