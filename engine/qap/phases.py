"""The phase equation of Nishiyama, Tsuchiya and Tsujita's oscillator model.

An oscillator whose phase is θ ahead of the pacemaker has X = (1 + cos θ)/2 and obeys

    dθ/dt = -f(X) sin θ

Anti-phase means "not assigned"; the assigned settle at X ≈ 1/γ. No oscillator changes the sign of
θ, so the kernels integrate ψ = π - |θ|, which is precise near anti-phase where most cells lie:
dψ/dt = f sin ψ and X = sin²(ψ/2), by forward Euler in single precision.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from engine.core import rng
from engine.core.arrays import Array, Floats
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter, Rule
from engine.core.simd import fma, lanes, less_bits, load, splat, store, where_less
from engine.qap.growth import Cells, Coupling, update_rates

FLOOR = 1e-4  # on ψ: lets a cell come back, and keeps slow denormal numbers away
DOMINANT_SHARE = 0.6

GAMMA = Parameter(
    name="gamma",
    label="Self-limitation γ",
    help="Assigned oscillators settle at X = 1/γ: a phase of ±90° for γ = 2.",
    kind=float,
    default=2.0,
    low=1.0,
    high=10.0,
    span=(1.1, 4.0),
    advanced=True,
)
ALPHA0 = Parameter(
    name="alpha0",
    label="Competition α₀",
    help="How hard the cells of a row or column suppress each other. Just above γ only good"
    " permutations are stable; far above, any is; below, none.",
    kind=float,
    default=Rule("γ + 0.05", lambda _, params: round(params["gamma"] + 0.05, 10)),
    low=0.0,
    high=100.0,
    span=(
        Rule("γ - 0.5", lambda _, params: params["gamma"] - 0.5),
        Rule("γ + 2", lambda _, params: params["gamma"] + 2),
    ),
    live=True,
)


def alpha1_parameter(on_auto_scale: float, on_paper_scale: float) -> Parameter:
    def by_scale(auto: float, paper: float) -> Rule:
        return Rule(
            f"{auto}, or {paper} on the paper scale",
            lambda _, params: auto if params["scale"] == "auto" else paper,
        )

    return Parameter(
        name="alpha1",
        label="Cost weight α₁",
        help="How strongly cheap cells are favoured. At 0 the cost is ignored; too high, and no"
        " permutation is stable.",
        kind=float,
        default=by_scale(on_auto_scale, on_paper_scale),
        low=0.0,
        high=1000.0,
        span=(0.0, by_scale(3.0, 0.05)),
        live=True,
    )


def dt_parameter(default: float | Rule) -> Parameter:
    return Parameter(
        name="dt",
        label="Time step Δt",
        help="The step of the Euler integration. Larger is faster, until the steps overshoot.",
        kind=float,
        default=default,
        low=0.001,
        high=10.0,
        span=(0.05, 4.0),
        live=True,
    )


class Knobs(NamedTuple):
    gamma: float
    alpha0: float
    alpha1: float
    dt: float


def _fitted(function: Callable[[Floats], Floats]) -> tuple[float, ...]:
    """An even function of ψ on [0, π], as the coefficients of a quintic in ψ², lowest first."""
    series = Chebyshev.interpolate(lambda squared: function(np.sqrt(squared)), 5, [0, np.pi**2])
    return tuple(series.convert(kind=Polynomial).coef.astype(np.float64).tolist())


# The zeros are factored out, so that the error is a relative one: about single precision's own.
_SINE = _fitted(lambda psi: np.sin(psi) / (psi * (np.pi**2 - psi**2)))
_HAVERSINE = _fitted(lambda psi: (np.sin(psi / 2) / psi) ** 2)


@inline
def _quintic(c: tuple[float, ...], x: Any) -> Any:
    """By Estrin's scheme: Horner's has longer chains, and the processor would wait on them."""
    low, middle = fma(x, splat(x, c[1]), splat(x, c[0])), fma(x, splat(x, c[3]), splat(x, c[2]))
    high, squared = fma(x, splat(x, c[5]), splat(x, c[4])), x * x
    return fma(fma(high, squared, middle), squared, low)


@inline
def euler_step(coupling: Coupling, cells: Cells, psi: Array, knobs: Knobs) -> None:
    """Move ψ along the present rates, then bring X and the rates up to date."""
    dt, pi_squared = splat(psi, knobs.dt), splat(psi, math.pi**2)
    low, high = splat(psi, FLOOR), splat(psi, math.pi - FLOOR)
    for j in range(0, psi.shape[1], lanes(psi)):
        inside = load(cells.inside, j)
        for i in range(cells.n):
            angle = load(psi, (i, j))
            squared = angle * angle
            pull = (dt * load(cells.rate, (i, j))) * (angle * (pi_squared - squared))
            angle = fma(pull, _quintic(_SINE, squared), angle)
            angle = where_less(low, angle, angle, low)
            store(psi, (i, j), where_less(angle, high, angle, high))
        for i in range(cells.n):
            squared = load(psi, (i, j)) * load(psi, (i, j))
            store(cells.x, (i, j), (inside * squared) * _quintic(_HAVERSINE, squared))
    update_rates(coupling, cells, knobs.gamma, knobs.alpha0, knobs.alpha1)


@tight
def randomise(
    coupling: Coupling, cells: Cells, psi: Array, knobs: Knobs, random: rng.State
) -> None:
    """X uniform in (0, 2/(γ n)), so that rows and columns sum to about 1/γ."""
    n = cells.n
    for i in range(n):
        for j in range(n):
            x = min(rng.uniform(random) * 2 / (knobs.gamma * n), 0.99)
            psi[i, j] = 2 * math.asin(math.sqrt(x))
    euler_step(coupling, cells, psi, Knobs(knobs.gamma, knobs.alpha0, knobs.alpha1, 0.0))


@inline
def is_permutation(cells: Cells) -> bool:
    """Whether every row has a cell that holds over 60% of both that row and its column."""
    x, share = cells.x, splat(cells.x, DOMINANT_SHARE)
    for i in range(cells.n):
        row, dominant = splat(x, cells.row_sums[i]), 0
        for j in range(0, x.shape[1], lanes(x)):
            column = load(cells.column_sums, j)
            dominant |= less_bits(share * where_less(row, column, column, row), load(x, (i, j)))
        if not dominant:
            return False
    return True
