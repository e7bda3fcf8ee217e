import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

import engine
from engine.core.known import best_known
from engine.formats.samples import samples
from engine.maxcut.instance import MaxCutInstance
from engine.maxcut.layout import drawing_of
from engine.maxcut.problem import PROBLEM
from engine.maxcut.reductions import FORMS
from tests.maxcut.graphs import instances, value_of


@given(instances(tuple(FORMS)))
def test_every_cut_of_the_reduced_graph_is_worth_its_assignment(instance):
    for sides in itertools.product((0, 1), repeat=instance.graph.n):
        z = instance.solution_of(np.array(sides))
        expected = pytest.approx(value_of(instance, z), abs=1e-9)
        assert instance.objective_of_cut(instance.graph.cut(np.array(sides))) == expected
        assert instance.objective(z) == expected


def test_the_adjacency_is_the_symmetric_matrix_without_loops():
    graph = nx.MultiGraph([(0, 1), (1, 0), (1, 2), (2, 2)])
    graph.add_node(3)
    instance = engine.read(graph)
    indptr, neighbours, weights = instance.graph.adjacency
    matrix = [[0, 2, 0, 0], [2, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]]
    assert sparse.csr_array((weights, neighbours, indptr), (4, 4)).toarray().tolist() == matrix
    assert "Self-loops" in instance.notes[0]
    assert "merged" in instance.notes[1]
    assert engine.solve(instance).objective == 3


@pytest.mark.parametrize("method", ["auto", *(method.name for method in PROBLEM.methods)])
@pytest.mark.parametrize("n", [0, 1, 4])
def test_a_graph_without_edges_has_the_cut_zero(method, n):
    result = engine.solve(nx.empty_graph(n), method, steps=5)
    assert (result.objective, len(result.solution)) == (0, n)


def test_weights_beyond_the_precision_of_floats_are_added_exactly():
    weights = [2**62 + 1, 2**62 + 1, 1]
    instance = MaxCutInstance(labels="abc", tails=[0, 1, 0], heads=[1, 2, 2], weights=weights)
    for method in ("exact", "gw", "auto"):
        result = engine.solve(instance, method, seconds=0.2)
        assert result.bound >= result.objective == 2**63 + 2


@pytest.mark.parametrize("scale", [1e-90, 1e90])
@pytest.mark.parametrize("method", ["gw", "annealing", "tabu", "certified"])
def test_the_scale_of_the_weights_does_not_matter(scale, method):
    result = engine.solve(nx.to_numpy_array(nx.petersen_graph()) * scale, method, steps=300)
    assert result.objective / scale == pytest.approx(12)
    assert result.bound is None or result.details["sdp_bound"] / scale == pytest.approx(
        12.5, rel=1e-5
    )


def test_a_directed_cut_counts_arcs_from_side_one_to_side_zero():
    arcs = nx.DiGraph([("a", "b", {"weight": 1}), ("b", "a", {"weight": 5})])
    assert engine.solve(arcs, problem="maxcut").objective == 6
    result = engine.solve(arcs, problem="maxcut", directed=True)
    assert (result.objective, result.solution, result.optimal) == (5, {"a": 0, "b": 1}, True)


def test_a_qubo_matrix_is_taken_as_it_stands():
    result = engine.solve({"qubo": [[-3, 4, 0], [0, -2, -1], [0, 0, 0.5]]})
    assert (result.objective, result.solution) == (-3, {"0": 1, "1": 0, "2": 0})


def test_matrices_and_networkx_give_the_same_instance():
    graph = nx.petersen_graph()
    forms = graph, nx.to_numpy_array(graph), nx.to_scipy_sparse_array(graph), "petersen"
    assert len({engine.read(form, "maxcut").fingerprint for form in forms}) == 1


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        ({"1": 0}, "'2' has no side"),
        ({"x": 0}, "no vertex 'x'"),
        ([0, 1, 2, 0, 1], "'3' is on side 2"),
        ([0, 1], "2 entries for 5"),
    ],
)
def test_a_bad_solution_is_refused_with_the_vertex(solution, message):
    with pytest.raises(engine.InputError, match=message):
        engine.read("c5").accept(solution)


@pytest.mark.parametrize("name", samples("maxcut"))
def test_a_sample_has_its_known_value_and_a_drawing(name):
    instance = engine.read(name)
    assert engine.solve(instance, "annealing").objective == best_known(instance).value
    points = drawing_of(instance.graph).points
    assert np.abs(points).max() == 1
    assert len(np.unique(points.round(3), axis=0)) == instance.graph.n


@pytest.mark.parametrize(
    ("family", "edges"), [("type-a", 9950), ("type-c", 995), ("type-d", 1495), ("cycle", 200)]
)
def test_a_family_has_the_density_that_it_states(family, edges):
    instance = PROBLEM.generator(family).generate(1, n=200)
    assert len(instance.weights) == instance.edges == pytest.approx(edges, abs=3 * edges**0.5)
