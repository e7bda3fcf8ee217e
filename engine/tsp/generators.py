"""Random cities in a square, with rounded straight-line distances."""

import numpy as np

from engine.core.parameters import Parameter
from engine.core.registry import Generator
from engine.tsp.instance import MAX_SIZE, TspInstance

_SIDE = 10_000
_SIZE = Parameter(
    name="n",
    label="Cities",
    help="The number of cities.",
    kind=int,
    default=100,
    low=1,
    high=MAX_SIZE,
    span=(5, 500),
)
_CLUSTERS = Parameter(
    name="clusters",
    label="Clusters",
    help="The number of groups that the cities form.",
    kind=int,
    default=6,
    low=1,
    high=100,
    span=(1, 20),
)


def uniform(seed: int, n: int) -> TspInstance:
    points = np.random.default_rng(seed).integers(0, _SIDE, (n, 2))
    return TspInstance(name=f"uniform-{n}-{seed}", coordinates=points, metric="EUC_2D")


def clustered(seed: int, n: int, clusters: int) -> TspInstance:
    random = np.random.default_rng(seed)
    centres = random.uniform(0, _SIDE, (clusters, 2))
    scatter = random.normal(0, _SIDE / (12 * clusters**0.5), (n, 2))
    points = np.rint(centres[np.arange(n) % clusters] + scatter)
    return TspInstance(name=f"clustered-{n}-{seed}", coordinates=points, metric="EUC_2D")


GENERATORS = (
    Generator("uniform", "Cities spread evenly over a square.", (_SIZE,), uniform),
    Generator("clustered", "Cities in groups, far apart.", (_SIZE, _CLUSTERS), clustered),
)
