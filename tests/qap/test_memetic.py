"""Twins, swap costs by dot product, and the memetic search on them, against recomputed costs."""

import itertools

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from engine.core import rng
from engine.qap import direct
from engine.qap.cooling import Cooling
from engine.qap.generators import clustered, grid
from engine.qap.instance import QapInstance
from engine.qap.memetic import Memetic, cross
from engine.qap.twins import kinds_of
from tests.qap.strategies import instances, swapped, with_twins

any_instance = instances(largest=19) | with_twins()


def tabulated(instance):
    return direct.tabulate(instance, kinds_of(instance.a))


def two_groups(flow, distance, signed):
    """Extreme entries in two groups, so that one swap changes nearly as much as can be."""
    group = np.arange(6) < 3
    pattern = np.where(np.equal.outer(group, group), 1, -signed)
    a = flow * pattern
    a[0, 1] -= 1
    return QapInstance(a=a, b=distance * pattern)


def assert_exact(instance):
    tables, slack = tabulated(instance), 0 if instance.integral else 1e-9
    p, sums = np.arange(instance.n), tables.empty_sums.copy()
    cost = direct.fill_sums(tables, p, sums)
    for r, s in np.random.default_rng(0).integers(instance.n, size=(40, 2)).tolist():
        assert abs(cost - instance.objective(p)) <= slack
        if tables.kinds[r] != tables.kinds[s]:
            cost += tables.unit * direct.swap_change(tables, p, sums, r, s)
            direct.swap(tables, p, sums, r, s)


@given(with_twins(largest=7) | instances(largest=6, scales=(1,)))
def test_twins_are_the_pairs_whose_exchange_leaves_the_matrix_alone(instance):
    kinds = kinds_of(instance.a)
    for r, s in itertools.combinations(range(instance.n), 2):
        p = swapped(np.arange(instance.n), r, s)
        assert (kinds[r] == kinds[s]) == np.array_equal(instance.a[np.ix_(p, p)], instance.a)


@given(any_instance)
def test_the_sums_give_the_cost_and_every_swaps_change(instance):
    assert_exact(instance)


@pytest.mark.parametrize("signed", [0, 1])
def test_entries_at_the_edge_of_an_integer_width_do_not_overflow(signed):
    edges = (1, 2730, 4095, 4097, 5461, 5462, 8191, 8193, 10_922, 10_923, 16_383, 16_385, 32_769)
    cases = [two_groups(*entries, signed) for entries in itertools.product(edges, repeat=2)]
    for instance in cases:
        assert_exact(instance)
    assert {tabulated(case).flows.dtype.name for case in cases} == {"int16", "int32", "float64"}


@given(any_instance)
@example(grid(0, 70, 0.5))  # rests for more than two vectors of partners
def test_an_anneal_settles_where_no_swap_helps(instance):
    cooling = Cooling(tabulated(instance))
    cooling.begin(np.arange(instance.n), 50.0, 1.0, 3)
    assert cooling.advance(rng.new_state(0), 10**6) >= 4 * instance.n
    assert cooling.settled
    p, pairs = cooling.state.p, itertools.combinations(range(instance.n), 2)
    cost = instance.objective(p)
    assert cooling.state.costs[0] == pytest.approx(cost)
    assert min(instance.objective(swapped(p, *pair)) for pair in pairs) >= cost - 1e-8


@given(st.lists(st.integers(0, 11), min_size=12, max_size=30), st.integers(0, 99))
def test_a_child_has_its_parents_stock_and_keeps_what_they_agree_on(kinds, seed):
    mother, father = np.array(kinds), np.random.default_rng(seed).permutation(kinds)
    child = cross(mother, father, rng.new_state(seed))
    assert sorted(child) == sorted(kinds)
    assert (child == mother)[mother == father].all()


def test_a_child_takes_after_both_parents():
    mother, father = np.arange(400), np.random.default_rng(0).permutation(400)
    child = cross(mother, father, rng.new_state(0))
    assert 0.2 < (child == father).mean() < (child == mother).mean() < 0.8


@given(with_twins(largest=6), st.booleans())
def test_the_optimum_is_found_whichever_matrix_has_the_twins(instance, exchanged):
    instance = QapInstance(a=instance.b, b=instance.a) if exchanged else instance
    search = Memetic(instance)
    search.advance(3000)
    optimum = min(map(instance.objective, itertools.permutations(range(instance.n))))
    assert instance.objective(search.solution()) == pytest.approx(optimum)
    assert search.readings()["best"] == pytest.approx(optimum)
    assert search.readings()["cost"] == pytest.approx(instance.objective(search.frame()["current"]))


def after(anneals, search):
    while search.anneals < anneals:
        search.advance(search.instance.n)
    return search


def test_breeding_beats_as_many_anneals_from_random_starts():
    instance, settings = clustered(0, 60, 0.5, 6), {"sweeps": 4}
    bred, restarted = (
        [after(200, Memetic(instance, settings | {"population": size}, seed)) for seed in range(3)]
        for size in (10, 200)
    )
    assert sum(s.readings()["best"] for s in bred) < sum(s.readings()["best"] for s in restarted)


def test_spacing_keeps_the_population_diverse():
    def diversity(spacing):
        settings = {"population": 10, "sweeps": 4, "reheat": 0.3, "spacing": spacing}
        return after(90, Memetic(grid(0, 49, 0.5), settings)).readings()["diversity"]

    assert diversity(0) < diversity(1) / 1.5


def test_a_stalled_population_is_replaced_and_its_best_kept():
    search, best = Memetic(grid(0, 9, 0.5), {"population": 3}), np.inf
    while search.details()["populations"] < 2:
        best = min(best, search.readings()["best"])
        search.advance(1)
    assert search.readings()["members"] == 0
    assert search.instance.objective(search.solution()) == best
