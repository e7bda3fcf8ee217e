"""Proven optima of instances that are small enough to solve by hand."""

import itertools

import numpy as np

from engine.core.arrays import Ints
from engine.core.errors import InputError
from engine.core.run import Run
from engine.qap.instance import QapInstance
from engine.tsp.instance import TspInstance


def best_assignment(instance: QapInstance) -> Ints:
    """By trying all n! of them."""
    permutations: Ints = np.array(list(itertools.permutations(range(instance.n))))
    costs = np.zeros(len(permutations))
    for j, k in np.argwhere(instance.a):
        costs += float(instance.a[j, k]) * instance.b[permutations[:, j], permutations[:, k]]
    best: Ints = permutations[costs.argmin()].copy()
    return best


def best_tour(instance: TspInstance) -> Ints:
    """By the recurrence of Bellman, Held and Karp.

    length[S, j] is that of the shortest path from the last city through the set S to j in S.
    """
    home, cities = instance.n - 1, np.arange(instance.n)
    distances = instance.between(cities[:, None], cities[None, :])
    sets = np.arange(1 << home)
    length = np.full((len(sets), home), np.inf)
    length[1 << cities[:home], cities[:home]] = distances[home, :home]
    for size, j in itertools.product(range(2, instance.n), range(home)):
        ending = sets[(np.bitwise_count(sets) == size) & (sets >> j & 1 == 1)]
        length[ending, j] = (length[ending ^ 1 << j] + distances[:home, j]).min(axis=1)
    backwards, left = [home], len(sets) - 1
    while left:
        backwards.append(int((length[left] + distances[:home, backwards[-1]]).argmin()))
        left ^= 1 << backwards[-1]
    return np.array(backwards[::-1])


def proven_by(run: Run) -> Ints:
    """The answer of an exact method."""
    for _ in run.slices():
        pass
    if not run.stepper.optimal():
        raise InputError("The optimum is too hard to prove. Use a smaller instance.")
    return run.stepper.solution()
