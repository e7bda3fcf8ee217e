"""The QAP's part of the contract test."""

import numpy as np

from engine.qap.generators import grid
from engine.qap.instance import QapInstance

_random = np.random.default_rng(1)

# name -> (instance, the problem's own parameters)
CASES = {
    "grid": (grid(3, 18, 0.5), {}),
    "asymmetric-signed": (
        QapInstance(a=_random.integers(-500, 900, (11, 11)), b=_random.integers(-9, 90, (11, 11))),
        {},
    ),
    "fractional": (QapInstance(a=_random.normal(size=(9, 9)), b=_random.random((9, 9))), {}),
    "twin-locations": (
        QapInstance(a=grid(0, 10, 1.0).b, b=np.outer(*[np.arange(10) % 3] * 2)),
        {},
    ),
    "single": (QapInstance(a=[[3]], b=[[4]]), {}),
    "all-zero": (QapInstance(a=np.zeros((4, 4)), b=np.zeros((4, 4))), {}),
}


def independent_objective(instance, params, solution):
    """Asserts that the solution, as in JSON, is feasible, and computes its objective."""
    n, a, b = instance.n, instance.a.tolist(), instance.b.tolist()
    assert sorted(solution) == list(range(n))
    return sum(a[j][k] * b[solution[j]][solution[k]] for j in range(n) for k in range(n))
