"""The commands' arguments. Each is passed by name to its command's function."""

import argparse
from collections.abc import Callable
from typing import NoReturn

from aixi_lite import __version__
from aixi_lite.cli import commands


class UsageError(ValueError):
    """The arguments do not parse."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def integer(text: str) -> int:
    """A whole number, also as 50_000 or 5e4. argparse's messages use this function's name."""
    try:
        return int(text)
    except ValueError:
        if float(text).is_integer():
            return int(float(text))
        raise


def path(text: str) -> str:
    """Any path but the empty one, which an unset shell variable gives."""
    if not text:
        raise ValueError(text)
    return text


def parser() -> argparse.ArgumentParser:
    """The parser of the whole command line."""
    top = _Parser(prog="aixi-lite", description="Train and measure MC-AIXI-CTW agents.")
    top.add_argument("--version", action="version", version=f"aixi-lite {__version__}")
    choices = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(function: Callable[..., None]) -> Callable[..., object]:
        summary = (function.__doc__ or "").partition("\n")[0]
        below = choices.add_parser(function.__name__, help=summary, description=summary)
        below.set_defaults(command=function)
        return below.add_argument

    add = command(commands.reproduce)
    add("--preset", metavar="NAME", help="paper (the default) or tuned")
    add(
        "--out",
        type=path,
        required=True,
        metavar="DIR",
        help="the run's folder; reuse it to resume",
    )
    add("--domains", nargs="+", metavar="NAME", help="default: all nine")
    add("--seeds", nargs="+", type=integer, metavar="N", help="seed numbers; default: the preset's")
    add("--jobs", type=integer, metavar="N", help="jobs at once; default: one a core")
    add("--quick", action="store_true", help="reduced curves, in a few minutes")
    add("--studies", nargs="+", default=(), metavar="NAME", help="also run scaling, gap or both")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--ship", action="store_true", help="afterwards, copy the rows into the package")
    add("--ship-only", action="store_true", help="copy the rows finished so far; run nothing")
    return top
