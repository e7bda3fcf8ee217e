import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.tsp.generators import uniform
from engine.tsp.iterated import Iterated
from tests.landscape.test_cases import random_instance


@pytest.mark.parametrize("method", ["two-opt", "iterated"])
@given(st.integers(4, 7), st.integers(0, 999), st.booleans())
def test_small_instances_are_solved(method, n, seed, whole):
    instance = random_instance("tsp", n, seed, whole)
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, n))])
    optimum = instance.distances[tours, np.roll(tours, 1, axis=1)].sum(axis=1).min()
    assert engine.solve(instance, method, steps=400, seed=seed).objective == pytest.approx(optimum)


@given(st.integers(4, 130), st.integers(0, 999))
def test_kicks_repairs_and_undoing_keep_the_cost_true(n, seed):
    stepper = Iterated(uniform(seed, n), {"slack": seed % 3}, seed)
    stepper.advance(60)
    assert stepper.readings()["cost"] == stepper.instance.objective(stepper.search.order)


@pytest.mark.parametrize("name", ["berlin52", "eil101", "ch150", "si175"])
def test_auto_reaches_the_optimum(data, name):
    assert engine.solve(data / f"tsplib/{name}.tsp", steps=5000).gap == 0


def test_a_cut_short_first_descent_is_admitted():
    assert "not yet a local optimum" in engine.solve("towns", "two-opt", steps=5).notes[0]
    assert not engine.solve("towns", "two-opt", steps=500).notes


@pytest.mark.parametrize("method", ["two-opt", "auto"])
def test_asymmetric_distances_are_refused_with_the_reason(method):
    distances = np.ones((5, 5), int)
    distances[1, 3] = 7
    with pytest.raises(engine.InputError, match=r"city 2 to 4 costs 7.*reverses"):
        engine.solve(distances, method, problem="tsp", steps=1)


def test_too_many_cities_are_refused_before_memory_is_taken():
    points = np.zeros((50_000, 2))
    tracemalloc.start()
    with pytest.raises(engine.InputError, match="limit of 10,000"):
        engine.read(points, "tsp")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10**7


def test_an_array_of_points_is_a_tsp():
    result = engine.solve(np.array([[0, 0], [3, 4], [3, 0], [0, 4]]), steps=20)
    assert (result.problem, result.objective) == ("tsp", 14)


def test_a_matrix_is_drawn_where_its_cities_were():
    points = np.random.default_rng(0).random((80, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    layout = engine.read(distances, "tsp").layout
    drawn = np.linalg.norm(layout[:, None] - layout, axis=2)
    assert np.corrcoef(drawn.ravel(), distances.ravel())[0, 1] > 0.98
