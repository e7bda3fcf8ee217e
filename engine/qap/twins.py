"""Twins: two rows of a matrix that can be exchanged, with their columns, and change nothing."""

import numpy as np

from engine.core.arrays import Array, Ints
from engine.core.jit import inline, tight


def kinds_of(matrix: Array) -> Ints:
    """A number from 0 for each row, the same for twins, in order of first appearance."""
    first_twin = np.arange(len(matrix), dtype=np.int64)
    _find_first_twins(matrix.astype(np.float64), first_twin)
    return np.unique(first_twin, return_inverse=True)[1].astype(np.int64)


@inline
def _are_twins(matrix: Array, j: int, k: int) -> bool:
    for x in range(len(matrix)):
        y = k if x == j else j if x == k else x
        if matrix[j, x] != matrix[k, y] or matrix[x, j] != matrix[y, k]:
            return False
    return True


@tight
def _find_first_twins(matrix: Array, first_twin: Ints) -> None:
    for k in range(len(matrix)):
        for j in range(k):
            if first_twin[j] == j and _are_twins(matrix, j, k):
                first_twin[k] = j
                break
