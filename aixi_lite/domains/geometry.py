"""Cells, moves and walls, for the domains that are played on a map."""

from collections.abc import Container, Sequence
from typing import NamedTuple

DIRECTIONS = ("up", "right", "down", "left")
WALL_BITS = tuple(f"wall {direction}" for direction in DIRECTIONS)


class Cell(NamedTuple):
    """A place on a map, counted from the top left."""

    row: int
    column: int

    def moved(self, direction: int) -> "Cell":
        """The next cell up (0), right (1), down (2) or left (3)."""
        down, right = ((-1, 0), (0, 1), (1, 0), (0, -1))[direction]
        return Cell(self.row + down, self.column + right)

    def distance(self, other: "Cell") -> int:
        """The Manhattan distance."""
        return abs(self.row - other.row) + abs(self.column - other.column)


def cells(maze: Sequence[str], marks: Container[str]) -> tuple[Cell, ...]:
    """The cells that bear one of these marks, in reading order."""
    return tuple(
        Cell(row, column)
        for row, line in enumerate(maze)
        for column, mark in enumerate(line)
        if mark in marks
    )


def directions_in(code: int) -> str:
    """The directions whose bits are set among the lowest four: up 8, right 4, down 2, left 1."""
    return ", ".join(name for i, name in enumerate(DIRECTIONS) if code & 8 >> i)
