"""The cached field on which every swap method works.

F[j,i] is what facility j would cost at location i with all the others where they are:

    F[j,i] = Σ_{k≠j} (A[j,k] B[i,p(k)] + A[k,j] B[p(k),i]) + A[j,j] B[i,i]

with the diagonal of B left out of the sum. Swapping facilities r and s, at a = p(r) and b = p(s),
changes the cost by

    F[r,b] + F[s,a] - F[r,a] - F[s,b] + (A[r,s] + A[s,r]) (B[a,b] + B[b,a])

so a trial is O(1). Making the swap adds one outer product to F for each of the two sums, and the
two merge into one where either matrix is symmetric.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.core import rng
from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline, tight
from engine.core.simd import fma, lanes, load, padded, splat, store, total, where_less
from engine.qap.instance import QapInstance, is_symmetric

CURRENT, BEST = 0, 1


class Weights(NamedTuple):
    """The instance in the narrowest type that holds any field: F = linear + Σ leftᵀ right[p]."""

    left: Array  # terms × n × padded n
    right: Array
    linear: Array
    pair_left: Array  # their product is the last term of a swap's change
    pair_right: Array
    unit: float  # the cost of 1 in the field: a common factor taken out to keep entries small
    tolerance: float  # field changes below this may be rounding error


class Placement(NamedTuple):
    """A permutation with its field, and the best permutation seen."""

    p: Ints
    field: Array
    costs: Floats  # at CURRENT and BEST
    best: Ints
    left_change: Array  # the two factors of the last swap's outer products
    right_change: Array


_weights: WeakKeyDictionary[QapInstance, Weights] = WeakKeyDictionary()


def weights_of(instance: QapInstance) -> Weights:
    if instance not in _weights:
        _weights[instance] = _build_weights(instance)
    return _weights[instance]


def product_terms(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """The left and right factors of the field's sums: one of each if either matrix is symmetric."""
    if is_symmetric(b):
        return np.array([a + a.T]), np.array([b])
    if is_symmetric(a):
        return np.array([a]), np.array([b + b.T])
    return np.array([a.T, a]), np.array([b.T, b])


def largest_change(lefts: Floats, rights: Floats, linear: Floats) -> float:
    """A bound on any swap's change, which is two entries of the field less two, and a pair term."""
    norms = [np.linalg.norm(terms, axis=1).max(axis=1) for terms in (lefts, rights)]
    largest_field = norms[0] @ norms[1] + np.abs(linear).max()  # by Cauchy-Schwarz
    signed = min(lefts.min(), rights.min(), linear.min()) < 0
    largest_pair = np.abs(lefts[0] + lefts[0].T).max() * np.abs(rights.sum(0)).max()
    return float((4 if signed else 2) * largest_field + largest_pair)


def _build_weights(instance: QapInstance) -> Weights:
    a, b = instance.a.astype(np.float64), instance.b.astype(np.float64)
    linear = np.outer(a.diagonal(), b.diagonal())
    np.fill_diagonal(a, 0)
    np.fill_diagonal(b, 0)
    lefts, rights = product_terms(a, b)
    pair_left, pair_right = lefts[0] + lefts[0].T, rights.sum(0)
    largest = largest_change(lefts, rights, linear)

    exact = instance.integral and max(largest, np.abs(lefts).max(), np.abs(rights).max()) < 2**52
    unit = 1
    dtype: type = np.float64
    if exact:
        unit = max(1, int(np.gcd.reduce(np.append(lefts, linear).astype(np.int64))))
        needed = max(largest / unit, 2 * np.abs(lefts).max() / unit, 4 * np.abs(rights).max())
        dtype = next((t for t in (np.int16, np.int32) if needed < np.iinfo(t).max), np.float64)
    return Weights(
        left=padded(lefts / unit, dtype),
        right=padded(rights, dtype),
        linear=padded(linear / unit, dtype),
        pair_left=padded(pair_left / unit, dtype),
        pair_right=padded(pair_right, dtype),
        unit=float(unit),
        tolerance=0.0 if exact else 1e-12 * largest,
    )


def place(instance: QapInstance, p: Ints) -> Placement:
    weights = weights_of(instance)
    n, dtype = instance.n, weights.left.dtype
    field = weights.linear.astype(np.float64)
    for left, right in zip(weights.left, weights.right, strict=True):
        field += left[:, :n].T.astype(np.float64) @ right[p].astype(np.float64)
    return Placement(
        p=p.copy(),
        field=padded(field, dtype),
        costs=np.full(2, float(instance.objective(p))),
        best=p.copy(),
        left_change=padded(np.zeros((len(weights.left), n)), dtype),
        right_change=padded(np.zeros((len(weights.left), n)), dtype),
    )


def place_at_random(instance: QapInstance, random: rng.State) -> Placement:
    p = np.arange(instance.n, dtype=np.int64)
    rng.shuffle(random, p)
    return place(instance, p)


def all_changes(weights: Weights, placement: Placement) -> Floats:
    """The n × n matrix of `swap_change`, in field units."""
    p = placement.p
    moved = placement.field[:, p].astype(np.float64)
    moved -= moved.diagonal()[:, None]
    pair = weights.pair_left[:, : len(p)] * weights.pair_right[np.ix_(p, p)].astype(np.float64)
    changes: Floats = moved + moved.T + pair
    return changes


@inline
def swap_change(weights: Weights, placement: Placement, r: int, s: int) -> float:
    """The change in cost from swapping facilities r and s, in field units."""
    field = placement.field
    # Unsigned indices spare numba's test for negative ones.
    i, j = np.uint64(r), np.uint64(s)
    a, b = np.uint64(placement.p[i]), np.uint64(placement.p[j])
    pair = weights.pair_left[i, j] * weights.pair_right[a, b]
    change: float = field[i, b] + field[j, a] - field[i, a] - field[j, b] + pair
    return change


@tight
def swap(weights: Weights, placement: Placement, r: int, s: int) -> None:
    p, field = placement.p, placement.field
    left, right = placement.left_change, placement.right_change
    placement.costs[CURRENT] += weights.unit * swap_change(weights, placement, r, s)
    a, b = p[r], p[s]
    p[r], p[s] = b, a
    for t in range(len(left)):
        for i in range(0, field.shape[1], lanes(field)):
            store(left, (t, i), load(weights.left, (t, r, i)) - load(weights.left, (t, s, i)))
            store(right, (t, i), load(weights.right, (t, b, i)) - load(weights.right, (t, a, i)))
        if _mostly_zero(left[t]):
            _add_sparse_product(field, left[t], right[t])
        else:
            _add_product(field, left[t], right[t])


@inline
def _mostly_zero(row: Array) -> bool:
    """As for sparse flows, or for two facilities that are much alike."""
    zero, one, count = splat(row, 0), splat(row, 1), splat(row, 0)
    for i in range(0, len(row), lanes(row)):
        entries = load(row, i)
        count = where_less(
            entries, zero, count + one, where_less(zero, entries, count + one, count)
        )
    return bool(total(count) * 8 <= len(row))


@inline
def _add_sparse_product(field: Array, left: Array, right: Array) -> None:
    for j in range(len(field)):
        if left[j] != 0:
            factor = splat(field, left[j])
            for i in range(0, len(right), lanes(field)):
                store(field, (j, i), fma(factor, load(right, i), load(field, (j, i))))


@inline
def _add_product(field: Array, left: Array, right: Array) -> None:
    """In strips four vectors wide, which keep the right factor in registers."""
    (n, width), step = field.shape, lanes(field)
    wide = width - width % (4 * step)
    for i in range(0, wide, 4 * step):
        i1, i2, i3 = i + step, i + 2 * step, i + 3 * step
        r0, r1, r2, r3 = load(right, i), load(right, i1), load(right, i2), load(right, i3)
        for j in range(n):
            factor = splat(field, left[j])
            store(field, (j, i), fma(factor, r0, load(field, (j, i))))
            store(field, (j, i1), fma(factor, r1, load(field, (j, i1))))
            store(field, (j, i2), fma(factor, r2, load(field, (j, i2))))
            store(field, (j, i3), fma(factor, r3, load(field, (j, i3))))
    for i in range(wide, width, step):
        r0 = load(right, i)
        for j in range(n):
            store(field, (j, i), fma(splat(field, left[j]), r0, load(field, (j, i))))


@inline
def keep_if_best(placement: Placement) -> None:
    if placement.costs[CURRENT] < placement.costs[BEST]:
        placement.costs[BEST] = placement.costs[CURRENT]
        for j in range(len(placement.p)):
            placement.best[j] = placement.p[j]


@inline
def _next_improving(weights: Weights, placement: Placement, r: int, start: int) -> int:
    """A loop of its own, free of stores, so that all that depends on r alone leaves it."""
    for s in range(start, len(placement.p)):
        if swap_change(weights, placement, r, s) < -weights.tolerance:
            return s
    return len(placement.p)


@tight
def descend(weights: Weights, placement: Placement) -> int:
    """2-opt: make each improving swap as it is met, until none is left. Returns their number."""
    n = len(placement.p)
    swaps = quiet_rows = r = 0
    while quiet_rows < n:
        quiet_rows += 1
        s = _next_improving(weights, placement, r, r + 1)
        while s < n:
            swap(weights, placement, r, s)
            swaps += 1
            quiet_rows = 0
            s = _next_improving(weights, placement, r, s + 1)
        r = r + 1 if r + 1 < n else 0
    keep_if_best(placement)
    return swaps
