"""One right sweep of the compound move: which vertex each block sends, and where to.

A vertex v is *movable* if its nearest successor u lies outside its block. ahead(v) is the longest
run from u that leaves room for v, and behind(v) the longest run ending at v that fits a block.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.core import rng
from engine.core.arrays import Ints
from engine.core.jit import inline, tight
from engine.partition.breaks import Table, new_table
from engine.partition.network import Indices, Links, Network

DELTA, EPSILON, RANDOM = range(3)  # how a block selects its vertex
BLOCKS, COST, OFFERED, ACCEPTED = range(4)  # the tally


class Rules(NamedTuple):
    selection: int
    long_moves: bool = False  # right up to u, not only into the next block
    any_vertex: bool = False  # movable or not
    one_block: bool = False  # one random block a sweep
    whole_move_test: bool = False  # the Metropolis test is on the move's cost, not on each vertex
    tenure: int = 0
    bias: float = 0.0
    temperature: float = 1.0


class Walk(NamedTuple):
    table: Table  # holds the order
    starts: Ints  # each block's first position, then n
    block: Ints  # as of the last stage 3
    weight_before: Ints  # of all earlier positions
    last_moved: Ints  # [direction, v]: the number of the move
    times_moved: Ints
    previous_order: Indices
    best_order: Indices
    movable: Indices  # scratch
    tally: Ints


def new_walk(network: Network) -> Walk:
    n = len(network.weight)
    return Walk(
        table=new_table(network, np.arange(n)),
        starts=np.zeros(n + 1, np.int64),
        block=np.zeros(n, np.int64),
        weight_before=np.zeros(n + 1, np.int64),
        last_moved=np.zeros((2, n), np.int64),
        times_moved=np.zeros(n, np.int64),
        previous_order=np.arange(n, dtype=np.uint32),
        best_order=np.arange(n, dtype=np.uint32),
        movable=np.zeros(n, np.uint32),
        tally=np.zeros(4, np.int64),
    )


@tight
def sweep(
    network: Network, walk: Walk, rules: Rules, random: rng.State, direction: int, move: int
) -> None:
    order, starts, blocks = walk.table.order, walk.starts, walk.tally[BLOCKS]
    for place, v in enumerate(order):
        walk.weight_before[place + 1] = walk.weight_before[place] + network.weight[v]
    first, last = 0, blocks - 1
    if rules.one_block and blocks > 1:
        first = rng.below(random, blocks - 1)
        last = first + 1
    for number in range(first, last):
        if rules.selection == RANDOM:
            v = _random_vertex(network, walk, rules, random, number)
        else:
            v = _best_vertex(network, walk, rules, number, direction, move)
        if v < 0:
            continue
        target = _nearest_successor(network.after, walk.table.position, v)
        if not rules.long_moves:
            target = min(target, starts[number + 2])
        _shift(network, walk, v, target)
        # v joins the block of the vertex that it now stands before, or the end of the next block.
        for later in range(number + 1, blocks if rules.long_moves else number + 2):
            if starts[later] > target:
                break
            starts[later] -= 1
        walk.last_moved[direction, v] = move
        walk.times_moved[v] += 1


@inline
def _best_vertex(
    network: Network, walk: Walk, rules: Rules, number: int, direction: int, move: int
) -> int:
    """The movable vertex that is not tabu and scores least, even if the score is positive.

    δ = cost(own block → v) - cost(v → next block);  ε = cost(own block → v) - cost(v → ahead(v))
    """
    position, starts = walk.table.position, walk.starts
    chosen, least = -1, math.inf
    for place in range(np.uint32(starts[number]), np.uint32(starts[number + 1])):
        v = walk.table.order[place]
        # A move's left sweep follows its right sweep, and so is the first after it.
        if move - walk.last_moved[1 - direction, v] + direction <= rules.tenure:
            continue
        u = _nearest_successor(network.after, position, v)
        if u < starts[number + 1]:
            continue
        if rules.selection == DELTA:
            gained = _cost_within(network.after, position, v, 0, starts[number + 2])
        else:
            gained = _cost_ahead(network, walk, v, u)
        lost = _cost_within(network.before, position, v, starts[number], place)
        score = lost - gained + rules.bias * walk.times_moved[v]
        if score < least:
            chosen, least = v, score
    return chosen


@inline
def _random_vertex(
    network: Network, walk: Walk, rules: Rules, random: rng.State, number: int
) -> int:
    """A random movable vertex, if cost(behind(v) → v) - cost(v → ahead(v)) passes the test."""
    position, before = walk.table.position, network.before
    first, end = walk.starts[number], walk.starts[number + 1]
    count = 0
    for place in range(np.uint32(first), np.uint32(end)):
        candidate = walk.movable[np.uint32(count)] = walk.table.order[place]
        count += rules.any_vertex | (_nearest_successor(network.after, position, candidate) >= end)
    if count == 0:
        return -1
    v = int(walk.movable[rng.below(random, count)])
    if rules.whole_move_test:
        return v
    lost, reach = 0, walk.weight_before[position[v] + 1] - network.capacity
    for edge in range(before.start[v], before.start[v + 1]):
        lost += before.cost[edge] * (walk.weight_before[position[before.other[edge]]] >= reach)
    u = _nearest_successor(network.after, position, v)
    if not rules.long_moves:
        u = min(u, walk.starts[number + 2])
    return v if accepts(lost - _cost_ahead(network, walk, v, u), rules, walk.tally, random) else -1


@inline
def accepts(change: int, rules: Rules, tally: Ints, random: rng.State) -> bool:
    accepted = change <= 0 or rng.uniform(random) < math.exp(-change / rules.temperature)
    tally[OFFERED] += 1
    tally[ACCEPTED] += accepted
    return accepted


@inline
def _nearest_successor(after: Links, position: Indices, v: int) -> int:
    nearest = len(position)
    for edge in range(after.start[v], after.start[v + 1]):
        nearest = min(nearest, position[after.other[edge]])
    return nearest


@inline
def _cost_within(links: Links, position: Indices, v: int, first: int, end: int) -> int:
    total = 0
    for edge in range(links.start[v], links.start[v + 1]):
        total += links.cost[edge] * (first <= position[links.other[edge]] < end)
    return total


@inline
def _cost_ahead(network: Network, walk: Walk, v: int, u: int) -> int:
    after, total = network.after, 0
    reach = walk.weight_before[u] + network.capacity - network.weight[v]
    for edge in range(after.start[v], after.start[v + 1]):
        end = walk.table.position[after.other[edge]] + 1
        total += after.cost[edge] * (walk.weight_before[end] <= reach)
    return total


@inline
def _shift(network: Network, walk: Walk, v: int, target: int) -> None:
    """Put v just before the later position `target`."""
    order, position = walk.table.order, walk.table.position
    for place in range(position[v], target - 1):
        order[place] = order[place + 1]
        position[order[place]] = place
        walk.weight_before[place + 1] = walk.weight_before[place + 2] - network.weight[v]
    order[target - 1], position[v] = v, target - 1
