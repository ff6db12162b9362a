"""Partially observable Pacman: far too many states for a table, and no known optimum."""

from functools import cached_property
from typing import NamedTuple

from aixi_lite.domains import pacman_maze as maze
from aixi_lite.domains.domain import Domain
from aixi_lite.domains.geometry import DIRECTIONS, WALL_BITS, Cell, directions_in
from aixi_lite.spec import Spec

MOVE, WALL, CAUGHT, PELLET, GHOST, CLEARED = -1, -10, -50, 10, 25, 100
PILL_CYCLES, CHASE_RANGE, CHASE_CHANCE = 15, 5, 0.75


class Game(NamedTuple):
    """Everything on the screen."""

    pacman: Cell
    ghosts: tuple[Cell, ...]
    came_from: tuple[Cell, ...]  # each ghost's previous cell; its own if it has yet to move
    food: frozenset[Cell]  # pellets and pills
    power: int  # the cycles for which a pill will still last


class Pacman(Domain):
    """Eat the food and avoid four ghosts, knowing the maze only through 16 bits.

    A move costs 1, or 10 into a wall; a pellet pays 10; being caught costs 50; clearing the food
    pays 100. These add. Being caught or clearing the food starts a new episode, in which each
    pellet is present with probability 1/2; that percept shows the new episode.

    Our choices:

    - Pacman moves, then each ghost (they can meet before and after its move), then Pacman eats
      unless caught.
    - A pill counts as a pellet and lasts for the next 15 cycles. A ghost met meanwhile goes home
      and pays 25, at most once a cycle.
    - Within distance 5 a ghost, with probability 0.75, steps to a cell nearest to Pacman, or
      farthest while a pill lasts. Otherwise it steps uniformly, but not back
      (the maze has no dead ends).
    - Distances are Manhattan distances. Neither they nor sight wrap round through the tunnel.
    """

    spec = Spec(actions=4, observations=2**16, rewards=range(-60, 135))
    action_names = DIRECTIONS
    observation_bit_names = (
        *WALL_BITS,
        *(f"ghost seen {direction}" for direction in DIRECTIONS),
        *(f"food within {distance}" for distance in maze.SMELL_RANGES),
        *(f"food seen {direction}" for direction in DIRECTIONS),
        "pill active",
    )
    state: Game

    def __init__(self, seed: int | None = None) -> None:
        super().__init__(seed)
        self.state = self.new_game()

    def new_game(self) -> Game:
        """The start of an episode."""
        pellets = [cell for cell in maze.PELLET_CELLS if self.rng.random() < 0.5]
        return Game(maze.START, maze.HOMES, maze.HOMES, maze.PILLS.union(pellets), power=0)

    def step(self, action: int) -> tuple[int, int]:
        """Take an action; return the observation and the reward."""
        self.state, reward = self._play(self.state, self.spec.check_action(action))
        return observe(self.state), reward

    def _play(self, game: Game, action: int) -> tuple[Game, int]:
        pacman = maze.exits(game.pacman).get(action, game.pacman)
        reward = WALL if pacman == game.pacman else MOVE

        ghosts, came_from, bounty = list(game.ghosts), list(game.ghosts), 0
        for i, ghost in enumerate(game.ghosts):
            if ghost != pacman:
                ghosts[i] = self._ghost_step(ghost, game.came_from[i], pacman, game.power > 0)
            if ghosts[i] == pacman:
                if not game.power:
                    return self.new_game(), reward + CAUGHT
                ghosts[i] = came_from[i] = maze.HOMES[i]
                bounty = GHOST
        reward += bounty

        food, power = game.food, max(game.power - 1, 0)
        if pacman in food:
            food, reward = food - {pacman}, reward + PELLET
            if not food:
                return self.new_game(), reward + CLEARED
            if pacman in maze.PILLS:
                power = PILL_CYCLES
        return Game(pacman, tuple(ghosts), tuple(came_from), food, power), reward

    def _ghost_step(self, ghost: Cell, came_from: Cell, pacman: Cell, afraid: bool) -> Cell:
        exits = maze.exits(ghost).values()
        if ghost.distance(pacman) <= CHASE_RANGE and self.rng.random() < CHASE_CHANCE:
            best = (max if afraid else min)(map(pacman.distance, exits))
            options = [cell for cell in exits if pacman.distance(cell) == best]
        else:
            options = [cell for cell in exits if cell != came_from]
        return options[int(self.rng.random() * len(options))]

    @cached_property
    def possible_rewards(self) -> tuple[float, ...]:
        # Pacman's own cell never holds food, so only a move can feed it. Being caught ends the
        # cycle before any meal, and needs the pill to be off, while a bounty needs it to be on.
        survived = (WALL, MOVE, MOVE + PELLET, MOVE + PELLET + CLEARED)
        rewards = [WALL + CAUGHT, MOVE + CAUGHT, *survived, *(r + GHOST for r in survived)]
        return tuple(sorted(rewards))

    def words(self, observation: int) -> str:
        smelt = [far for i, far in enumerate(maze.SMELL_RANGES) if observation & 128 >> i]
        senses = {
            "walls": directions_in(observation >> 12),
            "ghost": directions_in(observation >> 8),
            "food within": ", ".join(map(str, smelt)),
            "food": directions_in(observation >> 1),
            "pill": "active" if observation & 1 else "",
        }
        return "; ".join(f"{sense} {what}" for sense, what in senses.items() if what) or "nothing"


def observe(game: Game) -> int:
    """The 16 bits that `Pacman.observation_bit_names` lists."""
    code, rays = maze.walls(game.pacman), maze.sight(game.pacman)
    for ray in rays:
        code = 2 * code + (not ray.isdisjoint(game.ghosts))
    for region in maze.smell(game.pacman) + rays:
        code = 2 * code + (not region.isdisjoint(game.food))
    return 2 * code + (game.power > 0)
