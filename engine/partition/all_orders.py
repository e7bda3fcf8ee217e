"""The baseline: Kernighan's recurrence on every topological order, one order a step.

The orders come from Varol and Rotem's method (1981): the highest vertex that can do so moves one
place to the left, and all higher ones go home.
"""

from typing import Any

import numpy as np

from engine.core import rng
from engine.core.arrays import Ints
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter
from engine.partition.breaks import Table, best_breaks, fill, new_table, read_blocks
from engine.partition.network import Indices, Links, Network
from engine.partition.search import Best, FiniteSearch, keep_if_best


class AllOrders(FiniteSearch):
    name = "all-orders"
    title = "Every order in turn"
    summary = "Tries every topological order: exact, and hopeless beyond some twenty vertices."
    step_name = "order"
    parameters = (
        Parameter(
            name="max_orders",
            label="Most orders",
            help="The search gives up after this many orders.",
            kind=int,
            default=1_000_000,
            low=1,
            log=True,
            span=(10, 1e8),
        ),
    )

    def start(self) -> None:
        super().start()
        self.table = new_table(self.network, np.arange(self.instance.n))
        self.block = best_breaks(self.network, self.table.order)
        self.exhausted = False

    def take_steps(self, count: int) -> int:
        count = min(count, self.params["max_orders"] - self.steps)
        state = self.network, self.table, self.block, self.best, self.random
        taken, self.exhausted = _try_orders(*state, count)
        self.finished = self.exhausted or self.steps + taken == self.params["max_orders"]
        return taken

    def least_cost(self) -> int | None:
        return self.best_cost if self.exhausted else None

    def readings(self) -> dict[str, float]:
        cost = self.table.cost[-1] if self.steps else self.best_cost
        return super().readings() | {"cost": self.reading(cost)}

    def in_hand(self) -> Ints:
        return self.block

    def warnings(self) -> list[str]:
        if self.exhausted or not self.finished:
            return []
        return [f"Gave up after {self.steps:,} orders, with more to come. Try the method exact."]

    def details(self) -> dict[str, Any]:
        return super().details() | {"orders": self.steps}


@tight
def _try_orders(
    network: Network, table: Table, block: Ints, best: Best, random: rng.State, count: int
) -> tuple[int, bool]:
    n = len(block)
    for step in range(count):
        fill(network, table, 0, n, 0.0, random)
        read_blocks(table, block)
        keep_if_best(best, block, table.cost[n])
        if not _next_order(network.before, table.order, table.position):
            return step + 1, True
    return count, False


@inline
def _next_order(before: Links, order: Indices, position: Indices) -> bool:
    for v in range(len(order) - 1, 0, -1):
        place = position[v]
        blocked = place == 0
        for edge in range(before.start[v], before.start[v + 1]):
            blocked |= position[before.other[edge]] == place - 1
        if not blocked:
            passed = order[place - 1]
            order[place - 1], order[place] = v, passed
            position[v], position[passed] = place - 1, place
            return True
        for later in range(place, v):
            order[later] = order[later + 1]
            position[order[later]] = later
        order[v] = position[v] = v
    return False
