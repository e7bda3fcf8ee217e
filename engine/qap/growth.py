"""The growth rate that drives both the oscillator and the replicator model.

X[i,j] says how strongly facility j sits at location i. Each cell grows at the rate

    f(X) = 1 - γ X - (α₀/2)(row sum + column sum - 2X) - (α₁/2) G(X),   G(X) = B X Aᵀ + Bᵀ X A

which is minus the gradient of the potential W. α₀ makes the cells of a row or column compete, and
α₁ favours the cheap ones. Two matrix products give G in O(n³), where the papers' sums take O(n⁴).

Neither paper says how A and B are normalised. The *paper* scale divides each by its largest entry,
which their analysis presupposes. The *auto* scale is ours: it removes row and column means, which
do not affect the ranking of permutations, and divides by spectral norms, so one α₁ suits all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline
from engine.core.parameters import Parameter
from engine.core.simd import fma, lanes, load, padded, splat, store, total
from engine.qap.instance import QapInstance, is_symmetric

SCALE = Parameter(
    name="scale",
    label="Normalisation",
    help="auto centres and rescales the matrices so that one α₁ suits every instance;"
    " paper divides each by its largest entry.",
    kind=str,
    default="auto",
    choices=("auto", "paper"),
    advanced=True,
)


class Coupling(NamedTuple):
    """G(X) = Σ_t left[t] X right[t] + constant, each matrix padded to a square of whole vectors."""

    left: Array
    right: Array
    constant: Array


class Cells(NamedTuple):
    """X, padded with zeros like the coupling, and what is computed from it."""

    n: int
    x: Array
    rate: Array  # f(X), after `update_rates`; zero in the padding
    cost: Array  # G(X) without the constant
    product: Array  # scratch
    row_sums: Array
    column_sums: Array
    inside: Array  # 1 for the n real columns, 0 for the padding


def square(matrices: Array, dtype: DTypeLike) -> Array:
    """The matrices on the last two axes, padded with zeros to squares of whole vectors."""
    return padded(padded(matrices.swapaxes(-1, -2), dtype).swapaxes(-1, -2), dtype)


def centred(matrix: Floats) -> Floats:
    result: Floats = matrix - matrix.mean(0) - matrix.mean(1)[:, None] + matrix.mean()
    return result


def divisor(matrix: Array, scale: str) -> float:
    """What the scale divides a matrix by; never zero."""
    largest = float(np.abs(matrix).max()) or 1.0
    if scale == "paper":
        return largest
    norm = float(np.linalg.norm(centred(matrix / largest), 2))
    return largest * norm if norm > 1e-9 else largest


def terms(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """G's left and right factors: one pair if either matrix is symmetric, else two."""
    if is_symmetric(b):
        return np.array([b]), np.array([a + a.T])
    if is_symmetric(a):
        return np.array([b + b.T]), np.array([a])
    return np.array([b, b.T]), np.array([a.T, a])


def cost_of_ones(left: Array, right: Array) -> Floats:
    """G at X = 1 in every cell."""
    cost: Floats = left.sum(2, np.float64).T @ right.sum(1, np.float64)
    return cost


def couple(instance: QapInstance, scale: str, gamma: float, dtype: DTypeLike) -> Coupling:
    a, b = (matrix / divisor(matrix, scale) for matrix in (instance.a, instance.b))
    left, right = terms(a, b)
    constant = np.zeros_like(a)
    if scale == "auto":
        # What centring takes out of G, for a state whose rows and columns sum to 1/γ.
        constant = centred(cost_of_ones(left, right)) / (instance.n * gamma)
        left, right = (np.array([centred(m) for m in factors]) for factors in (left, right))
    return Coupling(square(left, dtype), square(right, dtype), square(constant, dtype))


def new_cells(x: Array, dtype: DTypeLike) -> Cells:
    n = len(x)
    rate, cost, product = (square(np.zeros((n, n)), dtype) for _ in range(3))
    row_sums, column_sums, inside = (padded(np.full(n, value), dtype) for value in (0, 0, 1))
    return Cells(n, square(x, dtype), rate, cost, product, row_sums, column_sums, inside)


def potential(coupling: Coupling, cells: Cells, alpha1: float) -> float:
    """W at the state of the last `update_rates`.

    f = 1 - (α₁/2) constant - H x is affine, so W = -Σ X (f(0) + f(X)) / 2.
    """
    rate_at_zero = 1 - alpha1 / 2 * coupling.constant.astype(np.float64)
    return -0.5 * float((cells.x * (rate_at_zero + cells.rate)).sum())


def decode(x: Array) -> Ints:
    """Each facility's location: its column's maximum, or if those clash, the best assignment."""
    p: Ints = x.argmax(axis=0).astype(np.int64)
    if len(set(p.tolist())) < len(p):
        from scipy.optimize import linear_sum_assignment

        p[:] = linear_sum_assignment(x.T, maximize=True)[1]
    return p


@inline
def _multiply(left: Array, right: Array, out: Array, n: int, keep: bool) -> None:
    """out = left · right, or out += with `keep`, in blocks that fill eight accumulators."""
    step, width = lanes(out), out.shape[1]
    kept = splat(out, keep)
    for j in range(0, width, 2 * step):
        # An odd last vector is computed twice, which costs no more than waiting for one.
        j1 = min(j + step, width - step)
        for i in range(0, n, 4):
            a0, b0 = kept * load(out, (i, j)), kept * load(out, (i, j1))
            a1, b1 = kept * load(out, (i + 1, j)), kept * load(out, (i + 1, j1))
            a2, b2 = kept * load(out, (i + 2, j)), kept * load(out, (i + 2, j1))
            a3, b3 = kept * load(out, (i + 3, j)), kept * load(out, (i + 3, j1))
            for k in range(n):
                first, second = load(right, (k, j)), load(right, (k, j1))
                factor = splat(out, left[np.uint64(i), k])
                a0, b0 = fma(factor, first, a0), fma(factor, second, b0)
                factor = splat(out, left[np.uint64(i + 1), k])
                a1, b1 = fma(factor, first, a1), fma(factor, second, b1)
                factor = splat(out, left[np.uint64(i + 2), k])
                a2, b2 = fma(factor, first, a2), fma(factor, second, b2)
                factor = splat(out, left[np.uint64(i + 3), k])
                a3, b3 = fma(factor, first, a3), fma(factor, second, b3)
            store(out, (i, j), a0)
            store(out, (i, j1), b0)
            store(out, (i + 1, j), a1)
            store(out, (i + 1, j1), b1)
            store(out, (i + 2, j), a2)
            store(out, (i + 2, j1), b2)
            store(out, (i + 3, j), a3)
            store(out, (i + 3, j1), b3)


@inline
def update_rates(
    coupling: Coupling, cells: Cells, gamma: float, alpha0: float, alpha1: float
) -> None:
    """Fill in the sums, G and f for the present X."""
    n, x = cells.n, cells.x
    step, width = lanes(x), x.shape[1]
    for t in range(len(coupling.left)):
        _multiply(coupling.left[t], x, cells.product, n, False)
        _multiply(cells.product, coupling.right[t], cells.cost, n, t > 0)

    # Rows are the inner loop throughout: a block's two vectors would not repay a loop's set-up.
    partial = cells.product
    for j in range(0, width, step):
        column, kept = splat(x, 0), splat(x, j > 0)
        for i in range(n):
            column = column + load(x, (i, j))
            store(partial, (i, 0), fma(kept, load(partial, (i, 0)), load(x, (i, j))))
        store(cells.column_sums, j, column)
    for i in range(n):
        cells.row_sums[i] = total(load(partial, (i, 0)))
    own, rivals, weight = splat(x, alpha0 - gamma), splat(x, -alpha0 / 2), splat(x, -alpha1 / 2)
    for j in range(0, width, step):
        inside, of_column = (
            load(cells.inside, j),
            fma(rivals, load(cells.column_sums, j), splat(x, 1)),
        )
        for i in range(n):
            rate = fma(own, load(x, (i, j)), fma(rivals, splat(x, cells.row_sums[i]), of_column))
            rate = fma(weight, load(cells.cost, (i, j)) + load(coupling.constant, (i, j)), rate)
            store(cells.rate, (i, j), inside * rate)
