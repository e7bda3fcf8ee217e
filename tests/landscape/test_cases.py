"""Each landscape against enumeration, which uses nothing but the instance's objective."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import engine
from engine.core import rng
from engine.landscape.cases import landscape_of
from engine.landscape.descents import Descent, Sample
from engine.maxcut.instance import MaxCutInstance, numbered
from engine.qap.instance import QapInstance
from engine.tsp.generators import clustered
from engine.tsp.instance import TspInstance

KINDS = ("tsp", "qap", "cut", "qubo", "dicut")


def random_instance(kind, n, seed, whole=True):
    random = np.random.default_rng(seed)
    a, b = random.integers(-9, 30, (2, n, n)) if whole else random.normal(1, 1, (2, n, n))
    if kind == "tsp":
        return TspInstance(distances=a + a.T)
    if kind == "qap":
        return QapInstance(a=a, b=b)
    tails, heads = np.indices((n, n)).reshape(2, -1)
    return MaxCutInstance(
        labels=numbered(n), tails=tails, heads=heads, weights=a.ravel(), form=kind
    )


def neighbours(instance, solution):
    x, n = list(solution), instance.n
    pairs = list(itertools.combinations(range(n), 2))
    if instance.problem == "tsp":
        apart = [(i, j) for i, j in pairs if 1 < j - i < n - 1]
        return [x[: i + 1] + x[j:i:-1] + x[j + 1 :] for i, j in apart]
    if instance.problem == "qap":
        return [[*x[:i], x[j], *x[i + 1 : j], x[i], *x[j + 1 :]] for i, j in pairs]
    flips = [[*x[:i], 1 - x[i], *x[i + 1 :]] for i in range(n)]
    # A reduction's extra vertex flips every variable at once.
    return flips if instance.form == "cut" else [*flips, [1 - z for z in x]]


def cost(instance, solution):
    return (-1 if instance.maximise else 1) * instance.objective(np.array(solution))


def neighbour_costs(instance, solution):
    return np.array([cost(instance, other) for other in neighbours(instance, solution)])


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("kind", KINDS)
def test_the_closed_forms_equal_enumeration(kind, n):
    instance = random_instance(kind, n, seed=n)
    permutes = kind in ("tsp", "qap")
    solutions = (
        itertools.permutations(range(n)) if permutes else itertools.product((0, 1), repeat=n)
    )
    costs = {x: cost(instance, x) for x in solutions}
    values = np.array(list(costs.values()), float)
    landscape = landscape_of(instance)
    exact = landscape.statistics

    assert (exact.mean, exact.sd) == pytest.approx((values.mean(), values.std()))
    assert exact.size == len(neighbours(instance, next(iter(costs))))
    assert landscape.floor <= values.min() + 1e-9
    if values.std() == 0:
        assert exact.rho is None
    else:
        beside = [np.mean([costs[tuple(y)] for y in neighbours(instance, x)]) for x in costs]
        assert exact.rho == pytest.approx(np.cov(values, beside, ddof=0)[0, 1] / values.var())


@given(st.sampled_from(KINDS), st.integers(4, 9), st.integers(0, 999), st.booleans())
def test_each_move_of_a_descent_is_the_best_and_the_last_scan_finds_none(kind, n, seed, whole):
    instance = random_instance(kind, n, seed, whole)
    landscape = landscape_of(instance)
    descent = Descent(landscape, rng.new_state(seed))
    while not descent.finished:
        before = cost(instance, descent.solution())
        around = neighbour_costs(instance, descent.solution())
        changes = np.sort(landscape.changes(descent.position))
        assert descent.cost == pytest.approx(before)
        assert changes == pytest.approx(np.sort(around) - before, abs=1e-9)
        descent.advance(1)
        assert descent.cost == pytest.approx(min(before, around.min()))
        assert descent.finished == (around.min() >= before - 1e-9)


def test_pruning_stays_exact_beyond_the_listed_nearest_cities():
    landscape = landscape_of(clustered(1, 400, 2))
    descent = Descent(landscape, rng.new_state(0))
    while not descent.finished:
        expected = descent.cost + min(0, landscape.changes(descent.position).min())
        descent.advance(1)
        assert descent.cost == expected


@pytest.mark.parametrize("kind", ["tsp", "cut"])
def test_on_an_elementary_landscape_the_mean_neighbour_follows_rho_everywhere(kind):
    landscape = landscape_of(random_instance(kind, 30, 2))
    exact, descent = landscape.statistics, Descent(landscape, rng.new_state(1))
    while not descent.finished:
        mean = descent.cost + landscape.changes(descent.position).mean()
        assert mean == pytest.approx(exact.mean + exact.rho * (descent.cost - exact.mean))
        descent.advance(1)


@pytest.mark.parametrize("kind", KINDS[:3])
def test_a_walk_picks_every_neighbour_equally_often(kind):
    instance = random_instance(kind, 7, 3, whole=False)
    landscape, random, reached = landscape_of(instance), rng.new_state(4), np.zeros((1500, 1))
    for step in reached:
        position = landscape.start(rng.new_state(0))
        landscape.walk(position, random, step)
    assert reached[-1, 0] == pytest.approx(cost(instance, landscape.solution(position)))
    around = neighbour_costs(instance, landscape.solution(landscape.start(rng.new_state(0))))
    counts = np.isclose(reached, around).sum(axis=0)
    assert counts.sum() == len(reached)
    assert chisquare(counts).pvalue > 0.001


def test_distances_that_are_sums_of_city_effects_give_a_flat_landscape():
    effects = np.random.default_rng(0).random(40)
    landscape = landscape_of(TspInstance(distances=effects[:, None] + effects))
    assert "flat" in landscape.statistics.obstacle()
    assert Descent(landscape, rng.new_state(0)).advance(100) == 1


def test_a_sample_of_a_huge_neighbourhood_has_the_right_mean():
    landscape = landscape_of(clustered(1, 900, 4))
    exact, descent = landscape.statistics, Descent(landscape, rng.new_state(0))
    descent.advance(10**6)
    changes = landscape.changes(descent.position)
    assert len(changes) < exact.size / 2
    assert changes.mean() == pytest.approx((1 - exact.rho) * (exact.mean - descent.cost), rel=0.02)


@pytest.mark.parametrize(
    ("file", "statistics", "optimum", "moves"),
    [
        ("tsplib/eil101.tsp", (3425.52, 137.8165, 0.979794), (684.4, 11.6), 90.6),
        ("qaplib/nug30.dat", (8132.67, 212.565, 0.88389), (6377, 89), 23.1),
        ("maxcut/G14.txt", (-2347, 34.2564, 0.995), (-2923, 12), 190.7),
    ],
)
def test_benchmark_instances_give_the_reference_figures(data, file, statistics, optimum, moves):
    landscape = landscape_of(engine.read(data / file))
    exact, sample = landscape.statistics, Sample(landscape, rng.new_state(0), 1000)
    sample.advance(10**9)
    assert (exact.mean, exact.sd, exact.rho) == pytest.approx(statistics, rel=1e-5)
    assert sample.costs.mean() == pytest.approx(optimum[0], abs=0.15 * optimum[1])
    assert sample.costs.std() == pytest.approx(optimum[1], rel=0.1)
    assert sample.moves.mean() == pytest.approx(moves, abs=1.5)


@pytest.mark.parametrize("name", ["eil101", "berlin52", "gr96", "kroA100"])
def test_the_held_karp_bound_is_just_below_the_optimum(data, name):
    instance = engine.read(data / f"tsplib/{name}.tsp")
    optimum = engine.solve(instance, steps=0).best_known
    assert 0.97 * optimum < landscape_of(instance).floor <= optimum + 1e-6
