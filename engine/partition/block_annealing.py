"""Block annealing: our own heuristic, in which every state is a feasible partition.

One step is a round of three parts:

1. Each vertex in turn is lifted out and put into the latest block that holds a predecessor, the
   earliest that holds a successor, or a new block between the two, with probability proportional
   to exp(cost of its edges into that block / T) (`reseating.py`).
2. Blocks fall into their connected pieces, and the pieces and their vertices into a random
   topological order, which mostly goes on from what has just become ready (`reshuffle.py`).
3. Kernighan's recurrence, with noise within ±T on each entry, breaks that order into new blocks.

The best partition then takes over every stretch in which the new one is cheaper (`splicing.py`).
"""

import math
from functools import cached_property
from typing import ClassVar

import numpy as np

from engine.core import rng
from engine.core.arrays import Ints
from engine.core.jit import tight
from engine.core.parameters import Parameter, Rule
from engine.partition.bound import lower_bound
from engine.partition.breaks import Table, best_breaks, fill, new_table, read_blocks
from engine.partition.instance import PartitionInstance
from engine.partition.network import Indices, Network, cost_of
from engine.partition.parameters import temperature
from engine.partition.reseating import Blocks, reseat
from engine.partition.reshuffle import Pieces, reshuffle
from engine.partition.search import Best, Search
from engine.partition.splicing import splice


def _mean_cost(graph: PartitionInstance, _: object) -> float:
    if graph.goal == "stations":
        return 0.2
    return float(graph.costs.sum() / max(graph.edges, 1)) or float(graph.block_cost) / 5 or 1.0


MEAN_COST = Rule("the mean edge cost", _mean_cost)


class BlockAnnealing(Search):
    name = "block-annealing"
    title = "Block annealing"
    summary = "Moves vertices between blocks, reshuffles the order and breaks it up afresh."
    step_name = "round"
    schedule = "length"
    parameters: ClassVar[tuple[Parameter, ...]] = (
        temperature("hot", 0.8, MEAN_COST),
        temperature("cold", 0.05, MEAN_COST),
        Parameter(
            name="sweeps",
            label="Sweeps a round",
            help="How often every vertex is lifted out and put back before the reshuffle.",
            kind=int,
            default=3,
            low=0,
            high=20,
            live=True,
        ),
        Parameter(
            name="follow",
            label="Follow the edges",
            help="The chance that the reshuffled order goes on from what has just become ready.",
            kind=float,
            default=0.9,
            low=0.0,
            high=1.0,
            live=True,
        ),
        Parameter(
            name="length",
            label="Rounds",
            help="The length of the run.",
            kind=int,
            default=Rule(
                "2,000, and fewer beyond 10,000 vertices",
                lambda graph, _: min(2000, 20_000_000 // graph.n),
            ),
            low=1,
            log=True,
        ),
    )

    def start(self) -> None:
        super().start()
        n = self.instance.n
        self.blocks = Blocks(*(np.zeros(n, np.int64) for _ in Blocks._fields))
        self.pieces = Pieces(*(np.zeros(n, np.int64) for _ in Pieces._fields))
        self.table = new_table(self.network, np.arange(n))
        # All vertices in one block, so that the reshuffle is a depth-first order of the graph.
        reshuffle(self.network, self.blocks.block, self.pieces, self.table, 1.0, self.random)
        self.resume_from(self.table.order)

    def resume_from(self, order: Ints | Indices) -> None:
        self.blocks.block[:] = best_breaks(self.network, order)
        self.offer(self.blocks.block)

    def _temperature(self, step: int) -> float:
        hot, cold = math.log(self.params["hot"]), math.log(self.params["cold"])
        return math.exp(hot + (cold - hot) * step / max(self.params["length"] - 1, 1))

    def take_round(self, step: int) -> None:
        state = self.network, self.blocks, self.pieces, self.table, self.best, self.random
        # The cap keeps the noise of all n entries within the range of the table's integers.
        heat = min(self.scaled(self._temperature(step)), 2.0**59 / self.instance.n)
        _round(*state, heat, self.params["sweeps"], self.params["follow"])

    def take_steps(self, count: int) -> int:
        for step in range(self.steps, self.steps + count):
            self.take_round(step)
        if self.steps + count == self.params["length"]:
            self._finish()
        return count

    def _finish(self) -> None:
        """Break the best order without noise, and then into fewer blocks if that costs nothing."""
        order = np.argsort(self.best[0], kind="stable")
        self.resume_from(order)
        thrifty = self.network._replace(block_cost=self.network.block_cost + 1)
        self.offer(best_breaks(thrifty, order))

    @cached_property
    def _lower_bound(self) -> int:
        return lower_bound(self.network)

    def least_cost(self) -> int:
        return self._lower_bound

    def readings(self) -> dict[str, float]:
        return super().readings() | {
            "cost": self.reading(cost_of(self.network, self.blocks.block)),
            "temperature": self._temperature(max(self.steps - 1, 0)),
        }

    def in_hand(self) -> Ints:
        return self.blocks.block


@tight
def _round(
    network: Network,
    blocks: Blocks,
    pieces: Pieces,
    table: Table,
    best: Best,
    random: rng.State,
    heat: float,
    sweeps: int,
    follow: float,
) -> None:
    reseat(network, blocks, random, heat, sweeps)
    reshuffle(network, blocks.block, pieces, table, follow, random)
    fill(network, table, 0, len(blocks.block), heat, random)
    read_blocks(table, blocks.block)
    splice(network, best, table.order, blocks.block, blocks.members)
