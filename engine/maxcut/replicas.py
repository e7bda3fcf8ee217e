"""64 cuts of one graph, swept and weighed at once.

`sides` has a row a vertex and a column a cut, with entries 0 and -1. One addition of a row thus
serves all 64 cuts, and summing a vertex's gains afresh costs less than keeping them up to date.
Each vertex sums in the narrowest numbers that are exact for it: 8 bits, 16 bits, or else floats.
"""

from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.core import rng, simd
from engine.core.arrays import Array, Floats
from engine.core.jit import inline, tight
from engine.maxcut import packs
from engine.maxcut.flips import LOGS
from engine.maxcut.graph import Graph
from engine.maxcut.packs import WIDTH

_RUN = 256  # bytes whose sum fits in 16 bits
_JITTER = 256  # vertices
_LARGEST_FLOAT = 1e30  # so that a million of them add up in single precision
# Knuth's linear congruential generator, which is enough to pick a place in a shuffled table.
_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_PLACE_SHIFT = np.uint64(65 - rng.EXPONENTIAL_COUNT.bit_length())


class _Rows(NamedTuple):
    """The vertices that sum in one type of number. Places are counted in entries of `sides`."""

    places: Array
    totals: Array  # Σ_j W_ij: the gain of a flip when all are on side 0
    indptr: Array
    neighbours: Array  # places
    changes: Array  # -2 W_ij: what a neighbour on the other side changes


class Packed(NamedTuple):
    """A graph with its weights in multiples of `unit`."""

    unit: float
    narrow: _Rows
    middle: _Rows
    wide: _Rows


_packed: WeakKeyDictionary[Graph, Packed] = WeakKeyDictionary()


def packed(graph: Graph) -> Packed:
    if graph not in _packed:
        unit, sizes = unit_and_sizes(graph)
        rows = (
            _rows(graph, np.flatnonzero((sizes == kind.itemsize) & (graph.degrees > 0)), unit, kind)
            for kind in map(np.dtype, (np.int8, np.int16, np.float32))
        )
        _packed[graph] = Packed(unit, *rows)
    return _packed[graph]


def unit_and_sizes(graph: Graph) -> tuple[float, Array]:
    """The weights' common divisor, or a typical weight; and the bytes that each vertex sums in."""
    weights = np.abs(graph.weights)
    for fraction in (0.25, float(weights.min(initial=np.inf))):  # the reductions make quarters
        multiples = weights / fraction
        if multiples.max(initial=0) < 2**53 and (multiples == np.rint(multiples)).all():
            divisor = int(np.gcd.reduce(multiples.astype(np.int64))) or 1
            reach = graph.sums_at_vertices(multiples / divisor)
            return fraction * divisor, 2 ** np.digitize(reach, (2**7, 2**15))
    return float(np.median(weights)), np.full(graph.n, 4)


def _rows(graph: Graph, vertices: Array, unit: float, dtype: Any) -> _Rows:
    """In order of degree, which lets the processor foresee where each row ends.

    Equals are shuffled a little, or in a grid each vertex would wait for the one before it.
    """
    jittered = vertices + np.random.default_rng(0).integers(_JITTER, size=len(vertices))
    vertices = vertices[np.lexsort((jittered, -graph.degrees[vertices]))]
    degrees, adjacency = graph.degrees[vertices], graph.adjacency
    indptr = np.concatenate([[0], np.cumsum(degrees)])
    entries = np.arange(indptr[-1]) + np.repeat(adjacency.indptr[vertices] - indptr[:-1], degrees)
    weights = (adjacency.weights[entries] / unit).clip(-_LARGEST_FLOAT, _LARGEST_FLOAT)
    if dtype.kind == "i":
        weights = np.rint(weights).astype(np.int64)  # so that doubling wraps round, harmlessly
    return _Rows(
        (WIDTH * vertices).astype(np.uint32),
        np.add.reduceat(weights, indptr[:-1]).astype(dtype),
        indptr.astype(np.uint32),
        WIDTH * adjacency.neighbours[entries],
        (-2 * weights).astype(dtype),
    )


def _blank_sides(n: int) -> Array:
    """Placed so that each row fills one cache line."""
    spare = np.zeros((n + 1) * WIDTH, np.int8)
    return spare[-spare.ctypes.data % WIDTH :][: n * WIDTH].reshape(n, WIDTH)


def random_sides(graph: Graph, seed: int | np.random.Generator) -> Array:
    coins = np.frombuffer(np.random.default_rng(seed).bytes(graph.n * WIDTH // 8), np.uint8)
    ones = np.unpackbits(coins).view(np.int8).reshape(graph.n, WIDTH)
    return np.negative(ones, out=_blank_sides(graph.n))


@lru_cache(maxsize=16)
def _thresholds(temperature: float) -> tuple[Array, ...]:
    """The gains that a flip must exceed, T ln(u), in each type of number."""
    least = min(temperature, _LARGEST_FLOAT) * LOGS
    whole = np.floor(least)
    return (
        np.maximum(whole, -(2**7)).astype(np.int8),
        np.maximum(whole, -(2**15)).astype(np.int16),
        least.astype(np.float32),
    )


def sweep(graph: Graph, sides: Array, temperature: float, random: rng.State, count: int) -> None:
    """Metropolis sweeps of every cut."""
    rows = packed(graph)
    _sweeps(rows, sides, _thresholds(temperature / rows.unit), random, count)


def weigh(graph: Graph, sides: Array) -> Floats:
    """Each column's cut: exact if the weights are small whole numbers, else to single precision."""
    rows, gains = packed(graph), np.zeros(WIDTH)
    _add_all_gains(rows, sides, gains)
    return graph.total_weight / 2 - rows.unit / 4 * gains


def sides_of_planes(vectors: Array, normals: Array) -> Array:
    """The cuts by the 64 planes normal to the columns of `normals`, all in single precision."""
    sides = _blank_sides(len(vectors))
    _split(vectors, simd.padded(normals, np.float32), sides)
    return sides


@tight
def _split(vectors: Array, normals: Array, sides: Array) -> None:
    zero, below = packs.filled(np.float32(0)), packs.filled(np.int8(0))
    for i in range(len(vectors)):
        heights = zero
        for axis in range(len(normals)):
            normal = packs.load(normals, WIDTH * axis)
            heights = packs.add_product(packs.filled(vectors[i, axis]), normal, heights)
        packs.store(sides, WIDTH * i, packs.flip_where_less(below, zero, heights))


@inline
def _gains(rows: _Rows, sides: Array, row: int) -> Any:
    gains = packs.filled(rows.totals[row])
    for entry in range(rows.indptr[row], rows.indptr[row + 1]):
        neighbour = packs.load(sides, rows.neighbours[entry])
        gains = packs.add_where(neighbour, packs.filled(rows.changes[entry]), gains)
    return packs.negate_where(packs.load(sides, rows.places[row]), gains)


@inline
def _sweep(rows: _Rows, sides: Array, least: Array, draw: np.uint64) -> None:
    for row in range(len(rows.places)):
        draw = draw * _MULTIPLIER + _INCREMENT
        needed, gains = packs.load(least, draw >> _PLACE_SHIFT), _gains(rows, sides, row)
        place = rows.places[row]
        packs.store(sides, place, packs.flip_where_less(packs.load(sides, place), needed, gains))


@tight
def _sweeps(
    graph: Packed, sides: Array, least: tuple[Array, ...], random: rng.State, count: int
) -> None:
    for _ in range(count):
        _sweep(graph.wide, sides, least[2], rng.bits(random))
        _sweep(graph.middle, sides, least[1], rng.bits(random))
        _sweep(graph.narrow, sides, least[0], rng.bits(random))


@inline
def _add_gains(rows: _Rows, sides: Array, zero: Any, sums: Floats) -> None:
    """Converting to doubles is dear, so runs of rows are first summed in the type of `zero`."""
    for first in range(0, len(rows.places), _RUN):
        total = packs.filled(zero)
        for row in range(first, min(first + _RUN, len(rows.places))):
            total = packs.add_widened(_gains(rows, sides, row), total)
        packs.store(sums, 0, packs.add_widened(total, packs.load(sums, 0)))


@tight
def _add_all_gains(graph: Packed, sides: Array, sums: Floats) -> None:
    _add_gains(graph.wide, sides, np.float64(0), sums)
    _add_gains(graph.middle, sides, np.int32(0), sums)
    _add_gains(graph.narrow, sides, np.int16(0), sums)
