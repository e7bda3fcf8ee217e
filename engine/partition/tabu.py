"""The thesis's tabu search: compound moves in which each block sends its best vertex.

The scores δ and ε are in `sweep._best_vertex`. A vertex moved one way may not move the other
way for `tenure` sweeps, and there is no aspiration.
"""

import numpy as np

from engine.core.arrays import Ints
from engine.core.jit import tight
from engine.core.parameters import Parameter, Params, Rule
from engine.partition.compound import BY_STAGE, CompoundSearch, steps_a_move
from engine.partition.instance import PartitionInstance
from engine.partition.network import Indices, Network
from engine.partition.sweep import DELTA, EPSILON, Rules


def _length(_: PartitionInstance, params: Params) -> int:
    return (3000 if params["restart"] else 2000) * steps_a_move(params)


class Tabu(CompoundSearch):
    name = "tabu"
    title = "Tabu search (thesis)"
    summary = "Each block passes on its least attached vertex, which may not come straight back."
    parameters = (
        Parameter(
            name="tenure",
            label="Tabu length",
            help="For how many moves a vertex may not go back the way it came.",
            kind=int,
            default=Rule(
                "a fifth of the vertices that fit a block, at least 1",
                lambda graph, _: max(1, round(graph.block_size / 5)),
            ),
            low=0,
            span=(0, Rule("two blocks' vertices", lambda graph, _: 2 * round(graph.block_size))),
            live=True,
        ),
        Parameter(
            name="score",
            label="Score",
            help="delta counts a vertex's edges to the next block, epsilon to its best next run.",
            kind=str,
            default="epsilon",
            choices=("epsilon", "delta"),
            live=True,
        ),
        Parameter(
            name="bias",
            label="Long-term memory",
            help="Added to a vertex's score for every time that it has moved.",
            kind=float,
            default=0.0,
            low=0.0,
            span=(0, Rule("a tenth of the dearest edge", lambda graph, _: graph.dearest_edge / 10)),
            live=True,
        ),
        Parameter(
            name="restart",
            label="Restart from the best",
            help="Spend the last third of the run from the best order, with empty tabu lists.",
            kind=bool,
            default=False,
        ),
        Parameter(
            name="swap",
            label="Adjacent swap",
            help="At the end, try swapping unconnected neighbours in the best order.",
            kind=bool,
            default=False,
        ),
        BY_STAGE,
        Parameter(
            name="length",
            label="Steps",
            help="The length of the run.",
            kind=int,
            default=Rule("2,000 compound moves, and 1,000 more after a restart", _length),
            low=1,
            log=True,
        ),
    )

    @property
    def _restart_move(self) -> int:
        return 2 * self.moves // 3 if self.params["restart"] else 0

    def rules_at(self, move: int) -> tuple[Rules, int]:
        params = self.params
        selection = DELTA if params["score"] == "delta" else EPSILON
        rules = Rules(selection, tenure=params["tenure"], bias=self.scaled(params["bias"]))
        return rules, self._restart_move if move < self._restart_move else self.moves

    def reached(self, move: int) -> None:
        order = self.walk.best_order.copy()
        if move == self._restart_move:
            self.resume_from(order)
        elif self.params["swap"]:
            _swap_neighbours(self.network, order, np.zeros(len(order), np.int64))
            self.resume_from(order)


@tight
def _swap_neighbours(network: Network, order: Indices, surplus: Ints) -> None:
    """Swap unconnected neighbours a, b where out(b) - in(b) < out(a) - in(a)."""
    after = network.after
    for v in order:
        for edge in range(after.start[v], after.start[v + 1]):
            surplus[v] += after.cost[edge]
            surplus[after.other[edge]] -= after.cost[edge]
    for place in range(len(order) - 1):
        a, b = order[place], order[place + 1]
        connected = False
        for edge in range(after.start[a], after.start[a + 1]):
            connected |= after.other[edge] == b
        if not connected and surplus[b] < surplus[a]:
            order[place], order[place + 1] = b, a
