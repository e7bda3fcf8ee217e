"""Vertices as unit vectors v_i, with the angle θ_ij along each edge.

    P(V) = Σ w_ij (1 - cos θ_ij) / 2     the relaxation, or "chord" objective
    E(V) = Σ w_ij θ_ij / π               the expected cut of a random plane, or "arc" objective

Term by term θ/π ≥ GUARANTEE × (1 - cos θ)/2 (the paper's Lemma 2), so E ≥ 0.878 P if w ≥ 0.
The kernels take V with its rows padded by zeros to whole SIMD vectors.
"""

import math

import numpy as np

from engine.core import simd
from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline, tight
from engine.maxcut.graph import Adjacency, Graph

WORST_ANGLE = 2.331122370414423  # the root of tan(θ/2) = θ, where arc / chord is least


def arc(angle: Array) -> Floats:
    return angle / math.pi


def chord(angle: Array) -> Floats:
    return np.asarray((1 - np.cos(angle)) / 2)


GUARANTEE = float(arc(np.array(WORST_ANGLE)) / chord(np.array(WORST_ANGLE)))


def unit_rows(matrix: Array) -> Floats:
    """Padded for the kernels. A row of zeros becomes the first axis."""
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    rows = simd.padded(matrix / np.where(lengths > 0, lengths, 1), np.float64)
    rows[lengths[:, 0] == 0, 0] = 1
    return rows


def cosines(graph: Graph, vectors: Floats) -> Floats:
    products = np.empty(len(graph.weights))
    _edge_products(graph.tails, graph.heads, vectors, products)
    return products


def angles(graph: Graph, vectors: Floats) -> Floats:
    return np.arccos(cosines(graph, vectors))


def relaxation_value(graph: Graph, vectors: Floats) -> float:
    """P(V)."""
    return float(graph.weights @ (1 - cosines(graph, vectors))) / 2


def expected_cut(graph: Graph, vectors: Floats) -> float:
    """E(V)."""
    return float(graph.weights @ arc(angles(graph, vectors)))


@tight
def _edge_products(tails: Ints, heads: Ints, vectors: Floats, products: Floats) -> None:
    for edge in range(len(tails)):
        i, j = tails[edge], heads[edge]
        sums = simd.splat(vectors, 0.0)
        for c in range(0, vectors.shape[1], simd.lanes(vectors)):
            sums = simd.fma(simd.load(vectors, (i, c)), simd.load(vectors, (j, c)), sums)
        products[edge] = min(max(simd.total(sums), -1.0), 1.0)


def mix(graph: Graph, vectors: Floats, momentum: float, sweeps: int = 1) -> None:
    """Sweeps of the Mixing method (Wang, Chang and Kolter, 2017), with momentum β, in place.

    Each vertex in turn moves to where it is furthest from its neighbours, and a little beyond:

        g = -Σ_j W_ij v_j,    v_i ← normalise((1 + β) g/|g| - β v_i)
    """
    _mix(graph.adjacency, vectors, np.empty(vectors.shape[1]), momentum, sweeps)


@inline
def _neighbours_sum(adjacency: Adjacency, vectors: Floats, i: int, out: Floats) -> float:
    """Puts Σ_j W_ij v_j in `out` and returns its squared length."""
    indptr, neighbours, weights = adjacency
    lanes, width = simd.lanes(vectors), vectors.shape[1]
    squares = zero = simd.splat(vectors, 0.0)
    wide = width - width % (4 * lanes)
    for column in range(0, wide, 4 * lanes):  # four independent sums keep the processor busy
        a = b = c = d = zero
        for entry in range(indptr[i], indptr[i + 1]):
            j, weight = neighbours[entry], simd.splat(vectors, weights[entry])
            a = simd.fma(weight, simd.load(vectors, (j, column)), a)
            b = simd.fma(weight, simd.load(vectors, (j, column + lanes)), b)
            c = simd.fma(weight, simd.load(vectors, (j, column + 2 * lanes)), c)
            d = simd.fma(weight, simd.load(vectors, (j, column + 3 * lanes)), d)
        simd.store(out, column, a)
        simd.store(out, column + lanes, b)
        simd.store(out, column + 2 * lanes, c)
        simd.store(out, column + 3 * lanes, d)
        squares = squares + (a * a + b * b) + (c * c + d * d)
    for column in range(wide, width, 2 * lanes):
        second = min(column + lanes, width - lanes)  # an odd last vector is summed twice
        a = b = zero
        for entry in range(indptr[i], indptr[i + 1]):
            j, weight = neighbours[entry], simd.splat(vectors, weights[entry])
            a = simd.fma(weight, simd.load(vectors, (j, column)), a)
            b = simd.fma(weight, simd.load(vectors, (j, second)), b)
        simd.store(out, column, a)
        simd.store(out, second, b)
        squares = squares + a * a + (b * b if second > column else zero)
    return float(simd.total(squares))


@tight
def _mix(adjacency: Adjacency, vectors: Floats, row: Floats, momentum: float, sweeps: int) -> None:
    lanes, width = simd.lanes(vectors), vectors.shape[1]
    for _ in range(sweeps):
        for i in range(len(vectors)):
            square = _neighbours_sum(adjacency, vectors, i, row)
            if square < 1e-290:
                continue
            # Both terms are multiplied by |g|, which spares a division.
            towards, squares = simd.splat(row, -(1 + momentum)), simd.splat(row, 0.0)
            away = simd.splat(row, momentum * math.sqrt(square))
            for c in range(0, width, lanes):
                moved = towards * simd.load(row, c) - away * simd.load(vectors, (i, c))
                simd.store(row, c, moved)
                squares = simd.fma(moved, moved, squares)
            square = simd.total(squares)
            if square > 0:
                scale = simd.splat(row, 1 / math.sqrt(square))
                for c in range(0, width, lanes):
                    simd.store(vectors, (i, c), scale * simd.load(row, c))
