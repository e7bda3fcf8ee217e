import numpy as np
import pytest

from engine.core import rng
from engine.partition.reseating import Blocks, reseat
from tests.partition.graphs import graph_of


@pytest.mark.parametrize(("capacity", "heat"), [(11, 2.0), (11, 1e-300), (10, 2.0)])
def test_a_vertex_joins_a_block_with_the_odds_of_its_edges(capacity, heat):
    """The middle vertex lies between two pairs that dear edges hold together."""
    edges = [(1, 2, 10**6), (2, 3, 3), (3, 4, 1), (4, 5, 10**6)]
    graph = graph_of(5, edges, [5, 4, 2, 3, 5]).configured({"capacity": capacity, "block_cost": 1})
    random, outcomes = rng.new_state(0), []
    for _ in range(3000):
        blocks = Blocks(np.array([0, 0, 1, 2, 2]), *np.zeros((4, 5), np.int64))
        reseat(graph.network, blocks, random, heat * 10**graph.cost_digits, 1)
        outcomes.append([blocks.block[2] == blocks.block[v] for v in (0, 4)])
    gains = np.array([3 if capacity == 11 else -np.inf, 1, -1])
    odds = np.exp((gains - gains.max()) / heat)
    np.testing.assert_allclose(np.mean(outcomes, 0), odds[:2] / odds.sum(), atol=0.025)
