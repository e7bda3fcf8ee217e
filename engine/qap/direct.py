"""A swap's change as one dot product, for searches that make too many swaps to keep a field.

Twin facilities (see `twins`) are of one kind. With S[i,c] the total distance from location i to the
facilities of kind c, swapping facilities r and s, at a = p(r) and b = p(s), changes the cost by

    Σ_c (A[r,c] - A[s,c]) (S[b,c] - S[a,c]) + a term of the pair itself

and making the swap alters two columns of S. So a trial is O(kinds) and a swap O(n), where the field
has O(1) and O(n²). The entries are far smaller than the field's, and mostly fit 16 bits. Two
asymmetric matrices need two such sums, and the diagonals one more column; they lie side by side.
"""

from typing import NamedTuple

import numpy as np

from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline, tight
from engine.core.simd import lanes, load, padded, products, total
from engine.qap.field import largest_change, product_terms
from engine.qap.instance import QapInstance


class Tables(NamedTuple):
    kinds: Ints
    kind_count: int
    flows: Array  # n × padded (terms × kinds + diagonal)
    distances: Array  # terms × n × padded n
    empty_sums: Array  # S with no facility placed: zero but for the diagonal's column
    pair_left: Array  # their product is the term of the pair
    pair_right: Array
    unit: float  # the cost of 1: a common factor of the flows
    tolerance: float  # changes below this may be rounding error


def tabulate(instance: QapInstance, kinds: Ints) -> Tables:
    a, b = instance.a.astype(np.float64), instance.b.astype(np.float64)
    own_a, own_b = a.diagonal().copy(), b.diagonal().copy()
    first = np.unique(kinds, return_index=True)[1]
    last = len(kinds) - 1 - np.unique(kinds[::-1], return_index=True)[1]
    # With the flow between twins on the diagonal, their rows are equal; the pair term undoes it.
    np.fill_diagonal(a, np.where(first < last, a[first, last], 0)[kinds])
    np.fill_diagonal(b, 0)
    lefts, rights = product_terms(a, b)
    within = lefts[0].diagonal()
    pair_left, pair_right = lefts[0] + lefts[0].T - within - within[:, None], rights.sum(0)
    flows = np.hstack([left[first].T for left in lefts])
    empty_sums = np.zeros_like(flows)
    if own_a.any() and own_b.any():
        flows, empty_sums = np.c_[flows, own_a], np.c_[empty_sums, own_b]

    largest = largest_change(lefts, rights, np.outer(own_a, own_b))
    most_twins = np.bincount(kinds).max()
    largest_sum = max(most_twins * _span(rights), _span(empty_sums), _span(pair_right))
    exact = instance.integral and max(2 * largest, largest_sum, 4 * _span(flows)) < 2**52
    unit = 1
    dtype: type = np.float64
    if exact:
        unit = max(1, int(np.gcd.reduce(flows.astype(np.int64), axis=None)))
        largest_entry = max(largest_sum, _span(flows) / unit, _span(pair_left) / unit)
        if max(largest / unit, largest_entry) < 2**31:  # the products are summed in 32 bits
            dtype = np.int16 if largest_entry < 2**15 else np.int32
    return Tables(
        kinds=kinds,
        kind_count=len(first),
        flows=padded(flows / unit, dtype),
        distances=padded(rights, dtype),
        empty_sums=padded(empty_sums, dtype),
        pair_left=padded(pair_left / unit, dtype),
        pair_right=padded(pair_right, dtype),
        unit=float(unit),
        tolerance=0.0 if exact else 1e-12 * largest,
    )


def _span(values: Floats) -> float:
    """A bound on the entries and on their differences."""
    return float(values.max(initial=0) - values.min(initial=0))


@tight
def fill_sums(tables: Tables, p: Ints, sums: Array) -> float:
    """Compute S for the permutation, and return its cost."""
    for i in range(len(p)):
        for column in range(sums.shape[1]):
            sums[i, column] = tables.empty_sums[i, column]
    for t in range(len(tables.distances)):
        for j in range(len(p)):
            own, at = np.uint64(t * tables.kind_count + tables.kinds[j]), np.uint64(p[j])
            for i in range(len(p)):
                sums[i, own] += tables.distances[t, at, i]
    twice = 0.0  # the sums meet each pair from both ends, but the diagonal only once
    for j in range(len(p)):
        at = np.uint64(p[j])
        for c in range(sums.shape[1]):
            twice += float(tables.flows[j, c]) * (sums[at, c] + tables.empty_sums[at, c])
    return tables.unit * twice / 2


@inline
def swap_change(tables: Tables, p: Ints, sums: Array, r: int, s: int) -> float:
    """The change in cost from swapping facilities r and s, in the tables' units."""
    flows = tables.flows
    # Unsigned indices spare numba's test for negative ones.
    i, j = np.uint64(r), np.uint64(s)
    a, b = np.uint64(p[i]), np.uint64(p[j])
    dot = products(
        load(flows, (i, 0)) - load(flows, (j, 0)), load(sums, (b, 0)) - load(sums, (a, 0))
    )
    for c in range(lanes(flows), flows.shape[1], lanes(flows)):
        dot = dot + products(
            load(flows, (i, c)) - load(flows, (j, c)), load(sums, (b, c)) - load(sums, (a, c))
        )
    change: float = total(dot) + tables.pair_left[i, j] * tables.pair_right[a, b]
    return change


@inline
def swap(tables: Tables, p: Ints, sums: Array, r: int, s: int) -> None:
    i, j = np.uint64(r), np.uint64(s)
    a, b = np.uint64(p[i]), np.uint64(p[j])
    p[i], p[j] = b, a
    distances, count = tables.distances, tables.kind_count
    for t in range(len(distances)):
        of_r, of_s = np.uint64(t * count + tables.kinds[i]), np.uint64(t * count + tables.kinds[j])
        if count == len(p):  # each sum has one term, so it need not be read
            for row in range(len(p)):
                sums[row, of_r], sums[row, of_s] = distances[t, b, row], distances[t, a, row]
        else:
            for row in range(len(p)):
                further = distances[t, b, row] - distances[t, a, row]
                sums[row, of_r] += further
                sums[row, of_s] -= further
