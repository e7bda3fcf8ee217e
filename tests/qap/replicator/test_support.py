"""Steps on the support alone, against the dense equation written out in NumPy."""

import numpy as np
import pytest

from engine.qap import growth
from engine.qap.generators import uniform
from engine.qap.replicator import dynamics, support
from engine.qap.replicator.annealing import Replicator
from engine.qap.replicator.dynamics import Knobs
from tests.qap.replicator.helpers import random_instance, rates


def listed(instance, x, knobs):
    coupling = dynamics.couple(instance, "paper", np.float32)
    state = coupling, growth.new_cells(x, np.float32), support.new_support(coupling, knobs.floor)
    support.review(*state, knobs)
    return state


@pytest.mark.parametrize("instance", [random_instance(0, 27), uniform(0, 32), uniform(1, 45)])
def test_sparse_steps_are_the_dense_ones(instance):
    n, random = instance.n, np.random.default_rng(0)
    knobs = Knobs(alpha0=1.3, alpha1=0.01, dt=0.5, floor=0.001)
    x = np.maximum(0.9 * np.eye(n), random.uniform(0, 0.05, (n, n)) * (random.random((n, n)) < 0.1))
    x = np.maximum(x, knobs.floor)
    x[0, 1] = knobs.floor / 2
    _, cells, living = state = listed(instance, x, knobs)
    assert 0 < living.tally[support.SIZE] < n * n / 2
    support.relax(*state, knobs, 8, False)
    for _ in range(8):
        rate = rates(instance, x, 1.3, 0.01).reshape(n, n)
        x = np.maximum(x * (1 + 0.5 * rate) ** 2, knobs.floor)
    np.testing.assert_allclose(cells.x[:n, :n], x, rtol=2e-5)


def test_a_cell_that_was_left_out_returns_at_the_next_review():
    knobs = Knobs(alpha0=3.0, alpha1=0.0, dt=0.5, floor=1e-4)
    # Two rivals hold the cell (0, 0) down at first, and then lose to (2, 2) and (1, 1).
    x = np.maximum(np.eye(32), knobs.floor)
    x[0, 0], x[2, 0], x[0, 1] = knobs.floor, 0.4, 0.4
    state = listed(uniform(0, 32), x, knobs)
    support.relax(*state, knobs, support.REVIEW_STEPS, False)
    assert state[1].x[0, 0] == np.float32(knobs.floor)
    support.relax(*state, knobs, support.REVIEW_STEPS, False)
    assert state[1].x[0, 0] == pytest.approx(1, abs=0.01)


def test_an_anneal_on_a_shrinking_support_ignores_chunking_and_ends_as_a_dense_one(monkeypatch):
    whole, pieces = Replicator(uniform(4, 30)), Replicator(uniform(4, 30))
    whole.advance(10**6)
    sizes = []
    while not pieces.done:
        pieces = pieces.copy()
        pieces.advance(337)
        sizes.append(pieces.support.tally[support.SIZE])
    assert (sizes[0], sizes[-1]) == (0, 30 * 8)
    assert (pieces.steps, pieces.readings()) == (whole.steps, whole.readings())
    np.testing.assert_array_equal(pieces.cells.x, whole.cells.x)

    def dense(coupling, cells, _, knobs, count, until_rest):
        for step in range(count):
            if dynamics.euler_step(coupling, cells, knobs) and until_rest:
                return step + 1, True
        return count, False

    monkeypatch.setattr(support, "relax", dense)
    reference = Replicator(uniform(4, 30))
    reference.advance(10**6)
    np.testing.assert_array_equal(whole.solution(), reference.solution())
