"""The lattice of cuts, and the blocks that lead from one cut to another (Kaji, chapter 6).

A cut holds all predecessors of its members, and an arc adds one ready vertex to it. Cuts are
numbered by size, so arcs lead to higher numbers.

Every cut is made once, from its *stem*: itself without its highest vertex. Any other arc closes a
square, since (stem + top) + u = (stem + u) + top, so no cut is ever hashed or stored as a set.
"""

from typing import NamedTuple

import numpy as np

from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline, kernel, tight
from engine.partition.network import INFINITE, Indices, Network, outgoing

_SAMPLED_CUTS = 1000
_MOST_READY = 32  # any subset of a cut's ready vertices gives another cut


class Lattice(NamedTuple):
    start: Indices  # a cut's arcs are the entries from start[cut] up to start[cut + 1]
    vertex: Indices  # the ready vertices, rising
    child: Indices
    stem: Indices
    top: Array  # the highest vertex, or -1
    size: Indices


class Paths(NamedTuple):
    """The cheapest known chain of blocks from the empty cut to each cut."""

    cost: Ints  # f
    parent: Indices
    last_load: Ints
    tally: Ints  # the (cut, block) pairs met, and those skipped as subdivisions
    stack: Ints  # blocks that may yet grow: their cut, its first arc to try, their cost and load
    outgoing: Ints  # the cost of each vertex's edges to its successors
    change: Ints  # what each vertex adds to the cost of a block
    met_from: Ints  # the origin for which `change` holds
    lightest: int


@kernel
def build(network: Network, cuts: int, arcs: int) -> Lattice:
    after, before = network.after, network.before
    start, top = np.zeros(cuts + 1, np.uint32), np.empty(cuts, np.int32)
    vertex, child = np.empty(arcs, np.uint32), np.empty(arcs, np.uint32)
    stem, size = np.zeros(cuts, np.uint32), np.zeros(cuts, np.uint32)
    jump = np.zeros(cuts, np.uint32)  # Myers's skew-binary pointers up the chain of stems
    top[0], made, end = -1, 1, 0
    for v in range(len(network.weight)):
        if before.start[v] == before.start[v + 1]:
            vertex[end] = v
            end += 1
    start[1] = end
    for cut in range(cuts):
        for arc in range(start[cut], start[cut + 1]):
            v = vertex[arc]
            if v < top[cut]:
                # The stem has the same ready vertices below the top, in the same places.
                sibling = child[arc - start[cut] + start[stem[cut]]]
                closing = np.int64(start[sibling])
                while vertex[closing] != top[cut]:
                    closing += 1
                child[arc] = child[closing]
                continue
            child[arc], stem[made], top[made], size[made] = made, cut, v, size[cut] + 1
            far = jump[cut]
            jump[made] = jump[far] if size[cut] - size[far] == size[far] - size[jump[far]] else cut
            for other in range(start[cut], start[cut + 1]):
                if other != arc:
                    vertex[end] = vertex[other]
                    end += 1
            for edge in range(after.start[v], after.start[v + 1]):
                successor = after.other[edge]
                if _is_ready(network, stem, top, jump, made, successor):
                    slot = end
                    while slot > start[made] and vertex[slot - 1] > successor:
                        vertex[slot] = vertex[slot - 1]
                        slot -= 1
                    vertex[slot] = successor
                    end += 1
            made += 1
            start[made] = end
    return Lattice(start, vertex, child, stem, top, size)


@inline
def _is_ready(network: Network, stem: Indices, top: Array, jump: Indices, cut: int, v: int) -> bool:
    before = network.before
    for edge in range(before.start[v], before.start[v + 1]):
        wanted, within = before.other[edge], cut
        while top[within] > wanted:
            within = jump[within] if top[jump[within]] >= wanted else stem[within]
        if top[within] != wanted:
            return False
    return True


def new_paths(network: Network, lattice: Lattice) -> Paths:
    n, cuts = len(network.weight), len(lattice.stem)
    cost = np.full(cuts, INFINITE)
    cost[0] = 0
    return Paths(
        cost=cost,
        parent=np.zeros(cuts, np.uint32),
        last_load=np.full(cuts, network.capacity + 1),
        tally=np.zeros(2, np.int64),
        stack=np.zeros((_MOST_READY, 4), np.int64),
        outgoing=outgoing(network),
        change=np.zeros(n, np.int64),
        met_from=np.full(n, -1),
        lightest=int(network.weight.min()),
    )


@tight
def relax(
    network: Network, lattice: Lattice, paths: Paths, cuts: Ints, skip_subdivisions: bool, most: int
) -> int:
    """f(I + block) ← f(I) + the cost of the edges leaving the block + F, for each I in `cuts`.

    Blocks grow by vertices of rising number, which meets each once. The blocks that wait on the
    stack differ in vertices that are all still ready, so they are few. Returns how many cuts were
    dealt with before the pairs exceeded `most`.
    """
    start, stack, capacity = lattice.start, paths.stack, network.capacity
    for index, origin in enumerate(cuts):
        if paths.tally[0] > most:
            return index
        if paths.cost[origin] == INFINITE:
            continue
        # A block of up to this weight would have fitted into the one before it.
        spare = capacity - paths.last_load[origin] if skip_subdivisions else -1
        stack[0, 0], stack[0, 1] = origin, start[origin]
        stack[0, 2], stack[0, 3] = paths.cost[origin] + network.block_cost, 0
        waiting, pairs = 1, 0
        while waiting:
            waiting -= 1
            slot = np.uint32(waiting)
            cut, first = np.uint32(stack[slot, 0]), np.uint32(stack[slot, 1])
            cost_before, load_before = stack[slot, 2], stack[slot, 3]
            lowest, end = np.int64(start[cut]), start[cut + 1]
            for arc in range(first, end):
                v, child = lattice.vertex[arc], lattice.child[arc]
                load = load_before + network.weight[v]
                if load > capacity:
                    continue
                cost, pairs = cost_before + _change(network, paths, origin, v), pairs + 1
                if load <= spare:
                    paths.tally[1] += 1
                elif cost < paths.cost[child]:
                    paths.cost[child], paths.last_load[child] = cost, load
                    paths.parent[child] = origin
                # The child lists the same lower vertices first, and they are not to be added.
                onward, slot = arc - lowest + start[child], np.uint32(waiting)
                stack[slot, 0], stack[slot, 1] = child, onward
                stack[slot, 2], stack[slot, 3] = cost, load
                waiting += (onward < start[child + 1]) & (load + paths.lightest <= capacity)
        paths.tally[0] += pairs
    return len(cuts)


@inline
def _change(network: Network, paths: Paths, origin: int, v: int) -> int:
    """v's outgoing edges, less those that come from the block.

    That is the same for every block after one origin, since it must hold all of v's predecessors
    that the origin lacks; and those are the ones that have been met from this origin.
    """
    if paths.met_from[v] != origin:
        before, change = network.before, paths.outgoing[v]
        for edge in range(before.start[v], before.start[v + 1]):
            change -= before.cost[edge] * (paths.met_from[before.other[edge]] == origin)
        paths.change[v], paths.met_from[v] = change, origin
    return int(paths.change[v])


def estimate_pairs(network: Network, lattice: Lattice, most: int) -> int:
    """From evenly spread cuts. Once the estimate is beyond `most` it is only a lower one."""
    cuts = len(lattice.stem)
    stride = cuts // _SAMPLED_CUTS | 1
    paths = new_paths(network, lattice)
    paths.cost[:] = 0
    relax(network, lattice, paths, np.arange(stride // 2, cuts, stride), False, most // stride)
    return int(paths.tally[0]) * stride


@tight
def read_blocks(lattice: Lattice, paths: Paths, last: int, block: Ints) -> None:
    """The blocks of the cheapest chain to the cut `last`."""
    number, cut = 0, last
    while cut:
        number, cut = number + 1, paths.parent[cut]
    cut = last
    while cut:
        # Two chains of stems list two cuts in falling order; the block is their difference.
        number, outer, inner = number - 1, cut, paths.parent[cut]
        while outer != inner:
            if lattice.top[outer] == lattice.top[inner]:
                inner = lattice.stem[inner]
            else:
                block[lattice.top[outer]] = number
            outer = lattice.stem[outer]
        cut = paths.parent[cut]


@tight
def count_members(lattice: Lattice, counted: Ints, members: Ints) -> None:
    """How many of the vertices marked 1 in `counted` each cut holds."""
    for cut in range(1, len(members)):
        members[cut] = members[lattice.stem[cut]] + counted[lattice.top[cut]]


@tight
def count_orders(lattice: Lattice, logs: Floats) -> float:
    """The base-10 logarithm of the number of topological orders: the paths through the lattice."""
    for cut in range(len(logs) - 1, -1, -1):
        first, last = lattice.start[cut], lattice.start[cut + 1]
        logs[cut] = 0.0
        if first < last:
            base, total = logs[lattice.child[first]], 0.0
            for arc in range(first, last):
                total += 10.0 ** (logs[lattice.child[arc]] - base)
            logs[cut] = base + np.log10(total)
    return float(logs[0])
