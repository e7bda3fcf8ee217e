"""The state of a search that flips one vertex at a time.

With x_i = ±1 and the field h_i = Σ_j W_ij x_j, flipping vertex i adds x_i h_i to the cut.
"""

from typing import ClassVar, NamedTuple

import numpy as np

from engine.core import rng, simd
from engine.core.arrays import Floats, Ints
from engine.core.jit import inline, tight
from engine.core.stepper import Frame, Stepper
from engine.maxcut.graph import Adjacency, Graph
from engine.maxcut.instance import MaxCutInstance

BLOCK = 8  # vertices that a scan looks at together
WINDOW = 64  # entries of LOGS that may be read from any one place
_GREEDY_EVERY = 16


def _table_of_logs() -> Floats:
    """A flip is accepted if gain > T ln(u). These are quantiles of ln(u), in random order."""
    logs = -rng.exponential_table().astype(np.float64)
    logs[_GREEDY_EVERY // 2 :: _GREEDY_EVERY] = 0
    return np.resize(np.random.default_rng(0).permutation(logs), len(logs) + WINDOW)


LOGS = _table_of_logs()


class Flips(NamedTuple):
    """The arrays are padded to whole blocks. x is 0 there, and at isolated vertices."""

    x: Floats
    field: Floats
    best: Floats
    cuts: Floats  # of x and of best


def new_flips(graph: Graph, random: rng.State) -> Flips:
    used = np.pad(graph.degrees > 0, (0, -graph.n % BLOCK))
    x, field, best = simd.padded(np.outer([1, 0, 0], used), np.float64)
    flips = Flips(x, field, best, np.array([0.0, -np.inf]))
    scatter(graph.adjacency, flips, random)
    return flips


class FlipSearch(Stepper[MaxCutInstance]):
    """Starts from a random cut, and answers with the best one seen."""

    constants: ClassVar[tuple[str, ...]] = ("graph",)

    def start(self) -> None:
        self.graph = self.instance.graph
        self.flips = new_flips(self.graph, self.random)

    def solution(self) -> Ints:
        return self.instance.solution_of(self.flips.best[: self.graph.n])

    def readings(self) -> dict[str, float]:
        cut, best = self.instance.objective_of_cut(self.flips.cuts).tolist()
        return {"cut": cut, "best": best}

    def frame(self) -> Frame:
        x, field = self.flips.x[: self.graph.n], self.flips.field[: self.graph.n]
        shown = self.flips.best[: self.graph.n] if self.done else x
        return {"sides": shown > 0, "gains": (x * field)[x != 0]}


@inline
def flip(adjacency: Adjacency, flips: Flips, i: int) -> None:
    x, field = flips.x, flips.field
    flips.cuts[0] += x[i] * field[i]
    x[i] = -x[i]
    change = 2.0 * x[i]
    for entry in range(adjacency.indptr[i], adjacency.indptr[i + 1]):
        field[adjacency.neighbours[entry]] += change * adjacency.weights[entry]


@inline
def keep_if_best(flips: Flips) -> None:
    if flips.cuts[0] > flips.cuts[1]:
        flips.cuts[1] = flips.cuts[0]
        for i in range(0, len(flips.x), simd.lanes(flips.x)):
            simd.store(flips.best, i, simd.load(flips.x, i))


@tight
def recount(adjacency: Adjacency, flips: Flips) -> None:
    """The fields and the cut from scratch, which also clears the rounding errors of updating."""
    twice_cut = 0.0
    for i in range(len(adjacency.indptr) - 1):
        field = 0.0
        for entry in range(adjacency.indptr[i], adjacency.indptr[i + 1]):
            other = flips.x[adjacency.neighbours[entry]]
            field += adjacency.weights[entry] * other
            twice_cut += adjacency.weights[entry] * (other != flips.x[i])
        flips.field[i] = field
    flips.cuts[0] = twice_cut / 2
    keep_if_best(flips)


@tight
def scatter(adjacency: Adjacency, flips: Flips, random: rng.State) -> None:
    for i in range(len(flips.x)):
        flips.x[i] *= 2 * rng.below(random, 2) - 1
    recount(adjacency, flips)
