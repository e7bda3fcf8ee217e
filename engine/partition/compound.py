"""The compound move that the thesis's heuristics share (Kaji, chapter 7).

The state is a topological order with break points. A move has three stages:

1. Right sweep: each block but the last may send one vertex to the right, ignoring the capacity.
2. Left sweep: the mirror image, which here is a right sweep over the mirrored graph and order.
3. Kernighan's recurrence finds the best break points for the new order.
"""

from abc import abstractmethod

import numpy as np

from engine.core import rng
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter, Params
from engine.core.stepper import Frame
from engine.partition.breaks import fill, read_blocks
from engine.partition.network import Indices, Network, mirrored
from engine.partition.search import Best, Search, keep_if_best
from engine.partition.sweep import (
    ACCEPTED,
    BLOCKS,
    COST,
    OFFERED,
    Rules,
    Walk,
    accepts,
    new_walk,
    sweep,
)

STAGES = ("right sweep", "left sweep", "new break points")

BY_STAGE = Parameter(
    name="by_stage",
    label="One stage a step",
    help="Make each sweep, and the choice of break points, a step of its own, to watch them.",
    kind=bool,
    default=False,
)


def steps_a_move(params: Params) -> int:
    return len(STAGES) if params["by_stage"] else 1


class CompoundSearch(Search):
    """Starts from the best break points of the stated order."""

    schedule = "length"

    def start(self) -> None:
        super().start()
        self.walk = new_walk(self.network)
        self.resume_from(self.walk.best_order)

    def resume_from(self, order: Indices) -> None:
        """Take up `order` with its best break points and empty tabu lists."""
        walk = self.walk
        walk.table.order[:] = order
        walk.table.position[order] = np.arange(len(order))
        walk.last_moved[:] = -(2**60)
        _rebreak(self.network, walk, self.best, self.random)

    @property
    def moves(self) -> int:
        """The length of the run in compound moves."""
        return -(-int(self.params["length"]) // steps_a_move(self.params))

    @abstractmethod
    def rules_at(self, move: int) -> tuple[Rules, int]:
        """The rules for this move, and the first later move for which they may differ."""

    def reached(self, move: int) -> None:
        """Called when `move` moves are complete, at least wherever `rules_at` foretold a change."""

    def take_steps(self, count: int) -> int:
        stages_a_step = len(STAGES) // steps_a_move(self.params)
        stage, goal = self.steps * stages_a_step, (self.steps + count) * stages_a_step
        networks = self.network, mirrored(self.network)
        while stage < goal:
            rules, until = self.rules_at(stage // 3)
            last = min(goal, 3 * until)
            _run_stages(networks, self.walk, self.best, rules, self.random, stage, last)
            if last == 3 * until:
                self.reached(until)
            stage = last
        return count

    @property
    def last_move(self) -> int:
        """The move that the latest step belonged to."""
        return max(self.steps - 1, 0) // steps_a_move(self.params)

    def tests(self) -> tuple[int, int]:
        """How many Metropolis tests there have been, and how many were passed."""
        return int(self.walk.tally[OFFERED]), int(self.walk.tally[ACCEPTED])

    def readings(self) -> dict[str, float]:
        return super().readings() | {"cost": self.reading(self.walk.tally[COST])}

    def frame(self) -> Frame:
        if self.done:
            return super().frame()
        walk, instance = self.walk, self.instance
        sizes = np.diff(walk.starts[: walk.tally[BLOCKS] + 1])
        block = np.repeat(np.arange(len(sizes)), sizes)[walk.table.position]
        stage = (self.steps - 1) % 3 if self.params["by_stage"] else 2
        moved = walk.last_moved[min(stage, 1)] == (self.last_move if stage < 2 else -1)
        return super().frame() | {
            "current": block[instance.rank],
            "order": instance.stated[0][walk.table.order],
            "stage": STAGES[stage],
            "moved": instance.stated[0][moved],
        }


@tight
def _run_stages(
    networks: tuple[Network, Network],
    walk: Walk,
    best: Best,
    rules: Rules,
    random: rng.State,
    first: int,
    last: int,
) -> None:
    order, tally = walk.table.order, walk.tally
    for stage in range(first, last):
        move, direction = stage // 3, stage % 3
        if direction == 0 and rules.whole_move_test:
            _copy(order, walk.previous_order)
        if direction < 2:
            if direction:
                _mirror(walk)
            sweep(networks[direction], walk, rules, random, direction, move)
            if direction:
                _mirror(walk)
            continue
        previous = tally[COST]
        _rebreak(networks[0], walk, best, random)
        if rules.whole_move_test and not accepts(tally[COST] - previous, rules, tally, random):
            for place, v in enumerate(walk.previous_order):
                order[place], walk.table.position[v] = v, place
            _rebreak(networks[0], walk, best, random)


@tight
def _rebreak(network: Network, walk: Walk, best: Best, random: rng.State) -> None:
    table, n = walk.table, len(walk.block)
    fill(network, table, 0, n, 0.0, random)
    blocks = walk.tally[BLOCKS] = read_blocks(table, walk.block)
    walk.starts[blocks] = n
    for number in range(blocks - 1, -1, -1):
        walk.starts[number] = table.parent[walk.starts[number + 1]]
    walk.tally[COST] = table.cost[n]
    if table.cost[n] <= best[1][0]:
        keep_if_best(best, walk.block, table.cost[n])
        _copy(table.order, walk.best_order)


@inline
def _copy(source: Indices, target: Indices) -> None:
    for index, value in enumerate(source):
        target[index] = value


@tight
def _mirror(walk: Walk) -> None:
    position, starts = walk.table.position, walk.starts
    n, blocks = len(position), walk.tally[BLOCKS]
    for v in range(n):
        position[v] = n - 1 - position[v]
        walk.table.order[position[v]] = v
    for low in range(blocks // 2 + 1):
        starts[low], starts[blocks - low] = n - starts[blocks - low], n - starts[low]
