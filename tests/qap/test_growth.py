"""G, f and W against the papers' literal sums."""

import itertools

import numpy as np
import pytest
from hypothesis import given

from engine.qap import growth
from engine.qap.generators import uniform
from tests.qap.strategies import instances

GAMMA, ALPHA0, ALPHA1 = 1.7, 2.1, 0.3


def evaluated(instance, x, scale="paper", dtype=np.float64, alpha1=ALPHA1):
    coupling, cells = growth.couple(instance, scale, GAMMA, dtype), growth.new_cells(x, dtype)
    growth.update_rates(coupling, cells, GAMMA, ALPHA0, alpha1)
    return cells.rate[: instance.n, : instance.n], growth.potential(coupling, cells, alpha1)


@given(instances())
def test_the_rate_and_the_potential_equal_the_fourfold_sums(instance):
    x = np.random.default_rng(0).random((instance.n,) * 2) / instance.n
    a, b = (m / (np.abs(m).max() or 1) for m in (instance.a, instance.b))
    g = np.einsum("jl,ik,kl->ij", a, b, x) + np.einsum("lj,ki,kl->ij", a, b, x)
    rivals = x.sum(0) + x.sum(1)[:, None] - 2 * x
    rate = 1 - GAMMA * x - ALPHA0 / 2 * rivals - ALPHA1 / 2 * g
    potential = (-x + GAMMA / 2 * x**2 + ALPHA0 / 4 * x * rivals + ALPHA1 / 4 * x * g).sum()
    for dtype, tolerance in ((np.float64, 1e-12), (np.float32, 1e-4)):
        ours = evaluated(instance, x, dtype=dtype)
        np.testing.assert_allclose(ours[0], rate, atol=tolerance)
        assert ours[1] == pytest.approx(potential, abs=tolerance)


@pytest.mark.parametrize("scale", ["paper", "auto"])
@given(instance=instances(largest=5))
def test_the_rate_is_minus_the_gradient_of_the_potential(scale, instance):
    x = np.random.default_rng(1).random((instance.n,) * 2)
    rate = evaluated(instance, x, scale)[0]
    for cell in np.ndindex(x.shape):
        nudge = np.zeros_like(x)
        nudge[cell] = 1e-4
        slope = evaluated(instance, x + nudge, scale)[1] - evaluated(instance, x - nudge, scale)[1]
        assert -slope / 2e-4 == pytest.approx(rate[cell], abs=1e-7)


@pytest.mark.parametrize("scale", ["paper", "auto"])
@given(instance=instances(largest=5))
def test_on_permutations_the_potential_rises_in_step_with_the_cost(scale, instance):
    divisor = growth.divisor(instance.a, scale) * growth.divisor(instance.b, scale)
    offsets = []
    for p in itertools.islice(
        itertools.permutations(range(instance.n)), 0, None, 1 + instance.n // 5 * 6
    ):
        potential = evaluated(instance, np.eye(instance.n)[:, p] / GAMMA, scale)[1]
        offsets.append(potential - ALPHA1 / (2 * GAMMA**2) * instance.objective(p) / divisor)
    assert np.ptp(offsets) < 1e-9


def test_decoding_falls_back_to_the_best_assignment():
    x = np.array([[0.9, 0.8, 0.0], [0.1, 0.7, 0.1], [0.0, 0.0, 0.5]])
    assert growth.decode(x).tolist() == [0, 1, 2]
    assert growth.decode(np.eye(3)[:, [2, 0, 1]]).tolist() == [2, 0, 1]


def test_the_auto_scale_gives_unit_norms():
    coupling = growth.couple(uniform(0, 9), "auto", GAMMA, np.float64)
    norms = [np.linalg.norm(factors[0], 2) for factors in (coupling.left, coupling.right)]
    assert np.prod(norms) == pytest.approx(2)
