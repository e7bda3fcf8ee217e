import dataclasses
import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.core.run import Run
from engine.maxcut import generators
from engine.maxcut.annealing import Annealing
from engine.maxcut.certified import Certified
from engine.maxcut.coin_flips import CoinFlips
from engine.maxcut.exact import Exact
from engine.maxcut.reductions import FORMS
from engine.maxcut.tabu import Tabu
from tests.maxcut.graphs import brute_force, instances, torus


@given(instances(tuple(FORMS)), st.sampled_from(["exact", "auto"]))
def test_a_small_instance_is_solved_and_proven(instance, method):
    result = engine.solve(instance, method)
    assert result.objective == pytest.approx(brute_force(instance), abs=1e-9)
    assert result.optimal


@given(instances(tuple(FORMS)), st.sampled_from(["annealing", "tabu"]))
def test_the_heuristics_find_the_optimum_of_a_small_instance(instance, method):
    result = engine.solve(instance, method, steps=4000)
    assert result.objective == pytest.approx(brute_force(instance), abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_the_exact_search_equals_enumeration_on_18_vertices(seed):
    instance = generators.type_b(seed, 18)
    graph, z = instance.graph, np.array(list(itertools.product((0, 1), repeat=18)), np.int8)
    cuts = sum(
        w * (z[:, i] ^ z[:, j])
        for i, j, w in zip(graph.tails, graph.heads, graph.weights, strict=True)
    )
    assert engine.solve(instance, "exact").objective == cuts.max()


def test_an_unfinished_exact_search_brackets_the_optimum_and_claims_nothing():
    stepper = Exact(generators.complete(0, 21))
    while not stepper.done:
        assert stepper.readings()["best"] <= 110 < stepper.bound()
        stepper.advance(7)
    assert stepper.steps > 14
    assert stepper.bound() == 110


def test_the_exact_search_refuses_a_large_graph():
    with pytest.raises(engine.InputError, match="Use auto"):
        engine.solve(nx.cycle_graph(65), "exact")


def test_coin_flips_cut_half_the_weight_on_average():
    stepper = CoinFlips(engine.read("karate"))
    stepper.advance(200)
    deviation = (78 / 4 / stepper.samples) ** 0.5
    assert stepper.readings()["mean"] == pytest.approx(39, abs=4 * deviation)


def test_annealing_solves_a_ring():
    """With every tie accepted, sweeps in order end near 86 however slowly they cool."""
    assert engine.solve(nx.cycle_graph(100), "annealing").objective == 100


def test_annealing_at_one_temperature_visits_cuts_as_boltzmann_says():
    instance, temperature = generators.type_b(1, 5), 40
    cuts = np.array([instance.objective(z) for z in itertools.product((0, 1), repeat=5)])
    stepper = Annealing(instance, {"hot": temperature, "cold": temperature, "cycles": 1})
    seen = [stepper.advance(1) or stepper.readings()["cut"] for _ in range(9000)]
    expected = np.average(cuts, weights=np.exp(cuts / temperature))
    assert np.mean(seen) == pytest.approx(expected, abs=0.1 * cuts.std())


def test_annealing_ends_at_a_local_optimum_even_if_it_ends_hot():
    stepper = Annealing(generators.type_c(0, 300), {"length": 5, "hot": 50, "cold": 50})
    stepper.advance(5)
    assert stepper.frame()["gains"].max() <= 0


@pytest.mark.parametrize("instance", [generators.type_b(2, 30), generators.spin_glass(2, 2500)])
def test_tabu_makes_the_best_allowed_flip_and_respects_the_tenure(instance):
    stepper, last_flip = Tabu(instance, {"tenure": 7, "spread": 0}), np.full(instance.n, -99)
    for move in range(1500):
        before, readings = stepper.frame(), stepper.readings()
        stepper.advance(1)
        (flipped,) = np.flatnonzero(stepper.frame()["sides"] != before["sides"])
        allowed = (move - last_flip > 7) | (readings["cut"] + before["gains"] > readings["best"])
        assert allowed[flipped]
        assert before["gains"][flipped] == before["gains"][allowed].max()
        last_flip[flipped] = move


def test_tabu_survives_a_length_beyond_the_number_of_vertices():
    assert engine.solve("c5", "tabu", steps=100, tenure=1000).objective == 4


def test_tabu_reaches_the_published_max2sat_optimum(data):
    assert engine.solve(data / "maxcut/frb10-6-1.wcnf", "tabu", steps=10**6).objective == 37037


def test_tabu_wastes_no_move_on_isolated_vertices(data):
    instance = engine.read(data / "maxcut/mcp250-1.dat-s")
    assert engine.solve(instance, "tabu", steps=1_000_000).objective >= 304


@pytest.mark.parametrize("weight", [1, 0.1])
def test_auto_stops_and_says_so_when_the_cut_reaches_the_bound(weight):
    result = engine.solve(dataclasses.replace(torus(20), weights=[weight] * 800), steps=10**6)
    assert result.objective == result.bound == 800 * weight
    assert result.optimal
    assert result.steps < 10**5
    assert "proven optimal" in result.notes[-1]


def test_auto_gives_the_relaxations_bound_where_it_cannot_prove_more():
    result = engine.solve("two-camps", steps=5000)
    assert result.objective < result.bound == engine.solve("two-camps", "gw").bound
    assert not result.optimal


@pytest.mark.parametrize("name", ["karate", "c5"])
def test_where_a_certified_run_ends_does_not_depend_on_chunks(name):
    whole, pieces = (Run(engine.read(name), Certified) for _ in range(2))
    whole.advance(10**6)
    while not pieces.done:
        pieces.advance(7)
    assert (whole.steps, whole.result().solution) == (pieces.steps, pieces.result().solution)
    assert whole.result().optimal


@pytest.mark.parametrize("name", ["G1.txt", "w05_100.0", "pm1s_100.0", "be100.1.sparse"])
def test_published_values_are_reached_in_the_files_own_terms(data, name):
    result = engine.solve(data / "maxcut" / name, "certified", steps=10_000)
    assert result.objective == result.best_known
