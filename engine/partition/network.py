"""The graph as kernels see it: whole numbers, and vertices numbered in a topological order."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.core.arrays import Array, Ints
from engine.core.jit import kernel, tight

INFINITE = 2**62
# Unsigned, which spares every look-up numba's test for a negative index. A range between two of
# them counts in uint64, and a variable that may hold either that or an int64 becomes a float.
Indices = NDArray[np.uint32]


class Links(NamedTuple):
    """Vertex v's edges are the entries from start[v] up to start[v + 1]."""

    start: Indices
    other: Indices
    cost: Array


class Network(NamedTuple):
    weight: Ints
    capacity: int
    block_cost: int
    after: Links  # to successors
    before: Links  # to predecessors


def links_of(n: int, ends: Ints, others: Ints, costs: Array) -> Links:
    by_end = np.argsort(ends, kind="stable")
    start = np.concatenate([[0], np.cumsum(np.bincount(ends, minlength=n))])
    return Links(start.astype(np.uint32), others[by_end].astype(np.uint32), costs[by_end])


def owners(links: Links) -> Ints:
    """The vertex that each entry belongs to."""
    return np.repeat(np.arange(len(links.start) - 1), np.diff(links.start))


def outgoing(network: Network) -> Ints:
    """The cost of each vertex's edges to its successors."""
    spent = np.zeros(len(network.after.cost) + 1, np.int64)
    np.cumsum(network.after.cost, out=spent[1:])
    return np.diff(spent[network.after.start])


def mirrored(network: Network) -> Network:
    """Every edge turned round, so that a topological order is read backwards."""
    return network._replace(after=network.before, before=network.after)


@kernel
def earliest_first(start: Indices, other: Indices, priority: Ints) -> Ints:
    """The topological order that always takes the ready vertex of least priority.

    `priority` is a permutation. The order is short of some vertices if there is a cycle.
    """
    n = len(priority)
    waiting, vertex_of = np.zeros(n, np.int64), np.empty(n, np.int64)
    for head in other:
        waiting[head] += 1
    for v in range(n):
        vertex_of[priority[v]] = v
    ready = [rank for rank in range(n) if waiting[vertex_of[rank]] == 0]
    order, placed = np.empty(n, np.int64), 0
    while ready:
        v = order[placed] = vertex_of[heapq.heappop(ready)]
        placed += 1
        for edge in range(start[v], start[v + 1]):
            waiting[other[edge]] -= 1
            if waiting[other[edge]] == 0:
                heapq.heappush(ready, priority[other[edge]])
    return order[:placed]


def inverse(order: Ints) -> Ints:
    position = np.empty_like(order)
    position[order] = np.arange(len(order))
    return position


@tight
def depths(before: Links, order: Ints, depth: Ints) -> None:
    """The number of edges on the longest path that ends at each vertex."""
    for v in order:
        depth[v] = 0
        for edge in range(before.start[v], before.start[v + 1]):
            depth[v] = max(depth[v], depth[before.other[edge]] + 1)


@tight
def cost_of(network: Network, block: Ints) -> int:
    """The cost of the cut edges and of the blocks, which are numbered from 0 without gaps."""
    after = network.after
    total = last = 0
    for v in range(len(block)):
        last = max(last, block[v])
        for edge in range(after.start[v], after.start[v + 1]):
            total += after.cost[edge] * (block[after.other[edge]] != block[v])
    return total + (last + 1) * network.block_cost


@tight
def fill_in_turn(network: Network, order: Ints, block: Ints) -> None:
    """Open a new block whenever the next vertex does not fit."""
    number = load = 0
    for v in order:
        if load + network.weight[v] > network.capacity:
            number, load = number + 1, 0
        block[v] = number
        load += network.weight[v]


@tight
def has_one_order(network: Network) -> bool:
    """Whether an edge joins every vertex to the next."""
    after = network.after
    for v in range(len(network.weight) - 1):
        joined = False
        for edge in range(after.start[v], after.start[v + 1]):
            joined |= after.other[edge] == v + 1
        if not joined:
            return False
    return True
