"""A lower bound on the cost of any partition: strong on sparse graphs, weak on dense ones.

An edge must be cut if its ends and the vertices on paths between them weigh more than a block.
The other edges are peeled into maximum spanning forests. The forests share no edge, so the costs
of their own best partitions, found by a knapsack over each tree, add up.
"""

import math

import numpy as np

from engine.core.arrays import Array, Ints
from engine.core.jit import inline, kernel
from engine.partition.network import INFINITE, Indices, Links, Network, links_of, owners

_MOST_FORESTS = 6
# Both searches are cut down to about so many operations. That weakens the bound but keeps it true.
_PATH_WORK = 4_000_000
_KNAPSACK_WORK = 8_000_000


def lower_bound(network: Network) -> int:
    n = len(network.weight)
    tails, heads, costs = owners(network.after), network.after.other, network.after.cost
    forced = _must_be_cut(network, tails, _PATH_WORK // max(len(tails), 1))
    total = int(costs[forced].sum()) + fewest_possible(network) * network.block_cost
    # Weights rounded down to a coarser unit only let more partitions fit.
    unit = -(-network.capacity // max(1, math.isqrt(_KNAPSACK_WORK // n)))
    weight, capacity = network.weight // unit, network.capacity // unit
    rest = np.flatnonzero(~forced & (costs > 0))
    rest = rest[np.argsort(-costs[rest], kind="stable")]
    for _ in range(_MOST_FORESTS):
        if weight.sum() <= capacity or len(rest) == 0:
            break
        chosen = _spanning_forest(n, tails[rest], heads[rest])
        forest, rest = rest[chosen], rest[~chosen]
        ends = np.concatenate([tails[forest], heads[forest]])
        links = links_of(n, ends, np.roll(ends, len(forest)), np.tile(costs[forest], 2))
        total += _cheapest_forest_cut(links, weight, capacity)
    return total


def fewest_possible(network: Network) -> int:
    """Blocks, by bin packing: from the total weight, and the vertices over a half or a third."""
    weight, capacity = network.weight, network.capacity
    halves = np.sign(2 * weight - capacity) + 1
    thirds = np.sign(3 * weight - capacity) + np.sign(3 * weight - 2 * capacity)
    sixths = np.array([0, 2, 3, 4, 6])[thirds + 2]
    needs = (weight, capacity), (halves, 2), (sixths, 6)
    return max(1, *(-(-int(shares.sum()) // whole) for shares, whole in needs))


@kernel
def _must_be_cut(network: Network, tails: Ints, effort: int) -> Array:
    n, after, before = len(network.weight), network.after, network.before
    forced, seen, queue = (
        np.zeros(len(tails), np.bool_),
        np.zeros(n, np.int64),
        np.empty(n, np.int64),
    )
    for edge, u in enumerate(tails):
        v = after.other[edge]
        descendant, between = 2 * edge + 1, 2 * edge + 2
        queue[0], taken, end, work = u, 0, 1, 0
        while taken < end and work < effort:
            for link in range(after.start[queue[taken]], after.start[queue[taken] + 1]):
                other, work = after.other[link], work + 1
                if other >= v or work > effort:
                    continue
                if seen[other] != descendant:
                    seen[other], queue[end] = descendant, other
                    end += 1
            taken += 1
        load = network.weight[u] + network.weight[v]
        queue[0], taken, end = v, 0, 1
        while taken < end:
            first = before.start[queue[taken]]
            for link in range(first, min(before.start[queue[taken] + 1], first + effort)):
                other = before.other[link]
                if seen[other] == descendant:
                    seen[other], queue[end] = between, other
                    end += 1
                    load += network.weight[other]
            taken += 1
        forced[edge] = load > network.capacity
    return forced


@inline
def find_root(leader: Ints, v: int) -> int:
    """Union-find, with path halving."""
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


@kernel
def _spanning_forest(n: int, tails: Ints, heads: Indices) -> Array:
    """Kruskal's method, on edges that come dearest first."""
    leader, chosen = np.arange(n), np.zeros(len(tails), np.bool_)
    for edge in range(len(tails)):
        a, b = find_root(leader, tails[edge]), find_root(leader, heads[edge])
        leader[a], chosen[edge] = b, a != b
    return chosen


@kernel
def _cheapest_forest_cut(links: Links, weight: Ints, capacity: int) -> int:
    """least[v, w] is the cheapest cut below v that leaves v in a piece of weight at most w."""
    n = len(weight)
    least = np.zeros((n, capacity + 1), np.int64)
    order, link_up, parent = np.empty(n, np.int64), np.zeros(n, np.int64), np.full(n, -1)
    taken = end = 0
    for root in range(n):
        if parent[root] < 0:
            parent[root], order[end] = root, root
            end += 1
        while taken < end:
            v, taken = order[taken], taken + 1
            for w in range(weight[v]):
                least[v, w] = INFINITE
            for link in range(links.start[v], links.start[v + 1]):
                if parent[links.other[link]] < 0:
                    order[end] = links.other[link]
                    parent[order[end]], link_up[order[end]] = v, link
                    end += 1
    total = 0
    for v in order[::-1]:
        above = parent[v]
        if above == v:
            total += least[v, capacity]
            continue
        apart = least[v, capacity] + links.cost[link_up[v]]
        for w in range(capacity, weight[above] - 1, -1):
            cheapest = least[above, w] + apart
            for share in range(weight[v], w - weight[above] + 1):
                cheapest = min(cheapest, least[above, w - share] + least[v, share])
            least[above, w] = cheapest
    return total
