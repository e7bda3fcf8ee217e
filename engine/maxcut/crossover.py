"""The best mixture of two cuts.

The vertices on which two cuts differ fall into connected clusters. No edge joins two clusters, so
the gains of flipping them add up, and flipping just those that gain gives the best of all the 2^k
mixtures, which is at least as good as either cut. This is the partition crossover of Tinós, Whitley
and Chicano (2015).
"""

import numpy as np

from engine.core.arrays import Array
from engine.core.jit import inline, kernel
from engine.maxcut.graph import Adjacency

# A cut's mirror image is the same cut, and offers other clusters. But more of the graph than this
# is nearly always one cluster, and dear to walk.
_MOST_DIFFERING = 0.7


@kernel
def cross(adjacency: Adjacency, sides: Array, pupil: int, teacher: int) -> bool:
    """Improves one column of `sides` from another. True if it took most of what differed."""
    n = len(sides)
    x, differs, queue = np.empty(n, np.int8), np.empty(n, np.bool_), np.empty(n + 1, np.uint32)
    converted = False
    for mirrored in (False, True):
        used = 0
        for i in range(n):
            has_edge = adjacency.indptr[i] < adjacency.indptr[i + 1]
            x[i] = 2 * sides[i, pupil] + 1
            differs[i] = has_edge & ((sides[i, pupil] != sides[i, teacher]) != mirrored)
            used += has_edge
        differing, taken = differs.sum(), 0
        if differing > _MOST_DIFFERING * used:
            continue
        unseen = differs.copy()
        for first in range(n):
            if unseen[first]:
                size, gain = _cluster(adjacency, x, differs, unseen, queue, first)
                for member in range(size if gain > 0 else 0):
                    sides[queue[member], pupil] ^= -1
                    taken += 1
        converted |= 2 * taken > differing
        if used - differing > _MOST_DIFFERING * used:
            break
    return converted


@inline
def _cluster(
    adjacency: Adjacency, x: Array, differs: Array, unseen: Array, queue: Array, first: int
) -> tuple[int, float]:
    """Lists the cluster round `first` in `queue`. Returns its size and the gain of flipping it."""
    indptr, neighbours, weights = adjacency
    queue[0], unseen[first] = first, False
    size, visited, gain = 1, 0, 0.0
    while visited < size:
        i, field = queue[visited], 0.0
        visited += 1
        for entry in range(indptr[i], indptr[i + 1]):  # without branches, which would be guesses
            j = neighbours[entry]
            field += weights[entry] * (x[j] * (1 - differs[j]))
            queue[np.uint32(size)] = j
            size += unseen[j]
            unseen[j] = False
        gain += x[i] * field
    return size, gain
