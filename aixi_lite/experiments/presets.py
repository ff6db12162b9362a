"""The settings of an experiment on one domain, and the two named sets of them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from aixi_lite import checks
from aixi_lite.agent import Agent
from aixi_lite.domains import Domain
from aixi_lite.planning.rho_uct import DEFAULT_C
from aixi_lite.settings import Settings
from aixi_lite.spec import Spec

MAX_SEEDS = 10_000


@dataclass(frozen=True)
class Setup:
    """How to train and measure an agent in one domain. `dataclasses.replace` gives variations.

    The agent gathers `cycles` of experience, acting at random with probability `epsilon * decay**t`
    and otherwise by a search of `gather_simulations`. At each checkpoint a copy plays greedily for
    `eval_cycles`, with `simulations`. The checkpoints always end at `cycles`; if none is given they
    fall at 1, 2.5 and 5 in each decade. `short_rewards` codes only the rewards that can occur.
    """

    depth: int
    horizon: int
    epsilon: float
    decay: float
    cycles: int
    simulations: int
    seeds: tuple[int, ...] = (0,)
    checkpoints: tuple[int, ...] = ()
    model: str = "ctw"
    c: float = DEFAULT_C
    short_rewards: bool = False
    gather_simulations: int = 500
    eval_cycles: int = 2000
    leaf_prior: float = 0.5
    pseudo_count: float = 0.5

    def __post_init__(self) -> None:
        agent = Settings(
            self.depth,
            self.horizon,
            self.simulations,
            self.model,
            "fast",
            self.c,
            1,
            self.leaf_prior,
            self.pseudo_count,
        )
        if not isinstance(self.short_rewards, bool):
            raise TypeError(f"short_rewards must be True or False, not {self.short_rewards!r}")
        checked = {name: value for name, value in vars(agent).items() if name in vars(self)}
        for name in ("epsilon", "decay"):
            checked[name] = checks.number(name, getattr(self, name), 0, 1)
        for name in ("cycles", "eval_cycles"):
            checked[name] = checks.integer(name, getattr(self, name), 1, checks.MAX_CYCLES)
        checked["gather_simulations"] = checks.simulations(self.gather_simulations)
        checked["seeds"] = _distinct("seeds", self.seeds, 0, 2**32 - 1)
        checks.integer("the number of seeds", len(checked["seeds"]), 1, MAX_SEEDS)
        cycles = checked["cycles"]
        marks = _distinct("checkpoints", self.checkpoints, 1, checks.MAX_CYCLES) or ladder(
            100, cycles
        )
        checked["checkpoints"] = (*(mark for mark in marks if mark < cycles), cycles)
        vars(self).update(checked)

    def spec(self, env: Domain) -> Spec:
        """What the agent is told about `env`."""
        rewards = env.possible_rewards if self.short_rewards else env.spec.rewards
        return Spec(env.spec.actions, env.spec.observations, rewards)

    def agent(self, env: Domain, seed: int, engine: str = "fast", threads: int = 1) -> Agent:
        """A new agent for `env`."""
        settings = self.depth, self.horizon, self.simulations, seed, self.model, engine
        prior: dict[str, Any] = {"leaf_prior": self.leaf_prior, "pseudo_count": self.pseudo_count}
        return Agent(self.spec(env), *settings, c=self.c, threads=threads, **prior)

    def lasting(self, cycles: int) -> "Setup":
        """This setup with other experience.

        In a shorter life, exploration fades sooner in proportion, though it is not hurried past the
        pace that leaves a twentieth of it at the end.
        """
        cycles = checks.integer("cycles", cycles, 1, checks.MAX_CYCLES)
        hurried = max(self.decay ** (self.cycles / cycles), math.exp(-3 / cycles))
        decay = min(self.decay, round(hurried, 9))
        marks = (*self.checkpoints, *ladder(self.cycles, cycles))
        return replace(self, cycles=cycles, decay=decay, checkpoints=marks)

    def reduced(self) -> "Setup":
        """A version that takes seconds: one seed, a short life and small searches."""
        return replace(
            self.lasting(min(self.cycles, 10_000)),
            seeds=self.seeds[:1],
            checkpoints=(100, 500, 1000, 2500, 5000),
            gather_simulations=min(self.gather_simulations, 100),
            simulations=min(self.simulations, 500),
            eval_cycles=min(self.eval_cycles, 200),
        )


def ladder(low: int, high: int) -> tuple[int, ...]:
    """The numbers 10, 25, 50, 100, 250, ... that lie from `low` to `high`."""
    rungs = (step * 10**power for power in range(9) for step in (10, 25, 50))
    return tuple(rung for rung in rungs if low <= rung <= high)


def _distinct(name: str, values: object, low: int, high: int) -> tuple[int, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list of whole numbers, not {values!r:.60}")
    found: set[int] = set()
    for count, value in enumerate(values, 1):
        checks.integer(f"the number of {name}", count, 1, MAX_SEEDS)
        found.add(checks.integer(f"each of the {name}", value, low, high))
    return tuple(sorted(found))


ONE, THREE, FIVE = (0,), (0, 1, 2), (0, 1, 2, 3, 4)
# An evaluation in the two large domains takes minutes, so they have only six and seven.
TICTACTOE_MARKS = (2500, 10_000, 25_000, 100_000, 250_000)
PACMAN_MARKS = (1000, 5000, 10_000, 25_000, 50_000, 100_000)

# The paper's Tables 1 and 2. Every ε and γ, the 1d maze, Extended Tiger, and Pacman's experience
# and simulations are from the journal version.
# fmt: off
_PAPER = {
    #                       D   m   ε       γ         cycles     simulations
    "maze_1d":        Setup(32, 10, 0.9,    0.99,     5_000,     250,    FIVE),
    "cheese_maze":    Setup(96, 8,  0.999,  0.9999,   50_000,    500,    FIVE),
    "tiger":          Setup(96, 5,  0.99,   0.9999,   50_000,    10_000, FIVE),
    "extended_tiger": Setup(96, 4,  0.99,   0.99999,  50_000,    25_000, THREE),
    "grid_4x4":       Setup(96, 12, 0.9,    0.9999,   25_000,    1_000,  FIVE),
    "tictactoe":      Setup(64, 9,  0.9999, 0.999999, 500_000,   5_000,  ONE, TICTACTOE_MARKS),
    "biased_rps":     Setup(32, 4,  0.999,  0.99999,  1_000_000, 10_000, THREE),
    "kuhn_poker":     Setup(42, 2,  0.99,   0.9999,   5_000_000, 3_000,  THREE),
    "pacman":         Setup(64, 8,  0.9999, 0.99999,  250_000,   500,    ONE, PACMAN_MARKS),
}
# fmt: on
# With 500 simulations while gathering, this one run is forecast to pass an hour of CPU.
_PAPER["tictactoe"] = replace(_PAPER["tictactoe"], gather_simulations=100)

# Chosen on seeds of 100 and up. All are factored, with short reward codes.
_tuned = partial(Setup, model="fac-ctw", short_rewards=True)
# fmt: off
_TUNED = {
    #                        D   m  ε    γ        cycles   simulations
    "maze_1d":        _tuned(16, 3, 1.0, 0.99,    5_000,   250,    FIVE, c=1.0,
                             gather_simulations=250),
    "cheese_maze":    _tuned(48, 6, 1.0, 0.9999,  25_000,  2_000,  FIVE, gather_simulations=200),
    "tiger":          _tuned(64, 1, 1.0, 0.999,   50_000,  5_000,  FIVE, gather_simulations=1000,
                             leaf_prior=0.1),
    "extended_tiger": _tuned(64, 3, 1.0, 0.9997,  50_000,  10_000, THREE, c=1.0, leaf_prior=0.15),
    "grid_4x4":       _tuned(48, 4, 1.0, 0.9995,  25_000,  2_000,  FIVE, gather_simulations=200),
    "tictactoe":      _tuned(25, 4, 0.5, 1.0,     250_000, 2_000,  ONE, (*TICTACTOE_MARKS, 50_000),
                             c=0.5, gather_simulations=50, leaf_prior=0.1, pseudo_count=0.05),
    "biased_rps":     _tuned(8,  2, 1.0, 0.999,   100_000, 2_000,  THREE, gather_simulations=100),
    "kuhn_poker":     _tuned(8,  1, 1.0, 0.9999,  100_000, 3_000,  THREE, gather_simulations=100),
    # Pacman has no low-noise estimate, so its evaluations are longer.
    "pacman":         _tuned(48, 2, 1.0, 0.99997, 250_000, 500,    ONE, PACMAN_MARKS, c=0.15,
                             gather_simulations=100, leaf_prior=0.1, pseudo_count=0.05,
                             eval_cycles=10_000),
}
# fmt: on

PRESETS: dict[str, dict[str, Setup]] = {"paper": _PAPER, "tuned": _TUNED}
