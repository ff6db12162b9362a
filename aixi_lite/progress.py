"""Progress bars for the terminal and the notebook."""

import sys
import time
from typing import Any

from tqdm import tqdm

QUIET_SECONDS = 2.0


def progress_bar(total: float | None, unit: str, show: bool = True, **options: Any) -> "tqdm[Any]":
    """A bar that redraws one line of text, so it needs no widget and leaves no widget state."""
    in_notebook = "ipykernel" in sys.modules  # where standard error is drawn in alarming red
    stream = sys.stdout if in_notebook else sys.stderr
    watched = in_notebook or (stream is not None and stream.isatty())
    options = {"mininterval": 0.25 if watched else 5.0, **options}
    return tqdm(total=total, unit=f" {unit}", disable=not show, file=stream, **options)


class SearchProgress:
    """Shows a bar only once a search has run long enough to look like a hang."""

    def __init__(self, simulations: int | None) -> None:
        self._total = simulations
        self._show_from = time.perf_counter() + QUIET_SECONDS
        self._bar: tqdm[Any] | None = None

    def __enter__(self) -> "SearchProgress":
        return self

    def show(self, done: int) -> None:
        """Report the number of simulations run so far."""
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif time.perf_counter() > self._show_from and done != self._total:
            self._bar = progress_bar(self._total, "simulations", initial=done, leave=False)

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()
