"""What a planner needs from a model of the environment."""

from random import Random
from typing import Protocol

from aixi_lite.spec import Spec


class Model(Protocol):
    """An environment model ρ (Definition 2) that remembers the history h so far.

    A percept is the number that `Spec.encode` gives. A subclass writes `predict`, `update` and
    `revert`, and inherits the other two.
    """

    spec: Spec

    def predict(self, action: int) -> dict[int, float]:
        """ρ(x | ha) for every percept x that can follow the action."""

    def update(self, action: int, percept: int) -> None:
        """Add one cycle to the history."""

    def revert(self) -> None:
        """Undo the latest `update`."""

    def probability(self, action: int, percept: int) -> float:
        """ρ(x | ha) for one percept."""
        return self.predict(action).get(percept, 0.0)

    def sample(self, action: int, rng: Random) -> int:
        """Draw a percept from ρ(· | ha), leaving the model as it is."""
        chances = self.predict(action)
        return rng.choices(list(chances), list(chances.values()))[0]
