"""The undirected weighted graph that every method cuts."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from engine.core.arrays import Array, Floats, Ints


class Adjacency(NamedTuple):
    """The symmetric weight matrix W in compressed rows. Unsigned indices spare kernels a test."""

    indptr: Array
    neighbours: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class Graph:
    """Each edge once, with tail < head, sorted, and none of weight 0."""

    n: int
    tails: Ints
    heads: Ints
    weights: Floats

    @classmethod
    def merging(cls, n: int, tails: Ints, heads: Ints, weights: Array) -> Self:
        """Drops self-loops, which no cut can separate, and adds up repeated edges."""
        proper = tails != heads
        keys = (np.minimum(tails, heads) * n + np.maximum(tails, heads))[proper]
        pairs, slots = np.unique(keys, return_inverse=True)
        sums = np.bincount(slots, weights[proper], len(pairs)).astype(np.float64)
        low, high = np.divmod(pairs[sums != 0], max(n, 1))
        return cls(n, low, high, sums[sums != 0])

    def __deepcopy__(self, _: object) -> Self:
        return self

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(np.concatenate([self.tails, self.heads]), minlength=self.n)

    @cached_property
    def adjacency(self) -> Adjacency:
        # NumPy sorts 16-bit numbers in linear time.
        rows = np.concatenate([self.heads, self.tails]).astype(np.min_scalar_type(self.n))
        order = np.argsort(rows, kind="stable")
        return Adjacency(
            np.concatenate([[0], np.cumsum(self.degrees)]).astype(np.uint32),
            np.concatenate([self.tails, self.heads])[order].astype(np.uint32),
            np.tile(self.weights, 2)[order],
        )

    @cached_property
    def total_weight(self) -> float:
        return float(self.weights.sum())

    @cached_property
    def negative_weight(self) -> float:
        """The sum of the negative weights, so at most 0."""
        return float(self.weights[self.weights < 0].sum())

    def sums_at_vertices(self, values: Floats) -> Floats:
        """From one value an edge, the sum over each vertex's edges."""
        sums = np.bincount(self.tails, values, self.n) + np.bincount(self.heads, values, self.n)
        return sums.astype(np.float64)

    def cut(self, sides: Array) -> float:
        """The weight of the edges whose ends have different entries in `sides`."""
        return float(self.weights @ (sides[self.tails] != sides[self.heads]))
