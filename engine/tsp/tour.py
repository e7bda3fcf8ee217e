"""Tours and the 2-opt move.

The move (i, j) takes out the edges that leave positions i and j, and reverses the cities between
them. With a, a' and c, c' the ends of those edges, it changes the length by

    d(a,c) + d(a',c') - d(a,a') - d(c,c')

Two edges that share a city give no move, so a tour has n (n - 3) / 2 neighbours.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.core import rng
from engine.core.arrays import Array, Floats, Ints
from engine.core.errors import InputError
from engine.core.jit import inline, tight
from engine.tsp.instance import TspInstance

_LISTED = 128  # the nearest cities kept in order; a scan that needs more reads the whole row


class Roads(NamedTuple):
    distances: Array  # int32 where that is exact, else float64
    nearest: Array  # for each city, others by increasing distance
    tolerance: float  # gains up to this may be rounding error


class Tour(NamedTuple):
    order: Array  # n + 1 cities: the first is repeated at the end, and no move shifts it
    place: Array  # each city's position in `order`
    cost: Floats  # one entry


_roads: WeakKeyDictionary[TspInstance, Roads] = WeakKeyDictionary()


def require_symmetry(instance: TspInstance) -> None:
    if instance.distances is None or instance.symmetric:
        return
    matrix = instance.distances
    i, j = np.unravel_index((matrix != matrix.T).argmax(), matrix.shape)
    raise InputError(
        f"{instance.name} is asymmetric: city {i + 1} to {j + 1} costs {matrix[i, j]}, but the way"
        f" back costs {matrix[j, i]}. A 2-opt move reverses part of the tour and assumes that this"
        " keeps its length. Use symmetric distances, such as the mean of the two directions."
    )


def roads_of(instance: TspInstance) -> Roads:
    if instance not in _roads:
        require_symmetry(instance)
        _roads[instance] = _build_roads(instance)
    return _roads[instance]


def _build_roads(instance: TspInstance) -> Roads:
    n = instance.n
    # No distance exceeds twice the largest from one city, where the triangle inequality holds.
    given = instance.distances
    reach = instance.between(np.zeros(1, np.int64), np.arange(n)) if given is None else given
    largest = 2 * float(max(reach.max(), -reach.min()))
    distances = np.empty((n, n), np.int32 if instance.integral and largest < 2**30 else np.float64)
    listed = min(_LISTED, n - 1)
    nearest = np.empty((n, listed), np.uint16)
    for rows, block in instance.row_blocks():
        distances[rows] = block
        block[np.arange(len(rows)), rows] = np.inf
        # Ties go to the lower number, so that runs do not depend on NumPy's choice of algorithm.
        cutoffs = np.partition(block, listed - 1, axis=1)[:, listed - 1]
        for city, row, cutoff in zip(rows, block, cutoffs, strict=True):
            near = np.flatnonzero(row <= cutoff)
            nearest[city] = near[np.argsort(row[near], kind="stable")[:listed]]
    return Roads(distances, nearest, 0.0 if instance.integral else 1e-13 * largest)


def random_tour(roads: Roads, random: rng.State) -> Tour:
    n = len(roads.distances)
    tour = Tour(np.arange(n + 1, dtype=np.uint16), np.empty(n, np.uint16), np.zeros(1))
    rng.shuffle(random, tour.order[:n])
    settle(roads, tour)
    return tour


def cities_of(tour: Tour) -> Ints:
    return tour.order[:-1].astype(np.int64)


@tight
def settle(roads: Roads, tour: Tour) -> None:
    """Bring everything else in line with the first n entries of `order`."""
    order = tour.order
    order[-1] = order[0]
    length = 0.0
    for i in range(len(order) - 1):
        tour.place[order[i]] = i
        length += roads.distances[order[i], order[i + 1]]
    tour.cost[0] = length


@inline
def _change(d: Array, order: Array, i: int, j: int) -> float:
    # Unsigned indices spare numba's test for negative ones.
    a, a_next = order[np.uint64(i)], order[np.uint64(i + 1)]
    c, c_next = order[np.uint64(j)], order[np.uint64(j + 1)]
    change: float = (d[a, c] + d[a_next, c_next]) - (d[a, a_next] + d[c, c_next])
    return change


@inline
def _reverse(order: Array, i: int, j: int) -> None:
    for k in range((j - i) >> 1):
        left, right = np.uint64(i + 1 + k), np.uint64(j - k)
        order[left], order[right] = order[right], order[left]


@tight
def walk(roads: Roads, tour: Tour, random: rng.State, costs: Floats) -> None:
    """Make one uniformly random move for each entry of `costs`, and put the length there."""
    order, cost = tour.order, tour.cost[0]
    n = len(order) - 1
    for step in range(len(costs)):
        first = rng.below(random, n)
        second = first + 2 + rng.below(random, n - 3)
        second -= n * (second >= n)
        i, j = min(first, second), max(first, second)
        cost += _change(roads.distances, order, i, j)
        _reverse(order, i, j)
        costs[step] = cost
    settle(roads, tour)


@tight
def descend(roads: Roads, tour: Tour, costs: Floats) -> int:
    """Make the best move while one gains and `costs` has room. Returns the number made."""
    order = tour.order
    for move in range(len(costs)):
        gain, i, j = _best_move(roads, tour)
        if i < 0:
            return move
        _reverse(order, i, j)
        for k in range(i + 1, j + 1):
            tour.place[order[np.uint64(k)]] = k
        tour.cost[0] -= gain
        costs[move] = tour.cost[0]
    return len(costs)


@inline
def _best_move(roads: Roads, tour: Tour) -> tuple[float, int, int]:
    """The best of all moves, without looking at most of them.

    A move's gain is [d(a,a') - d(a,c)] + [d(c',c) - d(c',a')]. To beat the leader, one of the two
    brackets must exceed half its gain. So from each end of each edge it is enough to try the cities
    that are nearer than the other end by that much.
    """
    d, nearest, order, place = roads.distances, roads.nearest, tour.order, tour.place
    n, listed = nearest.shape
    best, best_i, best_j = roads.tolerance, -1, -1
    for i in range(n):
        length = d[order[np.uint64(i)], order[np.uint64(i + 1)]]
        for end in range(2):
            a = order[np.uint64(i + end)]
            reach = length - best / 2
            whole_row = listed < n - 1 and d[a, nearest[a, listed - 1]] < reach
            for k in range(n if whole_row else listed):
                c = np.uint64(k) if whole_row else np.uint64(nearest[a, k])
                if d[a, c] >= reach or c == a:
                    if whole_row:
                        continue
                    break
                j = np.int64(place[c]) - end
                j += n * (j < 0)
                gain = -_change(d, order, i, j)
                if gain > best:
                    best, best_i, best_j = gain, min(i, j), max(i, j)
                    reach = length - best / 2
    return best, best_i, best_j


@tight
def list_changes(roads: Roads, tour: Tour, stride: int, changes: Floats) -> int:
    """Fill `changes` with the moves of every `stride`-th position i. Returns their number."""
    n = len(tour.place)
    count = 0
    for i in range(0, n, stride):
        for j in range(i + 2, n - (i == 0)):
            changes[count] = _change(roads.distances, tour.order, i, j)
            count += 1
    return count
