"""Kernighan's dynamic programme (1971): the cheapest way to break one order into runs.

Positions count from 0. T(x) is the least cost of breaking up the first x vertices:

    T(0) = 0,   T(x) = min over y of T(y) + C(y, x) + F,   where vertices y … x-1 fit in a block

and ties go to the smallest y. C(y, x), the cost of the edges from those vertices to later ones, is
the sum of `leaving[y:x]`; each new vertex takes its incoming edges off `leaving`.

Scanning y costs O(nB). Where blocks are long, a tree over y finds the same minimum in O(log n) a
vertex or edge.
"""

from typing import NamedTuple

import numpy as np

from engine.core import rng
from engine.core.arrays import Ints
from engine.core.jit import inline, tight
from engine.partition.network import INFINITE, Indices, Network, inverse, outgoing

_LONGEST_SCAN = 120  # vertices a block, beyond which the tree is faster


class Table(NamedTuple):
    order: Indices
    position: Indices  # the inverse of the order
    cost: Ints  # T
    parent: Ints  # the y that gave T(x)
    outgoing: Ints  # the cost of each vertex's edges to its successors
    leaving: Ints  # the cost of the edges from each position to x and beyond
    window: Ints  # the smallest y that fits, and the weight from there to x
    tree: Ints  # node → (its positions' sum of `leaving`, their least T(y) + C(y, node's end))


def new_table(network: Network, order: Ints | Indices, tree: bool | None = None) -> Table:
    n = len(order)
    if tree is None:
        light = np.count_nonzero(network.weight <= network.capacity // _LONGEST_SCAN)
        tree = int(light) > _LONGEST_SCAN
    nodes = 2 << (n - 1).bit_length() if tree else 0
    cost, parent, leaving, window = (np.zeros(size, np.int64) for size in (n + 1, n + 1, n, 2))
    places = order.astype(np.uint32), inverse(np.asarray(order, np.int64)).astype(np.uint32)
    return Table(
        *places, cost, parent, outgoing(network), leaving, window, np.zeros((nodes, 2), np.int64)
    )


@tight
def fill(
    network: Network, table: Table, first: int, last: int, noise: float, random: rng.State
) -> None:
    """Compute T(first + 1) … T(last), adding to each a uniform error within ±noise."""
    order, cost, leaving, tree = table.order, table.cost, table.leaving, table.tree
    before, leaves = network.before, len(tree) // 2
    if first == 0:
        table.window[0] = table.window[1] = 0
        for node in range(len(tree)):
            tree[node, 0], tree[node, 1] = 0, INFINITE
    earliest, load = table.window[0], table.window[1]
    for x in range(first + 1, last + 1):
        v = order[x - 1]
        load += network.weight[v]
        while load > network.capacity:
            load -= network.weight[order[earliest]]
            if leaves:
                _set_leaf(tree, leaves + earliest, 0, INFINITE)
            earliest += 1
        out = leaving[x - 1] = table.outgoing[v]
        for edge in range(before.start[v], before.start[v + 1]):
            y = table.position[before.other[edge]]
            leaving[y] -= before.cost[edge]
            if leaves and y >= earliest:
                _set_leaf(tree, leaves + y, leaving[y], cost[y])
        if leaves:
            _set_leaf(tree, leaves + x - 1, out, cost[x - 1])
            least, best_y = tree[1, 1], _best_leaf(tree) - leaves
        else:
            least, best_y = _scan(cost, leaving, earliest, x)
        cost[x], table.parent[x] = least + network.block_cost, best_y
        if noise:
            cost[x] += int(noise * (2 * rng.uniform(random) - 1))
    table.window[0], table.window[1] = earliest, load


@inline
def _scan(cost: Ints, leaving: Ints, earliest: int, x: int) -> tuple[int, int]:
    """The least T(y) + C(y, x), and its y. C is the sum of all of `leaving` less that before y."""
    least, best_y, passed = INFINITE, earliest, 0
    for y in range(np.uint32(earliest), np.uint32(x)):
        if cost[y] - passed < least:
            least, best_y = cost[y] - passed, int(np.int64(y))
        passed += leaving[y]
    return least + passed, best_y


@inline
def _set_leaf(tree: Ints, node: int, leaving: int, cost: int) -> None:
    total, least = leaving, cost + leaving
    tree[node, 0], tree[node, 1] = total, least
    while node > 1:
        # Of two siblings, the left one's least takes on the right one's sum.
        sibling, is_right = np.uint32(node ^ 1), node & 1
        their_total, their_least = tree[sibling, 0], tree[sibling, 1]
        least = min(their_least + (total & -is_right), least + (their_total & (is_right - 1)))
        total, node = total + their_total, node >> 1
        tree[np.uint32(node), 0], tree[np.uint32(node), 1] = total, least


@inline
def _best_leaf(tree: Ints) -> int:
    node = 1
    while 2 * node < len(tree):
        left = 2 * node
        node = left + (tree[left, 1] + tree[left + 1, 0] > tree[left + 1, 1])
    return node


@tight
def read_blocks(table: Table, block: Ints) -> int:
    """Follow the parents back from T(n), give each vertex its block, and return how many."""
    count, x = 0, len(block)
    while x > 0:
        count, x = count + 1, table.parent[x]
    number, x = count, len(block)
    while x > 0:
        number -= 1
        for place in range(table.parent[x], x):
            block[table.order[place]] = number
        x = table.parent[x]
    return count


def best_breaks(network: Network, order: Ints | Indices) -> Ints:
    """Each vertex's block in the cheapest partition that keeps to `order`."""
    table, block = new_table(network, order), np.empty(len(order), np.int64)
    fill(network, table, 0, len(order), 0.0, np.zeros(1, np.uint64))
    read_blocks(table, block)
    return block
