"""Which states are stable where in the (α₀, α₁) plane: the paper's conditions and the truth."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from engine.core.arrays import Array, Floats, Ints
from engine.qap.growth import cost_of_ones
from engine.qap.instance import QapInstance
from engine.qap.replicator import dynamics
from engine.qap.replicator.dynamics import Factors
from engine.qap.replicator.equilibria import Model, check_size
from engine.qap.replicator.schedule import SMALL


def thresholds(factors: Factors, alpha1: float, permutations: Ints) -> Floats:
    """For each row, the α₀ above which that permutation is stable; infinite if it never is.

    No two of its cells compete, so its x does not depend on α₀, and f falls linearly at the rest.
    """
    count, n = permutations.shape
    blocks = np.eye(n) + alpha1 * _pair_costs(factors, permutations)
    possible = np.linalg.eigvalsh(blocks)[:, 0] > 1e-12
    blocks[~possible] = np.eye(n)
    held = np.linalg.solve(blocks, np.ones(n))
    possible &= (held > 0).all(axis=1)
    held[~possible] = 1
    # Entry [k, j] is the cell of facility j at facility k's location.
    cost = np.zeros((count, n, n))
    for left, right in zip(*factors, strict=True):
        cost += (_reordered(left, permutations) * held[:, None, :]) @ right
    needed = (2 - alpha1 * cost) / (held[:, :, None] + held[:, None, :])
    needed[:, np.arange(n), np.arange(n)] = 0
    return np.where(possible, needed.max(axis=(1, 2)), np.inf)


def _reordered(matrix: Array, permutations: Ints) -> Array:
    reordered: Array = matrix[permutations[:, :, None], permutations[:, None, :]]
    return reordered


def _pair_costs(factors: Factors, permutations: Ints) -> Floats:
    """Q on each permutation's support."""
    terms = [_reordered(left, permutations) * right.T for left, right in zip(*factors, strict=True)]
    costs: Floats = np.sum(terms, axis=0) / 2
    return costs


def mean_field_slopes(factors: Factors, permutations: Ints) -> Floats:
    """(L - L̄)/(n - 1) of each row. By Eq. 22 it is stable only for α₀ > 1 + α₁ × this."""
    n = permutations.shape[1]
    excess: Floats = _pair_costs(factors, permutations).sum(axis=(1, 2))
    for left, right in zip(*factors, strict=True):
        excess -= left.sum(0)[permutations] @ right.sum(1) / (2 * n)
    return excess / max(n - 1, 1)


def all_permutations(instance: QapInstance) -> tuple[Ints, Floats]:
    """Every permutation, cheapest first, and the costs."""
    check_size(instance, SMALL, "Testing all n! permutations")
    every = np.array(list(itertools.permutations(range(instance.n))), np.int64)
    costs = (_reordered(instance.b, every) * (1.0 * instance.a)).sum((1, 2))
    order = np.argsort(costs, kind="stable")
    return every[order], costs[order]


@dataclass(frozen=True)
class Census:
    """Every permutation, cheapest first, at one α₁."""

    permutations: Ints
    costs: Floats
    exact: Floats  # the α₀ above which it is stable
    estimated: Floats  # the same by Eq. 22
    line: Floats  # Eq. 22 with L̄ averaged over all permutations, which makes it linear in the cost


def census(instance: QapInstance, scale: str, alpha1: float) -> Census:
    permutations, costs = all_permutations(instance)
    factors = dynamics.factors(instance, scale)
    exact = thresholds(factors, alpha1, permutations)
    estimated = 1 + alpha1 * mean_field_slopes(factors, permutations)
    unit = dynamics.cost_unit(instance, scale) * max(instance.n - 1, 1)
    line = estimated.mean() + alpha1 * (costs - costs.mean()) / unit
    return Census(permutations, costs, exact, estimated, line)


def paper_conditions(
    instance: QapInstance, scale: str, best: Ints, alpha1: Floats
) -> dict[str, Floats]:
    """The α₀ at which each lettered region of Figure 1 ends.

    a and b lie below their boundaries; d, g and h above. h's is NaN where α₁ is too high for it.
    Only d holds on any scale: the others need the paper's, and entries that are not negative.
    """
    n, factors = instance.n, dynamics.factors(instance, scale)
    necessary = 1 + alpha1 * mean_field_slopes(factors, best[None])  # Eq. 22: `best` is stable
    if scale != "paper" or min(instance.a.min(), instance.b.min()) < 0:
        return {"d": necessary}
    largest = float(cost_of_ones(*factors).max())  # m
    return {
        "a": (1 - alpha1 * largest / 2) / max(n - 1, 1),  # Eq. 19: only the uniform state is stable
        "b": 1 - alpha1 * largest / 2,  # Eq. 18: the uniform state is stable
        "d": necessary,
        "g": 1 + alpha1 * n,  # Eq. 20: all permutations are stable
        "h": np.where(alpha1 * largest < 2, 2.0, np.nan),  # Eq. 21: and nothing else is
    }


class Region(IntEnum):
    """What is stable. The uniform state, when stable, is V's only minimum."""

    UNIFORM = 0  # c in Figure 1
    NEITHER = 1
    SOME = 2  # e, but not the optimum
    OPTIMUM = 3  # e, with the optimum: what d approximates
    ALL = 4  # f


@dataclass(frozen=True)
class StabilityMap:
    alpha0: Floats
    alpha1: Floats  # the rows computed so far
    regions: Ints  # α₁ × α₀
    # For each α₁, the α₀ above which some permutation, an optimal one and every one is stable.
    some: Floats
    optimum: Floats
    every: Floats


def _uniform_is_stable(model: Model, alpha0: Floats) -> Array:
    hessians = model.hessian(0) + alpha0[:, None, None] * model.rivalry
    stable = np.linalg.eigvalsh(hessians)[:, 0] > 1e-12
    stable[stable] = (np.linalg.solve(hessians[stable], model.supply) > 0).all(axis=1)
    return stable


def stability_map(
    instance: QapInstance, scale: str, alpha0: Floats, alpha1: Floats
) -> Iterator[StabilityMap]:
    """Yields the map after each row of constant α₁."""
    permutations, costs = all_permutations(instance)
    optimal = np.isclose(costs, costs[0], rtol=1e-12, atol=0)
    base = Model.of(instance, scale, 0.0)
    regions, limits = np.zeros((len(alpha1), len(alpha0)), np.int64), np.zeros((len(alpha1), 3))
    for row, value in enumerate(alpha1):
        model = replace(base, alpha1=value)
        exact = thresholds(model.factors, value, permutations)
        limits[row] = exact.min(), exact[optimal].min(), exact.max()
        regions[row] = Region.NEITHER + (alpha0[:, None] > limits[row]).sum(axis=1)
        regions[row, _uniform_is_stable(model, alpha0)] = Region.UNIFORM
        done = slice(row + 1)
        yield StabilityMap(alpha0, alpha1[done], regions[done], *limits[done].T)
