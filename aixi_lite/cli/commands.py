"""The commands that only pass their arguments on and print what comes back."""

from typing import Any

from aixi_lite.experiments import runner, shipping


def reproduce(preset: str | None, out: str, ship: bool, ship_only: bool, **options: Any) -> None:
    """Run a preset's learning curves, or resume them."""
    if options["quick"] and (ship or ship_only):
        raise ValueError("reduced results are never shipped; leave out --quick")
    if not ship_only:
        print(runner.reproduce("paper" if preset is None else preset, out, **options))
    if ship or ship_only:
        print(f"Shipped to {shipping.ship(out)}")
