"""Pacman's maze, with what can be reached, seen and smelt from each cell worked out once."""

from functools import cache

from aixi_lite.domains.geometry import Cell, cells

# `.` may hold a pellet, `o` holds a pill, `-` never holds food; Pacman and the ghosts start at
# P and G. The maze is the one in the journal version's figure.
MAZE = (
    ".................",
    ".##.###.#.###.##.",
    "o...............o",
    ".##.#.#####.#.##.",
    "....#...#...#....",
    "###.###.#.###.###",
    "###.#-------#.###",
    "###.#-#-GG#-#.###",
    "---.#-#-GG#-#.---",
    "###.#-#####-#.###",
    "###.#-------#.###",
    "###.#.#####.#.###",
    "........P........",
    ".##.###.#.###.##.",
    "o.#...........#.o",
    "#.#.#.#####.#.#.#",
    "....#...#...#....",
    ".######.#.######.",
    ".................",
)
TUNNEL_ROW = 8
SMELL_RANGES = (2, 3, 4)
OPEN, PILLS = frozenset(cells(MAZE, ".o-PG")), frozenset(cells(MAZE, "o"))
PELLET_CELLS, HOMES, START = cells(MAZE, "."), cells(MAZE, "G"), cells(MAZE, "P")[0]


@cache
def exits(cell: Cell) -> dict[int, Cell]:
    """Where each direction without a wall leads. The tunnel wraps round."""
    targets = [cell.moved(direction) for direction in range(4)]
    if cell.row == TUNNEL_ROW:
        targets = [Cell(row, column % len(MAZE[0])) for row, column in targets]
    return {direction: target for direction, target in enumerate(targets) if target in OPEN}


@cache
def walls(cell: Cell) -> int:
    """Up 8, right 4, down 2, left 1."""
    return sum(8 >> direction for direction in range(4) if direction not in exits(cell))


@cache
def sight(cell: Cell) -> tuple[frozenset[Cell], ...]:
    """In each direction, the cells up to a wall or the maze's edge."""
    return tuple(frozenset(_ray(cell, direction)) for direction in range(4))


@cache
def smell(cell: Cell) -> tuple[frozenset[Cell], ...]:
    """The cells within each of the `SMELL_RANGES`, through walls."""
    return tuple(frozenset(c for c in OPEN if cell.distance(c) <= far) for far in SMELL_RANGES)


def _ray(cell: Cell, direction: int) -> list[Cell]:
    ahead = cell.moved(direction)
    return [ahead, *_ray(ahead, direction)] if ahead in OPEN else []
