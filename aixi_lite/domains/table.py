"""A domain stated once, as a table: the simulator, the true model and the solver all read it."""

import math
import reprlib
from abc import abstractmethod
from bisect import bisect
from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import accumulate
from typing import Any

from aixi_lite import checks
from aixi_lite.domains.domain import Domain

Outcome = tuple[float, Any, int, float]  # probability, next state, observation, reward
MAX_STATES = 50_000  # that are listed or remembered; a larger table still runs


class TableDomain(Domain):
    """A subclass gives `spec`, `start` and `outcomes`. A state is any hashable value.

    Rows are checked and remembered when first used, so the rules must not change afterwards.
    """

    def __init__(self, seed: int | None = None) -> None:
        super().__init__(seed)
        self._rows: dict[tuple[Hashable, int], tuple[list[float], list[Outcome]]] = {}
        chances, states = zip(*self.checked_start(), strict=True)
        self.state = self.rng.choices(states, chances)[0]

    @abstractmethod
    def start(self) -> Iterable[tuple[float, Any]]:
        """(probability, state) for each state in which the world may begin."""

    @abstractmethod
    def outcomes(self, state: Any, action: int) -> Iterable[Outcome]:
        """(probability, next state, observation, reward) for all that the action may bring."""

    def step(self, action: int) -> tuple[int, float]:
        """Take an action; return the observation and the reward."""
        row = self._rows.get((self.state, action)) if type(action) is int else None
        cuts, outcomes = row or self._row(self.state, self.spec.check_action(action))
        _, self.state, observation, reward = outcomes[bisect(cuts, self.rng.random())]
        return observation, reward

    def checked_start(self) -> list[tuple[float, Any]]:
        """`start`, checked, without the states that have no chance."""
        return _distribution(self.start(), ("probability", "state"), f"{self.title}'s start()")

    def checked_outcomes(self, state: Hashable, action: int) -> list[Outcome]:
        """`outcomes`, checked, in plain numbers, without those that have no chance."""
        return self._row(state, action)[1]

    @cached_property
    def possible_rewards(self) -> tuple[float, ...]:
        """The rewards that can be reached, or all the Spec's if the table is too large to walk."""
        waiting = [state for _, state in self.checked_start()]
        seen, rewards = set(waiting), set()
        for state in waiting:
            for action in range(self.spec.actions):
                for _, after, _, reward in self.checked_outcomes(state, action):
                    rewards.add(reward)
                    if after not in seen:
                        seen.add(after)
                        waiting.append(after)
            if len(seen) > MAX_STATES:
                return self.spec.rewards
        return tuple(sorted(rewards))

    def _row(self, state: Hashable, action: int) -> tuple[list[float], list[Outcome]]:
        """The outcomes, and the cuts that share out the interval from 0 to 1 among them."""
        if (state, action) not in self._rows:
            where = f"{self.title}'s outcomes(state={state!r}, action={action})"
            fields = ("probability", "next state", "observation", "reward")
            outcomes = []
            for chance, after, *percept in _distribution(
                self.outcomes(state, action), fields, where
            ):
                try:
                    outcomes.append((chance, after, *self.spec.decode(self.spec.encode(*percept))))
                except (TypeError, ValueError) as error:
                    raise type(error)(f"{where}: {error}") from None
            if len(self._rows) >= MAX_STATES * self.spec.actions:
                self._rows.clear()
            self._rows[state, action] = list(accumulate(row[0] for row in outcomes[:-1])), outcomes
        return self._rows[state, action]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_rows": {}}  # copies stay small


def _distribution(rows: object, fields: tuple[str, ...], where: str) -> list[Any]:
    """The rows that have a chance, each a probability, a state and any further fields."""
    shape = f"{where} must return a list of ({', '.join(fields)})"
    if not isinstance(rows, Iterable):
        raise TypeError(f"{shape}, not {reprlib.repr(rows)}")
    checked = []
    for row in rows:
        if not isinstance(row, tuple | list) or len(row) != len(fields):
            raise TypeError(f"{shape}, but one item is {reprlib.repr(row)}")
        try:
            hash(row[1])
        except TypeError:
            problem = f"a state must be hashable, such as a tuple, not {reprlib.repr(row[1])}"
            raise TypeError(f"{where}: {problem}") from None
        checked.append((checks.number(f"{where}: a probability", row[0], 0, 1 + 1e-9), *row[1:]))
    total = math.fsum(row[0] for row in checked)
    if not math.isclose(total, 1, rel_tol=1e-9):
        raise ValueError(f"{where}: the probabilities sum to {total:.12g}, not 1")
    return [(chance / total, *rest) for chance, *rest in checked if chance > 0]
