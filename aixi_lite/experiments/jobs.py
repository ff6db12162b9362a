"""The pieces of work that make up a run, and rough forecasts of what they cost."""

from dataclasses import dataclass
from functools import cache

from aixi_lite.domains import DOMAINS, TableDomain, make
from aixi_lite.experiments.presets import Setup, ladder
from aixi_lite.spec import Spec

STUDIES = ("scaling", "gap")
# From the shipped runs. They order the jobs, weigh the progress bar and size what `run` does.
SECONDS_PER_CYCLE, SECONDS_PER_LEARNT_BIT, SECONDS_PER_SIMULATED_BIT = 2e-5, 1e-6, 2e-8
BYTES_PER_PROCESS, BYTES_PER_LEARNT_BIT = 250 * 2**20, 110


@dataclass(frozen=True)
class Job:
    """A life from age `start` to age `end`, searching with `simulations`.

    "gather" is a run's own life. "results" and "scaling" are greedy copies that branch off it at
    `start`. "gap" plans with the true model. These three each add a row to the file of that name.
    """

    kind: str
    preset: str
    domain: str
    setup: Setup
    seed: int
    start: int
    end: int
    simulations: int

    @property
    def seconds(self) -> float:
        """The forecast of its CPU time."""
        return self.seconds_until(self.end)

    def seconds_until(self, age: int) -> float:
        """The forecast of its CPU time up to an age."""
        if self.kind == "gather":
            return gather_seconds(self.domain, self.setup, age)
        searching = (age - self.start) * search_seconds(self.domain, self.setup, self.simulations)
        if self.kind == "gap":
            return searching / _spec(self.domain, self.setup).percept_bits
        return searching + self.start * _learning_seconds(self.domain, self.setup)

    @property
    def memory(self) -> int:
        """The forecast of its peak memory, in bytes."""
        bits = self.end * _spec(self.domain, self.setup).percept_bits
        return BYTES_PER_PROCESS + BYTES_PER_LEARNT_BIT * bits


def plan(preset: str, setups: dict[str, Setup], studies: list[str]) -> list[Job]:
    """Every job of a run, cheap domains first."""
    by_domain = [_domain_jobs(preset, name, setup, studies) for name, setup in setups.items()]
    by_domain.sort(key=lambda jobs: sum(job.seconds for job in jobs))
    return [job for jobs in by_domain for job in jobs]


def _domain_jobs(preset: str, domain: str, setup: Setup, studies: list[str]) -> list[Job]:
    jobs = []

    def add(kind: str, seed: int, start: int, cycles: int, simulations: int) -> None:
        jobs.append(Job(kind, preset, domain, setup, seed, start, start + cycles, simulations))

    for seed in setup.seeds:
        add("gather", seed, 0, setup.cycles, setup.gather_simulations)
        for checkpoint in setup.checkpoints:
            add("results", seed, checkpoint, setup.eval_cycles, setup.simulations)
    if issubclass(DOMAINS[domain], TableDomain):
        if "scaling" in studies:
            # Past the setup's own budget only while a search stays cheap, which spares TicTacToe.
            cheap = int(0.05 / search_seconds(domain, setup, 1))
            budgets = ladder(25, min(10_000, max(cheap, setup.simulations)))
            for budget in sorted({*budgets, setup.simulations}):
                add("scaling", setup.seeds[0], setup.cycles, min(setup.eval_cycles, 1000), budget)
        if "gap" in studies:
            add("gap", 0, 0, 5 * setup.eval_cycles, setup.simulations)
    return jobs


def search_seconds(domain: str, setup: Setup, simulations: int) -> float:
    """The forecast for one decision. Wide percepts make large trees, where each bit costs more."""
    spec = _spec(domain, setup)
    bits = setup.horizon * (spec.action_bits + spec.percept_bits)
    return simulations * bits * SECONDS_PER_SIMULATED_BIT * (5 if spec.percept_bits > 16 else 1)


def gather_seconds(domain: str, setup: Setup, cycles: int) -> float:
    """The forecast for gathering the first `cycles`."""
    exploring = cycles if setup.decay == 1 else (1 - setup.decay**cycles) / (1 - setup.decay)
    searches = cycles - setup.epsilon * exploring
    learning = cycles * (SECONDS_PER_CYCLE + _learning_seconds(domain, setup))
    return learning + searches * search_seconds(domain, setup, setup.gather_simulations)


def _learning_seconds(domain: str, setup: Setup) -> float:
    return _spec(domain, setup).percept_bits * SECONDS_PER_LEARNT_BIT


@cache
def _spec(domain: str, setup: Setup) -> Spec:
    return setup.spec(make(domain, 0))
