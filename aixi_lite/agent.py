"""MC-AIXI-CTW: action-conditional CTW to predict, and ρUCT to plan."""

from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from random import Random
from typing import Any, NamedTuple

from aixi_lite import agent_file, checks, fast, prediction
from aixi_lite.fast.search import Planner
from aixi_lite.files import FilePath
from aixi_lite.planning import Plan, RhoUCT
from aixi_lite.planning.plan import Budget
from aixi_lite.planning.rho_uct import DEFAULT_C
from aixi_lite.progress import progress_bar
from aixi_lite.settings import Settings
from aixi_lite.spec import Environment, Spec

LearntModel = fast.ActionConditionalCTW | prediction.ActionConditionalCTW


class History(NamedTuple):
    """What happened in each cycle so far."""

    actions: list[int]
    observations: list[int]
    rewards: list[float]


class Agent:
    """An agent that knows only the `spec` of its world, and learns the rest.

    `depth` is the context depth D in bits, `horizon` the search horizon m in cycles, `simulations`
    the search's usual budget and `c` its exploration constant C. `model` is "ctw" for the paper's
    single tree or "fac-ctw" for one tree a percept bit. `engine` is "fast" or "reference"; the fast
    one can share a search among several `threads`. `leaf_prior` and `pseudo_count` change the
    paper's prior; see `Prior`. Equal seeds give equal agents.
    """

    __slots__ = ("_cycles", "_model", "_planner", "_rng", "_settings", "_spec")

    def __init__(
        self,
        spec: Spec,
        depth: int = 96,
        horizon: int = 5,
        simulations: int = 500,
        seed: int | None = None,
        model: str = "ctw",
        engine: str = "fast",
        *,
        c: float = DEFAULT_C,
        threads: int = 1,
        leaf_prior: float = 0.5,
        pseudo_count: float = 0.5,
    ) -> None:
        self._spec = checks.instance("spec", spec, Spec)
        self._settings = Settings(
            depth, horizon, simulations, model, engine, c, threads, leaf_prior, pseudo_count
        )
        self._rng = Random(checks.seed(seed))
        self._cycles = array("Q")  # action, percept, action, percept, ...
        self._model: LearntModel | None = self._replay()

    @property
    def spec(self) -> Spec:
        """The world's actions, observations and rewards."""
        return self._spec

    @property
    def settings(self) -> Settings:
        """The settings that it was made with; `copy` gives an agent with others."""
        return self._settings

    @property
    def age(self) -> int:
        """The number of cycles observed."""
        return len(self._cycles) // 2

    @property
    def history(self) -> History:
        """The actions, observations and rewards so far."""
        rewards, bits, percepts = self.spec.rewards, self.spec.reward_bits, self._cycles[1::2]
        return History(
            self._cycles[::2].tolist(),
            [percept >> bits for percept in percepts],
            [rewards[percept % (1 << bits)] for percept in percepts],
        )

    @property
    def model(self) -> LearntModel:
        """The learnt model, for inspecting and for planners. Revert any update made to it."""
        if self._model is None:
            self._model = self._replay()
        return self._model

    @property
    def log_prob(self) -> float:
        """The natural log of the model's probability of all percepts so far, given the actions."""
        return self.model.log_prob

    def probability(self, action: int, observation: int, reward: float) -> float:
        """The model's probability that `action` now brings this percept. Changes nothing."""
        action, percept = self.spec.check_action(action), self.spec.encode(observation, reward)
        with self._lend_model() as model:
            return model.probability(action, percept)

    def observe(self, action: int, observation: int, reward: float) -> None:
        """Learn from one cycle."""
        action, percept = self.spec.check_action(action), self.spec.encode(observation, reward)
        with self._lend_model() as model:
            self._cycles.extend((action, percept))
            model.update(action, percept)
            model.commit()

    def plan(self, simulations: int | None = None, seconds: float | None = None) -> Plan:
        """Search with the usual budget, or with the one given."""
        if simulations is None and seconds is None:
            simulations = self.settings.simulations
        model, budget = self.model, Budget(simulations, seconds)
        if isinstance(model, fast.ActionConditionalCTW):
            return self._planner.plan(budget, self._rng)
        with self._lend_model():
            seed = self._rng.getrandbits(64)
            return RhoUCT(model, self.settings.horizon, self.settings.c, seed).run(budget)

    def act(self, simulations: int | None = None, seconds: float | None = None) -> int:
        """The greedy action: the one that `plan` values most."""
        return self.plan(simulations, seconds).action

    def train(
        self,
        env: Environment,
        cycles: int,
        epsilon: float = 1.0,
        decay: float = 0.999,
        *,
        simulations: int | None = None,
        progress: bool = True,
    ) -> list[float]:
        """Live in `env` for some cycles, and return their rewards.

        At age t the agent acts at random with probability `epsilon * decay**t`, so two short calls
        do the same as one long one. `epsilon=0` is greedy play, still learning.
        """
        cycles = checks.integer("cycles", cycles, 0, checks.MAX_CYCLES)
        epsilon, decay = (
            checks.number("epsilon", epsilon, 0, 1),
            checks.number("decay", decay, 0, 1),
        )
        simulations = simulations if simulations is None else checks.simulations(simulations)
        if not isinstance(getattr(env, "spec", None), Spec):
            raise TypeError(f"env must have a Spec and a step, as make() gives; got {env!r:.60}")
        if env.spec.actions != self.spec.actions or env.spec.observations > self.spec.observations:
            raise ValueError(f"this agent has {self.spec}, but the environment has {env.spec}")
        rewards = []
        with progress_bar(cycles, "cycles", progress) as bar:
            for _ in range(cycles):
                if self._rng.random() < epsilon * decay**self.age:
                    action = self._rng.randrange(self.spec.actions)
                else:
                    action = self.act(simulations)
                observation, reward = env.step(action)
                self.observe(action, observation, reward)
                rewards.append(reward)
                bar.update()
        return rewards

    def copy(self, **changes: Any) -> "Agent":
        """A separate agent with this history and random state. Keywords change its settings."""
        twin = Agent(self.spec, **asdict(self.settings) | changes)
        twin._resume(self._cycles[:], twin._rng if "seed" in changes else self._rng)
        return twin

    def save(self, path: FilePath) -> None:
        """Write the settings, history and random state to a file, atomically."""
        agent_file.write(path, agent_file.Saved(self.spec, self.settings, self._cycles, self._rng))

    @classmethod
    def load(cls, path: FilePath, engine: str | None = None) -> "Agent":
        """Rebuild a saved agent by replaying its history, on its own engine or the one given."""
        saved = agent_file.read(path)
        settings = asdict(saved.settings)
        if engine is not None and engine != saved.settings.engine:
            settings |= {"engine": engine, "threads": 1}
        agent = cls(saved.spec, **settings)
        agent._resume(saved.cycles, saved.rng)
        return agent

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in asdict(self.settings).items())
        return f"<Agent of age {self.age:,}: {settings}>"

    def __getstate__(self) -> tuple[None, dict[str, Any]]:
        state = {"_spec": self.spec, "_settings": self.settings, "_model": None}
        return None, state | {"_cycles": self._cycles, "_rng": self._rng}

    def _resume(self, cycles: "array[int]", rng: Random) -> None:
        self._rng.setstate(rng.getstate())
        self._cycles = cycles
        self._model = self._replay()

    def _replay(self) -> LearntModel:
        """A model is a function of the history, so it can always be built afresh."""
        settings = self.settings
        engine = fast if settings.engine == "fast" else prediction
        model: LearntModel = engine.ActionConditionalCTW(
            self.spec, settings.depth, settings.model == "fac-ctw", settings.prior
        )
        model.replay(self._cycles[::2], self._cycles[1::2])
        if isinstance(model, fast.ActionConditionalCTW):
            self._planner = Planner(model, settings.horizon, settings.c, settings.threads)
        return model

    @contextmanager
    def _lend_model(self) -> Iterator[LearntModel]:
        """If Ctrl-C stops a change half-way, the model is dropped, and replayed at next use."""
        model, self._model = self.model, None
        yield model
        self._model = model
