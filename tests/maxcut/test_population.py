import dataclasses
import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.core import rng
from engine.core.run import Run
from engine.maxcut import generators, replicas
from engine.maxcut.certified import Certified
from engine.maxcut.crossover import cross
from engine.maxcut.memetic import Memetic
from engine.maxcut.reductions import FORMS
from tests.maxcut.graphs import brute_force, instances, torus


def cuts_of(graph, sides):
    return np.array([graph.cut(column) for column in sides.T])


def star(leaves, weight=1):
    """The first edge weighs 1, so that the weights have no common divisor."""
    instance = engine.read(nx.star_graph(leaves))
    return dataclasses.replace(instance, weights=[1] + [weight] * (leaves - 1))


@given(instances(tuple(FORMS)), st.sampled_from([1, 1000, 1e-90, 1e90]))
def test_a_pack_of_cuts_weighs_what_they_do_one_at_a_time(instance, scale):
    graph = dataclasses.replace(instance, weights=instance.weights * scale).graph
    sides = replicas.random_sides(graph, 0)
    expected = pytest.approx(cuts_of(graph, sides), abs=1e-6 * np.abs(graph.weights).sum())
    assert replicas.weigh(graph, sides) == expected


def test_the_largest_gains_that_bytes_hold_add_up_without_overflow():
    graph = engine.read(nx.circulant_graph(600, [*range(1, 64), 300])).graph
    assert set(graph.degrees) == {127}
    assert not replicas.weigh(graph, np.zeros((600, 64), np.int8)).any()


def test_planes_put_each_vector_on_the_side_of_its_height():
    vectors, normals = (
        np.random.default_rng(0).integers(-9, 9, shape).astype(np.float32)
        for shape in ((30, 8), (5, 64))
    )
    assert (-replicas.sides_of_planes(vectors, normals) == (vectors[:, :5] @ normals > 0)).all()


@pytest.mark.parametrize(
    ("leaves", "weight", "size"), [(127, 1, 1), (128, 1, 2), (128, -258, 2), (8, 4681, 4)]
)
def test_a_hub_at_the_edge_of_its_type_of_number_does_not_overflow(leaves, weight, size):
    graph = star(leaves, weight).graph
    assert replicas.unit_and_sizes(graph)[1][0] == size
    sides = replicas.random_sides(graph, 0)
    sides[1:, :4], sides[0, :4] = [0, 0, -1, -1], [0, -1, 0, -1]
    assert replicas.weigh(graph, sides).tolist() == cuts_of(graph, sides).tolist()
    replicas.sweep(graph, sides, 0.0, rng.new_state(0), 2)
    assert set(cuts_of(graph, sides)) == {graph.weights.clip(0).sum()}


@pytest.mark.parametrize("largest", [5, 500, 0.7])
def test_sweeps_visit_cuts_as_boltzmann_says_in_every_type_of_number(largest):
    weights = generators.type_b(1, 6).weights * largest / 50
    weights = weights if largest < 1 else np.rint(weights + np.arange(15) % 2)
    graph = dataclasses.replace(generators.complete(0, 6), weights=weights).graph
    cuts = cuts_of(graph, np.array(list(itertools.product((0, 1), repeat=6))).T)
    sides, random, seen = replicas.random_sides(graph, 0), rng.new_state(0), []
    for _ in range(200):
        replicas.sweep(graph, sides, 0.8 * largest, random, 5)
        seen.append(replicas.weigh(graph, sides))
    expected = np.average(cuts, weights=np.exp(cuts / (0.8 * largest)))
    assert np.mean(seen) == pytest.approx(expected, abs=0.1 * cuts.std())


@given(instances(), st.integers(0, 99))
def test_crossover_is_at_least_as_good_as_both_parents_and_leaves_the_teacher(instance, seed):
    graph = instance.graph
    sides = replicas.random_sides(graph, seed)
    before = sides.copy()
    cross(graph.adjacency, sides, 0, 1)
    assert graph.cut(sides[:, 0]) >= cuts_of(graph, before[:, :2]).max() - 1e-9
    assert (sides[:, 1:] == before[:, 1:]).all()


@pytest.mark.parametrize("mirror", [0, -1])
@pytest.mark.parametrize("seed", range(3))
def test_crossover_finds_the_best_of_all_mixtures(seed, mirror):
    graph = generators.spin_glass(seed, 64).graph
    sides, differing = (
        replicas.random_sides(graph, seed),
        np.random.default_rng(seed).choice(64, 12),
    )
    sides[:, 1] = sides[:, 0] ^ mirror
    sides[differing, 1] ^= -1
    edges = nx.Graph(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))
    clusters = list(nx.connected_components(edges.subgraph(differing.tolist())))
    mixtures = [
        (sides[:, 0] < 0) ^ np.isin(np.arange(64), [*itertools.chain(*chosen)])
        for count in range(len(clusters) + 1)
        for chosen in itertools.combinations(clusters, count)
    ]
    cross(graph.adjacency, sides, 0, 1)
    assert graph.cut(sides[:, 0]) == max(map(graph.cut, mixtures))


@given(instances(tuple(FORMS)), st.booleans())
def test_memetic_annealing_finds_the_optimum_of_a_small_instance(instance, crossover):
    result = engine.solve(instance, "memetic", steps=40, crossover=crossover)
    assert result.objective == pytest.approx(brute_force(instance), abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_weights_of_every_size_are_all_got_right(seed):
    instance, random = generators.spin_glass(seed, 25), np.random.default_rng(seed)
    sizes = np.rint(10 ** random.uniform(0, 12, 50)).astype(np.int64)
    instance = dataclasses.replace(instance, weights=instance.weights * sizes)
    found = engine.solve(instance, "memetic", steps=2000)
    assert found.objective == engine.solve(instance, "exact").objective


@pytest.mark.parametrize(("hot", "cold"), [(1e-300, 1e-300), (1e300, 1e-300), (1e-300, 1e300)])
def test_absurd_temperatures_still_end_in_a_local_optimum(hot, cold):
    instance = dataclasses.replace(star(9), weights=[1e90] * 9)
    assert engine.solve(instance, "memetic", steps=100, hot=hot, cold=cold).objective == 9e90


def test_crossover_mends_the_walls_that_a_quick_cooling_leaves_in_a_grid():
    assert engine.solve(torus(60), "memetic", steps=400).objective == 7200


def test_crossover_beats_copying_on_a_large_spin_glass():
    instance = generators.spin_glass(0, 4900)
    crossed, copied = (
        engine.solve(instance, "memetic", steps=600, crossover=on).objective for on in (True, False)
    )
    assert crossed > copied + 5


@pytest.mark.parametrize(("pressure", "survivors"), [(0, {64}), (4, {1, 2, 3})])
def test_pressure_decides_how_many_families_survive(pressure, survivors):
    params = {"length": 1000, "pressure": pressure, "crossover": False}
    stepper = Memetic(generators.type_c(0, 500), params)
    stepper.advance(1000)
    assert np.count_nonzero(stepper.frame()["family_sizes"][-1]) in survivors


@pytest.mark.parametrize(
    ("method", "params"),
    [(Memetic, {"length": 700, "cycles": 3}), (Certified, {"cycle": 200, "sweeps": 20})],
)
def test_chunks_change_nothing_over_several_cycles(method, params):
    whole, pieces = (Run(generators.type_c(0, 300), method, params) for _ in range(2))
    whole.advance(700)
    for _ in range(100):
        pieces.advance(7)
    np.testing.assert_equal(pieces.stepper.frame(), whole.stepper.frame())
    assert pieces.result().solution == whole.result().solution


def test_a_few_thousand_steps_come_within_two_of_the_best_known_cut_of_g22(data):
    result = engine.solve(data / "maxcut/G22.txt", "memetic", steps=3000)
    assert result.objective >= result.best_known - 2
