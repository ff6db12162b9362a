"""An agent's settings, checked once and then fixed."""

from dataclasses import dataclass

from aixi_lite import checks

MODELS = ("ctw", "fac-ctw")
ENGINES = ("fast", "reference")


@dataclass(frozen=True)
class Settings:
    """The keyword arguments of `Agent` but for its seed."""

    depth: int
    horizon: int
    simulations: int
    model: str
    engine: str
    c: float
    threads: int

    def __post_init__(self) -> None:
        checked = {
            "depth": checks.integer("depth", self.depth, 0, checks.MAX_DEPTH),
            "horizon": checks.horizon(self.horizon),
            "simulations": checks.simulations(self.simulations),
            "model": checks.choice("model", self.model, MODELS),
            "engine": checks.choice("engine", self.engine, ENGINES),
            "c": checks.number("c", self.c, 0, checks.MAX_C),
            "threads": checks.integer("threads", self.threads, 1, checks.MAX_THREADS),
        }
        vars(self).update(checked)
        if self.threads > 1 and self.engine == "reference":
            raise ValueError("threads above 1 need engine='fast'")
