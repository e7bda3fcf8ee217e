"""The oscillator dynamics against SciPy's integrator and the model's closed forms."""

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import solve_ivp

import engine
from engine.core import rng
from engine.qap import block, field, growth, phases
from engine.qap.generators import grid, uniform
from engine.qap.oscillator import Oscillator
from engine.qap.oscillator_mcmc import OscillatorMcmc
from tests.qap.strategies import instances

ROOMS = grid(1, 12, 0.6)
SMALL = uniform(2, 5)
PAPER = {"scale": "paper", "alpha0": 2.3, "alpha1": 0.2}


def rate(x):
    a, b = SMALL.a / SMALL.a.max(), SMALL.b / SMALL.b.max()
    rivals = x.sum(0) + x.sum(1)[:, None] - 2 * x
    return 1 - 2 * x - 2.3 / 2 * rivals - 0.2 / 2 * (b @ x @ a.T + b.T @ x @ a)


def integrate(derivative, start, until):
    def flat(time, state):
        return derivative(time, state.reshape(5, 5)).ravel()

    return solve_ivp(flat, (0, until), start.ravel(), rtol=1e-8, atol=1e-10).y[:, -1].reshape(5, 5)


def test_the_kernel_integrates_the_phase_equation():
    run = Oscillator(SMALL, PAPER | {"dt": 0.005})
    start = run.frame()["theta"]
    run.advance(2000)
    expected = integrate(lambda _, t: -rate((1 + np.cos(t)) / 2) * np.sin(t), start, 10)
    assert np.abs(expected - start).max() > 0.3
    np.testing.assert_allclose(run.frame()["theta"], expected, atol=3e-3)


def test_a_step_is_as_precise_as_true_sines_near_either_end_and_between():
    ends = np.geomspace(2e-4, 1.5, 32)
    start = np.append(ends, np.pi - 5 * ends.clip(max=0.3)).reshape(8, 8).astype(np.float32)
    coupling = growth.couple(uniform(0, 8), "auto", 2.0, np.float32)
    cells, psi = growth.new_cells(np.zeros((8, 8)), np.float32), growth.square(start, np.float32)
    cells.rate[:] = 0.75
    phases.euler_step(coupling, cells, psi, phases.Knobs(2.0, 2.05, 0.9, 1.0))
    expected = start + 0.75 * np.sin(start.astype(np.float64))
    np.testing.assert_allclose(psi, expected, rtol=1e-6)
    np.testing.assert_allclose(cells.x, np.sin(expected / 2) ** 2, rtol=2e-6)


def test_the_full_model_integrates_the_papers_equation_with_its_pacemaker():
    mu, omega = 0.7, 3.0

    def derivative(time, u):
        pacemaker = np.exp(1j * omega * time)
        k = np.abs(u) - 1 + rate(((pacemaker.conjugate() * u).real + np.abs(u)) / 2)
        return 1j * omega * u + mu * (1 - np.abs(u) ** 2) * u + k * pacemaker

    run = Oscillator(SMALL, PAPER | {"dt": 0.005, "model": "full", "mu": mu})
    expected = integrate(derivative, np.exp(1j * run.frame()["theta"]), 10) * np.exp(-10j * omega)
    run.advance(2000)
    frame = run.frame()
    np.testing.assert_allclose(
        frame["amplitude"] * np.exp(1j * frame["theta"]), expected, atol=5e-3
    )


def test_the_reduction_to_phases_holds_for_large_mu_and_fails_for_small():
    def difference(mu):
        run = Oscillator(ROOMS, {"model": "full", "mu": mu})
        run.advance(150)
        readings = run.readings()
        return abs(readings["potential"] - readings["phase_potential"]), readings["amplitude_error"]

    assert max(difference(100)) < 2e-3
    assert difference(0.01)[0] > 10 * difference(100)[0]
    assert difference(0.01)[1] > 100 * difference(100)[1]


@pytest.mark.parametrize("gamma", [1.5, 2.0, 3.0])
def test_without_costs_the_state_is_uniform_below_gamma_and_a_permutation_above(gamma):
    settings = {"gamma": gamma, "alpha1": 0, "dt": 0.5}
    weak = Oscillator(ROOMS, settings | {"alpha0": gamma - 0.3})
    weak.advance(3000)
    x = (1 + np.cos(weak.frame()["theta"])) / 2
    np.testing.assert_allclose(x, 1 / (gamma + (gamma - 0.3) * 11), rtol=1e-3)

    strong = Oscillator(ROOMS, settings | {"alpha0": gamma + 0.3})
    strong.advance(3000)
    assert strong.settled
    for _ in range(500):
        strong.steps += strong.take_steps(1)
    x = (1 + np.cos(strong.frame()["theta"])) / 2
    np.testing.assert_allclose(x, np.eye(12)[:, strong.solution()] / gamma, atol=1e-4)


def test_the_potential_never_rises():
    run = Oscillator(ROOMS)
    potentials = []
    while not run.done:
        run.advance(1)
        potentials.append(run.readings()["potential"])
    assert run.settled
    assert run.notes() == []
    assert np.diff(potentials).max() < 1e-5 < potentials[0] - potentials[-1]


@pytest.mark.parametrize(
    ("params", "knob"),
    [
        ({"dt": 1.6}, "Lower Δt"),
        ({"dt": 10}, "Lower Δt"),
        ({"alpha0": 1.5}, "Raise α₀ (alpha0) above γ"),
        ({"alpha0": 100, "alpha1": 1000, "dt": 10}, "Lower Δt"),
        ({"scale": "paper", "alpha1": 3, "dt": 0.2, "alpha0": 2.01}, "α₀"),
        ({"max_steps": 20}, "max_steps"),
        ({"model": "full", "mu": 0.01}, "Raise μ"),
    ],
)
def test_dynamics_that_fail_name_the_knob_and_still_answer(params, knob):
    result = engine.solve(ROOMS, "oscillator", **params)
    assert knob in result.notes[0]
    assert sorted(result.solution) == list(range(12))


def test_extreme_settings_stay_finite_in_the_full_model():
    run = Oscillator(ROOMS, {"model": "full", "mu": 0.01, "alpha0": 100, "alpha1": 1000, "dt": 10})
    run.advance(50)
    assert np.isfinite(list(run.readings().values())).all()
    assert np.isfinite(run.frame()["amplitude"]).all()


@pytest.mark.parametrize("scale", ["paper", "auto"])
@given(instance=instances(largest=13, scales=(9, 0.731)))
def test_a_block_feels_the_cost_that_it_would_in_the_whole_system(scale, instance):
    n, size, gamma = instance.n, min(instance.n, 5), 2.0
    placement = field.place_at_random(instance, rng.new_state(3))
    scaled = block.scaled_instance(instance, scale)
    part = block.new_block(scaled, size)
    part.facilities[:] = np.random.default_rng(0).permutation(n)[:size]
    part.locations[:] = placement.p[part.facilities]
    block.couple_block(scaled, field.weights_of(instance), placement, part, gamma)
    # Rows and columns sum to 1/γ, as centring assumes.
    inner = (0.7 * np.eye(size)[::-1] + 0.3 * np.roll(np.eye(size), 1, 0)) / gamma
    part.cells.x[:size, :size] = inner
    growth.update_rates(part.coupling, part.cells, gamma, 2.0, 1.0)
    ours = (part.cells.cost + part.coupling.constant)[:size, :size]

    x, cells = np.eye(n)[:, placement.p] / gamma, np.ix_(part.locations, part.facilities)
    x[cells] = inner
    a, b = instance.a, instance.b
    whole = (b @ x @ a.T + b.T @ x @ a)[cells] / scaled.divisor
    expected = whole if scale == "paper" else growth.centred(whole)
    np.testing.assert_allclose(ours, expected, atol=1e-4 * max(1, np.abs(expected).max()))


@pytest.mark.parametrize("proposal", ["oscillator", "shuffled"])
def test_the_chain_rests_on_local_optima_and_a_frozen_one_never_climbs(proposal):
    chain = OscillatorMcmc(ROOMS, {"block": proposal, "temperature": 1e-9})
    costs = []
    for _ in range(40):
        chain.advance(1)
        costs.append(chain.readings()["cost"])
        assert costs[-1] == ROOMS.objective(chain.placement.p)
        assert field.all_changes(chain.weights, chain.placement).min() >= 0
    assert costs == sorted(costs, reverse=True)
    chain.change({"temperature": 1e9})
    hot = [(chain.advance(1), chain.readings()["cost"])[1] for _ in range(40)]
    assert np.diff(hot).max() > 0


def test_the_temperature_falls_twelvefold_and_the_preset_is_the_papers():
    chain = OscillatorMcmc(ROOMS, {"iterations": 500})
    chain.advance(10**6)
    assert chain.steps == 500
    assert chain.params["temperature"] / chain.readings()["temperature"] == pytest.approx(12, 0.01)
    paper = OscillatorMcmc(ROOMS, {"preset": "paper", "dt": 1}).params
    names = "block_size", "alpha0", "alpha1", "temperature", "cooling", "iterations", "dt"
    assert [paper[name] for name in names] == [10, 2.01, 0.003, 300, 0.99995, 50_000, 1]


def test_blocks_that_never_form_are_reported():
    result = engine.solve(ROOMS, "oscillator-mcmc", steps=20, alpha0=0.5, dt=0.5)
    assert result.details["failed_blocks"] == result.details["blocks"]
    assert "raise α₀" in result.notes[0]
