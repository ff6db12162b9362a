"""The model that knows a table's rules, though not its hidden state."""

from typing import Any

from aixi_lite.domains.beliefs import BeliefFilter, Branches
from aixi_lite.domains.domain import Domain
from aixi_lite.prediction.model import Model


class TrueModel(Model):
    """The true environment μ, as a model for planners and mixtures. No learning agent sees it.

    It begins with the empty history, whatever `domain` has been through, and never steps `domain`.
    """

    def __init__(self, domain: Domain) -> None:
        self._filter = BeliefFilter(domain)
        self.domain, self.spec = domain, domain.spec
        self._beliefs = [self._filter.start]

    @property
    def belief(self) -> dict[Any, float]:
        """The probability of each hidden state that the history allows."""
        return dict(self._beliefs[-1].chances)

    def predict(self, action: int) -> dict[int, float]:
        """μ(x | ha) for every percept x that can follow the action."""
        return dict(self._branches(action).chances)

    def update(self, action: int, percept: int) -> None:
        """Add one cycle to the history."""
        belief = self._branches(action).beliefs.get(self.spec.check_percept(percept))
        if belief is None:
            observation, reward = self.spec.decode(percept)
            raise ValueError(
                f"percept {percept} (observation {observation}, reward {reward}) is impossible "
                f"after action {action} with this history"
            )
        self._beliefs.append(belief)

    def revert(self) -> None:
        """Undo the latest `update`."""
        if len(self._beliefs) == 1:
            raise ValueError("there is nothing to revert")
        self._beliefs.pop()

    def commit(self) -> None:
        """Make the history so far final, and free what `revert` would need."""
        del self._beliefs[:-1]

    def _branches(self, action: int) -> Branches:
        return self._filter.branches(self._beliefs[-1], self.spec.check_action(action))
