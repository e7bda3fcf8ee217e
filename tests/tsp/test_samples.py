import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from engine.core.known import best_known
from engine.formats.samples import samples


def shortest_tour(instance):
    """By integer programming: two edges a city, and subtours forbidden as they turn up."""
    tails, heads = np.triu_indices(instance.n, 1)
    cities = np.arange(instance.n)[:, None]
    constraints = [LinearConstraint((tails == cities) | (heads == cities), 2, 2)]
    while True:
        result = milp(
            instance.between(tails, heads),
            constraints=constraints,
            integrality=1,
            bounds=(0, 1),
            options={"mip_rel_gap": 0},
        )
        chosen = nx.Graph(np.column_stack([tails, heads])[result.x > 0.5].tolist())
        loops = [list(loop) for loop in nx.connected_components(chosen)]
        if len(loops) == 1:
            return result.fun
        for loop in loops:
            inside = np.isin(tails, loop) & np.isin(heads, loop)
            constraints.append(LinearConstraint(inside, ub=len(loop) - 1))


@pytest.mark.parametrize("name", ["towns", "islands"])
def test_the_stated_optimum_of_a_sample_is_proven(name):
    instance = samples()[name].load()
    assert best_known(instance).value == pytest.approx(shortest_tour(instance))
