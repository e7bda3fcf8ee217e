"""The TSP's part of the contract test."""

import math

import numpy as np

from engine.tsp.generators import clustered
from engine.tsp.instance import TspInstance

_random = np.random.default_rng(1)
_signed = _random.integers(-50, 90, (9, 9))

# name -> (instance, the problem's own parameters)
CASES = {
    "clustered": (clustered(3, 24, 3), {}),
    "fractional": (TspInstance(coordinates=_random.random((12, 3))), {}),
    "signed-matrix": (TspInstance(distances=_signed + _signed.T), {}),
    "square": (TspInstance(coordinates=[[0, 0], [1, 1], [0, 1], [1, 0]]), {}),
    "one-place": (TspInstance(coordinates=np.zeros((6, 2))), {}),
    "pair": (TspInstance(coordinates=[[0, 0], [3, 4]], metric="EUC_2D"), {}),
    "single": (TspInstance(coordinates=[[2, 5]]), {}),
}


def independent_objective(instance, params, solution):
    """Asserts that the solution, as in JSON, is a tour, and computes its length."""
    assert sorted(solution) == list(range(instance.n))
    edges = list(zip(solution, solution[1:] + solution[:1], strict=True))
    if instance.distances is not None:
        return sum(instance.distances[edge].item() for edge in edges)
    lengths = [math.dist(instance.coordinates[a], instance.coordinates[b]) for a, b in edges]
    return sum(int(x + 0.5) for x in lengths) if instance.metric == "EUC_2D" else sum(lengths)
