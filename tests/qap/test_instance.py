import itertools

import numpy as np
import pytest

import engine
from engine.core.known import best_known
from engine.qap import auto
from engine.qap.floor_plan import embed, floor_plan
from engine.qap.generators import GENERATORS, grid, uniform
from engine.qap.instance import QapInstance
from tests.qap.contract_cases import independent_objective


@pytest.mark.parametrize("entry", [50_000, 4 * 10**9, 3 * 10**18])
def test_costs_past_32_and_64_bits_are_exact(entry):
    matrix = [[0, entry], [entry + 1, 0]]
    instance = QapInstance(a=matrix, b=matrix)
    assert instance.objective([0, 1]) == entry**2 + (entry + 1) ** 2
    assert engine.solve(instance, "tabu", steps=3).objective == 2 * entry * (entry + 1)


@pytest.mark.parametrize(
    ("a", "message"),
    [
        ([[1, 2], [3]], "rows of different lengths"),
        ([[1, 2, 3], [4, 5, 6]], "must be square"),
        ([[1, np.nan], [3, 4]], r"NaN or an infinity at entry \(1, 2\)"),
        ([["1", "x"], ["3", "4"]], "plain numbers"),
        ([[1, 1e200], [3, 4]], "Scale the values down"),
    ],
)
def test_bad_matrices_are_refused(a, message):
    with pytest.raises(engine.InputError, match=message):
        engine.read((a, np.ones((2, 2))))


@pytest.mark.parametrize("solution", [[0, 0, 1], [0, 1], [1, 2, 3], [0.5, 1, 2], [-1, 0, 1], "abc"])
def test_only_a_permutation_has_a_cost(solution):
    with pytest.raises(engine.InputError, match="The solution must"):
        grid(0, 3, 1).objective(solution)


def test_the_fingerprint_sees_the_numbers_and_nothing_else():
    a, b = np.arange(9).reshape(3, 3), np.eye(3, dtype=np.uint8)
    plain = QapInstance(a=a, b=b)
    dressed = QapInstance(
        a=np.asfortranarray(a * 1.0), b=b > 0, name="x", facilities=("p", "q", "r")
    )
    assert plain.fingerprint == dressed.fingerprint != QapInstance(a=b, b=a).fingerprint


@pytest.mark.parametrize("generator", GENERATORS, ids=lambda generator: generator.name)
def test_a_generator_is_a_function_of_its_seed(generator):
    first, again, other = (generator.generate(seed, n=7) for seed in (1, 1, 2))
    assert first.n == 7
    assert first.fingerprint == again.fingerprint != other.fingerprint


@pytest.mark.parametrize("name", ["hospital", "keyboard", "circuit"])
def test_a_samples_best_known_cost_is_reached_and_not_beaten(name):
    result = engine.solve(name, "annealing", steps=1_000_000, cycles=40)
    assert result.objective == best_known(engine.read(name)).value


def test_the_circuits_optimum_has_every_wire_one_step_long():
    circuit = engine.read("circuit")
    assert best_known(circuit).value == circuit.a.sum()


@pytest.mark.parametrize("method", ["auto", "tabu", "annealing", "oscillator-mcmc"])
@pytest.mark.parametrize("kind", ["signed", "fractional", "huge"])
def test_the_searches_reach_the_brute_force_optimum(method, kind):
    random = np.random.default_rng(4)
    a, b = random.integers(-40, 99, (2, 7, 7))
    factor = {"signed": 1, "fractional": 0.37, "huge": 10**6}[kind]
    instance = QapInstance(a=a * factor + (kind == "huge"), b=b * factor)
    optimum = min(independent_objective(instance, {}, p) for p in itertools.permutations(range(7)))
    steps = 2000 if method == "oscillator-mcmc" else 50_000
    assert engine.solve(instance, method, steps=steps).objective == pytest.approx(
        optimum, rel=1e-12
    )


def test_auto_follows_the_instance_and_the_budget():
    twins = QapInstance(a=np.outer(*[np.arange(40) < 9] * 2), b=uniform(0, 40).b)
    chosen = [
        auto.choose(instance, {}, seconds).method.name
        for instance, seconds in (
            (uniform(0, 40), 2),
            (uniform(0, 40), 3600),
            (grid(0, 40, 0.5), 2),
            (twins, 2),
        )
    ]
    assert chosen == ["tabu", "memetic", "memetic", "memetic"]


def test_walking_distances_are_drawn_as_their_grid_whichever_matrix_holds_them():
    rooms = grid(0, 12, 0.5)
    for a, b, swapped in ((rooms.a, rooms.b, False), (rooms.b, rooms.a, True)):
        plan = floor_plan(QapInstance(a=a, b=b))
        walked = np.abs(plan.points[:, None] - plan.points).sum(2)
        np.testing.assert_allclose(walked / walked.max(), rooms.b / rooms.b.max(), atol=1e-12)
        assert plan.a_holds_distances == swapped


def test_the_plan_shows_the_cost_of_the_permutation():
    rooms = grid(0, 6, 1.0)
    instance, p = QapInstance(a=rooms.b, b=rooms.a), np.array([1, 2, 0, 4, 5, 3])
    plan = floor_plan(instance)
    places = plan.place_of_each_occupant(p)[plan.flows]
    drawn = 2 * (rooms.a[tuple(plan.flows.T)] * rooms.b[places[:, 0], places[:, 1]]).sum()
    assert drawn == instance.objective(p)


def test_straight_line_distances_are_embedded_and_random_ones_are_marked_as_distorted():
    random = np.random.default_rng(0)
    points = random.random((15, 2))
    assert embed(np.linalg.norm(points[:, None] - points, axis=2))[1] < 1e-3
    noise = np.triu(random.random((15, 15)), 1)
    assert embed(noise + noise.T)[1] > 0.2
