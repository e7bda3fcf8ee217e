"""Kernighan's method: the recurrence of `breaks.py` on the stated order, one entry a step."""

import numpy as np

from engine.core.arrays import Floats, Ints
from engine.core.stepper import Frame
from engine.partition import breaks
from engine.partition.search import UNDECIDED, FixedOrderSearch

LARGEST_DRAWN = 100  # columns of the table, and rows


class Kernighan(FixedOrderSearch):
    name = "kernighan"
    title = "Kernighan's table (fixed order)"
    summary = "Keeps the vertices in one order and finds the cheapest places to break it."
    step_name = "column"

    def start(self) -> None:
        super().start()
        self.table = breaks.new_table(self.network, np.arange(self.instance.n))

    def take_steps(self, count: int) -> int:
        last = min(self.steps + count, self.instance.n)
        breaks.fill(self.network, self.table, self.steps, last, 0.0, self.random)
        if last == self.instance.n:
            breaks.read_blocks(self.table, self.best[0])
            self.best[1][0] = self.table.cost[last]
            self.finished = True
        return last - self.steps

    def readings(self) -> dict[str, float]:
        return super().readings() | {"cost": self.reading(self.table.cost[self.steps])}

    def in_hand(self) -> Ints:
        block = np.full(self.instance.n, UNDECIDED)
        breaks.read_blocks(self.table, block[: self.steps])
        return block

    def frame(self) -> Frame:
        """`candidates[k, x]` is the cost of ending a block of k + 1 vertices at position x."""
        first = max(0, self.steps - LARGEST_DRAWN)
        ends = np.arange(first + 1, self.steps + 1)
        return super().frame() | {
            "ends": ends,
            "chosen": ends - self.table.parent[ends],
            "candidates": self._candidates(first) / self.scaled(1),
        }

    def _candidates(self, first: int) -> Floats:
        """Recomputed from the definition, for the columns that are drawn."""
        network, table = self.network, self.table
        start = max(0, first - LARGEST_DRAWN)
        after = network.after
        edges = slice(after.start[start], after.start[self.steps])
        tails = np.repeat(
            np.arange(self.steps - start), np.diff(after.start[start : self.steps + 1])
        )
        weight = np.concatenate([[0], np.cumsum(network.weight[start : self.steps])])
        columns = []
        for x in range(first + 1, self.steps + 1):
            crossing = after.cost[edges] * (after.other[edges] >= x)
            leaving = np.bincount(tails, crossing, self.steps - start)[: x - start]
            fits = np.count_nonzero(weight[x - start] - weight[: x - start] <= network.capacity)
            totals = table.cost[start:x][::-1] + np.cumsum(leaving[::-1]) + network.block_cost
            columns.append(totals[: min(fits, LARGEST_DRAWN)])
        grid = np.full((max(map(len, columns), default=1), len(columns)), np.nan)
        for x, column in enumerate(columns):
            grid[: len(column), x] = column
        return grid
