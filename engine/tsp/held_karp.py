"""Held and Karp's lower bound on the length of a tour (1970, 1971).

A 1-tree is a spanning tree on all cities but the first, with that city's two shortest edges. Every
tour is one, so the shortest 1-tree bounds the tour. Penalties on the cities leave the ranking of
tours alone, and are moved by subgradient steps toward a 1-tree whose degrees are all 2.
"""

import numpy as np

from engine.core.arrays import Array, Floats
from engine.core.jit import kernel

_UPDATES, _FIRST_STEP, _SHRINK = 100, 0.3, 0.96


def held_karp_bound(distances: Array) -> float:
    """For symmetric distances between three cities or more."""
    n = len(distances)
    penalties = np.zeros(n)
    best, excess = _one_tree(distances, penalties)
    step = _FIRST_STEP * abs(best) / n
    for _ in range(_UPDATES):
        penalties += step * excess
        step *= _SHRINK
        bound, excess = _one_tree(distances, penalties)
        best = max(best, bound)
    return best


@kernel
def _one_tree(d: Array, penalties: Floats) -> tuple[float, Floats]:
    """The bound under these penalties, by Prim's method, and each city's degree less 2."""
    n = len(d)
    excess = np.full(n, -2.0)
    outside, link, parent = np.arange(n), np.full(n, np.inf), np.zeros(n, np.int64)
    length, newest = 0.0, n - 1
    for last in range(n - 2, 0, -1):  # positions 1 … last hold the cities not yet in the tree
        closest, shortest = 1, np.inf
        for k in range(1, last + 1):
            weight = d[newest, outside[k]] + penalties[newest] + penalties[outside[k]]
            if weight < link[k]:
                link[k], parent[k] = weight, newest
            if link[k] < shortest:
                closest, shortest = k, link[k]
        newest = outside[closest]
        length += d[newest, parent[closest]]
        excess[newest] += 1
        excess[parent[closest]] += 1
        outside[closest], link[closest], parent[closest] = outside[last], link[last], parent[last]
    first, second = 1, 2
    for city in range(2, n):
        if d[0, city] + penalties[city] < d[0, first] + penalties[first]:
            first, second = city, first
        elif d[0, city] + penalties[city] < d[0, second] + penalties[second]:
            second = city
    excess[0] = 0
    for city in (first, second):
        length += d[0, city]
        excess[city] += 1
    for city in range(n):
        length += penalties[city] * excess[city]
    return length, excess
