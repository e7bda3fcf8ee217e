"""The replicator equation, its potential and its entropy.

    du/dt = f(X) u,   X = u²,   V = W/2 + n²/4,   du/dt = -∂V/∂u

with the growth rate f and the potential W of `growth` at γ = 1. No u changes sign, so the kernels
keep X alone: a forward Euler step on u multiplies X by (1 + Δt f)².

The *auto* scale here subtracts each matrix's mean, which leaves the ranking of permutations alone,
and divides by the spectral norm. The oscillator's also moves the row and column means into a
constant term. That presumes rows that sum to 1, but early in an anneal they sum to about 1/α₀.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from engine.core import rng
from engine.core.arrays import Array, Floats
from engine.core.jit import inline, tight
from engine.core.simd import fma, lanes, less_bits, load, splat, store, where_less
from engine.qap import growth
from engine.qap.growth import Cells, Coupling
from engine.qap.instance import QapInstance

GAMMA = 1.0
CEILING = 1e4  # on X, which only a potential without a minimum drives so high
AT_REST = 1e-7  # on |f| X; a looser test would run past slow instabilities
_LEAST_FACTOR = 0.1  # on 1 + Δt f, so that a long step cannot carry u through zero

Factors = tuple[Floats, Floats]


class Knobs(NamedTuple):
    alpha0: float
    alpha1: float
    dt: float
    floor: float  # on X: lets a cell return, and keeps slow denormal numbers away


def _normalised(matrix: Array, scale: str) -> tuple[Floats, float]:
    """The matrix on this scale, and what it was divided by."""
    largest = growth.divisor(matrix, "paper")
    unit: Floats = matrix / largest
    if scale == "paper":
        return unit, largest
    unit -= unit.mean()
    norm = float(np.linalg.norm(unit, 2))
    return (unit / norm, largest * norm) if norm > 1e-9 else (0 * unit, largest)


def factors(instance: QapInstance, scale: str) -> Factors:
    """G(X) = Σ_t left[t] X right[t] on this scale."""
    return growth.terms(_normalised(instance.a, scale)[0], _normalised(instance.b, scale)[0])


def cost_unit(instance: QapInstance, scale: str) -> float:
    """The difference in the file's costs that is a difference of 1 on this scale."""
    return _normalised(instance.a, scale)[1] * _normalised(instance.b, scale)[1]


def couple(instance: QapInstance, scale: str, dtype: DTypeLike) -> Coupling:
    matrices = (*factors(instance, scale), np.zeros(instance.a.shape))
    return Coupling(*(growth.square(matrix, dtype) for matrix in matrices))


def potential(coupling: Coupling, cells: Cells, alpha1: float) -> float:
    """V at the state of the last `update_rates`."""
    return growth.potential(coupling, cells, alpha1) / 2 + cells.n**2 / 4


@tight
def entropy(cells: Cells, floor: float) -> float:
    """S, the mean entropy of X's normalised rows: log n if uniform, 0 for a permutation.

    Only what lies above the floor counts.
    """
    total = 0.0
    for i in range(cells.n):
        mass = weighted = 0.0
        for j in range(cells.n):
            excess = cells.x[i, j] - floor
            if excess > 0.01 * floor:
                mass += excess
                weighted += excess * math.log(excess)
        total += math.log(mass) - weighted / mass if mass else 0.0
    return max(total / cells.n, 0.0)


@inline
def moved(x: Any, rate: Any, knobs: Knobs) -> tuple[Any, int]:
    """A vector of X after one step, and a bit for each of its cells that was not at rest."""
    floor, ceiling, least = splat(x, knobs.floor), splat(x, CEILING), splat(x, _LEAST_FACTOR)
    rising = less_bits(splat(x, AT_REST), rate * x)
    falling = less_bits(rate * (x - floor), splat(x, -AT_REST))
    factor = fma(splat(x, knobs.dt), rate, splat(x, 1))
    factor = where_less(least, factor, factor, least)
    x = x * factor * factor
    x = where_less(floor, x, x, floor)
    return where_less(x, ceiling, x, ceiling), rising | falling


@tight
def euler_step(coupling: Coupling, cells: Cells, knobs: Knobs) -> bool:
    """Move X along the present rates and update them. Returns whether the state was at rest."""
    x, moving = cells.x, 0
    for i in range(cells.n):
        for j in range(0, x.shape[1], lanes(x)):
            value, restless = moved(load(x, (i, j)), load(cells.rate, (i, j)), knobs)
            store(x, (i, j), load(cells.inside, j) * value)
            moving |= restless
    growth.update_rates(coupling, cells, GAMMA, knobs.alpha0, knobs.alpha1)
    return moving == 0


@tight
def disturb(cells: Cells, noise: float, floor: float, random: rng.State) -> None:
    """Scale each X, above the floor, by up to 1 ± noise. The rates are then out of date."""
    for i in range(cells.n):
        for j in range(cells.n):
            cells.x[i, j] += (cells.x[i, j] - floor) * noise * (2 * rng.uniform(random) - 1)
